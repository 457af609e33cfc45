"""What a history supports: a rule chosen with caution, judged on auctions that the choice never saw."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from robauction.errors import TooLargeError, excerpt
from robauction.history.advice import closing
from robauction.history.advice.choosing import LEAST_GAIN, Plan, choose_plan, stake
from robauction.history.advice.curves import Curve, curve_of, prospect_of
from robauction.history.advice.evidence import Evidence, Gain, Setting, mirrored, setting_of
from robauction.history.advice.rule import MOST_SEGMENTS, Rule
from robauction.history.advice.sales import TODAY, Outcomes, members
from robauction.history.advice.verifying import verified
from robauction.history.auctions import CLOSING_PRICES, FIRST_PRICE, Auctions
from robauction.history.first_price import Recovered
from robauction.problem.arrays import Floats, Indices

CHANGE, KEEP, TOO_FEW = "change", "keep", "too few"
FOLDS = 5
# The share of the auctions, the latest, that tests a rule chosen on the others.
LATER_SHARE = 1 / 3
FEWEST_AUCTIONS = 30
FEWEST_FOR_OWN_RULE = 40
MOST_UNKNOWN_SEGMENTS = 200
MOST_CURVES = 50
# "Keep" says that no reserve is likely to add this share of what changes hands.
WORTH_FINDING = 0.03
# A gain of this many standard errors is found at the 5% level four times in five.
DETECTABLE = 2.8


class Check(NamedTuple):
    """The first-price check, without the values that it was made on."""

    notes: tuple[str, ...]
    rows: tuple[tuple[str, int, float, float, float], ...]

    @classmethod
    def of(cls, recovered: Recovered) -> "Check":
        rows = [*recovered.by_turnout, *filter(None, [recovered.overall])]
        return cls(recovered.notes, tuple((*row[:4], row.gap) for row in rows))


@dataclass(frozen=True, eq=False)
class Findings(Gain):
    """The figures inherited from `Gain` are those of `rule`, on held-out auctions. They are 0 for today's rule.

    Attributes:
        verdict: "change", "keep" or "too few".
        rule: What to run. Today's rule unless the verdict is "change".
        reason: What decided the verdict, as one word.
        held_out: The gain of each auction under the rule chosen from the other four fifths.
        later: The gain on the latest third of the rule chosen from the earlier auctions, if there are dates.
        candidate: A rule that looks promising and is not proved, if there is one.
        needed: With "too few", about how many auctions in all would tell.
        trial: How many auctions a live trial of the rule, or of the candidate, would take, in both arms.
        segments: The comparison within each segment, by column and then by name.
        floors: Today's median reserve in each segment that is known beforehand.
        estimate: With closing prices alone, a model's estimate for the candidate.
    """

    verdict: str
    rule: Rule
    reason: str
    setting: Setting
    used: int
    curve: Curve | None
    segments: dict[str, dict[str, Gain]]
    curves: dict[str, Curve]
    floors: dict[str, float]
    held_out: Gain | None = None
    later: Gain | None = None
    candidate: Rule | None = None
    needed: int | None = None
    trial: int | None = None
    most: float = 0.0
    check: Check | None = None
    estimate: closing.Estimate | None = None


def examine(auctions: Auctions, seed: int = 0) -> Findings:
    _check_size(auctions)
    if auctions.kind == CLOSING_PRICES:
        return _from_closing_prices(auctions, seed)
    evidence = Evidence.of(auctions)
    chooser, sales = _Chooser(evidence), evidence.sales
    plan = chooser.plan(np.arange(len(sales)))
    outcomes = chooser.held_out(_folds(len(sales), seed))
    final = chooser.run(plan, np.arange(len(sales)))
    held_out, later = evidence.compare(outcomes, final=final), _later(chooser, final)
    # The latest auctions take the lead where they contradict the rest, since the market may have moved.
    moved = later is not None and (later.gain < 0 or 0 < later.gain_interval[1] < held_out.gain)
    lead = later if later and moved else held_out
    objection = _objection(evidence, plan, outcomes, lead, moved)
    advised = Plan(TODAY, {}) if objection else plan
    found = Findings(
        **vars(evidence.compare(sales.today) if objection else lead),
        verdict=CHANGE,
        rule=chooser.rule(advised),
        reason="later" if moved else "held out",
        setting=setting_of(auctions),
        used=len(sales),
        curve=curve_of(sales, float(evidence.paid.mean()), advised.common),
        segments=evidence.by_segment(sales.today if objection else outcomes),
        curves=_segment_curves(evidence, advised),
        floors=_usual_floors(evidence),
        held_out=held_out,
        later=later,
        check=evidence.recovered and Check.of(evidence.recovered),
    )
    if objection:
        return _without_change(found, chooser, plan, objection)
    return replace(found, trial=chooser.trial(outcomes, lead.gain))


def _check_size(auctions: Auctions) -> None:
    for segments, most in ((auctions.by, MOST_UNKNOWN_SEGMENTS), (auctions.each, MOST_SEGMENTS)):
        if segments and len(segments.names) > most:
            raise TooLargeError(
                f'"{excerpt(segments.column)}" makes {len(segments.names):,} segments, and the limit is {most:,}. '
                "Choose another column, or filter the rows."
            )


class _Chooser:
    """Chooses from some of the auctions, and runs the choice on others."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.sales = evidence, evidence.sales
        self.by, self.each = evidence.codes("by"), evidence.codes("each")
        sizes = np.bincount(self.each)
        self.has_own = (sizes >= FEWEST_FOR_OWN_RULE) & (evidence.auctions.each is not None)
        # A pool has no meaning where winners pay their own bids.
        self.pools = evidence.auctions.kind != FIRST_PRICE

    def plan(self, seen: Indices) -> Plan:
        return choose_plan(self.sales.take(seen), self.by[seen], self.each[seen], self.has_own, self.pools)

    def run(self, plan: Plan, auctions: Indices) -> Outcomes:
        return self.sales.take(auctions).run_each(plan.listed(len(self.has_own)), self.each[auctions])

    def held_out(self, splits: Iterator[tuple[Indices, Indices]]) -> Outcomes:
        revenue, sold = (part.copy() for part in self.sales.today)
        for seen, unseen in splits:
            revenue[unseen], sold[unseen] = self.run(self.plan(seen), unseen)
        return Outcomes(revenue, sold)

    def rule(self, plan: Plan) -> Rule:
        auctions = self.evidence.auctions
        rule = plan.common.rule(auctions.side)
        if auctions.each:
            own = {auctions.each.names[code]: terms.rule(auctions.side) for code, terms in plan.own.items()}
            rule = replace(rule, each=auctions.each.column, segments=own)
        if auctions.sizes is not None and not rule.changes_nothing:
            rule = replace(rule, relative_to=auctions.unit.removeprefix("×").strip() or None)
        return verified(rule)

    def trial(self, outcomes: Outcomes, gain: float) -> int | None:
        """A live auction runs one rule only, so the arms are unpaired. Known segments can be split evenly."""
        spread = sum(_variance_within(each.revenue, self.each) for each in (self.sales.today, outcomes))
        return trial_size(spread, gain)

    def parts(self) -> Iterator[tuple[int | None, Indices]]:
        """The auctions that each rule would serve: a segment's own, then the common one's, whose code is None."""
        codes = np.where(self.has_own[self.each], self.each, len(self.has_own))
        return ((code if code < len(self.has_own) else None, at) for code, at in members(codes))


def _folds(auctions: int, seed: int) -> Iterator[tuple[Indices, Indices]]:
    fold = np.random.default_rng(seed).permutation(auctions) % FOLDS
    return ((np.flatnonzero(fold != each), np.flatnonzero(fold == each)) for each in range(min(FOLDS, auctions)))


def _later(chooser: _Chooser, final: Outcomes) -> Gain | None:
    dates = chooser.evidence.auctions.dates
    if dates is None or np.isfinite(dates).sum() < FEWEST_AUCTIONS:
        return None
    # Auctions of one date stay together, on whichever side leaves some on both.
    cut = np.nanquantile(dates, 1 - LATER_SHARE, method="lower")
    late = dates > cut if (dates > cut).any() else dates >= cut
    earlier, later = np.flatnonzero(np.isfinite(dates) & ~late), np.flatnonzero(late)
    if not len(earlier) or len(later) < 2:
        return None
    return chooser.evidence.compare(chooser.held_out(iter([(earlier, later)])), later, final)


def _objection(evidence: Evidence, plan: Plan, outcomes: Outcomes, lead: Gain, moved: bool) -> str:
    """Why not to change, or nothing."""
    if len(evidence.sales) < FEWEST_AUCTIONS:
        return "short"
    if plan.changes_nothing:
        return "none found"
    if lead.gain_interval[0] <= 0:
        return "faded" if moved else "unproved"
    # Recovered values are trusted only as far as their check agrees.
    check = evidence.recovered and evidence.recovered.overall
    if check and lead.gain_interval[0] <= abs(check.second_value - check.winning_bid):
        return "within check"
    sizes = evidence.auctions.sizes
    if sizes is not None and np.nansum(sizes * (outcomes.revenue - evidence.sales.today.revenue)) <= 0:
        return "large lots"
    return ""


def _without_change(found: Findings, chooser: _Chooser, plan: Plan, objection: str) -> Findings:
    """ "Keep" if a worthwhile gain is ruled out; otherwise "too few", with what it would take to tell."""
    if objection in ("faded", "within check", "large lots"):
        return replace(found, verdict=KEEP, reason=objection)
    sales, count = chooser.sales, len(chooser.sales)
    prospects = [(code, len(at), prospect_of(sales.take(at), chooser.by[at])) for code, at in chooser.parts()]
    most = sum(size * each.most for _, size, each in prospects) / count
    gain = sum(size * max(each.gain, 0) for _, size, each in prospects) / count
    error = math.hypot(*(size * each.error for _, size, each in prospects if each.gain > 0)) / count
    scale = stake(sales)
    if objection == "none found" and most <= WORTH_FINDING * scale:
        return replace(found, verdict=KEEP, reason=objection, most=most)

    found = replace(found, verdict=TOO_FEW, reason=objection, most=most)
    if plan.changes_nothing:
        promising = {code: each.terms if each.gain > 0 else TODAY for code, _, each in prospects}
        plan = Plan(promising.pop(None, TODAY), {code: terms for code, terms in promising.items() if code is not None})
    outcomes = chooser.run(plan, np.arange(count))
    seen = chooser.evidence.compare(outcomes)
    if objection == "unproved" and found.held_out:
        gain, error = (seen.gain + max(found.held_out.gain, 0)) / 2, (seen.gain_interval[1] - seen.gain) / 2
    if objection != "short" and gain >= 2 * LEAST_GAIN * scale and seen.gain > 0:
        growth = (DETECTABLE * error / gain) ** 2
        found = replace(found, candidate=chooser.rule(plan), trial=chooser.trial(outcomes, seen.gain))
    else:
        growth = (most / (WORTH_FINDING * scale)) ** 2 if scale and objection != "short" else 0
    return replace(found, needed=_rounded_up(max(count * max(growth, 1.5), 3 * FEWEST_AUCTIONS)))


def _from_closing_prices(auctions: Auctions, seed: int) -> Findings:
    sales = mirrored(auctions, np.tile(auctions.amounts, 2), np.tile(auctions.auction, 2))
    evidence = Evidence(auctions, sales, sales.today.revenue, None)
    estimate, curve = closing.estimate(sales, auctions.buyers, seed)
    promising = estimate.gain >= 2 * LEAST_GAIN * stake(sales)
    return Findings(
        **vars(evidence.compare(sales.today)),
        verdict=TOO_FEW if promising or len(sales) < FEWEST_AUCTIONS else KEEP,
        rule=verified(Rule(side=auctions.side)),
        reason="model",
        setting=setting_of(auctions),
        used=len(sales),
        curve=curve,
        segments={},
        curves={},
        floors={},
        candidate=verified(Rule(estimate.reserve, side=auctions.side)) if promising else None,
        trial=trial_size(estimate.spread, estimate.gain) if promising else None,
        estimate=estimate,
    )


def _segment_curves(evidence: Evidence, plan: Plan) -> dict[str, Curve]:
    each, sales = evidence.auctions.each, evidence.sales
    if not each:
        return {}
    largest = sorted(members(each.codes), key=lambda segment: -len(segment[1]))[:MOST_CURVES]
    curves = {
        each.names[code]: curve_of(sales.take(at), float(evidence.paid[at].mean()), plan.own.get(code, plan.common))
        for code, at in largest
    }
    return {name: curve for name, curve in curves.items() if curve}


def _usual_floors(evidence: Evidence) -> dict[str, float]:
    each, floor = evidence.auctions.each, evidence.sales.floor
    return {each.names[code]: abs(float(np.median(floor[at]))) for code, at in members(each.codes)} if each else {}


def _variance_within(amounts: Floats, codes: Indices) -> float:
    sizes = np.bincount(codes)
    means = np.bincount(codes, amounts) / np.maximum(sizes, 1)
    return float(((amounts - means[codes]) ** 2).sum() / max(len(amounts) - np.count_nonzero(sizes), 1))


def trial_size(spread: float, gain: float) -> int | None:
    """Both arms together, where `spread` is the sum of their variances."""
    return _rounded_up(max(2 * DETECTABLE**2 * spread / gain**2, FEWEST_AUCTIONS)) if gain > 0 else None


def _rounded_up(auctions: float) -> int:
    step = 10 ** max(math.floor(math.log10(auctions)) - 1, 1)
    return math.ceil(auctions / step) * step
