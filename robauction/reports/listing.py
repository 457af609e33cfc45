"""An auction that is not one simple rule, as rows of numbers: its tables of bids, or the draw that it starts with.

Groups are numbered from 1, so that no row or heading holds a user's text.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from robauction.mechanisms.base import ABSENT, Mechanism
from robauction.mechanisms.building import WrittenOut, can_write_out, written_out
from robauction.mechanisms.coarse import on_own_grid
from robauction.mechanisms.facts.random_reserve import drawn_reserves
from robauction.mechanisms.groups.base import GroupMechanism
from robauction.mechanisms.groups.lottery import GroupLottery
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.verification import TOLERANCE
from robauction.problem import group_profiles
from robauction.problem.arrays import Floats, Indices
from robauction.problem.profiles import table_cells
from robauction.problem.virtual import NEVER_WINS
from robauction.reports.workbook import Worksheet
from robauction.solvers.solution import Solution
from robauction.words.formatting import capital, price
from robauction.words.vocabulary import vocabulary

# Past this many cells, a lottery's few rules say the same as its table and are far easier to use.
MOST_LOTTERY_CELLS = 100_000
FIGURES = ("Chance of winning", "Expected payment", "Price on winning")


class BidTable(NamedTuple):
    """What each own bid gets against each set of rival bids. `group` is the bidder's, or None without groups.

    `rivals` has a row for each set, under `rival_headings`. `figures` follow `FIGURES`, with shape (3, m, sets).
    """

    group: int | None
    values: Floats
    rival_headings: list[str]
    rivals: list[list[float | None]]
    figures: Floats

    def by_own_bid(self, figure: int) -> Worksheet:
        """One figure, with a row for each set of rival bids and a column for each own bid."""
        rows = ([*rivals, *row] for rivals, row in zip(self.rivals, _cells(self.figures[figure].T), strict=True))
        return Worksheet([*self.rival_headings, *(f"Own bid {price(value)}" for value in self.values)], rows)

    def rows(self) -> Iterator[list[float | None]]:
        """A row for each own bid against each set of rival bids."""
        for value, against_each in zip(self.values.tolist(), self.figures.transpose(1, 2, 0), strict=True):
            for rivals, figures in zip(self.rivals, _cells(against_each), strict=True):
                yield [*([self.group] if self.group else []), value, *rivals, *figures]


def cell_count(solution: Solution) -> int:
    """The size of the tables, over every turnout and group."""
    scenario, value_count = solution.scenario, len(on_own_grid(solution.mechanism).values)
    if scenario.groups:
        return group_profiles.table_cells(value_count, scenario.group_sizes)
    counts = range(scenario.buyers if scenario.turnouts is None else 1, scenario.buyers + 1)
    return sum(table_cells(value_count, count) for count in counts)


def is_lottery(solution: Solution) -> bool:
    """Whether the auction draws one of some rankings of the bids."""
    return isinstance(on_own_grid(solution.mechanism).sale, Lottery | GroupLottery) and not solution.rule


def has_table(solution: Solution) -> bool:
    """Whether the downloads list every set of bids. Simple rules need no list, and a lottery only a short one."""
    if solution.drawn_rules:
        return False
    if not is_lottery(solution):
        return True
    is_small = cell_count(solution) <= MOST_LOTTERY_CELLS
    return is_small and can_write_out(solution.scenario, on_own_grid(solution.mechanism))


def bid_tables(solution: Solution) -> list[BidTable]:
    """One table, or one for each group."""
    scenario, mechanism = solution.scenario, on_own_grid(solution.mechanism)
    if isinstance(mechanism, GroupMechanism):
        return _group_tables(mechanism, scenario.sign)
    table, values = written_out(scenario, mechanism), mechanism.values
    if table.rivals.shape[1] > len(values):
        counts = np.column_stack([(table.rivals == bid).sum(axis=1) for bid in range(len(values))])
        headings, rivals = [f"Rivals bidding {value:.15g}" for value in values], counts.tolist()
    else:
        headings = [f"Rival bid {place + 1}" for place in range(table.rivals.shape[1])]
        rivals = _cells(_best_first(values, table.rivals, scenario.sign))
    return [BidTable(None, values, headings, rivals, _figures(table))]


def _group_tables(mechanism: GroupMechanism, sign: int) -> list[BidTable]:
    """Every table has a column for each seat. The bidder's own seat, the last of its group, is left empty."""
    values, sizes, tables = mechanism.values, mechanism.sizes, []
    profiles, (allocation, payment) = group_profiles.group_profiles(len(values), sizes), mechanism.tables()
    headings = [f"Group {group}: rival bid {seat + 1}" for group, size in enumerate(sizes, 1) for seat in range(size)]
    for group, block in enumerate(profiles.blocks):
        seats = np.insert(profiles.rivals[block], sum(sizes[:group]), ABSENT, axis=1)
        by_group = [_best_first(values, each, sign) for each in np.split(seats, np.cumsum(sizes)[:-1], axis=1)]
        figures = _figures(WrittenOut(seats, allocation[:, block], payment[:, block]))
        tables.append(BidTable(group + 1, values, headings, _cells(np.hstack(by_group)), figures))
    return tables


def _best_first(values: Floats, bids: Indices, sign: int) -> Floats:
    """Each row's amounts. NaN, for a rival who did not come, sorts last."""
    return -sign * np.sort(-sign * np.where(bids == ABSENT, np.nan, values[bids]), axis=1)


def _figures(table: WrittenOut) -> Floats:
    """The price is NaN where the bid cannot win."""
    unknown = np.full_like(table.payment, np.nan)
    prices = np.divide(table.payment, table.allocation, out=unknown, where=table.allocation > TOLERANCE)
    return np.stack([table.allocation, table.payment, prices])


def _cells(numbers: Floats) -> list[Any]:
    return list(np.where(np.isnan(numbers), np.array(None), numbers + 0.0).tolist())


def draw_sheet(solution: Solution) -> Worksheet | None:
    """The reserves or the rankings that the auction draws from, or None if it draws neither."""
    if drawn := drawn_reserves(solution.mechanism):
        return Worksheet([capital(vocabulary(solution.scenario).reserve), "Chance"], [row[::-1] for row in drawn])
    return _rankings(on_own_grid(solution.mechanism), solution.scenario.sign)


def _rankings(mechanism: Mechanism, sign: int) -> Worksheet | None:
    sale = mechanism.sale
    if not isinstance(sale, Lottery | GroupLottery):
        return None
    has_groups, values = isinstance(sale, GroupLottery), mechanism.values.tolist()
    by_bid = sale.ranks[..., ::sign].reshape(len(sale.chances), -1, len(values)).tolist()
    rows = (
        [number, chance, *([group] if has_groups else []), value, None if rank == NEVER_WINS else rank]
        for number, (chance, by_group) in enumerate(zip(sale.chances.tolist(), by_bid, strict=True), 1)
        for group, ranks in enumerate(by_group, 1)
        for value, rank in zip(values, ranks, strict=True)
    )
    return Worksheet(["Rule", "Chance of the rule", *(["Group"] if has_groups else []), "Bid", "Rank"], rows)
