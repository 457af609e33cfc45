"""A lottery over rules that rank every pair of a group and a bid."""

from typing import Any

import numpy as np

from robauction.errors import InputError
from robauction.mechanisms.base import Terms
from robauction.mechanisms.groups.base import GroupMechanism
from robauction.mechanisms.groups.scores import Opposition, opposition, opposition_of_each
from robauction.problem import virtual
from robauction.problem.arrays import Floats, Indices, frozen
from robauction.problem.group_contest import contest
from robauction.problem.group_ideals import chance_below
from robauction.problem.scenario import Scenario


def ranking_interim(ranks: Indices, priors: Floats, sizes: tuple[int, ...]) -> Floats:
    """Each bid's chance of winning under one rule. `ranks` has shape (g, m), and the result (k, g, m)."""
    below = chance_below(priors)
    levels = np.arange(ranks.max(initial=0) + 2)
    under_level = np.array([below[:, group, np.searchsorted(row, levels)] for group, row in enumerate(ranks)])
    wins = contest(under_level[..., :-1], under_level[..., 1:], sizes).wins
    return np.stack([wins[group][:, row] * (row >= 0) for group, row in enumerate(ranks)], axis=1)


class GroupLottery(GroupMechanism):
    """One rule is drawn. The bid of the highest rank wins, ties are drawn, and Theorem 7 sets the price.

    `ranks` has shape (rules, g, m) and describes the sale of `GroupMarket.of(scenario)`. A rank of −1 never wins.
    """

    def __init__(self, scenario: Scenario, ranks: Indices, chances: Floats) -> None:
        super().__init__(scenario)
        self.ranks, self.chances = np.array(ranks), frozen(chances)
        if self.ranks.shape != (len(self.chances), len(self.sizes), len(self.values)):
            raise InputError("Give each rule a chance, and a rank for each group and value.")
        if (np.diff(self.ranks) < 0).any() or (self.chances < 0).any() or abs(self.chances.sum() - 1) > 1e-9:
            raise InputError("A rank must never fall as the bid improves, and the rules' chances must sum to 1.")

    def _sale_terms(self, group: int, own: Indices, rivals: Indices) -> Terms:
        rival_groups = np.delete(self.group_of_seat, sum(self.sizes[:group]))
        total = np.zeros((2, *np.broadcast_shapes(np.shape(own), (len(rivals),))))
        for ranks, chance in zip(self.ranks, self.chances, strict=True):
            total += chance * np.array(self._award(ranks[group], own, opposition(ranks[rival_groups, rivals])))
        return Terms(*total)

    def _sale_outcomes(self, bids: Indices) -> Terms:
        total = np.zeros((2, *bids.shape))
        for ranks, chance in zip(self.ranks, self.chances, strict=True):
            score, count = opposition_of_each(ranks[self.group_of_seat, bids])
            for group, row in enumerate(ranks):
                seats = self.group_of_seat == group
                award = self._award(row, bids[:, seats], Opposition(score[:, seats], count[:, seats]))
                total[:, :, seats] += chance * np.array(award)
        return Terms(*total)

    def _award(self, ranks: Indices, own: Indices, rivals: Opposition) -> Terms:
        """The chance that a tie gives costs the lowest bid that ties. The rest costs the lowest bid that wins."""
        ties_from, wins_from = (np.searchsorted(ranks, rivals.score, side) for side in ("left", "right"))
        values, tie_share = np.append(self._sale_values, 0.0), 1 / (rivals.holders + 1)
        from_tie, from_win = (own >= ties_from) * tie_share, (own >= wins_from) * (1 - tie_share)
        return Terms(from_tie + from_win, from_tie * values[ties_from] + from_win * values[wins_from])

    def _sale_interim(self, priors: Floats) -> Terms:
        each = [ranking_interim(ranks, priors, self.sizes) for ranks in self.ranks]
        allocation = np.tensordot(self.chances, each, axes=1)
        rent = virtual.steps(self._sale_values) * allocation
        return Terms(allocation, self._sale_values * allocation - (np.cumsum(rent, axis=-1) - rent))

    def _compact_dict(self) -> dict[str, Any]:
        names = [group.name for group in self.groups]
        rules = zip(self.chances.tolist(), self.ranks[..., :: self._sign].tolist(), strict=True)
        return {
            "rules": [{"probability": chance, "ranks": dict(zip(names, ranks, strict=True))} for chance, ranks in rules]
        }
