"""Lesson 4: Ellsberg's urns, what a mistuned reserve costs, and max-min."""

from robauction.course.common import UNIT, dollars, revenue_by_reserve, tens, thresholds
from robauction.course.lesson import Exercise, Formula, Lesson, Question, Slider, Step
from robauction.priors.families import shaped
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Prior, Scenario
from robauction.words.formatting import percent, quoted

BALLS, PRIZE = 100, 100
HALF = BALLS // 2
VALUES = tens(10)
BELIEVED_CENTRE = 70


def _bell(name: str, centre: float, values: Floats = VALUES, spread: float = 12) -> Prior:
    return shaped(name, values, "normal", mean=centre, spread=spread)


def _scenario(*priors: Prior, values: Floats = VALUES) -> Scenario:
    return Scenario(values, priors, 2, "dominant", name="The wrong prior", unit=UNIT)


MARKETS = _scenario(
    _bell("Steady market", 45),
    shaped("Collectors' market", VALUES, "two-peaked", first=10, second=80, spread=10, share=0.35),
)
EXERCISE = _scenario(
    Prior("Steady", [0.05, 0.2, 0.45, 0.25, 0.05]),
    Prior("Split", [0.4, 0.1, 0.05, 0.05, 0.4]),
    Prior("Strong", [0.15, 0.05, 0.05, 0.1, 0.65]),
    values=tens(5),
)


def mistaken(centre: int) -> Scenario:
    """The true prior, and then the one that the seller believed."""
    return _scenario(_bell("The truth", centre), _bell("Your belief", BELIEVED_CENTRE))


TUNED = thresholds(mistaken(BELIEVED_CENTRE))[1]


def bets(red: int) -> tuple[float, float]:
    """The average winnings from a bet on red, and from a bet on black."""
    return PRIZE * red / BALLS, PRIZE * (BALLS - red) / BALLS


def max_min_reserve(scenario: Scenario) -> int:
    """The index of the reserve whose worst case is highest."""
    return int(revenue_by_reserve(scenario).min(axis=0).argmax())


def _urn_finding(red: int) -> str:
    known = dollars(bets(HALF)[0])
    if red == HALF:
        return f"Every bet is now worth {known}, so there is no reason to prefer either urn."
    colour = "red" if red > HALF else "black"
    return (
        f"With {red} red balls, {colour} is worth {dollars(max(bets(red)))} in the hidden urn and only {known} in the "
        f"known one. So the usual choice is a mistake on {colour}."
    )


def _mistake_finding(centre: int) -> str:
    scenario = mistaken(centre)
    revenue, best = revenue_by_reserve(scenario)[0], thresholds(scenario)[0]
    if best == TUNED:
        return (
            f"Your reserve is the right one for this market too. It earns {dollars(revenue[best])}, the most possible."
        )
    return (
        f"Your reserve is too {'high' if best < TUNED else 'low'}. It earns {dollars(revenue[TUNED])}, where a "
        f"reserve of {dollars(VALUES[best])} would earn {dollars(revenue[best])}. The mistake, or [regret], is "
        f"{percent(1 - revenue[TUNED] / revenue[best])} of the best revenue."
    )


def _max_min_finding(reserve: int) -> str:
    index = int(VALUES.searchsorted(reserve))
    revenue = revenue_by_reserve(MARKETS)[:, index]
    guarantee = f"A reserve of {dollars(reserve)} guarantees {dollars(revenue.min())}"
    if index == max_min_reserve(MARKETS):
        return (
            f"{guarantee}, the most of any reserve. It is the best for neither market, but a disaster in neither. "
            "The [robust auction] makes this same choice among all truthful auctions."
        )
    worst, better = quoted(MARKETS.names[revenue.argmin()]), quoted(MARKETS.names[revenue.argmax()])
    return (
        f"{guarantee}, which is what it earns under {worst}. The {dollars(revenue.max())} under {better} does not "
        "count."
    )


def _exercise() -> Exercise:
    revenue, values, best = revenue_by_reserve(EXERCISE), EXERCISE.values, max_min_reserve(EXERCISE)
    slips = {
        value: f"At {dollars(value)} the shortest bar is {dollars(earned.min())}, under "
        f"{quoted(EXERCISE.names[earned.argmin()])}. Another reserve has a better worst case."
        for value, earned in zip(values, revenue.T, strict=True)
    }
    slips[values[revenue.max(axis=0).argmax()]] = (
        "That has the best best case. Max-min looks only at the shortest bars."
    )
    del slips[values[best]]
    return Exercise(
        setting=(
            f"Any of {len(revenue)} priors may be true, and you will not put odds on them. The chart shows what each "
            "reserve earns under each. You choose by [max-min]."
        ),
        asks="Which reserve do you set?",
        answer=values[best],
        working=(
            f"Its shortest bar, {dollars(revenue[:, best].min())}, is taller than the shortest bar of any other "
            "reserve. That amount is its guaranteed revenue."
        ),
        hint=(
            "Enter one of the reserves under the bars. Find the shortest bar in each group, then the tallest of those."
        ),
        slips=slips,
        scenario=EXERCISE,
    )


_NONE = "No number would"
LESSON = Lesson(
    steps=(
        Step(
            "Ellsberg's urns",
            f"Draw your colour and win {dollars(PRIZE)}. One urn has {HALF} red balls and {HALF} black. The other "
            "hides its mix: that is [ambiguity]. Most people prefer the known urn for a bet on red, and for a bet on "
            "black too.",
            (Slider("Red balls in the hidden urn", 0, BALLS, 30, 5),),
            _urn_finding,
            lambda red: MARKETS,
            Question(
                "How many red balls in the hidden urn would justify both preferences?",
                {
                    f"Fewer than {HALF}": "Then black would be better in the hidden urn.",
                    f"Exactly {HALF}": "Then neither urn would be better.",
                    f"More than {HALF}": "Then red would be better in the hidden urn.",
                    _NONE: "Red and black cannot both be scarce.",
                },
                _NONE,
            ),
            aside="People choose as if they held several priors, and judged each bet by the worst.",
        ),
        Step(
            "A reserve tuned to a guess",
            f"A seller faces a hidden urn too. You believe that values cluster round {dollars(BELIEVED_CENTRE)}, so "
            f"you set Myerson's [reserve] of {dollars(VALUES[TUNED])} for your two buyers. Now move the truth, both "
            "ways. Which mistake costs more: too low, or too high?",
            (Slider("Values really cluster round", 40, 100, 50, 5, UNIT),),
            _mistake_finding,
            mistaken,
        ),
        Step(
            "Plan for the worst prior",
            "So do not guess. List the priors that you find plausible, and score each reserve by the least it earns "
            "under any of them: its [guaranteed revenue]. Then take the highest score. That rule is [max-min]. "
            "Find the reserve that it picks.",
            (Slider("Reserve", int(VALUES[0]), int(VALUES[-1]), 70, 10, UNIT),),
            _max_min_finding,
            lambda reserve: MARKETS,
        ),
    ),
    exercise=_exercise(),
    formulas=(
        Formula(
            "Ellsberg (1961): the two preferences ask the impossible of one probability p of red.",
            r"p < \tfrac12 \quad\text{and}\quad 1 - p < \tfrac12",
        ),
        Formula(
            "Regret: how far an auction falls short of the best one for prior f.",
            r"\max_{a'} R_f(a') - R_f(a)",
        ),
        Formula(
            "Max-min over a set of priors (Gilboa and Schmeidler, 1989). A blend of two priors is outside the set, "
            "unless it is listed too.",
            r"\max_{a\ \text{truthful}}\ \min_{f \in \mathcal{P}}\ R_f(a)",
        ),
    ),
)
