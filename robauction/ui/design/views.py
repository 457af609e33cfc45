"""The tabs under the four charts, which go further into the chosen auction."""

from collections.abc import Callable, Sequence

import streamlit as st

from robauction.analysis.explain import charts, heatmaps, summary
from robauction.analysis.explain.board.kinds import view_of
from robauction.analysis.explain.board.view import Exhibit
from robauction.analysis.explain.shown_priors import with_shown_priors
from robauction.analysis.explain.statement import describe_auction
from robauction.charts.priors import virtual_values_note
from robauction.charts.rule import rule_chart
from robauction.paper.theorems import diagnose
from robauction.solvers.simple import with_bound_of
from robauction.solvers.solution import Solution
from robauction.ui import display, page, text
from robauction.ui.computing import remembered
from robauction.ui.design.forms import Forms
from robauction.ui.design.proof import proof_tab
from robauction.ui.solving import solution_of
from robauction.words.vocabulary import vocabulary

Tab = Callable[[Solution], None]
PROGRAM = "The program"


def show(solution: Solution, forms: Forms, wait_for_optimum: Callable[[], Solution], may_skip_optimum: bool) -> None:
    """`wait_for_optimum` is called as late as possible, and with `may_skip_optimum` only if the open tab needs it."""
    scenario, words, view = solution.scenario, vocabulary(solution.scenario), view_of(solution.scenario)
    views: dict[str, Tab] = {}
    if (label := view.own_tab(scenario)) and (reserve := forms.simple.get("reserve")):
        views[label] = lambda chosen: _exhibits(remembered(view.exhibits, chosen, reserve), "own")
    if view.has_tabs_by_bid:
        views |= {"Prices": _prices_tab, "Why this rule": _why_tab, f"A {words.bidder}'s view": _bidder_tab}
    with_bound: dict[str, Tab] = {"Proof": proof_tab}
    label, tab = display.tabs([*views, PROGRAM, *with_bound], key="view")
    with tab, display.charts_redrawn_in_place():
        if label in views:
            views[label](solution)
            if not may_skip_optimum:
                wait_for_optimum()
        elif label == PROGRAM:
            from robauction.ui.design.program import program_tab  # CVXPY is slow to load

            program_tab(scenario.replace(form="any"), wait_for_optimum)
        else:
            optimum = wait_for_optimum()
            with_bound[label](solution if solution is optimum else with_bound_of(solution, optimum))


def _exhibits(exhibits: Sequence[Exhibit | str], name: str) -> None:
    """The paragraphs, over the charts in pairs."""
    for paragraph in exhibits:
        if isinstance(paragraph, str) and paragraph:
            text.say(paragraph)
    for place, each in enumerate(each for each in exhibits if isinstance(each, Exhibit)):
        if place % 2 == 0:
            pair = st.container(key=f"pair-{name}-{place}").columns(2, gap="medium")
        with pair[place % 2]:
            display.chart(each.figure, each.title, f"{name}-{place}", each.about)


def _prices_tab(solution: Solution) -> None:
    scenario, said = solution.scenario, remembered(describe_auction, solution)
    if solution.rule is not None:
        figure = rule_chart(solution.rule, scenario.unit, quantity=scenario.quantity, height=270)
        prices = Exhibit(figure, "The price, for any two best bids")
    elif solution.drawn_rules:
        _, likeliest = max(solution.drawn_rules, key=lambda drawn: drawn[0])
        title = f"The price, if the draw gives the likeliest {vocabulary(scenario).reserve}"
        prices = Exhibit(rule_chart(likeliest, scenario.unit, height=270), title)
    else:
        figure = heatmaps.payment_chart(solution, 320, legend=False)
        prices = Exhibit(figure, heatmaps.payment_title(solution), heatmaps.reading_note(with_shown_priors(solution)))
    left, right = st.container(key="pair-prices").columns([2, 3], gap="medium")
    with left:
        for paragraph in filter(None, (said.example, said.rounding)):
            text.say(paragraph)
        if shown := [each for each in said.unexpected if each.example]:
            st.markdown("\n".join(f"- **{text.plain(each.warning)}** {text.plain(each.example)}" for each in shown))
    with right:
        display.chart(prices.figure, prices.title, "prices", prices.about)


def _why_tab(solution: Solution) -> None:
    scenario, said = solution.scenario, remembered(describe_auction, solution)
    left, right = st.container(key="pair-why").columns(2, gap="medium")
    with left:
        st.markdown(f"**Reading the virtual values.** {text.plain(virtual_values_note(with_shown_priors(solution)))}")
        if said.reason:
            st.markdown(f"**Why a band?** {text.plain(said.reason)}")
        if scenario.model == "averse" and solution.rule is None:
            text.say(summary.aversion_gain(solution, solution_of(scenario.replace(model="neutral"), "neutral")))
        # The paper's theorems describe the optimum of a plain sale.
        if not scenario.is_wider and solution.rule is None:
            _in_the_paper(solution)
    with right:
        if (len(scenario.priors) > 1 and not scenario.facts) or scenario.radius:
            title, about = "If you designed for one prior only", remembered(summary.wrong_prior, solution)
            display.chart(charts.wrong_prior_chart(solution), title, "wrong-prior", about)
        if scenario.radius or scenario.mixtures:
            worst, about = charts.worst_member_chart(solution), summary.worst_member(solution)
            display.chart(worst, "The worst case beside the priors", "worst-member", about)


def _in_the_paper(solution: Solution) -> None:
    diagnosis = remembered(diagnose, solution.scenario)
    case = f"In the paper, this is {diagnosis.case}." if diagnosis.case else "The paper has no formula for this case."
    text.say(f"{case} {diagnosis.explanation}")
    if diagnosis.run:
        page.link("algorithm1", "Watch Algorithm 1 build this auction")


def _bidder_tab(solution: Solution) -> None:
    paid = f"What each bid {vocabulary(solution.scenario).pays} on average"
    exhibits: list[Exhibit | str] = [
        "Each line is an average over the rivals' bids under one prior. The paper calls this the interim rule.",
        Exhibit(charts.interim_allocation_chart(solution), "How often each bid wins"),
        Exhibit(charts.interim_payment_chart(solution), paid),
    ]
    if solution.scenario.model == "averse":
        about = "A buyer judges each bid by the prior under which that bid gains least. The diagonal is honest bidding."
        exhibits.append(Exhibit(heatmaps.fears_chart(solution), "The prior that each buyer fears", about))
    _exhibits(exhibits, "interim")
