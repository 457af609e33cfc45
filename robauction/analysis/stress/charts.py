"""Charts of a stress test: how the guarantee wears away as doubt grows, and the worst prior that was found."""

from collections.abc import Mapping

import plotly.graph_objects as go

from robauction.analysis.compare.dot_rows import aim_axis, aim_hover
from robauction.analysis.compare.end_labels import LABEL_MARGIN, end_labels
from robauction.analysis.compare.words import measure_title, promise
from robauction.analysis.stress import words
from robauction.analysis.stress.findings import worst_by_doubt
from robauction.analysis.stress.results import FoundPrior, StressFindings
from robauction.charts import style
from robauction.charts.priors import range_labels, value_ranges
from robauction.charts.style import Spec
from robauction.words.formatting import capital
from robauction.words.vocabulary import vocabulary

AXIS_HEIGHT = 70  # pixels

ByDoubt = Mapping[float, float]


def stress_chart(
    result: StressFindings, height: int = 280, worst: ByDoubt | None = None, redesigned: ByDoubt | None = None
) -> go.Figure:
    """The auction's `worst` figure as doubt grows, beside the guarantee of an auction `redesigned` for each doubt.

    `worst` is what `worst_by_doubt` gives, and is computed here if it is left out.
    """
    scenario, w, tested = result.scenario, vocabulary(result.scenario), result.nearby.score
    figure, doubt = aim_hover(scenario, "y", result.size), f"if %{{x:.0%}} of {w.bidders} may not fit the priors."
    ours = {**(worst or worst_by_doubt(result.solution)), result.radius: tested}
    lines = [
        _line("Your auction", ours, {"color": style.ACCENT, "width": 3}, f"The worst found is {figure}<br>{doubt}")
    ]
    if redesigned:
        look = {"color": style.MUTED, "width": 2, "dash": "dash"}
        lines.insert(0, _line("If redesigned", redesigned, look, f"A redesign {promise(scenario, figure)}<br>{doubt}"))
    reach = style.padded((y for line in lines for y in line["y"]), 0.02 * (result.written.largest or 1.0))
    mark: Spec = {"type": "scatter", "mode": "markers+text", "x": [result.radius], "y": [tested], "hoverinfo": "skip"}
    mark |= {"marker": {"size": 13, "color": style.ACCENT}, "cliponaxis": False}
    mark |= {"text": [style.escape(result.written.figure(tested))], "textfont": {"size": 14, "weight": 600}}
    mark["textposition"] = "bottom right" if scenario.objective == "regret" else "top right"
    return style.figure(
        [*lines, mark],
        style.axis(f"Share of {w.bidders} who may not fit", showgrid=False, tickformat=".0%"),
        aim_axis(scenario, measure_title(scenario), range=reach),
        height,
        shapes=[style.guide("x", result.radius, width=1)],
        annotations=end_labels(lines, reach, height - AXIS_HEIGHT),
        showlegend=False,
        margin={"l": 8, "r": LABEL_MARGIN, "t": 12, "b": 8, "pad": 3},
    )


def _line(name: str, figures: ByDoubt, look: Spec, sentence: str) -> Spec:
    radii = sorted(figures)
    points = {"x": radii, "y": [figures[radius] for radius in radii], "marker": {"size": 5}}
    named = {"name": name, "meta": style.escape(name), "hovertemplate": style.hover(sentence)}
    return {"type": "scatter", "mode": "lines+markers", "line": look, **points, **named}


def finding_chart(result: StressFindings, finding: FoundPrior | None = None, height: int = 280) -> go.Figure:
    """A prior that was found, by default the worst, as bars under the lines of the listed priors."""
    scenario, w, finding = result.scenario, vocabulary(result.scenario), finding or result.worst
    sentence = f"a {w.bidder}'s {w.value} is %{{customdata}} with chance %{{y:.1%}}."
    middles, ranges = sum(value_ranges(scenario)) / 2, [style.escape(each) for each in range_labels(scenario)]
    found: Spec = {
        "type": "bar",
        "name": "Prior found",
        "x": middles,
        "customdata": ranges,
        "y": finding.probabilities,
        "marker": {"color": style.faded(style.MUTED, 0.5)},
        "hovertemplate": style.hover(f"Under the prior found,<br>{sentence}"),
    }
    sources = [k for k in (-finding.weights).argsort()[:3].tolist() if finding.weights[k] >= words.LEAST_NAMED_WEIGHT]
    lines = []
    for k, probabilities in enumerate(scenario.probabilities):
        # The priors that the found prior comes from are drawn in full colour, and the others faintly.
        if k in sources or len(scenario.priors) <= style.MOST_IN_LEGEND:
            look = {"showlegend": True, "opacity": 1 if k in sources else 0.35, "customdata": ranges}
            lines.append(style.prior_line(scenario, k, middles, probabilities, sentence, **look))
    across = style.value_axis(capital(w.value), scenario)
    return style.figure([found, *lines], across, style.chance_axis("Chance"), height)
