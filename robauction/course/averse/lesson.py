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
from robauction.words.formatting import percent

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
        return f"The two priors are the same, so there is no ambiguity. The auction is worth {dollars(feared)} to you."
    return (
        f"You average {dollars(hoped)} in the weak market and {dollars(feared)} in the strong one. Fearing the worst, "
        f"you would swap this auction for a sure {dollars(feared)}."
    )


def _seller_finding(strong: int) -> str:
    neutral, averse = neutral_guarantee(strong), guarantee(markets(strong), 100)
    if strong == WEAK:
        return f"With one prior there is nothing to fear, and both kinds of buyer guarantee {dollars(neutral)}."
    return (
        f"Neutral buyers guarantee {dollars(neutral)}. Buyers who fear ambiguity guarantee {dollars(averse)}, which is "
        f"{percent(averse / neutral - 1)} more. The further apart the priors, the more the seller gains."
    )


def _insurance_finding(insured: int) -> str:
    scenario = markets()
    feared, before = dollars(gain_by_prior(scenario, insured).min()), dollars(guarantee(scenario, 0))
    if not insured:
        return f"With no insurance the buyer counts on {feared}, and the seller on {before}. Now drag."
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
            f"The chart shows {len(gains)} priors. You swap this for the least sure gain that the buyer accepts."
        ),
        asks="How much do you save on this buyer, on average, if the weak market is true?",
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
            prize - sure: "You save that against a low rival, but you pay out against a high one. Take the average.",
        },
        scenario=EXERCISE,
    )


_RENT = gain_by_rival(markets())[0]
LESSON = Lesson(
    steps=(
        Step(
            "The buyer is unsure too",
            f"Your value is {dollars(HIGH)}. At Myerson's prices you gain {dollars(_RENT)} if your rival's value is "
            f"{dollars(LOW)}, and nothing if it matches yours. That happens {WEAK}% of the time in a weak market, and "
            "more often in a strong one. An [ambiguity-averse buyer] plans for the worse.",
            (STRONG,),
            _fear_finding,
            markets,
            aside=(
                f"Why {dollars(_RENT)}? By bidding {dollars(LOW)} you would win half the ties and keep "
                f"{dollars(HIGH - LOW)} each time, so honesty must pay as much."
            ),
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
                    "It rises": "Their fear gives you something more to sell.",
                    "It stays the same": "It would, if you kept the same auction.",
                    "It falls": "Gloomy buyers expect little, so they settle for little.",
                },
                "It rises",
            ),
        ),
        Step(
            "The seller as insurer",
            "The buyer fears the strong market, and the seller fears the weak one. So they can trade. Charge the high "
            "buyer more against a low rival, and less against a high one, keeping their average in the strong market "
            "as it was. That is [insurance], and the seller keeps the premium.",
            (Slider("Share of the buyer's gain that is insured", 0, 100, 50, 10, "%"),),
            _insurance_finding,
            lambda insured: markets(),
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
