"""Border's inequalities for one prior, and why they do not settle the problem for two."""

from itertools import groupby

import streamlit as st

from robauction.paper.border import BorderCheck, check_border
from robauction.paper.charts import interim
from robauction.paper.decomposition import TwoPriorDecomposition, decompose
from robauction.problem.profiles import table_cells
from robauction.problem.scenario import Scenario
from robauction.ui import display, text
from robauction.ui.computing import computed
from robauction.ui.inside.rule_editor import edited_rule
from robauction.ui.inside.source import solved, tied_to
from robauction.words.formatting import listing, money, percent, price, quoted

# In cells of the allocation table: the frontier is a dozen linear programs.
QUICK_CELLS, MOST_CELLS = 200, 2_500


def rule_obstacle(scenario: Scenario) -> str | None:
    if scenario.buyers == 1:
        return "Your scenario has one buyer, so any chance of winning is possible."
    return "Your scenario has only one value." if len(scenario.values) == 1 else None


def pair_obstacle(scenario: Scenario) -> str | None:
    if scenario.model == "averse":
        return "Your buyers fear ambiguity, and this argument is about buyers who do not."
    if len(scenario.priors) == 1:
        return "Your scenario has only one prior."
    if table_cells(len(scenario.values), scenario.buyers) > MOST_CELLS:
        return "Your scenario has too many values or buyers to work this out quickly."
    return None


def rule_tab(scenario: Scenario) -> None:
    solution = solved(scenario)
    controls, result = st.container(key="answer-first").columns([1, 3], gap="medium")
    with controls:
        rule = edited_rule(solution, "border", "Promise 100%", lambda chances, bid: 1.0)
    check = check_border(scenario.probabilities[rule.prior], rule.chances, scenario.buyers)
    with result:
        text.verdict(*_rule_story(scenario, check, rule.edited))
        left, right = st.container(key="pair-border").columns([2, 3])
        with left:
            display.chart(
                interim.promise_chart(scenario, rule.prior, rule.chances, check),
                "The chance promised to each bid",
                "promise",
            )
        with right:
            chart = interim.border_chart(rule.prior, scenario.buyers, check)
            display.chart(chart, "Each set of values, against its limit", "limit")
        text.caption(
            "Each dot is a set of values: first the value with the best chance, then the best two, and so on. The "
            "curve shows how many auctions have a buyer from that set, and those buyers cannot win more auctions than "
            "that. This is Border's condition (Theorem 2 in the paper)."
        )


def _rule_story(scenario: Scenario, check: BorderCheck, edited: bool) -> tuple[str, list[str]]:
    worst = check.tightest
    promised, available = percent(check.promised[worst]), percent(check.available[worst])
    if promised == available and not check.feasible:
        promised, available = (f"{side[worst]:.5%}" for side in (check.promised, check.available))
    values = _set_words(scenario, check.members(worst))
    share = f"Together, bids of {values} would win {promised} of auctions"
    if not check.feasible:
        return "No auction can give these chances of winning.", [f"{share}, but take part in only {available}."]
    whose = "You have changed one chance." if edited else "These chances are from the exact optimum."
    return "An auction can give these chances of winning: no set of values is promised too much.", [
        f"{whose} {share}, and take part in {available}. No other set is closer to its limit."
    ]


def _set_words(scenario: Scenario, members: list[int]) -> str:
    """Long runs of neighbouring values are shortened to their ends."""
    words: list[str] = []
    for _, run in groupby(enumerate(members), lambda pair: pair[1] - pair[0]):
        prices = [price(scenario.values[member], scenario.unit) for _, member in run]
        words += prices if len(prices) <= 2 else [f"{prices[0]} to {prices[-1]}"]
    return listing(words, most=8)


def pair_tab(scenario: Scenario) -> None:
    controls, result = st.container(key="answer-first").columns([1, 3], gap="medium")
    names = scenario.names
    with controls:
        first = st.selectbox("First prior", names, **tied_to(names, "border-first", names[0]))
        others = [name for name in names if name != first]
        second = st.selectbox("Second prior", others, **tied_to(others, "border-second", others[0]))
    pair = names.index(first), names.index(second)
    with result:
        quick = table_cells(len(scenario.values), scenario.buyers) <= QUICK_CELLS
        here = (lambda: decompose(scenario, *pair)) if quick else None
        found = computed(
            "frontier", decompose, scenario, *pair, doing="Working out what one auction can earn", try_here=here
        )
    position, last = 0, len(found.frontier) - 1
    if last:
        with controls:
            setting = tied_to((scenario, pair), "border-lean", 0)
            lean = st.slider("Favour the second prior", 0, 100, step=100 // last, format="%d%%", **setting)
            position = lean * last // 100
    with result:
        text.verdict(*_pair_story(scenario, first, second, found))
        left, right = st.container(key="pair-frontier").columns(2)
        with left:
            display.chart(interim.frontier_chart(scenario, pair, found, position), "What one auction can earn", "edge")
        with right:
            chart = interim.delivery_chart(scenario, pair, found, position)
            about = "Rings show each prior's own best auction. Lines show the one auction chosen with the slider."
            display.chart(chart, "Chance of winning under each prior", "delivery", about)


def _pair_story(scenario: Scenario, first: str, second: str, found: TwoPriorDecomposition) -> tuple[str, list[str]]:
    earned = [money(revenue, scenario.unit, found.sum_bound or None) for revenue in found.own_revenue]
    alone = (
        f"The best auction for {quoted(first)} earns {earned[0]} under that prior, "
        f"and the best for {quoted(second)} earns {earned[1]}."
    )
    if all(found.feasible_alone):
        alone += " Each meets Border's condition on its own."
    if found.agree:
        return "These two priors agree: one auction is the best for both.", [
            alone,
            "One auction earns both amounts here, but that is not true of every pair of priors (§3.3 of the paper).",
        ]
    return "No single auction is the best for both priors.", [
        alone,
        f"For any one auction, the two revenues add up to at most {money(found.sum_bound, scenario.unit)}. "
        "So the problem cannot be solved one prior at a time (§3.3 of the paper).",
    ]
