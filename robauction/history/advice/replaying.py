"""Run a rule on past auctions, beside the rule that was in force."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from robauction.errors import InputError, excerpt
from robauction.history.advice import doubts, sentences
from robauction.history.advice.evidence import Evidence, ReplayGain, Setting, auctions_of
from robauction.history.advice.tables import gains_frame
from robauction.history.bids.auctions import Auctions
from robauction.history.bids.wild_bids import wild_note
from robauction.history.reading import History
from robauction.history.remedies import Remedy
from robauction.rules.rule import Rule
from robauction.rules.sales import RuleTerms
from robauction.rules.verifying import verified
from robauction.words.cards import card
from robauction.words.labels import label_key

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Replay(ReplayGain):
    """What a rule would have earned: `revenue`, `today_revenue`, `gain`, `gain_interval` and `sales_lost`.

    Attributes:
        rule: The rule that was run.
        segments: The same figures within each segment, by column and then by name.
    """

    rule: Rule
    setting: Setting
    segments: dict[str, dict[str, ReplayGain]]

    @property
    def headline(self) -> str:
        """The result in one sentence."""
        return sentences.replay_headline(self, self.rule, self.setting)

    @property
    def details(self) -> list[str]:
        """The interval and the sales lost, in words."""
        return sentences.replay_sentences(self, self.setting)

    @property
    def warnings(self) -> list[str]:
        """Signs that the result comes from how the file was read."""
        found = doubts.warnings(self, self.setting)
        names = {label_key(name) for name in self.segments.get(self.setting.each or "", ())}
        if self.rule.segments and not names & {label_key(name) for name in self.rule.segments}:
            found.append("No auction is in any of the rule's segments, so all of them used its common rule.")
        if self.setting.wild:
            found.append(wild_note(self.setting.wild))
        return found

    def to_dict(self) -> dict[str, Any]:
        """Give the result as plain data.

        Returns:
            What `robauction replay --json` prints.

        Examples:
            >>> import pandas as pd
            >>> import robauction
            >>> past = robauction.read_history(pd.DataFrame({"lot": [1, 1], "bid": [9, 7]}), value="bid", auction="lot")
            >>> robauction.replay(robauction.Rule(reserve=8), past).to_dict()["gain"]
            1.0
        """
        segments = {
            column: {name: found.figures() for name, found in part.items()} for column, part in self.segments.items()
        }
        return self.figures() | {"rule": self.rule.to_dict(), "segments": segments, "warnings": self.warnings}

    def to_frame(self) -> "pd.DataFrame":
        """Tabulate the result.

        Returns:
            One row for all the auctions, and then one for each segment.

        Examples:
            >>> import pandas as pd
            >>> import robauction
            >>> past = robauction.read_history(pd.DataFrame({"lot": [1, 1], "bid": [9, 7]}), value="bid", auction="lot")
            >>> robauction.replay(robauction.Rule(reserve=8), past).to_frame().revenue.tolist()
            [8.0]
        """
        return gains_frame(self, self.segments)

    def __repr__(self) -> str:
        return f"<Replay: {self.headline}>"

    def _repr_html_(self) -> str:
        return card(self.headline, [*self.details, *self.warnings], self.to_frame() if self.segments else None)


def replay(
    rule: Rule | Mapping[str, Any] | str | os.PathLike[str],
    history: History | Auctions,
    *,
    seller_value: float | None = None,
) -> Replay:
    """Run a rule on past auctions, at their real amounts and turnout, beside the rule that was in force.

    No auction is replayed with a reserve lower than the one it really had, since lower bids were never placed.

    Args:
        rule: A `Rule`, the content of a rule file, or its path.
        history: From `read_history`, with an auction column.
        seller_value: What an unsold lot is worth to the seller. By default, what the history was read with.

    Returns:
        The rule's revenue beside today's, with a 95% interval for the gain.

    Raises:
        InputError: For closing prices alone, first-price bids that fail their check, or a rule that does not fit.

    Examples:
        >>> import pandas as pd
        >>> import robauction
        >>> bids = pd.DataFrame({"lot": [1, 1, 2], "bid": [90, 40, 70]})
        >>> past = robauction.read_history(bids, value="bid", auction="lot", today=20)
        >>> result = robauction.replay(robauction.Rule(reserve=60), past)
        >>> result.today_revenue, result.revenue
        (30.0, 60.0)
    """
    if not isinstance(rule, Rule):
        if not isinstance(rule, Mapping | str | os.PathLike):
            raise InputError("replay needs a rule first. Call it like replay(Rule(reserve=45), history).")
        rule = Rule.from_dict(rule) if isinstance(rule, Mapping) else Rule.load(rule)
    auctions = auctions_of(history, seller_value)
    _check_fit(rule, auctions)
    evidence = Evidence.for_replay(auctions)
    rules = verified(rule).for_segments(auctions.each.names if auctions.each else ("",))
    outcomes = evidence.sales.run_each([RuleTerms.of(each) for each in rules], evidence.codes("each"))
    return Replay(
        **vars(evidence.compare(outcomes)),
        rule=rule,
        setting=evidence.setting,
        segments=evidence.by_segment(outcomes),
    )


def _check_fit(rule: Rule, auctions: Auctions) -> None:
    if rule.group_reserves:
        raise InputError(
            "This rule gives each group of bidders its own reserve, and a history does not say who was in which group. "
            "Replay a rule with one reserve for all."
        )
    if rule.side != auctions.side:
        kinds = {"sell": "a sale", "buy": "a tender"}
        raise InputError(
            f"The rule is for {kinds[rule.side]}, and the history is read as {kinds[auctions.side]}. Make them agree."
        )
    if rule.segments and not auctions.each:
        raise InputError(
            f'The rule differs for each "{excerpt(rule.each)}", and the history has no such segments. '
            f"Find that column in the file of bids, and {Remedy.EACH}."
        )
    if rule.relative_to and auctions.sizes is None:
        raise InputError(
            f'The rule\'s amounts are multiples of "{excerpt(rule.relative_to)}", and the bids are not. '
            f"Find that column in the file of bids, and {Remedy.DIVISOR}."
        )
