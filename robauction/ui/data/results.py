"""What a file gives, for each kind of file: the controls on one side, and the answer on the other."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from robauction.analysis.explain.summary import describe
from robauction.charts.priors import priors_chart
from robauction.errors import InputError
from robauction.files.loading import read_scenario_file
from robauction.files.prior_tables import one_row_a_person, read_prior_table
from robauction.history.estimation.priors import DEFAULT_BUYERS
from robauction.problem.scenario import Scenario
from robauction.sheets.options import AmbiguityError
from robauction.sheets.paths import title_of
from robauction.ui import display, page, text
from robauction.ui.data import controls, history_tabs
from robauction.ui.data.history_check import check_history
from robauction.ui.data.upload import HISTORY, SCENARIO, TABLE, Upload
from robauction.ui.tables import reading
from robauction.ui.tables.confirmation import confirmed_roles
from robauction.words.formatting import count, price, quoted


def show(upload: Upload, panels: history_tabs.Panels) -> None:
    """After an error, the controls stay on the page so that it can be fixed."""
    kind = upload.file_kind()
    if kind == HISTORY and not upload.confirmed:
        check_history(upload)
        return
    left, right = st.container(key="answer-first").columns([9, 20], gap="medium")
    with left, st.container(gap="xsmall"):
        if kind == HISTORY:
            _history(upload, right, panels)
            return
        try:
            {TABLE: _table, SCENARIO: _scenario_file}[kind](upload, right)
        except InputError as problem:
            with right:
                reading.show_problem(upload, problem)
        controls.file_options(upload, kind)
    if kind == TABLE and (sheet := upload.readable_sheet()):
        with right:
            reading.preview(sheet, {})


def _history(upload: Upload, answer: DeltaGenerator, panels: history_tabs.Panels) -> None:
    history = None
    try:
        history = upload.history()
    except InputError as problem:
        with answer:
            reading.show_problem(upload, problem)
    confirmed_roles(upload)
    controls.settings(upload, history)
    if history:
        history_tabs.assumptions(history)
        with answer:
            history_tabs.show(upload, history, panels)


def _table(upload: Upload, answer: DeltaGenerator) -> None:
    if "file" not in upload.choices and (doubt := one_row_a_person(upload.sheet())):
        raise AmbiguityError(doubt, "file", {HISTORY: "Read each row as one value", TABLE: "It is a prior table"})
    kept = upload.kept("table-buyers", DEFAULT_BUYERS)
    buyers = st.number_input("Buyers", 1, step=1, help=text.tip("buyers"), **kept)
    scenario, notes = read_prior_table(upload.sheet(), title_of(upload.name), trusted=True)
    ends = " to ".join(dict.fromkeys(price(scenario.values[end], scenario.unit) for end in (0, -1)))
    headline = f"{count(len(scenario.priors), 'prior')} over {count(len(scenario.values), 'value')} ({ends})."
    details = ["Each column is scaled to sum to 1, so probabilities, percentages and counts all work."]
    # Counts and percentages are expected. A total near 1 or 100, but not at it, is more likely a typing error.
    slips = [
        f"{quoted(prior.name)} sums to {prior.total:.6g}. Check it for a typing error."
        for prior in scenario.priors
        if any(0.005 < abs(prior.total / whole - 1) < 0.25 for whole in (1, 100))
    ]
    with answer:
        text.verdict(headline, details)
        # A seller who starts from real data wants a rule that buyers can trust without knowing the priors.
        _offer_design(upload, scenario.replace(buyers=buyers, model="dominant"), [*notes, *slips])


def _scenario_file(upload: Upload, answer: DeltaGenerator) -> None:
    scenario, notes = read_scenario_file(upload.content, upload.options.encoding)
    with answer:
        text.verdict(f"{scenario.name or 'A scenario'}: {describe(scenario)}.")
        _offer_design(upload, scenario, notes)


def _offer_design(upload: Upload, scenario: Scenario, notes: Sequence[str]) -> None:
    if notes:
        text.note(" ".join(notes))
    if st.button("Design the auction for these priors", "use-priors", type="primary", icon=":material/tune:"):
        upload.choose("opened", True)
        page.open_in_design(scenario)
    display.chart(priors_chart(scenario), "", "priors")
