"""What one buyer could expect from each possible bid, honest or not."""

from dataclasses import dataclass

import numpy as np

from robauction.mechanisms.verification import TOLERANCE
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution
from robauction.words.formatting import listing, money, price, quoted


@dataclass(frozen=True, eq=False)
class Temptation:
    """`payoffs` has shape (k, m): each bid's expected payoff, under each prior, to a buyer with value number `own`."""

    scenario: Scenario
    own: int
    payoffs: Floats

    @property
    def judged(self) -> Floats:
        """The payoffs that the buyer goes by: one row a prior or, for an averse buyer, one row of worst cases."""
        return self.payoffs.min(axis=0, keepdims=True) if self.scenario.model == "averse" else self.payoffs

    @property
    def verdict(self) -> str:
        value = self._bid(self.own)
        gain = float((self.judged - self.judged[:, [self.own]]).max())
        if gain > self._slack:
            return f"A buyer whose value is {value} can gain {money(gain, self.scenario.unit)} by lying."
        how = "judged by its worst prior" if self.scenario.model == "averse" else "under any listed prior"
        return f"Cheating does not pay: for a buyer whose value is {value}, no bid beats {value}, {how}."

    @property
    def details(self) -> list[str]:
        honest, unit = self.judged[:, self.own], self.scenario.unit
        amounts = dict.fromkeys(money(each, unit, like=self.scenario.scale) for each in (honest.min(), honest.max()))
        sentences = [f"The honest bid gains {' to '.join(amounts)} on average."]
        ties = np.flatnonzero((abs(self.judged - honest[:, None]) <= self._slack).all(axis=0))
        if others := [self._bid(bid) for bid in ties.tolist() if bid != self.own]:
            bids = "A bid of {} does" if len(others) == 1 else "Bids of {} do"
            sentences.append(f"{bids.format(listing(others))} just as well: the auction concedes no more than it must.")
        gains = self.payoffs - self.payoffs[:, [self.own]]
        if self.scenario.model == "averse" and gains.max() > self._slack:
            prior, bid = np.unravel_index(gains.argmax(), gains.shape)
            sentences.append(
                f"A buyer who was sure of {quoted(self.scenario.names[prior])} would gain "
                f"{money(gains.max(), unit)} by bidding {self._bid(int(bid))}: this auction relies on buyers' doubt."
            )
        return sentences

    @property
    def _slack(self) -> float:
        return TOLERANCE * self.scenario.scale

    def _bid(self, index: int) -> str:
        return price(self.scenario.values[index], self.scenario.unit)


def try_to_cheat(solution: Solution, own: int) -> Temptation:
    """`own` is the index of the buyer's true value. The rivals bid honestly."""
    scenario = solution.scenario
    allocation, payment = solution.mechanism.interim(scenario.probabilities)
    return Temptation(scenario, own, scenario.values[own] * allocation - payment)
