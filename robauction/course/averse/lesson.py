"""Lesson 6: buyers who fear ambiguity, and the premium that a seller earns by insuring them.

There are two buyers and two values. The high-value buyer gains only against a low rival, and so fears the strong
market. The seller fears the weak one. Insurance trades on that difference. Fully insured, this auction is the robust
one for averse buyers, and uninsured it is the robust one for neutral buyers.
"""

import numpy as np

from robauction.course.common import UNIT, dollars, verified_revenue
from robauction.course.lesson import Exercise, Formula, Lesson, Question, Slider, Step
from robauction.mechanisms.base import theorem7_payments
from robauction.mechanisms.table import Table
from robauction.paper.algorithm1 import highest_bid_allocation
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.words.formatting import short_percent

LOW, HIGH = 40, 100
WEAK = 30  # per cent of buyers have the high value in the weak market
STRONG = Slider(f"Chance of a {dollars(HIGH)} rival in the strong market", WEAK, 90, 70, 5, "%")


def _two_values(high_value: int, high_chances: dict[str, int]) -> Scenario:
    priors = {name: [1 - chance / 100, chance / 100] for name, chance in high_chances.items()}
    return Scenario([LOW, high_value], priors, 2, "averse", name="Buyers who fear ambiguity", unit=UNIT)


def markets(strong: int = STRONG.start) -> Scenario:
    return _two_values(HIGH, {"Weak market": WEAK, "Strong market": strong})


EXERCISE = _two_values(120, {"Weak market": 20, "Middling market": 50, "Strong market": 75})


def auction(scenario: Scenario, insured: int = 0) -> Table:
    """The highest bid wins. `insured` per cent of the high buyer's gain is swapped for its worst-case average."""
    allocation = highest_bid_allocation(2, 0)
    payment = theorem7_payments(scenario.grid, allocation)
    gain = scenario.values[1] * allocation[1] - payment[1]
    payment[1] += insured / 100 * (gain - (scenario.probabilities @ gain).min())
    return Table(scenario.grid, 2, allocation, payment)


def gain_by_rival(scenario: Scenario, insured: int = 0) -> Floats:
    """The high buyer's gain against a low rival and against a high one."""
    table = auction(scenario, insured)
    return scenario.values[1] * table.allocation[1] - table.payment[1]


def gain_by_prior(scenario: Scenario, insured: int = 0) -> Floats:
    """The high buyer's average gain. Shape (k,)."""
    return scenario.probabilities @ gain_by_rival(scenario, insured)


def guarantee(scenario: Scenario, insured: int) -> float:
    return float(verified_revenue(scenario, auction(scenario, insured)).min())


def neutral_guarantee(strong: int) -> float:
    return guarantee(markets(strong).replace(model="neutral"), 0)


def _fear_finding(strong: int) -> str:
    hoped, feared = gain_by_prior(markets(strong))
    if strong == WEAK:
        return f"The two priors are the same, so the odds are known. You gain {dollars(feared)} on average."
    return (
        f"You gain {dollars(hoped)} on average in the weak market and {dollars(feared)} in the strong one. An "
        f"[ambiguity-averse buyer] counts only on the worse, and would swap this auction for a sure {dollars(feared)}."
    )


def _seller_finding(strong: int) -> str:
    neutral, averse = neutral_guarantee(strong), guarantee(markets(strong), 100)
    if strong == WEAK:
        return f"The two priors are the same, so both kinds of buyer act alike. You are guaranteed {dollars(neutral)}."
    return (
        f"You are guaranteed {dollars(neutral)} from neutral buyers, and {dollars(averse)} from buyers who fear "
        f"ambiguity: {short_percent(averse / neutral - 1)} more. The further apart the priors, the more you gain."
    )


def _insurance_finding(insured: int) -> str:
    scenario = markets()
    feared, before = dollars(gain_by_prior(scenario, insured).min()), dollars(guarantee(scenario, 0))
    if not insured:
        return f"Uninsured, the buyer counts on gaining {feared}, and the seller is guaranteed {before}."
    return (
        f"The buyer's worst case is still {feared}, so they stay honest. But in the weak market they "
        f"keep less, so the seller's guarantee rises from {before} to {dollars(guarantee(scenario, insured))}."
    )


def _exercise() -> Exercise:
    gains, prize = gain_by_prior(EXERCISE), gain_by_rival(EXERCISE)[0]
    weak, sure = float(gains[0]), float(gain_by_prior(EXERCISE, 100)[0])
    return Exercise(
        setting=(
            f"An [ambiguity-averse buyer] gains {dollars(prize)} against a low rival and nothing against a high one. "
            f"The chart shows {len(gains)} priors. As the seller, you replace this gamble with the smallest sure "
            "gain that the buyer accepts."
        ),
        asks="How much more do you earn from this buyer, on average, if the weak market is true?",
        answer=weak - sure,
        working=(
            f"The buyer accepts their worst case, a sure {dollars(sure)}. In the weak market they would have averaged "
            f"{dollars(weak)}. You keep the difference, {dollars(weak - sure)}."
        ),
        hint=(
            "Work out the buyer's average gain under each prior. They accept the lowest. Compare that with the weak "
            "market's."
        ),
        slips={
            sure: (
                "That is the sure gain that the buyer accepts. How much less is it than they averaged in the weak "
                "market?"
            ),
            weak: "That is what the buyer averaged in the weak market. You still owe them the sure gain.",
            weak - float(np.mean(gains)): "This buyer does not average over the priors: only the worst one counts.",
            prize - sure: "You earn that against a low rival, but you pay out against a high one. Take the average.",
        },
        scenario=EXERCISE,
        in_design="The exercise counts the extra from one buyer. Design shows the whole revenue from two.",
    )


_RENT = gain_by_rival(markets())[0]
LESSON = Lesson(
    steps=(
        Step(
            "The buyer is unsure too",
            f"Buyers can be unsure of the market too. You value the item at {dollars(HIGH)}, and your one rival at "
            f"{dollars(LOW)} or {dollars(HIGH)}. Against the low rival you win, pay {dollars(HIGH - _RENT)} and gain "
            f"{dollars(_RENT)}. Against the high one the price is {dollars(HIGH)}, so you gain nothing. In a weak "
            f"market {WEAK}% of rivals are high. In a strong one, more are.",
            (STRONG,),
            _fear_finding,
            markets,
            aside=(
                f"Why {dollars(HIGH - _RENT)}? If it cost more, you would rather bid {dollars(LOW)}, tie, and gain "
                f"{dollars(HIGH - LOW)} half the time."
            ),
            teaches=("ambiguity-averse buyer",),
            in_design="The lesson showed one buyer's gain. Design shows the seller's revenue, which step 2 explains.",
        ),
        Step(
            "What fear does to revenue",
            "Now be the seller. Both your buyers judge every bid by its worst prior, and you design the "
            "[robust auction] knowing that. Compare them with [neutral buyers], who each trust one prior.",
            (STRONG,),
            _seller_finding,
            markets,
            Question(
                "What does the buyers' fear do to your guaranteed revenue?",
                {
                    "It rises": "They will pay for safety, as step 3 shows.",
                    "It stays the same": "It would, if you kept the same auction.",
                    "It falls": "Gloomy buyers expect little, so they settle for little.",
                },
                "It rises",
            ),
            teaches=("neutral buyer",),
        ),
        Step(
            "The seller as insurer",
            f"Fix the strong market at {STRONG.start}% high rivals. The buyer fears it, and the seller fears the weak "
            f"one, so they can trade. Charge a {dollars(HIGH)} buyer more against a low rival and less against a high "
            "one, keeping their average gain in the strong market as it was. That is [insurance].",
            (Slider("Share of the buyer's gain that is insured", 0, 100, 50, 10, "%"),),
            _insurance_finding,
            lambda insured: markets(),
            teaches=("insurance",),
            in_design="Design finds the best auction, which insures the whole gain: the lesson's slider at 100%.",
        ),
    ),
    exercise=_exercise(),
    formulas=(
        Formula(
            "The average gain under prior f of a buyer with value i who bids j.",
            r"U_f(i,j) = v_i\,A_f(j) - P_f(j)",
        ),
        Formula(
            "An averse buyer is honest if no other bid has a better worst case, and joins if that is at least zero.",
            r"\min_f U_f(i,i) \ \ge\ \min_f U_f(i,j), \qquad \min_f U_f(i,i) \ \ge\ 0",
        ),
        Formula(
            "Full insurance pays each buyer their worst case for certain. Under prior h the seller gains this much.",
            r"n \sum_i h_i \Big( U_h(i,i) - \min_f U_f(i,i) \Big) \ \ge\ 0",
        ),
    ),
)
