"""What a stress test shows, in plain text."""

import numpy as np

from robauction.analysis.compare import words
from robauction.analysis.stress.results import FoundPrior, StressFindings
from robauction.problem import sets
from robauction.problem.arrays import Floats
from robauction.problem.continuous import step_ranges
from robauction.problem.scenario import Scenario
from robauction.words.formatting import NOTICEABLE, SMALL_CHANGE, brief, listing, percent, price, quoted, short_percent
from robauction.words.vocabulary import vocabulary

LEAST_NAMED_WEIGHT = 0.005


def description(scenario: Scenario, finding: FoundPrior) -> str:
    """A phrase such as "“Weak” with 5% of buyers at a value of 2 instead of 5", or "a mixture of 40% “Weak”…"."""
    names, weights, w = scenario.names, finding.weights, vocabulary(scenario)
    if weights.max() < 1 - LEAST_NAMED_WEIGHT:
        named = [k for k in np.argsort(-weights) if weights[k] >= min(LEAST_NAMED_WEIGHT, 1 / len(names))]
        return f"a mixture of {listing([f'{weights[k]:.0%} {quoted(names[k])}' for k in named], 3)}"
    origin, change = quoted(names[weights.argmax()]), finding.change(scenario)
    if finding.shaded_by:
        best = f"the {percent(finding.shaded_by)} of {w.bidders} with the {w.best} {w.values}"
        worst = price(scenario.values[:: scenario.sign][0], scenario.unit)
        return f"{origin}, except that {best} would {'charge' if w.buying else 'pay only'} {worst}"
    if not change.any():
        return f"{origin} almost as listed" if weights.max() < 1 - 1e-9 else f"{origin} as listed"
    moved = short_percent(float(abs(change).sum() / 2))
    source, target = _values_that_gain(scenario, -change), _values_that_gain(scenario, change)
    return f"{origin} with {moved} of {w.bidders} at a {w.value} of {target} instead of {source}"


def _values_that_gain(scenario: Scenario, change: Floats) -> str:
    gaining = change > 1e-3 * change.max()
    ends = step_ranges(scenario.grid, scenario.side) if scenario.continuous else [scenario.grid]
    values = [price(value, scenario.unit) for value in np.unique([end[gaining] for end in ends]).tolist()]
    return " or ".join(values) if len(values) <= (1 if scenario.continuous else 2) else f"{values[0]} to {values[-1]}"


def verdict(result: StressFindings) -> str:
    return words.finding(result.scenario, _finding(result))


def _finding(result: StressFindings) -> str:
    scenario, w, worst = result.scenario, vocabulary(result.scenario), result.worst
    guarantee, doubt = result.written.figure(result.guarantee), f"if {w.doubt(result.radius)}"
    if result.breaks(worst):
        where = doubt if worst is result.nearby else "under a mixture of the priors"
        return f"{where}, {_fall(result, worst)}"
    where, tested = doubt, result.nearby
    if not result.radius:
        mixes = len(scenario.priors) > 1
        where, tested = "under mixtures of the priors" if mixes else "if the prior is exact", result.mixture
    if result.shortfall(worst):
        return f"a search found no case much worse than the {w.guarantee} of {guarantee} {where}"
    if result.proves(tested, result.guarantee):
        return f"the {w.guarantee} of {guarantee} is proved to hold {where}{_proviso(result)}"
    return f"a search found no case worse than the {w.guarantee} of {guarantee} {where}"


def _proviso(result: StressFindings) -> str:
    """The proof assumes honest bids. Only an auction that is always truthful is sure to get them."""
    return "" if result.always_truthful else ", as long as bids stay honest"


def _fall(result: StressFindings, finding: FoundPrior) -> str:
    w = vocabulary(result.scenario)
    span = f"from {result.written.figure(result.guarantee)} to {result.written.figure(finding.score)}"
    if w.objective == "regret":
        return f"regret can rise {span}"
    if w.objective == "share":
        return f"the share of the ideal {w.revenue} can fall {span}"
    measurable = result.guarantee == result.size and finding.score >= 0
    rounded = result.written.number
    fall = rounded(result.guarantee) - rounded(finding.score)
    by = f"by {short_percent(fall / rounded(result.guarantee))}, " if measurable and fall > 0 else ""
    return f"{_revenue(result.scenario)} can fall {by}{span}"


def _revenue(scenario: Scenario) -> str:
    return "the saving" if scenario.side == "buy" else "revenue"


def details(result: StressFindings) -> list[str]:
    scenario, worst, sentences = result.scenario, result.worst, []
    if result.breaks(worst):
        sentences += [f"The worst prior that we found is {description(scenario, worst)}.", _proof(result, worst)]
        other = result.mixture if worst is result.nearby else result.nearby
        if other is result.mixture and result.breaks(other):
            sentences.append(f"Even a mixture of the listed priors can give {result.written.figure(other.score)}.")
        elif other is result.nearby and result.breaks(other):
            sentences.append(f"If {vocabulary(scenario).doubt(result.radius)}, {_fall(result, other)}.")
        elif other is result.nearby and result.radius and result.proves(other, result.guarantee):
            sentences.append(
                f"The guarantee does hold if {vocabulary(scenario).doubt(result.radius)}{_proviso(result)}."
            )
    elif not result.proves(tested := result.nearby if result.radius else result.mixture, result.guarantee):
        sentences.append(_proof(result, tested))
    return [*sentences, *_missed_sales(result), honesty(result)]


def _missed_sales(result: StressFindings) -> list[str]:
    """A chance of sale is the one requirement that a wrong prior can break."""
    required, w = result.scenario.requirements, vocabulary(result.scenario)
    if not required.sale_chance:
        return []
    listed = result.solution.as_listed().scenario
    shaded = (sets.lifted if w.buying else sets.lowered)(listed.probabilities, result.radius)
    reached = float(result.solution.mechanism.expected(listed, shaded, listed.turnouts).units.min()) / listed.quantity
    if reached >= required.sale_chance - NOTICEABLE:
        return []
    return [
        f"With this doubt, the auction can also miss your requirement of {required.description('sale_chance', w)}, "
        f"and reach only {percent(reached)}."
    ]


def _proof(result: StressFindings, finding: FoundPrior) -> str:
    if finding.floor is None:
        return "This is a search and not a proof, so a worse case may exist."
    honest, floor = _proviso(result), result.written.figure(finding.floor)
    if result.breaks(finding) and (
        result.proves(finding, finding.score) or floor == result.written.figure(finding.score)
    ):
        return f"It is proved that no prior of this kind is worse{honest}."
    return (
        f"A worse case may exist, but it is proved that {_revenue(result.scenario)} stays at {floor} or more{honest}."
    )


def honesty(result: StressFindings) -> str:
    scenario, lie, w = result.scenario, result.lie, vocabulary(result.scenario)
    if result.always_truthful:
        return f"Honest bidding stays best, whatever {w.bidders} believe."
    if lie is None:
        return "Honest bidding stayed best under every prior tried."
    holds = "also fears" if scenario.model == "averse" else "believes"
    action = "staying away" if lie.bid is None else f"bidding {price(lie.bid, scenario.unit)}"
    gain = brief(lie.gain, scenario.unit)
    belief = "that prior" if lie.finding is result.worst else description(scenario, lie.finding)
    opening = "Honesty can fail too." if result.breaks(result.worst) else "Honesty can fail."
    return (
        f"{opening} A buyer with a value of {price(lie.value, scenario.unit)} gains {gain} on average by {action}, "
        f"if that buyer {holds} {belief}."
    )


def redesign_outlook(result: StressFindings, kept: float, if_exact: float) -> str:
    """Whether a redesign for the doubt is worth making.

    The redesigned auction guarantees `kept` within the doubt, and `if_exact` under the listed priors.
    """
    scenario, w, written = result.scenario, vocabulary(result.scenario), result.written
    promise = f"The best {words.designed(scenario)} for this doubt {words.promise(scenario, written.figure(kept))}"
    if kept <= result.nearby.score or written.reads_alike(kept, result.nearby.score):
        return f"A redesign would not help. {promise}, which is no more than yours {w.earns}."
    is_small = kept - result.nearby.score < SMALL_CHANGE * abs(result.nearby.score)
    worth = "A redesign would add little." if is_small else "A redesign would help."
    helps = f"{worth} {promise}, which is {written.change(result.nearby.score, kept)}."
    listed = float(result.solution.verification.revenue.min())
    if if_exact >= listed or written.reads_alike(if_exact, listed):
        return f"{helps} It gives up nothing if the priors turn out to be exact."
    return f"{helps} If the priors turn out to be exact, it gives up {written.gap(if_exact, listed)}."


def remedy_note(before: Scenario, after: Scenario) -> str:
    """What else must change for the auction to be designed for a set of priors."""
    w, changes = vocabulary(before), []
    if after.model != before.model and (after.radius or after.mixtures):
        changes.append("switches the model to “Always truthful”")
    if after.objective != before.objective:
        changes.append(f"switches the aim to guaranteed {w.revenue}")
    if before.mixtures and not after.mixtures:
        changes.append("stops covering mixtures")
    return f"The redesign also {listing(changes)}, because the guarantee cannot be proved otherwise." if changes else ""


def chart_title(scenario: Scenario) -> str:
    w = vocabulary(scenario)
    moves = {"revenue": f"{_revenue(scenario)} can fall", "regret": "regret can rise"}
    return f"How far {moves.get(w.objective, 'the share can fall')}"


def chart_note(result: StressFindings) -> str:
    """How to read `stress_chart`, and what a mixture is."""
    scenario, w = result.scenario, vocabulary(result.scenario)
    note = f"The {w.bidders} who do not fit the priors get whichever {w.values} hurt most."
    if len(scenario.priors) == 1:
        return note
    meaning = f"each {w.bidder} is drawn at random from a blend of the priors"
    if result.breaks(result.mixture):
        return f"{note} In a mixture, {meaning}."
    return f"{note} We also tried mixtures, in which {meaning}. They did no worse than the guarantee."
