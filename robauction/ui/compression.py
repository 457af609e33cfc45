"""Streamlit sends its scripts uncompressed, which is quickest on this computer but slow on a class's shared Wi-Fi."""

import asyncio
import gzip
from functools import cache
from pathlib import Path

import streamlit as st
from starlette.datastructures import Headers
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

SCRIPTS = {path.name: path for path in Path(st.__file__).parent.glob("static/static/js/*.js")}
# A script's name holds a hash of its content.
_HEADERS = {
    "content-encoding": "gzip",
    "vary": "accept-encoding",
    "cache-control": "public, immutable, max-age=31536000",
}


class SmallScripts:
    """Middleware that compresses each script once. Starlette's own would do it again for every phone."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        name = scope.get("path", "").rpartition("/static/js/")[2]
        is_remote = (scope.get("client") or ["::1"])[0] not in ("127.0.0.1", "::1")
        wanted = scope.get("method") == "GET" and name in SCRIPTS and is_remote
        if wanted and "gzip" in Headers(scope=scope).get("accept-encoding", ""):
            body = await asyncio.to_thread(_compressed, name)
            await Response(body, headers=_HEADERS, media_type="text/javascript")(scope, receive, send)
        else:
            await self.app(scope, receive, send)


@cache
def _compressed(name: str) -> bytes:
    return gzip.compress(SCRIPTS[name].read_bytes(), 6)
