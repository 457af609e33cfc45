"""The controls for everything in a scenario except its priors, arranged by the four parts of the question."""

from dataclasses import replace
from typing import Any

import streamlit as st

from robauction.analysis.explain.summary import MODEL_WORDS
from robauction.priors.grid import grid_text, parse_grid, regridded, with_continuous
from robauction.problem.combinations import NEEDS_ANOTHER_MODEL, features_in_use, obstacle
from robauction.problem.fields import LONGEST_LIST
from robauction.problem.scenario import OBJECTIVES, Scenario
from robauction.ui import display, state, text
from robauction.ui.data.current_file import read_again
from robauction.ui.design import facts_editor
from robauction.ui.design.groups_editor import groups_editor
from robauction.ui.editing import action, bound, menu, show_errors
from robauction.words.formatting import capital, listing, quoted
from robauction.words.vocabulary import vocabulary

NARROW = 110  # pixels, for the number at the end of a row
USUAL_DOUBT = 50.0  # percent: where the slider ends, unless the scenario has more
SPREAD = (
    "The priors were adapted to the new values by estimate, because the bids are no longer here. To count the bids "
    "again, upload the file on Your data."
)
_SIDES = {"sell": "Selling", "buy": "Buying, by tender"}


def main_settings(scenario: Scenario) -> None:
    """The two numbers that everyone sets: how many bid, and what happens if nobody wins."""
    words = vocabulary(scenario)
    bidders = capital(words.bidders) if scenario.turnouts is None else f"{capital(words.bidders)}, at most"
    fallback = "outside_price" if words.buying else "seller_value"
    by_group = "Set the size of each group under More settings." if scenario.groups else None
    with st.container(horizontal=True, wrap=False):
        st.number_input(bidders, step=1, help=by_group, disabled=bool(by_group), **_setting(scenario, "buyers"))
        st.number_input(
            capital(words.fallback),
            step=_step(scenario),
            format="%g",
            help=text.tip(words.fallback),
            **_setting(scenario, fallback),
        )
    show_errors("buyers", fallback)


def more_settings(scenario: Scenario) -> None:
    """All the rest. A setting that cannot go with the others is disabled, and a caption gives the reason."""
    parts = {"Market": _market, "Priors": _set_of_priors, "Aim": _aim, "Requirements": _requirements}
    label, tab = display.tabs(list(parts), key="settings_part")
    with tab, st.container(gap="xsmall"):
        parts[label](scenario)


def _market(scenario: Scenario) -> None:
    _side_and_units(scenario)
    _turnout(scenario)
    _say_why_blocked(scenario, "side", "quantity", "turnout")
    groups_editor(scenario)
    _name_and_currency(scenario)


def _set_of_priors(scenario: Scenario) -> None:
    _values(scenario)
    _continuous(scenario)
    _say_why_blocked(scenario, "continuous")
    _doubt(scenario)
    label, blocked = "Cover every mixture of the priors", _is_blocked(scenario, "mixtures")
    st.toggle(label, help=text.tip("mixture"), disabled=blocked, **_setting(scenario, "mixtures"))
    show_errors("mixtures")
    _say_why_blocked(scenario, "radius", "mixtures")
    if not scenario.facts:
        facts_editor.offer(scenario)


def _aim(scenario: Scenario) -> None:
    words = vocabulary(scenario)
    aims = {aim: capital(replace(words, objective=aim).aim) for aim in OBJECTIVES}
    meanings = [
        f"Make the lowest {words.revenue} under any prior as high as possible.",
        f"Fall short of each prior's ideal {words.revenue} by as small an amount as possible.",
        f"Keep as large a share of each prior's ideal {words.revenue} as possible.",
    ]
    st.radio(
        "What is your aim?",
        OBJECTIVES,
        format_func=aims.__getitem__,
        captions=meanings,
        disabled=_is_blocked(scenario, "objective"),
        **_setting(scenario, "objective"),
    )
    text.caption(f"A prior's ideal {words.revenue} is what you could {words.earn} if you knew that prior to be true.")
    show_errors("objective")
    _say_why_blocked(scenario, "objective")


def _requirements(scenario: Scenario) -> None:
    words, required = vocabulary(scenario), scenario.requirements
    subject = f"share of the {words.goods} {words.sold}" if scenario.quantity > 1 else f"chance of a {words.sale}"
    st.slider(
        f"Least {subject}, under every prior",
        0.0,
        100.0,
        step=1.0,
        format="%g%%",
        disabled=_is_blocked(scenario, "sale_chance"),
        **bound(
            "sale_chance",
            round(100 * required.sale_chance, 6),
            lambda now, percent: _requiring(now, sale_chance=round(percent / 100, 8)),
        ),
    )
    st.toggle(
        f"The {words.best} bid always wins",
        help=f"A {words.worse} bid never beats a {words.better} one. There may still be a {words.reserve}.",
        disabled=_is_blocked(scenario, "highest_wins"),
        **bound("highest_wins", required.highest_wins, lambda now, is_on: _requiring(now, highest_wins=is_on)),
    )
    offered = ["sale_chance", "highest_wins"]
    if not words.buying:
        offered.append("budget")
        st.number_input(
            "Budget: the most that a winner can pay",
            value=None,
            step=_step(scenario),
            format="%g",
            placeholder="No limit",
            disabled=_is_blocked(scenario, "budget"),
            **bound("budget", required.budget, lambda now, amount: _requiring(now, budget=amount)),
        )
    show_errors(*offered)
    _say_why_blocked(scenario, *offered)
    _model(scenario)


def _requiring(scenario: Scenario, **changes: Any) -> Scenario:
    return scenario.replace(requirements=replace(scenario.requirements, **changes))


def _step(scenario: Scenario) -> float:
    return scenario.values[1] - scenario.values[0] if len(scenario.values) > 1 else 1.0


def _setting(scenario: Scenario, key: str) -> dict[str, Any]:
    """The arguments for a widget that shows one of the scenario's keys as it is."""
    return bound(key, getattr(scenario, key), lambda now, entered: now.replace(**{key: entered}))


def _is_blocked(scenario: Scenario, feature: str) -> bool:
    return obstacle(scenario, feature) is not None


def _say_why_blocked(scenario: Scenario, *features: str) -> None:
    """Each reason once, under the controls that it disables."""
    for reason in dict.fromkeys(filter(None, (obstacle(scenario, feature) for feature in features))):
        text.caption(reason)
        if reason == NEEDS_ANOTHER_MODEL:
            key = f"always-truthful-{features[0]}"
            st.button("Switch to “Always truthful”", **action(key, lambda now: now.replace(model="dominant")))
            show_errors(key)


def _on_new_values(scenario: Scenario, typed: str) -> Scenario:
    """Priors made from bids are counted again if the bids are still here. Other priors are adapted."""
    values = parse_grid(typed)
    if values == scenario.values:
        return scenario
    return read_again(scenario, values) or state.warned(regridded(scenario, values), SPREAD)


def _values(scenario: Scenario) -> None:
    words = vocabulary(scenario)
    meaning = "What the work might cost a supplier" if words.buying else "The amounts a buyer might be willing to pay"
    about = f"{meaning}: a list like `1, 2, 5`, or `FIRST:LAST:STEP` like `0:100:5`."
    st.text_input(capital(words.values), help=about, **bound("values", grid_text(scenario.values), _on_new_values))
    show_errors("values")


def _continuous(scenario: Scenario) -> None:
    words = vocabulary(scenario)
    st.toggle(
        f"{capital(words.values)} can fall between these amounts",
        help=f"When this is on, each point of a prior stands for every {words.value} from that point {words.onwards} "
        f"to the next. When it is off, only the listed {words.values} occur, as in the paper.",
        disabled=_is_blocked(scenario, "continuous"),
        **bound("continuous", scenario.continuous, with_continuous),
    )
    show_errors("continuous")


def _model(scenario: Scenario) -> None:
    """Truthfulness is the requirement that every auction has, so the choice of its kind stands with the others."""
    reasons = {model: obstacle(scenario, model) for model in MODEL_WORDS}
    labels = {model: each.label for model, each in MODEL_WORDS.items() if not reasons[model]}
    choice = menu("model", labels, scenario.model, lambda now, chosen: now.replace(model=chosen))
    st.selectbox("Model of honest bidding", help=text.model_help(), disabled=len(labels) == 1, **choice)
    for reason in dict.fromkeys(filter(None, reasons.values())):
        missing = [quoted(MODEL_WORDS[model].label) for model in reasons if reasons[model] == reason]
        text.caption(f"{listing(missing)}: {reason}")
    if features_in_use(vars(scenario)) == ["continuous"]:
        text.caption("To use that model, switch off “Values can fall between these amounts” on the Priors tab.")
    if scenario.model == "averse":
        st.toggle("Allow rebates", help=text.tip("rebates"), **_setting(scenario, "rebates"))
    show_errors("model", "rebates")


def _side_and_units(scenario: Scenario) -> None:
    def change_side(now: Scenario, side: str) -> Scenario:
        """A tender starts with its top cost as the outside price."""
        if side == now.side:
            return now
        return now.replace(side=side, outside_price=now.values[-1] if side == "buy" else None)

    with st.container(horizontal=True, wrap=False):
        st.selectbox(
            "You are", disabled=_is_blocked(scenario, "side"), **menu("side", _SIDES, scenario.side, change_side)
        )
        st.number_input(
            "Units",
            step=1,
            help=f"How many identical units there are. Each {vocabulary(scenario).bidder} can win one.",
            width=NARROW,
            disabled=_is_blocked(scenario, "quantity"),
            **_setting(scenario, "quantity"),
        )
    show_errors("side", "quantity")


def _turnout(scenario: Scenario) -> None:
    def change(now: Scenario, uncertain: bool) -> Scenario:
        """At first every number of bidders from one up is equally likely."""
        weights = [int(now.buyers == 1), *[1] * min(now.buyers, LONGEST_LIST)] if uncertain else None
        return now.replace(priors=[replace(prior, turnout=weights) for prior in now.priors])

    st.toggle(
        f"The number of {vocabulary(scenario).bidders} is uncertain",
        help=text.tip("turnout"),
        disabled=_is_blocked(scenario, "turnout"),
        **bound("turnout", scenario.turnouts is not None, change),
    )
    if scenario.turnouts is not None:
        text.caption("Set the chance of each number under “Edit the priors”, on the Turnout tab.")
    show_errors("turnout")


def _doubt(scenario: Scenario) -> None:
    shown = round(100 * scenario.radius, 6)
    radius = bound("radius", shown, lambda now, percent: now.replace(radius=round(percent / 100, 8)))
    label = text.plain(f"Doubt: {vocabulary(scenario).doubt(st.session_state.radius / 100)}")
    most = USUAL_DOUBT if max(shown, st.session_state.radius) <= USUAL_DOUBT else 100.0
    blocked = _is_blocked(scenario, "radius")
    st.slider(label, 0.0, most, step=1.0, format="%g%%", help=text.tip("doubt"), disabled=blocked, **radius)
    show_errors("radius")


def _name_and_currency(scenario: Scenario) -> None:
    with st.container(horizontal=True, wrap=False):
        st.text_input("Name of the scenario", **_setting(scenario, "name"))
        st.text_input("Currency", placeholder="$, €, GBP", width=NARROW, **_setting(scenario, "unit"))
    show_errors("name", "unit")
