"""What an auction that was designed for some facts still guarantees if one of them is wrong."""

from typing import NamedTuple

import plotly.graph_objects as go

from robauction.charts import style
from robauction.mechanisms.verification import verify
from robauction.priors.fact_editing import without_fact
from robauction.problem.facts import description
from robauction.solvers.solution import Solution
from robauction.words.formatting import Rounded, is_noticeable, price, quoted
from robauction.words.vocabulary import vocabulary

ROW_HEIGHT = 64  # pixels


class WrongFacts(NamedTuple):
    verdict: str
    details: list[str]
    chart: go.Figure


def wrong_facts(solution: Solution) -> WrongFacts:
    """The auction stays as it is. Each fact is dropped in turn, and the others are still trusted."""
    scenario, words, guarantee = solution.scenario, vocabulary(solution.scenario), solution.worst_case_revenue
    facts = [quoted(description(fact, words)) for fact in scenario.facts]
    left = [
        min(verify(without_fact(scenario, place), solution.mechanism).guarantee.revenue, guarantee)
        for place in range(len(facts))
    ]
    written, least = Rounded([guarantee, *left], scenario.unit), min(left)
    verdict = f"No single fact matters much: if any one is wrong, this auction still guarantees {written(least)}."
    if is_noticeable(guarantee - least, guarantee):
        verdict = (
            f"This auction leans most on {facts[left.index(least)]}. If that is wrong, it may {words.earn} as little "
            f"as {written(least)}, not {written(guarantee)}."
        )
    low, high = (price(scenario.values[end], scenario.unit) for end in (0, -1))
    details = [
        "While every fact holds, no market can break the guarantee.",
        f"Each bar below drops one fact altogether, and trusts the others and the range from {low} to {high}.",
    ]
    names = ["If every fact holds", *(f"If {fact} is wrong" for fact in facts)]
    return WrongFacts(verdict, details, _chart(names, [guarantee, *left], written, scenario.unit))


def _chart(names: list[str], amounts: list[float], written: Rounded, unit: str) -> go.Figure:
    rows = list(range(len(names)))
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": amounts,
        "y": rows,
        "text": [style.escape(written(amount)) for amount in amounts],
        "textposition": "outside",
        "cliponaxis": False,
        "marker": {"color": [style.ACCENT, *[style.MUTED] * (len(names) - 1)]},
        "hoverinfo": "skip",
    }
    span = style.padded([0, *amounts], least_span=1e-9, share=0.25)
    x_axis = style.money_axis("Still guaranteed", unit, range=[0 if min(amounts) >= 0 else span[0], span[1]])
    labels = [style.label(name, 24) for name in names]
    y_axis = style.axis("", tickvals=rows, ticktext=labels, autorange="reversed", showgrid=False)
    return style.figure([bars], x_axis, y_axis, 60 + ROW_HEIGHT * len(names), bargap=0.45)
