"""Confirming the results of a trial, and showing their verdict."""

from functools import partial

import streamlit as st

from robauction.errors import InputError
from robauction.history.trial.judging import arm_table, judge
from robauction.history.trial.results import TrialResults, read_results
from robauction.ui import display, text
from robauction.ui.tables import reading
from robauction.ui.tables.confirmation import ReadBack, confirmation, confirmed_roles
from robauction.ui.trial.files import Results
from robauction.words.formatting import brief, count
from robauction.words.vocabulary import Vocabulary

SIDES = {"sell": "Sales: the highest bid wins", "buy": "Tenders: the lowest bid wins"}


def show_results(file: Results) -> None:
    if not file.confirmed:
        confirmation(file, partial(_read_back, file), partial(_settings, file))
        return
    try:
        found = judge(_read(file))
    except InputError as problem:
        reading.show_problem(file, problem)
    else:
        text.verdict(found.headline, found.details, "trial")
        if found.warnings:
            text.warning(" ".join(found.warnings))
        display.table(*arm_table(found))
        text.caption(" ".join(found.notes))
    _settings(file)
    confirmed_roles(file)


def _read(file: Results) -> TrialResults:
    value, arm = file.column("value"), file.column("arm")
    if not (value and arm):
        raise InputError(
            "Give the closing prices the role “Price”, and give the role “Arm” to the column that says whether each "
            "lot got today's rule or the new one. If this is a plan with no prices yet, add them and upload it again."
        )
    worth = file.choices.get(f"fallback-{file.side}", "").strip()
    seller_value, outside_price = (0.0, worth or None) if file.side == "buy" else (worth or 0.0, None)
    estimate, each, lots = file.column("estimate"), file.column("each"), file.columns("auction")
    return read_results(file.sheet(), value, arm, estimate, each, seller_value, file.side, outside_price, lots)


def _read_back(file: Results) -> ReadBack:
    results = _read(file)
    prices, new = results.prices[results.prices > 0], int(results.is_new.sum())
    summary = [f"{count(len(results.prices), 'lot')} were offered, {new:,} of them with the new rule."]
    if len(prices):
        sales = count(len(prices), Vocabulary(results.side).sale)
        summary.append(f"The mean price of the {sales} is {brief(prices.mean(), results.unit)}.")
    return ReadBack(summary, results.warnings, results.notes)


def _settings(file: Results) -> None:
    with st.container(horizontal=True):
        st.selectbox("The lots are", SIDES, format_func=SIDES.__getitem__, width=260, **file.kept("side", file.side))
        st.text_input(
            "Outside price" if file.side == "buy" else "Value of an unsold lot",
            placeholder="Required" if file.side == "buy" else "0",
            help="An amount, or a share of the estimate such as 80%.",
            width=190,
            **file.kept(f"fallback-{file.side}", ""),
        )
