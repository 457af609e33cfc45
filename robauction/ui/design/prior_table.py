"""The table in which probabilities are typed or pasted."""

import math
import uuid
from dataclasses import dataclass, field

import pandas as pd
import streamlit as st

from robauction.errors import InputError
from robauction.problem.scenario import Prior, Scenario
from robauction.ui import state, text
from robauction.words.formatting import price

ROW_HEIGHT = 28
MOST_ROWS_SHOWN = 8


@dataclass
class _Sheet:
    """`st.data_editor` loses edits if its output is fed back, so `given` stays fixed for as long as `key` does."""

    given: pd.DataFrame
    draft: pd.DataFrame
    basis: Scenario
    error: str = ""
    key: str = field(default_factory=lambda: f"probabilities-{uuid.uuid4().hex}")


def prior_table(scenario: Scenario) -> None:
    sheet = _sheet_for(scenario)
    columns = {
        str(index): st.column_config.NumberColumn(name, format="%.4g", width=None if len(name) < 24 else "medium")
        for index, name in enumerate(scenario.names)
    }
    st.data_editor(
        sheet.given,
        key=sheet.key,
        on_change=_commit,
        args=(sheet,),
        hide_index=True,
        row_height=ROW_HEIGHT,
        height=36 + ROW_HEIGHT * min(len(scenario.values), MOST_ROWS_SHOWN),
        column_config={"value": st.column_config.TextColumn("Value", disabled=True, pinned=True), **columns},
    )
    if sheet.error:
        text.error(sheet.error)
    elif notes := scenario.notes:
        text.note(notes[0] if len(notes) == 1 else f"The weights of {len(notes)} priors were normalised to sum to 1.")


def _sheet_for(scenario: Scenario) -> _Sheet:
    sheet: _Sheet | None = st.session_state.get("prior_sheet")
    if sheet is None or _tabled(sheet.basis) != _tabled(scenario):
        weights = {str(index): prior.weights for index, prior in enumerate(scenario.priors)}
        frame = pd.DataFrame({"value": [price(value, scenario.unit) for value in scenario.values], **weights})
        sheet = _Sheet(frame, frame, scenario)
    elif sheet.key not in st.session_state:  # the widget was off screen and forgot its edits
        sheet = _Sheet(sheet.draft, sheet.draft, scenario, sheet.error)
    st.session_state.prior_sheet = sheet
    return sheet


def _tabled(scenario: Scenario) -> tuple[object, ...]:
    return scenario.values, scenario.priors, scenario.unit


def _commit(sheet: _Sheet) -> None:
    sheet.draft = sheet.given.copy()
    for row, cells in st.session_state[sheet.key]["edited_rows"].items():
        for column, weight in cells.items():
            sheet.draft.loc[int(row), column] = math.nan if weight is None else weight
    scenario = state.scenario()
    try:
        priors = []
        for index, prior in enumerate(scenario.priors):
            typed = tuple(sheet.draft[str(index)].tolist())
            priors.append(prior if typed == prior.weights else Prior(prior.name, typed))
        state.edit(scenario.replace(priors=priors))
        sheet.basis, sheet.error = state.scenario(), ""
    except InputError as problem:
        sheet.error = str(problem)
