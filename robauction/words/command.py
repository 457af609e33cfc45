"""The `robauction` command as this user must type it. It is on the PATH only for some ways of installing."""

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

# scripts/start.py sets this to its own command line.
VARIABLE = "ROBAUCTION_COMMAND"


def command_line(*arguments: str) -> str:
    """A line to type in the terminal from which we were started, with each argument quoted if it needs to be.

    It can name a folder of this computer, so it does not belong in a file that is sent to other people.
    """
    return " ".join([os.environ.get(VARIABLE) or _program(), *map(_quoted, arguments)])


def _program() -> str:
    if sys.orig_argv[1:3] == ["-m", "robauction"]:
        return f"{_quoted(sys.orig_argv[0])} -m robauction"
    on_path = shutil.which("robauction")
    if on_path and Path(on_path).resolve().parent == Path(sysconfig.get_path("scripts")).resolve():
        return "robauction"
    if sys.argv and Path(sys.argv[0]).stem == "robauction":
        return _quoted(sys.argv[0])
    return f"{_quoted(sys.executable)} -m robauction"


def _quoted(argument: str) -> str:
    return subprocess.list2cmdline([argument]) if sys.platform == "win32" else shlex.quote(argument)
