"""The linear program that chooses the chances of a random reserve.

It puts a price on each fact, and lets the adversary choose the share of bidders who reach each step separately. That
helps the adversary, so the verifier often proves a little more for the same chances.
"""

import math

import cvxpy as cp
import numpy as np
from scipy import sparse

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.facts.ladder import Knowledge
from robauction.mechanisms.facts.random_reserve import random_reserve
from robauction.mechanisms.facts.region import region
from robauction.mechanisms.facts.revenue import one_reaches, two_reach
from robauction.problem.scenario import Scenario
from robauction.rules.rule import Rule
from robauction.solvers.facts.candidates import listed_revenues, reserve_choices
from robauction.solvers.statement import Line, Statement
from robauction.words.vocabulary import vocabulary

SHARES_TRIED = 25  # for each step
# A reserve with a smaller chance than this is not worth stating.
LEAST_CHANCE = 1e-4
SPECK = 1e-8
HIGHEST_PRICE = 1e4


def reserve_statement(scenario: Scenario) -> Statement:
    """At least one of the scenario's values must be worth trading at."""
    known, scale = Knowledge.of(scenario), scenario.scale
    reserves = reserve_choices(known)
    ladder = known.ladder(reserves.tolist(), even_steps=1)
    rung_count, at_rung = len(ladder.amounts), ladder.rungs(reserves)
    # In a continuous range, the adversary gains nothing from letting more bidders reach a step's start than its inside.
    steps = (
        np.union1d(np.flatnonzero(~ladder.is_exact), [rung_count - 1]) if known.continuous else np.arange(rung_count)
    )
    least, most = region(ladder)
    # Revenue is most curved at small shares, so the shares that are tried are closest together there.
    places = np.linspace(0, 1, SHARES_TRIED) ** (1.5 if known.buyers < 4 else 2)
    shares = least[steps, None] + (most - least)[steps, None] * places
    in_step = sparse.csr_array(
        (np.ones(len(reserves)), (np.searchsorted(steps, at_rung), np.arange(len(reserves)))),
        (len(steps), len(reserves)),
    )
    reach_reserve = np.maximum(shares, (in_step @ least[at_rung])[:, None])
    for_one = (in_step @ known.gain(reserves))[:, None] * one_reaches(reach_reserve, known.buyers) / scale
    for_two = np.diff(ladder.gains, prepend=ladder.gains[0])[steps, None] * two_reach(shares, known.buyers) / scale
    # The last row lets the program hold a price even when there is no mean or spread.
    moments = np.vstack([ladder.moments, np.zeros(rung_count)])
    for table in (moments, for_one, for_two, shares):  # specks of rounding error can make the solver fail
        table[np.abs(table) < SPECK] = 0

    chances = cp.Variable(len(reserves), name="chance", bounds=[0, 1])
    reached = cp.Variable(len(steps), name="chance_so_far", bounds=[0, 1])
    prices = cp.Variable(len(moments), name="fact_price", bounds=[0, HIGHEST_PRICE])
    order_prices = cp.Variable(len(steps) + 1, name="order_price", bounds=[0, HIGHEST_PRICE])
    floors = cp.Variable(len(steps), name="step_floor", bounds=[-HIGHEST_PRICE, HIGHEST_PRICE])
    guarantee = cp.Variable(name="guarantee", bounds=[-1, 1])  # as a share of `scale`, which keeps every row near 1
    here = in_step @ chances
    passed = reached if known.continuous else reached - here
    charge = moments[:, steps].T @ prices + cp.diff(order_prices)
    certain = moments[:, 0] @ prices if steps[0] else 0

    def by_share(table: np.ndarray, by_step: cp.Expression) -> cp.Expression:
        rows = np.arange(table.size)
        return sparse.csr_array((table.ravel(), (rows, rows // SHARES_TRIED))) @ by_step

    revenue = cp.hstack([scale * guarantee])
    constraints = [
        guarantee <= cp.sum(floors) - certain,
        by_share(np.ones(shares.shape), floors)
        <= by_share(for_one, here) + by_share(for_two, passed) - by_share(shares, charge),
        reached == cp.cumsum(here),
        reached[-1] == 1,
        order_prices[[0, -1]] == 0,
    ]
    if scenario.priors:
        revenue = listed_revenues(scenario, [Rule(each, side=known.side) for each in reserves.tolist()]).T @ chances
        constraints.append(guarantee <= revenue / scale)

    def read() -> Mechanism:
        is_used = chances.value >= LEAST_CHANCE
        return random_reserve(scenario, reserves[is_used], chances.value[is_used] / chances.value[is_used].sum())

    problem = cp.Problem(cp.Maximize(scale * guarantee), constraints)
    return Statement(problem, revenue, read, *_in_words(scenario), allowance=math.inf)


def _in_words(scenario: Scenario) -> tuple[str, tuple[Line, ...], tuple[Line, ...]]:
    words = vocabulary(scenario)
    introduction = (
        f"This linear program chooses the chance of each {words.reserve} in a second-price auction, and a price for "
        f"each fact. Other auctions may guarantee more. The verifier then proves the guarantee of these chances by "
        "itself, so its figure can differ a little from the program's."
    )
    lines = [
        Line(
            r"\max\ \sum_i z_i", f"Make the guaranteed {words.revenue}, added up over the steps, as high as possible."
        ),
        Line(
            r"z_i \le p_i\, g_i\, S_1(q) + P_i\, \Delta_i\, S_2(q)"
            r" - \Big(\sum_j \lambda_j h_{ji} + \nu_{i+1} - \nu_i\Big) q",
            f"Each step {words.earns} at least this much, whatever share q of {words.bidders} reach it, after paying "
            "the prices of the facts.",
        ),
        Line(r"\sum_i p_i = 1,\quad p, \lambda, \nu \ge 0", "The chances add up to 1, and no price is negative."),
    ]
    if scenario.priors:
        lines.append(Line(r"\sum_i z_i \le \sum_i p_i R_f(i)", "The guarantee also holds under each listed prior f."))
    symbols = (
        Line("p_i,\\ P_i", f"The chance that the {words.reserve} is at step i, and that it is at an earlier step."),
        Line("g_i,\\ \\Delta_i", f"What a {words.sale} at step i {words.earns}, and the width of the step."),
        Line("S_1,\\ S_2", f"The chance that at least one, and at least two, of the {words.bidders} reach a step."),
        Line(
            "h_{ji},\\ \\lambda_j", "How step i counts towards bound j on a mean or a spread, and that bound's price."
        ),
        Line("\\nu_i", "The price that keeps the share from rising between one step and the next."),
    )
    return introduction, tuple(lines), symbols
