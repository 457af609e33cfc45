"""What a comparison shows, in sentences: one gain, the true reason for it, and what to know before acting on it."""

import numpy as np

from robauction.analysis.compare import words
from robauction.analysis.compare.benchmarks import missing
from robauction.analysis.compare.redesign import has_added_constraints
from robauction.analysis.compare.standings import Standings
from robauction.mechanisms.facts.random_reserve import drawn_reserves
from robauction.mechanisms.prior_sets import prior_set
from robauction.words.formatting import NOTICEABLE, Rounded, capital, is_noticeable, price, quoted
from robauction.words.vocabulary import vocabulary

# An auction that may be this far from the optimum is called only the best found.
WIDE_GAP = 0.01


def verdict(standings: Standings) -> str:
    scenario, written, rival = standings.scenario, standings.written, _rival(standings)
    ours, theirs, gain = standings["robust"].score, standings.baseline.score, _visible_gain(standings)
    amount = written.gap_in_full(theirs, ours)
    if not gain:
        same = "almost the same" if standings.gain else "the same"
        finding = f"{words.promise(scenario, written.figure(ours))}, {same} as {rival}"
    elif scenario.objective == "regret":
        finding = f"has {amount} {'less' if gain > 0 else 'more'} regret at worst than {rival}"
    else:
        in_savings = " in savings" if scenario.side == "buy" and scenario.objective == "revenue" else ""
        finding = f"guarantees {amount} {'more' if gain > 0 else 'less'}{in_savings} than {rival}"
    return words.finding(scenario, f"{_subject(standings)} {finding}")


def details(standings: Standings) -> list[str]:
    """All that follows the verdict."""
    # Real auctions say more about their own format than the model can.
    first_price = [] if standings.scenario.source else [words.first_price_note(standings.scenario)]
    return [*_scores(standings), *reasons(standings), *cautions(standings), *first_price]


def reasons(standings: Standings) -> list[str]:
    """Why the designed auction is ahead, level or behind."""
    scenario, w, baseline = standings.scenario, vocabulary(standings.scenario), standings.baseline
    if has_added_constraints(standings.designed):
        return ["It keeps the constraints that you added to the program. The other auctions may break them."]
    broken = f"breaks your requirement of {words.required(scenario, baseline)}"
    if _visible_gain(standings) > 0:
        also = [f"{capital(_short_rival(standings))} also {broken}."] if baseline.breaks else []
        return [*_difference(standings), *_reserve_alone(standings), *insurance(standings), *also]
    if baseline.breaks:
        return [f"But {_short_rival(standings)} {broken}."]
    if not standings.counts(standings.room) and _lead_on_average(standings) <= 0:
        return [f"A plain {w.plain_auction} is enough here.", *_worth_of_reserve(standings)]
    if standings.keeps_reserve and standings.designed.rule and not standings.designed.rule.pools:
        itself = f"That is because the rule is itself a {w.plain_auction} with the same {w.reserve}."
        return [itself, *_worth_of_reserve(standings)]
    return []


def _worth_of_reserve(standings: Standings) -> list[str]:
    w, written = vocabulary(standings.scenario), standings.written
    ours, without = standings["robust"].score, standings["no reserve"].score
    if written.gain(without, ours) <= 0 or written.number(without) == written.number(ours):
        return []
    return [f"With no {w.reserve}, the {w.guarantee} would be {written.figure(without)}."]


def cautions(standings: Standings) -> list[str]:
    """What a reader must know before acting on the verdict."""
    scenario, sentences = standings.scenario, []
    if scenario.source and _visible_gain(standings) > 0:
        sentences.append("The auction was fitted to these same bids, so this does not prove a gain in future auctions.")
    if (covered := prior_set(scenario)).has_unlisted_members:
        sentences.append(f"Each guarantee holds {covered.coverage}.")
    sentences += _on_average(standings)
    if scenario.objective != "revenue":
        sentences.append(words.ideal_note(scenario, scenario.objective))
    if _is_far_from_proved(standings):
        room = standings.written.gap(standings["robust"].score, standings.bound)
        sentences.append(f"This auction is not proved optimal, and another may do up to {room} better.")
    return sentences


def _visible_gain(standings: Standings) -> float:
    """The gain, or 0 if rounding hides it."""
    return 0.0 if standings.written.reads_alike(standings.baseline.score, standings["robust"].score) else standings.gain


def _is_far_from_proved(standings: Standings) -> bool:
    return standings.scenario.form == "any" and standings.room > WIDE_GAP * standings.yardstick


def _subject(standings: Standings) -> str:
    if has_added_constraints(standings.designed):
        return "the auction with your added constraints"
    return "the best auction found" if _is_far_from_proved(standings) else f"the {words.designed(standings.scenario)}"


def _rival(standings: Standings) -> str:
    if standings.baseline.kind == "today":
        return f"today's auction ({words.todays_terms(standings.scenario)})"
    return _short_rival(standings)


def _short_rival(standings: Standings) -> str:
    is_today = standings.baseline.kind == "today"
    return "today's auction" if is_today else f"the best {vocabulary(standings.scenario).plain_auction}"


def _scores(standings: Standings) -> list[str]:
    ours, theirs = (standings.written.figure(entry.score) for entry in (standings["robust"], standings.baseline))
    if not _visible_gain(standings):
        return []
    return [f"It {words.promise(standings.scenario, ours)}, against {theirs} for {_short_rival(standings)}."]


def _difference(standings: Standings) -> list[str]:
    """How a simple rule differs from the baseline. The two are the same in every other way, so this is the reason."""
    rule, unit, w = standings.designed.rule, standings.scenario.unit, vocabulary(standings.scenario)
    if rule is None or rule.reserve is None:
        is_random = len(drawn_reserves(standings.designed.mechanism)) > 1
        return [f"The gain comes from drawing the {w.reserve} at random."] if is_random else []
    bands = "a band" if len(rule.pools) == 1 else "bands"
    if rule.group_reserves:
        return [f"The gain comes from giving each group its own {w.reserve}."]
    if standings.keeps_reserve:
        return [f"Both have the same {w.reserve}, so the gain comes from {bands} of bids that count as equal."]
    reserve = f"a {w.reserve} of {price(rule.reserve, unit)}"
    if standings.baseline.at:
        reserve = f"{reserve} in place of {price(standings.baseline.at, unit)}"
    if rule.pools:
        return [f"The gain comes from {bands} of bids that count as equal, together with {reserve}."]
    return [f"The gain comes from {reserve}."]


def _reserve_alone(standings: Standings) -> list[str]:
    """What the smallest change to today's auction would bring, if that is only part of the gain."""
    today, best, ours = standings.baseline, standings["best reserve"], standings["robust"]
    written, scenario = standings.written, standings.scenario
    scores = {written.number(entry.score) for entry in (today, best, ours)}
    if len(scores) < 3 or best.breaks or best.at is None or written.gain(today.score, best.score) <= 0:
        return []
    change = f"Changing only the {vocabulary(scenario).reserve}, to {price(best.at, scenario.unit)},"
    return [f"{change} would gain {written.gap(today.score, best.score)}."]


def insurance(standings: Standings) -> list[str]:
    if not standings.counts(amount := standings.gain_from("insurance")):
        return []
    part = standings.written.gap(standings["robust"].score - amount, standings["robust"].score)
    most = part if standings.split_proved else f"up to {part}"
    return [f"Of the gain, {most} comes from insuring buyers who fear the worst prior."]


def _lead_on_average(standings: Standings) -> float:
    """The lead in mean revenue over the listed priors, or 0 if it is too small to mention."""
    if not standings.scenario.priors:
        return 0.0
    ours, theirs = (float(entry.revenue.mean()) for entry in (standings["robust"], standings.baseline))
    return ours - theirs if is_noticeable(ours - theirs, max(abs(theirs), standings.size)) else 0.0


def _on_average(standings: Standings) -> list[str]:
    """A sentence on the average revenue, only if the average and the guarantee favour different auctions."""
    scenario, lead = standings.scenario, _lead_on_average(standings)
    if not lead or (_visible_gain(standings) > 0) == (lead > 0):
        return []
    theirs = float(standings.baseline.revenue.mean())
    amount = Rounded([theirs + lead, theirs], scenario.unit).gap_with_percent(theirs, theirs + lead)
    return [
        f"However, if the priors are equally likely, {_subject(standings)} {vocabulary(scenario).earns} "
        f"{amount} {'more' if lead > 0 else 'less'} on average."
    ]


def price_of_robustness(standings: Standings) -> str:
    """The most that the designed auction gives up against an auction of the same form made for one prior."""
    scenario, w, ours = standings.scenario, vocabulary(standings.scenario), standings["robust"].revenue
    tailored = [entry for entry in standings.entries if entry.kind == "myerson"]
    # With requirements, the shortfall would also include their cost.
    if len(tailored) < 2 or scenario.objective != "revenue" or scenario.requirements:
        return ""
    best = np.array([entry.revenue[place] for place, entry in enumerate(tailored)])
    prior = int((best - ours).argmax())
    earned, ideal = float(ours[prior]), float(best[prior])
    if ideal < earned or not is_noticeable(ideal - earned, max(ideal, standings.size)):
        return f"Knowing which prior is true would add under {NOTICEABLE:.1%}."
    lost = Rounded([earned, ideal], scenario.unit).gap_with_percent(ideal, earned)
    return (
        f"Robustness has a price. If {quoted(scenario.names[prior])} is true, the {words.designed(scenario)} {w.earns} "
        f"{lost} less than {'an auction' if scenario.form == 'any' else 'a rule'} made for that prior."
    )


def reserve_note(standings: Standings) -> str | None:
    """What today's reserve means, if it is not simply an amount that some values reach."""
    scenario, w = standings.scenario, vocabulary(standings.scenario)
    reserve = scenario.todays_reserve
    if reserve is None:
        if scenario.source is None or not scenario.source.todays_reserve:
            return None
        return (
            f"Today's {w.reserve} was {scenario.source.todays_reserve}. No single amount can represent that, so the "
            f"model compares with the best {w.plain_auction}. Only a replay of the real auctions compares with today."
        )
    meeting = scenario.values[:: scenario.sign][missing(scenario, reserve) :]
    if not meeting:
        never = "never buys" if w.buying else "never sells"
        return f"That {w.reserve} is {w.beyond} every {w.value}, so today's auction {never}."
    if scenario.continuous or len(meeting) == len(scenario.values) or np.isclose(meeting[0], reserve, 1e-9, 0):
        return None
    typed, nearest = price(reserve, scenario.unit), price(meeting[0], scenario.unit)
    return (
        f"{typed} lies between two of the listed {w.values}, so only {w.bidders} at {nearest} or "
        f"{'less' if w.buying else 'more'} meet it."
    )
