"""The dashboard's charts as Plotly figures, each with its title. Nothing is shown until you show it."""

from typing import Literal, TypeVar

import plotly.graph_objects as go

from robauction.analysis.compare import aim_chart, aims, frontier_chart, sweep_charts, sweeps
from robauction.analysis.compare import charts as compare_charts
from robauction.analysis.compare import frontier as frontiers
from robauction.analysis.compare.comparison import Comparison, compare
from robauction.analysis.explain import charts, heatmaps
from robauction.analysis.run.charts import running_mean_chart
from robauction.analysis.run.simulation import Simulation
from robauction.analysis.stress import charts as stress_charts
from robauction.analysis.stress.findings import StressResult
from robauction.charts import priors as prior_charts
from robauction.errors import InputError
from robauction.history.advice.advising import Advice
from robauction.history.advice.charts import reserve_chart, segment_chart
from robauction.history.advice.replaying import Replay
from robauction.history.charts import history_chart
from robauction.history.reading import History
from robauction.problem import fields
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution
from robauction.words.formatting import capital
from robauction.words.vocabulary import vocabulary

__all__ = [
    "allocation",
    "buyers",
    "comparison",
    "doubt",
    "fears",
    "frontier",
    "gains",
    "history",
    "interim_allocation",
    "interim_payments",
    "objectives",
    "payments",
    "priors",
    "reserve",
    "revenue",
    "segments",
    "simulation",
    "stress",
    "virtual_values",
    "worst_prior",
    "wrong_prior",
]

Subject = TypeVar("Subject")
TITLE_HEIGHT = 72  # pixels, with room for a legend of two lines


def priors(scenario: Scenario | Solution) -> go.Figure:
    """Each prior's probabilities."""
    return _titled(prior_charts.priors_chart(_scenario(scenario)), "Priors")


def virtual_values(scenario: Scenario | Solution) -> go.Figure:
    """Ironed virtual values, and each prior's own best reserve."""
    return _titled(prior_charts.virtual_values_chart(_scenario(scenario)), "Virtual values")


def allocation(solution: Solution) -> go.Figure:
    """The chance of winning, by own bid and the rival bid to beat."""
    return _titled(heatmaps.allocation_chart(_a(Solution, solution)), "Chance of winning")


def payments(solution: Solution) -> go.Figure:
    """The price, by own bid and the rival bid to beat."""
    return _titled(heatmaps.payment_chart(_a(Solution, solution)), heatmaps.payment_title(solution))


def revenue(solution: Solution) -> go.Figure:
    """The revenue under each prior, with the guarantee."""
    figure = charts.revenue_chart(_a(Solution, solution))
    return _titled(figure, f"{capital(vocabulary(solution.scenario).revenue)} under each prior")


def wrong_prior(solution: Solution) -> go.Figure:
    """The robust auction beside those that trust a single prior."""
    return _titled(charts.wrong_prior_chart(_a(Solution, solution)), "What trusting the wrong prior would cost")


def interim_allocation(solution: Solution) -> go.Figure:
    """How often each bid wins, under each prior."""
    return _titled(charts.interim_allocation_chart(_a(Solution, solution)), "How often each bid wins")


def interim_payments(solution: Solution) -> go.Figure:
    """Each bid's average payment, under each prior."""
    return _titled(charts.interim_payment_chart(_a(Solution, solution)), "Each bid's average payment")


def fears(solution: Solution) -> go.Figure:
    """The prior that an ambiguity-averse buyer plans for, by value and bid."""
    return _titled(heatmaps.fears_chart(_a(Solution, solution)), "The prior that each buyer fears")


def comparison(result: Comparison | Solution) -> go.Figure:
    """The robust auction beside the familiar ones."""
    return _titled(compare_charts.comparison_chart(_comparison(result)), "Beside the familiar auctions")


def gains(result: Comparison | Solution) -> go.Figure:
    """The gain over the baseline, by its source."""
    return _titled(compare_charts.gains_chart(_comparison(result)), "Where the gain comes from")


def objectives(solution: Solution) -> go.Figure:
    """The auctions for best worst case, least regret and best share, side by side. This solves for each."""
    return _titled(aim_chart.aims_chart(aims.compare_aims(_a(Solution, solution))), "Three aims")


def frontier(solution: Solution, view: Literal["average", "priors"] = "average") -> go.Figure:
    """The guarantee against the average or, with two priors, one's revenue against the other's. This solves again."""
    fields.choice(view, "view", ("average", "priors"))
    traced = frontiers.frontier(_a(Solution, solution), view)
    return _titled(frontier_chart.frontier_chart(traced, compare(solution).entries), "Trade-offs")


def buyers(solution: Solution, lead: bool = False) -> go.Figure:
    """Each auction's guarantee, or with `lead` the robust one's lead, for other numbers of buyers."""
    return _swept(sweeps.sweep_buyers(_a(Solution, solution)), lead, f"more {vocabulary(solution.scenario).bidders}")


def doubt(solution: Solution, lead: bool = False) -> go.Figure:
    """The same as the radius grows: what doubt costs."""
    return _swept(sweeps.sweep_doubt(_a(Solution, solution)), lead, "more doubt")


def stress(result: StressResult) -> go.Figure:
    """The guarantee beside the worst that a stress test found."""
    return _titled(stress_charts.stress_chart(_a(StressResult, result)), "Under priors that are not listed")


def worst_prior(result: StressResult | Solution) -> go.Figure:
    """The worst prior that a stress test found, or that a solution's guarantee covers, beside the listed ones."""
    if isinstance(result, Solution):
        return _titled(charts.worst_member_chart(result), "The worst prior that is covered")
    return _titled(stress_charts.finding_chart(_a(StressResult, result)), "The worst prior found")


def simulation(result: Simulation) -> go.Figure:
    """A simulation's running average, in the band where it should lie."""
    return _titled(running_mean_chart(_a(Simulation, result)), "The average so far")


def history(past: History, scenario: Scenario | None = None) -> go.Figure:
    """A history's amounts, with the priors of a scenario made from it."""
    return _titled(history_chart(_a(History, past), scenario and _a(Scenario, scenario)), "Past bids")


def reserve(advice: Advice, segment: str | None = None) -> go.Figure:
    """Revenue on past auctions against the reserve, with today's and the advised one marked."""
    return _titled(reserve_chart(_a(Advice, advice), segment), "On the past auctions")


def segments(result: Advice | Replay, column: str | None = None) -> go.Figure:
    """The gain over today's rule in each segment, with its interval."""
    figure = segment_chart(result if isinstance(result, Replay) else _a(Advice, result), column)
    return _titled(figure, "Gain by segment")


def _a(kind: type[Subject], given: object) -> Subject:
    if not isinstance(given, kind):
        raise InputError(f"This chart draws a robauction.{kind.__name__}, not a {type(given).__name__}. Pass one.")
    return given


def _scenario(given: Scenario | Solution) -> Scenario:
    return given.scenario if isinstance(given, Solution) else _a(Scenario, given)


def _comparison(given: Comparison | Solution) -> Comparison:
    return compare(given) if isinstance(given, Solution) else _a(Comparison, given)


def _swept(sweep: sweeps.Sweep, lead: bool, change: str) -> go.Figure:
    figure = sweep_charts.lead_chart(sweep) if lead else sweep_charts.guarantees_chart(sweep)
    return _titled(figure, f"{'The robust auction’s lead' if lead else 'The guarantee'} with {change}")


def _titled(drawn: go.Figure, title: str) -> go.Figure:
    """A page puts the title above the chart, and its theme behind it. Here the figure has to carry both."""
    figure = go.Figure(drawn.to_dict())
    return figure.update_layout(
        template="plotly_white",
        title={"text": title, "x": 0, "y": 1, "yanchor": "top", "pad": {"t": 12, "l": 8}},
        height=figure.layout.height + TITLE_HEIGHT,
        margin_t=(figure.layout.margin.t or 0) + TITLE_HEIGHT,
    )
