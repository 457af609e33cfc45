"""The sentence that opens each tab of Compare."""

from collections.abc import Sequence

from robauction.problem.scenario import Scenario
from robauction.ui import text


def answer(scenario: Scenario, sentence: str, details: Sequence[str]) -> None:
    """Show a tab's answer. If a result on real auctions heads the page, the model's answer is in ordinary type."""
    if scenario.source:
        text.say(" ".join([sentence, *details]))
    else:
        text.verdict(sentence, details)
