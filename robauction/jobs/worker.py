"""The worker process: `python -m robauction.jobs.worker PARENT NICENESS`, PARENT being a process id.

It is started from a module because a `multiprocessing` child would run the dashboard's script again. It reads pickled
calls on standard input and writes pickled (kind, payload) messages on standard output. Only its parent holds the pipes.

Standard input is read only between calls. On Windows, loading a native library such as SciPy's hangs while another
thread waits on that pipe (numpy issue 24290).
"""

import contextlib
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from typing import Any

import psutil

from robauction.errors import RobauctionError, SolverError

PARENT_CHECK_INTERVAL = 0.25  # seconds


def serve(parent: int, niceness: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the parent decides
    _lower_priority(niceness)
    messages = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a solver's own printing must not reach the pipe
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()

    def send(kind: str, payload: Any) -> None:
        message = pickle.dumps((kind, payload))
        try:
            messages.write(message)
            messages.flush()
        except OSError:  # the parent has gone, so nobody needs a result or a traceback
            os._exit(0)

    while True:
        try:
            function, arguments = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        try:
            send("result", function(*arguments, on_progress=lambda progress: send("progress", progress)))
        except RobauctionError as error:
            send("error", error)
        except Exception as error:
            traceback.print_exc()
            send("error", SolverError(f"The computation failed ({type(error).__name__}). Try a smaller scenario."))


def _lower_priority(niceness: int) -> None:
    if sys.platform != "win32":
        os.nice(niceness)
    elif niceness:
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)


def _end_with(parent: int) -> None:
    """Runs beside the work, so the process ends when its parent does, even in the middle of a solve."""
    with contextlib.suppress(psutil.NoSuchProcess):
        watched = psutil.Process(parent)
        while watched.is_running() and watched.status() != psutil.STATUS_ZOMBIE:
            time.sleep(PARENT_CHECK_INTERVAL)
    os._exit(0)


if __name__ == "__main__":
    serve(*map(int, sys.argv[1:]))
