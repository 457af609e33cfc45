"""`compare`, and the result that it returns."""

from dataclasses import replace

from robauction.analysis.compare import words
from robauction.analysis.compare.benchmarks import best_posted_price, best_second_price, myerson_auction
from robauction.analysis.compare.standings import Entry, Kind, Standings, measure
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.second_price import SecondPrice
from robauction.problem import virtual
from robauction.problem.scenario import Scenario
from robauction.solvers import dispatch
from robauction.solvers.progress import OnProgress, Progress
from robauction.solvers.search import best_reserve_auction
from robauction.solvers.solution import Solution
from robauction.words.formatting import price, quoted

NEUTRAL_TIME_LIMIT = 5.0  # seconds, for the solve that sets insurance apart from robustness


class Comparison(Standings):
    """The figures, with the sentences about them."""

    @property
    def verdict(self) -> str:
        return words.verdict(self)

    @property
    def details(self) -> list[str]:
        return words.details(self)

    @property
    def reserve_note(self) -> str | None:
        return words.reserve_note(self)


def compare(
    solution: Solution, todays_reserve: float | None = None, on_progress: OnProgress | None = None
) -> Comparison:
    """Set the robust auction beside second-price auctions, a posted price and Myerson's auctions."""
    scenario = solution.scenario
    entries = [measure(scenario, "robust", "Robust auction", solution.mechanism, solution.verification)]
    split_proved = True
    if scenario.model == "averse":
        neutral = dispatch.solve(scenario.replace(model="neutral"), time_limit=NEUTRAL_TIME_LIMIT)
        entries.append(measure(scenario, "neutral", "Robust auction without insurance", neutral.mechanism))
        split_proved = neutral.status == "optimal"
    benchmarks = _benchmarks(scenario)
    measured: dict[object, Entry] = {}  # many priors often share one rule, and verifying is the slow part
    for done, (kind, name, auction) in enumerate(benchmarks):
        if on_progress:
            on_progress(Progress(done, len(benchmarks)))
        rule = auction.ranks.tobytes() if isinstance(auction, Lottery) else auction
        if rule not in measured:
            measured[rule] = measure(scenario, kind, name, auction)
        entries.append(replace(measured[rule], kind=kind, name=name))
    ceilings = virtual.myerson_revenue(scenario.grid, scenario.probabilities, scenario.buyers, scenario.seller_value)
    comparison = Comparison(scenario, tuple(entries), ceilings, solution.status == "optimal", split_proved)
    return comparison.with_todays_reserve(todays_reserve)


def is_quick(scenario: Scenario) -> bool:
    """Whether a comparison is likely to take a fraction of a second."""
    solves_quickly = scenario.model != "averse" or dispatch.is_quick(scenario.replace(model="neutral"))
    return solves_quickly and scenario.probabilities.size * len(scenario.values) <= 100_000


def _benchmarks(scenario: Scenario) -> list[tuple[Kind, str, Mechanism]]:
    def starting_at(lowest_winner: int) -> str:
        sells = lowest_winner < len(scenario.values)
        return price(scenario.values[lowest_winner], scenario.unit) if sells else "never sell"

    textbook, on_grid, posted = best_second_price(scenario), best_reserve_auction(scenario), best_posted_price(scenario)
    benchmarks: list[tuple[Kind, str, Mechanism]] = [
        ("no reserve", "Second-price, no reserve", SecondPrice(scenario.grid, scenario.buyers, 0.0)),
        ("best reserve", f"Second-price, best reserve ({starting_at(textbook.lowest_winner)})", textbook),
        ("grid prices", f"Grid prices, best reserve ({starting_at((on_grid.ranks < 0).sum())})", on_grid),
        ("posted", f"Best posted price ({starting_at((posted.ranks < 0).sum())})", posted),
    ]
    for name, prior in zip(scenario.names, scenario.probabilities, strict=True):
        benchmarks.append(("myerson", f"Myerson's for {quoted(name)}", myerson_auction(scenario, prior)))
    if len(scenario.priors) > 1:
        average = myerson_auction(scenario, scenario.probabilities.mean(axis=0))
        benchmarks.append(("myerson average", "Myerson's for the average prior", average))
    return benchmarks
