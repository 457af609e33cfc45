"""Lesson 2's charts."""

import numpy as np
import plotly.graph_objects as go

from robauction.charts import style
from robauction.course import parts
from robauction.course.common import UNIT, dollars, revenue_by_reserve, thresholds
from robauction.course.parts import AMOUNT_Y, BLUE, GREEN, VALUE_X, Picture, Pictures
from robauction.course.reserve import lesson as reserve
from robauction.course.reserve.lesson import STEP, VALUES

EARNS = f"A reserve of {VALUE_X} earns {AMOUNT_Y} on average."


def lost_sales() -> go.Figure:
    first, second = (each.ravel() for each in np.meshgrid(VALUES, VALUES))
    sells = np.maximum(first, second) >= reserve.TRIED_RESERVE
    sentence = f"Values of {VALUE_X} and {style.hover_money('y', UNIT)}: %{{fullData.name}}."
    traces = [
        parts.line(name, first[shown], second[shown], colour, sentence, mode="markers", marker=look)
        for name, shown, colour, look in (
            ("Sold", sells, BLUE, {"size": 20, "color": BLUE}),
            ("Unsold", ~sells, style.BAD, {"size": 17, "color": style.BAD, "symbol": "x"}),
        )
    ]
    return parts.figure(traces, parts.value_axis("One buyer's value"), parts.value_axis("The other's value"))


def revenue_bars(chosen: int) -> go.Figure:
    revenue = reserve.textbook_revenue(2)
    colours = [BLUE if value == chosen else style.faded(BLUE, 0.35) for value in VALUES]
    earned = revenue[VALUES.searchsorted(chosen)]
    return parts.figure(
        [parts.bars("", VALUES, revenue, colours, EARNS)],
        parts.value_axis("Reserve"),
        parts.money_axis("Average revenue", 0, 50),
        shapes=[style.guide("y", revenue[0], dash="dash", width=2)],
        annotations=[
            parts.note(chosen, earned, f"<b>{style.escape(dollars(earned))}</b>", yanchor="bottom"),
            parts.note(1, revenue[0], "Without a reserve", xref="paper", xanchor="right", yanchor="bottom"),
        ],
    )


def price_cut(price: int) -> go.Figure:
    above, sentence = price < VALUES, f"%{{fullData.name}}: {AMOUNT_Y} from the buyer with value {VALUE_X}."
    given_back = f"Discounts: {dollars(-STEP * above.sum())}"
    return parts.figure(
        [
            parts.bars("", VALUES, VALUES, style.faded(style.MUTED, 0.2), f"This buyer's value is {VALUE_X}."),
            parts.bars(style.escape(f"New sale: +{dollars(price)}"), [price], [price], GREEN, sentence, width=8),
            parts.bars(style.escape(given_back), VALUES, STEP * above, style.BAD, sentence, base=price),
            parts.bars("Still paid", VALUES, price * above, style.faded(BLUE, 0.55), sentence),
        ],
        parts.value_axis("The buyers, by value"),
        parts.money_axis("Amount", 0, 95),
        barmode="overlay",
        shapes=[style.guide("y", price, dash="dash", width=2)],
        annotations=[parts.note(0, price, "New price", xref="paper", xanchor="left", yanchor="bottom")],
    )


def virtual_line(centre: int) -> go.Figure:
    return parts.virtual_chart(reserve.bell_market(centre), -100, 110, most_likely=0.27)


def competition(buyers: int) -> go.Figure:
    scenario = reserve.even_market(buyers)
    (low,), revenue = thresholds(scenario), revenue_by_reserve(scenario)[0]
    others = [
        parts.line(
            "", VALUES, revenue_by_reserve(reserve.even_market(n))[0], style.faded(BLUE, 0.14), f"Buyers: {n}. {EARNS}"
        )
        for n in reserve.BUYERS.stops
    ]
    return parts.figure(
        [
            *others,
            parts.line("Myerson's prices", VALUES, revenue, BLUE, EARNS, mode="lines+markers"),
            parts.line("Plain second prices", VALUES, reserve.textbook_revenue(buyers), style.MUTED, EARNS, "dash"),
            parts.dot(VALUES[low], revenue[low], BLUE, dollars(revenue[low])),
        ],
        parts.value_axis("Reserve"),
        parts.money_axis("Average revenue", 0, 84),
        shapes=[style.guide("x", VALUES[low], BLUE)],
    )


PICTURES = Pictures(
    steps=(
        Picture("Revenue with each reserve", revenue_bars),
        Picture("What the cut wins and loses", price_cut),
        Picture("A prior and its virtual values", virtual_line),
        Picture("Revenue with each reserve; faint lines are other numbers of buyers", competition),
    ),
    question=Picture(f"Every pair of values, with a reserve of {dollars(reserve.TRIED_RESERVE)}", lost_sales),
    exercise=Picture("The prior", lambda solved: parts.prior_chart(reserve.EXERCISE)),
)
