import os
import time

import psutil
import pytest

from robauction import InputError, TooLargeError
from robauction.jobs.isolated import run_isolated
from tests import work

WORDS = {"doing": "Testing", "remedy": "Try less."}


def test_the_call_runs_in_a_process_that_is_gone_afterwards():
    child = run_isolated(os.getpid, **WORDS)
    assert child != os.getpid() and not psutil.pid_exists(child)


@pytest.mark.parametrize(
    ("call", "limits", "error", "message"),
    [
        ((work.refuse, None), {}, InputError, "^values: no.$"),
        ((os.abort,), {}, InputError, r"^Testing failed \(a crash.*\). Try less.$"),
        ((int, "x"), {}, InputError, r"^Testing failed \(ValueError\)"),
        ((work.hoard,), {"megabytes": 150}, TooLargeError, "limit of 150 MB of memory. Try less."),
        ((bytearray, 2**46), {}, TooLargeError, "limit of 1,000 MB"),
        ((time.sleep, 600), {"seconds": 0.5}, TooLargeError, "limit of 0.5 seconds"),
    ],
)
def test_a_failure_costs_one_message(call, limits, error, message):
    with pytest.raises(error, match=message):
        run_isolated(*call, **WORDS, **limits)
