"""Three aims, and when to choose each: max-min revenue, least regret and best share.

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
FIRST_LEAD = 20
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
ONE_PRICE = "The lesson asks one fixed price. Design may draw the price at random, which does even better."


def markets(lead: int = LEAD.start, aim: str = "revenue") -> Scenario:
    priors = {"Weak market": WEAK, "Strong market": np.roll(WEAK, lead // STEP)}
    return Scenario(VALUES, priors, 1, "dominant", name="Choosing the aim", unit=UNIT, objective=aim)


def ideal(scenario: Scenario) -> Floats:
    """The ideal revenue under each prior. With one buyer, the best auction is a fixed price. Shape (k,)."""
    return revenue_by_reserve(scenario).max(axis=1)


def regrets(scenario: Scenario) -> Floats:
    """The regret under each prior, at each price. Shape (k, m)."""
    return ideal(scenario)[:, None] - revenue_by_reserve(scenario)


def shares(scenario: Scenario) -> Floats:
    """The share of the ideal revenue under each prior, at each price. Shape (k, m)."""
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
        f"{asks} That is just the weak market's best price. In the strong market it earns "
        f"{dollars(revenue[1, index])}, although a price of {dollars(VALUES[revenue[1].argmax()])} would earn "
        f"{dollars(revenue[1].max())}."
    )


def _regret_finding(price: int) -> str:
    table, index = regrets(markets()), int(VALUES.searchsorted(price))
    (weak, strong), best = table[:, index], int(table.max(axis=0).argmin())
    return (
        f"At a price of {dollars(price)}, your regret is {dollars(weak)} in the weak market and {dollars(strong)} in "
        f"the strong market. So the [largest regret] is {dollars(max(weak, strong))}. {_verdict(index, best, 'least')}"
    )


def _share_finding(price: int) -> str:
    table, index = shares(markets()), int(VALUES.searchsorted(price))
    (weak, strong), best = table[:, index], int(table.min(axis=0).argmax())
    return (
        f"At a price of {dollars(price)}, you earn {weak:.0%} of the ideal revenue in the weak market and "
        f"{strong:.0%} in the strong market. So the [guaranteed share] is {min(weak, strong):.0%}. "
        f"{_verdict(index, best, 'most')}"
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
        f"Compared with max-min, the least-regret auction gives up {regret_loss} in the weak market to gain "
        f"{regret_gain} in the strong market. The best-share auction gives up {share_loss} to gain {share_gain}."
    )


def _exercise() -> Exercise:
    revenue, largest, values = revenue_by_reserve(EXERCISE), regrets(EXERCISE).max(axis=0), EXERCISE.values
    best, safest = int(largest.argmin()), max_min_reserve(EXERCISE)
    smaller = float(regrets(EXERCISE)[:, best].min())
    quiet, busy = (
        f"{dollars(top)} − {dollars(earned)} = {dollars(top - earned)} under {quoted(name)}"
        for name, top, earned in zip(EXERCISE.names, ideal(EXERCISE), revenue[:, best], strict=True)
    )
    return Exercise(
        setting=(
            "Here are two new markets, again with one buyer. The chart shows what each price earns in each market. "
            "You choose the price whose [largest regret] is smallest."
        ),
        asks="What is that price's largest regret?",
        answer=float(largest[best]),
        working=(
            f"Ask {dollars(values[best])}. Your regret is {quiet}, and {busy}. Every other price risks a larger regret."
        ),
        hint=(
            "A market's ideal revenue is its tallest bar. For each price, find how far its two bars are below their "
            "ideals, and keep the larger difference. Then take the smallest of these."
        ),
        slips={
            float(largest[safest]): "That is the largest regret at the max-min price. Another price does better.",
            float(
                largest[best + 1]
            ): "That is the largest regret at the busy market's best price. Another price does better.",
            smaller: "That is the smaller of that price's two regrets. Take the larger.",
            float(revenue[:, safest].min()): "That is the highest guarantee. Regret is the revenue that you miss.",
            values[best]: "That is the right price. Now give its largest regret.",
        },
        scenario=EXERCISE,
        in_design=ONE_PRICE,
    )


_SAME = "It stays the same"
LESSON = Lesson(
    steps=(
        Step(
            "The weakest market decides",
            "You offer a price to one buyer, and you have two [priors]. The strong market is the same as the weak "
            "market, except that every value is higher. Your [aim] is [max-min]: you want the highest guarantee.",
            (LEAD._replace(start=FIRST_LEAD),),
            _poorest_finding,
            markets,
            Question(
                "Values in the strong market rise further. What happens to your price?",
                {
                    "It rises": "A higher price would earn less in the weak market.",
                    _SAME: "Only the worst case counts, and that is still the weak market.",
                    "It falls": "The weak market has not changed, so neither has its best price.",
                },
                _SAME,
            ),
            aside="With more than one buyer, the price becomes a [reserve].",
            teaches=("aim",),
        ),
        Step(
            "Aim for the least regret",
            f"Let values be {dollars(LEAD.start)} higher in the strong market. If you knew which market was true, you "
            "would earn its [ideal revenue]. Your [regret] is how much less than that you earn. You have one regret "
            "for each market. Find the price that makes the larger regret as small as possible.",
            (PRICE,),
            _regret_finding,
            lambda price: markets(aim="regret"),
            aside="The strong market now affects your price, because there is more revenue to miss in that market.",
            teaches=("ideal revenue", "largest regret"),
            in_design=ONE_PRICE,
        ),
        Step(
            "Aim for the best share",
            "Keep the same two markets. One lost dollar matters more in the weak market, where there is less to "
            "earn. So score each price by the share of the ideal revenue that it earns. Find the price that makes "
            "the smaller of your two shares as large as possible.",
            (PRICE,),
            _share_finding,
            lambda price: markets(aim="share"),
            aside="The three aims pick three different prices.",
            teaches=("guaranteed share",),
            in_design=ONE_PRICE,
        ),
        Step(
            "Which aim is yours?",
            "Choose max-min if your average revenue must cover a cost in every market. Choose least regret if you "
            "will be judged afterwards by the dollars that you missed. Choose best share if one market is much "
            "richer, but both markets should count equally.",
            (LEAD,),
            _choice_finding,
            lambda lead: markets(lead, "regret"),
            aside=(
                "Here each aim gets its [exact optimum], which may draw the price at random. The Compare page shows "
                "all three for your own priors."
            ),
            teaches=("exact optimum",),
            in_design="This is the auction with the least regret. The bars show what it earns in each market.",
        ),
    ),
    exercise=_exercise(),
    formulas=(
        Formula(
            "Max-min chooses the auction a whose lowest revenue R_f is highest.",
            r"\max_a\ \min_f\ R_f(a)",
        ),
        Formula(
            "Least regret chooses the auction whose largest shortfall from the ideal revenue R* is smallest.",
            r"\min_a\ \max_f\ \big( R^*_f - R_f(a) \big)",
        ),
        Formula(
            "Best share chooses the auction whose smallest share of the ideal revenue is largest.",
            r"\max_a\ \min_f\ R_f(a) \,/\, R^*_f",
        ),
    ),
)
