"""Each download as bytes. Reports and large tables are built in a separate process, with limits on memory and time."""

from typing import Any

from robauction.jobs.isolated import run_isolated
from robauction.reports.exports import mechanism_csv, mechanism_workbook
from robauction.reports.listing import cell_count, has_table
from robauction.solvers.solution import Solution

MOST_MEGABYTES, MOST_SECONDS = 1_500, 180
# A table this small is quicker to write than a process is to start.
MOST_CELLS_BUILT_HERE = 10_000
_TABLES = {"csv": mechanism_csv, "xlsx": mechanism_workbook}


def report_file(solution: Solution, *settings: Any) -> bytes:
    """`settings` are the other arguments of `html_report`."""
    return _apart(_report, solution, *settings, doing="Building the report")


def mechanism_file(solution: Solution, kind: str) -> bytes:
    """`kind` is "csv" or "xlsx"."""
    scenario = solution.scenario
    cells = cell_count(solution) if has_table(solution) else 0
    if max(cells, len(scenario.values) ** 2, scenario.group_probabilities.size) <= MOST_CELLS_BUILT_HERE:
        return _TABLES[kind](solution)
    return _apart(_TABLES[kind], solution, doing="Writing out the mechanism")


def _apart(*call: Any, doing: str) -> bytes:
    remedy = "Use fewer values, priors or bidders."
    return run_isolated(*call, doing=doing, remedy=remedy, megabytes=MOST_MEGABYTES, seconds=MOST_SECONDS)


def _report(solution: Solution, *settings: Any) -> bytes:
    from robauction.reports.report import html_report  # slow to import, and the tables do not need it

    return html_report(solution, *settings).encode()
