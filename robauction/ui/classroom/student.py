"""A student's screen. It is one component in one fragment, so a bid or a new round costs the server very little."""

import time

import streamlit as st

from robauction.classroom.address import INVITATION_KEY
from robauction.classroom.phone import Phone
from robauction.errors import InputError
from robauction.ui import text
from robauction.ui.classroom import live
from robauction.ui.classroom.components import component, source


def show() -> None:
    st.html(f"<style>{source('join.css')}</style>")
    screen(st.query_params.get("code", ""), st.query_params.get(INVITATION_KEY, ""))


@st.fragment
def screen(code: str, invitation: str, nickname: str = "") -> None:
    """With a `nickname`, this is the teacher's own phone in a rehearsal, which joins unasked."""
    key = f"class-phone-{code}" if nickname else "class-phone"
    if f"{key}-state" not in st.session_state:
        try:
            st.session_state[f"{key}-state"] = Phone(live.game(), live.visitor_address(), code, invitation, nickname)
        except InputError as problem:
            text.error(problem)
            return
    phone: Phone = st.session_state[f"{key}-state"]
    live.listen(phone.room_id)  # before the view is read, so that no change can fall between the two
    component("phone")(
        key=key,
        data=phone.view() | {"framed": bool(nickname), "stamp": time.time()},
        on_request_change=lambda: phone.handle(st.session_state[key].get("request")),
    )
