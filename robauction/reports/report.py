"""The report for a stakeholder: one HTML file that needs no network. It holds priors, never the rows behind them."""

import json
from collections.abc import Sequence
from importlib.resources import files
from typing import Any, NamedTuple

import jinja2
import numpy as np
import plotly.graph_objects as go
import plotly.io
from plotly.offline import get_plotlyjs

from robauction.analysis.compare.charts import comparison_chart, comparison_note
from robauction.analysis.compare.comparison import compare
from robauction.analysis.explain import heatmaps, summary
from robauction.analysis.explain.charts import revenue_chart
from robauction.analysis.explain.rule import rule_in_words
from robauction.analysis.run.charts import running_mean_chart
from robauction.analysis.run.simulation import simulate
from robauction.analysis.stress.charts import stress_chart
from robauction.analysis.stress.findings import DEFAULT_EPSILON, stress_test
from robauction.charts import style
from robauction.charts.priors import priors_chart
from robauction.problem import virtual
from robauction.solvers.dispatch import method_description
from robauction.solvers.solution import Solution
from robauction.words.formatting import count, money, percent, price
from robauction.words.glossary import GLOSSARY

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("robauction.reports", "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_EXPLAINED = (
    "prior",
    "value",
    "guaranteed revenue",
    "binding prior",
    "reserve",
    "second-price auction",
    "Myerson's auction",
    "upper bound",
)


class PriorRow(NamedTuple):
    name: str
    colour: str
    binds: bool
    figures: Sequence[str]


def html_report(solution: Solution, todays_reserve: float | None = None, epsilon: float = DEFAULT_EPSILON) -> str:
    """`todays_reserve` and `epsilon` are as for `compare` and `stress_test`."""
    scenario, unit = solution.scenario, solution.scenario.unit
    comparison, stress = compare(solution, todays_reserve), stress_test(solution, epsilon)
    simulation = simulate(solution)
    charts = {
        "allocation": heatmaps.allocation_chart(solution, 270),
        "payment": heatmaps.payment_chart(solution, 270),
        "revenue": revenue_chart(solution),
        "comparison": comparison_chart(comparison),
        "stress": stress_chart(stress, 240),
        "simulation": running_mean_chart(simulation, 220),
        "priors": priors_chart(scenario, 220),
    }
    spread = np.quantile(simulation.revenues, [0.05, 0.25, 0.5, 0.75, 0.95], method="inverted_cdf")
    return _TEMPLATES.get_template("report.html").render(
        title=scenario.name.strip() or "A robust auction",
        described=summary.describe(scenario),
        headline=summary.headline(solution),
        rule=rule_in_words(solution),
        figures={each.label: each.value for each in summary.headline_figures(solution)},
        surprises=summary.surprises(solution.verification),
        optimal=solution.status == "optimal",
        proof=summary.proof(solution),
        notes=solution.notes,
        payment_title=heatmaps.payment_title(solution),
        heatmap_note=heatmaps.reading_note(scenario),
        comparison=comparison,
        comparison_note=comparison_note(comparison),
        todays_reserve=None if todays_reserve is None else price(todays_reserve, unit),
        stress=stress,
        epsilon=percent(epsilon),
        simulation=simulation,
        spread=[money(amount, unit, like=simulation.exact or scenario.scale) for amount in spread],
        assumptions=_assumptions(solution),
        priors=_prior_rows(solution),
        checks=solution.verification.checks,
        properties=summary.properties(solution.verification),
        method=method_description(solution.method),
        glossary={term: GLOSSARY[term] for term in _EXPLAINED},
        charts={name: _plain(figure) for name, figure in charts.items()},
        chart_config=style.CONFIG | {"responsive": False},
        plotly=get_plotlyjs(),
        stylesheet=_asset("report.css"),
        script=_asset("report.js"),
    )


def _asset(name: str) -> str:
    return (files("robauction.reports") / "templates" / name).read_text(encoding="utf-8")


def _plain(figure: go.Figure) -> Any:
    return json.loads(plotly.io.to_json(figure, validate=False))


def _assumptions(solution: Solution) -> list[str]:
    scenario, unit = solution.scenario, solution.scenario.unit
    lowest, highest = (price(scenario.values[end], unit) for end in (0, -1))
    values = f"one of {len(scenario.values)} amounts from {lowest} to {highest}" if lowest != highest else lowest
    true_prior = "The prior below is" if len(scenario.priors) == 1 else f"One of the {len(scenario.priors)} priors is"
    rivals = " Their values are private, and drawn independently from the same prior." * (scenario.buyers > 1)
    kept = price(scenario.seller_value, unit)
    return [
        f"One item is offered to {count(scenario.buyers, 'buyer')}.{rivals}",
        f"A buyer's value is {values}. Real values and bids are rounded down.",
        f"{true_prior} true. The guarantee does not cover others.",
        summary.MODEL_WORDS[scenario.model].meaning + " The seller may pay rebates." * scenario.rebates,
        f"Unsold, the item is worth {kept} to the seller, and revenue is counted net of that."
        if scenario.seller_value
        else "Unsold, the item is worth nothing to the seller.",
    ]


def _prior_rows(solution: Solution) -> list[PriorRow]:
    scenario, unit = solution.scenario, solution.scenario.unit
    reserves = [*(price(value, unit) for value in scenario.values), "Never sell"]
    thresholds = virtual.thresholds(scenario.grid, scenario.probabilities, scenario.seller_value)
    sales = solution.mechanism.sale_chance(scenario.probabilities)
    rows = []
    for k, (name, earned) in enumerate(solution.revenue_by_prior.items()):
        mean = money(float(scenario.probabilities[k] @ scenario.grid), unit, like=scenario.scale)
        revenue = money(earned, unit, like=solution.worst_case_revenue or None)
        figures = mean, reserves[thresholds[k]], summary.chance(sales[k]), revenue
        rows.append(PriorRow(name, style.prior_colour(k), name in solution.binding_priors, figures))
    return rows
