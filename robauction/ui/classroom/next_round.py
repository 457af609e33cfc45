"""The settings of the next round, and the button that starts it."""

from typing import Literal, NamedTuple

import streamlit as st

from robauction.classroom import finale, formats, limits, sentences
from robauction.classroom.rounds import Setup
from robauction.classroom.simple_rule import SimpleRule
from robauction.errors import InputError
from robauction.ui import state, text
from robauction.ui.classroom import live
from robauction.ui.classroom.room_view import BY_LOT, Lectern, acting
from robauction.ui.solving import simple_rule_of

TIMERS = {0: "No timer", 15: "15 seconds", 30: "30 seconds", 60: "1 minute", 120: "2 minutes", 300: "5 minutes"}
# Besides the standard formats, these can be chosen.
REPEAT, PLANNED, FROM_OUR_BIDS, FROM_DESIGN = "repeat", "planned", formats.SIMPLE_RULE, "from-design"
_STANDARD = (*formats.TEXTBOOK_FORMATS, *formats.CLOCK_FORMATS, *formats.COMMON_FORMATS)


class NextRound(NamedTuple):
    """`kind` is a format, `REPEAT` or `FROM_DESIGN`. `step` is the plan's step, if this round is one."""

    kind: str
    buyers: int
    reserve: float = 0.0
    step: int | None = None
    times: int = 1


def settings(lectern: Lectern) -> NextRound:
    """Draws the settings, and returns what they ask for."""
    number, options = lectern.next_number, _options(lectern)
    # The key changes with the default, so that a choice made for one round does not linger.
    key = f"class-format-{number}-{next(iter(options.values()))}"
    chosen = st.selectbox("Format", options, format_func=options.__getitem__, key=key)
    upcoming = _as_planned(lectern) if chosen == PLANNED else NextRound(chosen, lectern.choices["buyers"])
    if chosen == REPEAT:
        text.caption("A repeated round keeps its settings, and draws new groups and values.")
        return upcoming
    if chosen in (formats.FIRST_PRICE, formats.SECOND_PRICE):
        step = 10.0 ** (1 - lectern.market.decimals)
        reserve = st.number_input("Reserve", 0.0, step=step, format="%g", key=f"class-reserve-{number}")
        upcoming = upcoming._replace(reserve=reserve)
    with st.container(horizontal=True):
        fixed = "The design sets this." if upcoming.kind in (FROM_OUR_BIDS, FROM_DESIGN) else None
        st.number_input(
            "Group size", 2, formats.LARGEST_GROUP, disabled=bool(fixed), help=fixed, **lectern.kept("buyers")
        )
        times = st.number_input("Times to play", 1, limits.MOST_REPEATS, upcoming.times, key=f"{key}-{chosen}-times")
    if upcoming.buyers > lectern.choices["buyers"]:
        text.caption(f"For this step, the plan raises the group size to {upcoming.buyers}.")
    if upcoming.kind in formats.CLOCK_FORMATS:
        lengths = [seconds for seconds in TIMERS if seconds]
        st.selectbox("Length of the clock", lengths, format_func=TIMERS.__getitem__, **lectern.kept("clock_seconds"))
    else:
        st.selectbox("Timer", TIMERS, format_func=TIMERS.__getitem__, **lectern.kept("seconds"))
    if upcoming.kind not in formats.COMMON_FORMATS:
        _prior_settings(lectern)
    if upcoming.kind != FROM_OUR_BIDS:
        _design_button(lectern, "secondary")
    return upcoming._replace(times=times)


def start_button(lectern: Lectern, upcoming: NextRound) -> None:
    if upcoming.kind == FROM_OUR_BIDS and not lectern.is_at_finale:
        _design_button(lectern, "primary")
        return
    number, key = lectern.next_number, f"class-start-{lectern.next_number}"
    try:
        setup = _setup(lectern, upcoming)
    except InputError as problem:
        st.session_state.class_problem = live.explain(problem)
        st.button(f"Start round {number}", disabled=True)
        return
    name = sentences.FORMAT_NAMES[setup.rule.format]
    if upcoming.kind == REPEAT:
        name = "Same again"
    elif upcoming.reserve:
        name += " with a reserve"
    # Not a callback, which would miss a setting that was typed just before the click and arrives with it.
    if st.button(text.plain(f"Start round {number}: {name}"), key, type="primary", icon=":material/play_arrow:"):
        acting(lambda: _start(lectern, upcoming, setup))()
        st.rerun()


def _options(lectern: Lectern) -> dict[str, str]:
    """The choices of format. The first is the default."""
    counted, planned, options = lectern.counted, lectern.planned, {}
    if counted and lectern.repeats_left and not lectern.is_at_finale:
        options[REPEAT] = f"Repeat round {counted.number} ({lectern.repeats_left} more to play)"
    if lectern.is_at_finale and not (planned and planned.format == FROM_OUR_BIDS):
        options[FROM_OUR_BIDS] = "The rule designed from our bids"
    if planned:
        options[PLANNED] = f"As planned: {planned.label}"
    if counted and lectern.game.setup(counted).rule.format != formats.DESIGNED:
        options.setdefault(REPEAT, f"Repeat round {counted.number}")
    options |= {kind: sentences.FORMAT_NAMES[kind] for kind in _STANDARD}
    return options | {FROM_DESIGN: "The simple rule for the scenario on Design"}


def _as_planned(lectern: Lectern) -> NextRound:
    planned = lectern.planned
    assert planned
    buyers = min(lectern.choices["buyers"] + planned.extra_bidders, formats.LARGEST_GROUP)
    reserve = finale.yardsticks(lectern.market, buyers).reserve if planned.best_reserve else 0.0
    times = lectern.interrupted.repeats if lectern.interrupted else planned.times
    return NextRound(planned.format, buyers, reserve, lectern.step, times)


def _prior_settings(lectern: Lectern) -> None:
    priors = dict(enumerate(lectern.room.scenario.names))
    if len(priors) > 1:
        priors[BY_LOT] = "A secret prior, picked at random"
    if lectern.choices["prior"] == BY_LOT or not lectern.choices["secret"]:  # this menu is projected too
        st.selectbox("Values come from", priors, format_func=priors.__getitem__, **lectern.kept("prior"))
    if lectern.choices["prior"] != BY_LOT:
        st.toggle("Keep the prior secret until I reveal it", **lectern.kept("secret"))


def _design_button(lectern: Lectern, look: Literal["primary", "secondary"]) -> None:
    st.button(
        "Design from our bids",
        f"class-design-{look}",
        None if lectern.evidence else "First play a second-price round with no reserve.",
        acting(lambda: lectern.game.rooms.choose(lectern.room, designed_for=lectern.next_number)),
        type=look,
        icon=":material/auto_fix_high:",
        disabled=not lectern.evidence,
    )


def _setup(lectern: Lectern, upcoming: NextRound) -> Setup:
    if upcoming.kind == REPEAT:
        assert lectern.counted
        return lectern.game.setup(lectern.counted)
    if upcoming.kind == FROM_OUR_BIDS:
        assert lectern.evidence
        return Setup(finale.design(lectern.evidence), lectern.market)
    if upcoming.kind == FROM_DESIGN:
        return Setup(_rule_on_design(lectern.market.unit), lectern.market)
    seconds = lectern.choices["clock_seconds"]
    return Setup.standard(upcoming.kind, upcoming.buyers, lectern.market, upcoming.reserve, seconds)


def _rule_on_design(unit: str) -> SimpleRule:
    scenario = state.scenario()
    if scenario.side != "sell":
        raise InputError("The scenario on Design is a tender, but a class bids to buy. Open a sale on Design.")
    if scenario.groups:
        raise InputError("The scenario on Design has groups, but a class treats all bidders alike. Remove the groups.")
    if scenario.quantity != 1:
        raise InputError("The scenario on Design has several units, but a round sells one item. Set the units to 1.")
    if scenario.unit != unit:
        raise InputError("The scenario on Design uses another currency than this room. Open a new room to play it.")
    formats.check_group_size(scenario.buyers)
    rule = simple_rule_of(scenario, "reserve" if scenario.form == "reserve" else "simple").rule
    assert rule
    return SimpleRule(rule, scenario.buyers)


def _start(lectern: Lectern, upcoming: NextRound, setup: Setup) -> None:
    secret, step, repeats = lectern.is_secret and not setup.is_common_value, upcoming.step, upcoming.times - 1
    if upcoming.kind == REPEAT and lectern.counted:
        secret, step, repeats = lectern.counted.secret, lectern.counted_step, max(lectern.counted.repeats - 1, 0)
    lectern.game.start(lectern.room, lectern.next_number, setup, lectern.choices["seconds"], secret, step, repeats)
