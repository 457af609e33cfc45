import errno
import os
import subprocess
import sys
from importlib import metadata

import pytest

import robauction
from robauction.cli.main import _is_closed_pipe, build_parser, main
from tests.support import ROOT


def test_a_repeated_flag_is_never_dropped_in_silence(capsys):
    flags = ["--buyers", "3", "--buyers", "4", "--sheet", "Old", "--sheet", "New", "--model", "averse"]
    arguments = build_parser().parse_args(["solve", "scenario.json", *flags, "--model", "averse"])
    assert (arguments.buyers, arguments.sheet, arguments.model) == (4, "New", "averse")
    assert capsys.readouterr().err.splitlines() == [
        "Note: --buyers takes one setting, so 4 replaces 3.",
        "Note: --sheet takes one setting, so New replaces Old.",
    ]


def test_the_version_comes_from_the_package_metadata(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"robauction {robauction.__version__}\n"
    assert robauction.__version__ == metadata.version("robauction")


@pytest.mark.slow
@pytest.mark.parametrize("arguments", [["--help"], ["solve", "docs/examples/scenario.json"]])
def test_a_reader_that_leaves_early_causes_no_complaint(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "robauction", *arguments]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, cwd=ROOT, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_closed_pipe_is_recognised_as_windows_reports_it(monkeypatch):
    closed, bad_name = OSError(errno.EINVAL, "Invalid argument"), OSError(errno.EINVAL, "Invalid argument", "a?.csv")
    monkeypatch.setattr(sys, "platform", "win32")
    assert _is_closed_pipe(closed) and not _is_closed_pipe(bad_name)
    monkeypatch.setattr(sys, "platform", "linux")
    assert not _is_closed_pipe(closed)


def test_a_mistake_points_to_help_by_the_command_that_the_user_typed(monkeypatch, capsys):
    monkeypatch.setenv("ROBAUCTION_COMMAND", "python3 scripts/start.py")
    with pytest.raises(SystemExit):
        main(["solve"])
    assert capsys.readouterr().err.endswith("See: python3 scripts/start.py solve --help\n")


@pytest.mark.slow
def test_ctrl_c_leaks_no_semaphore_where_processes_are_not_forked():
    """That is the default on macOS, and on Linux from Python 3.14."""
    program = """import multiprocessing, tqdm
from robauction.cli import main, solve
def interrupted(*_):
    tqdm.tqdm(disable=None).close()
    raise KeyboardInterrupt
multiprocessing.set_start_method("spawn")
solve.run = interrupted
main.main(["solve", "scenario.json"])"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, cwd=ROOT, check=False)
    assert (done.returncode, done.stderr) == (130, "robauction: interrupted.\n")
