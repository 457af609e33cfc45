"""Lesson 3's charts."""

import numpy as np
import plotly.graph_objects as go

from robauction.charts import style
from robauction.charts.style import Spec
from robauction.course import parts
from robauction.course.common import dollars, revenue_by_reserve, virtual_values
from robauction.course.ironing import lesson as ironing
from robauction.course.ironing.lesson import CURVE, VALUES
from robauction.course.parts import AMOUNT_Y, BLUE, GREEN, ORANGE, VALUE_X, Picture, Pictures
from robauction.problem.scenario import Scenario

EARNS = f"Selling %{{x:.0%}} of the time earns {AMOUNT_Y}."


def curve_chart(scenario: Scenario, ironed: bool, *marks: Spec) -> go.Figure:
    """The revenue curve with each point's price. With `ironed`, the line across the dent too."""
    chance, revenue, hull = ironing.revenue_curve(scenario)
    traces = [parts.line("One price", [*chance, 0], [*revenue, 0], BLUE, EARNS, mode="lines+markers")]
    if ironed:
        pool = ironing.pooled(scenario)
        dent = slice(pool[0], pool[-1] + 2)
        traces.insert(0, parts.area("", chance[dent], revenue[dent], GREEN, 0.2))
        traces.append(parts.line("A mix of two prices", chance[dent], hull[dent], GREEN, EARNS, "dash"))
    # Labels go outside the curve at its corners, and under it in the dent.
    sunk = hull > revenue + 1e-9
    offsets = [(-16, -18) if low else (-20, 18) for low in sunk]
    offsets[0], offsets[int(np.argmax(sunk))] = (-4, -20), (14, -20)
    prices = [
        parts.note(x, y, style.escape(dollars(value)), BLUE, xshift=right, yshift=up)
        for x, y, value, (right, up) in zip(chance, revenue, scenario.values, offsets, strict=True)
    ]
    return parts.figure(
        [*traces, *marks],
        style.chance_axis("Chance of a sale", range=[0, 1.04], showgrid=False, tickangle=0),
        parts.money_axis("Revenue", 0, 21),
        annotations=prices,
        showlegend=ironed,
    )


def one_price(price: int) -> go.Figure:
    index = int(VALUES.searchsorted(price))
    chance, revenue = (np.append(each, 0)[index : index + 2] for each in (CURVE.chance, CURVE.revenue))
    slope = parts.line("", chance, revenue, ORANGE, EARNS, line={"color": ORANGE, "width": 9})
    return curve_chart(ironing.market(1), False, slope, parts.dot(chance[0], revenue[0], ORANGE))


def in_the_dent() -> go.Figure:
    here = parts.dot(CURVE.chance[ironing.DENT], CURVE.revenue[ironing.DENT], ORANGE)
    return curve_chart(ironing.market(1), False, here)


def two_prices(sales: int) -> go.Figure:
    revenue = ironing.coin_toss(sales)[1]
    inside = CURVE.chance[ironing.COLLECTOR] < sales / 100 < CURVE.chance[ironing.DEALER] - 0.06
    return curve_chart(ironing.market(1), True, parts.dot(sales / 100, revenue, GREEN, dollars(revenue) * bool(inside)))


def ironed_line(middle: int) -> go.Figure:
    scenario, sentence = ironing.market(2, middle), f"Before ironing, {VALUE_X} adds {AMOUNT_Y} to revenue."
    before = parts.line("", VALUES, virtual_values(scenario), ORANGE, sentence, "dot")
    return parts.virtual_chart(scenario, -50, 60, most_likely=0.58, behind=[before])


def chance_of_winning(buyers: int) -> go.Figure:
    scenario, sentence = ironing.market(buyers), f"A bid of {VALUE_X} wins %{{y:.0%}} of the time."
    traces, reserve = [], VALUES[revenue_by_reserve(scenario).argmax()]
    for name, rule, colour in (
        (
            f"Highest bid wins, from {style.escape(dollars(reserve))}",
            ironing.best_without_ironing,
            style.faded(style.MUTED, 0.7),
        ),
        ("Ironed", ironing.myerson_auction, GREEN),
    ):
        chances = rule(scenario).interim(scenario.probabilities).allocation[0]
        shares = parts.labelled([f"{chance:.0%}" for chance in chances])
        traces.append(parts.bars(name, VALUES, chances, colour, sentence, **shares))
    return parts.figure(traces, parts.value_axis("Bid", dtick=10), style.chance_axis("Chance of winning", range=[0, 1]))


PICTURES = Pictures(
    steps=(
        Picture("The revenue curve, with each point's price", one_price),
        Picture("The revenue curve, ironed", two_prices),
        Picture("Virtual values before ironing (dotted) and after (solid)", ironed_line),
        Picture("How often each bid wins", chance_of_winning),
    ),
    question=Picture("The revenue curve: you are at the orange dot", in_the_dent),
    exercise=Picture("This market's revenue curve", lambda solved: curve_chart(ironing.EXERCISE, solved)),
)
