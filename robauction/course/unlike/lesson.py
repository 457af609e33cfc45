"""Strong and weak buyers: the highest virtual value wins, and a handicap is a bet on knowing who is strong.

Each buyer's value is continuous and uniform from 0 to that buyer's own highest value. The auction subtracts a handicap
from one bid, and then runs a second-price auction with a reserve. With the right handicap this is Myerson's auction.
Design calls the same auction a reserve for each group: the handicap is the difference between the two reserves.
"""

from typing import NamedTuple

import numpy as np

from robauction.course.common import UNIT, dollars
from robauction.course.lesson import Exercise, Formula, Lesson, Question, Slider, Step
from robauction.problem.groups import Group
from robauction.problem.scenario import Scenario

WEAK_TOP, STRONG_TOP = 100, 200
RESERVE = WEAK_TOP // 2
BEST_HANDICAP = (STRONG_TOP - WEAK_TOP) // 2
WEAK_BID, STRONG_BID = 80, 120
HANDICAP = Slider("Handicap on the strong buyer", 0, 80, 20, 10, UNIT)
GUESSED_HANDICAP = Slider("Handicap on the buyer that you think is strong", 0, BEST_HANDICAP, BEST_HANDICAP, 5, UNIT)
EXERCISE_TOP, EXERCISE_WEAK_BID, EXERCISE_STRONG_BID = 160, 90, 135
VALUE_STEP = 20
IN_DESIGN = (
    "Design gives each buyer a reserve of their own. The difference between the two reserves is the lesson's best "
    "handicap, so Design's figure is the revenue with that handicap."
)


class AverageGains(NamedTuple):
    """What the seller and each buyer gain on average."""

    revenue: float
    favoured_gain: float
    handicapped_gain: float


def _even_up_to(top: int, values: range) -> list[float]:
    return [float(value < top) / (top / values.step) for value in values]


def market(strong_top: int = STRONG_TOP) -> Scenario:
    """The two buyers as groups of one, with a reserve for each."""
    values = range(0, strong_top + 1, VALUE_STEP)
    curves = {"Weak buyer": _even_up_to(WEAK_TOP, values), "Strong buyer": _even_up_to(strong_top, values)}
    return Scenario(
        list(values),
        {"Evenly spread": curves},
        model="dominant",
        name="Strong and weak buyers",
        unit=UNIT,
        form="simple",
        continuous=True,
        groups=[Group(name, 1) for name in curves],
    )


def market_in_doubt() -> Scenario:
    """Either buyer may be the strong one."""
    known = market()
    weak, strong = known.group_probabilities[0].tolist()
    priors = {"A is strong": {"Buyer A": strong, "Buyer B": weak}, "B is strong": {"Buyer A": weak, "Buyer B": strong}}
    return known.replace(priors=priors, groups=[Group("Buyer A", 1), Group("Buyer B", 1)])


def virtual_value(value: float, top: float) -> float:
    return 2 * value - top


def _payment_and_gain(top: float, rival_top: float, lowest_winner: float, advantage: float) -> tuple[float, float]:
    """One buyer's average payment and gain, if their value v wins against rivals below v + `advantage`."""
    if lowest_winner >= top:
        return 0, 0
    # Both integrands are quadratic on either side of the value that always wins, so Simpson's rule is exact.
    always_wins = np.clip(rival_top - advantage, lowest_winner, top)
    payment = gain = 0.0
    for low, high in (lowest_winner, always_wins), (always_wins, top):
        for value, weight in (low, 1), ((low + high) / 2, 4), (high, 1):
            wins = weight * (high - low) / 6 / top * min((value + advantage) / rival_top, 1)
            payment += wins * virtual_value(value, top)
            gain += wins * (top - value)
    return payment, gain


def outcome(handicap: float, reserve: float = RESERVE, right: bool = True) -> AverageGains:
    """`right` is whether the handicap falls on the buyer who really is the strong one."""
    favoured_top, handicapped_top = (WEAK_TOP, STRONG_TOP) if right else (STRONG_TOP, WEAK_TOP)
    favoured_pays, favoured_gain = _payment_and_gain(favoured_top, handicapped_top, reserve, handicap)
    handicapped_pays, handicapped_gain = _payment_and_gain(handicapped_top, favoured_top, reserve + handicap, -handicap)
    return AverageGains(favoured_pays + handicapped_pays, favoured_gain, handicapped_gain)


def _winner_finding(strong_bid: int) -> str:
    weak, strong = virtual_value(WEAK_BID, WEAK_TOP), virtual_value(strong_bid, STRONG_TOP)
    if weak > strong:
        verdict = "So the weak buyer should win, with the lower bid."
    elif weak == strong:
        verdict = "So the seller does equally well with either winner."
    else:
        verdict = "So the strong buyer should win."
    return (
        f"The weak buyer's {dollars(WEAK_BID)} has a virtual value of {dollars(weak)}. The strong buyer's "
        f"{dollars(strong_bid)} has a virtual value of {dollars(strong)}. {verdict}"
    )


def _handicap_finding(handicap: int) -> str:
    earned = f"A handicap of {dollars(handicap)} earns {dollars(outcome(handicap).revenue)} on average."
    if handicap == BEST_HANDICAP:
        return (
            f"{earned} Now the highest virtual value always wins, so this is [Myerson's auction]. It earns the most "
            "of any truthful auction."
        )
    if handicap < BEST_HANDICAP:
        return f"{earned} The strong buyer still pays too little. Try a larger handicap."
    return f"{earned} The strong buyer now loses too often. Try a smaller handicap."


def _cost_finding(handicap: int) -> str:
    before, after = outcome(0), outcome(handicap)
    if not handicap:
        return (
            f"Without a handicap, the seller earns {dollars(before.revenue)} on average. The weak buyer gains "
            f"{dollars(before.favoured_gain)}, and the strong buyer gains {dollars(before.handicapped_gain)}."
        )
    seller, weak, strong = np.round(np.subtract(after, before), 2)
    return (
        f"This handicap costs the strong buyer {dollars(-strong)} on average. The seller gets {dollars(seller)} of "
        f"that, and the weak buyer gets {dollars(weak)}. The other {dollars(-strong - seller - weak)} is wasted, "
        "because the strong buyer gets the item less often."
    )


def _doubt_finding(handicap: int) -> str:
    right, wrong = outcome(handicap).revenue, outcome(handicap, right=False).revenue
    if not handicap:
        return (
            f"Without a handicap, you earn {dollars(right)} whichever buyer is strong. Every handicap has a lower "
            "guarantee, so [max-min] treats the two buyers equally."
        )
    return (
        f"This handicap earns {dollars(right)} if you are right, but only {dollars(wrong)} if you are wrong. Without "
        f"a handicap, you would earn {dollars(outcome(0).revenue)} in both cases."
    )


def _exercise() -> Exercise:
    weak_bid, strong_bid, top = EXERCISE_WEAK_BID, EXERCISE_STRONG_BID, EXERCISE_TOP
    handicap = (top - WEAK_TOP) / 2
    return Exercise(
        setting=(
            f"A weak buyer's value is spread evenly up to {dollars(WEAK_TOP)}, and a strong buyer's value up to "
            f"{dollars(top)}. You run [Myerson's auction]. The weak buyer bids {dollars(weak_bid)}, and the strong "
            f"buyer bids {dollars(strong_bid)}."
        ),
        asks="What does the winner pay?",
        answer=weak_bid + handicap,
        working=(
            f"The virtual values are {dollars(virtual_value(weak_bid, WEAK_TOP))} and "
            f"{dollars(virtual_value(strong_bid, top))}, so the strong buyer wins. The two would be equal if the "
            f"strong buyer bid {dollars(weak_bid + handicap)}, so that is the price."
        ),
        hint=(
            "A virtual value is twice the bid, minus that buyer's highest possible value. The winner pays the bid at "
            "which the two virtual values would be equal."
        ),
        slips={
            weak_bid: "That is the price in a second-price auction. Here the strong buyer has a handicap.",
            strong_bid: "The winner pays the lowest bid that would still have won, which is less than their own bid.",
            weak_bid + BEST_HANDICAP: (
                "This strong buyer is weaker than the one in the lesson, so the handicap is less than "
                f"{dollars(BEST_HANDICAP)}."
            ),
            top / 2: "That is the strong buyer's reserve. The strong buyer must also beat the weak buyer.",
        },
        scenario=market(top),
        in_design="Design shows the average revenue. To see who wins and what they pay, enter the two bids on Run it.",
    )


_WEAK = f"The weak buyer, who bids {dollars(WEAK_BID)}"
LESSON = Lesson(
    steps=(
        Step(
            "Who should win?",
            "Buyers often differ in ways that you can see. A weak buyer's value is equally likely to be anywhere "
            f"from {dollars(0)} to {dollars(WEAK_TOP)}. A strong buyer's value goes up to {dollars(STRONG_TOP)}. Each "
            "buyer has their own [prior], and so their own [virtual values]. You announce the rules before they bid.",
            (Slider("The strong buyer's bid", 100, STRONG_TOP, STRONG_BID, 10, UNIT),),
            _winner_finding,
            lambda bid: market(),
            question=Question(
                "To earn the most on average, whom should your rules pick?",
                {
                    f"The strong buyer, who bids {dollars(STRONG_BID)}": (
                        "Then a strong buyer with a far higher value could also win at this low price."
                    ),
                    _WEAK: "If a strong buyer's low bids lose, that buyer must pay more to win.",
                    "Neither buyer": "Both virtual values are positive, so it pays to sell.",
                },
                _WEAK,
            ),
            aside="Here a virtual value is twice the bid, minus that buyer's highest possible value.",
            in_design=IN_DESIGN,
        ),
        Step(
            "Give the strong buyer a handicap",
            "There is a simple way to run this auction. Subtract a [handicap] from the strong buyer's bid. Then the "
            f"higher bid wins, if it is at least {dollars(RESERVE)}. The winner pays the lowest amount that they "
            "could have bid and still won, so the auction is [truthful]. Find the handicap that earns most.",
            (HANDICAP,),
            _handicap_finding,
            lambda handicap: market(),
            aside=(
                "A second-price auction without a reserve or a handicap earns only "
                f"{dollars(outcome(0, reserve=0).revenue)}."
            ),
            teaches=("handicap", "group"),
            in_design=IN_DESIGN,
        ),
        Step(
            "Who pays for the handicap?",
            "A handicap makes the weak buyer a more serious rival, so the strong buyer pays more. But sometimes the "
            "item goes to the buyer who values it less, or is not sold. The auction earns more, and has lower "
            "[efficiency].",
            (HANDICAP._replace(start=BEST_HANDICAP),),
            _cost_finding,
            lambda handicap: market(),
            aside="Governments use handicaps when they favour small firms in an auction.",
            teaches=("efficiency",),
            in_design=IN_DESIGN,
        ),
        Step(
            "If you are wrong about who is strong",
            "A handicap helps only if you know which buyer is strong. If you have confused the two buyers, the "
            "handicap falls on the weak buyer. The strong buyer then has even less competition, and pays "
            "lower prices. Find the handicap with the highest [guarantee].",
            (GUESSED_HANDICAP,),
            _doubt_finding,
            lambda handicap: market_in_doubt(),
            aside=(
                f"The reserve stays at {dollars(RESERVE)}. Not knowing who is strong is one reason to treat all "
                "buyers equally."
            ),
            in_design=(
                f"The lesson kept the reserve at {dollars(RESERVE)}. Design also picks the best reserve, so it "
                "guarantees more."
            ),
        ),
    ),
    exercise=_exercise(),
    formulas=(
        Formula(
            "The virtual value of buyer i, whose prior has the distribution F_i and the density f_i.",
            r"\nu_i(v) = v - \frac{1 - F_i(v)}{f_i(v)}",
        ),
        Formula("If the value is uniform from 0 to V_i, this becomes a straight line.", r"\nu_i(v) = 2v - V_i"),
        Formula(
            "So the strong buyer s beats the weak buyer w if this holds. The last term is the best handicap.",
            r"v_s \ >\ v_w + \frac{V_s - V_w}{2}",
        ),
    ),
)
