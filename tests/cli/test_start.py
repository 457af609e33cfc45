"""scripts/start.py, in a copy of the clone whose environment and pip are stand-ins."""

import os
import shutil
import signal
import subprocess
import sys
import venv
from functools import partial

import pytest

from scripts import start
from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-ins are shell scripts and signals")

SLOW_TO_STOP = """import os, time
try:
    print(os.environ["ROBAUCTION_COMMAND"], flush=True)
    time.sleep(60)
except KeyboardInterrupt:
    time.sleep(0.6)
    print("the best so far")
"""
NO_BUILD = "ERROR: No matching distribution found for highspy>=1.16"
OFFLINE = f"WARNING: Retrying after connection broken by 'NewConnectionError(...)': /simple/highspy/\n{NO_BUILD}"


@pytest.fixture
def clone(tmp_path, monkeypatch):
    (tmp_path / "pyproject.toml").write_text("[project]")
    environment = tmp_path / ".venv"
    places = {"ROOT": tmp_path, "ENVIRONMENT": environment, "PREVIOUS": tmp_path / ".venv-previous"}
    for name, place in (places | {"PYTHON": environment / "bin/python"}).items():
        monkeypatch.setattr(start, name, place)
    monkeypatch.setattr(start, "create_environment", lambda: venv.create(environment, symlinks=True))
    return tmp_path


def pip_that(clone, monkeypatch, code):
    (clone / "pip.py").write_text(code)
    monkeypatch.setenv("PYTHONPATH", str(clone))


def environment_of_another_python(clone):
    start.PYTHON.parent.mkdir(parents=True)
    start.PYTHON.write_text("#!/bin/sh\necho another")
    start.PYTHON.chmod(0o755)
    shutil.copy(clone / "pyproject.toml", start.ENVIRONMENT / "installed.toml")


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        (NO_BUILD, f"no ready-made build for Python {start.VERSION}"),
        ("error: subprocess-exited-with-error\nCMake Error", "no ready-made build"),
        (OFFLINE, "Check your connection"),
        ("OSError: [Errno 28] No space left on device", "disk is full"),
        ("something new", "pip's message above"),
    ],
)
def test_a_failed_installation_names_its_cause_and_keeps_the_one_that_worked(clone, monkeypatch, output, cause):
    environment_of_another_python(clone)
    pip_that(clone, monkeypatch, f"raise SystemExit({output!r})")
    with pytest.raises(SystemExit, match=cause):
        start.main([])
    assert "another" in start.PYTHON.read_text() and not start.PREVIOUS.exists()


def test_the_environment_is_made_again_for_another_python_and_only_then(clone, monkeypatch):
    environment_of_another_python(clone)
    pip_that(clone, monkeypatch, "")
    start.install()
    assert start.has_this_python() and not start.PREVIOUS.exists()
    pip_that(clone, monkeypatch, "raise SystemExit(1)")
    start.install()


def test_ctrl_c_lets_the_command_finish_and_the_command_knows_how_it_was_started(clone, monkeypatch):
    pip_that(clone, monkeypatch, "")
    start.install()
    (clone / "robauction.py").write_text(SLOW_TO_STOP)
    (clone / "scripts").mkdir()
    shutil.copy(ROOT / "scripts/start.py", clone / "scripts")
    command = [sys.executable, "scripts/start.py", "solve"]
    # A test run that was started in the background ignores Ctrl-C, and its children would inherit that.
    heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    as_in_a_terminal = {"start_new_session": True, "preexec_fn": heed_ctrl_c}
    with subprocess.Popen(command, cwd=clone, stdout=subprocess.PIPE, text=True, **as_in_a_terminal) as running:
        assert running.stdout.readline().endswith(" scripts/start.py\n")
        os.killpg(running.pid, signal.SIGINT)
        assert running.stdout.read() == "the best so far\n"
