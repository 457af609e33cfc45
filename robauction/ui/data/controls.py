"""The choices that turn a file into a scenario. Each starts at a guess."""

from collections.abc import Sequence

import streamlit as st

from robauction.analysis.explain.summary import MODEL_WORDS
from robauction.files.loading import title_of
from robauction.history.bids import Bids, Selection
from robauction.history.observed import DEFAULT_RESAMPLES, round_grid
from robauction.history.priors import DEFAULT_BUYERS, MOST_PRIORS, History, make_priors
from robauction.priors.grid import grid_text, parse_grid
from robauction.problem.scenario import MODELS
from robauction.sheets.columns import natural_order
from robauction.sheets.dates import holds_dates
from robauction.sheets.options import PERIODS
from robauction.sheets.sheet import Sheet
from robauction.ui import text
from robauction.ui.data.upload import Upload

NONE = ""
MOST_FILTERS, MOST_FILTER_ENTRIES = 4, 1000
# A seller who starts from real data wants a rule that buyers can trust without knowing the priors.
SELLERS_MODEL = "dominant"

_KINDS = {False: "Bids or values", True: "Closing prices"}
_HELP = {
    "kind": (
        "Values, and bids in a second-price auction, are used as they are. A closing price is the second-highest "
        "value in its auction, so the values behind it are worked out from the number of buyers."
    ),
    "by": "Each segment, such as a season or a region, gives one prior. With none, the rows are resampled instead.",
    "bidder": "With both columns, only each bidder's highest bid in each auction is kept.",
    "relative_to": "For lots of different sizes, divide by an appraisal. Values are then multiples of it.",
    "grid": "A list like 1, 2, 5, or FIRST:LAST:STEP like 0:100:5. Empty the box to get the suggestion back.",
}


def choose_selection(upload: Upload) -> Selection:
    sheet, guessed = upload.sheet(), upload.guess().selection
    numeric = [column.name for column in sheet.columns if column.is_numeric]

    def pick(label: str, name: str, names: Sequence[str], none: str = "None") -> str | None:
        options, about = [NONE, *names], _HELP.get(name)
        kept = upload.kept(name, getattr(guessed, name) or NONE, options)
        return st.selectbox(label, options, format_func=lambda each: each or none, help=about, **kept) or None

    with _row():
        value = st.selectbox("Column of amounts", sheet.names, **upload.kept("value", guessed.value, sheet.names))
        kept = upload.kept("closing_prices", guessed.closing_prices)
        closing = st.selectbox("They are", _KINDS, format_func=_KINDS.__getitem__, help=_HELP["kind"], **kept)
    where = _filters(upload, sheet, guessed)
    with _row():
        by, period = pick("One prior for each", "by", sheet.names, "Resample"), None
        if by and holds_dates(sheet.column(by)):
            kept = upload.kept("period", guessed.period or "year")
            period = st.selectbox("Period", PERIODS, format_func=str.capitalize, filter_mode=None, **kept)
        elif not by:
            st.number_input("How many", 0, MOST_PRIORS - 1, width=90, **upload.kept("resamples", DEFAULT_RESAMPLES))
            st.number_input("Seed", 0, width=90, **upload.kept("seed", 0))
    with _row():
        auction, bidder = pick("Auction column", "auction", sheet.names), pick("Bidder column", "bidder", sheet.names)
    relative_to = pick("Divide by", "relative_to", numeric, "Nothing")
    return Selection(value, by, period, auction, bidder, relative_to, where, closing)


def _row() -> "st.delta_generator.DeltaGenerator":
    return st.container(horizontal=True, wrap=False)


def _filters(upload: Upload, sheet: Sheet, guessed: Selection) -> tuple[tuple[str, tuple[str, ...]], ...]:
    """A row for each filter, and a button that adds another."""
    options = [NONE, *(column.name for column in sheet.columns if len(column.distinct) <= MOST_FILTER_ENTRIES)]
    suggested, shown = dict(guessed.where), upload.choices.get("filters", 1)
    filters = []
    for place in range(shown):
        with st.container(horizontal=True, wrap=False, vertical_alignment="top"):
            default = next(iter(suggested), NONE) if place == 0 else NONE
            name = st.selectbox(
                "And where" if place else "Keep rows where",
                options,
                format_func=lambda each: each or "No filter",
                width=140 if upload.choices.get(f"filter-{place}", default) else "stretch",
                **upload.kept(f"filter-{place}", default, options),
            )
            if not name:
                continue
            entries = sorted(sheet.column(name).labels.names, key=natural_order)
            kept = upload.kept(f"entries-{place}-{name}", list(suggested.get(name, ())), entries)
            if chosen := st.multiselect("is one of", entries, placeholder="Anything", wrap=True, **kept):
                filters.append((name, tuple(chosen)))
    if len(filters) == shown < MOST_FILTERS:
        more = ("filters", shown + 1)
        st.button(
            "Add a filter", "add-filter", icon=":material/add:", type="tertiary", on_click=upload.choose, args=more
        )
    return tuple(filters)


def choose_market(upload: Upload, usual_buyers: int | None) -> tuple[int, str]:
    """The number of buyers and the model."""
    with _row():
        model = st.selectbox(
            "Model",
            MODELS,
            format_func=lambda key: MODEL_WORDS[key].label,
            help=text.plain(" ".join(f"{words.label}: {words.meaning}" for words in MODEL_WORDS.values())),
            filter_mode=None,
            **upload.kept("model", SELLERS_MODEL),
        )
        kept = upload.kept("buyers", usual_buyers or DEFAULT_BUYERS)
        buyers = st.number_input("Buyers", 1, step=1, help=text.tip("buyers"), width=130, **kept)
    return buyers, model


def choose_priors(upload: Upload, bids: Bids) -> tuple[History, str]:
    """The priors, and the model to solve them under."""
    choices, suggested = upload.choices, grid_text(round_grid(bids.amounts))
    if not choices.get("grid", suggested).strip():
        del choices["grid"]
    typed = st.text_input("Values", help=text.plain(_HELP["grid"]), **upload.kept("grid", suggested))
    _, model = choose_market(upload, bids.usual_buyers)
    kept_entries = [entry for _, entries in bids.selection.where for entry in entries]
    history = make_priors(
        bids,
        buyers=choices.get("buyers"),
        values=parse_grid(typed, "Values"),
        resamples=choices.get("resamples", DEFAULT_RESAMPLES),
        seed=choices.get("seed", 0),
        name=title_of(upload.name) + (f": {kept_entries[0]}" if len(kept_entries) == 1 else ""),
    )
    return history, model
