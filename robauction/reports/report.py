"""The report for a stakeholder: one HTML file that needs no network. It holds priors, never the rows behind them."""

from typing import Any

from robauction.analysis.compare import words as compare_words
from robauction.analysis.compare.charts import comparison_chart, comparison_note
from robauction.analysis.compare.comparison import compare_briefly
from robauction.analysis.explain import remarks, summary
from robauction.analysis.explain.statement import describe_auction
from robauction.analysis.real_values import band_note
from robauction.analysis.run import simulation
from robauction.analysis.run.charts import spread_chart
from robauction.analysis.stress import words as stress_words
from robauction.analysis.stress.charts import stress_chart
from robauction.analysis.stress.findings import stress, stress_obstacle
from robauction.history.remedies import for_report
from robauction.reports import wording
from robauction.reports.drawing import drawn
from robauction.reports.kinds import ReportChart, ReportSection, Telling, telling_of
from robauction.reports.prior_table import left_out, prior_table, shown_priors
from robauction.reports.real_auctions import RealAuctions
from robauction.reports.rendering import render
from robauction.solvers.dispatch import method_description, solve
from robauction.solvers.simple import LOOSE_BOUND, simple_solution, with_bound_of
from robauction.solvers.solution import Solution
from robauction.words.vocabulary import vocabulary

FEWER_SIMULATED = 1_000
SECONDS_FOR_A_BOUND = 10
# Half a printed page is too narrow for the numbers of a wider heatmap.
MOST_VALUES_SIDE_BY_SIDE = 6


def html_report(solution: Solution, radius: float | None = None, real: RealAuctions | None = None) -> str:
    """`radius` is the stress test's. With `real`, the report leads with the past auctions and the model follows."""
    solution = _with_close_bound(solution)
    scenario, telling = solution.scenario, telling_of(solution)
    questions = [*telling.sections(), *([] if stress_obstacle(scenario) else [_stress(solution, radius)])]
    if not (real and real.covers(scenario)):
        questions = [_comparison(solution), *questions, _single_auction(solution)]
    auction_charts, market_charts = telling.auction_charts(), telling.market_charts()
    charts = [*auction_charts, *market_charts, *(chart for question in questions for chart in question.charts)]
    shown = shown_priors(solution.as_listed() if scenario.facts else solution)
    return render(
        "report.html",
        {chart.name: drawn(chart.figure, shown) for chart in charts},
        title=scenario.name.strip() or "A robust auction",
        described=summary.describe(scenario),
        source=scenario.source,
        story=real and real.story,
        advice=real and real.advice,
        paragraph=for_report,
        provenance=wording.provenance(scenario),
        **_auction(telling),
        auction_charts=auction_charts,
        side_by_side=len(auction_charts) > 1 and len(solution.mechanism.values) <= MOST_VALUES_SIDE_BY_SIDE,
        questions=questions,
        assumptions=wording.assumptions(solution, telling.how_values_are_drawn(), telling.what_is_true()),
        market_charts=market_charts,
        prior_table=prior_table(solution) if scenario.priors else None,
        checks=solution.verification.checks,
        properties=summary.optional_properties(solution),
        method=method_description(solution.method),
        notes=solution.notes,
        terms=wording.terms(solution, telling.terms()),
    )


def _with_close_bound(solution: Solution) -> Solution:
    """With facts, a simple rule comes with so rough a bound that a good rule would look poor."""
    if not (solution.scenario.facts and LOOSE_BOUND in solution.notes):
        return solution
    optimum = solve(solution.scenario.replace(form="any"), time_limit=SECONDS_FOR_A_BOUND)
    return with_bound_of(solution, optimum) if optimum.upper_bound < solution.upper_bound else solution


def _auction(telling: Telling) -> dict[str, Any]:
    solution, scenario = telling.solution, telling.scenario
    # Priors from one history are not rival beliefs, and the cost of trusting one would read as a gain in real money.
    has_rivals = len(scenario.priors) > 1 and not (scenario.source or scenario.facts or scenario.groups)
    added = wording.added_constraints(solution)
    # An auction for one prior ignores requirements and added constraints, so it is no fair rival to one that has them.
    is_free = not (added or scenario.requirements)
    cautions = [*remarks.about(solution, telling.reserve), *telling.cautions(), band_note(solution)]
    return {
        "figure": summary.leading_figure(solution),
        "opening": telling.opening(),
        "headline": summary.headline(solution),
        "scope": summary.guarantee_meaning(scenario),
        "wrong_prior": summary.wrong_prior(solution) if has_rivals and is_free else "",
        "constraints": added or (_cost_of_requirements(solution) if scenario.requirements else ""),
        "auction": describe_auction(solution),
        "cautions": list(filter(None, cautions)),
        "proof": summary.proof(solution),
    }


def _cost_of_requirements(solution: Solution) -> str:
    free = remarks.without_requirements(solution.scenario)
    return remarks.cost_of_requirements(solution, solve(free) if free.form == "any" else simple_solution(free))


def _comparison(solution: Solution) -> ReportSection:
    scenario, found = solution.scenario, compare_briefly(solution)
    details = [*found.details, *filter(None, [found.reserve_note])]
    about = f"{comparison_note(found)} {left_out(scenario)}"
    chart = ReportChart("comparison", comparison_chart(found), compare_words.chart_title(scenario), about)
    heading = "Is it better than a familiar auction?"
    return ReportSection(heading, found.verdict, details, [chart], compare_words.meanings(found))


def _stress(solution: Solution, radius: float | None) -> ReportSection:
    scenario, found = solution.scenario, stress(solution, radius)
    chart = ReportChart(
        "stress", stress_chart(found, 230), stress_words.chart_title(scenario), stress_words.chart_note(found)
    )
    return ReportSection("What if every prior is wrong?", found.verdict, found.details, [chart])


def _single_auction(solution: Solution) -> ReportSection:
    words, auctions = vocabulary(solution.scenario), simulation.DEFAULT_AUCTIONS
    found = simulation.simulate(
        solution, auctions=auctions if simulation.is_quick(solution, auctions) else FEWER_SIMULATED
    )
    chart = ReportChart("simulation", spread_chart(found, 210), "The simulated auctions")
    heading = f"What will a single auction {words.earn}?"
    return ReportSection(heading, " ".join(found.details), [found.verdict], [chart])
