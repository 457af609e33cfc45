"""What a bid history gives: how it was read, then advice, a trial, priors to explore, and the account of its rows."""

from collections.abc import Callable, Mapping

import streamlit as st

from robauction.errors import InputError
from robauction.history import messages
from robauction.history.bids.auctions import FIRST_PRICE, OPEN, VALUES
from robauction.history.bids.record import assumed_kind
from robauction.history.charts import bars_are_priors, priors_histogram
from robauction.history.estimation.first_price import FEWEST
from robauction.history.estimation.priors import Priors
from robauction.history.reading import History
from robauction.history.remedies import Remedy, for_page
from robauction.priors.grid import grid_text
from robauction.ui import display, navigation, text
from robauction.ui.data import current_file
from robauction.ui.data.history_check import understood
from robauction.ui.data.upload import Upload
from robauction.ui.tables import reading
from robauction.words.formatting import count, quoted

ADVICE, TRIAL, PRIORS, ROWS = "Advice", "Trial", "Priors to explore", "Rows"
TABS_KEY = "data-tabs"
_GRID_HELP = "For example, 0:100:5 means 0, 5, 10 and so on up to 100. Empty the box to get the suggestion back."

# The functions that draw the Advice and Trial tabs, by label.
Panels = Mapping[str, Callable[[History], None]]


def assumptions(history: History) -> None:
    """Under the controls: what was assumed in reading the rows."""
    standing = []
    if faulty := sum(each.rows for each in history.bids.account.dropped if each.reason.faulty):
        standing.append(f"We skipped {count(faulty, 'faulty row')}. The {ROWS} tab says what became of every row.")
    if sentences := dict.fromkeys([*standing, *history.sheet.notes, *history.bids.notes]):
        text.caption(for_page(*sentences))


def show(upload: Upload, history: History, panels: Panels) -> None:
    totals, *examples = understood(history)
    with st.container(gap="xxsmall", key="read-back"):
        st.caption(f"**How we read the file:** {text.plain(totals)}")
        for example in examples:
            text.caption(example)
    labels = [ADVICE, TRIAL, PRIORS, ROWS] if history.knows_auctions else [PRIORS, ADVICE, TRIAL, ROWS]
    label, tab = display.tabs(labels, TABS_KEY)
    with tab:
        if label == ROWS:
            _rows(upload, history)
        elif label == PRIORS:
            _priors(upload, history)
        elif label == TRIAL:
            panels[TRIAL](history)
        elif not history.knows_auctions:
            _ask_for_auctions()
        elif history.objection:
            first, _, rest = history.objection.partition(". ")
            text.verdict(f"{first}.", [for_page(rest)])
        elif history.selection.buying and history.selection.outside_price is None:
            _ask_outside_price(history)
        else:
            _ask_who_paid(upload, history)
            if history.warnings:
                text.warning(for_page(*history.warnings))
            panels[ADVICE](history)


def _ask_for_auctions() -> None:
    details = [
        f"To give advice, we need to know which bids competed. If a column shows that, {Remedy.AUCTION.page}.",
        f"If each row is the final price of a lot, {Remedy.CLOSING_PRICES.page}.",
    ]
    text.verdict("Which auction was each bid made in?", details)


def _ask_outside_price(history: History) -> None:
    details = ["If you accept no bid, the work must be done some other way. Enter that cost under “Outside price”."]
    if divisor := history.selection.relative_to:
        details.append(f"Give it as a multiple of {quoted(divisor)}: for example, 1.2 means 20% more.")
    text.verdict("What does a failed tender cost you?", details)


def _ask_who_paid(upload: Upload, history: History) -> None:
    """Sealed bids alone cannot show the answer, and the advice depends on it."""
    settled = upload.invented or history.selection.kind or history.auctions.raised_bids or history.bids.record.price
    if settled or len(history.auctions) < FEWEST or assumed_kind(history.auctions) == OPEN:
        return
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        question = "**Did winners pay their own bid?** For now, we assume that they paid the second-highest bid."
        st.markdown(question, width="stretch")
        for label, kind in (("Yes", FIRST_PRICE), ("No", VALUES)):
            st.button(label, f"data-answer-{kind}", on_click=upload.choose, args=("kind", kind))


def _priors(upload: Upload, history: History) -> None:
    """The settings are drawn even if one of them is invalid, so that the user can correct it."""
    above, settings, below = st.container(gap="xsmall"), st.container(gap="xsmall"), st.container()
    priors = None
    try:
        priors = upload.priors()
        with above:
            _verdict(upload, priors)
    except InputError as problem:
        with above:
            text.error(problem)
    with settings:
        _settings(upload, history, priors)
    if priors:
        lines = [] if bars_are_priors(priors) else ["The bars show the file, and the lines show the priors."]
        with below:
            about = " ".join([*lines, *messages.on_priors(priors)[0]])
            display.chart(priors_histogram(priors, 240), "", "histogram", about)


def _verdict(upload: Upload, priors: Priors) -> None:
    headline = messages.headline(priors)
    if name := upload.item():
        headline = f"For {quoted(name)} alone: {headline}"
    text.verdict(headline, filter(None, [messages.turnout(priors), messages.caveat(priors)]))
    item = upload.one_item()
    if warnings := for_page(item.objection, *item.warnings, *messages.on_priors(priors)[1]).strip():
        text.warning(warnings)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        wanted = st.button("Explore these priors on Design", "use-priors", type="primary", icon=":material/tune:")
        if not priors.in_tiers:
            st.toggle(
                "Allow for sampling error",
                help=text.plain(messages.sampling(priors)),
                wrap=True,
                **upload.kept("radius", False),
            )
    if wanted:
        current_file.use_priors(upload)
        st.switch_page(navigation.destination("design"))


def _settings(upload: Upload, history: History, priors: Priors | None) -> None:
    if not upload.choices.get("grid", "").strip():
        upload.choices.pop("grid", None)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if each := history.auctions.each:
            st.selectbox(
                text.plain(f"Priors for which {quoted(each.column)}"),
                each.names,
                **upload.kept("item", upload.item(), each.names),
            )
        suggested = grid_text(priors.scenario.values) if priors else ""
        st.text_input(
            "Possible values (first:last:step, or a list)",
            help=text.plain(_GRID_HELP),
            **upload.kept("grid", suggested),
        )


def _rows(upload: Upload, history: History) -> None:
    fates = history.fates()
    total, used = sum(rows for _, rows, _ in fates), history.bids.account.used
    text.verdict(f"We use {used:,} of the file's {count(total, 'row')}.", messages.used_rows(history.bids))
    display.table(
        ["What became of them", "Rows", "First row"], [(fate, f"{n:,}", str(first)) for fate, n, first in fates]
    )
    if cells := history.bids.account.dropped_cells:
        lines = [(str(each.reason), f"{each.rows:,}", str(each.first_row)) for each in cells]
        display.table(["Left out of rows that are used", "Cells", "First row"], lines)
    roles = {name: upload.roles()[role].label for name, role in upload.assigned().items()}
    reading.preview(history.sheet, roles, history.bids.account)
