"""What a record cannot show, however long it is. Each blind spot gives a range for the gain, not a figure."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from robauction.history.advice.choosing import KEEP_TODAY, SegmentRules, parts, reserves_to_try, rounded_down, stake
from robauction.history.advice.evidence import Evidence, winning_bids
from robauction.history.advice.hidden_values import ONE_SIDED_95, turnouts, two_ends
from robauction.history.advice.holding_out import FEWEST_AUCTIONS
from robauction.history.advice.price_levels import in_multiples, segment_levels
from robauction.history.bids.auctions import FIRST_PRICE
from robauction.history.bids.open_auctions import ENOUGH_TO_RECOGNISE
from robauction.problem.arrays import Floats, Indices
from robauction.rules.sales import NO_BID, TODAY, RuleTerms, Sales, members

# A gain under this share of the money that changes hands is not worth looking for.
WORTH_FINDING = 0.03
# A reserve for a trial maximises its high end plus this share of its low end, and may risk this multiple of its hope.
WEIGHT_OF_LOSS, MOST_RISK = 0.2, 2.0
MOST_SALES_AT_RISK, FEWEST_BEYOND = 0.8, 10
# Lots differ widely if a tenth of the contested prices are over this multiple of the median.
WIDE_SPREAD = 3.0
# Winning bids are "fixed" if this few amounts make up most of them, while the second bids vary.
FEW_AMOUNTS, FIXED_SHARE, VARIED_SHARE = 3, 0.8, 0.5
# A lower reserve for a trial goes this share of the way from today's reserve to the value of an unsold lot.
CUT = 1 / 3
# A regular places at least this share of all the bids. Differences between regulars under LEAST_HABIT are ignored.
REGULAR_SHARE, LEAST_HABIT = 0.04, 0.03
OTHER_SEASONS, AUCTIONS_A_SEASON = 100, 2000


class GainRange(NamedTuple):
    """The least (`low`) and the most (`high`) that `plan` may gain per auction.

    Attributes:
        hope: The gain that a trial of the plan should be able to find.
        break_even: The share of the doubtful cases that must go well for the plan to pay.
        error: With hidden values, the standard error of `hope`.
        most: With hidden values, the highest `high` of any reserve.
    """

    plan: SegmentRules
    low: float
    high: float
    hope: float = 0.0
    worth_a_trial: bool = False
    break_even: float | None = None
    error: float = 0.0
    most: float = 0.0
    unlike_lots: bool = False


def lots_differ(sales: Sales, suspected: bool = False) -> bool:
    """Whether the lots differ so widely that one amount cannot suit them all.

    If that is already `suspected`, the lots count as alike only if sampling error cannot explain a narrow spread.
    """
    prices = np.abs(sales.second[sales.second > sales.floor])
    if not len(prices):
        return False
    margin = ONE_SIDED_95 / math.sqrt(len(prices)) if suspected else 0.0  # times √(p(1 − p)) for the quantile p
    middle, high = np.quantile(prices, np.clip([0.5 - 0.5 * margin, 0.9 + 0.3 * margin], 0, 1))
    return bool(high > WIDE_SPREAD * middle)


def hidden_value_ranges(evidence: Evidence) -> tuple[GainRange, dict[int | None, GainRange]]:
    """The range over all the auctions, and within each of the `parts`, when winners' values are hidden.

    If any part has a reserve worth a trial, the overall range is for those reserves alone.
    """
    sales, turnout = evidence.sales, turnouts(evidence)
    ranges, shares = {}, {}
    # Among several segments of unlike lots, some will look alike by chance.
    suspected = any(lots_differ(sales.take(auctions)) for code, auctions in parts(evidence) if code is not None)
    for code, auctions in parts(evidence):
        ranges[code] = _hidden_value_range(sales.take(auctions), turnout[auctions], suspected)
        if code is None and evidence.auctions.each:
            ranges[code] = _shared_range(evidence, auctions, turnout[auctions]) or ranges[code]
        shares[code] = len(auctions) / len(sales)
    promising = any(each.worth_a_trial for each in ranges.values())
    quoted = {
        code: each for code, each in ranges.items() if each.worth_a_trial == promising and not each.plan.changes_nothing
    }
    # A large segment that is not quoted keeps today's rule, and must not fall back on the small segments' rule.
    plan = SegmentRules.of({code: quoted[code].plan.common if code in quoted else TODAY for code in ranges})
    overall = GainRange(
        plan._replace(own=plan.own | (quoted[None].plan.own if None in quoted else {})),
        low=sum(shares[code] * each.low for code, each in quoted.items()),
        high=sum(shares[code] * each.high for code, each in quoted.items()),
        hope=sum(shares[code] * each.hope for code, each in quoted.items()),
        worth_a_trial=promising,
        break_even=next(iter(quoted.values())).break_even if len(quoted) == 1 else None,
        error=math.hypot(*(shares[code] * each.error for code, each in quoted.items())),
        most=sum(shares[code] * each.most for code, each in ranges.items()),
        unlike_lots=any(each.unlike_lots for each in quoted.values()),
    )
    return overall, ranges


def _hidden_value_range(sales: Sales, turnout: Indices, suspected_unlike: bool = False) -> GainRange:
    """For the reserve most worth a trial, or failing that the most hopeful. Today's rule if there is little to hope."""
    tops = np.sort(sales.top[sales.top > NO_BID])
    if not len(tops):
        return GainRange(KEEP_TODAY, 0.0, 0.0)
    # A reserve that only a handful of prices reach would rest on those few, which may be odd lots.
    highest = max(tops[-min(FEWEST_BEYOND, len(tops) // 2 + 1)], sales.own_value)
    reserves = reserves_to_try(sales)
    reserves = reserves[(reserves >= sales.own_value) & (reserves <= highest)]
    ends, worthwhile = two_ends(sales, turnout, reserves), WORTH_FINDING * stake(sales)
    most = max(float(ends.most.max()), 0.0)
    if ends.high.max() <= worthwhile:
        return GainRange(KEEP_TODAY, 0.0, 0.0, most=most)
    worth = (ends.high > worthwhile) & (-ends.low <= MOST_RISK * ends.high)
    worth &= reserves <= np.quantile(tops, MOST_SALES_AT_RISK)
    # Differences between lots pass for differences between bidders, which puts the truth near the low end.
    unlike = lots_differ(sales, suspected_unlike)
    worth &= len(sales) >= FEWEST_AUCTIONS and not unlike
    scores = np.where(worth, ends.high + WEIGHT_OF_LOSS * ends.low, -np.inf) if worth.any() else ends.high
    best = int(scores.argmax())
    return GainRange(
        SegmentRules(RuleTerms(float(reserves[best])), {}),
        low=float(ends.least[best]),
        high=float(ends.most[best]),
        hope=float(ends.high[best]),
        worth_a_trial=bool(worth.any()),
        break_even=float(ends.break_even[best]),
        error=float(ends.high_error[best]),
        most=most,
        unlike_lots=unlike,
    )


def _shared_range(evidence: Evidence, auctions: Indices, turnout: Indices) -> GainRange | None:
    """The range for small segments that share one multiple of their own price levels. None if the levels are alike."""
    sales, each = evidence.sales.take(auctions), evidence.codes("each")[auctions]
    if not (levels := segment_levels(winning_bids(sales), each, each.max() + 1)):
        return None
    segment_level, level = levels
    found, scale = _hidden_value_range(in_multiples(sales, level), turnout), float(level.mean())
    plan = KEEP_TODAY
    if not found.plan.changes_nothing:
        reserves = rounded_down(found.plan.common.reserve * segment_level)
        plan = SegmentRules(TODAY, {code: RuleTerms(float(reserves[code])) for code in np.unique(each).tolist()})
    in_money = {name: scale * getattr(found, name) for name in ("low", "high", "hope", "error", "most")}
    return found._replace(plan=plan, **in_money)


def fixed_winning_bids(evidence: Evidence) -> tuple[float, ...]:
    """The few amounts that nearly all winning bids come to, as in one buyer's own log. Empty if winning bids vary."""
    sample = evidence.at_most(ENOUGH_TO_RECOGNISE)
    sales, sizes = sample.bids, sample.auctions.sizes
    sizes = np.ones(len(sales)) if sizes is None else sizes
    # A winning bid at the reserve is the reserve's own amount, so it says nothing about the bidder.
    won, contested = sales.top > sales.floor, sales.second > NO_BID
    if won.sum() < FEWEST_AUCTIONS:
        return ()
    amounts, share = _commonest((sales.top * sizes)[won])
    if share < FIXED_SHARE or (contested.any() and _commonest((sales.second * sizes)[contested])[1] > VARIED_SHARE):
        return ()
    return tuple(sorted(np.abs(amounts).tolist()))


def _commonest(amounts: Floats) -> tuple[Floats, float]:
    distinct, counts = np.unique(amounts.astype(np.float32), return_counts=True)  # evens out rounding errors
    commonest = np.argsort(-counts)[:FEW_AMOUNTS]
    return np.array([float(str(each)) for each in distinct[commonest]]), counts[commonest].sum() / len(amounts)


def fixed_bid_range(evidence: Evidence, plan: SegmentRules) -> GainRange:
    """At the low end, the winner would pay no more than today's price. At the high end, the fixed bid is real."""
    sales = evidence.sales
    at_price = replace(sales, top=np.where(sales.top > NO_BID, np.maximum(sales.second, sales.floor), NO_BID))
    low, high = (
        float((each.run_each(plan.listed(evidence), evidence.codes("each")).revenue - sales.today.revenue).mean())
        for each in (at_price, sales)
    )
    return GainRange(plan, low, high)


def lower_reserve_range(evidence: Evidence) -> GainRange | None:
    """For a looser reserve, if most lots fail and the bids crowd just beyond today's reserve. Otherwise None.

    At the low end no more lots sell, and those that sold at the reserve fetch less. At the high end every unsold lot
    sells at the new reserve. The plan covers the segments that have a single reserve today.
    """
    sales, sold = evidence.bids, evidence.bids.top > NO_BID
    room = sales.floor - sales.own_value
    if len(sales) < FEWEST_AUCTIONS or sold.mean() >= 0.5 or np.median(room) <= 0:
        return None
    # If the few bids clear the reserve easily, lots fail for want of bidders, and a lower reserve would not help.
    if sold.any() and np.median((sales.top - sales.floor - room)[sold]) > 0:
        return None
    lowered, terms = sales.floor.copy(), {}
    for code, auctions in members(evidence.codes("each")):
        if sold[auctions].mean() < 0.5:
            lowered[auctions] -= CUT * np.maximum(room[auctions], 0)
            if np.ptp(lowered[auctions]) == 0 and room[auctions[0]] > 0:
                lowered[auctions] = rounded_down(lowered[auctions], spread=4 * room[auctions[0]], share=1 / 10)
                terms[code if evidence.auctions.each else None] = RuleTerms(float(lowered[auctions[0]]))
    at_reserve = sold if evidence.auctions.kind == FIRST_PRICE else sold & (evidence.sales.second <= sales.floor)
    loss = float(((sales.floor - lowered) * at_reserve).mean())
    won = float(((lowered - sales.own_value) * (~sold & (lowered < sales.floor))).mean())
    if won <= loss:
        return None
    return GainRange(SegmentRules.of(terms), -loss, won - loss, won / 2 - loss, bool(terms), break_even=loss / won)


class Regulars(NamedTuple):
    """The few bidders who place most of the bids, and the 95% range of a plan's gain if others took their places."""

    bidders: int
    low: float
    high: float


def regulars_range(evidence: Evidence, plan: SegmentRules, seed: int) -> Regulars | None:
    """Replay the plan on invented seasons, in which each regular's habit of bidding high or low is drawn afresh.

    The result is None if there are no such regulars, or if they all bid alike.
    """
    if evidence.auctions.bidders is None or not len(evidence.values):
        return None
    shares = np.bincount(evidence.auctions.bidders) / len(evidence.values)
    regular = shares >= REGULAR_SHARE
    if regular.sum() < 2 or shares[regular].sum() <= 0.5:
        return None
    sample = evidence.at_most(AUCTIONS_A_SEASON)
    habits, noise = _habits(sample, len(shares))
    count, variance = int(regular.sum()), habits[regular].var(ddof=1) - 2 * noise[regular].mean()
    if variance < LEAST_HABIT**2:
        return None
    if plan.changes_nothing:
        return Regulars(count, 0.0, 0.0)
    random, gains = np.random.default_rng(seed), []
    for _ in range(OTHER_SEASONS):
        # A few regulars show the spread and the centre of such habits only roughly, so both are drawn as well.
        spread = np.sqrt(min(variance * (count - 1) / random.chisquare(count - 1), 9 * variance))
        centre = habits[regular].mean() + random.normal(0, spread / np.sqrt(count))
        shift = np.where(regular, random.normal(centre, spread, len(habits)) - habits, 0)
        season = replace(sample, values=sample.values * np.exp(shift)[sample.auctions.bidders])
        gains.append((plan.run(season).revenue - season.sales.today.revenue).mean())
    low, high = np.quantile(gains, [0.025, 0.975])
    return Regulars(count, float(low), float(high))


def _habits(evidence: Evidence, bidders: int) -> tuple[Floats, Floats]:
    """How far above their rivals each bidder's values lie, in logarithms, and the sampling variance of that."""
    past = evidence.auctions
    assert past.bidders is not None
    usable = (evidence.values > 0) & (past.turnout[past.auction] > 1)
    logs, auction, bidder = np.log(evidence.values[usable]), past.auction[usable], past.bidders[usable]
    lot_sizes, bids = np.maximum(np.bincount(auction), 1), np.maximum(np.bincount(bidder, minlength=bidders), 1)
    habits = np.zeros(bidders)
    for _ in range(30):  # least squares for lots and bidders together, by fitting each in turn
        above_lot = logs - (np.bincount(auction, logs - habits[bidder]) / lot_sizes)[auction]
        habits = np.bincount(bidder, above_lot, bidders) / bids
    return habits, np.bincount(bidder, (above_lot - habits[bidder]) ** 2, bidders) / bids**2
