"""The dashboard's charts as Plotly figures, each with its title. Nothing is shown until you show it."""

from typing import Literal, TypeVar

import plotly.graph_objects as go

from robauction.analysis.compare import aim_chart, aims, frontier_chart
from robauction.analysis.compare import charts as compare_charts
from robauction.analysis.compare import frontier as frontiers
from robauction.analysis.compare.comparison import Comparison, compare, compare_briefly
from robauction.analysis.compare.redesign import WITHOUT_ADDED_CONSTRAINTS, design, has_added_constraints
from robauction.analysis.explain import charts, fact_charts, heatmaps
from robauction.analysis.explain.groups.charts import wins_chart
from robauction.analysis.run.charts import running_mean_chart
from robauction.analysis.run.simulation import Simulation
from robauction.analysis.stress import charts as stress_charts
from robauction.analysis.stress.findings import StressResult
from robauction.charts import priors as prior_charts
from robauction.charts.rule import rule_chart
from robauction.charts.style import escape
from robauction.errors import InputError
from robauction.history.advice.advising import Advice
from robauction.history.advice.charts import reserve_chart, segment_chart
from robauction.history.advice.replaying import Replay
from robauction.history.charts import history_chart
from robauction.history.reading import History
from robauction.mechanisms.facts.random_reserve import drawn_reserves
from robauction.priors.grouping import group_alone
from robauction.problem import fields
from robauction.problem.scenario import Scenario
from robauction.rules.rule import Rule
from robauction.solvers.solution import Solution
from robauction.what_if import charts as sweep_charts
from robauction.what_if import sweeps
from robauction.what_if.sweeps import Sweep
from robauction.what_if.words import CHART_TITLE
from robauction.words.formatting import capital, quoted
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
    "rule",
    "segments",
    "simulation",
    "stress",
    "sweep",
    "virtual_values",
    "worst_prior",
    "wrong_prior",
]

Subject = TypeVar("Subject")
TITLE_HEIGHT = 72  # pixels, with room for a legend of two lines


def priors(scenario: Scenario | Solution, group: str | None = None) -> go.Figure:
    """Draw each prior's probabilities.

    Args:
        scenario: A scenario, or a solution whose scenario is drawn. With facts, a solution adds its worst prior.
        group: In a scenario with groups, the name of the group to draw.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.priors(scenario)
    """
    if isinstance(scenario, Solution) and scenario.scenario.facts and group is None:
        return worst_prior(scenario)
    return _titled(prior_charts.priors_chart(_listed_priors(scenario, group)), _for_group("Priors", group))


def virtual_values(scenario: Scenario | Solution, group: str | None = None) -> go.Figure:
    """Draw the ironed virtual values, and each prior's own best reserve.

    Args:
        scenario: A scenario, or a solution whose scenario is drawn. With facts, a solution adds its worst prior.
        group: In a scenario with groups, the name of the group to draw.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.virtual_values(scenario)
    """
    return _titled(
        prior_charts.virtual_values_chart(_listed_priors(scenario, group)), _for_group("Virtual values", group)
    )


def rule(result: Solution | Rule, unit: str = "") -> go.Figure:
    """Draw who wins under a simple rule, and at what price. For a random reserve, draw its chances.

    Args:
        result: A rule, or the solution of a scenario whose form is "simple" or "reserve".
        unit: The currency sign or code. By default, a solution's own.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind, or the solution is not a simple rule.

    Examples:
        >>> import robauction
        >>> figure = robauction.plot.rule(robauction.Rule(200, [(200, 600)]), "$")
    """
    unit = fields.text(unit, "unit")
    if isinstance(result, Rule):
        return _rule_figure(result, unit)
    scenario = _a(Solution, result).scenario
    if len(drawn_reserves(result.mechanism)) > 1:
        return _titled(fact_charts.chances_chart(result), fact_charts.chances_title(vocabulary(scenario)))
    if result.rule is None:
        raise InputError('This solution is not a simple rule. Solve with form="simple", or use plot.allocation.')
    return _rule_figure(result.rule, unit or scenario.unit, scenario.quantity)


def allocation(solution: Solution) -> go.Figure:
    """Draw the chance of winning, for each own bid and each rival bid to beat. With groups, draw each group's.

    Args:
        solution: What `solve` returned.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.allocation(robauction.solve(scenario))
    """
    if _a(Solution, solution).scenario.groups:
        for_all = design(solution.scenario.replace(form="reserve"))
        return _titled(wins_chart(solution, for_all), "How often each group wins")
    return _titled(heatmaps.allocation_chart(solution), "Chance of winning")


def payments(solution: Solution) -> go.Figure:
    """Draw the price, for each own bid and each rival bid to beat.

    Args:
        solution: What `solve` returned.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.payments(robauction.solve(scenario))
    """
    return _titled(heatmaps.payment_chart(_without_groups(solution)), heatmaps.payment_title(solution))


def revenue(solution: Solution) -> go.Figure:
    """Draw the revenue under each prior, with the guarantee.

    Args:
        solution: What `solve` returned.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.revenue(robauction.solve(scenario))
    """
    figure = charts.revenue_chart(_a(Solution, solution))
    return _titled(figure, f"{capital(vocabulary(solution.scenario).revenue)} under each prior")


def wrong_prior(solution: Solution) -> go.Figure:
    """Draw this auction beside the auctions that are designed for a single prior.

    Args:
        solution: What `solve` returned.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.wrong_prior(robauction.solve(scenario))
    """
    return _titled(charts.wrong_prior_chart(_without_groups(solution)), "What trusting the wrong prior would cost")


def interim_allocation(solution: Solution) -> go.Figure:
    """Draw how often each bid wins, under each prior.

    Args:
        solution: What `solve` returned.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.interim_allocation(robauction.solve(scenario))
    """
    return _titled(charts.interim_allocation_chart(_without_groups(solution)), "How often each bid wins")


def interim_payments(solution: Solution) -> go.Figure:
    """Draw each bid's average payment, under each prior.

    Args:
        solution: What `solve` returned.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.interim_payments(robauction.solve(scenario))
    """
    return _titled(charts.interim_payment_chart(_without_groups(solution)), "Each bid's average payment")


def fears(solution: Solution) -> go.Figure:
    """Draw the worst-case prior of an ambiguity-averse buyer, for each true value and each bid.

    Args:
        solution: What `solve` returned.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.fears(robauction.solve(scenario))
    """
    return _titled(heatmaps.fears_chart(_without_groups(solution).as_listed()), "The prior that each buyer fears")


def comparison(result: Comparison | Solution) -> go.Figure:
    """Draw this auction beside the familiar ones.

    Args:
        result: What `compare` returned, or a solution to compare.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.comparison(robauction.solve(scenario))
    """
    return _titled(compare_charts.comparison_chart(_comparison(result)), "Beside the familiar auctions")


def gains(result: Comparison | Solution) -> go.Figure:
    """Draw where the gain over an ordinary auction comes from.

    Args:
        result: What `compare` returned, or a solution to compare.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.gains(robauction.solve(scenario))
    """
    return _titled(compare_charts.gains_chart(_comparison(result)), "Where the gain comes from")


def objectives(solution: Solution) -> go.Figure:
    """Solve for each of the three aims, and draw the three auctions side by side.

    Args:
        solution: What `solve` returned.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.objectives(robauction.solve(scenario))
    """
    figure = aim_chart.aims_chart(aims.compare_aims(_a(Solution, solution)))
    return _titled(figure, "Three aims", has_added_constraints(solution))


def frontier(solution: Solution, view: Literal["average", "priors"] = "average") -> go.Figure:
    """Draw the trade-off between two goals. This solves the scenario several more times.

    Args:
        solution: What `solve` returned.
        view: "average" sets the guarantee against the mean revenue. "priors", which needs exactly two priors,
            sets the revenue under one against the revenue under the other.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.frontier(robauction.solve(scenario))
    """
    fields.choice(view, "view", ("average", "priors"))
    traced = frontiers.frontier(_a(Solution, solution), view)
    figure = frontier_chart.frontier_chart(traced, compare_briefly(solution).entries)
    return _titled(figure, "Trade-offs", has_added_constraints(solution))


def sweep(result: Sweep) -> go.Figure:
    """Draw each form's guarantee and the thresholds as one setting varies, with the stretches of Theorems 3 to 6.

    Args:
        result: What `sweep` returned.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.sweep(robauction.sweep(scenario, "prior"))
    """
    return _swept(_a(Sweep, result), lead=False)


def buyers(solution: Solution, lead: bool = False) -> go.Figure:
    """Solve for other numbers of buyers, and draw each form's guarantee.

    Args:
        solution: What `solve` returned.
        lead: Draw this auction's lead over the best second-price auction, in place of the guarantees.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.buyers(robauction.solve(scenario))
    """
    return _swept(sweeps.sweep(_a(Solution, solution), "buyers"), lead)


def doubt(solution: Solution, lead: bool = False) -> go.Figure:
    """Solve for a growing radius of doubt about the priors, and draw each form's guarantee.

    Args:
        solution: What `solve` returned.
        lead: Draw this auction's lead over the best second-price auction, in place of the guarantees.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.doubt(robauction.solve(scenario))
    """
    return _swept(sweeps.sweep(_a(Solution, solution), "doubt"), lead)


def stress(result: StressResult) -> go.Figure:
    """Draw how far the auction's revenue can fall as doubt grows, marking the doubt of the stress test.

    Args:
        result: What `stress` returned.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.stress(robauction.stress(robauction.solve(scenario)))
    """
    return _titled(stress_charts.stress_chart(_a(StressResult, result)), "Under priors that are not listed")


def worst_prior(result: StressResult | Solution) -> go.Figure:
    """Draw the worst prior beside the listed priors.

    Args:
        result: A stress test, for the worst prior that it found, or a solution, for the worst that its
            guarantee covers.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.worst_prior(robauction.solve(scenario))
    """
    if isinstance(result, Solution):
        if result.scenario.facts:
            return _titled(fact_charts.region_chart(result), fact_charts.share_title(vocabulary(result.scenario)))
        return _titled(charts.worst_member_chart(_without_groups(result)), "The worst prior that is covered")
    return _titled(stress_charts.finding_chart(_a(StressResult, result)), "The worst prior found")


def simulation(result: Simulation) -> go.Figure:
    """Draw a simulation's running average, with the sampling error around the exact figure.

    Args:
        result: What `simulate` returned.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> figure = robauction.plot.simulation(robauction.simulate(robauction.solve(scenario), auctions=100))
    """
    return _titled(running_mean_chart(_a(Simulation, result)), "The average so far")


def history(past: History, scenario: Scenario | None = None) -> go.Figure:
    """Draw the amounts in a history of bids.

    Args:
        past: What `read_history` returned.
        scenario: A scenario made from the history, whose priors are drawn over the amounts.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> import pandas as pd
        >>> bids = pd.DataFrame({"bid": range(10, 90), "lot": [*range(40)] * 2, "kind": ["a", "b"] * 40})
        >>> past = robauction.read_history(bids, value="bid", auction="lot", by="kind", warn=False)
        >>> figure = robauction.plot.history(past)
    """
    return _titled(history_chart(_a(History, past), scenario and _a(Scenario, scenario)), "Past bids")


def reserve(advice: Advice, segment: str | None = None) -> go.Figure:
    """Draw what each reserve would have earned on the past auctions, marking today's and the advised reserve.

    Args:
        advice: What `advise` returned.
        segment: The name of one segment to draw, in place of all the auctions.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> import pandas as pd
        >>> bids = pd.DataFrame({"bid": range(10, 90), "lot": [*range(40)] * 2, "kind": ["a", "b"] * 40})
        >>> past = robauction.read_history(bids, value="bid", auction="lot", by="kind", warn=False)
        >>> figure = robauction.plot.reserve(robauction.advise(past))
    """
    return _titled(reserve_chart(_a(Advice, advice), segment), "On the past auctions")


def segments(result: Advice | Replay, column: str | None = None) -> go.Figure:
    """Draw the gain over today's rule in each segment, with its interval.

    Args:
        result: What `advise` or `replay` returned.
        column: The column whose segments are drawn, if the history has several.

    Returns:
        A Plotly figure.

    Raises:
        InputError: If an argument is of the wrong kind.

    Examples:
        >>> import robauction
        >>> import pandas as pd
        >>> bids = pd.DataFrame({"bid": range(10, 90), "lot": [*range(40)] * 2, "kind": ["a", "b"] * 40})
        >>> past = robauction.read_history(bids, value="bid", auction="lot", by="kind", warn=False)
        >>> figure = robauction.plot.segments(robauction.replay(robauction.Rule(30), past))
    """
    figure = segment_chart(result if isinstance(result, Replay) else _a(Advice, result), column)
    return _titled(figure, "Gain by segment")


def _a(kind: type[Subject], given: object) -> Subject:
    if not isinstance(given, kind):
        raise InputError(f"This chart draws a robauction.{kind.__name__}, not a {type(given).__name__}. Pass one.")
    return given


def _listed_priors(given: Scenario | Solution, group: str | None) -> Scenario:
    """A scenario that has at least one prior, and one distribution for each."""
    scenario = given.scenario if isinstance(given, Solution) else _a(Scenario, given)
    if scenario.groups:
        names = [each.name for each in scenario.groups]
        if not isinstance(group, str) or group not in names:
            raise InputError(f"This chart draws one group. Set group to {' or '.join(map(quoted, names))}.")
        return group_alone(scenario, names.index(group))
    if group is not None:
        raise InputError("The scenario has no groups. Leave group out.")
    if scenario.facts and isinstance(given, Solution):
        return given.as_listed().scenario
    if not scenario.priors:
        raise InputError("The scenario has facts but no priors to draw. Pass its solution, which has a worst prior.")
    return scenario


def _for_group(title: str, group: str | None) -> str:
    return title if group is None else f"{title} for {escape(quoted(group))}"


def _without_groups(given: Solution) -> Solution:
    if _a(Solution, given).scenario.groups:
        raise InputError("This chart is not drawn for groups. Use plot.allocation, plot.revenue or plot.priors.")
    return given


def _rule_figure(drawn: Rule, unit: str, quantity: int = 1) -> go.Figure:
    if drawn.group_reserves:
        raise InputError("This chart needs one reserve for all. For groups, pass the solution to plot.allocation.")
    return _titled(rule_chart(drawn, unit, quantity=quantity), "Who wins, and at what price")


def _comparison(given: Comparison | Solution) -> Comparison:
    return compare(given) if isinstance(given, Solution) else _a(Comparison, given)


def _swept(found: Sweep, lead: bool) -> go.Figure:
    if lead:
        return _titled(sweep_charts.lead_chart(found), "The lead over second-price", found.dropped_constraints)
    return _titled(sweep_charts.sweep_chart(found), CHART_TITLE, found.dropped_constraints)


def _titled(drawn: go.Figure, title: str, dropped_constraints: bool = False) -> go.Figure:
    """A page puts the title above the chart, and its theme behind it. Here the figure has to carry both."""
    if dropped_constraints:
        title = f"{title}<br><sup>{WITHOUT_ADDED_CONSTRAINTS}</sup>"
    figure = go.Figure(drawn.to_dict())
    return figure.update_layout(
        template="plotly_white",
        title={"text": title, "x": 0, "y": 1, "yanchor": "top", "pad": {"t": 12, "l": 8}},
        height=figure.layout.height + TITLE_HEIGHT,
        margin_t=(figure.layout.margin.t or 0) + TITLE_HEIGHT,
    )
