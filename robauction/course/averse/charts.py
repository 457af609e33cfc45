"""Lesson 6's charts."""

import plotly.graph_objects as go

from robauction.charts import style
from robauction.charts.style import Spec
from robauction.course import parts
from robauction.course.averse import lesson as averse
from robauction.course.averse.lesson import STRONG, markets
from robauction.course.common import dollars
from robauction.course.parts import AMOUNT_Y, Picture, Pictures
from robauction.problem.scenario import Scenario


def _gain_bars(scenario: Scenario, insured: int) -> list[Spec]:
    """The high buyer's gain against each rival, and then its average under each prior."""
    rivals = [f"Against<br>{style.escape(dollars(value))}" for value in scenario.values]
    priors = [name.replace(" ", "<br>") for name in scenario.names]
    by_rival, by_prior = averse.gain_by_rival(scenario, insured), averse.gain_by_prior(scenario, insured)
    colours = [style.prior_colour(k) for k in range(len(priors))]
    return [
        parts.bars(
            "",
            rivals,
            by_rival,
            style.faded(style.MUTED, 0.7),
            f"The buyer gains {AMOUNT_Y}.",
            **parts.amounts(by_rival),
        ),
        parts.bars("", priors, by_prior, colours, f"The buyer gains {AMOUNT_Y} on average.", **parts.amounts(by_prior)),
    ]


def gains(scenario: Scenario, insured: int = 0) -> go.Figure:
    """Outlines show the gains before insurance."""
    outline = {
        "marker": {"color": "rgba(0,0,0,0)", "line": {"color": style.MUTED, "width": 1.5}},
        "textposition": "none",
    }
    before = [trace | outline | {"hoverinfo": "skip", "hovertemplate": None} for trace in _gain_bars(scenario, 0)]
    highest, worst = averse.gain_by_rival(scenario).max(), averse.gain_by_prior(scenario, insured).min()
    heading = {"yref": "paper", "yanchor": "top"}
    return parts.figure(
        [*(before if insured else []), *_gain_bars(scenario, insured)],
        style.axis("", type="category", tickangle=0),
        parts.money_axis("The buyer's gain", 0, 1.3 * highest),
        barmode="overlay",
        bargap=0.35,
        shapes=[
            style.guide("x", 1.5, dash="solid", width=1),
            style.guide("y", worst, style.BAD, "dash", 2) | {"layer": "below"},
        ],
        annotations=[
            parts.note(0.5, 1, "In one sale", **heading),
            parts.note(1.5 + len(scenario.priors) / 2, 1, "On average", **heading),
            parts.note(1, worst, "Worst case", style.BAD, yanchor="bottom", visible=not insured),
        ],
    )


def guarantees(strong: int) -> go.Figure:
    stops = list(STRONG.stops)
    neutral = [averse.neutral_guarantee(stop) for stop in stops]
    fearful = [averse.guarantee(markets(stop), 100) for stop in stops]
    here, sentence = fearful[stops.index(strong)], f"At %{{x}}% the guarantee is {AMOUNT_Y}."
    return parts.figure(
        [
            parts.area("", stops + stops[::-1], neutral + fearful[::-1], style.ACCENT, 0.15),
            parts.line("Buyers who fear ambiguity", stops, fearful, style.ACCENT, sentence),
            parts.line("Neutral buyers", stops, neutral, style.MUTED, sentence),
            parts.dot(strong, here, style.ACCENT, dollars(here)),
        ],
        style.axis(
            "High rivals in the strong market", ticksuffix="%", showgrid=False, range=[stops[0] - 3, stops[-1] + 4]
        ),
        parts.money_axis("Guaranteed revenue", neutral[0] - 3, fearful[-1] + 2),
    )


PICTURES = Pictures(
    steps=(
        Picture("What the auction is worth to you", lambda strong: gains(markets(strong))),
        Picture("What the robust auction guarantees", guarantees),
        Picture("The high buyer's gain, before (outline) and after", lambda insured: gains(markets(), insured)),
    ),
    question=Picture("The two priors that everyone is unsure between", lambda: parts.prior_chart(markets())),
    exercise=Picture("The rival's value under each prior", lambda solved: parts.prior_chart(averse.EXERCISE)),
)
