"""Lesson 5: two priors, their thresholds, conditions (16) and (17), and which theorem applies where."""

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

    Under f, collectors hold the top two values, and the rest are spread to have one and the same virtual value.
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
        return f"Both priors call for a reserve of {x_f}, so one auction is the best under both: Theorem 3."
    return (
        f"The split market calls for a reserve of x_f = {x_f}, the steady one for x_g = {x_g}. "
        f"Letting a bid of {x_g} win adds revenue if g is true, and loses revenue if f is."
    )


def _condition_finding(mean: int, collectors: int = COLLECTORS.start) -> str:
    scenario = markets(mean, collectors)
    (f_high, f_low), (g_high, g_low) = ([dollars(each) for each in row] for row in at_thresholds(scenario))
    x_f, x_g = _reserves(scenario)
    return {
        "Theorem 3": f"The two reserves are the same, {x_f}, so set that one: Theorem 3.",
        "Theorem 4": (
            f"(16) holds. Even at its own best reserve, f earns less than g: {f_high} against {g_high}. "
            f"So plan for f, and set the reserve at x_f = {x_f}: Theorem 4."
        ),
        "Theorem 5": (
            f"(17) holds. Even at its own best reserve, g earns less than f: {g_low} against {f_low}. "
            f"So plan for g, and set the reserve at x_g = {x_g}: Theorem 5."
        ),
        "Algorithm 1": (
            f"Neither condition holds. At x_f = {x_f} the worse prior is g, with {g_high}. At x_g = {x_g} it is f, "
            f"with {f_low}. Plan for one prior, and the other becomes the worst case."
        ),
    }[str(diagnose(scenario).case)]


def _coin_finding(low_chance: int) -> str:
    guaranteed, fixed = coin_revenue(low_chance).min(), at_thresholds(markets()).min(axis=0).max()
    change = round(guaranteed - fixed, 2)
    beside = f"{dollars(abs(change))} {'more' if change > 0 else 'less'} than" if change else "the same as"
    return (
        f"The draw guarantees {dollars(guaranteed)}: {beside} the better fixed reserve. [Algorithm 1] also "
        f"uses the rival's bid to pick which sales to make, and guarantees {dollars(robust_revenue(markets()))}."
    )


def _map_finding(mean: int, collectors: int) -> str:
    scenario = markets(mean, collectors)
    case, (x_f, x_g) = str(diagnose(scenario).case), _reserves(scenario)
    rule = {
        "Theorem 3": f"the priors agree on a reserve of {x_f}",
        "Theorem 4": f"(16) holds, so the split market's reserve of {x_f} is the one to set",
        "Theorem 5": f"(17) holds, so the steady market's reserve of {x_g} is the one to set",
        "Algorithm 1": f"both conditions fail, so it makes some of the sales that {x_g} allows and {x_f} refuses",
    }[case]
    return f"{case}: {rule}. The [robust auction] guarantees {dollars(robust_revenue(scenario))}."


EXERCISE = markets(33, 40)


def _exercise() -> Exercise:
    (f_high, f_low), (g_high, g_low) = at_thresholds(EXERCISE).tolist()
    x_f, x_g = _reserves(EXERCISE)
    unsafe = "That is earned only if g is true. A guarantee must hold under both priors."
    return Exercise(
        setting=(
            f"Here are two new markets, with x_f = {x_f} and x_g = {x_g}. The chart shows what each reserve earns "
            "under each. Conditions (16) and (17) are all that you need."
        ),
        asks="How much does the robust auction guarantee?",
        answer=robust_revenue(EXERCISE),
        working=(
            f"(16) holds, as {dollars(f_high)} ≤ {dollars(g_high)}. So x_f guarantees {dollars(f_high)}, which is "
            "the most that any truthful auction earns under f: Theorem 4."
        ),
        hint="Look for a prior that earns less than the other even at its own best reserve. What does it earn there?",
        slips={
            f_low: f"That is what x_g guarantees, but (17) fails: there {quoted(F_NAME)} is the worse. Try (16).",
            g_high: unsafe,
            g_low: unsafe,
        },
        scenario=EXERCISE,
    )


_X_F, _X_G = _reserves(markets())
_COIN = "Yes, by leaving the reserve to chance"
LESSON = Lesson(
    steps=(
        Step(
            "Two priors, two reserves",
            "You have two buyers and two [priors]. A split market, f, has bargain hunters and collectors. A steady "
            "market, g, has one hump. Each has its own best reserve, or [threshold], where its [virtual values] "
            "reach zero. Strengthen the steady market until the two agree.",
            (MEAN._replace(start=26),),
            _threshold_finding,
            markets,
            aside="Theorems and conditions are numbered as in the research paper that robauction is built on.",
            teaches=("threshold",),
            in_design="Design marks the same two reserves, and leads with what the robust auction guarantees.",
        ),
        Step(
            "When one prior is plainly worse",
            "Give a prior its own best reserve. If it still earns less than the other prior does, you are done: it is "
            "the worst case, and that reserve is already the best for it. Condition (16) is that test for f, and (17) "
            "is that test for g.",
            (MEAN._replace(start=26),),
            _condition_finding,
            markets,
            aside="A prior that sets the guarantee is called a [binding prior].",
            teaches=("binding prior",),
            in_design="Where (16) or (17) holds, Design agrees. Where both fail, it beats both reserves, as in step 3.",
        ),
        Step(
            "When both conditions fail",
            f"Fix the steady market's average at {dollars(MEAN.start)}, where both fail. "
            f"A reserve of {_X_F} guarantees "
            f"{dollars(at_thresholds(markets())[:, 0].min())}, and a reserve of {_X_G} guarantees "
            f"{dollars(at_thresholds(markets())[:, 1].min())}. Values come in steps of {dollars(VALUES[0])}.",
            (Slider(f"Chance that the reserve is {_X_G}", 0, 100, 70, 2, "%"),),
            _coin_finding,
            lambda low_chance: markets(),
            Question(
                "Can any truthful auction guarantee more?",
                {
                    _COIN: "Chance trades revenue from the better prior to the worse.",
                    "Yes, with a reserve halfway": f"That turns away the same buyers as {_X_F}, and charges less.",
                    "No, take the better of the two": "Each reserve has revenue to spare under one prior.",
                },
                _COIN,
            ),
            teaches=("Algorithm 1",),
        ),
        Step(
            "A map of the four cases",
            "Now move both markets: each point is a pair of priors. In the band marked [Algorithm 1] they earn about "
            "the same, and must be balanced. Elsewhere one is plainly the worse, or they share a reserve.",
            (MEAN, COLLECTORS),
            _map_finding,
            markets,
        ),
    ),
    exercise=_exercise(),
    formulas=(
        Formula(
            "Revenue under prior h from two buyers, when the highest bid wins from x up. It is twice the paper's sum.",
            r"R_h(x) = 2 \sum_{i \ge x} \nu_h(i)\,h_i \Big( \sum_{j<i} h_j + \tfrac12 h_i \Big)",
        ),
        Formula(
            "With regular priors and x_f above x_g, (16) gives Theorem 4 and (17) gives Theorem 5.",
            r"\begin{gathered} R_f(x_f) \le R_g(x_f) \quad (16) \\ R_f(x_g) \ge R_g(x_g) \quad (17) \end{gathered}",
        ),
        Formula(
            "Otherwise Algorithm 1 lets bid i beat bid j, from the most negative ratio on, until the revenues meet.",
            r"\Gamma_{ij} = \frac{\nu_g(i)\,g_i\,g_j}{\nu_f(i)\,f_i\,f_j}, \qquad x_g \le i < x_f,\ \ j \le i",
        ),
    ),
)
