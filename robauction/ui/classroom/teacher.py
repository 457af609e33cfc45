"""The teacher's page: opening a room or returning to one, or else the room that this tab shows."""

import streamlit as st

from robauction.classroom import limits
from robauction.classroom.database import StorageError
from robauction.classroom.market import obstacle
from robauction.classroom.plan import DEFAULT_PLAN, PLANS, textbook_market
from robauction.errors import InputError
from robauction.problem.scenario import Scenario
from robauction.ui import page, state, text
from robauction.ui.classroom import boards, controls, joining, keys, live, projector
from robauction.ui.classroom.components import source
from robauction.ui.classroom.room_view import Lectern, acting
from robauction.words.formatting import count, quoted

REHEARSAL_BOTS = 23
PLAN_KEY = "plan"  # in the page's address, where a lesson's link puts it


def show() -> None:
    st.html(f"<style>{source('teacher.css')}</style>")
    key = keys.current()
    # The live part of the page passes on its failures, because it cannot redraw the rest.
    if failure := st.session_state.pop("class_failure", None):
        _trouble(failure)
        return
    try:
        game = live.game()
        room = game.rooms.of_teacher(key) if key else None
        st.session_state.class_code = room.code if room else ""
        if room:
            _show_room(Lectern(game, room))
        else:
            _welcome(key)
    except InputError as problem:
        st.session_state.class_failure = problem
        st.rerun()


def _trouble(problem: InputError) -> None:
    def set_aside() -> None:
        if kept := live.set_aside_damaged_file():
            st.session_state.class_news = f"The damaged file is now {kept}. New rooms go into a fresh file."
            keys.show_room("")

    page.heading("Run a class auction")
    text.error(live.explain(problem))
    is_damaged = isinstance(problem, StorageError) and problem.is_damaged
    if is_damaged and live.is_at_the_server():
        text.say("You can set the file aside and start afresh. The file is only renamed, but its rooms will not open.")
        st.button("Set the damaged file aside", type="primary", on_click=acting(set_aside))
    elif not is_damaged:
        text.say("Bids that were already saved are safe. A timed round will be paused where it stopped.")
    st.button("Try again", icon=":material/refresh:")
    _show_problem()


def _show_problem() -> None:
    if problem := st.session_state.pop("class_problem", ""):
        text.error(problem)


def _linked_plan() -> str | None:
    linked = st.query_params.get(PLAN_KEY)
    return linked if linked in PLANS else None


def _forget_linked_plan() -> None:
    st.query_params.pop(PLAN_KEY, None)


def _show_room(lectern: Lectern) -> None:
    with st.container(key="class-room", gap="small"):
        bar = st.container(horizontal=True, vertical_alignment="center", key="class-bar")
        plan, notice = st.empty(), st.empty()
        _offer_linked_plan(lectern)
        with bar:
            st.title(f"Room {lectern.room.code}", anchor=False, width="content")
        plan.html(boards.plan(lectern.plan, lectern.plan_progress()))
        tally, actions = bar.container(), bar.container(horizontal=True, width="content")
        roster = projector.show(lectern)
        with tally:
            projector.pulse(lectern, roster, joining.line(lectern))
        with actions:  # last, since it may have to wait for Design's auction
            controls.show(lectern)
        with notice:
            _show_problem()
        if lectern.has_finished_plan:
            page.link(lectern.plan.lesson, "Go through the theory in the lesson")


def _offer_linked_plan(lectern: Lectern) -> None:
    """A lesson's link must not change a room that is in use without asking."""
    linked = _linked_plan()
    if linked is None:
        return
    if linked == lectern.choices["plan"]:
        _forget_linked_plan()
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        label = text.plain(f"Switch this room to {quoted(PLANS[linked].title)}")
        st.button(label, icon=":material/swap_horiz:", on_click=acting(lambda: lectern.follow_plan(linked)))
        st.button("Keep the present plan", on_click=_forget_linked_plan)


def _welcome(key: str | None) -> None:
    page.heading("Run a class auction")
    if key is None:
        return
    if news := st.session_state.pop("class_news", ""):
        text.note(news)
    elif key:
        text.note(f"That room is gone. It was deleted, or nobody had played in it for {limits.KEPT_DAYS} days.")
    text.verdict(
        "Students bid from their phones, and the projector compares their bids with the theory.",
        ["Nobody needs an account. Any number can play, because bots fill the groups and replace missing bids."],
    )
    _earlier_rooms()
    chosen = st.container(key="class-plans").radio(
        "Choose a plan",
        PLANS,
        list(PLANS).index(_linked_plan() or DEFAULT_PLAN),
        lambda name: f"**{text.plain(PLANS[name].title)}** · {PLANS[name].minutes}\N{NO-BREAK SPACE}minutes",
        captions=[text.plain(plan.about) for plan in PLANS.values()],
        width="stretch",
    )
    market = _market()
    with st.container(horizontal=True):
        opens = st.button("Open a room", type="primary", icon=":material/qr_code_2:")
        rehearses = st.button("Rehearse with bots", icon=":material/smart_toy:")
    if opens or rehearses:
        acting(lambda: _open(market, chosen, rehearses))()
        st.rerun()
    _show_problem()
    text.caption(f"Nicknames and bids are stored on this server for {limits.KEPT_DAYS} days, or until you delete them.")
    page.next_steps(
        **{PLANS[chosen].lesson: "See the lesson for this plan"}, join="Are you a student? Join with a code"
    )


def _earlier_rooms() -> None:
    """A button for each room that this browser has opened, and that still exists."""
    game = live.game()
    rooms = {key: room for key in keys.remembered() if (room := game.rooms.of_teacher(key))}
    if not rooms:
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="class-earlier"):
        st.markdown("**Your rooms**", width="content")
        for key, room in rooms.items():
            who = "a rehearsal" if room.erratic else count(len(game.rooms.seats(room)), "student")
            plan = PLANS[room.choices.get("plan", DEFAULT_PLAN)]
            st.button(
                f"Room {room.code}, {who}",
                f"class-return-{room.code}",
                help=text.plain(f"{plan.title}: {count(len(game.rounds(room)), 'round')} so far."),
                icon=":material/meeting_room:",
                on_click=keys.show_room,
                args=(key,),
            )


def _market() -> Scenario:
    """The textbook market is always the default, so that nothing left on Design reaches a class unnoticed."""
    current, markets = state.scenario(), {"A textbook market, from $0 to $100": textbook_market()}
    if not (why_not := obstacle(current)):
        markets[f"The scenario on Design, {quoted(current.name or 'Your scenario')}"] = current
    chosen = st.radio("Students' values come from", markets, format_func=text.plain, horizontal=True)
    if why_not:
        text.caption(why_not)
    return markets[chosen]


def _open(market: Scenario, plan: str, is_rehearsal: bool) -> None:
    rooms = live.game().rooms
    keys.show_room(rooms.open(market, REHEARSAL_BOTS if is_rehearsal else 0, is_rehearsal, plan=plan))
    _forget_linked_plan()
