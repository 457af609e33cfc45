"""A dashboard server on loopback, for tests and measurements."""

import contextlib
import os
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Sequence
from pathlib import Path
from typing import Self

from robauction.files.share import QUERY_KEY, to_token
from robauction.problem.scenario import Scenario

START_PATIENCE = 60  # seconds


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


class Server:
    """Runs the `robauction` command for the length of a `with` block. It keeps its class rooms in `data`.

    Without `data` they go to a folder that is removed afterwards, never to the user's own.
    """

    def __init__(
        self,
        port: int | None = None,
        command: Sequence[str] = (sys.executable, "-m", "robauction"),
        cwd: str | Path | None = None,
        data: str | Path | None = None,
    ) -> None:
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        arguments = [*command, "--no-browser", "--port", str(self.port)]
        self._scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        environment = os.environ | {"ROBAUCTION_DATA": str(data or self._scratch.name)}
        self.process = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, cwd=cwd, env=environment)

    def __enter__(self) -> Self:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        deadline = time.monotonic() + START_PATIENCE
        while self.process.poll() is None and time.monotonic() < deadline:
            with contextlib.suppress(OSError), direct.open(f"{self.url}/_stcore/health", timeout=2):
                return self
            time.sleep(0.05)
        self.__exit__()
        raise RuntimeError("The server did not start.")

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()
        self._scratch.cleanup()

    def address(self, page: str = "", scenario: Scenario | None = None) -> str:
        return f"{self.url}/{page}" + (f"?{QUERY_KEY}={to_token(scenario)}" if scenario else "")
