"""Time, memory and size of the largest reports, beside release 0.1.0, which is taken from this repository's history.

Each report is built in a fresh process from a solution that is already there. Loading the libraries is not counted.
"""

import argparse
import io
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

import robauction
from scripts.benchmark_reading import RELEASE, ROOT
from scripts.measuring import print_table

SIZES = {"usual": (20, 5, 3), "values": (1_000, 100, 2), "priors": (100, 1_000, 1_000)}
# Both versions have these names, and each finds its own package in the working folder.
BUILD = """
import sys, time, robauction
from robauction.reports.report import html_report
sys.path.append(sys.argv[2])
from scripts.measuring import peak_megabytes
solution = robauction.solve(robauction.load(sys.argv[1]), "lottery", time_limit=1)
started, used = time.perf_counter(), time.process_time()
size = len(html_report(solution).encode())
print(f"{time.perf_counter() - started:.1f} s|{time.process_time() - used:.1f} s", end="|")
print(f"{peak_megabytes():.0f} MB|{size / 1e6:.1f} MB")
"""


def measure(code: Path, folder: Path, values: int, priors: int, buyers: int) -> list[str]:
    weights = np.random.default_rng(0).dirichlet(np.full(values, 3), priors)
    scenario = robauction.Scenario(range(1, values + 1), {f"P{k}": row for k, row in enumerate(weights)}, buyers)
    (file := folder / "scenario.json").write_text(scenario.to_json(), encoding="utf-8")
    command = [sys.executable, "-c", BUILD, str(file), str(ROOT)]
    return subprocess.check_output(command, cwd=code, text=True).strip().split("|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--size", choices=SIZES, action="append", help="may be repeated (default: all)")
    sizes = [SIZES[name] for name in parser.parse_args().size or SIZES]
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE, "robauction"], cwd=ROOT)
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
        rows = (
            [*(f"{number:,}" for number in size), version, *measure(code, folder, *size)]
            for size in sizes
            for version, code in (("0.1.0", folder), ("now", ROOT))
        )
        headings = ["Values", "Priors", "Buyers", "Version", "Time", "Processor time", "Memory", "File"]
        print_table("Building the report", headings, rows)


if __name__ == "__main__":
    main()
