"""What to say first about a designed auction whose scenario came from real ones."""

from dataclasses import dataclass

from robauction.errors import InputError
from robauction.history.advice.advising import standing_advice
from robauction.history.advice.designed import run_designed
from robauction.history.advice.evidence import Evidence, ReplayGain, auctions_of
from robauction.history.advice.sentences import size
from robauction.history.bids.auctions import CLOSING_PRICES, Auctions
from robauction.history.reading import History
from robauction.history.remedies import for_report
from robauction.solvers.solution import Solution
from robauction.words.formatting import brief, is_noticeable
from robauction.words.vocabulary import Vocabulary, vocabulary


@dataclass(frozen=True)
class Story:
    """Plain text with no rows. `warns` is true if the designed auction would have earned less than today's rule.

    The first of the `sentences` is about the designed auction, and the others qualify the `headline`.
    """

    headline: str
    sentences: tuple[str, ...]
    warns: bool = False


def story(solution: Solution, history: History | Auctions | None) -> Story:
    """With no history, or none that can be replayed, the story says that the figures come from a model."""
    scenario, words = solution.scenario, vocabulary(solution.scenario)
    if history is None:
        return Story(
            "These figures come from a model, and are untested on the real auctions.",
            (f"Open the file of bids on Your data to see what this auction would have {words.earned}.",),
        )
    try:
        auctions = auctions_of(history)
        advice = standing_advice(auctions)
    except InputError as problem:
        return Story(
            "These figures come from a model, and cannot be tested on the real auctions.", (for_report([str(problem)]),)
        )
    if auctions.kind == CLOSING_PRICES:
        return Story(advice.headline, ("The figures here come from a model, as closing prices cannot be replayed.",))
    warnings = [for_report([each]) for each in advice.warnings]
    if scenario.quantity > 1 or scenario.groups or scenario.side != auctions.side:
        untested = "The auction designed here is for another kind of market, so its figures come only from a model."
        return Story(advice.headline, (untested, *warnings))
    found = replay_designed(solution, auctions)
    warns = found.gain < 0 and is_noticeable(found.gain, found.base)
    return Story(advice.headline, (_replayed(found, words, warns), *warnings), warns)


def replay_designed(solution: Solution, auctions: Auctions) -> ReplayGain:
    evidence = Evidence.for_replay(auctions)
    return evidence.compare(run_designed(solution, evidence.sales))


def _replayed(found: ReplayGain, words: Vocabulary, loses: bool) -> str:
    revenue, today = (brief(amount, words.unit, found.today_revenue) for amount in (found.revenue, found.today_revenue))
    opening = f"Replayed on the past auctions, the auction designed here would have {words.earned}"
    if loses:
        loss = size(found.gain, found.base, words)
        return f"{opening} {loss} less than today's rule: {revenue} against {today}."
    if not is_noticeable(found.gain, found.base):
        return f"{opening} the same as today's rule, {today}."
    return f"{opening} {revenue} against today's {today}. It was designed from those same bids, so this is no proof."
