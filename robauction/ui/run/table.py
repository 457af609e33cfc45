"""Run a pasted or uploaded table of bids, with a row for each auction. The table stays in the visitor's session."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from robauction.analysis.run.batch import batch_table
from robauction.analysis.run.bid_table import BidTable, bid_sheet, bid_table, read_bid_table, suggest_roles
from robauction.analysis.run.outcome import AuctionStory, bidder_names
from robauction.analysis.run.running import Results, example_bids, run_solution
from robauction.analysis.run.verdicts import batch_details, batch_verdict
from robauction.errors import InputError
from robauction.problem.scenario import Scenario
from robauction.reports.workbook import MEDIA_TYPE, results_workbook
from robauction.sheets.options import ReadOptions
from robauction.sheets.sheet import Sheet
from robauction.solvers.solution import Solution
from robauction.ui import text, uploads
from robauction.ui.run.seed import fresh_seed, seed_control
from robauction.ui.tables.confirmation import ReadBack, confirmation, confirmed_roles
from robauction.ui.tables.table_file import Role, TableFile
from robauction.words.formatting import count, decimals_for, listing, quoted
from robauction.words.vocabulary import vocabulary

EXAMPLE_ROWS = 8
FILE_KEY, _PASTED_KEY, _SEED_KEY = "run_table", "run_pasted", "table_seed"
_GROUP = "group "  # starts the name of the role for one group's bids


@dataclass
class BidsFile(TableFile):
    """The page keeps `buyers` and the names of the `groups` in step with the scenario."""

    key = "run"
    pasted: bool = False
    buyers: int = 2
    groups: tuple[str, ...] = ()

    def follow(self, scenario: Scenario) -> None:
        """Other groups mean other roles, which must be confirmed again."""
        self.buyers, groups = scenario.buyers, tuple(group.name for group in scenario.groups)
        if groups != self.groups:
            self.groups, self.confirmed, self._suggested = groups, False, None
            self.choices.pop("roles", None)

    def roles(self) -> dict[str, Role]:
        bids = Role("Bids: which group?" if self.groups else "A bidder's bids", ("bids",), shared=True)
        by_group = {_GROUP + name: Role(f"Bids: {name}", ("bids",), shared=True) for name in self.groups}
        return {"label": Role("Auction", ("label",)), "bids": bids} | by_group

    def suggest(self) -> dict[str, str]:
        """A bidder's group decides what they pay, so it is suggested only if the heading names it."""

        def role(heading: str) -> str:
            named = [name for name in self.groups if heading.casefold().startswith(name.casefold())]
            return _GROUP + max(named, key=len) if named else "bids"

        bids, label = suggest_roles(self.sheet())
        return {column.name: role(column.name) for column in bids} | ({label.name: "label"} if label else {})

    def bidders_groups(self) -> list[str]:
        """The group of each column of bids. Without groups the list is empty."""
        roles = self.assigned()
        if self.groups and (unplaced := [quoted(name) for name, role in roles.items() if role == "bids"]):
            raise InputError(f"The auction treats its groups differently. Choose a group for {listing(unplaced)}.")
        return [role.removeprefix(_GROUP) for role in roles.values() if role.startswith(_GROUP)]

    def read(self, options: ReadOptions) -> Sheet:
        return bid_sheet(self.content, self.buyers, options)


def show(solution: Solution) -> None:
    scenario, answer = solution.scenario, st.container()
    controls, result = st.columns([10, 23], gap="medium")
    with controls:
        file = _file(scenario)
    if file and not file.confirmed:
        with answer:
            confirmation(file, partial(_read_back, file, solution))
        return
    seed = fresh_seed(_SEED_KEY, hash(file.content if file else _example(scenario)))
    with controls:
        if file:
            confirmed_roles(file)
    try:
        table, results = _run(solution, file, seed)
    except InputError as problem:
        with answer:
            text.error(problem)
        return
    has_draws = _chance_had_a_part(solution, results)
    if has_draws:
        with controls:
            seed_control(_SEED_KEY)
    with answer:
        origin = ["These bids are invented. Paste or upload your own."] if file is None else []
        text.verdict(batch_verdict(scenario, results), [*origin, *batch_details(solution, results)])
    with result:
        if table.notes:
            text.note(" ".join(table.notes))
        frame = batch_table(scenario, results, table.auctions, table.buyers)
        row = _results(frame, scenario, has_draws)
        if row is None:
            text.caption("Select a row to see how its winner and price were decided.")
        else:
            outcome = AuctionStory(solution, results, row, table.buyers, file.bidders_groups() if file else ())
            text.say(" ".join([outcome.verdict, *outcome.details, *outcome.rounding]))
        st.download_button(
            "Download the results",
            lambda: results_workbook(frame),
            "auction-results.xlsx",
            MEDIA_TYPE,
            icon=":material/download:",
            on_click="ignore",
        )


def _file(scenario: Scenario) -> BidsFile | None:
    """Draws the ways to give a table. Returns the visitor's own, or None for the example."""
    file: BidsFile | None = st.session_state.get(FILE_KEY)
    if file and not file.pasted:
        text.say(f"Using {quoted(file.name)}.")
        st.button("Remove the file", icon=":material/close:", on_click=_forget_upload)
    else:
        label = f"Paste bids, with a row for each auction and a column for each {vocabulary(scenario).bidder}"
        pasted = st.text_area(
            label, height=170, placeholder=_example(scenario), key=_PASTED_KEY, persist_state="session"
        ).encode()
        uploads.file_uploader("Or upload a table", "run_file", _keep_upload, uploads.TABLE_ENDINGS)
        text.caption(uploads.privacy_statement())
        if not file or file.content != pasted:
            file = st.session_state[FILE_KEY] = _pasted_file(pasted, file)
    if file:
        file.follow(scenario)
    return file


def _pasted_file(content: bytes, before: BidsFile | None) -> BidsFile | None:
    """An edit to the rows under the same headings leaves the confirmed roles standing."""
    if not content.strip():
        return None
    file = BidsFile("Pasted bids", content, pasted=True)
    same_headings = before and content.strip().splitlines()[0] == before.content.strip().splitlines()[0]
    if before and same_headings and before.confirmed and before.sheet().has_header:
        file.choices, file.confirmed = before.choices | {"roles": before.assigned()}, True
        file.groups = before.groups
    return file


def _keep_upload(name: str, content: bytes) -> None:
    st.session_state[FILE_KEY] = BidsFile(name, content)


def _forget_upload() -> None:
    for key in (FILE_KEY, "run_last"):
        st.session_state.pop(key, None)


def _example(scenario: Scenario) -> str:
    rows = [["Auction", *bidder_names(scenario)]]
    for place, bids in enumerate(example_bids(scenario, EXAMPLE_ROWS).tolist(), 1):
        rows.append([f"Lot {place}", *("" if math.isnan(bid) else f"{bid:.12g}" for bid in bids)])
    return "\n".join(", ".join(f'"{cell}"' if "," in cell else cell for cell in row) for row in rows)


def _table(file: BidsFile | None, solution: Solution) -> BidTable:
    scenario = solution.scenario
    any_number = bool(solution.drawn_rules or scenario.groups)  # with groups, running checks each group's size
    bidder = vocabulary(scenario).bidder
    if file is None:
        return read_bid_table(_example(scenario).encode(), scenario.buyers, bidder, any_number)
    sheet, label = file.sheet(), file.column("label")
    columns = [sheet.column(name) for name in file.columns("bids")]
    return bid_table(sheet, columns, sheet.column(label) if label else None, scenario.buyers, bidder, any_number)


def _read_back(file: BidsFile, solution: Solution) -> ReadBack:
    table = _table(file, solution)
    run_solution(solution, table.bids[:1], groups=file.bidders_groups())  # only to raise any error now
    bids, bidders = int(np.isfinite(table.bids).sum()), listing([quoted(name) for name in file.columns("bids")], most=8)
    summary = f"We read {count(bids, 'bid')} in {count(len(table.auctions), 'auction')}, from {bidders}."
    return ReadBack([summary], notes=table.notes)


def _run(solution: Solution, file: BidsFile | None, seed: int) -> tuple[BidTable, Results]:
    """Remembers the last run, so that selecting a row of a large table does not run it again."""
    call = (solution, seed, file and (file.content, file.options, file.assigned()))
    if st.session_state.get("run_last", (None,))[0] != call:
        with st.spinner("Running the auctions"):
            table = _table(file, solution)
            results = run_solution(solution, table.bids, seed, file.bidders_groups() if file else ())
            st.session_state.run_last = (call, table, results)
    _, table, results = st.session_state.run_last
    return table, results


def _chance_had_a_part(solution: Solution, results: Results) -> bool:
    is_certain = np.isclose(results.chances, 0) | np.isclose(results.chances, 1)
    return len(solution.drawn_rules) > 1 or not is_certain.all()


def _results(frame: pd.DataFrame, scenario: Scenario, has_draws: bool) -> int | None:
    """Draws the table, and returns the row selected."""
    amounts = frame.iloc[:, 2:].drop(columns=["Winner's chance", "Draw"], errors="ignore").fillna(0).to_numpy(float)
    # A payment that has cents keeps them, however large it is.
    decimals = max(decimals_for(scenario.scale, scenario.unit), 2)
    digits = f"%,.{decimals if (amounts.round(decimals) % 1).any() else 0}f"
    unit = f" ({scenario.unit})" if scenario.unit else ""
    formats = {name: st.column_config.NumberColumn(name + unit, format=digits) for name in frame.columns[2:]} | {
        "Winner's chance": st.column_config.NumberColumn(format="percent") if has_draws else None,
        "Draw": None,  # only the download shows the random numbers, for anyone who checks the draws
    }
    picked = st.dataframe(
        frame,
        hide_index=True,
        column_config=formats,
        placeholder="",
        on_select="rerun",
        selection_mode="single-row",
        key="run_results",
    )
    return next((row for row in picked["selection"]["rows"] if row < len(frame)), None)
