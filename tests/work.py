"""Functions for worker processes to run in tests."""

import os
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
