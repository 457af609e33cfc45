"""The controls for everything in a scenario but its priors."""

import streamlit as st

from robauction.analysis.explain.summary import MODEL_WORDS, describe
from robauction.priors.gallery import EXAMPLES, PAPER_EXAMPLE
from robauction.priors.grid import grid_text, parse_grid, regridded
from robauction.problem.scenario import MODELS, Scenario
from robauction.ui import state, text
from robauction.ui.editing import bound, show_errors

_VALUES_HELP = (
    "The amounts a buyer might be willing to pay: a list like `1, 2, 5`, or `FIRST:LAST:STEP` like `0:100:5`."
)


def example_picker(scenario: Scenario) -> None:
    current = next((key for key, example in EXAMPLES.items() if example.scenario == scenario), None)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.selectbox(
            "Example",
            list(EXAMPLES),
            index=None,
            format_func=lambda key: EXAMPLES[key].scenario.name,
            placeholder="Open an example",
            label_visibility="collapsed",
            filter_mode=None,
            **bound("example", current, lambda now, key: EXAMPLES[key].scenario if key else now),
        )
        st.button("Undo", icon=":material/undo:", key="undo", on_click=state.undo, disabled=not state.can_undo())
    with st.container(key="example-note"):
        own = f"{state.marked(scenario).name or 'Your scenario'}: {describe(scenario)}. The address keeps it."
        text.caption(state.note() or (EXAMPLES[current].shows if current else own))


def paper_example_button(scenario: Scenario) -> None:
    if scenario != PAPER_EXAMPLE:
        st.button(
            "Open the paper's example",
            "paper",
            icon=":material/article:",
            type="tertiary",
            on_click=lambda: state.set_scenario(PAPER_EXAMPLE),
        )


def market_controls(scenario: Scenario) -> None:
    with st.container(horizontal=True, wrap=False):
        values = bound("values", grid_text(scenario.values), lambda now, typed: regridded(now, parse_grid(typed)))
        st.text_input("Values", help=_VALUES_HELP, **values)
        buyers = bound("buyers", scenario.buyers, lambda now, count: now.replace(buyers=count))
        st.number_input("Buyers", step=1, help=text.tip("buyers"), width=130, **buyers)
    show_errors("values", "buyers")

    with st.container(horizontal=True, wrap=False):
        model = bound("model", scenario.model, lambda now, chosen: now.replace(model=chosen))
        st.selectbox(
            "Model",
            MODELS,
            format_func=lambda key: MODEL_WORDS[key].label,
            help=text.model_help(),
            filter_mode=None,
            **model,
        )
        kept = bound("seller_value", scenario.seller_value, lambda now, amount: now.replace(seller_value=amount))
        step = scenario.values[1] - scenario.values[0] if len(scenario.values) > 1 else 1.0
        st.number_input("Seller's value", step=step, format="%g", help=text.tip("seller's value"), width=130, **kept)
    show_errors("model", "seller_value")
    if scenario.model == "averse":
        rebates = bound("rebates", scenario.rebates, lambda now, allowed: now.replace(rebates=allowed))
        st.toggle("Allow rebates", help=text.tip("rebates"), **rebates)
        show_errors("rebates")


def label_controls(scenario: Scenario) -> None:
    with st.container(horizontal=True, wrap=False):
        st.text_input("Scenario's name", **bound("name", scenario.name, lambda now, name: now.replace(name=name)))
        unit = bound("unit", scenario.unit, lambda now, sign: now.replace(unit=sign))
        st.text_input("Currency", placeholder="$, €, GBP", width=130, **unit)
    show_errors("name", "unit")
