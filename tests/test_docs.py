"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil

import pytest

from robauction.cli.main import main
from tests.support import ROOT

DOCUMENTS = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def examples(document):
    return re.findall(r"^```(python|sh)\n(.*?)^```", document.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def commands(block):
    """The lines that run a subcommand of robauction. The dashboard and the set-up are checked by .ci/run."""
    lines = block.replace("\\\n", " ").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if re.match("robauction [a-z]", line)]


RUNNABLE = [d for d in DOCUMENTS if any(kind == "python" or commands(block) for kind, block in examples(d))]


@pytest.mark.parametrize("document", RUNNABLE, ids=lambda path: path.name)
def test_examples_run_in_order(document, tmp_path, monkeypatch, capsys):
    # The README's examples run from the checkout, and the manual's from its folder of examples.
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    shutil.copytree(ROOT / "docs" / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, block in examples(document):
        if kind == "python":
            exec(block, names)
            # A comment after a print is what it prints.
            printed = capsys.readouterr().out
            for promised in re.findall(r"^print\(.*\)  # → (.*)", block, re.MULTILINE):
                assert promised in printed
        for arguments in commands(block) if kind == "sh" else []:
            arguments, target = (arguments[:-2], arguments[-1]) if ">" in arguments else (arguments, "output")
            assert main(arguments) == 0, capsys.readouterr().err
            (tmp_path / target).write_text(capsys.readouterr().out, encoding="utf-8")


@pytest.mark.parametrize("document", DOCUMENTS, ids=lambda path: path.name)
def test_links_lead_to_files(document):
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", document.read_text(encoding="utf-8")):
        assert (document.parent / target).exists(), target
