"""The settings of a history that are not about its columns: amounts that the file does not hold, and filters."""

from collections.abc import Mapping
from typing import Literal

import streamlit as st

from robauction.history.bids.auctions import CLOSING_PRICES
from robauction.history.bids.wild_bids import wild_auctions
from robauction.history.reading import History
from robauction.sheets.columns import natural_order
from robauction.ui import text
from robauction.ui.data.upload import HISTORY, MOST_FILTERS, SCENARIO, TABLE, Upload
from robauction.ui.tables import reading
from robauction.ui.tables.table_file import NONE
from robauction.words.formatting import quoted

MOST_FILTER_ENTRIES = 1000
_HELP = {
    "kind": (
        "In a second-price auction, the winner pays the runner-up's bid. In an open auction, such as on eBay, bidders "
        "outbid each other until one is left. In a first-price auction, the winner pays their own sealed bid. Choose "
        "“Closing prices” if the file has only the final price of each lot."
    ),
    "today": "The reserve or opening bid that was in force, if it was the same for every lot.",
    "file": (
        "A bid history has one row for each bid or sale. A prior table has values in its first column and a prior in "
        "each other one. A scenario file is what the Share page saves."
    ),
    "side": "In a sale, the highest bid wins. In a tender, you are buying and the lowest bid wins.",
    "seller_value": (
        "What a lot is worth to you if it does not sell, for example because you can offer it again. "
        "The higher this value, the higher the best reserve."
    ),
    "outside_price": "What it costs you to get the work done some other way if a tender fails.",
    "buyers": "The usual number of bidders in one auction. Leave it empty if the file shows the number.",
    "repeats": "What it means when one bidder has several rows in one auction.",
    "keep_wild": "A bid over ten times the usual amount is probably a typing error, so its auction is left out.",
}


def settings(upload: Upload, history: History | None) -> None:
    """`history` is None if a setting has made the file unreadable."""
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        todays_reserve(upload, "stretch")
        _fallback(upload, upload.words.buying, upload.column("relative_to"))
    label, kept = "Usual number of bidders", upload.kept("buyers", None)
    counted = history and history.bids.turnout is not None and history.selection.kind != CLOSING_PRICES
    st.number_input(
        label, 1, 10**6, None, 1, placeholder="As in the file" if counted else "Not given", help=_HELP["buyers"], **kept
    )
    _filters(upload)
    if upload.choices.get("keep_wild") or (history and wild_auctions(history.auctions).any()):
        st.checkbox("Keep wild bids", help=_HELP["keep_wild"], **upload.kept("keep_wild", False))


def file_options(upload: Upload, kind: str) -> None:
    kinds = {each: each for each in (HISTORY, TABLE, SCENARIO)}
    reading.option_controls(
        upload, lambda: select(upload, "This file is a", "file", kinds, kind, 140), kind != SCENARIO
    )


def select(upload: Upload, label: str, name: str, options: Mapping[str, str], default: str, width: int) -> None:
    kept = upload.kept(name, default, options)
    st.selectbox(label, options, format_func=options.__getitem__, help=_HELP.get(name), width=width, **kept)


def todays_reserve(upload: Upload, width: int | Literal["stretch"]) -> None:
    """A box for an amount, unless a column gives each lot's own reserve."""
    if upload.choices.get("today") or not upload.column("today"):
        label = f"Today's {upload.words.reserve}"
        st.text_input(label, placeholder="None", help=_HELP["today"], width=width, **upload.kept("today", NONE))


def _fallback(upload: Upload, buying: bool, divisor: str | None) -> None:
    """What the user gets if an auction fails. It is in the same unit as the amounts."""
    name, label = ("outside_price", "Outside price") if buying else ("seller_value", "Value of an unsold lot")
    explanation, placeholder = _HELP[name], "Required" if buying else "0"
    if divisor:
        explanation += f" Give it as a multiple of {quoted(divisor)}, such as {1.2 if buying else 0.8}."
        placeholder = "Such as 1.2" if buying else f"0 × {divisor}"
    kept = upload.kept(name, None)
    st.number_input(label, 0.0, value=None, format="%g", placeholder=placeholder, help=text.plain(explanation), **kept)


def _filters(upload: Upload) -> None:
    """A row for each filter, and a button that adds another."""
    sheet, filters = upload.sheet(), upload.filters()
    options = [NONE, *(column.name for column in sheet.columns if len(column.distinct) <= MOST_FILTER_ENTRIES)]
    for place, (name, _) in enumerate(filters):
        label, kept = "And where" if place else "Keep rows where", upload.kept(f"filter-{place}", NONE, options)
        st.selectbox(label, options, format_func=lambda each: each or "No filter", **kept)
        if name:
            entries = sorted(sheet.column(name).labels.names, key=natural_order)
            kept = upload.kept(f"entries-{place}-{name}", [], entries)
            st.multiselect("is one of", entries, placeholder="Anything", wrap=True, **kept)
    if len(filters) < MOST_FILTERS and all(entries for _, entries in filters):
        more = ("filters", len(filters) + 1)
        st.button(
            "Add a filter", "add-filter", icon=":material/add:", type="tertiary", on_click=upload.choose, args=more
        )
