"""Install robauction outside the checkout, from a wheel and from a git address, and check that it works there,
the example notebooks included.

    python -m scripts.check_install

The git install takes the last commit. Dependencies are borrowed from the environment that runs this script.
"""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import venv
from pathlib import Path

from playwright.sync_api import sync_playwright

from robauction.ui.navigation import PAGES, file_of
from scripts.chromium import launch, new_page, settle, visit, watch
from scripts.server import Server

ROOT = Path(__file__).resolve().parents[1]
# With no kernels on offer but its own, the notebook runs in the interpreter that runs this.
RUN_NOTEBOOK = """
import sys, nbclient, nbformat
from jupyter_client import AsyncKernelManager, kernelspec
manager = AsyncKernelManager(kernel_spec_manager=kernelspec.KernelSpecManager(kernel_dirs=[]))
notebook = nbformat.read(sys.argv[1], 4)
notebook.cells.append(nbformat.v4.new_code_cell(f"assert robauction.__file__.startswith({sys.prefix!r})"))
nbclient.NotebookClient(notebook, km=manager).execute(cleanup_kc=True)
"""


def install(source: str, folder: Path) -> Path:
    """A new environment holding `source`. Returns its folder of commands."""
    venv.create(folder, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": str(folder), "platbase": str(folder)})
    commands = Path(paths["scripts"])
    pip = [sys.executable, "-m", "pip", "--python", str(commands / "python"), "install", "--quiet", "--no-deps"]
    subprocess.run([*pip, source], check=True)
    # A folder named in a .pth file is searched last, and its own .pth files (the editable install) are ignored.
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return commands


def check(source: str, thorough: bool) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        commands = install(source, Path(scratch, "environment"))
        shutil.copy(ROOT / "tests" / "cases" / "small-ironing.json", Path(scratch, "case.json"))

        def output(command: str, *arguments: str) -> str:
            return subprocess.check_output([commands / command, *arguments], cwd=scratch, text=True)

        location = output("python", "-c", "from robauction.ui.locations import app_folder; print(app_folder())")
        assert Path(location.strip()).is_relative_to(Path(scratch).resolve()), location
        result = json.loads(output("robauction", "solve", "case.json", "--json"))
        assert result["status"] == "optimal" and abs(result["worst_case_revenue"] - 3) < 1e-6, result
        output("robauction", "report", "case.json", "-o", "report.html")
        for notebook in sorted((ROOT / "docs" / "examples").glob("*.ipynb")) if thorough else []:
            output("python", "-c", RUN_NOTEBOOK, str(notebook))

        with Server(command=[str(commands / "robauction")], cwd=scratch) as server, sync_playwright() as playwright:
            page = new_page(launch(playwright))
            problems = watch(page)
            visit(page, server.address("compare"))
            for name, entry in PAGES.items():
                assert Path(location.strip(), "pages", file_of(name).name).exists(), name
                if thorough or name == "design":
                    page.goto(server.address("" if name == "design" else name))
                    if entry.bare:  # it draws itself inside one component, where `settle` cannot see
                        page.get_by_role("textbox").first.wait_for()
                    else:
                        settle(page)
                    assert page.title().startswith(entry.title), name
            # Settings such as "send no usage statistics" must have come along with the package.
            assert not problems, problems
    print(f"Installed, solved and served: {source}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", "build", "--quiet", "--wheel", "--outdir", folder, ROOT], check=True)
        check(str(next(Path(folder).glob("*.whl"))), thorough=True)
    check(f"git+{ROOT.as_uri()}", thorough=False)


if __name__ == "__main__":
    main()
