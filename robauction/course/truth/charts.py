"""Lesson 1's charts."""

import numpy as np
import plotly.graph_objects as go

from robauction.charts import style
from robauction.course import parts
from robauction.course.common import dollars
from robauction.course.parts import AMOUNT_Y, BLUE, GREEN, ORANGE, VALUE_X, Picture, Pictures
from robauction.course.truth import lesson as truth
from robauction.course.truth.lesson import TOP, VALUE


def three_sales() -> go.Figure:
    values = [(90, 20), (70, 60), (40, 10)]
    sales = [style.escape(f"{dollars(high)} and {dollars(low)}") for high, low in values]
    first, second = [truth.shading(2) * high for high, _ in values], [low for _, low in values]
    traces = [
        parts.bars(name, sales, prices, colour, f"The winner pays {AMOUNT_Y}.", **parts.amounts(prices))
        for name, prices, colour in (("First-price", first, ORANGE), ("Second-price", second, BLUE))
    ]
    return parts.figure(traces, style.axis("The two buyers' values"), parts.money_axis("Price paid", 0, 70))


def gain_by_rival(bid: int) -> go.Figure:
    kept = min(bid, VALUE)
    traces = [parts.area("Gained", [0, 0, kept, kept], [0, VALUE, VALUE - kept, 0], GREEN, 0.35)]
    if bid != VALUE:
        name, colour = ("Missed", ORANGE) if bid < VALUE else ("Overpaid", style.BAD)
        traces.append(parts.area(name, [bid, bid, VALUE], [0, VALUE - bid, 0], colour, 0.45))
    rival = [*range(bid + 1), *range(bid, TOP + 1)]
    gain = [VALUE - each for each in range(bid + 1)] + [0] * (TOP + 1 - bid)
    traces.append(parts.line("", rival, gain, BLUE, f"Against a bid of {VALUE_X} you gain {AMOUNT_Y}."))
    return parts.figure(
        traces,
        parts.value_axis("Your rival's bid", range=[0, TOP]),
        parts.money_axis("Your gain", VALUE - TOP - 2, VALUE + 8),
        shapes=[style.guide("x", bid, BLUE), style.guide("x", VALUE)],
        annotations=[
            parts.note(bid, VALUE, "Your bid", BLUE, xanchor="left" if bid < 80 else "right", yanchor="bottom"),
            parts.note(VALUE, VALUE - TOP, "Your value", xanchor="right", yanchor="bottom"),
        ],
        showlegend=True,
    )


def gain_by_bid(bid: int) -> go.Figure:
    bids, sentence = list(range(71)), f"A bid of {VALUE_X} gains {AMOUNT_Y} on average."
    gain = truth.first_price_gain(bid)
    return parts.figure(
        [
            parts.line("First-price", bids, [truth.first_price_gain(each) for each in bids], ORANGE, sentence),
            parts.line("Second-price", bids, [truth.second_price_gain(each) for each in bids], BLUE, sentence, "dot"),
            parts.dot(bid, gain, ORANGE, dollars(gain), "top center" if bid <= 35 else "bottom left"),
        ],
        parts.value_axis("Your bid", range=[-1, 71]),
        parts.money_axis("Your average gain", -13, 23),
        shapes=[style.guide("x", VALUE), style.guide("y", 0, dash="solid", width=1)],
        annotations=[parts.note(VALUE, -13, "Your value", xanchor="right", yanchor="bottom")],
    )


def prices_paid(buyers: int) -> go.Figure:
    traces = []
    for name, colour, density, highest in (
        ("First-price", ORANGE, truth.first_price_density, truth.shading(buyers) * TOP),
        ("Second-price", BLUE, truth.second_price_density, TOP),
    ):
        prices = np.linspace(0, highest, 101)
        sentence = f"About %{{y:.1%}} of sales end within 50 cents of {parts.AMOUNT_X}."
        shaded = {"fill": "tozeroy", "fillcolor": style.faded(colour, 0.2)}
        traces.append(parts.line(name, [*prices, highest], [*density(prices, buyers), 0], colour, sentence, **shaded))
    mean = truth.second_price_revenue(buyers)
    label = f"<b>Both average {style.escape(dollars(mean))}</b>"
    return parts.figure(
        traces,
        parts.value_axis("Price paid", range=[0, TOP]),
        style.chance_axis("Share of sales, per dollar", range=[0, 1.15 * max(traces[0]["y"])]),
        shapes=[style.guide("x", mean, dash="dash", width=3)],
        annotations=[
            parts.note(mean, 1, label, yref="paper", xanchor="right" if buyers > 2 else "left", yanchor="top")
        ],
    )


def exercise(solved: bool) -> go.Figure:
    buyers, value = truth.EXERCISE_BUYERS, truth.EXERCISE_VALUE
    values, best = np.arange(TOP + 1), truth.LESSON.exercise.answer
    traces = [parts.line("Second-price: bid your value", values, values, BLUE, f"Bid {VALUE_X}.", "dot")]
    if solved:
        sentence = f"With a value of {VALUE_X}, bid {AMOUNT_Y}."
        traces.append(
            parts.line(f"First-price, {buyers} buyers", values, truth.shading(buyers) * values, GREEN, sentence)
        )
        traces.append(parts.dot(value, best, GREEN, dollars(best), "bottom center"))
    traces.append(parts.line("First-price, 2 buyers", values, truth.shading(2) * values, ORANGE, f"Bid {AMOUNT_Y}."))
    return parts.figure(
        traces,
        parts.value_axis("Value", range=[0, TOP]),
        parts.money_axis("Bid", 0, TOP),
        shapes=[style.guide("x", value)],
        annotations=[parts.note(value, 0, "Your value", xanchor="right", yanchor="bottom")],
    )


PICTURES = Pictures(
    steps=(
        Picture("What you gain against each rival bid", gain_by_rival),
        Picture("What each bid gains on average", gain_by_bid),
        Picture("Where the price lands", prices_paid),
    ),
    question=Picture("Three sales, each run both ways", three_sales),
    exercise=Picture("How buyers bid", exercise),
)
