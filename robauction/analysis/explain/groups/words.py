"""The sentences. `chosen` is the auction being explained, and `reserve` is the best single reserve for all."""

from robauction.analysis.amounts import GuaranteeWriter
from robauction.analysis.explain.groups import favouring
from robauction.problem.scenario import Scenario
from robauction.solvers.groups.simple import LEAST_GAIN
from robauction.solvers.solution import Solution
from robauction.words.formatting import Rounded, capital, chance, listing, percent, quoted, shortened
from robauction.words.vocabulary import vocabulary

LONGEST_NAME = 40


def group_name(scenario: Scenario, group: int) -> str:
    return quoted(shortened(scenario.groups[group].name, LONGEST_NAME))


def treats_all_alike(solution: Solution) -> bool:
    return solution.rule is not None and not solution.rule.group_reserves


def remarks(chosen: Solution, reserve: Solution) -> list[str]:
    """Who wins and, if groups are treated differently, the two things that this costs."""
    if treats_all_alike(chosen):
        return [who_wins(chosen, reserve)]
    return [who_wins(chosen, reserve), best_bid_loses(chosen), if_mistaken(chosen, reserve)]


def what_favouring_earns(chosen: Solution, reserve: Solution) -> str:
    scenario, words = chosen.scenario, vocabulary(chosen.scenario)
    for_all = f"one {words.reserve} for all"
    if treats_all_alike(chosen):
        alike = f"This auction treats all {words.bidders} alike."
        if scenario.form == "reserve":
            return f"{alike} Choose another card to see what treating the groups differently would change."
        return f"{alike} A {words.reserve} for each group would add less than {percent(LEAST_GAIN)}."
    before, after = reserve.objective_value, chosen.objective_value
    written = GuaranteeWriter(scenario, before, after)
    if written.gain(before, after) <= 0:
        return f"This auction does no better than {for_all}, so there is no reason to treat the groups differently."
    figures = f"from {written.figure(before)} with {for_all} to {written.figure(after)}"
    changes = "lowers" if scenario.objective == "regret" else "raises"
    return f"This auction {changes} the {words.guarantee} by {written.gap_in_full(before, after)}, {figures}."


def why_favouring_pays(scenario: Scenario) -> str:
    if scenario.side == "buy":
        return "Favouring the suppliers with higher costs forces the cheaper suppliers to accept less."
    return "Favouring the buyers with lower values forces the keener buyers to pay closer to their values."


def may_be_forbidden(scenario: Scenario) -> str:
    if scenario.side == "buy":
        return "Check that you may treat suppliers differently: the rules for public contracts often forbid it."
    return "Check that you may treat buyers differently: the rules of a public sale often forbid it."


def _under_worst_prior(solution: Solution, clause: str) -> str:
    scenario = solution.scenario
    if len(scenario.priors) == 1:
        return f"{capital(clause)}."
    return f"If {quoted(shortened(scenario.names[favouring.worst_prior(solution)], LONGEST_NAME))} is true, {clause}."


def who_wins(chosen: Solution, reserve: Solution) -> str:
    scenario, words, prior = chosen.scenario, vocabulary(chosen.scenario), favouring.worst_prior(chosen)
    wins, usual = favouring.win_chances(chosen)[prior], favouring.win_chances(reserve)[prior]
    favoured = int((wins - usual).argmax())
    if treats_all_alike(chosen) or chance(wins[favoured]) == chance(usual[favoured]):
        shares = listing(
            [f"{chance(each)} for {group_name(scenario, group)}" for group, each in enumerate(wins.tolist())]
        )
        return _under_worst_prior(chosen, f"the chance of winning is {shares}")
    return _under_worst_prior(
        chosen,
        f"{words.item} goes to {group_name(scenario, favoured)} {chance(wins[favoured])} of the time, "
        f"against {chance(usual[favoured])} with one {words.reserve} for all",
    )


def best_bid_loses(chosen: Solution) -> str:
    """It follows `who_wins`, and is about the same prior."""
    words = vocabulary(chosen.scenario)
    if chosen.verification.highest_bidder_wins:
        return f"The {words.best} bid never loses to a {words.worse} one."
    share = favouring.best_bid_loses(chosen, favouring.worst_prior(chosen))
    often = "under 1%" if share < 0.01 else f"about {share:.0%}"
    return f"The {words.best} bid loses to a {words.worse} one {often} of the time."


def if_mistaken(chosen: Solution, reserve: Solution) -> str:
    """The worst point of the mistake, which may be that the groups are alike and not that they are exchanged."""
    words, loss = vocabulary(chosen.scenario), -float(favouring.mistakes(chosen, reserve).gains.min())
    written = Rounded([chosen.worst_case_revenue, reserve.worst_case_revenue], chosen.scenario.unit)
    mistake, for_all = "you are wrong about which group is stronger", f"one {words.reserve} for all"
    if written.number(loss) > 0:
        return f"If {mistake}, this auction can {words.earn} {written(loss)} less than {for_all}."
    return f"Even if {mistake}, this auction guarantees as much as {for_all}."


def reading_mistakes(scenario: Scenario) -> str:
    words = vocabulary(scenario)
    first, second = (group_name(scenario, each) for each in favouring.most_unlike_groups(scenario))
    return (
        f"From left to right, {first} and {second} exchange their distributions. Where the line is below zero, one "
        f"{words.reserve} for all would have guaranteed more {words.revenue}."
    )


def card_note(reserve: Solution, simple: Solution, written: GuaranteeWriter) -> str:
    """The line under the figure for a reserve for each group."""
    if treats_all_alike(simple):
        return "No group is favoured: it would add too little"
    change = written.change(reserve.objective_value, simple.objective_value)
    return f"{capital(change)} than one {vocabulary(simple.scenario).reserve} for all"


def table_in_words(scenario: Scenario) -> tuple[str, str]:
    """Who wins, and at what price, when the auction is not a simple rule."""
    words = vocabulary(scenario)
    return (
        "No short rule describes this auction: for every set of bids, a table gives each group's chance of winning.",
        f"The winner {words.pays} the {words.worst} bid that would still have won, or the average of that bid if it "
        "depends on a draw.",
    )
