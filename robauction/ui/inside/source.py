"""Which scenario a page works on: the user's own where it qualifies, and otherwise an example."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from robauction.priors.grid import with_continuous
from robauction.problem.combinations import FEATURES, features_in_use
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution
from robauction.ui import navigation, page, state, text
from robauction.ui.solving import current_solution, solution_of
from robauction.words.formatting import listing

OWN = "Your scenario"


def tied_to(context: object, key: str, start: Any) -> dict[str, Any]:
    """Options for a widget that keeps its setting across pages, and returns to `start` when `context` changes."""
    if key not in st.session_state or st.session_state.get(f"{key}-context") != context:
        st.session_state[f"{key}-context"], st.session_state[key] = context, start
    return {"key": key, "persist_state": "session"}


def heading() -> None:
    """The page's title, as the menu gives it, and the paper that these pages refer to."""
    with st.container(gap=None):
        page.heading(navigation.PAGES[navigation.current.get()].title)
        text.caption("This page follows the paper on robust auction design by Koçyiğit, Bayrak and Pınar (2017).")


def heading_with_scenario(
    key: str, obstacle: Callable[[Scenario], str | None], examples: Sequence[Scenario]
) -> Scenario:
    """The page's title and its scenario. `obstacle` says why a scenario does not qualify, or None if it does.

    The paper is about the exact optimum, so these pages ignore a request for a simple rule. It is about listed values,
    so they treat continuous values as listed ones.
    """
    own = with_continuous(state.scenario(), False).replace(form="any")
    why_not = _beyond_the_paper(own) or obstacle(own)
    choices = {} if why_not else {OWN: own}
    listed = [with_continuous(example, False) for example in examples]
    choices |= {f"Example: {example.name}": example for example in listed if example != own}
    with st.container(horizontal=True, vertical_alignment="center"):
        heading()
        setting = tied_to((own, tuple(choices)), f"{key}-scenario", next(iter(choices)))
        label = st.selectbox(
            "Scenario", list(choices), label_visibility="collapsed", filter_mode=None, width=300, **setting
        )
        if label == OWN:
            page.link("design", "Edit in Design")
        else:
            offer_in_design(choices[label])
    if why_not:
        text.note(f"This page shows an example instead of your scenario. {why_not}")
    elif label == OWN and state.scenario().continuous:
        text.caption(
            "The paper allows only the listed values, so this page leaves out the values between them. "
            "Its figures therefore differ from those on Design."
        )
    return choices[label]


def _beyond_the_paper(scenario: Scenario) -> str | None:
    names = [FEATURES[key].name for key in features_in_use(vars(scenario))]
    return f"Your scenario has {listing(names)}, which the paper does not cover." if names else None


def offer_in_design(scenario: Scenario) -> None:
    if st.button(
        "Open in Design", icon=":material/tune:", help="Makes this your scenario. You can undo that on Design."
    ):
        page.open_in_design(scenario)


def solved(scenario: Scenario) -> Solution:
    """The exact optimum. If Design shows that for the same scenario, its solution is reused."""
    return current_solution() if scenario == state.scenario() else solution_of(scenario, "inside")


def too_many_values(scenario: Scenario, most: int) -> str | None:
    count = len(scenario.values)
    return f"Your scenario has {count} values, and the page can draw at most {most}." if count > most else None
