"""Two priors, their thresholds, conditions (16) and (17), and which theorem applies where."""

import math
from functools import cache

import numpy as np

from robauction.course.common import UNIT, dollars, revenue_by_reserve, tens, thresholds, verified_revenue
from robauction.course.lesson import Exercise, Formula, Lesson, Question, Slider, Step
from robauction.mechanisms.lottery import Lottery, ranks_from_scores
from robauction.paper.theorems import Case, diagnose
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.words.formatting import quoted

VALUES = tens(5)
F_NAME, G_NAME = "Split market (f)", "Steady market (g)"
MEAN = Slider("Average value in the steady market", 22, 46, 32, 1, UNIT)
COLLECTORS = Slider("Collectors in the split market", 30, 60, 50, 2, "%")


def markets(mean: int = MEAN.start, collectors: int = COLLECTORS.start) -> Scenario:
    """Both priors are regular, and f's threshold is never below g's, wherever the sliders stand.

    Under f, collectors have the top two values, and the other values all have the same virtual value.
    Under g, values are binomial.
    """
    top, last = collectors / 100, len(VALUES) - 1
    at_least = 1 / np.linspace(1, 1 / top, last)
    split = [*-np.diff(at_least), 0.6 * top, 0.4 * top]
    lean = (mean - VALUES[0]) / (VALUES[-1] - VALUES[0])
    steady = [math.comb(last, i) * lean**i * (1 - lean) ** (last - i) for i in range(len(VALUES))]
    return Scenario(VALUES, {F_NAME: split, G_NAME: steady}, name="Two priors", unit=UNIT)


def at_thresholds(scenario: Scenario) -> Floats:
    """Revenue under f and g (rows) with the reserve at x_f and at x_g (columns)."""
    return revenue_by_reserve(scenario)[:, thresholds(scenario)]


def robust_revenue(scenario: Scenario) -> float:
    mechanism = diagnose(scenario).mechanism
    assert mechanism is not None, "a closed form covers every setting of the sliders"
    return float(verified_revenue(scenario, mechanism).min())


def coin_revenue(low_chance: int) -> Floats:
    """Revenue under f and g when the reserve is x_g with this percentage chance, and otherwise x_f."""
    scenario, share = markets(), low_chance / 100
    ranks = np.array([ranks_from_scores(VALUES, low) for low in thresholds(scenario)])
    return verified_revenue(scenario, Lottery(VALUES, 2, ranks, np.array([1 - share, share])))


@cache
def case_map() -> tuple[tuple[Case | None, ...], ...]:
    """The case that applies: one row a share of collectors, one column an average value."""
    return tuple(tuple(diagnose(markets(mean, share)).case for mean in MEAN.stops) for share in COLLECTORS.stops)


def _reserves(scenario: Scenario) -> list[str]:
    return [dollars(VALUES[low]) for low in thresholds(scenario)]


def _threshold_finding(mean: int) -> str:
    x_f, x_g = _reserves(markets(mean))
    if x_f == x_g:
        return f"The best reserve is {x_f} under both priors, so one auction is the best under both. This is Theorem 3."
    return (
        f"The best reserve is x_f = {x_f} in the split market, and x_g = {x_g} in the steady market. Accepting a bid "
        f"of {x_g} adds revenue if g is true, and loses revenue if f is true."
    )


def _condition_finding(mean: int) -> str:
    scenario = markets(mean)
    (f_high, f_low), (g_high, g_low) = ([dollars(each) for each in row] for row in at_thresholds(scenario))
    x_f, x_g = _reserves(scenario)
    return {
        "Theorem 3": f"Both priors have the same best reserve, {x_f}, so set that reserve (Theorem 3).",
        "Theorem 4": (
            f"(16) holds. Even with its own best reserve, prior f gives less revenue than prior g: {f_high} against "
            f"{g_high}. So plan for f, and set the reserve at x_f = {x_f} (Theorem 4)."
        ),
        "Theorem 5": (
            f"(17) holds. Even with its own best reserve, prior g gives less revenue than prior f: {g_low} against "
            f"{f_low}. So plan for g, and set the reserve at x_g = {x_g} (Theorem 5)."
        ),
        "Algorithm 1": (
            f"Neither condition holds. With x_f = {x_f}, the worse prior is g, which gives {g_high}. With x_g = "
            f"{x_g}, it is f, which gives {f_low}. Whichever prior you plan for, the other becomes the worst case."
        ),
    }[str(diagnose(scenario).case)]


def _coin_finding(low_chance: int) -> str:
    guaranteed, fixed = coin_revenue(low_chance).min(), at_thresholds(markets()).min(axis=0).max()
    change = round(guaranteed, 2) - round(fixed, 2)
    beside = f"{dollars(abs(change))} {'more' if change > 0 else 'less'} than" if change else "the same as"
    return (
        f"The draw guarantees {dollars(guaranteed)}, which is {beside} the better fixed reserve. [Algorithm 1] also "
        f"looks at the rival's bid to decide when to sell, and guarantees {dollars(robust_revenue(markets()))}."
    )


def _map_finding(mean: int, collectors: int) -> str:
    scenario = markets(mean, collectors)
    case, (x_f, x_g) = str(diagnose(scenario).case), _reserves(scenario)
    rule = {
        "Theorem 3": f"both priors have the same best reserve, {x_f}",
        "Theorem 4": f"(16) holds, so set the split market's best reserve, {x_f}",
        "Theorem 5": f"(17) holds, so set the steady market's best reserve, {x_g}",
        "Algorithm 1": f"both conditions fail, so bids from {x_g} up to {x_f} are accepted only some of the time",
    }[case]
    return f"{case}: {rule}. The [robust auction] guarantees {dollars(robust_revenue(scenario))}."


EXERCISE = markets(33, 40)


def _exercise() -> Exercise:
    (f_high, f_low), (g_high, g_low) = at_thresholds(EXERCISE).tolist()
    x_f, x_g = _reserves(EXERCISE)
    unsafe = "That is earned only if g is true. A guarantee must hold under both priors."
    return Exercise(
        setting=(
            f"Here are two new priors, whose best reserves are x_f = {x_f} and x_g = {x_g}. The chart shows what each "
            "reserve earns under each prior. Use conditions (16) and (17) from step 2."
        ),
        asks="How much does the robust auction guarantee?",
        answer=robust_revenue(EXERCISE),
        working=(
            f"(16) holds, because {dollars(f_high)} ≤ {dollars(g_high)}. So x_f guarantees {dollars(f_high)}. By "
            "Theorem 4, this is the highest guarantee of any truthful auction."
        ),
        hint=(
            "Look for a prior that gives less revenue than the other, even with its own best reserve. What is that "
            "revenue?"
        ),
        slips={
            f_low: (
                f"That is what x_g guarantees. But (17) fails, because {quoted(F_NAME)} is the worse prior at that "
                "reserve. Try (16)."
            ),
            g_high: unsafe,
            g_low: unsafe,
        },
        scenario=EXERCISE,
    )


_X_F, _X_G = _reserves(markets())
_COIN = "Yes, by drawing the reserve at random"
LESSON = Lesson(
    steps=(
        Step(
            "Two priors, two reserves",
            "You have two buyers and two [priors]. The split market, f, has bargain hunters and collectors. In the "
            "steady market, g, most values are near the average. Each prior has its own best reserve, or "
            "[threshold], where its [virtual values] reach zero. Raise the steady market's values until the two "
            "reserves agree.",
            (MEAN._replace(start=26),),
            _threshold_finding,
            markets,
            aside="Theorems and conditions are numbered as in the research paper that robauction is built on.",
            teaches=("threshold",),
            in_design="Design shows the guarantee of the robust auction. Its dashed lines mark the two reserves.",
        ),
        Step(
            "When one prior is clearly worse",
            "Set the reserve that is best for one prior. Suppose that revenue is still lower under that prior than "
            "under the other. Then that prior is the worst case, and you cannot improve on it, so you are done. "
            "Condition (16) makes this test for f, and condition (17) makes it for g.",
            (MEAN._replace(start=26),),
            _condition_finding,
            markets,
            aside="The prior under which the auction earns exactly its guarantee is called a [binding prior].",
            teaches=("binding prior",),
            in_design=(
                "Where (16) or (17) holds, Design agrees with the lesson. Where both fail, Design does better than "
                "both reserves, as step 3 explains."
            ),
        ),
        Step(
            "When both conditions fail",
            f"When the steady market's average is {dollars(MEAN.start)}, both conditions fail. A reserve of {_X_F} "
            f"guarantees {dollars(at_thresholds(markets())[:, 0].min())}, and a reserve of {_X_G} guarantees "
            f"{dollars(at_thresholds(markets())[:, 1].min())}. Remember that values come in steps of "
            f"{dollars(VALUES[0])}.",
            (Slider(f"Chance that the reserve is {_X_G}", 0, 100, 70, 2, "%"),),
            _coin_finding,
            lambda low_chance: markets(),
            Question(
                "Can any truthful auction guarantee more?",
                {
                    _COIN: "A draw gives up revenue under the better prior to gain revenue under the worse prior.",
                    "Yes, with a reserve halfway": f"That refuses the same buyers as {_X_F} does, and charges less.",
                    "No, take the better of the two": (
                        "Each reserve earns more than its guarantee under one prior, and you can use that surplus."
                    ),
                },
                _COIN,
            ),
            teaches=("Algorithm 1",),
        ),
        Step(
            "A map of the four cases",
            "Now change both markets. Each point on the map is a pair of priors. In the area marked [Algorithm 1], "
            "the two priors give similar revenue, and the seller must balance them. Elsewhere, one prior is clearly "
            "worse, or both have the same best reserve.",
            (MEAN, COLLECTORS),
            _map_finding,
            markets,
        ),
    ),
    exercise=_exercise(),
    formulas=(
        Formula(
            "The revenue from two buyers under prior h, when the highest bid wins and the reserve is x. The paper "
            "counts half of this.",
            r"R_h(x) = 2 \sum_{i \ge x} \nu_h(i)\,h_i \Big( \sum_{j<i} h_j + \tfrac12 h_i \Big)",
        ),
        Formula(
            "For regular priors with x_f above x_g, condition (16) gives Theorem 4, and condition (17) gives Theorem "
            "5.",
            r"\begin{gathered} R_f(x_f) \le R_g(x_f) \quad (16) \\ R_f(x_g) \ge R_g(x_g) \quad (17) \end{gathered}",
        ),
        Formula(
            "If both fail, Algorithm 1 lets bid i win against bid j. It starts with the pair whose ratio is most "
            "negative, and stops when the two revenues are equal.",
            r"\frac{\nu_g(i)\,g_i\,g_j}{\nu_f(i)\,f_i\,f_j}, \quad x_g \le i < x_f,\ j \le i",
        ),
    ),
)
