"""The confirmation step for past bids: the roles, what the amounts are, and what the rows with no amount mean."""

import contextlib
from functools import partial

import streamlit as st

from robauction.errors import InputError
from robauction.history import messages, read_back
from robauction.history.bids.amounts import FEW_ROWS, UNSOLD
from robauction.history.bids.auctions import CLOSING_PRICES, FIRST_PRICE, OPEN, VALUES
from robauction.history.bids.record import CLEAR_SHARE
from robauction.history.bids.selection import ADD, BEST, SEPARATE
from robauction.history.reading import History
from robauction.history.remedies import IGNORE_LABEL, KIND_LABEL, REPEATS_LABEL, SIDE_LABEL, Remedy
from robauction.sheets.dates import holds_dates
from robauction.sheets.options import PERIODS
from robauction.ui import text
from robauction.ui.data import controls
from robauction.ui.data.upload import HISTORY, Upload
from robauction.ui.tables.confirmation import ReadBack, confirmation
from robauction.ui.tables.table_file import NONE
from robauction.words.formatting import capital, count

_KINDS = {
    NONE: "Bids (I am not sure what kind)",
    VALUES: "Second-price bids or values",
    OPEN: "Bids in open auctions",
    FIRST_PRICE: "First-price bids",
    CLOSING_PRICES: "Closing prices",
}
_SIDES = {"sell": "The highest", "buy": "The lowest"}
_REPEATS = {NONE: "Automatic", BEST: "Revised bids", ADD: "Line items to add up", SEPARATE: "Bids on separate lots"}
_ROLES = {
    "Amount": "The bids or prices. If each bidder or round has a column, give the others the role “More amounts”.",
    "Auction": "Says which bids competed. If that takes several columns, give the others the role “Part of auction”.",
    "Bidder": "With this column, each bidder counts once in each auction.",
    "Today's reserve": "The reserve or opening bid that was in force. In a tender, it is the ceiling.",
    "Appraisal": "An estimate of each lot's size. Amounts are divided by it. If it was also the reserve, choose "
    "“Appraisal, reserve”.",
    "Kind of lot": "Something that you know before the auction, such as the item. Each kind gets its own advice.",
    "Market segment": "Something that you cannot know beforehand, such as a busy or a quiet day. We look for one rule "
    "that does well in every segment, and each segment becomes a prior.",
    "Date": "With dates, the advice can follow prices that rise or fall over time.",
    "Line item": "Names the lines of a bid that is priced item by item. A bidder's lines are added up.",
    "Winner, Price paid": "We check our reading of the auctions against these. Without them, we check against any "
    "column whose heading says that it records the winner or the price.",
}


def check_history(upload: Upload) -> None:
    options = partial(controls.file_options, upload, HISTORY)
    confirmation(upload, partial(_read_back, upload), partial(_settings, upload), options)


def understood(history: History) -> list[str]:
    """The totals, and one auction in words. A second is added when many disagree with the file's record."""
    doubtful = history.agreement is not None and history.agreement < CLEAR_SHARE
    totals = " ".join([messages.summary(history.bids), *read_back.agreement(history.bids)])
    return [totals, *history.examples[: 2 if doubtful else 1]]


def _read_back(upload: Upload) -> ReadBack:
    history = upload.reading()
    warnings = [*filter(None, [history.objection]), *filter(_is_not_asked_below, history.warnings)]
    if (
        sum(each.rows for each in history.bids.unpriced if not each.unsold) > FEW_ROWS
        and "entries" not in upload.choices
    ):
        warnings.append("Some rows have no amount, and we leave them out. Say below if they are unsold lots.")
    if not history.knows_auctions:
        warnings.append(
            "To give advice, we need to know which bids competed. Give a column the role “Auction” or, if each row "
            f"is the final price of a lot, choose “Closing prices” under “{KIND_LABEL}”."
        )
    return ReadBack(
        understood(history), warnings, [*history.sheet.notes, *filter(_is_not_asked_below, history.bids.notes)]
    )


def _is_not_asked_below(message: str) -> bool:
    """The rows with no amount have controls of their own, which say more than these messages do."""
    return not any(str(each) in message for each in (Remedy.EMPTY_IS_MISSING, Remedy.UNSOLD))


def _settings(upload: Upload) -> None:
    history, by = None, upload.column("by")
    with contextlib.suppress(InputError):  # the step shows the problem
        history = upload.reading()
    kind = history.selection.kind if history else upload.suggested_kind
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.select(upload, KIND_LABEL, "kind", _KINDS, kind or NONE, 260)
        controls.select(upload, SIDE_LABEL, "side", _SIDES, "sell", 150)
        controls.todays_reserve(upload, 150)
        if by and holds_dates(upload.sheet().column(by)):
            controls.select(upload, "A segment is a", "period", {each: capital(each) for each in PERIODS}, "year", 150)
        if upload.column("bidder"):
            controls.select(upload, REPEATS_LABEL, "repeats", _REPEATS, NONE, 220)
        if upload.choices.get("currency"):
            st.text_input("Keep only amounts in", max_chars=20, width=150, **upload.kept("currency", NONE))
        if upload.choices.get("ignore_record") or (history and (history.bids.record.checks or history.objection)):
            st.checkbox(IGNORE_LABEL, **upload.kept("ignore_record", False))
        with st.popover("What the roles mean", type="tertiary", icon=":material/help:"):
            st.markdown("\n\n".join(f"**{role}.** {text.plain(meaning)}" for role, meaning in _ROLES.items()))
    if history and history.bids.unpriced:
        _unpriced_rows(upload, history)


def _unpriced_rows(upload: Upload, history: History) -> None:
    """Each entry that stands in place of an amount, with what it is taken to mean."""
    meanings = {each.entry: each.unsold > 0 for each in history.bids.unpriced}

    def mark(entry: str, meaning: str) -> None:
        upload.choose("entries", meanings | {entry: meaning == "Unsold"})

    with st.container(border=True, gap="xsmall"):
        st.markdown("**Some rows have no amount.** Mark them “Unsold” if the lot was offered and did not sell.")
        for place, (entry, rows, _, first) in enumerate(history.bids.unpriced):
            described = f"The amount is {read_back.entry_name(entry)} in {count(rows, 'row')}"
            shown = "Unsold" if upload.choices.get("entries", {}).get(entry, meanings[entry]) else "Left out"
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.segmented_control(
                    text.plain(described),
                    ("Unsold", "Left out"),
                    required=True,
                    width=170,
                    disabled=bool(UNSOLD.fullmatch(entry)),
                    label_visibility="collapsed",
                    **upload.bound(f"entry-{place}", shown, partial(mark, entry)),
                )
                example = read_back.row_text(history.sheet, first)
                st.markdown(text.plain(f"{described}, such as {example}."), width="stretch")
