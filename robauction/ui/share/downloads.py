"""Downloads of the result. Each is built only when its button is pressed."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from robauction.analysis.stress.findings import stress_obstacle
from robauction.reports import workbook
from robauction.reports.advice_report import advice_report
from robauction.reports.building import mechanism_file, report_file
from robauction.reports.listing import cell_count, has_table
from robauction.reports.real_auctions import RealAuctions
from robauction.reports.snippet import python_snippet
from robauction.reports.wording import announcement, how_to_run_rules
from robauction.solvers.solution import Solution
from robauction.ui import text
from robauction.ui.advice.design_replay import story_at_hand
from robauction.ui.copying import copy_button
from robauction.ui.data.current_file import history_at_hand
from robauction.ui.share.scenario_file import file_name
from robauction.ui.solving import chosen_method, chosen_solver, chosen_time_limit
from robauction.ui.stress.doubt import chosen_radius
from robauction.words.formatting import listing, price, quoted
from robauction.words.vocabulary import vocabulary

MOST_SNIPPET_LINES_SHOWN = 26
MANY_CELLS = 100_000


def report_card(solution: Solution) -> None:
    scenario, words, radius = solution.scenario, vocabulary(solution.scenario), chosen_radius(solution.scenario)
    # A button keeps its arguments, so it gets the findings and not the history, which the visitor may want forgotten.
    history, story = history_at_hand(scenario), story_at_hand(solution)
    real = RealAuctions.of(history, story) if history and story else None
    full_report = partial(report_file, solution, radius, real), file_name(scenario, "-report.html"), "text/html"
    if history and real and real.advice:
        text.say("The advice report is one page about your past auctions. The full report adds the model's auction.")
        with st.container(horizontal=True):
            build = partial(advice_report, real.advice, history.name, history.warnings)
            _button("Advice report", build, file_name(scenario, "-advice.html"), "text/html", type="primary")
            _button("Full report", *full_report)
        return
    text.say("The auction in words, with its assumptions, charts and checks. It is one file that works offline.")
    _button("Download the report", *full_report, type="primary")
    rival = f"the best {words.plain_auction}"
    if scenario.todays_reserve is not None:
        rival = f"today's {words.reserve} of {price(scenario.todays_reserve, scenario.unit)}"
    if stress_obstacle(scenario):
        text.caption(f"The report compares with {rival}.")
    else:
        text.caption(f"The report compares with {rival}, and shows what happens if {words.doubt(radius)}.")


def mechanism_card(solution: Solution) -> None:
    if solution.drawn_rules:
        _rule_downloads(solution)
    else:
        _table_downloads(solution)
    if solution.scenario.source:
        text.caption("This auction comes from a model. For the rule that your past auctions support, go to Your data.")


def _rule_downloads(solution: Solution) -> None:
    """A simple rule, or a second-price auction whose reserve is drawn at random."""
    scenario, rule, statement = solution.scenario, solution.rule, " ".join(announcement(solution))
    st.code(statement, language=None, wrap_lines=True)
    with st.container(horizontal=True):
        copy_button("Copy the words", statement, "copy-rule")
        if rule:
            _button("Rule file", rule.to_json, file_name(scenario, "-rule.json"), "application/json")
        else:
            _button("CSV", partial(mechanism_file, solution, "csv"), file_name(scenario, "-draw.csv"), "text/csv")
        excel = partial(mechanism_file, solution, "xlsx")
        _button("Excel", excel, file_name(scenario, "-rule.xlsx"), workbook.MEDIA_TYPE)
    if rule is None:
        text.caption(f"The files list each {vocabulary(scenario).reserve} that can be drawn, with its chance.")
    elif scenario.quantity == 1 and not rule.group_reserves:
        text.caption(
            "Use these words to announce the rule. They cover any number of bidders. "
            "To test the rule on past auctions, open the rule file on the page “Your data”."
        )


def _table_downloads(solution: Solution) -> None:
    scenario = solution.scenario
    text.say(
        "The chance of winning and the payment for every set of bids, for whoever runs the auction."
        if has_table(solution)
        else "There are too many sets of bids to list, so these files hold the rankings that decide every auction."
    )
    with st.container(horizontal=True):
        for label, kind, mime in (("Excel", "xlsx", workbook.MEDIA_TYPE), ("CSV", "csv", "text/csv")):
            _button(label, partial(mechanism_file, solution, kind), file_name(scenario, f"-mechanism.{kind}"), mime)
    text.caption("For a rule that you can announce in words, choose a simple rule on Design.")
    if scenario.groups:
        numbered = [f"{number} is {quoted(group.name)}" for number, group in enumerate(scenario.groups, 1)]
        text.caption(f"The files number the groups: {listing(numbered)}.")
    if not has_table(solution):
        with st.expander("How to run the auction from these files"):
            text.say(how_to_run_rules(scenario))
    elif cell_count(solution) > MANY_CELLS:
        text.caption("This table is large, so the Excel file may take up to a minute. CSV is quicker.")


def snippet_card(solution: Solution) -> None:
    code = python_snippet(solution.scenario, chosen_method(), chosen_time_limit(), chosen_solver())
    st.code(code, wrap_lines=True, height=500 if code.count("\n") > MOST_SNIPPET_LINES_SHOWN else "content")
    copy_button("Copy the script", code, "copy-script")
    if solution.ended != "finished":
        text.caption("The search on screen ended early, so another run may end on a slightly different auction.")


def _button(label: str, build: Callable[[], bytes | str], name: str, mime: str, **look: Any) -> None:
    st.download_button(label, build, name, mime, key=label, on_click="ignore", icon=":material/download:", **look)
