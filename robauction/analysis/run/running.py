"""Running an auction on actual bids: drawing the winners and settling the payments."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from robauction.errors import InputError, excerpt
from robauction.mechanisms.base import ABSENT, Mechanism
from robauction.mechanisms.drawing import draw_winners
from robauction.mechanisms.verification import TOLERANCE
from robauction.problem.arrays import Floats, Indices
from robauction.problem.continuous import SAME_AMOUNT, draw_within, round_amounts
from robauction.problem.scenario import Scenario
from robauction.rules.groups.running import run_group_rule
from robauction.rules.running import run_rule
from robauction.rules.sales import members
from robauction.solvers.solution import Solution
from robauction.words.formatting import quoted
from robauction.words.vocabulary import Vocabulary

NOBODY = ABSENT  # in place of a winner, when nothing is traded, or of a bid that takes no part


@dataclass(frozen=True, eq=False)
class Results:
    """One auction a row. Shapes are (r, n), but (r,) for `draws`. `sign` is −1 in a tender, where bidders are paid.

    `counts_as` is each bid after rounding, and NaN if no value is left to round it to. A simple rule rounds nothing.
    A bidder owes `prices` on winning, and `fees` whether winning or losing; a negative fee is a rebate.
    `draw_winners` turns `draws` into `won`. `rule_places` says which of the solution's `drawn_rules` each auction ran.
    """

    bids: Floats
    counts_as: Floats
    chances: Floats
    prices: Floats
    fees: Floats
    draws: Floats
    won: np.ndarray
    sign: int
    rule_places: Indices | None = None

    def of_bidders(self, seats: list[int]) -> Self:
        columns = ("bids", "counts_as", "chances", "prices", "fees", "won")
        return replace(self, **{name: getattr(self, name)[:, seats] for name in columns})

    @property
    def winners(self) -> Indices:
        """The first winner of each auction, or `NOBODY`."""
        return np.where(self.sold, self.won.argmax(axis=1), NOBODY)

    @property
    def sold(self) -> np.ndarray:
        return np.asarray(self.won.any(axis=1))

    @property
    def units(self) -> Indices:
        return np.asarray(self.won.sum(axis=1))

    @property
    def payments(self) -> Floats:
        return self.fees + self.prices * self.won

    def revenue(self, own_value: float) -> Floats:
        """The payments less the seller's value of what was sold or, in a tender, the saving on the outside price."""
        return self.sign * (self.payments.sum(axis=1) - own_value * self.units) + 0.0


def generator(seed: int) -> np.random.Generator:
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"The seed is {excerpt(repr(seed))}. Enter a whole number, 0 or more.")
    return np.random.default_rng(seed)


def seat_groups(scenario: Scenario) -> list[str]:
    """The group of each bidder, who sit group by group. Without groups the list is empty."""
    return [group.name for group in scenario.groups for _ in range(group.buyers)]


def draw_positions(random: np.random.Generator, auctions: int, scenario: Scenario, weights: Floats) -> Indices:
    """Indices of honest bids, shape (auctions, n), from the mixture of the priors that has these `weights`.

    Those who stay away are the last in each row.
    """
    rows = np.tensordot(weights, scenario.group_probabilities, 1)
    by_group = zip(rows, scenario.group_sizes, strict=True)
    drawn = np.hstack([random.choice(len(row), (auctions, size), p=row) for row, size in by_group])
    if scenario.turnouts is not None:
        came = random.choice(scenario.buyers + 1, (auctions, 1), p=weights @ scenario.turnouts)
        drawn[np.arange(scenario.buyers) >= came] = NOBODY
    return drawn


def honest_bids(random: np.random.Generator, auctions: int, market: Scenario) -> Floats:
    """The values of the bidders under the market's only prior, shape (auctions, n). NaN is one who stays away."""
    drawn = draw_positions(random, auctions, market, np.ones(1))
    values = draw_within(market.grid, drawn, market.side, random) if market.continuous else market.grid[drawn]
    return np.where(drawn == NOBODY, np.nan, values)


def example_bids(scenario: Scenario, auctions: int, seed: int = 0) -> Floats:
    """Invented amounts, shape (auctions, n): values drawn from the priors, each moved part of the way to the next.

    If the scenario has only facts, the amounts are spread evenly over its range.
    """
    if not scenario.priors:
        values = round_amounts(scenario.grid, 10)
        scenario = scenario.replace(values=values, priors={"Even": np.ones(len(values))}, facts=None)
    random, values, priors = generator(seed), scenario.grid, len(scenario.priors)
    drawn = draw_positions(random, auctions, scenario, np.full(priors, 1 / priors))
    step = values[np.clip(drawn + scenario.sign, 0, len(values) - 1)] - values[drawn]
    amounts = np.where(drawn == NOBODY, np.nan, values[drawn] + step * random.choice([0, 0.2, 0.5, 0.8], drawn.shape))
    return np.array([float(f"{amount:.12g}") for amount in amounts.flat]).reshape(drawn.shape)


def run_solution(solution: Solution, bids: Floats, seed: int = 0, groups: Sequence[str] = ()) -> Results:
    """Run one auction for each row of amounts. A simple rule takes any number of bids, and does not round them.

    `groups` names the group of each column. By default the bidders sit group by group.
    """
    return play(solution, _checked(bids), generator(seed), groups)


def play(solution: Solution, bids: Floats, random: np.random.Generator, groups: Sequence[str] = ()) -> Results:
    """`run_solution`, with draws from a generator."""
    scenario, draws = solution.scenario, random.random(len(bids))
    groups = groups or seat_groups(scenario)
    if groups and len(groups) != bids.shape[1]:
        raise InputError(f"There are {bids.shape[1]} bids for {len(groups)} bidders. Say which group each bid is from.")
    if not solution.drawn_rules:
        if not scenario.groups:
            return _rounded_and_settled(solution.mechanism, bids, draws)
        seats = _seats(scenario, groups)
        seated = np.full((len(bids), scenario.buyers), np.nan)
        seated[:, seats] = bids
        return _rounded_and_settled(solution.mechanism, seated, draws).of_bidders(seats)
    odds, rules = zip(*solution.drawn_rules, strict=True)
    picked = random.choice(len(rules), len(bids), p=odds) if len(rules) > 1 else np.zeros(len(bids), dtype=np.intp)
    chances, prices = np.zeros((2, *bids.shape))
    for place, rows in members(picked):
        rule = rules[place]
        awards = run_group_rule(rule, bids[rows], groups) if groups else run_rule(rule, bids[rows], scenario.quantity)
        chances[rows], prices[rows] = awards
    won = draw_winners(chances, draws, scenario.quantity)
    return Results(bids, bids, chances, prices, np.zeros(bids.shape), draws, won, scenario.sign, picked)


def _seats(scenario: Scenario, groups: Sequence[str]) -> list[int]:
    """A seat in its own group for each bidder. An exact optimum has only as many seats as the scenario has bidders."""
    free: list[str | None] = [*seat_groups(scenario)]
    seats = []
    for group in groups:
        if group not in free:
            raise InputError(
                f"More bidders are in the group {quoted(group)} than this auction was designed for. "
                "Change the size of that group on Design, or choose a simpler rule."
            )
        seats.append(free.index(group))
        free[seats[-1]] = None
    return seats


def _checked(bids: Floats) -> Floats:
    bids = np.atleast_2d(np.asarray(bids, dtype=np.float64))
    if (bids < 0).any():
        raise InputError(f"A bid is {np.nanmin(bids):g}. Enter amounts of 0 or more.")
    return bids


def run_auctions(mechanism: Mechanism, bids: Floats, seed: int = 0) -> Results:
    """Run one auction for each row of amounts, shape (r, n). NaN is a bidder who did not bid.

    Amounts are rounded down to the mechanism's values, or up in a tender. A bid that is worse than every value takes
    no part.
    """
    bids = _checked(bids)
    return _rounded_and_settled(mechanism, bids, generator(seed).random(len(bids)))


def _rounded_and_settled(mechanism: Mechanism, bids: Floats, draws: Floats) -> Results:
    values = mechanism.values
    if bids.shape[1] != mechanism.buyers:
        words = Vocabulary(mechanism.side)
        raise InputError(
            f"The number of bids is {bids.shape[1]}, but the number of {words.bidders} is {mechanism.buyers}. "
            f"Give one bid for each {words.bidder}, or change the number of {words.bidders}."
        )
    if mechanism.side == "sell":
        counted = np.searchsorted(values * (1 - SAME_AMOUNT), np.nan_to_num(bids, nan=-1), side="right") - 1
    else:
        counted = np.searchsorted(values * (1 + SAME_AMOUNT), bids)  # NaN sorts last
        counted[counted == len(values)] = NOBODY
    allocation, payment = (np.array(part) for part in mechanism.outcomes(counted))
    sign, slack = 1 if mechanism.side == "sell" else -1, TOLERANCE * (mechanism.values[-1] or 1.0)
    payment[np.abs(payment) < 1e-6 * slack] = 0
    # A mechanism fixes only the expected payment. It is charged on winning wherever that makes an ordinary price.
    within_bid = sign * (payment - mechanism.values[counted] * allocation) <= slack * allocation
    on_winning = (allocation > 0) & (payment >= 0) & within_bid
    prices = np.divide(payment, allocation, out=np.zeros_like(payment), where=on_winning)
    won = draw_winners(allocation, draws, mechanism.quantity)
    counts_as = np.where(counted == NOBODY, np.nan, mechanism.values[counted])
    return Results(bids, counts_as, allocation, prices, np.where(on_winning, 0.0, payment), draws, won, sign)
