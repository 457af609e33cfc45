"""Ironing, seen on the revenue curve."""

from typing import NamedTuple

import numpy as np

from robauction.course.common import (
    UNIT,
    dollars,
    revenue_by_reserve,
    tens,
    verified_revenue,
    virtual_values,
)
from robauction.course.lesson import Exercise, Formula, Lesson, Question, Slider, Step
from robauction.mechanisms.lottery import Lottery, ranks_from_scores
from robauction.problem import virtual
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.words.formatting import listing

VALUES = tens(5)
DEALER, DENT, COLLECTOR = 1, 2, 4  # indices of values
EXERCISE = Scenario(tens(4), {"The market": [0.1, 0.5, 0.1, 0.3]}, name="An ironed virtual value", unit=UNIT)


class RevenueCurve(NamedTuple):
    """What each price earns from one buyer, from the lowest price up. `ironed` is the concave hull. Shapes (m,)."""

    chance: Floats
    revenue: Floats
    ironed: Floats


def market(buyers: int = 2, middle: int = 5) -> Scenario:
    """`middle` is the percentage at each of the two values between the dealers and the collectors."""
    prior = np.array([10, 65 - 2 * middle, middle, middle, 25]) / 100
    return Scenario(VALUES, {"Dealers and collectors": prior}, buyers, "dominant", name="Ironing", unit=UNIT)


def ironed_values(scenario: Scenario) -> Floats:
    return virtual.ironed_virtual_values(scenario.grid, scenario.probabilities)[0]


def revenue_curve(scenario: Scenario) -> RevenueCurve:
    prior = scenario.probabilities[0]
    chance = virtual.chance_at_least(prior)
    return RevenueCurve(chance, chance * scenario.grid, virtual.chance_at_least(prior * ironed_values(scenario)))


def band(scenario: Scenario) -> list[int]:
    """The indices of the values that ironing treats as equal. These examples have at most one band."""
    ironed = ironed_values(scenario)
    return [index for index, level in enumerate(ironed) if (ironed == level).sum() > 1]


def myerson_auction(scenario: Scenario) -> Lottery:
    ranks = virtual.myerson_ranks(scenario.grid, scenario.probabilities)[0]
    return Lottery.single(scenario.grid, scenario.buyers, ranks)


def best_without_ironing(scenario: Scenario) -> Lottery:
    """The highest bid wins, with the reserve that suits that rule best."""
    return Lottery.highest_bid_wins(scenario.grid, scenario.buyers, int(revenue_by_reserve(scenario)[0].argmax()))


CURVE = revenue_curve(market(1))


def coin_toss(sales: int) -> tuple[float, float]:
    """The chance of asking the dealers' price that sells `sales` per cent of the time, and the revenue."""
    ends = [COLLECTOR, DEALER]
    share = float(np.interp(sales / 100, CURVE.chance[ends], [0, 1]))
    ranks = np.array([ranks_from_scores(VALUES, low) for low in ends])
    return share, float(verified_revenue(market(1), Lottery(VALUES, 1, ranks, np.array([1 - share, share])))[0])


def _values_in_words(scenario: Scenario, indices: list[int]) -> str:
    return listing([dollars(scenario.values[index]) for index in indices])


def _curve_finding(asked: int) -> str:
    index, slopes = int(VALUES.searchsorted(asked)), virtual_values(market(1))
    opening = (
        f"A price of {dollars(asked)} sells {CURVE.chance[index]:.0%} of the time and earns "
        f"{dollars(CURVE.revenue[index])}. The slope of the orange line is its virtual value, "
        f"{dollars(slopes[index])}."
    )
    if index and slopes[index] < slopes[index - 1]:
        return (
            f"{opening} That is lower than the virtual value of a buyer who would pay only "
            f"{dollars(VALUES[index - 1])}."
        )
    return opening


def _coin_finding(sales: int) -> str:
    share, revenue = coin_toss(sales)
    if round(share, 9) in (0, 1):
        asked = dollars(VALUES[DEALER if round(share) else COLLECTOR])
        return f"At this end of the dent one price is enough. Always ask {asked}, and earn {dollars(revenue)}."
    below = np.interp(sales / 100, CURVE.chance[::-1], CURVE.revenue[::-1])
    return (
        f"Ask {dollars(VALUES[DEALER])} with chance {share:.0%}, and otherwise ask {dollars(VALUES[COLLECTOR])}. You "
        f"sell {sales}% of the time and earn {dollars(revenue)}. The curve below that point is at only "
        f"{dollars(below)}."
    )


def _band_finding(middle: int) -> str:
    scenario = market(2, middle)
    tied = band(scenario)
    if not tied:
        return (
            "The virtual values now rise with the value, so the curve has no dent. This is a [regular prior], and it "
            "needs no ironing."
        )
    before = listing([dollars(each) for each in virtual_values(scenario)[tied]])
    return (
        f"The values {_values_in_words(scenario, tied)} have virtual values of {before}. Ironing replaces these by "
        f"their average, weighted by their chances: {dollars(ironed_values(scenario)[tied[0]])}."
    )


def _auction_finding(buyers: int) -> str:
    scenario = market(buyers)
    ironed, plain = (verified_revenue(scenario, rule(scenario))[0] for rule in (myerson_auction, best_without_ironing))
    return (
        f"With {buyers} buyers, treating bids of {_values_in_words(scenario, band(scenario))} as equal earns "
        f"{dollars(ironed)}. If the highest bid always won, even the best reserve would earn only {dollars(plain)}."
    )


def _exercise() -> Exercise:
    tied = band(EXERCISE)
    raw, chances = virtual_values(EXERCISE)[tied], EXERCISE.probabilities[0, tied]
    answer = float(ironed_values(EXERCISE)[tied[0]])
    terms = " + ".join(f"{chance:.0%} × {dollars(each)}" for chance, each in zip(chances, raw, strict=True))
    return Exercise(
        setting=(
            f"In this new market, values of {_values_in_words(EXERCISE, tied)} have chances of "
            f"{listing([f'{chance:.0%}' for chance in chances])}, and virtual values of "
            f"{listing([dollars(each) for each in raw])}. "
            "The virtual value falls as the value rises, so they need [ironing]."
        ),
        asks="What virtual value do both have after ironing?",
        answer=answer,
        working=f"({terms}) / {chances.sum():.0%} = {dollars(answer)}. This is the slope of the line across the dent.",
        hint=(
            "Draw a straight line across the dent. Its slope is the change in revenue divided by the change in the "
            "chance of a sale."
        ),
        slips={
            float(
                raw.mean()
            ): "Multiply each virtual value by its chance, add the results, and divide by the sum of the two chances.",
            float(raw.max()): "Ironing takes an average, so it also lowers the higher virtual value.",
            float(raw.min()): "Ironing takes an average, so it also raises the lower virtual value.",
        },
        scenario=EXERCISE,
        in_design="Design shows the revenue from two buyers. Its chart of virtual values shows the ironing.",
    )


_SALES = [round(100 * chance) for chance in CURVE.chance]
_COIN = "Yes, by picking a price at random"
LESSON = Lesson(
    steps=(
        Step(
            "A curve with a dent",
            f"Most buyers are dealers, who would pay {dollars(VALUES[DEALER])}. Some are collectors, who would pay "
            f"{dollars(VALUES[COLLECTOR])}. Few buyers have other values. Offer one buyer a price, and plot the "
            "average revenue against the chance of a sale. This is the [revenue curve], and its slopes are the "
            "[virtual values].",
            (Slider("Price", int(VALUES[0]), int(VALUES[-1]), int(VALUES[DENT]), 10, UNIT),),
            _curve_finding,
            lambda asked: market(1),
            teaches=("revenue curve",),
            in_design="Design picks the best price for this one buyer: the highest point of the lesson's curve.",
        ),
        Step(
            "Getting out of the dent",
            f"Suppose that your stock is limited, and you must sell to exactly {_SALES[DENT]}% of buyers. A price of "
            f"{dollars(VALUES[DENT])} does that, and earns {dollars(CURVE.revenue[DENT])} for each buyer who comes.",
            (Slider("Chance of a sale", _SALES[COLLECTOR], _SALES[DEALER], _SALES[DENT], 5, "%"),),
            _coin_finding,
            lambda sales: market(1),
            Question(
                "Can you sell just as often and earn more?",
                {
                    "No, the curve is the limit": "The curve is the limit only if you always ask the same price.",
                    _COIN: "A random draw between two prices reaches any point on the straight line between them.",
                    "Yes, by asking a little more": f"Any higher price sells less than {_SALES[DENT]}% of the time.",
                },
                _COIN,
            ),
            aside="An auction that draws its rule at random in this way is a [lottery].",
            teaches=("lottery",),
            in_design="Here, Design may sell as often as it likes, so it picks the highest point of the curve.",
        ),
        Step(
            "Iron the virtual values",
            f"[Myerson's auction] sells to the highest virtual value. But here a bid of {dollars(VALUES[DEALER])} "
            f"would then beat a bid of {dollars(VALUES[DENT])}, so buyers would bid less than their values. [Ironing] "
            "repairs this: it uses the slope of the straight line across the dent. Make the middle values more "
            "likely, and the need for ironing disappears.",
            (Slider(f"Chance of {dollars(VALUES[2])}, and of {dollars(VALUES[3])}", 4, 20, 5, 1, "%"),),
            _band_finding,
            lambda middle: market(2, middle),
            teaches=("ironing", "regular prior"),
            in_design="Design shows the revenue from two buyers. The virtual values are drawn under the prior.",
        ),
        Step(
            "Treating different bids as equal",
            "Return to the prior of step 1, now with several buyers and one item. Bids with the same ironed virtual "
            "value form a [band]: they count as equal, and a random draw picks the winner. A collector can no longer "
            f"beat the dealers by bidding {dollars(VALUES[DENT])}, so you can charge collectors more.",
            (Slider("Buyers", 2, 8, 2),),
            _auction_finding,
            market,
            aside="A second-price auction with a reserve and at most one band is called a [simple rule].",
            teaches=("band", "simple rule"),
        ),
    ),
    exercise=_exercise(),
    formulas=(
        Formula(
            "The price v_i sells with chance q_i and earns R_i. The slopes of the revenue curve are the virtual "
            "values.",
            r"R_i = v_i\,q_i, \quad \nu_f(i) = \frac{R_i - R_{i+1}}{q_i - q_{i+1}}",
        ),
        Formula(
            "The ironed virtual value across a dent, from value number a to value number b.",
            r"\bar\nu_f = \frac{\sum_{i=a}^{b} f_i\,\nu_f(i)}{\sum_{i=a}^{b} f_i}",
        ),
        Formula(
            "The most that any truthful auction earns from n buyers, if f is true.",
            r"\mathrm{E}\,\big[\max\{0,\ \bar\nu_f(i_1),\ \dots,\ \bar\nu_f(i_n)\}\big]",
        ),
    ),
)
