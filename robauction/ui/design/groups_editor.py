"""The controls that split the bidders into groups, and set each group's name and size."""

from functools import partial
from typing import Literal

import streamlit as st

from robauction.priors import grouping
from robauction.problem.combinations import NEEDS_ANOTHER_MODEL, obstacle
from robauction.problem.groups import FEWEST_GROUPS, MOST_GROUPS
from robauction.problem.scenario import Scenario
from robauction.ui import text
from robauction.ui.editing import action, bound, show_errors
from robauction.words.formatting import capital
from robauction.words.vocabulary import vocabulary

SIZE_WIDTH = 110  # pixels


def groups_editor(scenario: Scenario) -> None:
    words, reason = vocabulary(scenario), obstacle(scenario, "groups")
    is_blocked = reason not in (None, NEEDS_ANOTHER_MODEL)  # switching the groups on also changes the model

    def switch(now: Scenario, is_on: bool) -> Scenario:
        return grouping.with_groups(now) if is_on else grouping.without_groups(now)

    st.toggle(
        f"{capital(words.bidders)} fall into unlike groups",
        help=f"Such as an incumbent against entrants. You know how many {words.bidders} each group has, and who is in "
        "which. Each prior then has a curve for each group, and the auction is always truthful. Switching this off "
        "averages the groups' curves.",
        disabled=is_blocked,
        **bound("groups", bool(scenario.groups), switch),
    )
    show_errors("groups")
    if is_blocked and reason:
        text.caption(reason)
    if not scenario.groups:
        return
    for index in range(len(scenario.groups)):
        _group_row(scenario, index)
    if len(scenario.groups) < MOST_GROUPS:
        st.button(
            "Add a group", icon=":material/add:", type="tertiary", **action("add-group", grouping.with_group_added)
        )
        show_errors("add-group")
    if (scenario.group_probabilities == scenario.group_probabilities[:, :1]).all():
        text.caption("The groups have the same curves so far. Drag one, or change it under “Edit the priors”.")


def _group_row(scenario: Scenario, index: int) -> None:
    group = scenario.groups[index]
    labels: Literal["collapsed", "visible"] = "collapsed" if index else "visible"
    name, size, remove = (f"group-{part}-{index}" for part in ("name", "size", "remove"))
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        renaming = bound(name, group.name, lambda now, typed: grouping.with_group_changed(now, index, name=typed))
        st.text_input("Group", label_visibility=labels, **renaming)
        resizing = bound(size, group.buyers, lambda now, typed: grouping.with_group_changed(now, index, buyers=typed))
        st.number_input(
            capital(vocabulary(scenario).bidders), step=1, width=SIZE_WIDTH, label_visibility=labels, **resizing
        )
        if len(scenario.groups) > FEWEST_GROUPS:
            removing = action(remove, partial(grouping.with_group_removed, index=index))
            st.button("", icon=":material/delete:", help="Remove this group", type="tertiary", **removing)
    show_errors(name, size, remove)
