"""The figures of a piece of advice, from which its sentences, tables and charts are made."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from robauction.history.advice import blind_spots, sensitivity
from robauction.history.advice.blind_spots import GainRange, Regulars
from robauction.history.advice.curves import ReserveCurve, reserve_curves
from robauction.history.advice.evidence import NORMAL_95, Evidence, ReplayGain, Setting
from robauction.history.advice.hidden_values import assumed_bidders
from robauction.history.advice.sensitivity import WhatIf
from robauction.history.advice.verdicts import CHANGE, Decision, VerdictReason
from robauction.history.bids.auctions import CLOSING_PRICES
from robauction.history.estimation.first_price import FirstPriceCheck
from robauction.rules.rule import Rule
from robauction.rules.sales import members


class ModelEstimate(NamedTuple):
    """The high end of the range, for closing prices. Its interval allows for sampling, but not for a wrong model."""

    reserve: float | None
    gain: float
    gain_interval: tuple[float, float]
    bidders: int


@dataclass(frozen=True, eq=False, repr=False)
class AdviceFindings(ReplayGain):
    """The base class of `Advice`, which documents these fields and adds the sentences."""

    verdict: str
    rule: Rule
    reason: str
    setting: Setting
    used: int
    curve: ReserveCurve | None
    curves: dict[str, ReserveCurve]
    segments: dict[str, dict[str, ReplayGain]]
    floors: dict[str, float]
    held_out: ReplayGain
    later: ReplayGain | None
    candidate: Rule | None
    needed: int | None
    trial: int | None
    most: float
    pays_on_average: bool
    gain_range: tuple[float, float] | None
    range_rule: Rule | None
    break_even: float | None
    segment_ranges: dict[str, GainRange]
    regulars: Regulars | None
    fixed_bids: tuple[float, ...]
    unlike_lots: bool
    check: FirstPriceCheck | None
    estimate: ModelEstimate | None
    # Kept for the what-if questions, which cost more than the advice itself and so wait until they are asked.
    _evidence: Evidence = field(repr=False)
    _decision: Decision = field(repr=False)
    _seed: int = field(repr=False)

    @classmethod
    def of(cls, evidence: Evidence, decision: Decision, seed: int) -> Self:
        """Put names to the decision's segment codes, and add the curves and the size of a trial."""
        each, ends, changes = evidence.auctions.each, decision.gain_range, decision.verdict == CHANGE
        tried, hoped = (decision.plan, decision.gain.gain) if changes else (decision.candidate, decision.hoped_gain)
        curve, curves = reserve_curves(evidence, ends.plan if ends else decision.plan)
        floors, ranges = {}, {}
        if each:
            floor = evidence.sales.floor
            floors = {each.names[code]: abs(float(np.median(floor[at]))) for code, at in members(each.codes)}
            ranges = {each.names[code]: found for code, found in decision.part_ranges.items() if code is not None}
        blocked = decision.reason == VerdictReason.NONE_FOUND and evidence.auctions.by is not None
        return cls(
            **vars(decision.gain),
            verdict=decision.verdict,
            rule=decision.plan.rule(evidence),
            reason=decision.reason.value,
            setting=evidence.setting,
            used=len(evidence.auctions),
            curve=curve,
            curves=curves,
            segments=evidence.by_segment(decision.outcomes),
            floors=floors,
            held_out=decision.held_out,
            later=decision.later,
            candidate=decision.candidate.rule(evidence) if decision.candidate else None,
            needed=decision.needed,
            trial=sensitivity.trial_lots(evidence, tried, hoped) if tried else None,
            most=decision.most,
            pays_on_average=blocked and sensitivity.pays_on_average(evidence),
            gain_range=(ends.low, ends.high) if ends else None,
            range_rule=ends.plan.rule(evidence) if ends and not ends.plan.changes_nothing else None,
            break_even=ends.break_even if ends else None,
            segment_ranges=ranges,
            regulars=decision.regulars,
            fixed_bids=blind_spots.fixed_winning_bids(evidence) if decision.reason == VerdictReason.FIXED_BIDS else (),
            unlike_lots=bool(ends and ends.unlike_lots),
            check=evidence.recovered.check if evidence.recovered else None,
            estimate=_model_estimate(evidence, decision) if evidence.auctions.kind == CLOSING_PRICES else None,
            _evidence=evidence,
            _decision=decision,
            _seed=seed,
        )

    @property
    def trial_rule(self) -> Rule | None:
        """The rule to put to a live trial: `rule` after a "change", and otherwise `candidate`."""
        return self.rule if self.verdict == CHANGE else self.candidate

    @property
    def trial_lowers_reserve(self) -> bool:
        """Whether the reserve to try is looser than today's, because most lots fail."""
        return self.reason == VerdictReason.MOST_FAIL

    @property
    def segment_in_doubt(self) -> str | None:
        """The one segment of `each` that the range is about, if it is about only one."""
        if self.range_rule is None or not self.range_rule.common.changes_nothing:
            return None
        names = [name for name, own in self.range_rule.segments.items() if not own.changes_nothing]
        return names[0] if len(names) == 1 and names[0] in self.segment_ranges else None

    @cached_property
    def by_unsold_value(self) -> list[WhatIf]:
        """The verdict, rule and gain at several values of an unsold lot. Empty if one value cannot fit all the lots."""
        if self.reason in (VerdictReason.SHORT, VerdictReason.FIXED_BIDS):
            return []
        return sensitivity.by_unsold_value(self._evidence, self._decision, self._seed)

    @cached_property
    def turning_point(self) -> WhatIf | None:
        """The nearest value of an unsold lot at which the verdict turns to or from "change", if we found one."""
        return sensitivity.turning_point(self._evidence, self.by_unsold_value, self._seed)

    @cached_property
    def bidders_to_lose(self) -> float | None:
        """After a "change", the share of bidders who would cancel the gain by staying away."""
        if self.verdict != CHANGE:
            return None
        return sensitivity.loss_that_erases(self._evidence, self._decision, self._seed)


def _model_estimate(evidence: Evidence, decision: Decision) -> ModelEstimate:
    ends, bidders = decision.gain_range, assumed_bidders(evidence)
    if ends is None or decision.reason != VerdictReason.HIDDEN_VALUES:
        return ModelEstimate(None, 0.0, (0.0, 0.0), bidders)
    interval = (ends.hope - NORMAL_95 * ends.error, ends.hope + NORMAL_95 * ends.error)
    return ModelEstimate(ends.plan.rule(evidence).reserve or None, ends.hope, interval, bidders)
