"""The server behind the `robauction` command: `streamlit_app.py`, with a quicker first visit and a tidier address."""

import asyncio
import importlib
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.datastructures import Headers, MutableHeaders
from starlette.middleware import Middleware
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit.runtime.pages_manager import PagesManager

from robauction.ui.compression import SmallScripts
from robauction.ui.locations import app_folder

_SCRIPT = b"<script>" + Path(__file__).with_name("shell.js").read_bytes() + b"</script>"
_SLOW_IMPORTS = ("pandas", "pyarrow", "robauction.solvers.linear.lp", "robauction.analysis.explain.heatmaps")


class ShellScript:
    """Middleware that adds shell.js to the HTML page in which Streamlit starts."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        is_visit = (
            scope["type"] == "http"
            and scope["method"] == "GET"
            and "text/html" in Headers(scope=scope).get("accept", "")
        )
        if not is_visit or "." in scope["path"].rpartition("/")[2]:  # a download, such as the report, is left alone
            await self.app(scope, receive, send)
            return
        # Ask for the whole page, uncompressed.
        scope["headers"] = [pair for pair in scope["headers"] if not pair[0].startswith((b"accept-encoding", b"if-"))]
        messages: list[Message] = []

        async def collect(message: Message) -> None:
            messages.append(message)

        await self.app(scope, receive, collect)
        start, *parts = messages
        body = b"".join(part.get("body", b"") for part in parts).replace(b"</head>", _SCRIPT + b"</head>", 1)
        MutableHeaders(scope=start)["content-length"] = str(len(body))
        await send(start)
        await send({"type": "http.response.body", "body": body})


class WarmStart:
    """Middleware that does the slow imports while the browser is still starting and loading its scripts.

    Sessions wait until they are done, since Plotly would take a half-imported pandas for a whole one.
    """

    def __init__(self, app: ASGIApp) -> None:
        self.app = app
        self._imports = threading.Thread(target=lambda: list(map(importlib.import_module, _SLOW_IMPORTS)), daemon=True)
        self._imports.start()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        while scope["type"] == "websocket" and self._imports.is_alive():
            await asyncio.sleep(0.02)
        await self.app(scope, receive, send)


def serve(host: str, port: int | None, open_browser: bool) -> None:
    """Returns when the server is stopped."""

    @asynccontextmanager
    async def on_start(_: st.App) -> AsyncIterator[None]:
        shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
        url = f"http://{shown}:{st.get_option('server.port')}/{st.get_option('server.baseUrlPath').strip('/')}"
        print(f"robauction is at {url} (Ctrl-C stops it)", flush=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        yield

    script = app_folder() / "streamlit_app.py"
    sys.argv = [str(script)]  # Streamlit reads .streamlit/config.toml beside the program it believes was started
    settings = {
        "server.address": host,
        "server.headless": True,
        "server.fileWatcherType": "none",
        "logger.hideWelcomeMessage": True,  # on a public address it would ask another host for this one's name
        "logger.level": "warning",
    }
    PagesManager.uses_pages_directory = False  # the menu decides the addresses, not the files in pages/
    app = st.App(
        script, lifespan=on_start, middleware=[Middleware(each) for each in (WarmStart, SmallScripts, ShellScript)]
    )
    app.run(config=settings if port is None else settings | {"server.port": port})
