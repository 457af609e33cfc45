"""Advice on how to run the next auction, from the past ones."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from robauction.errors import TooLargeError, excerpt
from robauction.history.advice import blind_spots, doubts, sentences
from robauction.history.advice.evidence import Evidence, auctions_of
from robauction.history.advice.findings import AdviceFindings
from robauction.history.advice.tables import gains_frame, reserves_frame
from robauction.history.advice.verdicts import CHANGE, decide
from robauction.history.bids.auctions import Auctions
from robauction.history.reading import History
from robauction.problem import fields
from robauction.rules.rule import MOST_SEGMENTS
from robauction.words.cards import card

if TYPE_CHECKING:
    import pandas as pd

MOST_UNKNOWN_SEGMENTS = 200


def advise(history: History | Auctions, *, seller_value: float | None = None, seed: int = 0) -> "Advice":
    """Recommend the simplest rule that past auctions support: today's rule, a reserve, or a reserve and a band.

    Args:
        history: From `read_history`, with an auction column. Its `today`, `by`, `each`, `date` and `bidder` all count.
        seller_value: What an unsold lot is worth to the seller. By default, what the history was read with.
        seed: Decides which auctions are held out together.

    Returns:
        The verdict, the rule to run, its gain on auctions that were not used to choose it, and the doubts.

    Raises:
        InputError: If first-price bids fail their check, or a tender has no outside price.
        TooLargeError: If `by` makes over 200 segments, or `each` over 10,000.

    Examples:
        >>> import pandas as pd
        >>> import robauction
        >>> bids = pd.DataFrame({"lot": range(100), "first": range(100, 200), "second": 30})
        >>> past = robauction.read_history(bids, value=["first", "second"], auction="lot", today=20)
        >>> advice = robauction.advise(past)
        >>> advice.verdict, advice.rule.reserve
        ('change', 100.0)
    """
    auctions, seed = auctions_of(history, seller_value), fields.whole_number(seed, "seed", 0)
    _check_size(auctions)
    evidence = Evidence.of(auctions)
    if not blind_spots.fixed_winning_bids(evidence):  # rescaling would hide that the bids are fixed
        evidence = evidence.at_todays_prices()
    return Advice.of(evidence, decide(evidence, seed), seed)


@dataclass(frozen=True, eq=False, repr=False)
class Advice(AdviceFindings):
    """What `advise` recommends, and how far the record supports it.

    The figures `gain`, `gain_interval`, `revenue` and `today_revenue` are averages for one auction under `rule`,
    measured on auctions that were not used to choose it. Today's rule gains 0.

    Attributes:
        verdict: "change", "keep", "too few" (a longer record would tell) or "cannot tell" (no such record would).
        rule: What to run: today's rule unless the verdict is "change".
        reason: What decided the verdict, in a word or two.
        used: How many auctions were used.
        segments: The figures within each segment, by column and then by name.
        floors: Today's median reserve in each segment that is known beforehand.
        held_out: The gain of each auction under the rule chosen from the other four fifths, whatever the verdict.
        later: With dates, the gain on the latest third of the rule chosen from the earlier auctions.
        candidate: A rule that is not proved but is worth a live trial, if there is one.
        needed: With "too few", about how many auctions in all would tell.
        trial: About how many lots a live trial of `trial_rule` would need, in both arms together.
        most: Without a change, the most that a reserve is likely to add.
        pays_on_average: Whether only the need to suit every segment of `by` stands in the way of a change.
        gain_range: With "cannot tell", the least and the most that `range_rule` may gain for one auction.
        range_rule: The `candidate`. If no rule is worth a trial, the rule that looks best at the high end.
        break_even: The share of the doubtful winners (or unsold lots) that must meet that reserve for it to pay.
    """

    @property
    def headline(self) -> str:
        """The verdict in a sentence or two."""
        return sentences.headline(self)

    @property
    def doubts(self) -> list[str]:
        """What the record cannot show, and what would overturn the verdict. Show these with the headline."""
        return doubts.doubts(self)

    @property
    def reasons(self) -> list[str]:
        """The evidence behind the verdict."""
        return sentences.reasons(self)

    @property
    def details(self) -> list[str]:
        """The doubts, followed by the reasons."""
        return [*self.doubts, *self.reasons]

    @property
    def instructions(self) -> list[str]:
        """What to run, with its exact price, and how to try it. Empty if there is nothing to change or try."""
        return sentences.instructions(self)

    @property
    def warnings(self) -> list[str]:
        """Signs that the result comes from how the file was read."""
        return doubts.warnings(self, self.setting)

    @property
    def notes(self) -> list[str]:
        """How the figures were made, and what they assume."""
        return doubts.notes(self)

    def to_dict(self) -> dict[str, Any]:
        """Give everything in the advice as plain data.

        Returns:
            What `robauction advise --json` prints.

        Examples:
            >>> import pandas as pd
            >>> import robauction
            >>> past = robauction.read_history(pd.DataFrame({"lot": [1, 1], "bid": [9, 7]}), value="bid", auction="lot")
            >>> robauction.advise(past).to_dict()["verdict"]
            'too few'
        """
        headings = ("turnout", "auctions", "winning_bid", "second_value", "gap")
        return self.figures() | {
            "auctions": self.used,
            "verdict": self.verdict,
            "rule": self.rule.to_dict(),
            "summary": " ".join([self.headline, *self.details, *self.instructions]),
            "held_out": self.held_out.figures(),
            "later": self.later and self.later.figures(),
            "candidate": self.candidate and self.candidate.to_dict(),
            "gain_range": self.gain_range and list(self.gain_range),
            "range_rule": self.range_rule and self.range_rule.to_dict(),
            "break_even": self.break_even,
            "bidders_to_lose": self.bidders_to_lose,
            "by_unsold_value": [row._asdict() | {"rule": row.rule.to_dict()} for row in self.by_unsold_value],
            "verdict_changes_at": self.turning_point and self.turning_point.unsold_value,
            "money_gain": self.money_gain,
            "auctions_needed": self.needed,
            "trial_auctions": self.trial,
            "model_estimate": self.estimate and self.estimate._asdict(),
            "first_price_check": self.check and [dict(zip(headings, row, strict=True)) for row in self.check.rows],
            "segments": {
                column: {name: found.figures() for name, found in part.items()}
                for column, part in self.segments.items()
            },
            "warnings": self.warnings,
            "notes": self.notes,
        }

    def to_frame(self) -> "pd.DataFrame":
        """Tabulate the held-out figures.

        Returns:
            One row for all the auctions, and then one for each segment.

        Examples:
            >>> import pandas as pd
            >>> import robauction
            >>> past = robauction.read_history(pd.DataFrame({"lot": [1, 1], "bid": [9, 7]}), value="bid", auction="lot")
            >>> robauction.advise(past).to_frame().today_revenue.tolist()
            [7.0]
        """
        return gains_frame(self, self.segments)

    def reserves(self) -> "pd.DataFrame":
        """Tabulate the advised rule.

        Returns:
            The reserve, and any band, for each segment that is known beforehand.

        Examples:
            >>> import pandas as pd
            >>> import robauction
            >>> past = robauction.read_history(pd.DataFrame({"lot": [1, 1], "bid": [9, 7]}), value="bid", auction="lot")
            >>> robauction.advise(past).reserves().Rule.tolist()
            ["Keep today's"]
        """
        return reserves_frame(self)

    def __repr__(self) -> str:
        return f"<Advice: {self.headline}>"

    def _repr_html_(self) -> str:
        table = self.reserves() if self.rule.segments and self.verdict == CHANGE else None
        return card(self.headline, [*self.details, *self.instructions, *self.warnings], table)


def _check_size(auctions: Auctions) -> None:
    for segments, most in ((auctions.by, MOST_UNKNOWN_SEGMENTS), (auctions.each, MOST_SEGMENTS)):
        if segments and len(segments.names) > most:
            raise TooLargeError(
                f'"{excerpt(segments.column)}" makes {len(segments.names):,} segments, and the limit is {most:,}. '
                "Choose another column, or filter the rows."
            )


# An entry goes when its auctions do, so forgetting a file forgets the advice too.
_given: WeakKeyDictionary[Auctions, Advice] = WeakKeyDictionary()


def standing_advice(auctions: Auctions) -> Advice:
    """`advise`, worked out only once, for pages that ask at every redraw."""
    if auctions not in _given:
        _given[auctions] = advise(auctions)
    return _given[auctions]
