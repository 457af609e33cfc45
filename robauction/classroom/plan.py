"""The ready plans for a class, and a market to play them in."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from robauction.classroom import formats
from robauction.classroom.game import Round
from robauction.priors.families import shaped
from robauction.problem.scenario import Prior, Scenario


class PlannedRound(NamedTuple):
    """One step of a plan, played `times` in a row. `question` is for the class, once the results are on the screen."""

    label: str
    format: str
    question: str
    times: int = 1
    best_reserve: bool = False
    extra_bidders: int = 0


class Plan(NamedTuple):
    """`lesson` is the address of the lesson that explains the plan. Without `buyers`, the room's scenario sets it."""

    title: str
    about: str
    minutes: int
    lesson: str
    steps: tuple[PlannedRound, ...]
    buyers: int | None = None

    def next_step(self, rounds: Sequence[Round]) -> int | None:
        """None once the plan is finished. Void rounds and rounds outside the plan do not move it on."""
        if unfinished := interrupted(rounds):
            return unfinished.step
        played = (each.step for each in rounds if each.step is not None and not each.void)
        following = 1 + max(played, default=-1)
        return following if following < len(self.steps) else None


def interrupted(rounds: Sequence[Round]) -> Round | None:
    """The plan's latest round, if a round outside the plan was played before all of its repeats."""
    counted = [each for each in rounds if not each.void]
    planned = [each for each in counted if each.step is not None]
    return planned[-1] if planned and planned[-1].repeats and planned[-1] is not counted[-1] else None


_DESIGN = (
    PlannedRound("First price", formats.FIRST_PRICE, "Why not bid your whole value?"),
    PlannedRound("Second price", formats.SECOND_PRICE, "Could any bid have earned you more than bidding your value?"),
    PlannedRound("All pay", formats.ALL_PAY, "Everyone paid. So why does theory say that the seller earns no more?"),
    PlannedRound(
        "Second price again",
        formats.SECOND_PRICE,
        "In theory, all three formats earn the same. How could a seller earn more?",
    ),
    PlannedRound(
        "A reserve",
        formats.SECOND_PRICE,
        "To set that reserve, the seller had to know the prior. What could you do with only past bids?",
        best_reserve=True,
    ),
    PlannedRound(
        "Our own design", formats.SIMPLE_RULE, "How many past auctions would you want before trusting a design?"
    ),
)
_FORMATS = (
    PlannedRound("English clock", formats.ENGLISH, "At what price should you drop out?", times=2),
    PlannedRound("Second price", formats.SECOND_PRICE, "How is this the same game as the English clock?"),
    PlannedRound("Dutch clock", formats.DUTCH, "Why not buy as soon as the price falls to your value?", times=2),
    PlannedRound("First price", formats.FIRST_PRICE, "How is this the same game as the Dutch clock?", times=2),
)
_CURSE = (
    PlannedRound("Private values", formats.FIRST_PRICE, "Could a winner who bid below their value lose money?"),
    PlannedRound(
        "Common value, first price",
        formats.COMMON_FIRST_PRICE,
        "If you win, what does that tell you about your rivals' signals?",
        times=3,
    ),
    PlannedRound(
        "Common value, second price",
        formats.COMMON_SECOND_PRICE,
        "The winner pays only the second-highest bid. Is it safe to bid your signal now?",
        times=2,
    ),
)
_COMPETITION = (
    PlannedRound(
        "The best reserve",
        formats.SECOND_PRICE,
        "What did the seller have to know to set this reserve?",
        times=2,
        best_reserve=True,
    ),
    PlannedRound(
        "One more bidder, no reserve",
        formats.SECOND_PRICE,
        "Would you rather learn the prior, or find one more bidder?",
        times=2,
        extra_bidders=1,
    ),
)

# The keys appear in links (/class?plan=curse) and in saved rooms, so they must not change.
PLANS = {
    "design": Plan(
        "Design an auction from our bids",
        "Play three kinds of sealed-bid auction, add a reserve, and then play a rule designed from the class's bids.",
        20,
        "lesson_reserve",
        _DESIGN,
    ),
    "formats": Plan(
        "Four auctions, two strategies",
        "Play with a rising price (English) and a falling price (Dutch), then with the sealed bids that match each.",
        20,
        "lesson_truth",
        _FORMATS,
        buyers=3,
    ),
    "curse": Plan(
        "The winner's curse",
        "Bid for an item whose worth nobody knows, see the winners overpay, and try again.",
        15,
        "lesson_curse",
        _CURSE,
        buyers=5,
    ),
    "competition": Plan(
        "One more buyer",
        "Find out which earns more: two bidders with the best reserve, or three bidders without a reserve.",
        10,
        "lesson_competition",
        _COMPETITION,
        buyers=2,
    ),
}
DEFAULT_PLAN = "design"  # also the plan of every room that was saved with schema 1


def textbook_market() -> Scenario:
    """An invented market. With uniform values and two bidders, the first-price equilibrium is to bid half."""
    values = np.arange(0, 100, 5.0)
    priors = [
        Prior("All values equally likely", [1 / len(values)] * len(values)),
        shaped("Mostly low", values, "lognormal", median=28, skew=0.55),
        shaped("Either low or high", values, "two-peaked", first=22, second=75, spread=9, share=0.35),
    ]
    return Scenario(values, priors, model="dominant", name="Textbook market", unit="$")
