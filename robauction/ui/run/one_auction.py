"""Type the bids of one auction, and see who wins, at what price and why."""

from pathlib import Path

import numpy as np
import streamlit as st

from robauction.analysis.amounts import amount_paid
from robauction.analysis.explain.statement import describe_auction
from robauction.analysis.run.bid_table import parse_bids
from robauction.analysis.run.charts import bids_chart
from robauction.analysis.run.outcome import AuctionStory, bidder_names
from robauction.analysis.run.running import example_bids, run_solution
from robauction.errors import InputError
from robauction.problem.arrays import Floats
from robauction.problem.continuous import round_amounts
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution
from robauction.ui import display, text
from robauction.ui.computing import remembered
from robauction.ui.run.seed import fresh_seed, seed_control
from robauction.words.formatting import capital, count, listing, percent, price, quoted
from robauction.words.vocabulary import vocabulary

# With more buyers than this, one box for all the bids is quicker to fill than a box for each.
MOST_BOXES = 8
OPENING_CANDIDATES = 5
SEED = "auction_seed"
_PLAY = Path(__file__).with_name("play.css").read_text(encoding="utf-8")


def show(solution: Solution) -> None:
    """The bids are read first, because each new auction gets a new container, and that starts the play again."""
    scenario = solution.scenario
    st.html(f"<style>{_PLAY}</style>")
    controls, result = st.columns([10, 23], gap="medium")
    with controls:
        bids = _boxes(scenario) if scenario.buyers <= MOST_BOXES else _one_box(scenario)
        with st.container(horizontal=True, gap="xsmall"):
            invented = st.button("Invent other bids", icon=":material/casino:", on_click=_invent, args=(scenario,))
            again = st.button("Run it again", icon=":material/replay:", on_click=_count, args=("auctions_run",))
    if bids is not None:
        seed = fresh_seed(SEED, (bids.tobytes(), st.session_state.get("auctions_run")))
        story = AuctionStory(solution, run_solution(solution, bids, seed))
        # play.css reads from this key what it should play.
        key = f"play-{seed}"
        if story.needs_seed:
            key += "-with-draw"
        # Somebody who types a bid wants the answer at once. Somebody who presses a button is there to watch.
        if invented or again:
            key += "-held-back"
        with result.container(key=key):
            text.verdict(story.verdict, story.details)
            display.chart(bids_chart(story), "The bids and the result", "bids", " ".join(story.rounding))
            _table(story)
        if story.needs_seed:
            with controls:
                seed_control(SEED)
    with controls.container(key="rule-reminder"):
        text.caption(" ".join(remembered(describe_auction, solution).rule))


def _count(key: str) -> None:
    st.session_state[key] = st.session_state.get(key, 0) + 1


def _keys(scenario: Scenario) -> list[str]:
    """Each grid of values has its own boxes, so that bids typed for one scenario do not appear in another."""
    grid = hash(scenario.values)
    if scenario.buyers > MOST_BOXES:
        return [f"bids-{grid}-{scenario.buyers}"]
    return [f"bid-{grid}-{buyer}" for buyer in range(scenario.buyers)]


def _invented(scenario: Scenario) -> dict[str, object]:
    invented = st.session_state.get("bids_invented", 0)
    rows = example_bids(scenario, 1 if invented else OPENING_CANDIDATES, invented)
    # The first auction that a visitor sees should be a real contest, so we pick the one with the best bids.
    row = rows[np.nansum(scenario.sign * rows - np.min(scenario.sign * scenario.grid), axis=1).argmax()]
    bids = [None if np.isnan(bid) else bid for bid in row.tolist()]
    typed = "  ".join(f"{bid:.12g}" for bid in bids if bid is not None)
    entries: list[object] = [*bids] if scenario.buyers <= MOST_BOXES else [typed]
    return dict(zip(_keys(scenario), entries, strict=True))


def _invent(scenario: Scenario) -> None:
    _count("bids_invented")
    st.session_state.update(_invented(scenario))


def _filled_keys(scenario: Scenario) -> list[str]:
    for key, entry in _invented(scenario).items():
        st.session_state.setdefault(key, entry)
    return _keys(scenario)


def _boxes(scenario: Scenario) -> Floats:
    keys, names, bids = _filled_keys(scenario), bidder_names(scenario), []
    values = round_amounts(scenario.grid, 7) if scenario.continuous else scenario.grid
    for first in range(0, len(keys), 2):
        with st.container(horizontal=True, wrap=False):
            bids += [
                st.number_input(
                    text.plain(f"{names[buyer]} bids"),
                    min_value=0.0,
                    value=None,
                    step=float(np.diff(values).min()) if len(values) > 1 else 1.0,
                    format="%.10g",
                    placeholder="No bid",
                    key=keys[buyer],
                    persist_state="session",
                )
                for buyer in range(first, min(first + 2, len(keys)))
            ]
    return np.array(bids, dtype=np.float64)


def _one_box(scenario: Scenario) -> Floats | None:
    label = f"Up to {count(scenario.buyers, 'bid')}, with spaces between them"
    if scenario.groups:
        in_order = listing([f"{group.buyers} from {quoted(group.name)}" for group in scenario.groups])
        label = text.plain(f"The bids in this order, with spaces between them: {in_order}")
    typed = st.text_area(label, height=170, key=_filled_keys(scenario)[0], persist_state="session")
    try:
        return parse_bids(typed, scenario.buyers, vocabulary(scenario).bidder)
    except InputError as problem:
        text.error(problem)
        return None


def _table(story: AuctionStory) -> None:
    """The best bids come first. A column is left out where it would only repeat another."""
    scenario, unit = story.scenario, story.scenario.unit
    order = np.argsort(-scenario.sign * story.bids, kind="stable").tolist()

    def amounts(column: Floats, missing: str) -> list[str]:
        return [missing if np.isnan(amount) else price(amount, unit) for amount in column]

    names = [f"{name} wins" if won else name for name, won in zip(story.names, story.won, strict=False)]
    columns = {capital(story.words.bidder): names, "Bid": amounts(story.bids, "none")}
    if not np.array_equal(story.bids, story.counts_as, equal_nan=True):
        counted = amounts(story.counts_as, "too high" if story.words.buying else "too low")
        columns["Counts as"] = ["" if np.isnan(bid) else each for bid, each in zip(story.bids, counted, strict=True)]
    if story.in_draw.any():
        columns["Chance of winning"] = [percent(chance) for chance in story.chances]
    columns[capital(story.words.pays)] = [amount_paid(payment, unit) for payment in story.payments]
    rows = [[column[bidder] for column in columns.values()] for bidder in order]
    display.table(list(columns), rows, highlight=order.index(story.winners[0]) if len(story.winners) == 1 else None)
