"""Lesson 4's charts."""

import numpy as np
import plotly.graph_objects as go

from robauction.charts import style
from robauction.course import parts
from robauction.course.common import dollars, max_min_reserve, revenue_by_reserve, thresholds
from robauction.course.parts import AMOUNT_Y, BLUE, GREEN, ORANGE, VALUE_X, Picture, Pictures
from robauction.course.reserve.charts import EARNS
from robauction.course.wrong_prior import lesson as wrong_prior
from robauction.course.wrong_prior.lesson import BALLS, EXERCISE, HALF, MARKETS, TUNED, VALUES

# As dark as a black ball can be and still show on the dark theme.
BLACK = "#596273"
ROW = 10


def urns() -> go.Figure:
    row, column = np.divmod(np.arange(BALLS), ROW)
    hidden = ROW + 2
    ball = {"type": "scatter", "y": row, "showlegend": False, "hoverinfo": "skip"}
    colours = [style.BAD] * HALF + [BLACK] * HALF
    names = {"tickvals": [4.5, hidden + 4.5], "ticktext": ["Known urn", "Hidden urn"], "range": [-1, hidden + ROW]}
    return parts.figure(
        [
            ball | {"x": column, "mode": "markers", "marker": {"size": 15, "color": colours}},
            ball
            | {"x": column + hidden, "mode": "markers", "marker": {"size": 15, "color": style.faded(style.MUTED, 0.3)}},
        ],
        style.axis("", showgrid=False, **names),
        style.axis("", visible=False, scaleanchor="x"),
        annotations=[parts.note(hidden + 4.5, 4.5, "<b>?</b>", font={"size": 130})],
    )


def bets(red: int) -> go.Figure:
    counts = list(range(BALLS + 1))
    on_red, on_black = zip(*map(wrong_prior.bets, counts), strict=True)
    sentence = f"With %{{x}} red balls this bet is worth {AMOUNT_Y}."
    now_red, now_black = wrong_prior.bets(red)
    return parts.figure(
        [
            parts.line("Red, hidden urn", counts, on_red, style.BAD, sentence),
            parts.line("Black, hidden urn", counts, on_black, BLACK, sentence),
            parts.line("Known urn", counts, [on_red[HALF]] * len(counts), BLUE, sentence, "dash"),
            parts.dot(red, now_red, style.BAD, dollars(now_red), "top left" if red >= HALF else "bottom right"),
            parts.dot(red, now_black, BLACK, dollars(now_black), "top right" if red <= HALF else "bottom left"),
        ],
        style.axis("Red balls in the hidden urn", range=[-2, BALLS + 2], showgrid=False),
        parts.money_axis("Average winnings", -12, 112),
        shapes=[style.guide("x", red)],
    )


def mistake(centre: int) -> go.Figure:
    scenario = wrong_prior.mistaken(centre)
    (true, believed), best = revenue_by_reserve(scenario), thresholds(scenario)[0]
    traces = [
        parts.line("The truth", VALUES, true, BLUE, EARNS, mode="lines+markers"),
        parts.line("Your belief", VALUES, believed, ORANGE, EARNS, "dot"),
    ]
    if best != TUNED:
        corner = [VALUES[best], VALUES[TUNED], VALUES[TUNED]], [true[best], true[best], true[TUNED]]
        traces.append(parts.line("", *corner, style.BAD, f"{AMOUNT_Y}", "dash"))
        traces.append(parts.dot(VALUES[best], true[best], GREEN, "Best"))
    traces.append(parts.dot(VALUES[TUNED], true[TUNED], BLUE if best == TUNED else style.BAD, "Yours", "bottom left"))
    return parts.figure(traces, parts.value_axis("Reserve"), parts.money_axis("Average revenue", -3, 105))


def worst_case(reserve: int) -> go.Figure:
    revenue = revenue_by_reserve(MARKETS)
    worst = revenue.min(axis=0)
    # The lower envelope of the lines as drawn, which cross between two reserves.
    between = np.linspace(VALUES[0], VALUES[-1], 181)
    envelope = np.min([np.interp(between, VALUES, earned) for earned in revenue], axis=0)
    guaranteed = worst[VALUES.searchsorted(reserve)]
    return parts.figure(
        [
            parts.area("Guaranteed", [*between, VALUES[-1], VALUES[0]], [*envelope, 0, 0], style.MUTED),
            *(
                parts.line(name, VALUES, revenue[k], style.prior_colour(k), EARNS, mode="lines+markers")
                for k, name in enumerate(MARKETS.names)
            ),
            parts.dot(
                reserve, guaranteed, GREEN, dollars(guaranteed), "bottom left" if 20 < reserve < 60 else "top right"
            ),
        ],
        parts.value_axis("Reserve", range=[4, 108]),
        parts.money_axis("Average revenue", 0, 50),
        shapes=[style.guide("x", reserve)],
    )


def with_doubt(doubt: int) -> go.Figure:
    floors, sentence = wrong_prior.guarantee_by_reserve(doubt), f"A reserve of {VALUE_X} guarantees {AMOUNT_Y}."
    return parts.figure(
        [
            parts.line("Without doubt", VALUES, wrong_prior.guarantee_by_reserve(0), style.MUTED, sentence, "dash"),
            parts.line(f"With {doubt}% doubt", VALUES, floors, GREEN, sentence, mode="lines+markers"),
            parts.dot(VALUES[floors.argmax()], floors.max(), GREEN),
        ],
        parts.value_axis("Reserve", range=[4, 108]),
        parts.money_axis("Guaranteed revenue", 0, 50),
    )


def exercise(solved: bool) -> go.Figure:
    revenue, best = revenue_by_reserve(EXERCISE), max_min_reserve(EXERCISE)
    return parts.figure(
        parts.reserve_bars(EXERCISE, style.value_categories(EXERCISE), revenue),
        style.axis("Reserve", type="category"),
        parts.money_axis("Average revenue"),
        shapes=[style.guide("y", revenue[:, best].min(), dash="dash", width=3)] if solved else [],
    )


PICTURES = Pictures(
    steps=(
        Picture("What each bet is worth", bets),
        Picture("Revenue with each reserve", mistake),
        Picture("Revenue with each reserve, under two priors", worst_case),
        Picture("What each reserve guarantees", with_doubt),
    ),
    question=Picture(f"Two urns of {BALLS} balls", urns),
    exercise=Picture("Revenue with each reserve, under each prior", exercise),
)
