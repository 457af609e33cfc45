"""Time and memory to read large files, beside release 0.1.0, which is taken from this repository's history.

python -m scripts.benchmark_reading [--rows 600000]
"""

import argparse
import contextlib
import io
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import psutil
import xlsxwriter

from scripts.measuring import print_table

ROOT = Path(__file__).parents[1]
RELEASE = "41ae174"
HEADER = ["auction", "bidder", "market", "date", "bid"]
FLAGS = ["--value", "bid", "--auction", "auction", "--bidder", "bidder", "--by", "market"]


def invented_rows(count: int) -> list[tuple[int, str, str, str, float]]:
    draw = np.random.default_rng(0)
    auctions = np.arange(count) // 4
    bidders, bids = draw.integers(50_000, size=count), draw.lognormal(6, 0.6, count).round(2)
    dates = (np.datetime64("2022-01-01") + auctions * 1000 // count).astype(str)
    return [
        (auction + 1, f"b{bidder}", ("North", "South", "East")[auction % 3], date, bid)
        for auction, bidder, date, bid in zip(auctions.tolist(), bidders, dates.tolist(), bids.tolist(), strict=True)
    ]


def write_files(folder: Path, count: int) -> Iterator[tuple[str, Path]]:
    rows = invented_rows(count)
    plain, dressed, workbook = folder / "plain.csv", folder / "dressed.csv", folder / "bids.xlsx"
    plain.write_text("\n".join(",".join(map(str, row)) for row in [HEADER, *rows]))
    yield f"CSV, {count:,} rows", plain
    lines = (f"{auction};{bidder};{market};${bid:,.2f}" for auction, bidder, market, _, bid in rows)
    total = f"Total;;;${sum(row[-1] for row in rows):,.2f}"
    dressed.write_text("\n".join(["All bids", "", "auction;bidder;market;bid", *lines, total]))
    yield f"CSV with a title, $1,234.50 and a total, {count:,} rows", dressed
    with xlsxwriter.Workbook(workbook) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([HEADER, *rows[: count // 6]]):
            sheet.write_row(at, 0, row)
    yield f"Excel, {count // 6:,} rows", workbook


def measure(code: Path, file: Path) -> list[str]:
    """For `robauction priors`: its time, its processor time, and the most that it and its child held together."""
    command = [sys.executable, "-m", "robauction", "priors", str(file), *FLAGS]
    started, peak = time.perf_counter(), 0
    used: dict[int, float] = {}
    with psutil.Popen(command, cwd=code, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):  # one ended in between
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
                used |= {each.pid: sum(each.cpu_times()[:2]) for each in family}
            time.sleep(0.03)
        if process.wait():
            raise RuntimeError(f"{' '.join(command)} failed in {code}.")
    return [f"{time.perf_counter() - started:.1f} s", f"{sum(used.values()):.1f} s", f"{peak / 1e6:.0f} MB"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rows", type=int, default=600_000)
    count = parser.parse_args().rows
    with tempfile.TemporaryDirectory() as temporary:
        release = Path(temporary) / "release"
        archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE, "robauction"], cwd=ROOT)
        zipfile.ZipFile(io.BytesIO(archive)).extractall(release)
        subprocess.run([sys.executable, "-m", "compileall", "-q", release, ROOT / "robauction"], check=True)

        rows = (
            [f"{name}, {file.stat().st_size / 1e6:.0f} MB", version, *measure(code, file)]
            for name, file in write_files(Path(temporary), count)
            for version, code in (("0.1.0", release), ("now", ROOT))
        )
        headings = ["File", "Version", "Time", "Processor time", "Memory"]
        print_table("From a file to priors (`robauction priors`)", headings, rows)


if __name__ == "__main__":
    main()
