"""One page of advice that a seller can send to a manager. Long tables of segments follow that page as an appendix.

The reserves by segment can also be had as a CSV file.
"""

import math
from collections.abc import Sequence

from robauction.history.advice import text_tables
from robauction.history.advice.advising import Advice
from robauction.history.advice.charts import lead_chart
from robauction.history.remedies import for_report
from robauction.reports.drawing import drawn
from robauction.reports.rendering import render
from robauction.words.formatting import count
from robauction.words.table_files import as_csv

CHART_HEIGHT = 220
# How many segments fit on the first page.
ROWS_BESIDE_CHART, ROWS_WITHOUT_CHART = 3, 12


def reserves_csv(advice: Advice) -> bytes:
    frame = advice.reserves()
    rows = [
        [name, *("" if amount is None or math.isnan(amount) else f"{amount:.15g}" for amount in amounts), source]
        for name, *amounts, source in frame.itertuples(index=False)
    ]
    return as_csv(list(frame.columns), rows)


def advice_report(advice: Advice, name: str = "", file_warnings: Sequence[str] = ()) -> str:
    """The report as one HTML file that needs no network. `name` and `file_warnings` are those of the `History`."""
    buying = advice.setting.side == "buy"
    noun = "tender" if buying else "auction"
    segments = text_tables.segment_listings(advice)
    # With a rule for each segment, the chart would only repeat the table.
    by_segment = len(advice.segments.get(advice.setting.each or "", ())) > 1
    figure, caption = (None if by_segment else lead_chart(advice, CHART_HEIGHT)) or (None, "")
    fits = sum(len(table.rows) for table in segments) <= (ROWS_WITHOUT_CHART if figure is None else ROWS_BESIDE_CHART)
    return render(
        "advice.html",
        {} if figure is None else {"lead": drawn(figure, ())},
        title=f"How to run the next {noun}s",
        name=name,
        buying=buying,
        warnings=[for_report([each]) for each in dict.fromkeys([*advice.warnings, *file_warnings])],
        paragraph=for_report,
        auctions=count(advice.used, f"past {noun}"),
        advice=advice,
        figures=text_tables.figures(advice),
        caption=caption,
        segments=segments if fits else [],
        appendix=[] if fits else segments,
        by_unsold_value=text_tables.unsold_value_listing(advice),
    )
