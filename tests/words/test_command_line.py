import os
import subprocess
import sys
import sysconfig

import pytest

from robauction.words.command import VARIABLE, command_line
from tests.support import ROOT


@pytest.fixture(autouse=True)
def started_directly(monkeypatch):
    monkeypatch.delenv(VARIABLE, raising=False)


def test_the_printed_command_runs_when_nothing_is_on_the_path(monkeypatch):
    monkeypatch.setenv("PATH", os.defpath)
    done = subprocess.run(command_line("--version"), shell=True, capture_output=True, text=True, cwd=ROOT, check=True)
    assert done.stdout.startswith("robauction ")


def test_the_command_is_the_one_that_the_user_typed(monkeypatch):
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"))
    assert command_line("solve") == "robauction solve"
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(sys, "argv", ["env/bin/robauction"])
    assert command_line("solve") == "env/bin/robauction solve"
    monkeypatch.setattr(sys, "orig_argv", ["python3", "-m", "robauction"])
    assert command_line("solve") == "python3 -m robauction solve"
    monkeypatch.setenv(VARIABLE, "python3 scripts/start.py")
    assert command_line("solve", "my bids.csv").replace('"', "'") == "python3 scripts/start.py solve 'my bids.csv'"
