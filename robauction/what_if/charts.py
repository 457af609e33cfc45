"""Charts of a sweep: each form's guarantee above the thresholds, and one form's lead over a reserve alone."""

import math
from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from robauction.analysis.compare.dot_rows import aim_axis, aim_hover
from robauction.analysis.compare.end_labels import LABEL_MARGIN, LINE_HEIGHT, end_labels, label_rows
from robauction.analysis.compare.words import gain_title, promise
from robauction.analysis.explain.choices import form_titles
from robauction.charts import style
from robauction.charts.style import Spec
from robauction.what_if import words
from robauction.what_if.findings import SweepFindings
from robauction.what_if.thresholds import thresholds
from robauction.words.formatting import capital, quoted
from robauction.words.vocabulary import vocabulary

CROWD_TICKS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000]
# The shares of the height that the two panels take, and the pixels that the margins and the shared axis take.
GUARANTEE_PANEL, THRESHOLD_PANEL, AXIS_HEIGHT = (0.46, 1.0), (0.0, 0.32), 80
# The lower panel has room for this many lines of text. With more, only the best reserve is named.
MOST_THRESHOLD_ROWS = 7
# The share of the axis that a theorem's name takes on a phone.
NAME_WIDTH = 0.36
# Thresholds need no solve, so for a scenario with up to this many probabilities they are drawn at many more settings.
FINE_SIZE, FINE_SETTINGS = 200, 81
_DASHES = {"reserve": "solid", "simple": "dot", "any": "dash"}


def sweep_chart(sweep: SweepFindings, height: int = 440) -> go.Figure:
    """Each point's `customdata` is its phrase and then the form that a click on it opens, if it has one."""
    scenario, w, pixels = sweep.scenario, vocabulary(sweep.scenario), height - AXIS_HEIGHT
    guarantees, reserves = _guarantee_lines(sweep), _threshold_lines(sweep)
    upper, lower = _reach(guarantees, 0.02 * (sweep.written.largest or 1.0)), _reach(reserves, 0.1 * scenario.scale)
    named = reserves if sum(label_rows(line) for line in reserves) <= MOST_THRESHOLD_ROWS else reserves[-1:]
    labels = end_labels(guarantees, upper, pixels * (GUARANTEE_PANEL[1] - GUARANTEE_PANEL[0]))
    labels += end_labels(named, lower, pixels * (THRESHOLD_PANEL[1] - THRESHOLD_PANEL[0]), "y2")
    # A heading keeps the two panels from reading as one axis.
    heading = {
        "text": f"<b>The best {w.reserve}{', and each threshold' if scenario.priors else ''}</b>",
        "showarrow": False,
        "yshift": 6,
    }
    labels.append(
        heading | {"x": 0, "xref": "paper", "xanchor": "left", "y": 1, "yref": "y2 domain", "yanchor": "bottom"}
    )
    lower_title = "Threshold" if scenario.priors else capital(w.reserve)
    return _figure(
        sweep,
        [*reserves, *guarantees],
        aim_axis(scenario, capital(w.guarantee), range=upper, domain=GUARANTEE_PANEL),
        height,
        labels,
        yaxis2=style.money_axis(lower_title, scenario.unit, range=lower, domain=THRESHOLD_PANEL, nticks=4, anchor="x"),
    )


def lead_chart(sweep: SweepFindings, height: int = 340) -> go.Figure:
    """How far the scenario's own form is ahead of the best reserve alone."""
    scenario, form, alone, written = sweep.scenario, words.leading_form(sweep), sweep.line("reserve"), sweep.written
    leads = {
        at: written.gain(alone[at].guarantee, each.guarantee) for at, each in sweep.line(form).items() if at in alone
    }
    sentence = f"The lead is {aim_hover(scenario, 'y', written.largest)}"
    line = _line(sweep, form_titles(scenario)[form], leads, {"color": style.ACCENT, "width": 3}, sentence, form)
    # The axis reaches at least 1%, so that a negligible lead does not look large.
    reach = style.padded([0.0, 0.01 * (written.largest or 1.0), *leads.values()], 0.0, 0.06)
    labels = end_labels([line], reach, height - AXIS_HEIGHT)
    return _figure(sweep, [line], aim_axis(scenario, gain_title(scenario), range=reach), height, labels)


def _guarantee_lines(sweep: SweepFindings) -> list[Spec]:
    """The scenario's own form is drawn last, so that it stays in view where lines meet."""
    scenario, own, lines = sweep.scenario, words.leading_form(sweep), []
    does = promise(scenario, aim_hover(scenario, "y", sweep.written.largest))
    for form in sorted(sweep.forms, key=lambda form: form == own):
        look = {"color": style.ACCENT, "width": 3} if form == own else {"color": style.MUTED, "dash": _DASHES[form]}
        figures = {setting: design.guarantee for setting, design in sweep.line(form).items()}
        sentence = f"{capital(words.subject(sweep, form))} {does}"
        lines.append(_line(sweep, form_titles(scenario)[form], figures, look, sentence, form))
    return lines


def _threshold_lines(sweep: SweepFindings) -> list[Spec]:
    """Each prior's threshold, and last the reserve that is best over all the priors."""
    scenario, settings, lines = sweep.scenario, sweep.settings, []
    if sweep.dial.moves_thresholds and scenario.group_probabilities.size <= FINE_SIZE:
        settings = np.linspace(settings[0], settings[-1], FINE_SETTINGS).round(10).tolist()
    amount, reserve = style.hover_money("y", scenario.unit, scenario.scale), vocabulary(scenario).reserve
    for row in zip(*(thresholds(sweep.dial.at(setting)) for setting in settings), strict=True):
        name, prior, group, _ = row[0]
        look = {"color": style.prior_colour(prior), "dash": style.DASHES[group]}
        label = scenario.groups[group].name if scenario.groups else name  # the colour says which prior it is
        sentence = f"The threshold for {style.label(quoted(name))} is {amount}."
        lines.append(
            {"type": "scatter", "mode": "lines", "x": settings, "y": [each.amount for each in row], "line": look}
            | {"name": style.escape(name), "meta": style.escape(label), "hovertemplate": style.hover(sentence)}
        )
    best = {setting: design.reserve for setting, design in sweep.line("reserve").items()}
    look = {"color": style.MUTED, "dash": "dot"}
    lines.append(
        _line(
            sweep, f"Best {reserve}", best, look, f"{capital(words.subject(sweep, 'reserve'))} is {amount}", "reserve"
        )
    )
    return [line | {"yaxis": "y2"} for line in lines]


def _line(
    sweep: SweepFindings, name: str, figures: Mapping[float, float | None], look: Spec, sentence: str, form: str
) -> Spec:
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": style.escape(name),
        "meta": style.escape(name),
        "cliponaxis": False,
        "x": sweep.settings,
        "y": [figures.get(setting) for setting in sweep.settings],
        "line": {"width": 1.8} | look,
        "marker": {"size": 9 if look["color"] == style.ACCENT else 6},
        "customdata": [[style.label(sweep.dial.phrase(setting), 40), form] for setting in sweep.settings],
        "hovertemplate": style.hover(f"{sentence}<br>%{{customdata[0]}}."),
    }


def _reach(lines: list[Spec], least_span: float) -> list[float]:
    return style.padded([y for line in lines for y in line["y"] if y is not None] or [0.0], least_span, 0.1)


def _figure(
    sweep: SweepFindings, lines: list[Spec], up: Spec, height: int, labels: list[Spec], **layout: Spec
) -> go.Figure:
    (shapes, names), current = _stretches(sweep), sweep.dial.current
    if current is not None and sweep.settings[0] < current < sweep.settings[-1]:
        now = {
            "text": "Now",
            "textposition": "end",
            "textangle": 0,
            "xanchor": "left",
            "yanchor": "top",
            "font": {"size": 12},
        }
        shapes.append(style.guide("x", current, width=1) | {"label": now})
    return style.figure(
        lines,
        _setting_axis(sweep) | {"anchor": "y2" if layout else "y"},
        up,
        height,
        shapes=shapes,
        annotations=[*labels, *names],
        showlegend=False,
        margin={
            "l": 8,
            "r": LABEL_MARGIN,
            "t": 12 + max((LINE_HEIGHT + name["yshift"] for name in names), default=0),
            "b": 8,
            "pad": 3,
        },
        **layout,
    )


def _setting_axis(sweep: SweepFindings) -> Spec:
    dial, title = sweep.dial, style.label(sweep.dial.title, 36)
    if dial.measure == "amount":
        return style.money_axis(title, dial.unit, showgrid=False)
    if dial.measure == "share":
        return style.axis(title, showgrid=False, tickformat=".0%")
    ticks = {"type": "log", "tickvals": CROWD_TICKS} if _is_logarithmic(sweep) else {"tickvals": sweep.settings}
    return style.axis(title, showgrid=False, tickangle=0, **ticks)


def _stretches(sweep: SweepFindings) -> tuple[list[Spec], list[Spec]]:
    """A band behind both panels for each theorem, and its name above. Narrow neighbours take turns in two rows."""
    span, bands, names, row = sweep.settings[-1] - sweep.settings[0], [], [], 0
    middles = [(start + end) / 2 for _, start, end in sweep.stretches]
    for place, (theorem, start, end) in enumerate(sweep.stretches):
        row = 1 - row if place and middles[place] - middles[place - 1] < NAME_WIDTH * span else 0
        bands.append(
            {"type": "rect", "x0": start, "x1": end, "y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
            | {"fillcolor": style.faded(style.MUTED, 0.22 if place % 2 else 0.09), "line": {"width": 0}}
        )
        across = math.log10(middles[place]) if _is_logarithmic(sweep) else middles[place]
        names.append(
            {"text": theorem, "x": across, "y": 1, "yref": "paper", "yanchor": "bottom", "yshift": LINE_HEIGHT * row}
            | {"showarrow": False, "font": {"size": 12}}
        )
    return bands, names


def _is_logarithmic(sweep: SweepFindings) -> bool:
    return sweep.dial.measure == "count" and sweep.settings[-1] > 10
