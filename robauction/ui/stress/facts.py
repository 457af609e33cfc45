"""The stress test for facts: what the auction still guarantees if one of them is wrong."""

from robauction.analysis.stress.wrong_facts import wrong_facts
from robauction.solvers.solution import Solution
from robauction.ui import display, text
from robauction.ui.computing import remembered


def show(solution: Solution) -> None:
    found = remembered(wrong_facts, solution)
    text.verdict(found.verdict, found.details)
    display.chart(found.chart, "The guarantee of this auction if one fact is wrong", "wrong-facts")
