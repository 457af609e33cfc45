"""One auction's result in plain sentences: who won, at what price, and why."""

from collections.abc import Sequence

import numpy as np

from robauction.analysis.amounts import amount_paid
from robauction.analysis.run.grid_reasons import GridReasons, GroupReasons
from robauction.analysis.run.running import Results, seat_groups
from robauction.mechanisms.verification import TOLERANCE
from robauction.problem.scenario import Scenario
from robauction.rules.groups.statement import explain_group_price
from robauction.rules.statement import explain_price
from robauction.solvers.solution import Solution
from robauction.words.formatting import capital, listing, percent, price
from robauction.words.vocabulary import vocabulary


def bidder_names(scenario: Scenario, bidders: int | None = None) -> list[str]:
    """Bidders are numbered, within their group if there are groups."""
    if scenario.groups and bidders in (None, scenario.buyers):
        return [
            group.name if group.buyers == 1 else f"{group.name} {place + 1}"
            for group in scenario.groups
            for place in range(group.buyers)
        ]
    return [f"{capital(vocabulary(scenario).bidder)} {place + 1}" for place in range(bidders or scenario.buyers)]


class AuctionStory:
    """The story of one row of `results`. Without `names`, bidders are numbered. `groups` is as for `run_solution`."""

    def __init__(
        self, solution: Solution, results: Results, row: int = 0, names: Sequence[str] = (), groups: Sequence[str] = ()
    ) -> None:
        self.solution, self.scenario, self.words = solution, solution.scenario, vocabulary(solution.scenario)
        self.bids, self.counts_as, self.chances = results.bids[row], results.counts_as[row], results.chances[row]
        self.fees, self.payments, self.won = results.fees[row], results.payments[row], results.won[row]
        self.names = names or bidder_names(self.scenario, len(self.bids))
        self.groups = groups or seat_groups(self.scenario)
        # The rule that this auction ran, and the chance that it would be the one. An exact optimum has none.
        places = results.rule_places
        self._rule_chance, self.rule = (1.0, None) if places is None else solution.drawn_rules[places[row]]
        self.winners = np.flatnonzero(self.won).tolist()
        self.in_draw = (self.chances > TOLERANCE) & (self.chances < 1 - TOLERANCE)

    @property
    def needs_seed(self) -> bool:
        """Whether chance had a part in the result."""
        return bool(self.in_draw.any()) or self._rule_chance < 1

    @property
    def verdict(self) -> str:
        words = self.words
        if not self.winners:
            nothing = (
                "The item is not sold"
                if self.scenario.quantity == 1 and not words.buying
                else f"Nothing is {words.sold}"
            )
            return f"{nothing}: the draw went against a {words.sale}." if self.in_draw.any() else f"{nothing}."
        paid = self.payments[self.winners]
        if len(paid) == 1:
            wins = "wins the draw" if self.in_draw[self.winners[0]] else "wins"
            settles = f"is paid {self._paid(-paid[0])}" if paid[0] < 0 else f"{words.pays} {self._paid(paid[0])}"
            return f"{self._who(self.won)} {wins} and {settles}."
        least, most = self._paid(paid.min()), self._paid(paid.max())
        amounts = least if least == most else f"from {least} to {most}"
        return f"{self._who(self.won)} win, and {words.pay} {amounts} each."

    @property
    def details(self) -> list[str]:
        """Why these bidders won, and why at this price."""
        rule, unit = self.rule, self.scenario.unit
        if rule and rule.group_reserves:
            return explain_group_price(rule, self.bids, self.groups, unit)
        if rule:
            return [*self._drawn_reserve(), *explain_price(rule, self.bids, unit, self.scenario.quantity)]
        reasons = self._grid_reasons()
        if self.chances.max() <= TOLERANCE:
            return [reasons.why_no_sale(), *self._fees()]
        about_winners = [*reasons.why_a_better_bid_may_lose(), *self._odds()]
        return [*about_winners, *reasons.why_this_price(self.winners), *self._fees()]

    @property
    def rounding(self) -> list[str]:
        """How the amounts that were typed became the bids that counted. A simple rule rounds nothing."""
        return [] if self.rule else self._grid_reasons().rounding()

    def _drawn_reserve(self) -> list[str]:
        if self.rule is None or self._rule_chance == 1:
            return []
        amount = price(self.rule.reserve or 0.0, self.scenario.unit)
        return [f"The {self.words.reserve} was drawn at random, and came out at {amount}."]

    def _grid_reasons(self) -> GridReasons:
        reasons = GroupReasons if self.groups else GridReasons
        return reasons(self.solution.as_listed(), self.bids, self.counts_as, self.chances, self.names)

    def _odds(self) -> list[str]:
        chances = self.chances[self.in_draw]
        if not len(chances):
            return []
        if len(chances) > 1 and np.ptp(chances) <= TOLERANCE:
            odds = f"{percent(chances[0])} each for {self._who(self.in_draw)}"
        else:
            in_draw = np.flatnonzero(self.in_draw).tolist()
            odds = listing([f"{percent(self.chances[bidder])} for {self.names[bidder]}" for bidder in in_draw])
        unsold = 1 - chances.sum() if self.scenario.quantity == 1 else 0
        if unsold > TOLERANCE:
            odds += f", and {percent(unsold)} for no {self.words.sale}"
        return [f"The chances in the draw were {odds}."]

    def _fees(self) -> list[str]:
        owed = [
            f"{self.names[buyer]} {'pays' if fee > 0 else 'gets a rebate of'} {self._paid(abs(fee))}"
            for buyer, fee in enumerate(self.fees)
            if fee
        ]
        return [f"Whoever wins, {listing(owed)}."] if owed else []

    def _who(self, chosen: np.ndarray) -> str:
        return listing([self.names[bidder] for bidder in np.flatnonzero(chosen).tolist()])

    def _paid(self, amount: float) -> str:
        return amount_paid(amount, self.scenario.unit)
