"""What a file gives, for each kind of file: the controls on one side, and the priors and the way on on the other."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from robauction.analysis.explain.summary import describe
from robauction.charts.priors import priors_chart
from robauction.errors import InputError
from robauction.files.loading import read_scenario_file, title_of
from robauction.files.prior_tables import read_prior_table
from robauction.history.bids import Selection
from robauction.history.charts import bars_are_priors, history_chart
from robauction.history.priors import History
from robauction.problem.scenario import Scenario
from robauction.ui import display, page, text
from robauction.ui.data import controls, reading
from robauction.ui.data.upload import HISTORY, SCENARIO, TABLE, Upload
from robauction.words.formatting import count, price, quoted


def show(upload: Upload, left: DeltaGenerator, right: DeltaGenerator) -> None:
    """Whatever goes wrong, the controls drawn so far, the reading options and the preview stay on the page."""
    answer = right.container()
    roles: dict[str, str] = {}
    troubled = False
    with left, st.container(gap="xsmall"):
        kind = reading.kind_picker(upload)
        try:
            with st.container(gap="xsmall"):
                if kind == HISTORY:
                    selection = controls.choose_selection(upload)
                    roles = _roles(selection)
                    _history(upload, selection, answer)
                else:
                    {TABLE: _table, SCENARIO: _scenario_file}[kind](upload, answer)
        except InputError as problem:
            troubled = True
            with answer:
                reading.show_problem(upload, problem)
        reading.option_controls(upload, kind)
    if kind != SCENARIO and (sheet := upload.readable_sheet()):
        with right if troubled else st.container():  # beside a problem, since it helps to solve it
            reading.preview(sheet, roles)


def _roles(selection: Selection) -> dict[str, str]:
    parts = [(name, "filter") for name, _ in selection.where]
    parts += [(selection.auction or "", "auction"), (selection.bidder or "", "bidder"), (selection.by or "", "segment")]
    parts += [(selection.relative_to or "", "divisor"), (selection.value, "amount")]
    return {name: role for name, role in parts if name and name.casefold() != role}


def _history(upload: Upload, selection: Selection, answer: DeltaGenerator) -> None:
    history, model = controls.choose_priors(upload, upload.bids(selection))
    guessed, reasons = upload.guess()
    standing = [reason for part, reason in reasons.items() if getattr(selection, part) == getattr(guessed, part)]
    usual = history.bids.usual_buyers
    with answer:
        buyers = [f"The median auction had {count(usual, 'buyer')}."] if usual else []
        text.verdict(history.headline, [*standing, *buyers, history.caveat])
        _way_on(history.scenario.replace(model=model), history.warnings, history.bids.notes)
        lines = "" if bars_are_priors(history) else "Bars are the file, and lines are the priors. "
        about = lines + " ".join(note for note in history.notes if note not in history.bids.notes)
        display.chart(history_chart(history, 260), "", "histogram", about)
        _rows_used(history)


def _rows_used(history: History) -> None:
    bids = history.bids
    used, dropped = st.container(key="pair-rows").columns([2, 3], gap="medium")
    with used:
        sizes = [f"{size:,.0f}" for size in history.counts.sum(axis=1)]
        display.table(["Used", "Rows"], zip(history.scenario.names, sizes, strict=False))
    with dropped:
        rows = [(each.reason, f"{each.rows:,}", str(each.first_row)) for each in bids.dropped]
        display.table(["Dropped", "Rows", "First row"], rows or [("None", "0", "")])


def _table(upload: Upload, answer: DeltaGenerator) -> None:
    buyers, model = controls.choose_market(upload, None)
    scenario, notes = read_prior_table(upload.sheet(), title_of(upload.name))
    ends = " to ".join(dict.fromkeys(price(scenario.values[end], scenario.unit) for end in (0, -1)))
    headline = f"{count(len(scenario.priors), 'prior')} over {count(len(scenario.values), 'value')} ({ends})."
    details = ["Each column is scaled to sum to 1, so probabilities, percentages and counts all work."]
    # Counts and percentages are expected. A total near 1 or 100, but not at it, is more likely a slip.
    slips = [
        f"{quoted(prior.name)} sums to {prior.total:.6g}. Check it for a slip."
        for prior in scenario.priors
        if any(0.005 < abs(prior.total / whole - 1) < 0.25 for whole in (1, 100))
    ]
    with answer:
        text.verdict(headline, details)
        _way_on(scenario.replace(buyers=buyers, model=model), [], [*notes, *slips])
        display.chart(priors_chart(scenario), "", "priors")


def _scenario_file(upload: Upload, answer: DeltaGenerator) -> None:
    scenario, notes = read_scenario_file(upload.content, upload.options.encoding)
    with answer:
        text.verdict(f"{scenario.name or 'A scenario'}: {describe(scenario)}.")
        _way_on(scenario, [], notes)
        display.chart(priors_chart(scenario), "", "priors")


def _way_on(scenario: Scenario, warnings: Sequence[str], notes: Sequence[str]) -> None:
    with st.container(gap="xsmall"):
        if warnings:
            text.warning(" ".join(warnings))
        if notes:
            text.note(" ".join(notes))
        if st.button("Design the auction for these priors", "use-priors", type="primary", icon=":material/tune:"):
            page.open_in_design(scenario)
