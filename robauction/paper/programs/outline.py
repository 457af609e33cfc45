"""What a page says about a program: its formulas and size, how the optimum was found, and the dual prices."""

from typing import NamedTuple

from robauction.paper.programs.stating import statement
from robauction.problem.aims import Aim
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.solvers import simple
from robauction.solvers.dispatch import METHODS
from robauction.solvers.linear import coarse_to_fine
from robauction.solvers.solution import Solution
from robauction.solvers.statement import Line
from robauction.words.formatting import brief, count, percent
from robauction.words.vocabulary import Vocabulary, vocabulary


class Outline(NamedTuple):
    """A `Statement` without its CVXPY problem, so that it can be cached and shared between visitors."""

    introduction: str
    lines: tuple[Line, ...]
    symbols: tuple[Line, ...]
    variables: int
    integers: int
    constraints: int

    @property
    def size(self) -> str:
        whole = f", of which {self.integers:,} are 0 or 1," if self.integers else ""
        return (
            f"The program has {count(self.variables, 'variable')}{whole} and {count(self.constraints, 'constraint')}."
        )


def outline(scenario: Scenario) -> Outline:
    stated = statement(scenario, free_payments=False, with_worst_cases=False)
    variables = stated.problem.variables()
    return Outline(
        stated.introduction,
        stated.lines,
        stated.symbols,
        variables=sum(each.size for each in variables),
        integers=sum(each.size for each in variables if each.attributes["boolean"]),
        constraints=sum(each.size for each in stated.problem.constraints),
    )


def what_ran(optimum: Solution) -> str:
    seconds, solver = f"{optimum.seconds:.2f} s", optimum.details.get("solver")
    if optimum.ended != "finished":
        return f"The search ended early, after {seconds}, so the program has not been solved to the end."
    if optimum.method == simple.METHOD and solver:
        return f"CVXPY solved it with {solver}, and found nothing noticeably better than a simple rule."
    if optimum.method == simple.METHOD:
        return "The program was not solved, because a simple rule is already as good as its bound allows."
    if solver and optimum.method == "lottery":
        return f"CVXPY solved the program over lotteries with {solver}, and the whole search took {seconds}."
    if solver and optimum.method != coarse_to_fine.METHOD:
        return f"CVXPY solved it with {solver}, and the whole search took {seconds}."
    name = f"“{optimum.method}”" if optimum.method in METHODS else optimum.method
    return f"A specialised method, {name}, ran in place of the whole program. It took {seconds}."


def dual_prices(optimum: Solution) -> list[tuple[str, str, str]]:
    """For each constraint that has a price: its name, the price, and what the price means."""
    scenario, words = optimum.scenario, vocabulary(optimum.scenario)
    rows = [
        (name, percent(weight), _about_weight(words, weight)) for name, weight in (optimum.prior_weights or {}).items()
    ]
    prices = optimum.details.get("requirement prices", {})
    per_merit = 1 / Aim("share", Market.of(scenario)).top if prices and scenario.objective == "share" else 1.0
    if "sale_chance" in prices:
        cost = prices["sale_chance"] * scenario.quantity / 100 * per_merit
        meaning = f"Requiring one percentage point more would worsen the {words.guarantee} by about this much."
        rows.append((f"Chance of a {words.sale}", _amount(scenario, cost), meaning if cost else _SLACK))
    if "budget" in prices:
        gain = prices["budget"] * (scenario.requirements.budget or 0) / 100 * per_merit
        meaning = f"A budget that was 1% higher would improve the {words.guarantee} by about this much."
        rows.append(("Budget", _amount(scenario, gain), meaning if gain else _SLACK))
    return rows


_SLACK = "Loosening this requirement a little would gain nothing."


def _amount(scenario: Scenario, figure: float) -> str:
    return percent(figure) if scenario.objective == "share" else brief(figure, scenario.unit)


def _about_weight(words: Vocabulary, weight: float) -> str:
    if weight < 1e-6:
        return f"A small gain under this prior would not improve the {words.guarantee}."
    return (
        f"If the auction {words.earned} a little more under this prior, "
        f"the {words.guarantee} would improve by {percent(weight)} of that gain."
    )
