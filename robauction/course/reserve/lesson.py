"""Lesson 2: reserves, virtual values and Myerson's auction."""

from functools import cache

import numpy as np

from robauction.course.common import (
    UNIT,
    dollars,
    revenue_by_reserve,
    tens,
    thresholds,
    verified_revenue,
    virtual_values,
)
from robauction.course.lesson import Exercise, Formula, Lesson, Question, Slider, Step
from robauction.mechanisms.second_price import SecondPrice
from robauction.priors.families import shaped
from robauction.problem.arrays import Floats, frozen
from robauction.problem.scenario import Scenario
from robauction.words.formatting import count, short_percent

VALUES = tens(9)
LOWEST, HIGHEST, STEP = int(VALUES[0]), int(VALUES[-1]), int(VALUES[1] - VALUES[0])
TRIED_RESERVE = 50
BUYERS = Slider("Buyers", 1, 6, 2)
EXERCISE = Scenario(tens(4), {"The market": [0.1, 0.2, 0.4, 0.3]}, name="A virtual value", unit=UNIT)
EXERCISE_INDEX = 1


def even_market(buyers: int = 2) -> Scenario:
    prior = {"Every value alike": np.full(len(VALUES), 1 / len(VALUES))}
    return Scenario(VALUES, prior, buyers, "dominant", name="Reserves and virtual values", unit=UNIT)


def bell_market(centre: int) -> Scenario:
    return even_market().replace(priors=[shaped("The market", VALUES, "normal", mean=centre, spread=20)])


@cache
def textbook_revenue(buyers: int) -> Floats:
    """The winner pays the next bid or the reserve, with each value in turn as the reserve. Shape (m,)."""
    scenario = even_market(buyers)
    return frozen([verified_revenue(scenario, SecondPrice(VALUES, buyers, low))[0] for low in scenario.values])


def unsold_chance(reserve: int) -> float:
    """With two buyers."""
    return float(np.mean(reserve > VALUES) ** 2)


def _reserve_finding(reserve: int) -> str:
    revenue = textbook_revenue(2)
    earned = revenue[VALUES.searchsorted(reserve)]
    if reserve == LOWEST:
        return f"Every buyer meets this reserve, so the item always sells, for {dollars(earned)} on average."
    change = earned / revenue[0] - 1
    best = " This is the best reserve." if earned == revenue.max() else ""
    return (
        f"The item goes unsold {unsold_chance(reserve):.0%} of the time, and revenue averages {dollars(earned)}: "
        f"{abs(change):.0%} {'more' if change > 0 else 'less'} than without a reserve.{best}"
    )


def _cut_finding(value: int) -> str:
    above, worth = int((value < VALUES).sum()), virtual_values(even_market(1))[VALUES.searchsorted(value)]
    if not above:
        return f"This is the first sale, so it is free of discounts. Its virtual value is the whole {dollars(worth)}."
    return (
        f"Cutting the price to {dollars(value)} wins one sale, but gives {dollars(STEP)} back to "
        f"{count(above, 'buyer')}. The virtual value is {dollars(value)} − {dollars(STEP * above)} = {dollars(worth)}, "
        f"so the cut {'pays' if worth > 0 else 'loses money'}."
    )


def _myerson_finding(centre: int) -> str:
    scenario = bell_market(centre)
    (low,), revenue = thresholds(scenario), revenue_by_reserve(scenario)[0]
    return (
        f"Virtual values are zero or more from {dollars(VALUES[low])} up, so that is the reserve, marked x_f. The "
        f"highest bid that meets it wins. This earns {dollars(revenue[low])}, the most of any truthful auction."
    )


def _competition_finding(buyers: int) -> str:
    scenario = even_market(buyers)
    (low,), revenue = thresholds(scenario), revenue_by_reserve(scenario)[0]
    return (
        f"With {count(buyers, 'buyer')} the best reserve is {dollars(VALUES[low])}, as for any number. It lifts "
        f"revenue from {dollars(revenue[0])} to {dollars(revenue[low])}, a gain of "
        f"{short_percent(revenue[low] / revenue[0] - 1)}."
    )


def _exercise() -> Exercise:
    value, prior = EXERCISE.values[EXERCISE_INDEX], EXERCISE.probabilities[0]
    own, above = prior[EXERCISE_INDEX], prior[EXERCISE_INDEX + 1 :].sum()
    answer = float(virtual_values(EXERCISE)[EXERCISE_INDEX])
    weigh = f"Weigh the discount by how many get it for each new sale: {above:.0%} divided by {own:.0%}."
    return Exercise(
        setting=(
            f"The chart shows a new [prior]. You are thinking of lowering the reserve from {dollars(value + STEP)} to "
            f"{dollars(value)}. The [virtual value] will tell you whether to."
        ),
        asks=f"What is the virtual value of {dollars(value)}?",
        answer=answer,
        working=(
            f"{dollars(value)} − {dollars(STEP)} × {above:.0%} / {own:.0%} = {dollars(answer)}. "
            f"That is below zero, so keep the reserve at {dollars(VALUES[thresholds(EXERCISE)[0]])}."
        ),
        hint=(
            f"Start from {dollars(value)}. Take off {dollars(STEP)} for each higher buyer: their share of the market, "
            f"divided by the share at {dollars(value)}."
        ),
        slips={
            -answer: "The size is right. Check the sign: which is larger, the sale or the discount?",
            value - STEP * (above + own) / own: f"Only buyers above {dollars(value)} get a discount, not those at it.",
            value - STEP * above: weigh,
            value - STEP * (len(prior) - EXERCISE_INDEX - 1): f"These values are not equally likely. {weigh}",
            answer * own: f"That is the change in revenue. Divide it by the chance of the new sale, {own:.0%}.",
        },
        scenario=EXERCISE,
        in_design="Design leads with the revenue from two buyers. The virtual values are under “Why this rule”.",
    )


LESSON = Lesson(
    steps=(
        Step(
            "Turning buyers away",
            f"Two buyers each have a value of {dollars(LOWEST)}, {dollars(LOWEST + STEP)} and so on to "
            f"{dollars(HIGHEST)}, all equally likely. You add a [reserve] to a [second-price auction]: lower bids are "
            "refused, and the winner pays at least that much. Unsold, the item is worth nothing to you.",
            (Slider("Reserve", LOWEST, HIGHEST, TRIED_RESERVE, STEP, UNIT),),
            _reserve_finding,
            lambda reserve: even_market().replace(todays_reserve=reserve),
            Question(
                f"A reserve of {dollars(TRIED_RESERVE)} loses {unsold_chance(TRIED_RESERVE):.0%} of your sales. "
                "What happens to average revenue?",
                {
                    "It falls": "The lost sales were cheap, and the reserve lifts other prices.",
                    "It stays the same": "It would with the same winners, but a reserve changes them.",
                    "It rises": "When only one buyer clears the reserve, it lifts the price.",
                },
                "It rises",
            ),
            teaches=("reserve",),
            in_design=(
                "Design picks the best reserve and charges Myerson's prices (step 3), so it earns more. Compare shows "
                "the lesson's figure, as today's auction."
            ),
        ),
        Step(
            "What one more sale is worth",
            f"Leave the auction for a moment. Line up {len(VALUES)} buyers, one of each value, and offer them all an "
            f"item at one price. Each cut of {dollars(STEP)} wins one more sale, but those who would have paid more "
            "get the cut too. The sale, less those discounts, is the new buyer's [virtual value].",
            (Slider("Cut the price to", LOWEST, HIGHEST, 60, STEP, UNIT),),
            _cut_finding,
            lambda value: even_market(1),
            teaches=("virtual value",),
            in_design=(
                "Design shows what the best price earns from one of these buyers, drawn at random. The virtual values "
                "are under “Why this rule”."
            ),
        ),
        Step(
            "Myerson's auction",
            "Back to two buyers, but now some values are likelier than others. A list of their chances is a [prior]. "
            "On average, a sale adds the winner's virtual value to revenue. So [Myerson's auction] sells to the "
            "highest virtual value, if that is zero or more.",
            (Slider("Values cluster round", 30, 80, 50, 5, UNIT),),
            _myerson_finding,
            bell_market,
            aside=(
                f"With values {dollars(STEP)} apart, a winner can be charged a little over the next bid and stay "
                "honest. These are Myerson's prices, which the lessons use from here on."
            ),
            teaches=("prior", "Myerson's auction"),
        ),
        Step(
            "More buyers, same reserve",
            "Go back to the prior of step 1, where every value is equally likely. Virtual values depend on the prior "
            "alone, so the best reserve stays put as buyers join. It only matters less, because competition lifts the "
            "price for you.",
            (BUYERS,),
            _competition_finding,
            even_market,
            aside="The figures are at Myerson's prices. Step 1 used plain second prices: the dashed line.",
        ),
    ),
    exercise=_exercise(),
    formulas=(
        Formula(
            "The virtual value of value i under prior f, where F adds up f from the bottom.",
            r"\nu_f(i) = v_i - (v_{i+1} - v_i)\,\frac{1 - F_i}{f_i}",
        ),
        Formula(
            "Revenue from n buyers, where A is each value's chance of winning. The reserve is the threshold x_f.",
            r"R_f = n \sum_i f_i\,\nu_f(i)\,A_f(i), \qquad x_f = \min\{\,v_i : \nu_f(i) \ge 0\,\}",
        ),
        Formula(
            "Myerson's prices (Theorem 7): the most that bid i can pay against rival bids t and stay honest.",
            r"p(i,t) = v_i\,a(i,t) - \sum_{j<i} (v_{j+1} - v_j)\,a(j,t)",
        ),
    ),
)
