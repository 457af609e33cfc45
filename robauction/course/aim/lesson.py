"""Lesson 7: max-min revenue, least regret and best share, and when to choose which.

There is one buyer, so that an auction is a price and every figure can be checked by hand. The strong market is the
weak one with every value raised, and the three aims pick three different prices.
"""

from functools import cache

import numpy as np

from robauction.course.common import UNIT, dollars, max_min_reserve, revenue_by_reserve, tens, verified_revenue
from robauction.course.lesson import Exercise, Formula, Lesson, Question, Slider, Step
from robauction.problem.arrays import Floats, frozen
from robauction.problem.scenario import OBJECTIVES, Scenario
from robauction.solvers.dispatch import solve
from robauction.words.formatting import quoted

VALUES, STEP = tens(10), 10
WEAK = np.array([10, 20, 25, 25, 15, 5, 0, 0, 0, 0]) / 100
LEAD = Slider("Strong market's values are higher by", 0, 40, 40, STEP, UNIT)
PRICE = Slider("Price", 10, 80, 30, STEP, UNIT)
EXERCISE = Scenario(
    tens(4),
    {"Quiet": [0.3, 0.45, 0.15, 0.1], "Busy": [0.05, 0.05, 0.1, 0.8]},
    1,
    "dominant",
    name="The least regret",
    unit=UNIT,
    objective="regret",
)
ONE_PRICE = "The lesson asks one fixed price. Design may draw the price at random, which does better still."


def markets(lead: int = LEAD.start, aim: str = "revenue") -> Scenario:
    priors = {"Weak market": WEAK, "Strong market": np.roll(WEAK, lead // STEP)}
    return Scenario(VALUES, priors, 1, "dominant", name="Choosing the aim", unit=UNIT, objective=aim)


def ideal(scenario: Scenario) -> Floats:
    """With one buyer, the best price is the best auction. Shape (k,)."""
    return revenue_by_reserve(scenario).max(axis=1)


def regrets(scenario: Scenario) -> Floats:
    """Under each prior, at each price. Shape (k, m)."""
    return ideal(scenario)[:, None] - revenue_by_reserve(scenario)


def shares(scenario: Scenario) -> Floats:
    """Of the ideal revenue, under each prior, at each price. Shape (k, m)."""
    return revenue_by_reserve(scenario) / ideal(scenario)[:, None]


@cache
def revenue_by_aim(lead: int) -> Floats:
    """What the best of all truthful auctions for each aim earns under each prior. Shape (3, k)."""
    scenarios = (markets(lead, aim) for aim in OBJECTIVES)
    return frozen([verified_revenue(scenario, solve(scenario).mechanism) for scenario in scenarios])


def _poorest_finding(lead: int) -> str:
    scenario = markets(lead)
    index, revenue = max_min_reserve(scenario), revenue_by_reserve(scenario)
    asks = f"Max-min asks {dollars(VALUES[index])}, and guarantees {dollars(revenue[:, index].min())}."
    if not lead:
        return f"{asks} The two markets are the same, so this is the best price for both."
    return (
        f"{asks} That is simply the weak market's best price. In the strong one it earns {dollars(revenue[1, index])}, "
        f"where {dollars(VALUES[revenue[1].argmax()])} would earn {dollars(revenue[1].max())}."
    )


def _regret_finding(price: int) -> str:
    table, index = regrets(markets()), int(VALUES.searchsorted(price))
    (weak, strong), best = table[:, index], int(table.max(axis=0).argmin())
    return (
        f"At {dollars(price)} your regret is {dollars(weak)} in the weak market and {dollars(strong)} in the strong "
        f"one, so the [largest regret] is {dollars(max(weak, strong))}. {_verdict(index, best, 'least')}"
    )


def _share_finding(price: int) -> str:
    table, index = shares(markets()), int(VALUES.searchsorted(price))
    (weak, strong), best = table[:, index], int(table.min(axis=0).argmax())
    return (
        f"At {dollars(price)} you earn {weak:.0%} of the ideal in the weak market and {strong:.0%} in the strong one, "
        f"so the [guaranteed share] is {min(weak, strong):.0%}. {_verdict(index, best, 'most')}"
    )


def _verdict(index: int, best: int, extreme: str) -> str:
    if index == best:
        return f"That is the {extreme} of any price."
    return f"Try a {'higher' if index < best else 'lower'} price."


def _choice_finding(lead: int) -> str:
    safest, *bolder = revenue_by_aim(lead)
    if not lead:
        return f"The two markets are the same, so all three aims pick one auction, which earns {dollars(safest[0])}."
    (regret_loss, regret_gain), (share_loss, share_gain) = (map(dollars, abs(each - safest)) for each in bolder)
    return (
        f"Compared with max-min, least regret gives up {regret_loss} in the weak market to gain {regret_gain} in the "
        f"strong one. Best share gives up {share_loss} to gain {share_gain}."
    )


def _exercise() -> Exercise:
    revenue, largest, values = revenue_by_reserve(EXERCISE), regrets(EXERCISE).max(axis=0), EXERCISE.values
    best, safest = int(largest.argmin()), max_min_reserve(EXERCISE)
    quiet, busy = (
        f"{dollars(top)} − {dollars(earned)} = {dollars(top - earned)} under {quoted(name)}"
        for name, top, earned in zip(EXERCISE.names, ideal(EXERCISE), revenue[:, best], strict=True)
    )
    return Exercise(
        setting=(
            "Here are two new markets, again with one buyer. The chart shows what each price earns in each. You ask "
            "the one price whose [largest regret] is least."
        ),
        asks="What is that price's largest regret?",
        answer=float(largest[best]),
        working=f"Ask {dollars(values[best])}. Your regret is {quiet}, and {busy}. Every other price risks more.",
        hint=(
            "Each market's ideal is its tallest bar. For each price, find how far its two bars fall short of their "
            "ideals, and keep the larger shortfall. Then take the least of those."
        ),
        slips={
            float(largest[safest]): "That is the largest regret at the max-min price. Another price has less.",
            float(largest[best + 1]): "That is the largest regret at the busy market's best price. Another has less.",
            float(
                regrets(EXERCISE)[:, best].min()
            ): "That is the smaller of that price's two regrets. Take the larger.",
            float(revenue[:, safest].min()): "That is the most revenue you can guarantee. Regret is a shortfall.",
            values[best]: "That is the right price. Now give its largest regret.",
        },
        scenario=EXERCISE,
        in_design=ONE_PRICE,
    )


_SAME = "It stays the same"
LESSON = Lesson(
    steps=(
        Step(
            "The poorest prior decides",
            "You name a price to one buyer, and have two [priors]. The strong market is the weak one with every value "
            "raised. Your [aim] is [max-min]: the most revenue at worst.",
            (LEAD._replace(start=20),),
            _poorest_finding,
            markets,
            Question(
                "The strong market gets stronger still. What happens to your price?",
                {
                    "It rises": "A higher price would earn less in the weak market.",
                    _SAME: "Only the worst case counts, and that is still the weak market.",
                    "It falls": "The weak market is as it was, and so is its best price.",
                },
                _SAME,
            ),
            aside="With more buyers the price becomes a [reserve].",
            teaches=("aim",),
        ),
        Step(
            "Aim for the least regret",
            f"Fix the strong market {dollars(LEAD.start)} above the weak one. If you knew which was true, you would "
            "earn its [ideal revenue]. What you fall short by is your [regret]. Find the price that makes the larger "
            "of your two regrets as small as possible.",
            (PRICE,),
            _regret_finding,
            lambda price: markets(aim="regret"),
            aside="The strong market now has a say, because it has more dollars to miss.",
            teaches=("ideal revenue", "largest regret"),
            in_design=ONE_PRICE,
        ),
        Step(
            "Aim for the best share",
            "Keep the same two markets. A dollar missed is a bigger part of the weak market's ideal than of the strong "
            "one's. So score each price by the share of the ideal that it earns. Find the price that makes the smaller "
            "of your two shares as large as possible.",
            (PRICE,),
            _share_finding,
            lambda price: markets(aim="share"),
            aside="The three aims pick three different prices.",
            teaches=("guaranteed share",),
            in_design=ONE_PRICE,
        ),
        Step(
            "Which aim is yours?",
            "Choose max-min if average revenue must cover a cost in every market. Choose least regret if you will be "
            "judged in hindsight, by the dollars missed. Choose best share if one market is much richer, and "
            "both should count alike.",
            (LEAD,),
            _choice_finding,
            lambda lead: markets(lead, "regret"),
            aside=(
                "Here each aim gets its best auction, which may draw the price at random. Compare shows the three "
                "for your own priors."
            ),
            in_design="This is the auction with the least regret. The lesson's bars for it are under “Revenue”.",
        ),
    ),
    exercise=_exercise(),
    formulas=(
        Formula(
            "The ideal revenue under prior f is what Myerson's auction for f earns. Max-min ignores it.",
            r"R^*_f = \max_{a} R_f(a), \qquad \text{max-min: } \max_a\ \min_f\ R_f(a)",
        ),
        Formula(
            "Least regret: the auction a whose largest shortfall is smallest.",
            r"\min_a\ \max_f\ \big( R^*_f - R_f(a) \big)",
        ),
        Formula(
            "Best share: the auction a whose smallest share of the ideal is largest.",
            r"\max_a\ \min_f\ R_f(a) \,/\, R^*_f",
        ),
    ),
)
