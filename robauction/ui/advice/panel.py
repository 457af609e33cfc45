"""The advice that leads the Your data page."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from robauction.analysis.explain.summary import Figure
from robauction.charts.rule import rule_chart
from robauction.errors import InputError
from robauction.history.advice.advising import Advice, standing_advice
from robauction.history.advice.charts import lead_chart
from robauction.history.advice.evidence import auctions_of
from robauction.history.advice.prebid import PrebidKeyError, prebid_floors
from robauction.history.advice.sentences import is_relative, segment_headline, words_for
from robauction.history.advice.text_tables import check_listing, figures, unsold_value_listing
from robauction.history.advice.verdicts import CHANGE
from robauction.history.bids.auctions import CLOSING_PRICES, FIRST_PRICE, Auctions
from robauction.history.bids.wild_bids import wild_note
from robauction.history.estimation.first_price import recover_values
from robauction.history.reading import History
from robauction.history.remedies import for_page
from robauction.reports.advice_report import advice_report, reserves_csv
from robauction.reports.workbook import MEDIA_TYPE, results_workbook
from robauction.ui import display, text
from robauction.ui.advice.replay_form import try_a_rule
from robauction.ui.advice.segments import show_segments
from robauction.ui.data.upload import RULE_FILE_KEY
from robauction.words.formatting import quoted
from robauction.words.vocabulary import Vocabulary

# A longer table of segments is folded away.
MOST_SEGMENTS_SHOWN = 8


def show_advice(history: History) -> None:
    try:
        auctions = auctions_of(history)
        with st.spinner("Replaying the auctions…"):
            advice = standing_advice(auctions)
            doubts = advice.doubts
    except InputError as problem:
        _refusal(history.auctions, problem)
        return
    # A visitor who has just dropped a rule file on the page is looking for its replay.
    if replay_leads := RULE_FILE_KEY in st.session_state:
        _replay(auctions, advice, expanded=True)
    with st.container(gap="xsmall"):
        lead = st.container(gap="xsmall")
        segment = _chosen_segment(advice)
        with lead:
            if segment is None or segment == advice.segment_in_doubt:
                text.verdict(advice.headline, map(for_page, doubts), "advice")
            else:
                overall = [f"For the file as a whole: {advice.headline}", *map(for_page, doubts)]
                text.verdict(segment_headline(advice, segment), overall, "advice")
            if advice.warnings:
                text.warning(for_page(*advice.warnings))
        _figures_and_chart(advice, segment)
        if advice.reasons:
            text.say(for_page(*advice.reasons))
    _next_step(advice, history)
    _segments(advice)
    _unsold_values(advice)
    if not replay_leads:
        _replay(auctions, advice, expanded=False)
    with st.expander("Method and assumptions", icon=":material/foundation:"):
        for note in advice.notes:
            text.say(for_page(note))
        if listing := check_listing(advice.check, words_for(advice.setting)):
            display.table(*listing)


def _refusal(auctions: Auctions, problem: InputError) -> None:
    text.warning(for_page(str(problem)))
    if auctions.kind == FIRST_PRICE and not (recovered := recover_values(auctions)).passed:
        words = Vocabulary(side=auctions.side, unit=auctions.unit)
        if listing := check_listing(recovered.check, words):
            display.table(*listing)


def _replay(auctions: Auctions, advice: Advice, expanded: bool) -> None:
    if expanded or auctions.kind != CLOSING_PRICES:
        with st.expander("Replay a rule of your own", expanded, icon=":material/replay:"):
            try_a_rule(auctions, advice)


def _chosen_segment(advice: Advice) -> str | None:
    """One choice governs the headline, the figures and the chart, so that they describe the same auctions."""
    if len(advice.curves) < 2:
        return None
    names: list[str | None] = list(dict.fromkeys([advice.segment_in_doubt, *advice.curves]))
    label = text.plain(f"Show {quoted(advice.setting.each or '')}")
    return st.selectbox(label, names, format_func=lambda name: name or "All", key="data-advice-segment", width=320)


def _figures_and_chart(advice: Advice, segment: str | None) -> None:
    display.figures(*(Figure(label, value) for label, value in figures(advice, segment)))
    if chart := lead_chart(advice, 230, segment):
        display.chart(chart[0], "", "reserve-curve", chart[1])
    if advice.setting.wild:
        text.caption(for_page(wild_note(advice.setting.wild)))


def _next_step(advice: Advice, history: History) -> None:
    with st.container(border=bool(advice.instructions), gap="xsmall"):
        if advice.instructions:
            st.markdown("**What to run**" if advice.verdict == CHANGE else "**What to try**")
            text.say(for_page(*advice.instructions))
        if (rule := advice.trial_rule) and rule.pools and not rule.segments:
            display.chart(rule_chart(rule, advice.setting.unit), "", "advised-rule")
        with st.container(horizontal=True, gap="xsmall"):
            report = partial(advice_report, advice, history.name, history.warnings)
            _download("One-page report", report, "advice.html", "text/html")
            if advice.verdict == CHANGE:
                _rule_downloads(advice)
            elif advice.candidate:
                _download("Rule file for the trial", advice.candidate.to_json, "trial.json", "application/json")


def _rule_downloads(advice: Advice) -> None:
    _download("Rule file", advice.rule.to_json, "rule.json", "application/json")
    if not advice.rule.segments:
        return
    name = f"{words_for(advice.setting).reserve}s"
    _download("Table (CSV)", lambda: reserves_csv(advice), f"{name}.csv", "text/csv")
    _download("Table (Excel)", lambda: results_workbook(advice.reserves()), f"{name}.xlsx", MEDIA_TYPE)
    try:
        floors = prebid_floors(advice)
    except PrebidKeyError as problem:
        text.caption(str(problem))
    except InputError:  # most sellers have no use for Prebid, so other reasons are not worth a word
        pass
    else:
        _download("Prebid floors", lambda: floors, "floors.json", "application/json")


def _download(label: str, content: Callable[[], str | bytes], name: str, media_type: str) -> None:
    st.download_button(label, content, name, media_type, key=name, on_click="ignore", icon=":material/download:")


def _segments(advice: Advice) -> None:
    total = sum(len(segments) for segments in advice.segments.values())
    if total > MOST_SEGMENTS_SHOWN:
        with st.expander(f"All {total:,} segments", icon=":material/table_rows:"):
            show_segments(advice, "advice-segments", charted=False)
    else:
        show_segments(advice, "advice-segments", charted=False)


def _unsold_values(advice: Advice) -> None:
    if not (listing := unsold_value_listing(advice)):
        return
    buying = advice.setting.side == "buy"
    with st.container(gap="xxsmall"):
        st.markdown("**What does a failed tender cost you?**" if buying else "**What is an unsold lot worth to you?**")
        display.table(*listing, numeric_from=2)
        control = "Outside price" if buying else "Value of an unsold lot"
        form = ", as a multiple like those above" if is_relative(advice.setting.unit) else ""
        text.caption(f"The advice depends on this amount. Enter your own under {quoted(control)}{form}.")
