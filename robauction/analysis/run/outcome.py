"""One auction's result in plain sentences: who won, at what price, and why."""

from collections.abc import Sequence

import numpy as np

from robauction.analysis.amounts import amount_paid
from robauction.analysis.run.running import NOBODY, Results
from robauction.mechanisms.base import theorem7_payments
from robauction.mechanisms.verification import TOLERANCE
from robauction.problem.arrays import Floats
from robauction.solvers.solution import Solution
from robauction.words.formatting import count, listing, percent, price

MOST_PRICE_STEPS = 3


class Outcome:
    """The story of one row of `results`. Without `names`, buyers are numbered."""

    def __init__(self, solution: Solution, results: Results, row: int = 0, names: Sequence[str] = ()) -> None:
        self.names = names or [f"Buyer {buyer + 1}" for buyer in range(solution.scenario.buyers)]
        self.scenario, self._mechanism = solution.scenario, solution.mechanism
        self.bids, self.counted, self.chances = results.bids[row], results.counted[row], results.chances[row]
        self.fees, self.payments = results.fees[row], results.payments[row]
        self.winner, self.draw = int(results.winners[row]), float(results.draws[row])

    @property
    def is_lottery(self) -> bool:
        return bool(TOLERANCE < self.chances.max() < 1 - TOLERANCE)

    @property
    def verdict(self) -> str:
        if self.winner == NOBODY:
            return "The item is not sold" + (": the draw went against a sale." if self.is_lottery else ".")
        paid = self.payments[self.winner]
        settles = f"is paid {self._paid(-paid)}" if paid < 0 else f"pays {self._paid(paid)}"
        return f"{self.names[self.winner]} wins{' the draw' * self.is_lottery} and {settles}."

    @property
    def details(self) -> list[str]:
        return [*self._why_this_winner(), *self._why_this_price(), *self._fees()]

    @property
    def rounding(self) -> list[str]:
        """How the amounts typed became the bids that counted."""
        values, sentences = self.scenario.grid, []
        moved = (self.counted != NOBODY) & ~np.isclose(self.bids, values[self.counted], rtol=1e-9, atol=0)
        changes = dict.fromkeys(
            f"{price(bid, self.scenario.unit)} counts as {self._value(index)}"
            for bid, index in zip(self.bids[moved], self.counted[moved], strict=True)
        )
        if 0 < len(changes) <= 3:
            sentences.append(f"Bids are rounded down to the scenario's values: {listing(list(changes))}.")
        elif changes:
            sentences.append(
                f"Bids are rounded down to the scenario's values, which changed {count(moved.sum(), 'bid')}."
            )
        if (self.counted == NOBODY).any():
            lowest = self._value(0)
            sentences.append(
                f"{self._buyers(self.counted == NOBODY)} made no bid of {lowest} or more, so cannot win and owe"
                f"{'s' * int((self.counted == NOBODY).sum() == 1)} nothing."
            )
            if self.scenario.buyers > 1:
                sentences.append(
                    f"Rivals are treated as if such a bid were {lowest}; if it would have won, there is no sale."
                )
        return sentences

    def _why_this_winner(self) -> list[str]:
        contenders = self.chances > TOLERANCE
        if not contenders.any():
            return [self._why_no_sale()]
        sentences = []
        if self.is_lottery:
            sentences += [self._odds(contenders), self._draw()]
        if (self.counted[contenders] < self.counted.max()).any():
            sentences.append("A lower bid can win here by design: the auction aims at revenue, not at the highest bid.")
        elif not self.is_lottery:
            alone = self.scenario.buyers == 1
            sentences.append(f"That bid is {'' if alone else 'the highest, and '}high enough for a certain sale.")
        return sentences

    def _why_no_sale(self) -> str:
        if (self.counted == NOBODY).all():
            return f"Nobody bid as much as the lowest value, {self._value(0)}."
        leader = int(self.counted.argmax())
        winning = np.flatnonzero(self._column(leader)[0] > TOLERANCE)
        if not (winning > self.counted[leader]).any():
            return "Even a higher bid would not have won here: the auction keeps the item."
        needed = self._value(winning[winning > self.counted[leader]][0])
        return f"No bid is high enough: {self.names[leader]} would have needed to bid {needed} to have a chance."

    def _odds(self, contenders: np.ndarray) -> str:
        chances = self.chances[contenders]
        if np.ptp(chances) <= TOLERANCE:
            odds = f"{self._buyers(contenders)} {'each ' * (len(chances) > 1)}had a {percent(chances[0])} chance"
        else:
            each = [
                f"{percent(self.chances[buyer])} for {self.names[buyer]}"
                for buyer in np.flatnonzero(contenders).tolist()
            ]
            odds = f"The chances were {listing(each)}"
        return (
            odds + f", with {percent(1 - chances.sum())} left for no sale" * bool(chances.sum() < 1 - TOLERANCE) + "."
        )

    def _draw(self) -> str:
        edges = np.append(0, np.cumsum(self.chances))
        if self.winner == NOBODY:
            return f"The draw was {self.draw:.4f}, and a sale needed one below {edges[-1]:.4g}."
        stretch = f"{edges[self.winner]:.4g} to {edges[self.winner + 1]:.4g}"
        return f"The draw was {self.draw:.4f}, and {self.names[self.winner]} held {stretch}."

    def _why_this_price(self) -> list[str]:
        if self.winner == NOBODY:
            return []
        own, values = self.counted[self.winner], self.scenario.grid
        allocation, payment = self._column(self.winner)
        rises = np.diff(allocation[: own + 1], prepend=0)
        usual = theorem7_payments(values, allocation[:, None])[own, 0]
        if rises.min() < -TOLERANCE or abs(usual - payment[own]) > TOLERANCE * self.scenario.scale:
            aim = "for a buyer who fears the worst prior" if self.scenario.model == "averse" else "on average"
            return [f"The price is set so that honesty is best {aim}, over all the bids that rivals might make."]
        steps = np.flatnonzero(rises > TOLERANCE).tolist()
        if len(steps) <= 1:
            return [f"The price is the lowest bid that would have {'had this chance' if self.is_lottery else 'won'}."]
        average = "The price is the average of the bids at which the winner's chance rises"
        if len(steps) > MOST_PRICE_STEPS:
            return [f"{average}, from {self._value(steps[0])} to {self._value(steps[-1])}, weighted by each rise."]
        return [f"{average}: {listing([f'by {percent(rises[step])} at {self._value(step)}' for step in steps])}."]

    def _fees(self) -> list[str]:
        owed = [
            f"{self.names[buyer]} {'pays' if fee > 0 else 'gets a rebate of'} {self._paid(abs(fee))}"
            for buyer, fee in enumerate(self.fees)
            if fee
        ]
        return [f"Win or lose, {listing(owed)}."] if owed else []

    def _column(self, buyer: int) -> tuple[Floats, Floats]:
        """The terms of every bid that the buyer might have made against these rivals."""
        allocation, payment = self._mechanism.columns(np.maximum(np.delete(self.counted, buyer), 0)[None])
        return allocation[:, 0], payment[:, 0]

    def _buyers(self, chosen: np.ndarray) -> str:
        return listing([self.names[buyer] for buyer in np.flatnonzero(chosen).tolist()])

    def _value(self, index: int) -> str:
        return price(self.scenario.values[index], self.scenario.unit)

    def _paid(self, amount: float) -> str:
        return amount_paid(amount, self.scenario.unit)
