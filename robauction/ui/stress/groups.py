"""The stress test for groups: what favouring one costs if the seller is wrong about which group is strong."""

from robauction.analysis.explain.groups import charts, words
from robauction.analysis.stress.findings import stress_obstacle
from robauction.solvers.solution import Solution
from robauction.ui import display, text
from robauction.ui.computing import remembered
from robauction.ui.solving import simple_rule_of


def show(solution: Solution) -> None:
    _if_mistaken(solution)
    text.caption(stress_obstacle(solution.scenario) or "")


def _if_mistaken(solution: Solution) -> None:
    if words.treats_all_alike(solution):
        text.verdict("This auction favours no group, so it does not rely on knowing which group is strong.")
        return
    for_all = simple_rule_of(solution.scenario, "reserve")
    text.verdict(remembered(words.if_mistaken, solution, for_all))
    figure = remembered(charts.mistakes_chart, solution, for_all)
    title = "If you are wrong about which group is strong"
    display.chart(figure, title, "mistakes", words.reading_mistakes(solution.scenario))
