"""The verdict of a trial, from each lot's arm and closing price."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from robauction.history.bids.selection import unsold_entries
from robauction.history.trial import lot_table
from robauction.history.trial.confidence_sequence import FEWEST_LOTS, lots_needed, standard_errors
from robauction.history.trial.difference import comparable, difference
from robauction.history.trial.lot_table import NEW, TODAY
from robauction.history.trial.results import TrialResults, read_results
from robauction.problem import fields
from robauction.words.cards import card
from robauction.words.formatting import brief, brief_decimals, chance, count, short_percent
from robauction.words.vocabulary import Vocabulary

if TYPE_CHECKING:
    import pandas as pd

CHANGE, KEEP, TOO_FEW = "change", "keep", "too few"
# "Keep" says that the new rule adds less than this share of today's revenue or, in a tender, of today's spending.
WORTH_FINDING = 0.03
# An arm with only a few sales shows too little of how its revenue varies, unless it has very many lots.
FEWEST_IN_ARM, FEWEST_SALES_IN_ARM, MANY_IN_ARM = 20, 10, 200


class ArmSummary(NamedTuple):
    """`sold` is a share of the lots. `revenue` is the mean for one lot offered, after any adjustment."""

    lots: int
    sold: float
    revenue: float


@dataclass(frozen=True, eq=False, repr=False)
class TrialVerdict:
    """What a trial has shown so far, as `judge_trial` returns it.

    Attributes:
        verdict: "change" if the new rule earns more, "keep" if it earns less or adds under 3%, or else "too few".
            It is also "too few" if rows seem to have been deleted, and the verdict depends on them.
        gain: What the new rule adds for one lot offered. None until there are enough lots to compare.
        gain_interval: A 95% interval for `gain` that holds however often the trial is judged, or None likewise.
        lots_needed: With "too few", about how many lots in all would settle the question.
        warnings: Signs that the file would bias the comparison.
        notes: How the file was read, and what the figures assume.
    """

    verdict: str
    gain: float | None
    gain_interval: tuple[float, float] | None
    lots_needed: int | None
    warnings: list[str]
    notes: list[str]
    _arms: dict[str, ArmSummary]
    _base: float
    _words: Vocabulary
    _missing: int = 0

    @property
    def headline(self) -> str:
        """The verdict in one sentence."""
        words, lots = self._words, sum(arm.lots for arm in self._arms.values())
        if self._missing:
            return f"There is no verdict, because about {count(self._missing, 'lot')} seem to be missing from the file."
        if self.gain is None or self.gain_interval is None or self.verdict == TOO_FEW:
            return f"It is too early to tell after {count(lots, 'lot')}. Keep the trial running."
        if self.verdict == CHANGE:
            return f"Change to the new rule: in this trial it {words.earned} {self._size(self.gain)} more per lot."
        if self.gain_interval[1] < 0:
            return f"Keep today's rule: in this trial the new rule {words.earned} {self._size(self.gain)} less per lot."
        return f"Keep today's rule: the new rule adds at most {self._size(self.gain_interval[1])} per lot."

    @property
    def details(self) -> list[str]:
        """What stands behind the verdict."""
        words = self._words
        if self._missing:
            return [f"If those lots had no {words.sale}, the verdict would be different. Put their rows back."]
        if self.gain is None or self.gain_interval is None:
            return [
                f"A first comparison needs at least {FEWEST_IN_ARM} lots under each rule, "
                f"with {FEWEST_SALES_IN_ARM} {words.sale}s under each."
            ]
        low, high = (self._signed(end) for end in self.gain_interval)
        today, new = self._arms[TODAY], self._arms[NEW]
        sentences = [
            f"The gain per lot offered is {self._signed(self.gain)}, with a 95% interval of {low} to {high}.",
            "You can check the results as often as you like.",
            f"With the new rule, {chance(new.sold)} of the lots {'were awarded' if words.buying else 'sold'}, "
            f"against {chance(today.sold)} with today's rule.",
        ]
        if self.lots_needed:
            sentences.append(f"If results go on like this, about {self.lots_needed:,} lots in all should settle it.")
        return sentences

    def to_dict(self) -> dict[str, Any]:
        """The verdict as plain data.

        Returns:
            What `robauction trial judge --json` prints.

        Examples:
            >>> import pandas as pd, robauction
            >>> results = pd.DataFrame({"arm": ["today", "new"], "price": [30, None]})
            >>> robauction.judge_trial(results, value="price", arm="arm").to_dict()["verdict"]
            'too few'
        """
        return {
            "verdict": self.verdict,
            "gain": self.gain,
            "gain_interval": self.gain_interval and list(self.gain_interval),
            "lots_needed": self.lots_needed,
            "arms": {name: arm._asdict() for name, arm in self._arms.items()},
            "summary": " ".join([self.headline, *self.details]),
            "warnings": self.warnings,
            "notes": self.notes,
        }

    def to_frame(self) -> "pd.DataFrame":
        """The two arms side by side.

        Returns:
            A row for each arm, with its `lots`, the share `sold`, and the mean `revenue` for one lot offered.

        Examples:
            >>> import pandas as pd, robauction
            >>> results = pd.DataFrame({"arm": ["today", "new"], "price": [30, None]})
            >>> robauction.judge_trial(results, value="price", arm="arm").to_frame()["sold"].to_dict()
            {'today': 1.0, 'new': 0.0}
        """
        import pandas as pd

        return pd.DataFrame(list(self._arms.values()), index=pd.Index(list(self._arms), name="arm"))

    def _amount(self, amount: float) -> str:
        return brief(amount, self._words.unit, self._scale)

    @property
    def _scale(self) -> float:
        """All amounts are rounded alike, so that they add up."""
        return max(abs(self.gain or 0), *(abs(arm.revenue) for arm in self._arms.values()))

    def _signed(self, amount: float) -> str:
        return f"+{self._amount(amount)}" if amount > 0 else self._amount(amount)

    def _size(self, gain: float) -> str:
        if self._base <= 0:
            return self._amount(abs(gain))
        of_what = " of spending" if self._words.buying else ""
        return f"{self._amount(abs(gain))} ({short_percent(abs(gain) / self._base)}{of_what})"

    def __repr__(self) -> str:
        return f"<TrialVerdict: {self.headline}>"

    def _repr_html_(self) -> str:
        return card(self.headline, [*self.details, *self.warnings], self.to_frame())


def arm_table(found: TrialVerdict) -> tuple[list[str], list[list[str]]]:
    """The header and rows of a small text table. The two revenues differ by exactly the gain as it is shown."""
    words, (today, new) = found._words, found._arms.values()
    if found.gain is not None:
        decimals = brief_decimals(found._scale, words.unit)
        new = new._replace(revenue=round(today.revenue, decimals) + round(found.gain, decimals))
    header = ["Rule", "Lots", "Awarded" if words.buying else "Sold", f"Average {words.revenue} per lot"]
    named = {"Today's rule": today, "New rule": new}
    return header, [
        [name, f"{arm.lots:,}", chance(arm.sold), found._amount(arm.revenue)] for name, arm in named.items()
    ]


def judge_trial(
    results: "pd.DataFrame | str | os.PathLike[str]",
    *,
    value: str,
    arm: str,
    estimate: str | None = None,
    each: str | None = None,
    seller_value: float | str = 0.0,
    side: str | None = None,
    outside_price: float | str | None = None,
    auction: str | Sequence[str] = (),
    unsold: str | Sequence[str] | None = None,
    **reading: Any,
) -> TrialVerdict:
    """Compare the revenue per lot offered in the two arms of a trial. It is safe to do so as often as you like.

    Args:
        results: A DataFrame or a file with one row a lot, such as a plan with a column of prices added.
        value: The column of closing prices. An empty price means unsold, and "pending" means not yet offered.
        arm: The column that says "today" or "new".
        estimate: A column that predicts the price and was known beforehand. It reduces the lots needed.
        each: A column of segments, such as the item. Lots are then compared within their segment.
        seller_value: What an unsold lot is worth to the seller: an amount, or a share of the estimate such as "80%".
        side: "sell", or "buy" for tenders. The default is "sell", unless the file is a tender's plan.
        outside_price: What a failed tender costs: an amount, or a share of the estimate such as "120%".
        auction: The column, or the columns, that name the lots. By default, any column that seems to do so.
        unsold: As in `read_history`.
        **reading: How to read a file, as in `read_history`: `encoding`, `separator`, `decimal`, `sheet` and so on.

    Returns:
        The verdict, with the gain and its interval.

    Raises:
        InputError: If a column is missing, a cell cannot be read, a lot is listed twice, or a tender
            has no outside price.

    Examples:
        >>> import pandas as pd, robauction
        >>> results = pd.DataFrame({"arm": ["today", "new"] * 100, "price": [20, 45, 40, 50, 30, None, 30, 65] * 25})
        >>> found = robauction.judge_trial(results, value="price", arm="arm")
        >>> found.verdict, round(found.gain, 2)
        ('change', 10.0)
    """
    sheet = lot_table.sheet_from(results, **reading)
    lots = [fields.text(name, "auction") for name in fields.one_or_several(auction)]
    entries = unsold_entries(unsold)
    return judge(read_results(sheet, value, arm, estimate, each, seller_value, side, outside_price, lots, entries))


def judge(results: TrialResults) -> TrialVerdict:
    """`judge_trial`, for results that have been read already."""
    found = _compare_arms(results)
    if results.missing and found.verdict != TOO_FEW and _compare_arms(_restored(results)).verdict != found.verdict:
        nothing: dict[str, Any] = dict.fromkeys(("gain", "gain_interval", "lots_needed"))
        return replace(found, verdict=TOO_FEW, notes=results.notes, _missing=abs(results.missing), **nothing)
    return found


def _restored(results: TrialResults) -> TrialResults:
    """The results if each missing lot was unsold, and was otherwise like the lots that are left in its arm."""
    short_arm, lots = np.flatnonzero(results.is_new == (results.missing > 0)), len(results.prices)
    rows = np.append(np.arange(lots), np.resize(short_arm, abs(results.missing)))
    arrays = {name: array[rows] for name, array in vars(results).items() if isinstance(array, np.ndarray)}
    arrays["prices"][lots:] = np.nan
    return replace(results, **arrays)  # type: ignore[arg-type]


def _compare_arms(results: TrialResults) -> TrialVerdict:
    words, notes = Vocabulary(results.side, unit=results.unit), list(results.notes)
    revenue, is_new, sold = results.revenue, results.is_new, np.isfinite(results.prices)
    segments = np.zeros(len(revenue), dtype=np.int64) if results.segments is None else results.segments
    used = comparable(is_new, segments)
    if results.segments is not None and not used.all():
        notes.append(f"The gain leaves out {count(int((~used).sum()), 'lot')} whose segment has only one arm so far.")
    members = {TODAY: ~is_new, NEW: is_new}
    arms = {name: ArmSummary(int(at.sum()), _mean(sold[at]), _mean(revenue[at])) for name, at in members.items()}
    # With no sales at all, as in a plan whose prices are still empty, the arms would look exactly equal.
    if sold.sum() < FEWEST_SALES_IN_ARM or not all(_has_enough(sold[at & used]) for at in members.values()):
        needed = None if len(revenue) >= FEWEST_LOTS else FEWEST_LOTS
        return TrialVerdict(TOO_FEW, None, None, needed, results.warnings, notes, arms, 0.0, words)

    lots, estimates = int(used.sum()), None if results.estimates is None else results.estimates[used]
    gain, error = difference(revenue[used], is_new[used], segments[used], estimates)
    margin = standard_errors(lots) * error
    todays_revenue = _mean(revenue[used] - gain * is_new[used])
    arms = {name: arms[name]._replace(revenue=todays_revenue + gain * (name == NEW)) for name in arms}
    if results.estimates is not None or results.segments is not None:
        notes.append("The averages are adjusted for chance differences between the lots in the two arms.")
    base = float(np.mean(results.fallback)) - todays_revenue if words.buying else todays_revenue

    worthwhile, verdict, needed = WORTH_FINDING * max(base, 0), TOO_FEW, None
    if gain - margin > 0:
        verdict = CHANGE
        notes.append("If you stop a trial as soon as it says to change, expect a somewhat smaller gain than it shows.")
    elif gain + margin <= worthwhile:
        verdict = KEEP
    else:
        needed = lots_needed(error**2 * lots / 2, max(gain, worthwhile - gain))
    interval = (gain - margin, gain + margin)
    return TrialVerdict(verdict, gain, interval, needed, results.warnings, notes, arms, base, words)


def _mean(amounts: np.ndarray) -> float:
    return float(amounts.mean()) if len(amounts) else 0.0


def _has_enough(sold: np.ndarray) -> bool:
    return len(sold) >= MANY_IN_ARM or (len(sold) >= FEWEST_IN_ARM and int(sold.sum()) >= FEWEST_SALES_IN_ARM)
