"""The teacher's buttons: the one thing to do next, what can be done to the present round, and the room's menu."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from robauction.classroom import exports
from robauction.classroom.game import Round
from robauction.classroom.plan import PLANS
from robauction.errors import InputError
from robauction.reports.workbook import MEDIA_TYPE, results_workbook
from robauction.ui import text
from robauction.ui.classroom import joining, keys, live, next_round
from robauction.ui.classroom.room_view import Lectern, acting
from robauction.ui.copying import copy_button

MORE_SECONDS = 30


def show(lectern: Lectern) -> None:
    main, second = st.container(width="content"), st.container(horizontal=True, width="content")
    with st.popover("Room", icon=":material/meeting_room:"), st.container(width=380):
        _room_menu(lectern)
    if lectern.running:
        with main:
            _main_button(lectern, lectern.running)
        with second:
            _other_buttons(lectern, lectern.running)
        return
    with second.popover("Next round", icon=":material/tune:"), st.container(width=340):
        upcoming = next_round.settings(lectern)
        if lectern.counted:
            _void_button(lectern, lectern.counted)
    with main:
        next_round.start_button(lectern, upcoming)


def _main_button(lectern: Lectern, running: Round) -> None:
    game = lectern.game
    action: Callable[[Round], None]
    if running.is_paused:
        label, icon, action = "Resume", "play_arrow", game.resume
    elif game.setup(running).clock:
        label, icon, action = "Pause", "pause", game.pause
    else:
        label, icon, action = "Close the round", "gavel", game.close
    key, click = f"class-main-{running.id}-{icon}", acting(lambda: action(running))
    st.button(label, key, on_click=click, type="primary", icon=f":material/{icon}:")


def _other_buttons(lectern: Lectern, running: Round) -> None:
    game = lectern.game
    if not game.setup(running).clock and (running.deadline or running.is_paused):
        if not running.is_paused:
            st.button("Pause", icon=":material/pause:", on_click=acting(lambda: game.pause(running)))
        more = acting(lambda: game.extend(running, MORE_SECONDS))
        st.button(f"Add {MORE_SECONDS} s", icon=":material/more_time:", on_click=more)
    _void_button(lectern, running)


def _void_button(lectern: Lectern, cancelled: Round) -> None:
    warning = f"Round {cancelled.number} will not count towards earnings, charts or exports. This cannot be undone."
    label = f"Cancel round {cancelled.number}"
    _confirmed(label, warning, "Yes, cancel it", lambda: lectern.game.void(cancelled), f"void-{cancelled.id}")


def _confirmed(label: str, warning: str, answer: str, action: Callable[[], object], key: str) -> None:
    """A button for something that cannot be undone. It says what will be lost, and asks for a second click."""
    with st.popover(label, key=f"class-ask-{key}"), st.container(width=280):
        text.say(warning)
        st.button(answer, f"class-confirm-{key}", on_click=acting(action), type="primary")


def _room_menu(lectern: Lectern) -> None:
    rooms, room = lectern.game.rooms, lectern.room
    follow = lectern.kept("plan")
    follow["on_change"] = acting(lambda: lectern.follow_plan(st.session_state["class-plan"]))
    st.selectbox("Plan", PLANS, format_func=lambda key: PLANS[key].title, **follow)
    with st.container(horizontal=True):
        st.toggle("Hide names", **lectern.kept("hide_names"))
        st.session_state["class-locked"] = bool(room.locked)
        lock = acting(lambda: rooms.lock(room, st.session_state["class-locked"]))
        st.toggle("Lock the room", key="class-locked", on_change=lock)
    joining.address_field(lectern)
    link = f"{joining.reach(lectern).site}/class#key={st.session_state.class_key}"
    copy_button("Copy the teacher's secret link", link, "class-copy", done="Copied. Keep it off the projector.")
    _downloads(lectern)
    _seat_tools(lectern)
    st.button("Go to another room", icon=":material/swap_horiz:", on_click=keys.show_room, args=("",))
    with st.container(horizontal=True):
        warning = "This browser will forget the room. Only the teacher's secret link can open it again."
        _confirmed("Leave the room", warning, "Yes, leave", keys.forget_room, "leave")
        warning = f"Every nickname, bid and result of room {room.code} will be erased. This cannot be undone."
        _confirmed("Delete the room", warning, "Delete for good", lambda: _delete(lectern), "delete")


def _downloads(lectern: Lectern) -> None:
    def frame() -> pd.DataFrame:
        return exports.bids_frame(lectern.results, lectern.game.rooms.seats(lectern.room, removed_too=True))

    files = (
        ("CSV", "csv", "text/csv", lambda: exports.to_csv(frame())),
        ("Excel", "xlsx", MEDIA_TYPE, lambda: results_workbook(frame())),
    )
    with st.container(horizontal=True):
        for kind, ending, media, make in files:
            name, empty = f"room-{lectern.room.code}-bids.{ending}", not lectern.results
            look = {"icon": ":material/download:", "width": "stretch", "disabled": empty}
            st.download_button(f"Bids as {kind}", make, name, media, on_click="ignore", **look)  # type: ignore[arg-type]


@st.fragment
def _seat_tools(lectern: Lectern) -> None:
    """Opening this reads the seats again, since students join without the page being redrawn."""
    rooms, room = lectern.game.rooms, lectern.room
    with st.expander("Seats", key="class-seats", on_change="rerun"):
        try:
            names = {seat.id: seat.nickname for seat in rooms.seats(room)}
        except InputError as problem:
            text.error(live.explain(problem))
            return
        seat = st.selectbox("Student", names, None, lambda number: names.get(number, ""), key="class-seat")
        if seat not in names or seat is None:
            return
        with st.container(horizontal=True):
            about = "Use this when a student changes phone. Whoever next joins with this nickname takes over the seat."
            hands_back = st.button("Hand back", help=about, on_click=acting(lambda: rooms.release(room, seat)))
            warning = "This student will lose their nickname and their earnings. They can join again from the start."
            _confirmed("Remove", warning, "Yes, remove", lambda: rooms.remove(room, seat), f"remove-{seat}")
        if hands_back:
            text.caption(st.session_state.pop("class_problem", "The student can now join with the same nickname."))


def _delete(lectern: Lectern) -> None:
    lectern.game.rooms.delete(lectern.room)
    keys.forget_room()
