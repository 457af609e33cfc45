"""The program that `robauction.program` gives for a scenario with groups."""

from dataclasses import replace

import cvxpy as cp

from robauction.errors import TooLargeError
from robauction.problem.aims import Aim
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.solvers.groups.program import GroupCells
from robauction.solvers.groups.sizes import LARGEST_PROGRAM, allowance, fits_program, split_for_program, too_large
from robauction.solvers.linear.program import LinearProgram
from robauction.solvers.statement import Line, Statement, Tables
from robauction.words.vocabulary import Vocabulary, vocabulary


def statement(scenario: Scenario) -> Statement:
    """The payments are variables, so that a user can constrain them."""
    if not fits_program(scenario, LARGEST_PROGRAM):
        raise TooLargeError(too_large(scenario, LARGEST_PROGRAM))
    on_steps, aim = split_for_program(scenario), Aim(scenario.objective, Market.of(scenario))
    cells, scale = GroupCells(on_steps), scenario.scale
    # Free payments would let a bidder just under a step gain by overbidding, so real values keep to Theorem 7.
    free = replace(cells.coefficients(aim), payment_limits=(-scale, scale), keeps_theorem7=scenario.continuous)
    most = float(abs(free.offsets).max() + 2 * scenario.buyers * free.slopes.max() * max(scale, scenario.own_value))
    program = LinearProgram(free, scale, worst=cp.Variable(name="worst", bounds=[-most / scale, most / scale]))
    assert program.payment is not None
    merit = program.worst * scale
    objectives = {
        "revenue": lambda: cp.Maximize(merit),
        "regret": lambda: cp.Minimize(aim.top - merit),
        "share": lambda: cp.Maximize(merit / aim.top),
    }
    tables = Tables(program.allocation, program.payment * scale, cells.rivals)
    if scenario.side == "buy":
        paid = scenario.values[-1] * tables.allocation - tables.payment
        tables = Tables(tables.allocation[::-1], paid[::-1], len(on_steps.values) - 1 - cells.rivals)
    extra, words = allowance(scenario, on_steps), vocabulary(scenario)
    return Statement(
        problem=cp.Problem(objectives[scenario.objective](), program.constraints),
        revenue=program.revenue() * scale,
        read=lambda: program.mechanism(cells),
        introduction=_introduction(words, len(on_steps.values) if scenario.continuous else None),
        lines=_lines(words),
        symbols=_symbols(words),
        tables=tables,
        allowance=extra / aim.top if scenario.objective == "share" else extra,
    )


def _introduction(words: Vocabulary, split_values: int | None) -> str:
    whole = (
        f"The program chooses a chance of winning and a payment for a {words.bidder} of each group, for every bid and "
        "every set of rival bids. The groups' tables stand side by side, in the order of the groups."
    )
    if split_values is None:
        return f"{whole} It ranges over all truthful auctions."
    return (
        f"{whole} It ranges over the truthful auctions that round bids {words.rounded} to {split_values} amounts, so "
        "an auction that rounds bids less, or not at all, can do better."
    )


def _lines(words: Vocabulary) -> tuple[Line, ...]:
    aims = {
        "revenue": Line(r"\max\ \min_f R_f", f"Make the lowest {words.revenue} under any prior as high as possible."),
        "regret": Line(
            r"\min\ \max_f\,(R^*_f - R_f)", f"Fall short of each prior's ideal {words.revenue} by the least."
        ),
        "share": Line(r"\max\ \min_f R_f / R^*_f", f"Keep the largest share of each prior's ideal {words.revenue}."),
    }

    def gain(bid: str) -> str:
        value, payment = f"v_i\\, a_g({bid},t)", f"p_g({bid},t)"
        return f"{payment} - {value}" if words.buying else f"{value} - {payment}"

    margin = r"c\,a_g(i,t) - p_g(i,t)" if words.buying else r"p_g(i,t) - c\,a_g(i,t)"
    return (
        aims[words.objective],
        Line(
            rf"R_f = \sum_g n_g \sum_{{i,t}} f_g(i)\, \pi_f(t)\, \bigl({margin}\bigr)",
            f"The {words.revenue} under a prior is summed over the groups, each with its own distribution.",
        ),
        Line(
            rf"{gain('i')} \ge {gain('j')}", "No false bid beats the honest bid, in any group, whatever the rivals bid."
        ),
        Line(rf"{gain('i')} \ge 0", f"No honest {words.bidder} loses money."),
        Line(
            r"\sum_{b=1}^{n} a_{g(b)}(i_b, t_{-b}) \le 1",
            f"Whatever the bids, the chances of all the {words.bidders} add up to at most one.",
        ),
    )


def _symbols(words: Vocabulary) -> tuple[Line, ...]:
    ideal = () if words.objective == "revenue" else (Line("R^*_f", f"the ideal {words.revenue}, if prior f is known"),)
    return (
        Line("n_g", f"the number of {words.bidders} in group g"),
        Line(
            "f_g(i)", f"the chance, under prior f, that a {words.bidder} of group g has the {words.value} with index i"
        ),
        Line("v_i", f"the {words.value} with index i"),
        Line("t", "the rivals' bids, group by group"),
        Line(r"\pi_f(t)", "the chance of those rival bids under prior f"),
        Line("a_g(i,t)", f"the chance that a {words.bidder} of group g wins by bidding i"),
        Line("p_g(i,t)", "the expected payment for that bid"),
        Line("c", f"the {words.fallback}"),
        *ideal,
    )
