"""Charts of a stress test: how far revenue falls, and the prior that does it."""

import plotly.graph_objects as go

from robauction.analysis.amounts import amount_beside
from robauction.analysis.stress.findings import StressResult
from robauction.analysis.stress.results import Finding
from robauction.analysis.stress.words import outcome
from robauction.charts import style
from robauction.charts.style import Spec
from robauction.words.formatting import percent


def stress_chart(result: StressResult, height: int = 280) -> go.Figure:
    """The guarantee, and beside it the lowest revenue found among mixtures and among nearby priors."""
    scenario, guarantee = result.scenario, result.guarantee
    findings = {f"Worst found within ε = {percent(result.epsilon)}": result.nearby}
    if len(scenario.priors) > 1:
        findings = {"Worst mixture found": result.mixture} | findings
    revenue = [guarantee, *(finding.revenue for finding in findings.values())]
    written = [amount_beside(guarantee, guarantee, scenario), *(outcome(result, each) for each in findings.values())]
    colours = [style.BAD if result.shortfall(finding) else style.MUTED for finding in findings.values()]
    priors = ["the worst listed prior", *(finding.description for finding in findings.values())]
    bars: Spec = {
        "type": "bar",
        "x": [style.label(name, 14) for name in ("Guaranteed revenue", *findings)],
        "y": revenue,
        "width": 0.55,
        "marker": {"color": [style.ACCENT, *colours]},
        "text": [style.escape(amount).replace(" (", "<br>(") for amount in written],
        "textposition": "outside",
        "cliponaxis": False,
        "customdata": [style.label(words, 40) for words in priors],
        "hovertemplate": style.hover("Under %{customdata},<br>the auction earns %{text}."),
    }
    low, high = min(0.0, *revenue), max(0.0, *revenue)
    room = 0.25 * (high - low) or scenario.scale
    return style.figure(
        [bars],
        style.axis("", showgrid=False, tickangle=0),
        style.money_axis("Expected revenue", scenario.unit, range=[low - room * (low < 0), high + room]),
        height,
    )


def finding_chart(result: StressResult, finding: Finding, height: int = 280) -> go.Figure:
    """A prior that was found, as bars, under the lines of the listed priors that it is made from."""
    scenario = result.scenario
    sentence = f"a buyer's value is {style.hover_money('x', scenario.unit)} with chance %{{y:.1%}}."
    found: Spec = {
        "type": "bar",
        "name": "Prior found",
        "x": scenario.grid,
        "y": finding.probabilities,
        "marker": {"color": style.faded(style.MUTED, 0.5)},
        "hovertemplate": style.hover(f"Under the prior found,<br>{sentence}"),
    }
    sources = [k for k in (-finding.weights).argsort()[:3].tolist() if finding.weights[k] > 0]
    lines = [
        style.prior_line(scenario, k, scenario.grid, scenario.probabilities[k], sentence, showlegend=True)
        for k in sources
    ]
    return style.figure([found, *lines], style.value_axis("Value", scenario), style.chance_axis("Probability"), height)
