"""The parent's end of one worker process."""

import contextlib
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from typing import Any

import psutil

# Lower priority than the server, so that pages stay quick while workers are busy.
NICENESS = 10


class WorkerProcess:
    def __init__(self, quiet: bool = False, niceness: int = NICENESS) -> None:
        """A `quiet` worker's standard error is discarded, and with it whatever a crashing library prints."""
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "OPENBLAS_NUM_THREADS": "1"}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "robauction.jobs.worker", str(os.getpid()), str(niceness)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if quiet else None,
            env=environment,
        )

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    @property
    def memory(self) -> int:
        """Bytes held, or 0 once it has ended."""
        try:
            process = psutil.Process(self._process.pid)
            # On Windows, a virtual environment's python.exe only launches the real one.
            family = [process, *process.children()] if sys.platform == "win32" else [process]
            return sum(member.memory_info().rss for member in family)
        except psutil.Error:
            return 0

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Iterator[tuple[str, Any]]:
        """Yields ("progress", …) messages, then one "result" or "error". Ends without either if the process dies."""
        assert self._process.stdin and self._process.stdout
        with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
            self._process.stdin.write(pickle.dumps((function, arguments)))
            self._process.stdin.flush()
            kind = "progress"
            while kind == "progress":
                kind, payload = pickle.load(self._process.stdout)
                yield kind, payload

    def kill(self) -> None:
        """Safe from any thread. A `call` in progress ends."""
        self._process.kill()

    def close(self) -> None:
        self._process.kill()
        with contextlib.suppress(OSError), self._process:  # leaving closes the pipes and collects the exit status
            pass
