"""The Trial tab: plan a live trial of a new reserve, and later judge its results."""

import contextlib
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from robauction.errors import InputError
from robauction.history.advice.advising import standing_advice
from robauction.history.advice.evidence import auctions_of
from robauction.history.reading import History
from robauction.history.trial import plan_words
from robauction.history.trial.planning import TrialPlan, plan_sheet
from robauction.reports.trial_plan import plan_csv, plan_workbook
from robauction.reports.workbook import MEDIA_TYPE
from robauction.rules.rule import Rule
from robauction.sheets.sheet import read_sheet
from robauction.ui import text
from robauction.ui.tables import reading
from robauction.ui.tables.confirmation import ReadBack, confirmation, confirmed_roles
from robauction.ui.trial.files import RULE_KEY, ComingLots, Results, file_in_use, upload_box
from robauction.ui.trial.results import SIDES, show_results
from robauction.words.formatting import capital, count, listing, price, quoted
from robauction.words.vocabulary import Vocabulary

# The length of the numbered list that stands in for the coming lots.
USUAL_NUMBERED_LOTS, MOST_NUMBERED_LOTS = 500, 20_000


class Proposal(NamedTuple):
    """The rule to try, and how many lots its trial needs if the past auctions show that."""

    rule: Rule | None = None
    lots: int | None = None
    keep_stricter: bool = False


def show_trial(history: History | None) -> None:
    """Without a `history`, the visitor gives the rule to try."""
    if results := st.session_state.get(Results.key):
        show_results(results)
        upload_box("Upload newer results, as often as you like", Results)
        with st.expander("Plan more lots"):
            _plan(history)
        return
    answer = st.container(gap="xsmall")
    with st.container(border=True, gap="xsmall"):
        st.markdown("**Plan the trial**")
        proposal, words = _plan(history)
    with st.container(border=True, gap="xsmall"):
        st.markdown("**Judge the results**")
        upload_box("Upload the plan with a column of prices added, as often as you like", Results)
    with answer:
        _introduce(proposal, words)


def _introduce(proposal: Proposal, words: Vocabulary) -> None:
    method = (
        f"Half of your coming lots get the new {words.reserve}, chosen at random. Unlike past auctions, a trial shows "
        f"whether {words.bidders} stay away, and it needs only closing prices."
    )
    if proposal.lots:
        sooner = "A larger gain or loss shows much sooner, and you can check the results at any time."
        text.verdict(f"A live trial of the advised rule needs about {proposal.lots:,} lots.", [method, sooner], "trial")
    else:
        headline = f"A live trial can show whether a higher or a lower {words.reserve} {words.earns} more."
        if proposal.rule is None:
            headline += f" Enter the {words.reserve} that you want to try."
        text.verdict(headline, [method, plan_words.usual_size(words)], "trial")


def _plan(history: History | None) -> tuple[Proposal, Vocabulary]:
    if file := st.session_state.get(RULE_KEY):
        file_in_use(f"Trying the rule in {quoted(file[0])}. To replay it instead, upload past bids first.", RULE_KEY)
        rule = Rule.from_json(file[1])
        proposal, words = Proposal(rule), Vocabulary(rule.side)
    else:
        with st.container(horizontal=True):
            if history:
                words = Vocabulary(history.auctions.side, unit=history.unit)
            else:
                look: dict[str, Any] = {"key": "data-trial-side", "persist_state": "session", "width": 260}
                words = Vocabulary(st.selectbox("Your lots are", SIDES, format_func=SIDES.__getitem__, **look))
            proposal = _proposal(history, words)
    _lots(history, proposal, words)
    return proposal, words


def _proposal(history: History | None, words: Vocabulary) -> Proposal:
    """The reserve that the visitor types, or else the rule that the advice would try."""
    advised = Proposal()
    if history:
        with contextlib.suppress(InputError):  # the Advice tab says why there is no advice
            advice = standing_advice(auctions_of(history))
            advised = Proposal(advice.trial_rule, advice.trial, keep_stricter=not advice.trial_lowers_reserve)
    placeholder = "Enter an amount"
    if rule := advised.rule:
        plain = rule.reserve and not (rule.segments or rule.pools)
        placeholder = f"{price(rule.reserve or 0, words.unit)}, as advised" if plain else "As advised"
    typed = st.number_input(
        text.plain(f"{capital(words.reserve)} to try" + (f" ({words.unit})" if words.unit else "")),
        min_value=0.0,
        value=None,
        step=1.0,
        format="%g",
        placeholder=placeholder,
        key="data-trial-reserve",
        persist_state="session",
        width=260,
    )
    if typed is None:
        return advised
    return Proposal(Rule(typed, side=words.side, relative_to=history.selection.relative_to if history else None))


def _lots(history: History | None, proposal: Proposal, words: Vocabulary) -> None:
    """The plan for the visitor's own coming lots, or else for a numbered list."""
    rule = proposal.rule
    needed = [quoted(name) for name in (rule.each if rule.segments else None, rule.relative_to) if name] if rule else []
    label = f"Your coming lots, one row each, with {listing(needed)}" if needed else "Your coming lots (optional)"
    upload_box(text.plain(label), ComingLots)
    file: ComingLots | None = st.session_state.get(ComingLots.key)
    if file and not file.confirmed:
        confirmation(file, partial(_read_back, file, words), partial(_todays_amount, file, words))
        return
    if file:
        confirmed_roles(file)
    if not rule or (needed and not file):
        return
    try:
        if file:
            lots, names, today = file.sheet(), file.column("auction") or "", _today(file)
        else:
            size = min(proposal.lots or USUAL_NUMBERED_LOTS, MOST_NUMBERED_LOTS)
            lots, names = read_sheet("\n".join(["lot", *map(str, range(1, size + 1))]).encode()), "lot"
            today = history.bids.today if history and isinstance(history.bids.today, float) else None
        plan = plan_sheet(rule, lots, names, today, keep_stricter=proposal.keep_stricter)
    except InputError as problem:
        (partial(reading.show_problem, file) if file else text.error)(problem)
        return
    _offer_plan(plan, numbered_lots=not file)


def _today(file: ComingLots) -> float | str | None:
    return file.column("today") or file.choices.get("today")


def _todays_amount(file: ComingLots, words: Vocabulary) -> None:
    if not file.column("today"):
        label = f"Today's {words.reserve} for every lot" + (f" ({words.unit})" if words.unit else "")
        st.number_input(
            text.plain(label),
            0.0,
            value=None,
            format="%g",
            placeholder="Not given",
            width=260,
            **file.kept("today", None),
        )


def _read_back(file: ComingLots, words: Vocabulary) -> ReadBack:
    sheet, today = file.sheet(), _today(file)
    if not (names := file.column("auction")):
        raise InputError("Give the role “Lot” to the column that names the lots.")
    kept = f"Lots that stay on today's rule get no {words.reserve} in the plan, so run those as you do now."
    if today is not None:
        amount = f"their own {quoted(today)}" if isinstance(today, str) else price(today, words.unit)
        kept = f"Lots that stay on today's rule keep {amount} as the {words.reserve}."
    return ReadBack([f"The file lists {count(len(sheet.column(names).labels.names), 'lot')}.", kept], notes=sheet.notes)


def _offer_plan(plan: TrialPlan, numbered_lots: bool) -> None:
    numbering = ["The lots are numbered in the order in which you will offer them."] if numbered_lots else []
    _, *instructions = plan.details
    text.say(" ".join([plan.headline, *numbering, *instructions]))
    with st.container(horizontal=True, gap="xsmall"):
        for label, write, name, media_type in (
            ("Plan (Excel)", plan_workbook, "trial-plan.xlsx", MEDIA_TYPE),
            ("Plan (CSV)", plan_csv, "trial-plan.csv", "text/csv"),
        ):
            content = partial(write, plan)
            st.download_button(label, content, name, media_type, name, on_click="ignore", icon=":material/download:")
    if plan.notes:
        text.caption(" ".join(plan.notes))
