"""The worker process: `python -m robauction.jobs.worker`.

It is started from a module because a `multiprocessing` child would run the dashboard's script again. It reads pickled
calls on standard input and writes pickled (kind, payload) messages on standard output. Only its parent holds the pipes.
"""

import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from typing import Any

from robauction.errors import RobauctionError, SolverError

# Lower priority than the server, so that pages stay quick while workers are busy.
NICENESS = 10


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the parent decides
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    messages = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a solver's own printing must not reach the pipe
    calls: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(calls,), daemon=True).start()

    def send(kind: str, payload: Any) -> None:
        messages.write(pickle.dumps((kind, payload)))
        messages.flush()

    while True:
        function, arguments = calls.get()
        try:
            send("result", function(*arguments, on_progress=lambda progress: send("progress", progress)))
        except RobauctionError as error:
            send("error", error)
        except Exception as error:
            traceback.print_exc()
            send("error", SolverError(f"The computation failed ({type(error).__name__}). Try a smaller scenario."))


def _receive(calls: queue.SimpleQueue[Any]) -> None:
    """Runs beside the work, so the process ends the moment its parent does, even in the middle of a solve."""
    try:
        while True:
            calls.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve()
