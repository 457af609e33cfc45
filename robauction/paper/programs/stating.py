"""The `Statement` of any scenario's program."""

import importlib
import math
from dataclasses import replace
from functools import partial

import cvxpy as cp
import numpy as np
from scipy import sparse

from robauction.errors import TooLargeError
from robauction.mechanisms.base import ABSENT, theorem7_payments
from robauction.mechanisms.building import for_side
from robauction.mechanisms.prior_sets import prior_set
from robauction.paper.programs import formulas
from robauction.paper.programs.script import table_script
from robauction.problem import virtual
from robauction.problem.aims import Aim
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.solvers import dispatch, limits
from robauction.solvers.averse import limits as averse_limits
from robauction.solvers.continuous.allowance import finer_and_finer
from robauction.solvers.continuous.solving import on_split_steps
from robauction.solvers.kinds import Request
from robauction.solvers.linear.cells import Cells
from robauction.solvers.linear.program import Coefficients, LinearProgram
from robauction.solvers.linear.ranking_program import RankingProgram
from robauction.solvers.statement import Statement, Tables
from robauction.solvers.unbounded import UnboundedVariable

# These kinds of scenario state their own program, in `solvers/KIND/statement.py`.
OWN_STATEMENTS = ("groups", "facts")
# In the choice among optima, a cell that strays from the plain rule counts for this much of the highest value.
STRAY_WEIGHT = 0.01
SECONDS_FOR_WORST_CASES = 10.0


def statement(scenario: Scenario, free_payments: bool = True, with_worst_cases: bool = True) -> Statement:
    """The program over all auctions or, if their table is too large, the one over lotteries of ranking rules.

    Without `free_payments`, Theorem 7's payments replace those variables wherever that loses nothing. For a set with
    unlisted priors, `with_worst_cases` runs the default method to find which members the program must cover.
    """
    scenario = scenario.replace(form="any")
    if refusal := limits.general_refusal(limits.Size.of(scenario)):
        raise TooLargeError(refusal)
    if kind := next((kind for kind in OWN_STATEMENTS if getattr(scenario, kind)), None):
        own: Statement = importlib.import_module(f"robauction.solvers.{kind}.statement").statement(scenario)
        return own
    listed = _Listed(scenario, with_worst_cases)
    size = limits.Size.of(listed.on_steps)
    fits = averse_limits.LIMITS["mip"].admits if scenario.model == "averse" else limits.fits_lp
    if fits(size):
        return listed.of_table(free_payments)
    if not limits.fits_ranking_program(size):
        remedy = limits.remedy(size, limits.fits_ranking_program)
        raise TooLargeError(f"This scenario is too large to state in CVXPY. To state it, {remedy}.")
    return listed.of_rankings(limits.remedy(size, fits))


class _Listed:
    """A program for identical bidders. Money is in the scenario's own units, and a tender is mirrored into a sale."""

    def __init__(self, scenario: Scenario, with_worst_cases: bool) -> None:
        self._scenario = scenario
        self.on_steps = on_steps = on_split_steps(scenario) if scenario.continuous else scenario
        self._market, covered = Market.of(on_steps), prior_set(on_steps)
        self._aim, self._rows = Aim(scenario.objective, self._market), covered.starting_rows(self._market)
        if covered.has_unlisted_members and with_worst_cases:
            self._rows = dispatch.run_search(on_steps, Request(time_limit=SECONDS_FOR_WORST_CASES))[0].rows
        is_revenue = scenario.objective == "revenue"
        worst = UnboundedVariable(name="worst_revenue" if is_revenue else "worst")
        self._worst = worst if is_revenue else self._aim.top * worst  # solvers are most exact on numbers near 1

    def of_table(self, free_payments: bool) -> Statement:
        scenario, on_steps, cells = self._scenario, self.on_steps, Cells(self._market)
        is_averse, has_budget = scenario.model == "averse", scenario.requirements.budget is not None
        coefficients = Coefficients.of(on_steps, cells, self._rows, self._aim)
        # With continuous values, other payments than Theorem 7's could pay a bidder just under a step to overbid.
        if is_averse or (free_payments and not has_budget and not scenario.continuous):
            least = 0.0 if is_averse and not scenario.rebates else -math.inf
            coefficients = replace(coefficients, payment_limits=(least, math.inf))
        coefficients = replace(coefficients, keeps_theorem7=scenario.continuous)
        program = LinearProgram(coefficients, worst=self._worst)
        constraints = program.constraints
        if is_averse:
            constraints = [program.guarantee, program.supply, *_truthful_at_worst(program)]
        has_payments = program.payment is not None
        return Statement(
            problem=cp.Problem(self._objective(), constraints),
            revenue=program.revenue(Coefficients.of(on_steps, cells, self._market, self._aim)),
            read=lambda: for_side(on_steps, program.mechanism(cells, may_sell_at_a_loss=True)),
            introduction=formulas.table_introduction(scenario, len(on_steps.values), has_payments),
            lines=formulas.table_lines(scenario, has_payments),
            symbols=formulas.table_symbols(scenario, has_payments),
            tables=self._tables(program, cells),
            # Theorem 7's payments are a real restriction under a budget, so the optimum is then no bound.
            allowance=math.inf if scenario.continuous and has_budget else self._allowance(),
            script=partial(table_script, scenario, self._rows, self._aim),
            untidiness=_untidiness(program, cells),
        )

    def of_rankings(self, remedy: str) -> Statement:
        scenario, on_steps = self._scenario, self.on_steps
        program = RankingProgram(on_steps, self._rows, self._aim, worst=self._worst)
        return Statement(
            problem=cp.Problem(self._objective(), program.constraints),
            revenue=program.revenue(self._market),
            read=lambda: for_side(on_steps, program.lottery()),
            introduction=formulas.ranking_introduction(scenario, len(on_steps.values), remedy),
            lines=formulas.ranking_lines(scenario),
            symbols=formulas.ranking_symbols(scenario),
            allowance=math.inf,
        )

    def _objective(self) -> cp.Maximize | cp.Minimize:
        """The worst merit, turned into the figure of the scenario's aim."""
        if self._scenario.objective == "regret":
            return cp.Minimize(self._aim.top - self._worst)
        return cp.Maximize(self._worst / self._aim.top if self._scenario.objective == "share" else self._worst)

    def _allowance(self) -> float:
        splits = finer_and_finer(self._scenario) if self._scenario.continuous else []
        extra = next((each.allowance for each in splits if len(each.values) == len(self.on_steps.values)), 0.0)
        return extra / self._aim.top if self._scenario.objective == "share" else extra

    def _tables(self, program: LinearProgram, cells: Cells) -> Tables:
        """In the scenario's own terms: a tender's rows run from the lowest cost, and its payments go to the bidders."""
        allocation, payment, values = program.allocation, program.payment, self.on_steps.grid
        payment = _theorem7(program) if payment is None else payment
        if self._scenario.side == "sell":
            return Tables(allocation, payment, cells.rivals, values)
        rivals = np.where(cells.rivals == ABSENT, ABSENT, len(values) - 1 - cells.rivals)
        return Tables(allocation[::-1], (values[-1] * allocation - payment)[::-1], rivals, values)


def _theorem7(program: LinearProgram) -> cp.Expression:
    values = program.coefficients.values
    return sparse.csr_array(theorem7_payments(values, np.eye(len(values)))) @ program.allocation


def _untidiness(program: LinearProgram, cells: Cells) -> cp.Expression:
    """How far the payments are from Theorem 7's, less how closely the highest bids win above a reserve."""
    market = cells.market
    reserve = virtual.thresholds(market.values, market.priors, market.seller_value).max()
    wins = np.arange(len(market.values))[:, None] >= np.maximum(cells.bid_to_beat, reserve)
    closeness = program.total(np.where(wins, 1.0, -1.0).ravel() * cells.sharers)
    if program.payment is None or program.coefficients.keeps_theorem7:
        return -closeness
    return cp.sum(cp.abs((program.payment - _theorem7(program)) / market.scale)) - STRAY_WEIGHT * closeness


def _truthful_at_worst(program: LinearProgram) -> list[cp.Constraint]:
    """(29)–(33), with M = v_i + v_j. Payoffs are divided by the highest value, as the solver's tolerances should be."""
    coefficients = program.coefficients
    assert coefficients.beliefs is not None and program.payment is not None
    values = coefficients.values[:, None] / coefficients.scale
    wins = program.allocation @ coefficients.beliefs.T
    pays = program.payment @ coefficients.beliefs.T / coefficients.scale
    m, k = wins.shape
    least = UnboundedVariable((m, m), name="least_payoff")
    excused = cp.Variable((k * m, m), name="excused", boolean=True)
    honest, across = cp.multiply(values, wins) - pays, np.ones((1, m))
    blocks = [excused[prior * m : (prior + 1) * m] for prior in range(k)]
    constraints = [honest >= 0, sum(blocks) <= k - 1]
    for prior, block in enumerate(blocks):
        under = slice(prior, prior + 1)
        payoff = values @ wins[:, under].T - across.T @ pays[:, under].T
        constraints += [
            least <= payoff,
            least + cp.multiply(values + values.T, block) >= payoff,
            honest[:, under] @ across >= least,
        ]
    return constraints
