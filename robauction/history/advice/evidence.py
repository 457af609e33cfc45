"""Past auctions made ready for replay, and the comparison of a rule with today's rule on them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from robauction.errors import InputError
from robauction.history.advice.price_levels import Drift, todays_prices
from robauction.history.bids.auctions import CLOSING_PRICES, FIRST_PRICE, OPEN, VALUES, Auctions
from robauction.history.bids.open_auctions import looks_open
from robauction.history.bids.wild_bids import wild_auctions
from robauction.history.estimation.first_price import Recovered, recover_values
from robauction.history.reading import History
from robauction.history.remedies import Remedy
from robauction.problem import fields
from robauction.problem.arrays import Floats, Indices
from robauction.rules.sales import NO_BID, Outcomes, Sales, members

CONFIDENCE, NORMAL_95 = 0.95, 1.96
# The value of an unsold lot, or the outside price, may be in the wrong unit if fewer winning bids than this share
# beat it, or if it lies outside these multiples of the usual winning bid.
LEAST_ACCEPTABLE_SHARE, USUAL_SCALE = 0.05, {"sell": (0.02, 4.0), "buy": (0.25, 4.0)}


@dataclass(frozen=True, eq=False)
class ReplayGain:
    """A rule beside today's rule, on the same auctions. Amounts are averages for one auction.

    Attributes:
        auctions: How many auctions the figures come from.
        today_revenue: The price less the seller's own value, under today's rule. In a tender, the saving.
        gain: What the rule adds to that.
        gain_interval: The 95% interval of the gain. The lots of one sale day are not counted as independent.
        today_sold: The share of auctions that end in a sale today.
        sold: That share under the rule.
        base: What a percentage gain is measured against: today's revenue, or in a tender today's spending.
        money_gain: Where amounts are multiples of an appraisal, the gain in the appraisal's own unit. Otherwise None.
    """

    auctions: int
    today_revenue: float
    gain: float
    gain_interval: tuple[float, float]
    today_sold: float
    sold: float
    base: float
    money_gain: float | None = field(default=None, kw_only=True)

    @property
    def revenue(self) -> float:
        """The average revenue under the rule."""
        return self.today_revenue + self.gain

    @property
    def sales_lost(self) -> float:
        """The share of auctions that end in a sale today and would not under the rule."""
        return self.today_sold - self.sold

    def figures(self) -> dict[str, Any]:
        """The figures above, as `--json` prints them."""
        names = ("auctions", "today_revenue", "revenue", "gain", "gain_interval", "today_sold", "sold", "sales_lost")
        return {name: getattr(self, name) for name in names} | {"gain_interval": list(self.gain_interval)}


@dataclass(frozen=True)
class Setting:
    """What the sentences need to know about a history. It holds no rows."""

    side: str
    unit: str
    kind: str  # as stated, or else as detected
    kind_stated: bool
    today: tuple[float, float] | None  # the range of today's reserves, if there were any
    today_stated: bool
    by: str | None
    each: str | None
    contested: bool
    names_bidders: bool
    lone: int  # auctions with one bid
    unsold_value: float  # in a tender, the outside price
    unsold_value_stated: bool
    off_scale: tuple[str, float] | None  # a segment, or "" for all, whose usual winning bid is far from `unsold_value`
    filtered: str  # the conditions that the rows had to meet
    wild: int  # auctions left out for a wild bid
    sale_days: int | None
    drift: Drift | None


@dataclass(frozen=True, eq=False)
class Evidence:
    """The auctions that advice and replay work on. Shapes use a for auctions and b for bids.

    Attributes:
        auctions: The bids as they were made, without the auctions that were left out.
        values: What each bidder would have paid at most. Only first-price values differ from the bids. Shape (b,).
        recovered: For first-price bids, the check on those values.
        wild: How many auctions were left out for a wild bid.
        drift: How prices moved, if the amounts have been restated at today's prices.
    """

    auctions: Auctions
    values: Floats
    recovered: Recovered | None = None
    wild: int = 0
    drift: Drift | None = None

    @classmethod
    def of(cls, auctions: Auctions) -> Self:
        """Leave out wild bids, settle the kind of auction, and find the bidders' values."""
        if auctions.side == "buy" and auctions.outside_price is None:
            raise InputError(
                "A tender needs an outside price: what the work costs you if no bid is accepted. "
                f"To get advice, {Remedy.OUTSIDE_PRICE}."
            )
        wild = wild_auctions(auctions)
        if auctions.kind == FIRST_PRICE:
            recovered = recover_values(auctions)
            if not recovered.passed:
                raise InputError(f"No advice or replay can be given. {recovered.warning}")
            kept = ~recovered.left_out
            return cls(auctions.only(kept), recovered.values[kept[auctions.auction]], recovered, int(wild.sum()))
        if wild.all():
            raise InputError(f"Every auction has a wild bid. Check the columns, or {Remedy.KEEP_WILD}.")
        auctions = auctions.only(~wild)  # always a copy, so that cached advice does not keep its own key alive
        if auctions.kind == VALUES and not auctions.kind_stated and looks_open(auctions):
            auctions = replace(auctions, kind=OPEN)
        return cls(auctions, auctions.amounts, wild=int(wild.sum()))

    @classmethod
    def for_replay(cls, auctions: Auctions) -> Self:
        if auctions.kind == CLOSING_PRICES:
            raise InputError(
                "Closing prices cannot be replayed, because they do not show how far the winner would have gone. "
                "Use a file with every bid, or ask for advice, which gives a range."
            )
        return cls.of(auctions)

    def at_todays_prices(self) -> Self:
        """If prices have moved, scale each auction from the price level just before it to the latest level."""
        if self.days is None or not (found := todays_prices(winning_bids(self.sales), self.days, self.codes("each"))):
            return self
        (factors, drift), past = found, self.auctions
        today = past.today * factors
        if past.kind != FIRST_PRICE and (past.today == past.today[0]).all():
            # A fixed reserve still applies today. But no bid that it kept out is on record, so the stricter one counts.
            today = np.maximum(today, past.today) if past.side == "sell" else np.minimum(today, past.today)
        restated = replace(past, amounts=past.amounts * factors[past.auction], today=today)
        return replace(self, auctions=restated, values=self.values * factors[past.auction], drift=drift)

    def only(self, wanted: np.ndarray) -> Self:
        """The auctions where `wanted`, shape (a,), is true."""
        return replace(self, auctions=self.auctions.only(wanted), values=self.values[wanted[self.auctions.auction]])

    def at_most(self, count: int) -> Self:
        """An evenly spaced sample, for work that is repeated many times."""
        step = -(-len(self.auctions) // count)
        return self if step == 1 else self.only(np.arange(len(self.auctions)) % step == 0)

    @cached_property
    def sales(self) -> Sales:
        """Today's auctions as second-price auctions on the values."""
        past, values, auction = self.auctions, self.values, self.auctions.auction
        if past.kind == CLOSING_PRICES:
            is_price = np.ones(len(values), dtype=bool)
        elif self.recovered and self.recovered.turnout_known:
            is_price = (self.bids.second == NO_BID)[auction]
        else:
            return self._mirrored(values, auction)
        # A closing price, or a lone first-price bid, was itself paid. Listing it twice makes it the second price.
        return self._mirrored(np.append(values, values[is_price]), np.append(auction, auction[is_price]))

    @cached_property
    def bids(self) -> Sales:
        """The bids themselves, which differ from `sales` for first-price bids and closing prices."""
        if self.auctions.kind in (VALUES, OPEN):
            return self.sales
        return self._mirrored(self.auctions.amounts, self.auctions.auction)

    def _mirrored(self, amounts: Floats, auction: Indices) -> Sales:
        past = self.auctions
        if past.side == "sell":
            return Sales.of(amounts, auction, past.today, past.seller_value)
        # With no ceiling, the outside price caps a second price, but a first-price bid was paid as it stood.
        no_ceiling = self.unsold_value
        if past.kind == FIRST_PRICE:
            no_ceiling = max(no_ceiling, past.amounts.max(initial=0))
        ceiling = np.where(np.isfinite(past.today), past.today, no_ceiling)
        return Sales.of(-amounts, auction, -ceiling, -self.unsold_value)

    @property
    def unsold_value(self) -> float:
        """What an unsold lot is worth, or what a failed tender costs."""
        return self.auctions.seller_value if self.auctions.side == "sell" else self.auctions.outside_price or 0.0

    @cached_property
    def paid(self) -> Floats:
        """Today's revenue in each auction. Only first-price bids make it differ from the revenue in `sales`."""
        if self.auctions.kind != FIRST_PRICE:
            return self.sales.today.revenue
        return np.where(self.bids.top > NO_BID, self.bids.top - self.bids.own_value, 0.0)

    @cached_property
    def days(self) -> Indices | None:
        """Each auction's sale day, numbered in order of time, or -1 for no date. None if there are no dates."""
        dates = self.auctions.dates
        if dates is None or not (known := np.isfinite(dates)).any():
            return None
        numbers = np.unique(np.floor(dates) if self.auctions.calendar_dates else dates, return_inverse=True)[1]
        return np.where(known, numbers, -1)

    @cached_property
    def clusters(self) -> Indices:
        """A code shared by auctions that are not independent of each other: those of one sale day."""
        if self.days is None:
            return np.arange(len(self.auctions))
        return np.where(self.days >= 0, self.days, self.days.max() + np.cumsum(self.days < 0))

    def codes(self, part: str) -> Indices:
        """Each auction's segment of `by` or `each`. Without such segments, every auction is in segment 0."""
        segments = getattr(self.auctions, part)
        return segments.codes if segments else np.zeros(len(self.auctions), dtype=np.int64)

    def compare(
        self, outcomes: Outcomes, auctions: Indices | slice = slice(None), final: Outcomes | None = None
    ) -> ReplayGain:
        """Compare `outcomes`, which covers all the auctions, with today's rule on the given `auctions`.

        Held-out outcomes come from rules other than the `final` rule, which was chosen from every auction. So that
        the interval can stand for the final rule, it is widened by the sampling error of the difference.
        """
        today, clusters = self.sales.today, None if self.days is None else self.clusters[auctions]
        gains = outcomes.revenue[auctions] - today.revenue[auctions]
        paid, gain, margin = float(self.paid[auctions].mean()), float(gains.mean()), margin_of(gains, clusters)
        if final:
            margin = float(np.hypot(margin, margin_of(final.revenue[auctions] - outcomes.revenue[auctions], clusters)))
        base = paid if self.auctions.side == "sell" else self.unsold_value - paid
        today_sold, sold = (float(each.sold[auctions].mean()) for each in (today, outcomes))
        sizes, interval = self.auctions.sizes, (gain - margin, gain + margin)
        money = None if sizes is None else float(np.nanmean(sizes[auctions] * gains))
        return ReplayGain(len(gains), paid, gain, interval, today_sold, sold, base, money_gain=money)

    def by_segment(self, outcomes: Outcomes) -> dict[str, dict[str, ReplayGain]]:
        """For the columns `each` and `by`, the comparison within each of their segments."""
        return {
            segments.column: {segments.names[code]: self.compare(outcomes, at) for code, at in members(segments.codes)}
            for segments in (self.auctions.each, self.auctions.by)
            if segments
        }

    @property
    def setting(self) -> Setting:
        past = self.auctions
        today = past.today[np.isfinite(past.today)]
        return Setting(
            side=past.side,
            unit=past.unit,
            kind=past.kind,
            kind_stated=past.kind_stated,
            today=(float(today.min()), float(today.max())) if today.any() else None,
            today_stated=past.today_stated or bool(today.any()),
            by=past.by.column if past.by else None,
            each=past.each.column if past.each else None,
            contested=past.contested,
            names_bidders=past.bidders is not None,
            lone=int((past.turnout == 1).sum()),
            unsold_value=self.unsold_value,
            off_scale=self._off_scale(),
            filtered=past.filtered,
            unsold_value_stated=past.seller_value_stated or bool(self.unsold_value),
            wild=self.wild,
            sale_days=None if self.days is None else int(self.clusters.max()) + 1,
            drift=self.drift,
        )

    def _off_scale(self) -> tuple[str, float] | None:
        past, value, sign = self.auctions, self.unsold_value, 1 if self.auctions.side == "sell" else -1
        best = np.full(len(past), np.nan)
        np.fmax.at(best, past.auction, sign * past.amounts)
        groups = [("", best)]
        for segments in filter(None, (past.each, past.by)):
            groups += [(segments.names[code], best[at]) for code, at in members(segments.codes) if len(at) >= 5]
        for name, bids in groups if value else ():
            if len(bids := bids[~np.isnan(bids)]):
                usual, (least, most) = abs(float(np.median(bids))), USUAL_SCALE[past.side]
                if np.mean(bids >= sign * value) < LEAST_ACCEPTABLE_SHARE or not least * usual <= value <= most * usual:
                    return name, usual
        return None


def winning_bids(sales: Sales) -> Floats:
    """Each auction's best bid as a real amount, or 0 if it had none."""
    return np.where(sales.top > NO_BID, np.abs(sales.top), 0.0)


def margin_of(gains: Floats, clusters: Indices | None = None) -> float:
    """Half the width of Student's interval for the mean: by auction or by cluster, whichever is wider.

    A single auction or cluster shows no spread, so its whole gain is in doubt.
    """
    from scipy.special import stdtrit  # slow to import

    deviations = gains - gains.mean()
    samples = [deviations]
    if clusters is not None:
        samples.append(np.bincount(np.unique(clusters, return_inverse=True)[1], deviations))
    margins = [
        stdtrit(len(sums) - 1, (1 + CONFIDENCE) / 2) * sums.std(ddof=1) * np.sqrt(len(sums)) / len(gains)
        if len(sums) > 1
        else abs(gains.mean())
        for sums in samples
    ]
    return float(max(margins))


def auctions_of(history: History | Auctions, seller_value: float | None = None) -> Auctions:
    """The auctions in whatever a caller handed over, or an error that says why they cannot be used."""
    auctions = history.auctions if isinstance(history, History) else history
    if isinstance(history, History) and not history.knows_auctions:
        raise InputError(
            f"We need to know which auction each bid was made in. If there is an auction column, {Remedy.AUCTION}. "
            f"If each row is the final price of a lot, {Remedy.CLOSING_PRICES}."
        )
    if isinstance(history, History) and history.objection:
        raise InputError(history.objection)
    if not isinstance(auctions, Auctions):
        raise InputError(
            'This needs a history. Read one with robauction.read_history(path, value="bid", auction="lot").'
        )
    if not len(auctions):
        raise InputError("The history has no auctions. Check the columns and filters.")
    if seller_value is None:
        return auctions
    if fields.number(seller_value, "The seller's value") and auctions.side == "buy":
        raise InputError("A tender has no seller's value. Give the outside price instead.")
    return replace(auctions, seller_value=float(seller_value), seller_value_stated=True)
