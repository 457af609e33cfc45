"""The linear program that chooses a table of chances together with the prices that prove its floor.

See `mechanisms/facts/certificate.py` for the proof.
"""

import math

import cvxpy as cp
import numpy as np
from scipy import sparse

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.facts.certificate import best_margins, charges
from robauction.mechanisms.facts.ladder import Knowledge
from robauction.mechanisms.table import Table, without_noise
from robauction.mechanisms.tender import Tender
from robauction.problem.arrays import Floats
from robauction.problem.continuous import market_on, with_amounts
from robauction.problem.market import Market
from robauction.problem.profiles import profiles_for, table_cells
from robauction.problem.scenario import Scenario
from robauction.solvers.statement import Line, Statement
from robauction.words.vocabulary import vocabulary

# The program takes about two seconds at this size, and its time grows with the cube of the size.
MOST_CELLS = 1_600
HIGHEST_PRICE = 1e5
LEAST_WEIGHT = 1e-6


def table_values(scenario: Scenario) -> Floats:
    """The bids that the table tells apart. In a continuous range, these are the amounts that the facts name."""
    if not scenario.continuous:
        return scenario.grid
    return with_amounts(
        np.unique(scenario.grid[[0, -1]]), (f.reaching for f in scenario.facts if f.reaching is not None)
    )


def table_suits(scenario: Scenario) -> bool:
    """Rounding real bids loses nothing under facts about shares, but much under other facts or a listed prior."""
    loses_by_rounding = scenario.continuous and (bool(scenario.priors) or not Knowledge.of(scenario).only_shares)
    return not loses_by_rounding and table_cells(len(table_values(scenario)), scenario.buyers) <= MOST_CELLS


def table_statement(scenario: Scenario) -> Statement:
    known, scale, values = Knowledge.of(scenario), scenario.scale, table_values(scenario)
    market, ladder = Market.of(scenario), known.ladder(even_steps=1)
    if scenario.continuous:
        market = market_on(market, values if scenario.side == "sell" else values[-1] - values[::-1])
    profiles = profiles_for(len(values), scenario.buyers)
    supply, same_rivals = profiles.supply_rows(), sparse.eye_array(profiles.columns)
    charged = charges(profiles, best_margins(ladder, ladder.rungs(values[:: scenario.sign])))
    # The variables are the rises in a bidder's chance from one bid to the next. Each rise is paid for at its own bid.
    adding_up = sparse.kron(sparse.csr_array(np.tri(len(values))), same_rivals)
    gains = np.repeat(market.values - market.seller_value, profiles.columns) / scale

    rises = cp.Variable(supply.shape[1], name="rise", bounds=[0, 1])
    prices = cp.Variable(charged.shape[1], name="fact_price", bounds=[0, HIGHEST_PRICE])
    guarantee = cp.Variable(name="guarantee", bounds=[-1, 1])  # as a share of `scale`, which keeps every row near 1
    earned = (supply @ adding_up) @ cp.multiply(gains, rises)
    constraints = [guarantee + charged @ prices <= earned, (supply @ adding_up) @ rises <= 1]
    revenue = cp.hstack([scale * guarantee])
    if scenario.priors:
        cells = (market.reach[:, :, None] * profiles.chance(market.priors)[:, None]).reshape(len(market.priors), -1)
        revenue = (scale * scenario.buyers * cells * gains) @ rises
        constraints.append(guarantee <= revenue / scale)

    def read() -> Mechanism:
        allocation = np.cumsum(np.maximum(rises.value, 0).reshape(len(values), -1), axis=0)
        sale = Table(market.values, scenario.buyers, without_noise(allocation, profiles))
        return sale if scenario.side == "sell" else Tender(values, sale)

    is_exact = known.only_shares and not scenario.priors
    problem = cp.Problem(cp.Maximize(scale * guarantee), constraints)
    return Statement(problem, revenue, read, *_in_words(scenario), allowance=0.0 if is_exact else math.inf)


def hardest_prior(scenario: Scenario, solved: Statement) -> Floats | None:
    """How often each bid occurs in the profiles that hold the guarantee down, or None if only listed priors do.

    The dual prices of the profiles weigh them, and make this a prior that meets the facts. It runs from the worst bid
    to the best.
    """
    profiles = profiles_for(len(table_values(scenario)), scenario.buyers)
    by_cell = profiles.supply_rows().T @ np.maximum(solved.problem.constraints[0].dual_value, 0)
    by_bid = by_cell.reshape(-1, profiles.columns).sum(axis=1)
    return np.asarray(by_bid / by_bid.sum()) if by_bid.sum() > LEAST_WEIGHT else None


def _in_words(scenario: Scenario) -> tuple[str, tuple[Line, ...], tuple[Line, ...]]:
    words = vocabulary(scenario)
    introduction = (
        "This linear program chooses each bid's chance of winning against each set of rival bids, and a price for each "
        "fact. The prices prove the guarantee under every prior that meets the facts, without listing those priors."
    )
    lines = [
        Line(r"\max\ z", f"Make the guaranteed {words.revenue} as high as possible."),
        Line(
            r"z + \sum_{b=1}^{n} \sum_j \lambda_j(t_{-b})\, H_j(t_b) \le R(t),\quad \lambda \ge 0",
            f"Every profile of bids t {words.earns} the guarantee, and pays the prices of the facts as well. Under a "
            "prior that meets the facts, those payments are not negative on average.",
        ),
        Line(r"\sum_{b=1}^{n} a(t_b, t_{-b}) \le 1", "There is at most one winner, whatever the bids.", "(12)"),
        Line(r"0 \le a(i, t) \le a(i+1, t)", f"A {words.better} bid is never less likely to win, so honesty is best."),
    ]
    if scenario.priors:
        lines.append(Line(r"z \le \mathbb{E}_f\, R(t)", "The guarantee also holds under each listed prior f."))
    symbols = (
        Line("a(i, t)", "The chance that bid i wins against the rival bids t."),
        Line("R(t)", f"The {words.revenue} from the profile of bids t, at the prices of the paper's Theorem 7."),
        Line(
            "H_j(i)",
            f"How far {words.value} i goes towards bound j. A prior meets the bound if this averages 0 or more.",
        ),
        Line("\\lambda_j(t)", "The price of bound j when the rivals bid t."),
    )
    return introduction, tuple(lines), symbols
