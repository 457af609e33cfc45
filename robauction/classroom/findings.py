"""What the projector says about the results of a round, and about the class's own design. All of it is plain text."""

import numpy as np

from robauction.classroom import formats
from robauction.classroom.finale import ClassBids, yardsticks
from robauction.classroom.rounds import Result, Series, Setup
from robauction.classroom.sentences import exact, title
from robauction.problem.arrays import Floats
from robauction.words.formatting import Rounded, count, listing

# Amounts this close, as a share of the range of values, are said to be near each other.
NEAR = 0.02
# A cause accounts for a gap if the other cause accounts for less than this share of it.
MINOR_SHARE = 1 / 3


def summary(series: Series) -> tuple[str, list[str]]:
    """The main finding, and the sentences that go under it."""
    result = series.together
    if result.setup.is_common_value:
        finding, details = curse(result), [_wins_left_out(result), _curse_in_theory(result), _curse_over_time(series)]
    else:
        finding, cause = (revenue(result), luck(result)) if result.won.any() else _no_sale(result)
        lesson = design_lesson(result.setup) if result.setup.is_designed else _learning(series) or behaviour(result)
        details = [cause, lesson, _overstaying(result)]
    return finding, [sentence for sentence in details if sentence]


def heading(series: Series) -> str:
    numbers = [str(result.number) for result in series.results]
    rounds = "Round" if len(numbers) == 1 else "Rounds"
    which = listing(numbers) if len(numbers) <= 3 else f"{numbers[0]} to {numbers[-1]}"
    return f"{rounds} {which} · {title(series.together.setup)}"


def _written(setup: Setup) -> Rounded:
    """One precision for every average of a market, so that the figures on a screen add up."""
    return Rounded([setup.market.highest / 2], setup.market.unit)


def _near(setup: Setup) -> float:
    return NEAR * (setup.market.highest - setup.market.lowest)


def revenue(result: Result) -> str:
    setup, written = result.setup, _written(result.setup)
    cost = setup.market.seller_value
    net = f" beyond the item's cost of {written(cost)}" if cost else ""
    earned, long_run = written(result.achieved.revenue), written(setup.theory.revenue)
    sold, offered = int(result.won.sum()), len(result.won)
    sales = f"sold {sold} of {offered} items, and " if sold < offered else ""
    return f"The seller {sales}earned {earned} per auction{net}. In the long run, theory predicts {long_run}."


def _no_sale(result: Result) -> tuple[str, str]:
    """That nothing was sold, and whether the values or the bids were to blame."""
    setup, finding = result.setup, "Nothing was sold."
    if setup.clock:
        finding = "Nothing was sold, because the clock ran out."
    elif setup.reserve:
        finding = f"Nothing was sold, because no bid reached the reserve of {exact(setup.reserve, setup.market)}."
    if result.values.max() < setup.reserve:
        return finding, "That was bad luck: no value reached the reserve either."
    predicted = _written(setup)(result.predicted.revenue)
    return finding, f"If everyone had made the equilibrium bid, the seller would have earned {predicted} per auction."


def luck(result: Result) -> str:
    """Splits the gap from the long-run revenue into the luck of the values drawn, and the way that the class bid."""
    predicted, long_run = result.predicted.revenue, result.setup.theory.revenue
    gap = result.achieved.revenue - long_run
    same_values = f"the values that were drawn, theory predicts {_written(result.setup)(predicted)}."
    luck_adds, bidding_adds, slight = predicted - long_run, result.achieved.revenue - predicted, _near(result.setup) / 2
    if luck_adds * bidding_adds < 0 and min(abs(luck_adds), abs(bidding_adds)) > slight:
        difference = _written(result.setup).gap(predicted, result.achieved.revenue)
        return (
            f"Luck and bidding pulled in opposite directions. For {same_values} "
            f"The way the class bid earned the seller {difference} {'more' if bidding_adds > 0 else 'less'} than that."
        )
    if abs(gap) <= slight:
        return f"For {same_values}"
    from_bidding = bidding_adds / gap
    if from_bidding < MINOR_SHARE:
        return f"Luck explains {'most of ' if from_bidding > 0.05 else ''}the gap: for {same_values}"
    if from_bidding > 1 - MINOR_SHARE:
        mostly = "mostly " if from_bidding < 0.95 else ""
        return f"The gap comes {mostly}from how the class bid, not from luck: for {same_values}"
    return f"Luck explains part of the gap: for {same_values} The rest comes from how the class bid."


def _distances(result: Result) -> Floats:
    """How far each of the class's own bids lies above the equilibrium. NaN if both are under the reserve."""
    setup, made = result.setup, ~result.automatic & ~np.isnan(result.bids)
    bids, sound = result.bids[made], setup.equilibrium(result.values[made])
    # Under the reserve, one losing bid is as good as another.
    return np.where((bids < setup.reserve) & (sound < setup.reserve), np.nan, bids - sound)


def overstays(result: Result) -> Floats:
    """For each student who let the clock run well past their equilibrium bid and never tapped, the price it reached.

    Everyone else has NaN. Such a student made no bid, but the bid would have been at least this far off.
    """
    setup, clock = result.setup, result.setup.clock
    if clock is None:
        return np.full(result.bids.shape, np.nan)
    stopped_at = np.where(result.won.any(axis=1), result.paid.max(axis=1), clock.prices[-1])[:, None]
    direction = 1 if clock.format == formats.ENGLISH else -1
    is_too_late = direction * (stopped_at - setup.equilibrium(result.values)) > _near(setup)
    return np.where(np.isnan(result.bids) & ~result.automatic & is_too_late, stopped_at, np.nan)


def _overstaying(result: Result) -> str:
    reached = overstays(result)
    late = ~np.isnan(reached)
    if not late.any():
        return ""
    students = count(int(late.sum()), "student")
    if result.setup.rule.format == formats.DUTCH:
        return f"{students} never tapped, although the price fell below their equilibrium bid."
    excess = exact(float((reached - result.values)[late].max()), result.setup.market)
    return f"{students} never dropped out, although the price rose above their value, by as much as {excess}."


def _misses(result: Result) -> Floats:
    """How far from the equilibrium each student is known to have been."""
    late = overstays(result) - result.setup.equilibrium(result.values)
    return np.abs(np.append(np.nan_to_num(_distances(result)), late[~np.isnan(late)]))


def _sound_bid(setup: Setup) -> str:
    is_truthful = setup.rule.format in (formats.SECOND_PRICE, formats.ENGLISH)
    return "the bidder's value" if is_truthful else "the equilibrium bid"


def behaviour(result: Result) -> str:
    """How the class's own bids compare with the equilibrium."""
    setup, distances = result.setup, _distances(result)
    if not len(distances):
        return "No student tapped." if setup.clock else "No student bid, so bots played the equilibrium throughout."
    above, below = int((distances > _near(setup)).sum()), int((distances < -_near(setup)).sum())
    near, stayed_out = int((np.abs(distances) <= _near(setup)).sum()), int(np.isnan(distances).sum())
    counts = {"came close to": near, "went above": above, "went below": below}
    moves = [f"{number} {verb}" for verb, number in counts.items() if number]
    parts = [f"{move} {'it' if place else _sound_bid(setup)}" for place, move in enumerate(moves)]
    if stayed_out:
        parts.append(f"{stayed_out} rightly stayed under the reserve")
    sentence = f"Of {count(len(distances), 'tap' if setup.clock else 'bid')}, {listing(parts)}."
    if bots := int(result.automatic.sum()):
        sentence += f" Bots filled {bots} of the {result.bids.size} places."
    return sentence


def _learning(series: Series) -> str:
    """Whether bids moved towards the equilibrium as the round was repeated."""
    first, last = series.results[0], series.results[-1]
    if first is last or not (len(_misses(first)) and len(_misses(last))):
        return ""
    before, now = (_written(last.setup)(float(_misses(each).mean())) for each in (first, last))
    return (
        f"On average, a bid was {before} away from {_sound_bid(last.setup)} in round {first.number}, "
        f"and {now} away in round {last.number}."
    )


def _students_wins(result: Result) -> np.ndarray:
    return result.won & ~result.automatic


def _wins_left_out(result: Result) -> str:
    by_bots = int((result.won & result.automatic).sum())
    if not (by_bots and _students_wins(result).any()):
        return ""
    return f"Only students who won are counted. Bots won {by_bots} of the {len(result.won)} auctions."


def _losses(result: Result) -> str:
    """Such as "4 of 6 winners"."""
    wins = _students_wins(result)
    return f"{int((result.earned[wins] < 0).sum())} of {count(int(wins.sum()), 'winner')}"


def curse(result: Result) -> str:
    """It speaks of the winner's curse only if the students who won did overpay on average."""
    wins, written = _students_wins(result), _written(result.setup)
    if not wins.any():
        return "Bots won every auction, so no student could overpay."
    paid, worth = float(result.paid[wins].mean()), float(result.worth[wins].mean())
    figures = f"On average, a winner paid {written(paid)} for an item worth {written(worth)}"
    if written.number(paid) > written.number(worth):
        return f"{figures}. That is the winner's curse."
    return f"{figures}, so the class escaped the winner's curse."


def _curse_in_theory(result: Result) -> str:
    setup, wins, written = result.setup, _students_wins(result), _written(result.setup)
    if not wins.any():
        return ""
    signal, worth = float(result.values[wins].mean()), float(result.worth[wins].mean())
    groups = wins.any(axis=1)
    stakes = setup.rule.stakes(setup.rule.equilibrium(setup.market, result.values[groups]))
    sound_price = float((stakes.chances * stakes.prices).sum(axis=1).mean())
    sentences = [f"If everyone had made the equilibrium bid, a winner would have paid {written(sound_price)}."]
    if written.number(sound_price) > written.number(worth):
        sentences.append("That is also more than the item was worth, so bad luck played a part.")
    if signal > worth:
        sentences.insert(0, f"The most hopeful bidder tends to win: the winners' signals averaged {written(signal)}.")
    return " ".join(sentences)


def _curse_over_time(series: Series) -> str:
    played = [each for each in series.results if _students_wins(each).any()]
    if len(played) < 2:
        return f"In all, {_losses(played[0])} lost money." if played else ""
    first, last = played[0], played[-1]
    return f"In round {first.number}, {_losses(first)} lost money; in round {last.number}, {_losses(last)} did."


def design_lesson(setup: Setup) -> str:
    """Compares a designed rule with the alternatives, in the market that the values really come from."""
    if setup.rule.buyers == 1:
        return ""
    written, earns = _written(setup), setup.theory.revenue
    plain, _, with_reserve = yardsticks(setup.market, setup.rule.buyers)
    if written(earns) == written(plain):
        against = "the same as"
    else:
        against = f"{written.gap_with_percent(plain, earns)} {'more' if earns > plain else 'less'} than"
    return (
        f"In the long run, this rule earns {against} a plain second-price auction, which earns {written(plain)}. "
        f"A seller who knew the prior could earn {written(with_reserve)} with the best reserve."
    )


def origin(found: ClassBids) -> str:
    """Where the class's own design came from."""
    numbers = [str(result.number) for result in found.results]
    source = f"the {len(found.bids)} bids of {'round' if len(numbers) == 1 else 'rounds'} {listing(numbers)}"
    if bots := sum(int(result.automatic.sum()) for result in found.results):
        source += f" ({bots} by bots)"
    return (
        f"This rule was designed only from {source}, not from the true prior. It allows for the chance that these "
        "bids were not typical. When we draw new values, will it earn more than a plain second-price auction?"
    )
