"""The server's one game, and waking its phones. A waiting phone does not poll: the server runs its fragment."""

import threading
from functools import cache
from pathlib import Path

import streamlit as st
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.runtime import Runtime
from streamlit.runtime.scriptrunner_utils.script_run_context import ThreadState, get_script_run_ctx

from robauction.classroom.database import default_path
from robauction.classroom.game import Game
from robauction.classroom.rooms import Rooms

_lock = threading.Lock()
# For each session that shows a seat: its room, and the request that redraws it.
_listening: dict[str, tuple[int, ClientState]] = {}


def game() -> Game:
    """Raises `InputError` if the rooms cannot be stored."""
    with _lock:
        return _game_in(default_path())


def visitor_address() -> str:
    return str(st.context.ip_address or "")


def listen(room_id: int | None) -> None:
    """From now on, run the calling fragment again whenever this room changes."""
    context = get_script_run_ctx()
    if context and room_id is not None:
        redraw = ClientState(
            query_string=context.query_string,
            page_script_hash=context.page_script_hash,
            fragment_id=ThreadState.get().fragment_id or "",
            is_auto_rerun=True,
        )
        with _lock:
            _listening[context.session_id] = (room_id, redraw)


@cache
def _game_in(path: Path) -> Game:
    return Game(Rooms(path, on_change=_wake))


def _wake(room_id: int) -> None:
    """Streamlit has no public way to push. Were this to fail, phones would still catch up at their next check."""
    with _lock:
        for session_id, (room, redraw) in list(_listening.items()):
            session = Runtime.instance().get_app_session(session_id) if Runtime.exists() else None
            if session is None or not hasattr(session, "_event_loop"):  # a phone that comes back asks for itself
                del _listening[session_id]
            elif room == room_id:
                session._event_loop.call_soon_threadsafe(session.request_rerun, redraw)
