"""Charts of a comparison: how each auction does under each prior, and where the gain comes from."""

from dataclasses import replace

import plotly.graph_objects as go

from robauction.analysis.amounts import direction
from robauction.analysis.compare import words
from robauction.analysis.compare.dot_rows import Row, aim_axis, dot_rows
from robauction.analysis.compare.standings import ComparedAuction, Standings
from robauction.charts import style
from robauction.charts.style import Spec
from robauction.mechanisms.prior_sets import prior_set
from robauction.words.formatting import capital, price
from robauction.words.vocabulary import vocabulary

# Past this many priors, only the safest and the riskiest of their own auctions are drawn.
MOST_MYERSON_ROWS = 3


def charted_rows(comparison: Standings) -> list[list[ComparedAuction]]:
    """The auctions to draw, in rows with the best first. Auctions that tie share a row."""
    tailored = sorted((each for each in comparison.entries if each.kind == "myerson"), key=lambda each: each.score)
    hidden = tailored[1:-1] if len(tailored) > MOST_MYERSON_ROWS else []
    shown = tuple(each for each in comparison.entries if each not in hidden and each.kind != "grid prices")
    return replace(comparison, entries=shown).tied(comparison.written.figure)


def comparison_note(comparison: Standings) -> str:
    """How to read `comparison_chart`."""
    scenario, covered = comparison.scenario, prior_set(comparison.scenario)
    figure = f"the {vocabulary(scenario).guarantee} (in bold)"
    safer = "left" if scenario.objective == "regret" else "right"
    if not scenario.priors:
        note = f"Each dot is {figure}, which holds {covered.coverage}."
    elif covered.has_unlisted_members:
        note = f"Each dot is a listed prior. The vertical bar is {figure}, which holds {covered.coverage}."
    elif len(scenario.priors) == 1:
        note = f"Each dot is {figure}. Further {safer} is better."
    else:
        note = f"Each dot is a prior. The worst dot in each row is {figure}. Further {safer} is safer."
    if scenario.seller_value:
        note += f" Revenue is counted on top of the seller's value of {price(scenario.seller_value, scenario.unit)}."
    return note


def comparison_chart(comparison: Standings) -> go.Figure:
    """A row for each auction and a dot for each prior, measured by the scenario's aim."""
    rows = [
        Row(
            comparison.written.figure(entry.score),
            entry.name,
            _aside(comparison, entry, others),
            comparison.by_aim(entry),
            entry.score,
            is_ours=entry.kind == "robust",
            is_ruled_out=bool(entry.breaks),
        )
        for entry, *others in charted_rows(comparison)
    ]
    return dot_rows(comparison.scenario, rows, comparison.size)


def _aside(comparison: Standings, entry: ComparedAuction, tied: list[ComparedAuction]) -> str:
    names = [each.name for each in tied] if len(tied) <= 2 else [tied[0].name, f"and {len(tied) - 1} more"]
    broken = [f"Breaks your requirement of {words.required(comparison.scenario, entry)}."] if entry.breaks else []
    return " ".join([*broken, f"Tied with: {'; '.join(names)}."] if tied else broken)


def gains_chart(comparison: Standings) -> go.Figure:
    """The gain over the baseline as steps, each starting where the last one ended."""
    scenario, written = comparison.scenario, comparison.written
    gains = comparison.notable_gains or [comparison.gains[-1]._replace(amount=0.0)]
    ends, labels = [0.0], []
    for _, amount in gains:
        ends.append(ends[-1] + amount)
        before, after = (comparison.baseline.score + direction(scenario) * end for end in ends[-2:])
        labels.append(f"{'+' if amount > 0 else '−'}{written.gap(before, after)}" if amount else "nothing")
    bars: Spec = {
        "type": "bar",
        "orientation": "h",
        "base": ends[:-1],
        "x": [gain.amount for gain in gains],
        "y": [style.label(capital(_source_name(comparison, gain.source)), 16) for gain in gains],
        "width": 0.6,
        "marker": {"color": [style.MUTED if gain.source == "grid" else style.ACCENT for gain in gains]},
        "text": [style.escape(label) for label in labels],
        "textposition": "outside",
        "cliponaxis": False,
        "hovertemplate": style.hover("%{y} adds %{text} to the gain."),
    }
    width = max(ends) - min(ends) or 0.01 * comparison.yardstick
    left_margin = 0.5 * width if min(bars["x"]) < 0 else 0.0
    return style.figure(
        [bars],
        aim_axis(scenario, words.gain_title(scenario), range=[min(ends) - left_margin, max(ends) + 0.6 * width]),
        style.axis("", autorange="reversed", showgrid=False),
        70 + 44 * len(gains),
    )


def _source_name(comparison: Standings, source: str) -> str:
    scenario, reserve = comparison.scenario, vocabulary(comparison.scenario).reserve
    pooling = "treating some bids as equal" if comparison.designed.rule is None else "the band"
    return {
        "reserve": f"a better {reserve}",
        "grid": "grid prices",
        "ironing": "treating the groups differently" if scenario.groups else pooling,
        "robustness": "robustness",
        "insurance": "insuring buyers",
        "requirements": "the design, within its constraints",
    }[source]
