"""The propositions' assumptions and conclusions, with the cells that break them."""

import streamlit as st

from robauction.analysis.explain.heatmaps import allocation_heatmap, averaging_note
from robauction.charts import style
from robauction.paper.charts import marks
from robauction.paper.charts.interim import HEIGHT, dips_chart
from robauction.paper.propositions import Outcome, PropositionCheck
from robauction.paper.relaxed import Relaxed, is_quick, relaxed_optimum
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution
from robauction.ui import display, text
from robauction.ui.computing import computed
from robauction.words.formatting import quoted

ANSWERS = {True: "✓ Yes", False: "✗ No", None: "Not settled"}
# What each result says, short enough for a button.
TITLES = {
    "Proposition 1": "Higher bids come first",
    "Remark 1": "Only the top bid wins",
    "Proposition 2": "Bidding more never hurts",
    "Proposition 3": "Monotonicity costs nothing",
}
HEADLINES: dict[Outcome, str] = {
    "promised": "{} holds here, and so do its assumptions.",
    "holds anyway": "{} holds here, although its assumptions are not all met.",
    "not promised": "{} fails here, because its assumptions are not all met.",
    "another optimum": "{} fails for this auction, although its assumptions hold.",
    "undecided": "{} cannot be checked here.",
}
TIE = "Several auctions tie for the best guarantee. The result is true of at least one of them, but not of this one."


def without_monotonicity(scenario: Scenario) -> Relaxed | None:
    if scenario.model == "averse":
        return None
    here = (lambda: relaxed_optimum(scenario)) if is_quick(scenario) else None
    return computed("relaxed", relaxed_optimum, scenario, doing="Solving without monotonicity", try_here=here)


def choose(findings: tuple[PropositionCheck, ...]) -> PropositionCheck:
    names = [finding.name for finding in findings]
    name = st.segmented_control(
        "Result",
        names,
        default=names[0],
        format_func=TITLES.__getitem__,
        required=True,
        wrap=True,
        key="proposition",
        label_visibility="collapsed",
        persist_state="session",
    )
    return findings[names.index(name or names[0])]


def verdict(finding: PropositionCheck) -> None:
    details = [f"The claim: {finding.claim}", finding.conclusion.evidence]
    if finding.outcome == "another optimum":
        details.append(TIE)
    text.verdict(HEADLINES[finding.outcome].format(f"{quoted(TITLES[finding.name])} ({finding.name})"), details)


def tables(findings: tuple[PropositionCheck, ...], chosen: PropositionCheck) -> None:
    assumptions = [
        (f"{each.statement} ({each.detail})" if each.detail else each.statement, ANSWERS[each.holds])
        for each in chosen.assumptions
    ]
    display.table([f"What {chosen.name} assumes", "True here?"], assumptions)
    rows = [
        (f"{TITLES[each.name]} ({each.name})", ANSWERS[each.assumed], ANSWERS[each.conclusion.holds])
        for each in findings
    ]
    display.table(["Result", "Assumptions true?", "Claim true?"], rows, highlight=findings.index(chosen))


def picture(solution: Solution, finding: PropositionCheck, optimum: Relaxed | None) -> None:
    scenario = solution.scenario
    if finding.name == "Proposition 3" and optimum:
        own = finding.conclusion.holds is not False
        chances = solution.mechanism.interim(scenario.probabilities).allocation if own else optimum.chances
        title = (
            "Chance of winning in the exact optimum"
            if own
            else "Without monotonicity: more revenue, but buyers would lie"
        )
        about = "Monotonicity means that no line ever falls."
        if scenario.model == "dominant":
            about += " In your scenario this must hold against every combination of rival bids, not only on average."
        display.chart(dips_chart(scenario, chances), title, "dips", about)
        return
    allocation = solution.mechanism.against_top_rival(scenario.probabilities.mean(axis=0)).allocation
    cells = finding.conclusion.cells
    frames = marks.outline(cells, style.BAD, 3 if len(scenario.values) <= 20 else 1)
    about = averaging_note(scenario)
    if cells:
        about = f"The claim fails in the cells with red frames. {about}"
    chart = allocation_heatmap(scenario, allocation, HEIGHT + 40, frames)
    display.chart(chart, "Chance of winning in the exact optimum", "allocation", about)
