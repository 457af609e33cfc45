"""A trial's plan as a spreadsheet, in which the user's text stays text."""

import csv
import io

from robauction.history.trial.planning import TrialPlan, plan_table
from robauction.reports.workbook import results_workbook
from robauction.sheets.cells import Cell, as_text
from robauction.sheets.sheet import Sheet
from robauction.words.table_files import inert


def plan_csv(plan: TrialPlan) -> bytes:
    """A spreadsheet would run a name such as =1+1, so an apostrophe goes before it."""
    separator, decimal_mark = _marks(plan._lots)

    def shown(cell: Cell) -> str:
        if isinstance(cell, str):
            return inert(cell)
        return as_text(cell).replace(".", decimal_mark)

    header, rows = plan_table(plan)
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator)
    writer.writerow(map(shown, header))
    writer.writerows(map(shown, row) for row in rows)
    # Excel needs the byte-order mark to read accents. Plain files go without, since some programs keep it as a letter.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _marks(lots: Sheet) -> tuple[str, str]:
    """The separator and the decimal mark of the lots' own file, so that the plan opens in the same spreadsheet."""
    marks = set().union(*(column.readings.marks for column in lots.columns if column.is_numeric))
    shown = marks.pop() if len(marks) == 1 else None
    decimal = lots.options.decimal or shown or ("comma" if lots.separator == ";" else "point")
    if decimal == "comma":
        return ";", ","
    return ";" if lots.separator == ";" else ",", "."


def plan_workbook(plan: TrialPlan) -> bytes:
    return results_workbook(plan.to_frame())
