"""Reserves, virtual values, Myerson's auction and Myerson's lemma."""

from functools import cache

import numpy as np

from robauction.course.common import (
    UNIT,
    dollars,
    revenue_by_reserve,
    tens,
    thresholds,
    verified,
    verified_revenue,
    virtual_values,
)
from robauction.course.lesson import Exercise, Formula, Lesson, Question, Slider, Step
from robauction.mechanisms.base import Terms
from robauction.mechanisms.lottery import Lottery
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
    prior = {"All values equally likely": np.full(len(VALUES), 1 / len(VALUES))}
    return Scenario(VALUES, prior, buyers, "dominant", name="Reserves and virtual values", unit=UNIT)


def bell_market(centre: int) -> Scenario:
    return even_market().replace(priors=[shaped("The market", VALUES, "normal", mean=centre, spread=20)])


@cache
def textbook_revenue(buyers: int) -> Floats:
    """The revenue of a second-price auction, with each value in turn as the reserve. Shape (m,)."""
    scenario = even_market(buyers)
    return frozen([verified_revenue(scenario, SecondPrice(VALUES, buyers, low))[0] for low in scenario.values])


@cache
def interim_terms() -> Terms:
    """Each bid's chance of winning and average payment in Myerson's auction for two buyers. Shapes (1, m)."""
    scenario = even_market()
    auction = Lottery.highest_bid_wins(VALUES, scenario.buyers, thresholds(scenario)[0])
    verified(scenario, auction)
    return auction.interim(scenario.probabilities)


def unsold_chance(reserve: int) -> float:
    """The chance that both of two buyers have a value below the reserve."""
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
        return f"This is the first sale, so nobody gets a discount. The virtual value is the whole {dollars(worth)}."
    return (
        f"Cutting the price to {dollars(value)} wins one more sale, but you must also give {count(above, 'buyer')} a "
        f"{dollars(STEP)} discount. The virtual value is {dollars(value)} − {dollars(STEP * above)} = "
        f"{dollars(worth)}, so the cut {'gains' if worth > 0 else 'loses'} money."
    )


def _myerson_finding(centre: int) -> str:
    scenario = bell_market(centre)
    (low,), revenue = thresholds(scenario), revenue_by_reserve(scenario)[0]
    return (
        f"Virtual values are negative below {dollars(VALUES[low])}, so that is the best reserve. The highest bid wins "
        f"if it meets the reserve. This auction earns {dollars(revenue[low])} on average, the most of any truthful "
        "auction."
    )


def _competition_finding(buyers: int) -> str:
    scenario = even_market(buyers)
    (low,), revenue = thresholds(scenario), revenue_by_reserve(scenario)[0]
    return (
        f"With {count(buyers, 'buyer')}, the best reserve is still {dollars(VALUES[low])}. It raises average revenue "
        f"from {dollars(revenue[0])} to {dollars(revenue[low])}, a gain of "
        f"{short_percent(revenue[low] / revenue[0] - 1)}."
    )


def _area_finding(value: int) -> str:
    terms, index = interim_terms(), VALUES.searchsorted(value)
    chance, payment = terms.allocation[0, index], terms.payment[0, index]
    if not chance:
        return (
            f"A value of {dollars(value)} is below the reserve. You never win, so there is no area and you pay nothing."
        )
    return (
        f"You win {chance:.0%} of the time. On average you pay the blue area, {dollars(payment)}, and keep the green "
        f"area, {dollars(value * chance - payment)}. If you kept less, you would gain by making a lower bid."
    )


def _exercise() -> Exercise:
    value, prior = EXERCISE.values[EXERCISE_INDEX], EXERCISE.probabilities[0]
    own, above = prior[EXERCISE_INDEX], prior[EXERCISE_INDEX + 1 :].sum()
    answer = float(virtual_values(EXERCISE)[EXERCISE_INDEX])
    weigh = (
        f"Multiply the discount by the number of buyers who get it for each new sale: {above:.0%} divided by {own:.0%}."
    )
    return Exercise(
        setting=(
            f"The chart shows a new [prior]. You are thinking of lowering the reserve from {dollars(value + STEP)} to "
            f"{dollars(value)}. The [virtual value] tells you whether that would raise your revenue."
        ),
        asks=f"What is the virtual value of {dollars(value)}?",
        answer=answer,
        working=(
            f"{dollars(value)} − {dollars(STEP)} × {above:.0%} / {own:.0%} = {dollars(answer)}. "
            f"That is below zero, so keep the reserve at {dollars(VALUES[thresholds(EXERCISE)[0]])}."
        ),
        hint=(
            f"Start from {dollars(value)}, and subtract the discounts. Multiply {dollars(STEP)} by the chance of a "
            f"higher value, and divide by the chance of {dollars(value)}."
        ),
        slips={
            -answer: "The size is right. Check the sign: which is larger, the sale or the discount?",
            value
            - STEP
            * (above + own)
            / own: f"Only buyers whose value is above {dollars(value)} get a discount. The new buyer does not.",
            value - STEP * above: weigh,
            value - STEP * (len(prior) - EXERCISE_INDEX - 1): f"These values are not equally likely. {weigh}",
            answer * own: f"That is the change in revenue. Divide it by the chance of the new sale, {own:.0%}.",
        },
        scenario=EXERCISE,
        in_design="Design shows the revenue from two buyers. The virtual values are drawn under the prior.",
    )


LESSON = Lesson(
    steps=(
        Step(
            "Turning buyers away",
            f"You sell to two buyers. Each buyer's value is equally likely to be {dollars(LOWEST)}, "
            f"{dollars(LOWEST + STEP)}, and so on up to {dollars(HIGHEST)}. You add a [reserve] to a [second-price "
            "auction]: lower bids cannot win, and the winner pays at least the reserve. An unsold item is worth "
            "nothing to you.",
            (Slider("Reserve", LOWEST, HIGHEST, TRIED_RESERVE, STEP, UNIT),),
            _reserve_finding,
            lambda reserve: even_market().replace(todays_reserve=reserve),
            Question(
                f"A reserve of {dollars(TRIED_RESERVE)} loses {unsold_chance(TRIED_RESERVE):.0%} of your sales. "
                "What happens to average revenue?",
                {
                    "It falls": "The lost sales had low prices, and the reserve raises other prices.",
                    "It stays the same": "Revenue equivalence does not apply, because a reserve changes who wins.",
                    "It rises": "When only one bid meets the reserve, the reserve raises the price.",
                },
                "It rises",
            ),
            teaches=("reserve",),
            in_design=(
                "Design picks the best reserve and charges grid prices (see step 3), so it earns more. The Compare "
                "page shows the lesson's figure as today's auction."
            ),
        ),
        Step(
            "What one more sale is worth",
            f"Forget the auction for a moment. Imagine {len(VALUES)} buyers, one with each value, and offer each of "
            f"them an item at the same price. Each price cut of {dollars(STEP)} wins one more sale, but the buyers "
            "who would have paid more get the discount too. The new sale minus those discounts is the new buyer's "
            "[virtual value].",
            (Slider("Cut the price to", LOWEST, HIGHEST, 60, STEP, UNIT),),
            _cut_finding,
            lambda value: even_market(1),
            teaches=("virtual value",),
            in_design=(
                "Design shows what the best price earns from one of these buyers, drawn at random. The virtual values "
                "are drawn under the prior."
            ),
        ),
        Step(
            "Myerson's auction",
            "Return to two buyers, and let some values be more likely than others. The list of their chances is "
            "called a [prior]. On average, each sale adds the winner's virtual value to revenue. So [Myerson's "
            "auction] sells to the buyer with the highest virtual value, unless that virtual value is negative.",
            (Slider("Values cluster around", 30, 80, 50, 5, UNIT),),
            _myerson_finding,
            bell_market,
            aside=(
                f"Because values are {dollars(STEP)} apart, the winner can be charged a little more than the "
                "second-highest bid, and the auction is still truthful. From here on we use these [grid prices], "
                "unless we say otherwise."
            ),
            teaches=("prior", "Myerson's auction", "grid prices"),
        ),
        Step(
            "More buyers, same reserve",
            "Return to the prior of step 1, where all values are equally likely. Virtual values depend only on the "
            "prior, so the best reserve does not change when more buyers join. But the reserve matters less, because "
            "competition raises the price for you.",
            (BUYERS,),
            _competition_finding,
            even_market,
            aside="The solid line uses grid prices. The dashed line charges the second-highest bid, as step 1 did.",
        ),
        Step(
            "The payment is an area",
            f"Where do the prices come from? You are one of two buyers, and the reserve is {dollars(TRIED_RESERVE)}. "
            "Your value times your chance of winning is a rectangle. The staircase cuts the rectangle in two. Each "
            "step up is an extra chance of winning, and you pay for it at the lowest bid that reaches it.",
            (Slider("Your value, which you bid", TRIED_RESERVE - STEP, HIGHEST, 70, STEP, UNIT),),
            _area_finding,
            lambda value: even_market(),
            aside=(
                "This is [Myerson's lemma]: the chances of winning determine the payments. Here it gives the grid "
                "prices. When values are continuous, every truthful auction charges this area, which explains "
                "revenue equivalence."
            ),
            teaches=("Myerson's lemma",),
            in_design="The lesson showed what one buyer pays. Design shows the seller's revenue from both buyers.",
        ),
    ),
    exercise=_exercise(),
    formulas=(
        Formula(
            "The virtual value of the value v_i. Here f_i is its chance, and F_i is the chance of v_i or less.",
            r"\nu_f(i) = v_i - (v_{i+1} - v_i)\,\frac{1 - F_i}{f_i}",
        ),
        Formula(
            "The average revenue from n buyers, if the value v_i wins with chance A(i).",
            r"R_f = n \sum_i f_i\,\nu_f(i)\,A(i)",
        ),
        Formula(
            "Myerson's lemma: the average payment is the rectangle minus the area under the staircase.",
            r"P(i) = v_i\,A(i) - \sum_{j<i} (v_{j+1} - v_j)\,A(j)",
        ),
    ),
)
