"""What the projector shows: the lobby, an open round, its results, and the class's own design."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from robauction.charts.rule import rule_chart
from robauction.classroom import charts, finale, findings, formats, phone, sentences
from robauction.classroom.game import Round
from robauction.classroom.market import ValueDistribution
from robauction.classroom.rounds import Series, Setup
from robauction.errors import InputError
from robauction.ui import display, text
from robauction.ui.classroom import boards, joining, student
from robauction.ui.classroom.components import component
from robauction.ui.classroom.room_view import Lectern, acting
from robauction.words.formatting import count, quoted

REVENUE, EFFICIENCY, LEADERS, PRIOR, CURSE = "Revenue", "Efficiency", "Leaderboard", "The prior", "The winners"
_MISSING_DOTS = {
    formats.ENGLISH: "Most winners have no dot, because they never had to drop out.",
    formats.DUTCH: "Most losers have no dot, because the clock stopped before they tapped.",
}


def show(lectern: Lectern) -> DeltaGenerator | None:
    """Returns the place for the roster, if this stage shows a roster."""
    room = lectern.room
    with st.container(horizontal=True, gap="medium", key="class-floor"):
        main = st.container(key="class-stage")
        if room.erratic:
            with st.container(width=290, gap="xxsmall"):
                student.screen(room.code, room.invitation, "You")
                text.caption("A student's phone. The bots' bids are invented.")
    # A container for each state, so that nothing of the last one lingers while the next is drawn.
    with main, st.container(key=f"class-state-{lectern.next_number}-{bool(lectern.running)}"):
        if lectern.running:
            return _bidding(lectern, lectern.running)
        if lectern.last and lectern.last.void:
            text.note(f"Round {lectern.last.number} was cancelled, so it does not count.")
        if lectern.counted is None:
            return _lobby(lectern)
        if lectern.is_at_finale:
            _design(lectern)
        else:
            _results(lectern, lectern.counted)
    return None


@st.fragment(run_every=1)
def pulse(lectern: Lectern, roster: DeltaGenerator | None, way_in: str) -> None:
    """The head count and the roster. It redraws the page when the game has moved on, or its file cannot be used."""
    game, room, running = lectern.game, lectern.room, lectern.running
    try:
        is_current = game.rooms.of_teacher(st.session_state.class_key) == room and game.latest(room) == lectern.last
        seats, has_bid = game.rooms.seats(room), game.who_has_bid(running) if running else None
        clock = game.progress(running) if running else None
    except InputError as problem:
        st.session_state.class_failure = problem
        st.rerun()
    if not is_current:
        st.rerun()
    text.caption(" · ".join(filter(None, [count(len(seats), "student"), way_in])))
    if roster:
        roster.html(
            boards.clock_tally(clock) if clock else boards.roster(seats, has_bid, lectern.choices["hide_names"])
        )


def _lobby(lectern: Lectern) -> DeltaGenerator:
    if lectern.room.erratic:
        about = "Start the first round, then play it on the phone beside this view. Bots play the other students."
        st.html(boards.announcement("A rehearsal", "You are the teacher, and one of the students.", about))
        return st.empty()
    invitation, arrivals = st.columns([3, 2], gap="large")
    with invitation:
        joining.show(lectern, large=True)
    return arrivals.empty()


def _bidding(lectern: Lectern, running: Round) -> DeltaGenerator:
    setup = lectern.game.setup(running)
    timing = phone.timing(running, lectern.game.rooms.clock())
    left, right = st.columns([7, 2], gap="large")
    title, values = f"Round {running.number} · {sentences.title(setup)}", sentences.rivals(setup, running.secret)
    if not (running.secret or setup.is_common_value):
        values += f" The prior is {quoted(setup.market.name)}."
    left.html(boards.announcement(title, sentences.rule(setup), sentences.example(setup), values))
    if timing:
        with left if setup.clock else right:
            face = phone.clock_face(setup) if setup.clock else None
            component("clock")(key="class-clock", data={"timing": timing, "face": face})
    if not lectern.room.locked:
        with right:
            joining.show(lectern, large=False)
    return left.empty()


def _results(lectern: Lectern, closed: Round) -> None:
    series = lectern.played[-1]
    setup = series.together.setup
    text.verdict(*findings.summary(series))
    left, right = st.container(key="pair-class").columns(2, gap="medium")
    notes = [_MISSING_DOTS.get(setup.rule.format), "Faint dots are earlier rounds." if len(series.results) > 1 else ""]
    with left:
        display.chart(charts.bids_chart(series), findings.heading(series), "class-bids", " ".join(filter(None, notes)))
    with right:
        if setup.is_common_value:
            tab, place = display.tabs([CURSE, REVENUE, LEADERS], "class-common-tabs")
        else:
            tab, place = display.tabs([REVENUE, EFFICIENCY, LEADERS, PRIOR], "class-tabs")
        with place:
            _comparison(lectern, tab, series, closed.secret)
    if lectern.counted_step is not None:
        st.html(boards.question(lectern.plan.steps[lectern.counted_step].question))


def _comparison(lectern: Lectern, tab: str, series: Series, secret: bool) -> None:
    market = series.together.setup.market
    if tab == LEADERS:
        st.html(boards.leaderboard(lectern.game.rooms.seats(lectern.room), market, lectern.choices["hide_names"]))
    elif tab == PRIOR:
        _market(lectern, market, secret)
    elif tab == CURSE:
        display.chart(charts.curse_chart(series), "", "class-curse")
    elif tab == EFFICIENCY:
        private = [each for each in lectern.played if not each.together.setup.is_common_value]
        display.chart(charts.rounds_chart(private, efficiency=True), "", "class-efficiency")
    else:
        display.chart(charts.rounds_chart(lectern.played), "", "class-revenue")


def _market(lectern: Lectern, market: ValueDistribution, secret: bool) -> None:
    if secret:
        text.say("The prior is still a secret. From the bids, which values do you think are likely?")
        st.button("Reveal the prior", icon=":material/visibility:", on_click=acting(lectern.reveal))
        return
    found = lectern.evidence
    bids = found.bids if found and found.setup.market == market else None
    display.chart(charts.market_chart(market, bids), "", "class-market")


def _design(lectern: Lectern) -> None:
    found = lectern.evidence
    assert found
    designed, market = finale.design(found), found.setup.market
    setup = Setup(designed, market)
    left, right = st.container(key="pair-class").columns(2, gap="large")
    asides = sentences.example(setup), findings.origin(found)
    left.html(boards.announcement("Designed from our bids", sentences.rule(setup), *asides))
    with right:
        tab, place = display.tabs(["Who wins", "Our bids and the prior"], "class-design-tabs")
        with place:
            if tab == "Who wins":
                display.chart(rule_chart(designed.rule, market.unit, height=400), "", "class-rule")
            else:
                _market(lectern, market, any(each.secret for each in lectern.rounds))
