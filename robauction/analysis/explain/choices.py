"""The three forms of auction side by side: what each one guarantees, and what it adds to the simpler one before it."""

from robauction.analysis.amounts import GuaranteeWriter
from robauction.analysis.explain.groups import words as group_words
from robauction.analysis.explain.summary import nearness, short_name
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution
from robauction.words.formatting import Rounded, capital, is_noticeable, price
from robauction.words.vocabulary import vocabulary


def form_titles(scenario: Scenario) -> dict[str, str]:
    """The name of each form, from the simplest up."""
    reserve = capital(vocabulary(scenario).reserve)
    # A small gap to the bound remains on continuous values, and with a mean or a spread. Shares alone leave none.
    has_gap = any(fact.measure != "share" for fact in scenario.facts) if scenario.facts else scenario.continuous
    best = "Best found" if has_gap else "Exact optimum"
    if scenario.groups:
        return {"reserve": f"{reserve} for all", "simple": f"{reserve} by group", "any": best}
    return {"reserve": f"{reserve} alone", "simple": f"{reserve} with a band", "any": best}


def card_note(solution: Solution, simpler: Solution | None, written: GuaranteeWriter) -> str:
    """The line under a form's figure. `simpler` is the best simpler form that can meet the requirements, if any."""
    if solution.scenario.form == "reserve":
        return _reserve_note(solution)
    if simpler is None:
        return "No simpler form meets the requirements"
    simple_note = group_words.card_note if solution.scenario.groups else _band_note
    return (simple_note if solution.scenario.form == "simple" else _optimum_note)(simpler, solution, written)


def change_from_pin(pinned: Solution, solution: Solution, written: GuaranteeWriter) -> str | None:
    """Such as "+$12 vs pinned". None if the two figures measure different things."""
    if len({(each.scenario.unit, each.scenario.objective, each.scenario.side) for each in (pinned, solution)}) > 1:
        return None
    before, after = pinned.objective_value, solution.objective_value
    if written.reads_alike(before, after):
        return "same as pinned"
    return f"{'+' if after > before else '−'}{written.gap(before, after)} vs pinned"


def _reserve_note(reserve: Solution) -> str:
    scenario, words = reserve.scenario, vocabulary(reserve.scenario)
    if reserve.rule is None or reserve.rule.reserve is None:
        return f"{capital(words.plain_auction)}, no {words.reserve}"
    return f"{capital(words.plain_auction)}, {words.reserve} {price(reserve.rule.reserve, scenario.unit)}"


def _band_note(reserve: Solution, simple: Solution, written: GuaranteeWriter) -> str:
    if simple.scenario.quantity > 1:
        return "No band is used with several units"
    if simple.rule is None or not simple.rule.pools:
        return "No band: it would add too little"
    change = written.change(reserve.objective_value, simple.objective_value)
    return f"{capital(change)} than a {vocabulary(simple.scenario).reserve} alone"


def _optimum_note(simple: Solution, optimum: Solution, written: GuaranteeWriter) -> str:
    before, after = simple.objective_value, optimum.objective_value
    if optimum.ended != "finished":
        return "The best found before the search ended"
    if optimum.status != "optimal":
        return capital(nearness(optimum))
    if written.gain(before, after) <= 0:
        return "No better than the simple rule"
    return f"{capital(written.change(before, after))}, and proved optimal"


def band_drawback(reserve: Solution, simple: Solution) -> str:
    """The prior under which the band does worst against the reserve alone. Empty if the band loses under none."""
    scenario, words = simple.scenario, vocabulary(simple.scenario)
    if not scenario.priors:
        return ""
    alone, banded = reserve.verification.revenue, simple.verification.revenue
    prior = int((alone - banded).argmax())
    better, worse = float(alone[prior]), float(banded[prior])
    if better <= worse or not is_noticeable(better - worse, better):
        return ""
    gap = Rounded([better, worse], scenario.unit).gap(worse, better)
    return (
        f"The band helps in the worst case, but if {short_name(scenario, prior)} is true, it {words.earns} {gap} less "
        f"than a {words.reserve} alone."
    )


def what_the_optimum_adds(simple: Solution, optimum: Solution, written: GuaranteeWriter) -> str:
    before, after = simple.objective_value, optimum.objective_value
    if written.gain(before, after) > 0:
        return f"This auction beats the best simple rule by {written.gap(before, after)}, but is harder to announce."
    if optimum.rule is None:
        return "This auction does no better than the best simple rule, which is easier to announce."
    return "No auction was found that beats the best simple rule."
