"""Lesson 7's charts."""

import plotly.graph_objects as go

from robauction.charts import style
from robauction.charts.style import Spec
from robauction.course import parts
from robauction.course.aim import lesson as aim
from robauction.course.aim.lesson import EXERCISE, PRICE, VALUES, markets
from robauction.course.common import dollars, max_min_reserve, revenue_by_reserve
from robauction.course.parts import AMOUNT_Y, GREEN, VALUE_X, Picture, Pictures
from robauction.problem.arrays import Floats

PRICES = {"range": [PRICE.least - 6, PRICE.most + 6]}


def _by_price(figures: Floats, sentence: str) -> list[Spec]:
    """One line a market. `figures` has shape (k, m)."""
    return [
        parts.line(name, VALUES, figures[k], style.prior_colour(k), sentence, mode="lines+markers")
        for k, name in enumerate(markets().names)
    ]


def two_markets() -> go.Figure:
    traces = parts.prior_bars(markets(aim.LESSON.steps[0].sliders[0].start))
    return parts.figure(traces, parts.value_axis("Value", range=[4, 86]), style.chance_axis("Probability"))


def poorest(lead: int) -> go.Figure:
    revenue, index = revenue_by_reserve(markets(lead)), max_min_reserve(markets(lead))
    guaranteed = revenue[:, index].min()
    return parts.figure(
        [
            *_by_price(revenue, f"A price of {VALUE_X} earns {AMOUNT_Y} on average."),
            parts.dot(VALUES[index], guaranteed, GREEN, dollars(guaranteed), "bottom center"),
        ],
        parts.value_axis("Price"),
        parts.money_axis("Average revenue", -2, 60),
        shapes=[style.guide("x", VALUES[index])],
        annotations=[parts.note(VALUES[index], 60, "Max-min price", xanchor="left", yanchor="top")],
    )


def regret(price: int) -> go.Figure:
    regrets = aim.regrets(markets())
    largest = regrets[:, VALUES.searchsorted(price)].max()
    return parts.figure(
        [
            *_by_price(regrets, f"A price of {VALUE_X} falls {AMOUNT_Y} short of the ideal."),
            parts.dot(price, largest, GREEN, dollars(largest)),
        ],
        parts.value_axis("Price", **PRICES),
        parts.money_axis("Regret", -2, 52),
        shapes=[style.guide("x", price)],
    )


def share(price: int) -> go.Figure:
    shares = aim.shares(markets())
    smallest = shares[:, VALUES.searchsorted(price)].min()
    side = "bottom center" if smallest > 0.1 else "top center"
    return parts.figure(
        [
            *_by_price(shares, f"A price of {VALUE_X} earns %{{y:.0%}} of the ideal."),
            parts.dot(price, smallest, GREEN, f"{smallest:.0%}", side),
        ],
        parts.value_axis("Price", **PRICES),
        style.chance_axis("Share of the ideal", range=[-0.04, 1.06]),
        shapes=[style.guide("x", price)],
    )


def three_aims(lead: int) -> go.Figure:
    scenario, names = markets(lead), ["Max-min", "Least<br>regret", "Best<br>share"]
    sentence = f"Under <b>%{{fullData.name}}</b> this auction earns {AMOUNT_Y}."
    traces = [
        parts.bars(name, names, earned, style.prior_colour(k), sentence, **parts.amounts(earned))
        for k, (name, earned) in enumerate(zip(scenario.names, aim.revenue_by_aim(lead).T, strict=True))
    ]
    return parts.figure(
        traces, style.axis("", type="category", tickangle=0), parts.money_axis("Average revenue", 0, 60)
    )


def exercise(solved: bool) -> go.Figure:
    traces = parts.reserve_bars(EXERCISE, style.value_categories(EXERCISE), revenue_by_reserve(EXERCISE))
    hover = {"hovertemplate": style.hover(f"Under <b>%{{fullData.name}}</b> this price earns {AMOUNT_Y}.")}
    ideals = [style.guide("y", top, style.prior_colour(k), "dash", 2) for k, top in enumerate(aim.ideal(EXERCISE))]
    return parts.figure(
        [trace | parts.amounts(trace["y"]) | hover for trace in traces],
        style.axis("Price", type="category"),
        parts.money_axis("Average revenue", 0, 36),
        shapes=ideals if solved else [],
    )


PICTURES = Pictures(
    steps=(
        Picture("Revenue at each price", poorest),
        Picture("Regret at each price: lower is better", regret),
        Picture("Share of the ideal at each price: higher is better", share),
        Picture("What each aim's best auction earns", three_aims),
    ),
    question=Picture("The two priors", two_markets),
    exercise=Picture("Revenue at each price, in each market", exercise),
)
