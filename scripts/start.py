"""Set up a private environment in .venv, then open the dashboard, run a command or run the tests.

    python3 scripts/start.py [dashboard options, or a command such as: solve FILE]
    python3 scripts/start.py test [--all] [pytest options]

Without --all, only the quick set of tests runs. tests/conftest.py says what that set is.

This needs only the standard library. It installs again only when pyproject.toml has changed, or when it is run with
another Python.
"""

import os
import shlex
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT, PREVIOUS = ROOT / ".venv", ROOT / ".venv-previous"
IS_WINDOWS = os.name == "nt"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if IS_WINDOWS else "bin/python")
VERSION = f"{sys.version_info[0]}.{sys.version_info[1]}"
OLDEST_PYTHON = (3, 11)
_SAY_WHO_YOU_ARE = "import os, sys; print(ascii((sys.version_info[:2], os.path.realpath(sys.base_prefix))))"

# What pip prints, and what it means. The first match counts: without a connection, pip also finds no distribution.
CAUSES = (
    (("No space left", "not enough space"), "The disk is full. Free about 1 GB, and run this again."),
    (
        ("ConnectionError", "ConnectTimeout", "ProxyError", "SSLError", "timed out", "connection broken"),
        "pip could not reach the package index. Check your connection or proxy, and run this again.",
    ),
    (
        ("No matching distribution", "ResolutionImpossible", "Failed to build", "subprocess-exited-with-error"),
        f"A package that robauction needs seems to have no ready-made build for Python {VERSION} on this system. "
        "That is usual for a new Python. Install an earlier one, from 3.11 on, and run this script with it.",
    ),
)


class InstallationError(Exception):
    """Its message names the cause and the remedy."""


def explain(pip_output: str) -> str:
    found = (meaning for signs, meaning in CAUSES if any(sign in pip_output for sign in signs))
    return next(found, "The reason is in pip's message above.")


def has_this_python() -> bool:
    """Whether .venv exists, still runs, and was made from the Python that runs this script."""
    try:
        theirs, ours = (
            subprocess.check_output([str(each), "-c", _SAY_WHO_YOU_ARE]) for each in (PYTHON, sys.executable)
        )
    except (OSError, subprocess.CalledProcessError):
        return False
    return theirs == ours


def create_environment() -> None:
    try:
        venv.create(ENVIRONMENT, with_pip=True, symlinks=not IS_WINDOWS)
    except (OSError, subprocess.CalledProcessError) as error:
        raise InstallationError(
            f"Python could not create .venv ({error}). Check that you can write to {ROOT}. "
            "On Debian and Ubuntu, also install the package python3-venv."
        ) from None


def install_packages(extras: str) -> None:
    stamp = ENVIRONMENT / f"installed{extras}.toml"
    declared = (ROOT / "pyproject.toml").read_bytes()
    if stamp.exists() and stamp.read_bytes() == declared:
        return
    print("Installing robauction into .venv. The first time takes a minute or two.", file=sys.stderr)
    options = ("--quiet", "--disable-pip-version-check", "--no-input", "--prefer-binary", "--editable")
    command = [str(PYTHON), "-m", "pip", "install", *options, f"{ROOT}{extras}"]
    done = subprocess.run(command, stderr=subprocess.PIPE, text=True, errors="replace", check=False)
    print(done.stderr, end="", file=sys.stderr)
    if done.returncode:
        raise InstallationError(f"The installation failed. {explain(done.stderr)}")
    stamp.write_bytes(declared)


def install(extras: str = "") -> None:
    """An environment from another Python is replaced only once the new one works."""
    if has_this_python():
        install_packages(extras)
        return
    if ENVIRONMENT.exists():
        print(f"The .venv folder was made with another Python. Making it again with Python {VERSION}.", file=sys.stderr)
        shutil.rmtree(PREVIOUS, ignore_errors=True)
        ENVIRONMENT.rename(PREVIOUS)
    try:
        create_environment()
        install_packages(extras)
    except BaseException:
        shutil.rmtree(ENVIRONMENT, ignore_errors=True)
        if PREVIOUS.exists():
            PREVIOUS.rename(ENVIRONMENT)
        raise
    shutil.rmtree(PREVIOUS, ignore_errors=True)


def as_typed() -> str:
    """The words that started this script, for the commands that robauction prints."""
    if not IS_WINDOWS:
        return shlex.join([sys.orig_argv[0], sys.argv[0]])
    # The launcher `py` hides itself from the script, and PowerShell will not run a quoted path.
    python = ["py", f"-{VERSION}"] if shutil.which("py") and not shutil.which("python") else [sys.orig_argv[0]]
    return subprocess.list2cmdline([*python, sys.argv[0]])


def hand_over(*arguments: str) -> int:
    """Run a module in the environment, and leave Ctrl-C to it. A solve answers Ctrl-C with its best result so far."""
    command = [str(PYTHON), "-m", *arguments]
    if not IS_WINDOWS:
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def run_tests(options: list[str]) -> int:
    install("[dev]")
    if "--all" not in options:
        options.append("--quick")
    else:
        options.remove("--all")
        if not (os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")):
            subprocess.call([str(PYTHON), "-m", "playwright", "install", "chromium"])
    os.chdir(ROOT)
    return hand_over("pytest", "--numprocesses=2", "--dist=worksteal", *options)


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"robauction needs Python 3.11 or later, and this is {VERSION}. Run it with a newer one.")
    try:
        if arguments[:1] == ["test"]:
            return run_tests(arguments[1:])
        install()
    except InstallationError as problem:
        sys.exit(str(problem))
    except KeyboardInterrupt:
        return 130
    os.environ["ROBAUCTION_COMMAND"] = as_typed()  # read by robauction/words/command.py
    return hand_over("robauction", *arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
