"""Any download as bytes, by one function that a worker can run."""

from robauction.analysis.stress.findings import DEFAULT_EPSILON
from robauction.reports.exports import mechanism_csv, mechanism_workbook
from robauction.reports.report import html_report
from robauction.solvers.progress import OnProgress
from robauction.solvers.solution import Solution


def build(
    kind: str,
    solution: Solution,
    todays_reserve: float | None = None,
    epsilon: float = DEFAULT_EPSILON,
    on_progress: OnProgress | None = None,
) -> bytes:
    """`kind` is "report", "csv" or "xlsx". Workers always pass `on_progress`; a download has nowhere to show it."""
    if kind == "report":
        return html_report(solution, todays_reserve, epsilon).encode()
    return {"csv": mechanism_csv, "xlsx": mechanism_workbook}[kind](solution)
