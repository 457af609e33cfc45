"""The picture of a simple rule: who wins and at what price, for each place that the two best bids can lie.

The axes are divided at the rule's own amounts and are not to scale, so that every region has room for its label.
"""

from itertools import accumulate
from typing import NamedTuple

import plotly.graph_objects as go

from robauction.charts import style
from robauction.charts.style import Spec
from robauction.rules.rule import Rule
from robauction.rules.statement import Band, RuleWording
from robauction.words.formatting import capital

_NO_SALE = style.faded(style.MUTED, 0.16)
_ORDINARY = style.faded(style.ACCENT, 0.16)
_IN_BAND = style.faded(style.ACCENT, 0.38)
_GAP = 0.02  # between regions, in the units of a zone's width


class _Zone(NamedTuple):
    """A stretch of bids that the rule treats alike. It begins at `start`, which is None for the worst bids."""

    start: float | None
    can_win: bool = True
    band: Band | None = None


class _Region(NamedTuple):
    """The runner-up lies in zone `row`, and the best bid in the zones from `first` to `last`."""

    row: int
    first: int
    last: int
    colour: str
    lines: list[str]


def rule_chart(rule: Rule, unit: str = "", *, quantity: int = 1, height: int = 340) -> go.Figure:
    """The best bid runs along the bottom and the runner-up's bid up the side. Segments are ignored."""
    wording = RuleWording(rule, unit, quantity)
    zones = _zones(wording)
    regions = [region for row in range(len(zones)) for region in _regions(wording, zones, row)]
    # A column needs room only where a label must fit into it alone.
    widths = [1.0 if zone.band or zone is zones[-1] else 0.4 for zone in zones]
    across = [0.0, *accumulate(widths)]
    up = [0.0, *accumulate(1.45 if zone.band else 1.0 for zone in zones)]

    traces, labels = [], []
    for region in regions:
        left, right = across[region.first] + _GAP / 2, across[region.last + 1] - _GAP / 2
        bottom, top = up[region.row] + _GAP, up[region.row + 1] - _GAP
        traces.append(_rectangle(left, right, bottom, top, region))
        centre = {"x": (left + right) / 2, "y": (bottom + top) / 2}
        labels.append({**centre, "text": "<br>".join(region.lines), "showarrow": False, "font": {"size": 13}})

    words = wording.words
    scale = f", as a share of {style.label(rule.relative_to)}" if rule.relative_to else ""
    x = _axis(f"{capital(words.best)} bid{scale} (not to scale)", across, zones, wording)
    y = _axis(capital(wording.runner_up.removeprefix("the ")), up, zones, wording)
    if len(zones) > 3 and not zones[1].band:  # the reserve's label would run into the band's on a phone
        x["ticktext"][0] = " <br>" + x["ticktext"][0]
    return style.figure(traces, x, y, height + 40 * max(len(zones) - 3, 0), annotations=labels, showlegend=False)


def _zones(wording: RuleWording) -> list[_Zone]:
    """From the worst bids to the best."""
    zones = [_Zone(None)] if wording.reserve is None else [_Zone(None, can_win=False), _Zone(wording.reserve)]
    for band in wording.bands:
        # A sale has no bids under 0, so a band that starts there leaves nothing below it.
        if band.start == zones[-1].start or (band.start == 0 and not wording.words.buying):
            zones.pop()
        zones += [_Zone(band.start, band=band), *([] if band.is_cap else [_Zone(band.end)])]
    return zones


def _regions(wording: RuleWording, zones: list[_Zone], row: int) -> list[_Region]:
    words, zone, last = wording.words, zones[row], len(zones) - 1
    is_single = wording.quantity == 1
    wins = f"{capital(words.best)} wins" if is_single else f"The {wording.quantity:,} {words.best} win"

    if not zone.can_win:
        reserve = wording.reserve or 0.0
        winners = wins if is_single else style.escape(f"Bids of {wording.or_better(reserve)} win")
        at_reserve = _bold(f"at the {words.reserve}, {wording.amount(reserve)}")
        return [
            _Region(row, row, row, _NO_SALE, ["No", "award" if words.buying else "sale"]),
            _Region(row, row + 1, last, _ORDINARY, [winners, at_reserve]),
        ]
    if zone.band:
        drawn = ["In the band,", "a random", "bidder wins", _bold(f"at {wording.amount(zone.band.start)}")]
        if zone.band.is_cap:
            return [_Region(row, row, row, _IN_BAND, drawn)]
        price_beyond = wording.computed(wording.price_beyond(zone.band, 2))
        beyond = [wins, _bold(f"at {price_beyond}"), "if one rival", "is in the band"]
        return [_Region(row, row, row, _IN_BAND, drawn), _Region(row, row + 1, last, _ORDINARY, beyond)]
    if row == last and wording.bands:
        return [_Region(row, row, last, _ORDINARY, [wins, _bold("at the second-"), _bold(f"{words.best} bid")])]
    return [_Region(row, row, last, _ORDINARY, [wins, _bold(f"at {wording.runner_up}")])]


def _bold(text: str) -> str:
    return f"<b>{style.escape(text)}</b>"


def _rectangle(left: float, right: float, bottom: float, top: float, region: _Region) -> Spec:
    return {
        "type": "scatter",
        "mode": "lines",
        "x": [left, right, right, left, left],
        "y": [bottom, bottom, top, top, bottom],
        "fill": "toself",
        "fillcolor": region.colour,
        "line": {"width": 0},
        "hoverinfo": "skip",
    }


def _axis(title: str, edges: list[float], zones: list[_Zone], wording: RuleWording) -> Spec:
    """Amounts rise to the right and upwards, so a tender's zones run backwards."""
    marked = [(edge, zone.start) for edge, zone in zip(edges, zones, strict=False) if zone.start is not None]
    return style.axis(
        title,
        range=[0, edges[-1]][:: wording.sign],
        tickmode="array",
        tickvals=[edge for edge, _ in marked],
        ticktext=[style.escape(wording.amount(amount)) for _, amount in marked],
        ticks="outside",
        tickangle=0,
        showgrid=False,
    )
