import asyncio
import gzip
from concurrent.futures import ThreadPoolExecutor

import pytest
from starlette.responses import PlainTextResponse

from robauction.ui.compression import SCRIPTS, SmallScripts

NAME = min(SCRIPTS)


def answer(path, client, accepted):
    """The body that the middleware gives for a made-up request. No socket is opened."""
    sent = []

    async def send(message):
        sent.append(message)

    scope = {"type": "http", "method": "GET", "path": path, "client": (client, 1)}
    request = SmallScripts(PlainTextResponse("passed on"))(
        scope | {"headers": [(b"accept-encoding", accepted)]}, None, send
    )
    with ThreadPoolExecutor(1) as pool:  # Playwright may hold this thread's event loop
        pool.submit(asyncio.run, request).result()
    return sent[-1]["body"]


def test_a_phone_gets_the_same_script_compressed():
    assert gzip.decompress(answer(f"/base/static/js/{NAME}", "a phone", b"gzip, br")) == SCRIPTS[NAME].read_bytes()


@pytest.mark.parametrize(
    ("path", "client", "accepted"),
    [
        (f"/static/js/{NAME}", "127.0.0.1", b"gzip"),
        (f"/static/js/{NAME}", "a phone", b"identity"),
        ("/static/js/missing.js", "a phone", b"gzip"),
    ],
)
def test_everything_else_is_passed_on(path, client, accepted):
    assert answer(path, client, accepted) == b"passed on"
