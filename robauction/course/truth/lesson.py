"""Lesson 1: why truth pays in a second-price auction, and why a first-price auction earns the same.

Values here are continuous, uniform from 0 to TOP. On a grid bids tie, first-price buyers must randomise, and the
textbook second-price auction leaves money on the table, so the equivalence would not be exact.
"""

import numpy as np

from robauction.course.common import UNIT, dollars
from robauction.course.lesson import Exercise, Formula, Lesson, Question, Slider, Step
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario

TOP, VALUE = 100, 60
EXERCISE_BUYERS, EXERCISE_VALUE = 5, 90
IN_DESIGN = (
    "Design shows the seller's revenue from the best auction, which turns low bids away and so beats both of the "
    f"lesson's. It also needs values in steps, here of {dollars(TOP / 10)}."
)


def market(buyers: int = 2) -> Scenario:
    """The nearest thing on a grid, which is what Design works with."""
    values = np.linspace(0, TOP, 11)
    return Scenario(
        values, {"Every value alike": np.full(11, 1 / 11)}, buyers, "dominant", name="Why truth pays", unit=UNIT
    )


def second_price_gain(bid: float) -> float:
    """The average gain of a buyer with VALUE against one honest rival."""
    return bid / TOP * (VALUE - bid / 2)


def shading(buyers: int) -> float:
    """The share of their value that first-price buyers bid in equilibrium."""
    return (buyers - 1) / buyers


def first_price_gain(bid: float, value: float = VALUE, buyers: int = 2) -> float:
    """The average gain against rivals who bid as in equilibrium."""
    return float((value - bid) * min(bid / (shading(buyers) * TOP), 1) ** (buyers - 1))


def first_price_revenue(buyers: int) -> float:
    return shading(buyers) * TOP * buyers / (buyers + 1)


def second_price_revenue(buyers: int) -> float:
    return TOP * (buyers - 1) / (buyers + 1)


def first_price_density(prices: Floats, buyers: int) -> Floats:
    """The winning bid's density, for prices up to the highest bid that anyone makes."""
    highest = shading(buyers) * TOP
    return buyers * (prices / highest) ** (buyers - 1) / highest


def second_price_density(prices: Floats, buyers: int) -> Floats:
    share = prices / TOP
    return buyers * (buyers - 1) * share ** (buyers - 2) * (1 - share) / TOP


def _second_price_finding(bid: int) -> str:
    gain, honest = dollars(second_price_gain(bid)), dollars(second_price_gain(VALUE))
    if bid == VALUE:
        return f"You win whenever winning pays, and only then. You gain {gain} on average, the most that any bid gives."
    between = f"between {dollars(min(bid, VALUE))} and {dollars(max(bid, VALUE))}"
    harm = "you miss a bargain" if bid < VALUE else "you win, and pay more than your value"
    return (
        f"When your rival bids {between}, {harm}. At other times an honest bid would do the same. "
        f"You gain {gain} on average, and honesty gives {honest}."
    )


def _first_price_finding(bid: int) -> str:
    best, gain = shading(2) * VALUE, dollars(first_price_gain(bid))
    if bid == best:
        return (
            f"Half your value is best. Your rival bids half too, so both are content to keep that rule: an "
            f"[equilibrium]. You gain {gain} on average, just as honesty did in the second-price auction."
        )
    if bid >= VALUE:
        outcome = "gains you nothing" if bid == VALUE else f"loses you {dollars(bid - VALUE)}"
        return f"You pay what you bid, so winning at {dollars(bid)} {outcome}. To gain, bid below your value."
    wins = min(bid / (shading(2) * TOP), 1)
    advice = "A higher bid would do better." if bid < best else "A lower bid would do better."
    return f"A win gains you {dollars(VALUE - bid)}, and you win {wins:.0%} of the time: {gain} on average. {advice}"


def _equivalence_finding(buyers: int) -> str:
    return (
        f"With {buyers} buyers, first-price averages {dollars(first_price_revenue(buyers))} and second-price averages "
        f"{dollars(second_price_revenue(buyers))}. This is [revenue equivalence]: the same winners bring the same "
        "revenue. To earn more, change who wins."
    )


def _exercise() -> Exercise:
    buyers, value = EXERCISE_BUYERS, EXERCISE_VALUE
    answer = shading(buyers) * value
    return Exercise(
        setting=(
            f"You are one of {buyers} buyers in a [first-price auction], and your value is {dollars(value)}. "
            f"Your rivals' values are spread evenly from {dollars(0)} to {dollars(TOP)}, and they bid as in "
            "[equilibrium]."
        ),
        asks="What should you bid?",
        answer=answer,
        working=(
            f"If you have the highest value, the best of {buyers - 1} rivals averages {buyers - 1}/{buyers} of "
            f"{dollars(value)}, or {dollars(answer)}. That is what second-price would charge you, so bid it."
        ),
        hint=(
            f"Bid what a second-price auction would charge you on average. If {buyers - 1} rivals are all below "
            f"{dollars(value)}, they cut that range into {buyers} gaps, equal on average. Where is the highest?"
        ),
        slips={
            value: "That is right for second-price. Here you pay your bid, so you would gain nothing by winning.",
            shading(2)
            * value: f"Half is right against one rival. Against {buyers - 1} you must bid closer to your value.",
            shading(buyers - 1) * value: f"Count yourself too: there are {buyers} buyers in all.",
        },
        scenario=market(buyers),
        in_design=IN_DESIGN,
    )


_SAME = "They earn the same"
LESSON = Lesson(
    steps=(
        Step(
            "Win, and pay the other bid",
            "In a [second-price auction] the highest sealed bid wins, but pays only the next bid. "
            f"The item is worth {dollars(VALUE)} to you: that is your [value]. A win gains you that, minus the price. "
            f"Your one rival may bid anything from {dollars(0)} to {dollars(TOP)}, all equally likely.",
            (Slider("Your bid", 0, TOP, 30, 5, UNIT),),
            _second_price_finding,
            lambda bid: market(),
            aside=(
                "Your bid decides only whether you win: the rival's sets the price. So bidding your value is best "
                "whatever the rival does: a [dominant strategy]. Such an auction is called [truthful]."
            ),
            teaches=("second-price auction", "truthful", "value", "dominant strategy"),
            in_design=IN_DESIGN,
        ),
        Step(
            "Now pay your own bid",
            "In a [first-price auction] the winner pays their own bid. Bid less and you keep more, but win less often. "
            f"Your value is still {dollars(VALUE)}. Your rival's value is anything from {dollars(0)} to "
            f"{dollars(TOP)}, all equally likely, and they always bid half of it. Find your best bid.",
            (Slider("Your bid", 0, 70, 45, 5, UNIT),),
            _first_price_finding,
            lambda bid: market(),
            teaches=("first-price auction", "equilibrium"),
            in_design=IN_DESIGN,
        ),
        Step(
            "Which should the seller run?",
            "Now be the seller. First-price charges the highest bid, but buyers bid below their values. Second-price "
            "gets honest bids, but charges only the next one.",
            (Slider("Buyers", 2, 10, 3),),
            _equivalence_finding,
            market,
            Question(
                "Which auction earns more, on average?",
                {
                    "First-price": "Buyers lower their bids by just enough to undo its advantage.",
                    _SAME: "Either way, the winner pays the best rival's value on average.",
                    "Second-price": "It earns more in some sales and less in others.",
                },
                _SAME,
            ),
            aside=(
                f"Values are independent, and spread smoothly from {dollars(0)} to {dollars(TOP)}, so bids never tie."
            ),
            teaches=("revenue equivalence",),
            in_design=IN_DESIGN,
        ),
    ),
    exercise=_exercise(),
    formulas=(
        Formula(
            "Second-price: your gain from bidding b with value v, when the best rival bid is r.",
            r"u(b) = (v - r)\,\mathbf{1}[\,b > r\,]",
        ),
        Formula(
            "First-price: the equilibrium bid of each of n buyers, with independent values uniform from 0 to V.",
            r"b(v) = \mathrm{E}[\,\text{best rival value} \mid \text{it is below } v\,] = \frac{n-1}{n}\,v",
        ),
        Formula(
            "Revenue: a share of the highest value, or all of the second highest. Buyers are neutral to risk.",
            r"\frac{n-1}{n}\cdot\frac{n}{n+1}\,V \;=\; \frac{n-1}{n+1}\,V",
        ),
    ),
)
