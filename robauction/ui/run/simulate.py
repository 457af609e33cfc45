"""Many auctions under one prior."""

import streamlit as st

from robauction.analysis.run.charts import running_mean_chart, spread_chart
from robauction.analysis.run.simulation import DEFAULT_AUCTIONS, is_quick, simulate
from robauction.mechanisms.prior_sets import prior_set
from robauction.problem.scenario import Prior
from robauction.solvers.solution import Solution
from robauction.ui import display, text
from robauction.ui.computing import computed
from robauction.ui.run.seed import fresh_seed, seed_control
from robauction.words.formatting import capital
from robauction.words.vocabulary import vocabulary

_MIXTURE = "An equal mixture of the priors"
SEED = "simulation_seed"
_WORST = "The worst case that the guarantee covers"


def show(solution: Solution) -> None:
    scenario, answer = solution.scenario, st.container()
    # A listed prior's option starts with a space, so that no name can be mistaken for an unlisted prior.
    # The page opens on the worst case, whose average is the figure that the other pages lead with.
    options = [f" {name}" for name in sorted(scenario.names, key=lambda name: name not in solution.binding_priors)]
    if prior_set(scenario).has_unlisted_members:
        options.insert(0, _WORST)
    if len(scenario.priors) > 1 and not scenario.groups:
        options.append(_MIXTURE)
    seed = fresh_seed(SEED, None)
    label = f"{capital(vocabulary(scenario).bidders)} are drawn from"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = st.selectbox(label, options, width=340, key="run_prior", persist_state="session")
        auctions = st.selectbox(
            "Auctions",
            [100, 1_000, DEFAULT_AUCTIONS, 100_000],
            index=2,
            format_func="{:,}".format,
            filter_mode=None,
            width=160,
            key="run_auctions",
            persist_state="session",
        )
        with st.container(width=170):
            seed_control(SEED)
    with answer:
        call = solution, _prior(solution, chosen), auctions, seed
        quick = (lambda: simulate(*call)) if is_quick(solution, auctions) else None
        simulation = computed("simulate", simulate, *call, doing="Running auctions", try_here=quick)
        text.verdict(simulation.verdict, simulation.details)
    left, right = st.container(key="pair-simulation").columns(2, gap="medium")
    with left:
        display.chart(spread_chart(simulation), f"What single auctions {vocabulary(scenario).earned}", "spread")
    with right:
        display.chart(running_mean_chart(simulation), "The average settles on the exact figure", "running-mean")


def _prior(solution: Solution, chosen: str) -> Prior | str:
    scenario = solution.scenario
    if chosen == _WORST:
        return solution.worst_prior
    if chosen == _MIXTURE:
        turnout = None if scenario.turnouts is None else scenario.turnouts.mean(axis=0).tolist()
        return Prior(_MIXTURE, scenario.probabilities.mean(axis=0).tolist(), turnout=turnout)
    return chosen[1:]
