"""The three forms of auction side by side: what each one guarantees, and what it adds to the simpler one before it."""

from functools import lru_cache

from robauction.analysis.amounts import GuaranteeWriter
from robauction.analysis.compare.benchmarks import Reserves
from robauction.analysis.compare.verdicts import LEAST_SAFE_BAND_GAIN
from robauction.analysis.explain.cells import MechanismCells
from robauction.analysis.explain.ranking import as_ranking
from robauction.analysis.explain.summary import short_name
from robauction.mechanisms.building import ranking_rule
from robauction.mechanisms.verification import verify
from robauction.problem.scenario import Scenario
from robauction.solvers.simple import simple_solution
from robauction.solvers.solution import Solution
from robauction.words.formatting import Rounded, capital, is_noticeable, price
from robauction.words.vocabulary import vocabulary


def form_titles(scenario: Scenario) -> dict[str, str]:
    """The name of each form, from the simplest up."""
    reserve = capital(vocabulary(scenario).reserve)
    return {"reserve": f"{reserve} alone", "simple": f"{reserve} with a band", "any": "Exact optimum"}


def card_note(solution: Solution, simpler: Solution | None, written: GuaranteeWriter) -> str:
    """The line under a form's figure. `simpler` is the form before it, if that one can meet the requirements."""
    if solution.scenario.form == "reserve":
        return reserve_note(solution)
    if simpler is None:
        return "The simplest form that meets the requirements"
    return (band_note if solution.scenario.form == "simple" else optimum_note)(simpler, solution, written)


def change_from_pin(pinned: Solution, solution: Solution, written: GuaranteeWriter) -> str | None:
    """Such as "+$12 vs pinned". None if the two figures measure different things."""
    if len({(each.scenario.unit, each.scenario.objective, each.scenario.side) for each in (pinned, solution)}) > 1:
        return None
    before, after = pinned.objective_value, solution.objective_value
    if written.reads_alike(before, after):
        return "same as pinned"
    return f"{'+' if after > before else '−'}{written.gap(before, after)} vs pinned"


def reserve_note(reserve: Solution) -> str:
    scenario, words = reserve.scenario, vocabulary(reserve.scenario)
    if reserve.rule is None or reserve.rule.reserve is None:
        return f"{capital(words.plain_auction)}, no {words.reserve}"
    return f"{capital(words.plain_auction)}, {words.reserve} {price(reserve.rule.reserve, scenario.unit)}"


def band_note(reserve: Solution, simple: Solution, written: GuaranteeWriter) -> str:
    if simple.scenario.quantity > 1:
        return "No band is used with several units"
    if simple.rule is None or not simple.rule.pools:
        return "No band here: it would add too little"
    change = capital(written.change(reserve.objective_value, simple.objective_value))
    if band_may_lose(simple):
        return f"{change}, but it may not be real"
    return f"{change}, by counting some bids as equal"


def band_may_lose(solution: Solution) -> bool:
    """Whether a simple rule's band adds little more than grid prices would, so that its gain may be due to the grid."""
    if solution.rule is None or not solution.rule.pools:
        return False
    scenario, ours = solution.scenario, solution.objective_value
    gridded = _reserve_with_grid_prices(scenario)
    return GuaranteeWriter(scenario, gridded, ours).gain(gridded, ours) <= LEAST_SAFE_BAND_GAIN * abs(gridded)


def band_caution(solution: Solution) -> str:
    """How much of a band's gain may be due to the grid. The cautious figure is the one that Compare leads with."""
    if solution.rule is None or not solution.rule.pools:
        return ""
    scenario, ours, values = solution.scenario, solution.objective_value, vocabulary(solution.scenario).values
    alone = simple_solution(scenario.replace(form="reserve")).objective_value
    gridded, written = _reserve_with_grid_prices(scenario), GuaranteeWriter(scenario, alone, ours)
    if band_may_lose(solution):
        return (
            f"The band gains {written.gap(alone, ours)} here, but perhaps only because the priors' {values} come in "
            f"steps. If real {values} also fall between those steps, the band may lose money."
        )
    if written.figure(gridded) == written.figure(alone) or written.gain(alone, gridded) <= 0:
        return ""
    return (
        f"The priors' {values} come in steps, which may overstate the band's gain. "
        f"A cautious estimate is {written.gap(gridded, ours)}, not {written.gap(alone, ours)}."
    )


def band_drawback(reserve: Solution, simple: Solution) -> str:
    """The prior under which the band does worst against the reserve alone. Empty if the band loses under none."""
    scenario, words = simple.scenario, vocabulary(simple.scenario)
    alone, banded = reserve.verification.revenue, simple.verification.revenue
    prior = int((alone - banded).argmax())
    better, worse = float(alone[prior]), float(banded[prior])
    if better <= worse or not is_noticeable(better - worse, better):
        return ""
    gap = Rounded([better, worse], scenario.unit).gap(worse, better)
    return f"If {short_name(scenario, prior)} is true, the {words.reserve} alone {words.earns} {gap} more."


@lru_cache(maxsize=16)  # one page asks for it several times
def _reserve_with_grid_prices(scenario: Scenario) -> float:
    return verify(scenario, Reserves(scenario).grid_prices().auction).guarantee.value


def optimum_note(simple: Solution, optimum: Solution, written: GuaranteeWriter) -> str:
    """A lead that comes from grid prices would shrink on a finer grid, so the note says when that is its source."""
    before, after = simple.objective_value, optimum.objective_value
    if optimum.ended != "finished":
        return "The best found before the search ended"
    if written.gain(before, after) <= 0:
        return "No better than the simple rule"
    gridded, change = _with_grid_prices(simple, optimum, written), capital(written.change(before, after))
    values = vocabulary(optimum.scenario).values
    if not written.gain(gridded, after):
        return f"{change}, all due to steps in {values}"
    if written.gain(before, gridded) > written.gain(gridded, after):
        return f"{change}, mostly due to steps in {values}"
    return f"{change}, but harder to announce"


def what_the_optimum_adds(simple: Solution, optimum: Solution, written: GuaranteeWriter) -> str:
    """The optimum's lead over the best simple rule, split into grid prices and everything else."""
    scenario, before, after = optimum.scenario, simple.objective_value, optimum.objective_value
    if written.gain(before, after) <= 0:
        return "This auction does no better than the best simple rule, which is easier to announce."
    gridded = _with_grid_prices(simple, optimum, written)
    lead = f"This auction beats the best simple rule by {written.gap(before, after)}."
    effect = "is paid up to one step less" if scenario.side == "buy" else "pays up to one step more"
    grid = f"grid prices: bids move in steps, and a winner {effect}. Smaller steps would add less."
    tuning = f"fitting each chance of winning to {'these priors' if len(scenario.priors) > 1 else 'this prior'}"
    if scenario.model == "averse":
        tuning = "fitting the chances and payments to buyers who fear the worst prior"
    if not written.gain(gridded, after):
        return f"{lead} All of that comes from {grid}"
    if not written.gain(before, gridded):
        return f"{lead} All of that comes from {tuning}."
    from_tuning, from_grid = written.gap(gridded, after), written.gap(before, gridded)
    return f"{lead} Of that, {from_tuning} comes from {tuning}, and {from_grid} from {grid}"


def _with_grid_prices(simple: Solution, optimum: Solution, written: GuaranteeWriter) -> float:
    """What a simple rule could guarantee if it charged grid prices. It lies between the two guarantees."""
    scenario, ranking = simple.scenario, as_ranking(MechanismCells(simple))
    assert ranking is not None  # a simple rule only ranks the bids
    # Grid prices can make another reserve the best one, so that is tried as well as the rule itself.
    same_winners = verify(scenario, ranking_rule(scenario, ranking.ranks)).guarantee.value
    guarantees = [simple.objective_value, same_winners, _reserve_with_grid_prices(scenario)]
    best = max(guarantees, key=lambda each: written.gain(simple.objective_value, each))
    return best if written.gain(best, optimum.objective_value) > 0 else optimum.objective_value
