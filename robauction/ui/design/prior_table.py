"""The tables in which a prior's weights are typed or pasted: one for its values, and one for its turnout."""

import math
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pandas as pd
import streamlit as st

from robauction.errors import InputError
from robauction.problem.continuous import step_ranges
from robauction.problem.prior import Prior, curve_of, with_curve
from robauction.problem.scenario import NOTEWORTHY_SUM_ERROR, Scenario
from robauction.ui import state, text
from robauction.ui.design.prior_tools import offer_first_prior, pick_group
from robauction.ui.editing import in_page_words, show_unapplied
from robauction.words.formatting import capital, price, quoted, unit_affixes
from robauction.words.vocabulary import vocabulary

ROW_HEIGHT = 28
MOST_ROWS_SHOWN = 14

Weights = tuple[float, ...]


class _WeightTable(NamedTuple):
    """A row for each label and a column for each prior. `changed` gives a prior the weights typed in its column."""

    name: str
    heading: str
    labels: Callable[[Scenario], list[str]]
    column: Callable[[Scenario, Prior], Weights]
    changed: Callable[[Prior, Weights], Prior]

    def content(self, scenario: Scenario) -> dict[str, list[str] | Weights]:
        columns = {str(index): self.column(scenario, prior) for index, prior in enumerate(scenario.priors)}
        return {"label": self.labels(scenario), **columns}


@dataclass
class _Sheet:
    """`st.data_editor` loses edits if its output is fed back, so `given` stays fixed for as long as `key` does."""

    given: pd.DataFrame
    draft: pd.DataFrame
    basis: Scenario
    error: str = ""
    key: str = field(default_factory=lambda: f"weights-{uuid.uuid4().hex}")


def prior_table(scenario: Scenario) -> None:
    if offer_first_prior(scenario):
        return
    group = pick_group(scenario)
    table = _WeightTable(
        "prior",
        capital(vocabulary(scenario).value),
        labels=_value_labels,
        column=lambda _, prior: curve_of(prior, group).weights,
        changed=lambda prior, typed: with_curve(prior, group, Prior(prior.name, typed)),
    )
    totals = {prior.name: curve_of(prior, group).total for prior in scenario.priors}
    rescaled = {name: total for name, total in totals.items() if abs(total - 1) > NOTEWORTHY_SUM_ERROR}
    if not _show(table, scenario):
        return
    if len(rescaled) > 1:
        text.note(f"The weights of {len(rescaled)} priors were normalised to sum to 1.")
    elif rescaled:
        name, total = rescaled.popitem()
        text.note(f"The weights of {quoted(name)} sum to {total:.6g}, so they were normalised to sum to 1.")


def _value_labels(scenario: Scenario) -> list[str]:
    """Each value or, if values are continuous, the range that it stands for."""
    ranges = step_ranges(scenario.grid, scenario.side) if scenario.continuous else (scenario.grid, scenario.grid)
    ends = zip(*(each.tolist() for each in ranges), strict=True)
    prefix, suffix = unit_affixes(scenario.unit)
    return [f"{prefix}{'–'.join(map(price, dict.fromkeys(pair)))}{suffix}" for pair in ends]


def turnout_table(scenario: Scenario) -> None:
    bidders = vocabulary(scenario).bidders
    table = _WeightTable(
        "turnout",
        capital(bidders),
        labels=lambda now: [f"{count:,}" for count in range(now.buyers + 1)],
        column=lambda now, prior: tuple(prior.turnout or (*[0.0] * now.buyers, 1.0)),
        changed=lambda prior, typed: replace(prior, turnout=typed),
    )
    if _show(table, scenario):
        text.caption(f"Enter how often each number of {bidders} takes part, as counts or as percentages.")


def _show(table: _WeightTable, scenario: Scenario) -> bool:
    """Draw the table, and return whether it is free of errors."""
    sheet = _sheet_for(table, scenario)
    columns = {
        str(index): st.column_config.NumberColumn(name, format="%.4g", width=_column_width(name))
        for index, name in enumerate(scenario.names)
    }
    st.data_editor(
        sheet.given,
        key=sheet.key,
        on_change=_commit,
        args=(table, sheet),
        hide_index=True,
        row_height=ROW_HEIGHT,
        height=36 + ROW_HEIGHT * min(len(sheet.given), MOST_ROWS_SHOWN),
        column_config={"label": st.column_config.TextColumn(table.heading, disabled=True, pinned=True), **columns},
    )
    if sheet.error:
        show_unapplied(table.name, sheet.error)
    return not sheet.error


def _column_width(name: str) -> int:
    """In pixels: enough for the name, so that two short names fit beside the labels in the side panel."""
    return min(max(20 + 6 * len(name), 64), 200)


def _sheet_for(table: _WeightTable, scenario: Scenario) -> _Sheet:
    sheet: _Sheet | None = st.session_state.get(f"{table.name}_sheet")
    content = table.content(scenario)
    if sheet is None or table.content(sheet.basis) != content or sheet.basis.names != scenario.names:
        frame = pd.DataFrame(content)
        sheet = _Sheet(frame, frame, scenario)
    elif sheet.key not in st.session_state:  # the widget was off screen and forgot its edits
        sheet = _Sheet(sheet.draft, sheet.draft, scenario, sheet.error)
    st.session_state[f"{table.name}_sheet"] = sheet
    return sheet


def _commit(table: _WeightTable, sheet: _Sheet) -> None:
    sheet.draft = sheet.given.copy()
    for row, cells in st.session_state[sheet.key]["edited_rows"].items():
        for column, weight in cells.items():
            sheet.draft.loc[int(row), column] = math.nan if weight is None else weight
    scenario = state.scenario()
    try:
        priors = []
        for index, prior in enumerate(scenario.priors):
            typed = tuple(sheet.draft[str(index)].tolist())
            priors.append(prior if typed == table.column(scenario, prior) else table.changed(prior, typed))
        state.edit(scenario.replace(priors=priors))
        sheet.basis, sheet.error = state.scenario(), ""
    except InputError as problem:
        sheet.error = in_page_words(problem)
