"""What each step of the tour says and shows. Every figure and rule in it comes from the current solution."""

from collections.abc import Callable
from typing import NamedTuple

from robauction.analysis.amounts import GuaranteeWriter
from robauction.analysis.explain import summary
from robauction.analysis.explain.board.view import Exhibit
from robauction.analysis.explain.choices import form_titles, what_the_optimum_adds
from robauction.analysis.explain.groups import words as group_words
from robauction.analysis.explain.groups.charts import mistakes_chart
from robauction.analysis.explain.groups.favouring import mistakes
from robauction.analysis.explain.ordinary import BesideOrdinary, beside_ordinary
from robauction.analysis.explain.pictures import market_picture, winners_picture
from robauction.analysis.explain.statement import describe_auction
from robauction.analysis.real_values import band_note
from robauction.analysis.run.cheating import example_value, try_to_cheat
from robauction.priors.gallery import EXAMPLES
from robauction.problem import facts
from robauction.problem.scenario import Scenario
from robauction.rules.requirements import form_obstacle
from robauction.solvers.solution import Solution
from robauction.ui.advice.design_replay import story_at_hand
from robauction.ui.computing import remembered
from robauction.ui.solving import simple_rule_of
from robauction.ui.state import example_key
from robauction.ui.tour import charts
from robauction.words.formatting import (
    Rounded,
    capital,
    count,
    is_noticeable,
    listing,
    percent,
    price,
    quoted,
    shortened,
)
from robauction.words.vocabulary import vocabulary

MOST_PRIORS_CHARTED = 3


class Slide(NamedTuple):
    """The audience sees the `sentence`, under a large `figure` if there is one. The `notes` are for the speaker."""

    title: str
    sentence: str
    notes: list[str]
    picture: Exhibit
    figure: str = ""


def _market(solution: Solution) -> Slide:
    scenario, words = solution.scenario, vocabulary(solution.scenario)
    bidders, unknown = summary.bidder_count(scenario), "what the work costs" if words.buying else "what they would pay"
    knowledge = f"we know only {count(len(scenario.facts), 'fact')} about" if scenario.facts else "we do not know"
    key = example_key(scenario)
    notes = [EXAMPLES[key].shows if key else "", *_what_we_believe(scenario)]
    if (len(scenario.priors) > 1 or scenario.radius) and not (
        scenario.groups or scenario.facts or scenario.requirements
    ):
        notes.append(remembered(summary.wrong_prior, solution))
    sentence = capital(f"{bidders} will bid for {words.goods}, and {knowledge} {unknown}.")
    picture = market_picture(solution, charts.HEIGHT)
    if not scenario.facts:  # later screens speak of priors, and the audience may never hear the notes
        picture = picture._replace(title=f"{picture.title} (each guess is called a prior)")
    return Slide("We are unsure of the market", sentence, notes, picture)


def _what_we_believe(scenario: Scenario) -> list[str]:
    words, notes = vocabulary(scenario), []
    if scenario.groups:
        sizes = listing([f"{group.buyers:,} in {quoted(group.name)}" for group in scenario.groups])
        notes.append(f"The {words.bidders} are not alike, and we can see who is in which group: {sizes}.")
    if scenario.facts:
        known = "; ".join(facts.description(fact, words) for fact in scenario.facts)
        notes.append(f"This is what we know: {known}. We plan for every market that agrees with that.")
    elif len(scenario.priors) > 1:
        notes.append("Each guess about the market is called a prior. We cannot tell which prior is true.")
    else:
        notes.append("The chart shows our guess about the market, which is called a prior.")
    if scenario.mixtures:
        notes.append(f"We also allow that each {words.bidder} follows one of the priors at random.")
    if scenario.radius:
        notes.append(f"We also allow that {words.doubt(scenario.radius)}.")
    return notes


def _rule(solution: Solution) -> Slide:
    scenario, said = solution.scenario, remembered(describe_auction, solution)
    sentence, *rest = said.rule
    notes = [*rest, said.rounding if said.is_table else said.example]
    if required := _requirements(scenario):
        notes.append(f"The rule was designed for {required}.")
    return Slide("So we announce this rule", sentence, notes, winners_picture(solution, charts.HEIGHT))


def _requirements(scenario: Scenario) -> str:
    required = scenario.requirements
    return listing([required.description(key, vocabulary(scenario)) for key in required.in_use])


def _earnings(solution: Solution) -> Slide:
    scenario, ours, ordinary = solution.scenario, solution.objective_value, remembered(beside_ordinary, solution)
    forms = [form for form in ("reserve", "simple") if not form_obstacle(scenario, form)]
    simple = {form: simple_rule_of(scenario, form) for form in forms}
    written = GuaranteeWriter(scenario, ordinary.guarantee, ours)
    guarantees = {ordinary.name: ordinary.guarantee}
    # A simpler form is shown only where it is a step of its own between the ordinary auction and this one.
    for form, best in simple.items():
        is_new = not any(written.reads_alike(best.objective_value, each) for each in [*guarantees.values(), ours])
        if is_new and written.gain(best.objective_value, ours) > 0:
            guarantees[form_titles(scenario)[form]] = best.objective_value
    guarantees["This auction"] = ours

    figure, sentence = written.figure(ours), summary.guarantee_meaning(scenario)
    notes = [_against_ordinary(solution, ordinary, written), *_source_of_gain(solution, simple, written)]
    # The priors only model real bids, so what happened on those bids leads, and the model's figure does not.
    if real := story_at_hand(solution):
        told = [real.headline, *real.sentences]
        figure, sentence = "", told.pop(1 if real.warns else 0)
        notes = told
    chart_title = summary.guarantee_label(scenario) + (" (less is better)" if scenario.objective == "regret" else "")
    chart = charts.guarantees_chart(guarantees, written)
    return Slide(f"What it {vocabulary(scenario).earns}", sentence, notes, Exhibit(chart, chart_title), figure)


def _against_ordinary(solution: Solution, ordinary: BesideOrdinary, written: GuaranteeWriter) -> str:
    comparison = f"{capital(ordinary.description)} does just as well here."
    if written.gain(ordinary.guarantee, solution.objective_value):
        change = written.change(ordinary.guarantee, solution.objective_value)
        comparison = f"That is {change} than {ordinary.description} ({written.figure(ordinary.guarantee)})."
    if ordinary.meets_requirements:
        return comparison
    return f"{comparison} But that auction would fail our requirement of {_requirements(solution.scenario)}."


def _source_of_gain(solution: Solution, simple: dict[str, Solution], written: GuaranteeWriter) -> list[str]:
    """`simple` has the best rule of each simple form that can meet the requirements."""
    words, rule, ours = vocabulary(solution.scenario), solution.rule, solution.objective_value
    if solution.scenario.groups:
        favouring = group_words.what_favouring_earns(solution, simple["reserve"])
        return (
            []
            if group_words.treats_all_alike(solution)
            else [favouring, group_words.why_favouring_pays(solution.scenario)]
        )
    if rule is None:
        return [what_the_optimum_adds(simple["simple"], solution, written)] if "simple" in simple else []
    if not rule.pools or "reserve" not in simple or written.gain(simple["reserve"].objective_value, ours) <= 0:
        return []
    gain = written.gap(simple["reserve"].objective_value, ours)
    keen = "A supplier with low costs accepts less" if words.buying else "A buyer with a high value pays more"
    return [
        f"The band improves on the best {words.reserve} alone by {gain}. "
        f"A bid inside the band may lose the draw. {keen} to avoid that risk.",
        remembered(band_note, solution) or "",
    ]


def _honesty(solution: Solution) -> Slide:
    scenario, words = solution.scenario, vocabulary(solution.scenario)
    found = try_to_cheat(solution, example_value(solution))
    # An auction for averse buyers may be truthful only when each bid is judged by its worst prior.
    is_worst_case = scenario.model == "averse" and not solution.verification.dominant_truthful
    best_bid = f"No {words.bidder} can do better than to bid their true {words.value}"
    if solution.verification.dominant_truthful:
        sentence = f"{best_bid}, whatever the others bid."
        why = (
            "The price is set by the bid that was needed to win. If that bid depends on a draw, its average is used. "
            f"So bidding {words.worse} can only give up good deals, and bidding {words.better} can only add bad ones."
        )
    else:
        sentence = f"{best_bid}, {'if they plan for the worst prior' if is_worst_case else 'on average'}."
        why = f"A {words.bidder} who knew the other bids could gain by lying, so the bids must stay sealed."
    member = f"a {words.bidder} in {quoted(scenario.groups[0].name)}" if scenario.groups else f"a {words.bidder}"
    whose = f"{member} whose {words.value} is {price(found.scenario.values[found.own], scenario.unit)}"
    checked = (
        f"For {whose}, other bids may gain as much as the honest bid, but none gains more. The same has been "
        f"checked for every {words.value}."
    )
    picture = Exhibit(charts.honesty_chart(found, is_worst_case), f"The gain from each bid, for {whose}")
    return Slide("Why bidders will be honest", sentence, [why, checked], picture)


def _risks(solution: Solution) -> Slide:
    scenario, words, ordinary = solution.scenario, vocabulary(solution.scenario), remembered(beside_ordinary, solution)
    # The priors in which this auction compares worst come first.
    priors = sorted(ordinary.by_prior.items(), key=lambda each: each[1].designed - each[1].ordinary)
    markets = {shortened(name, summary.LONGEST_NAME): outcome for name, outcome in priors[:MOST_PRIORS_CHARTED]}
    markets["Worse than we planned for"] = ordinary.worse_market
    written = Rounded([amount for outcome in markets.values() for amount in outcome], scenario.unit)
    best, worst = ("cheapest", "highest") if words.buying else ("top", "lowest")
    least, worse = min(each.designed for each in ordinary.by_prior.values()), ordinary.worse_market.designed
    # Each risk, with the amount at stake. The audience sees the larger one.
    risks = {
        f"If we are wrong, and the {best} {percent(ordinary.doubt)} of {words.bidders} really have the {worst} "
        f"{words.values}, the average {words.revenue} could be as low as {written(worse)}.": least - worse
    }
    name, (designed, usual) = priors[0]
    if designed < usual and is_noticeable(usual - designed, usual):
        name, gap = quoted(shortened(name, summary.LONGEST_NAME)), written.gap(designed, usual)
        risks[f"If {name} is true, this auction {words.earns} {gap} less than {ordinary.description}."] = (
            usual - designed
        )
    picture = Exhibit(charts.markets_chart(markets, ordinary.name, written), f"Average {words.revenue} in each market")
    if scenario.groups and not group_words.treats_all_alike(solution):
        for_all = simple_rule_of(scenario, "reserve")
        at_stake = -float(remembered(mistakes, solution, for_all).gains.min())
        if at_stake > max(risks.values()):
            chart = mistakes_chart(solution, for_all).update_layout(height=charts.HEIGHT)
            picture = Exhibit(chart, "If you are wrong about which group is strong")
        risks[remembered(group_words.if_mistaken, solution, for_all)] = at_stake
    sentence, *notes = sorted(risks, key=lambda risk: -risks[risk])
    notes.append(" ".join(_unwelcome_outcomes(solution, ordinary.most_unsold)))
    notes.append(
        f"The guarantee is an average over many auctions. It assumes that {words.bidders} do not collude, and that "
        "just as many come under the new rule."
    )
    return Slide("What could still go wrong", sentence, notes, picture)


def _unwelcome_outcomes(solution: Solution, unsold: float) -> list[str]:
    scenario, words, said = solution.scenario, vocabulary(solution.scenario), remembered(describe_auction, solution)
    sentences = [each.warning for each in said.unexpected]
    if solution.rule and solution.rule.group_reserves:
        sentences.append(f"A {words.worse} bid from the favoured group can beat a {words.better} one.")
        sentences.append(group_words.may_be_forbidden(scenario))
    elif said.reason and not solution.verification.highest_bidder_wins:
        sentences.append(f"Inside a band, a {words.worse} bid can beat a {words.better} one.")
    if unsold >= 0.01:
        outcome = f"auctions end with no {words.sale}" if scenario.quantity == 1 else "the units find no winner"
        why = f", because no bid meets the {words.reserve}" if solution.rule and scenario.quantity == 1 else ""
        share = f"In the worst market for {words.revenue}, {unsold:.0%}" if scenario.facts else f"Up to {unsold:.0%}"
        sentences.append(f"{share} of {outcome}{why}.")
    return sentences


STEPS: tuple[Callable[[Solution], Slide], ...] = (_market, _rule, _earnings, _honesty, _risks)
