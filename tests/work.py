"""Functions for worker processes to run in tests."""

import os
import sys
import threading
import time

from robauction import InputError


def spin(on_progress):
    on_progress(os.getpid())
    while True:
        time.sleep(0.01)


def echo(text, on_progress):
    print("noise that must not reach the pipe")
    return text, os.getpid()


def refuse(on_progress):
    raise InputError("values: no.")


def hoard():
    held = []
    while True:
        held.append(b"x" * 2**22)
        time.sleep(0.001)


def waiting_on_input(on_progress):
    """Whether any other thread is inside a call that reads standard input."""
    time.sleep(0.2)
    others = [frame for thread, frame in sys._current_frames().items() if thread != threading.get_ident()]
    return [any("stdin" in frame.f_code.co_names for frame in others)]
