"""The sentence that opens each view of Compare."""

from collections.abc import Sequence

from robauction.analysis.compare.words import in_the_model
from robauction.problem.scenario import Scenario
from robauction.ui import text


def show(scenario: Scenario, sentence: str, details: Sequence[str]) -> None:
    """Where real auctions lead the page, the model's answer steps back into plain text."""
    if scenario.source:
        text.say(" ".join([in_the_model(scenario, sentence), *details]))
    else:
        text.verdict(sentence, details)
