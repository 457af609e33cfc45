"""Results as DataFrames."""

from typing import TYPE_CHECKING, Any

from robauction.history.advice.evidence import ReplayGain
from robauction.history.advice.findings import AdviceFindings

if TYPE_CHECKING:
    import pandas as pd

ALL, ANY_OTHER = "All auctions", "Any other"


def gains_frame(overall: ReplayGain, segments: dict[str, dict[str, ReplayGain]]) -> "pd.DataFrame":
    import pandas as pd

    def row(column: str, name: str, found: ReplayGain) -> dict[str, Any]:
        figures = found.figures()
        low, high = figures.pop("gain_interval")
        return {"column": column, "segment": name, **figures, "gain_low": low, "gain_high": high}

    rows = [row(column, name, found) for column, part in segments.items() for name, found in part.items()]
    return pd.DataFrame([row("", ALL, overall), *rows])


def reserves_frame(found: AdviceFindings) -> "pd.DataFrame":
    """One row for each segment, and a last row for any other. An empty reserve means that today's is kept."""
    import pandas as pd

    rule, names = found.rule, tuple(found.segments.get(found.rule.each or "", ()))
    listed = [*zip(names, rule.for_segments(names), strict=True), (ANY_OTHER if names else ALL, rule.common)]
    amount = "Ceiling" if rule.side == "buy" else "Reserve"
    amount += f" ({found.setting.unit})" if found.setting.unit else ""
    rows = [
        (
            name,
            own.reserve or None,
            *(own.pools[0] if own.pools else (None, None)),
            "Keep today's" if own.changes_nothing else "Its own" if name in rule.segments else "Common",
        )
        for name, own in listed
    ]
    return pd.DataFrame(rows, columns=["Segment", amount, "Pool from", "Pool to", "Rule"])
