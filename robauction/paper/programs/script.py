"""The program for identical bidders as a short Python script that needs only CVXPY and NumPy.

The script holds numbers and our own words, and never a user's text.
"""

import textwrap

import numpy as np

from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.words.vocabulary import vocabulary

_START = '''\
"""The robust auction's program, from Kocyigit, Bayrak and Pinar (2017). Numbers in brackets are their equations."""

import itertools
import math

import cvxpy as cp
import numpy as np

{remarks}values = {values}
priors = {priors}
seller_value, units = {seller_value!r}, {units}
# For each number of bidders, the chance under each prior that so many come.
turnouts = {{
{turnouts}
}}

# Solvers are most exact on numbers near 1.
scale = {scale!r}
v, c, m = values[:, None] / scale, seller_value / scale, len(values)


def multisets(size):
    return list(itertools.combinations_with_replacement(range(m), size))


def chance_of(bids):
    orderings = math.factorial(len(bids)) // math.prod(math.factorial(bids.count(bid)) for bid in set(bids))
    return orderings * priors[:, list(bids)].prod(axis=1)


revenue, sold, constraints = 0, 0, []
for n, come in turnouts.items():
    rivals = multisets(n - 1)
    column = {{bids: place for place, bids in enumerate(rivals)}}
    pi = np.array([chance_of(bids) for bids in rivals])  # a column for each prior
    a = cp.Variable((m, len(rivals)), bounds=[0, 1])  # the chance of winning, by own bid and rival bids
    A = a @ pi  # (4)
    own = np.array(multisets(n))
    others = np.array([[column[bids[:b] + bids[b + 1 :]] for b in range(n)] for bids in multisets(n)])
    constraints.append(sum(a[own[:, b], others[:, b]] for b in range(n)) <= units)  # (5), (12)
    sold += n * cp.multiply(come, cp.sum(cp.multiply(priors.T, A), axis=0))
'''
_THEOREM7 = """\
    above = 1 - priors.T.cumsum(axis=0)
    weights = priors.T * (v - c) - above * np.diff(v, axis=0, append=v[-1:])  # probability times virtual value
    revenue += n * cp.multiply(come, cp.sum(cp.multiply(weights, A), axis=0))  # (10)
"""
_RISES = "    constraints.append({wins}[:-1] <= {wins}[1:])  # (11)\n"
_PAYMENTS = """\
    p = cp.Variable(a.shape, nonneg={is_nonnegative})  # the expected payment
    P = p @ pi
    revenue += n * cp.multiply(come, cp.sum(cp.multiply(priors.T, P - c * A), axis=0))
"""
_NO_LOSS = """\
    honest = cp.multiply(v, {wins}) - {pays}
    constraints.append(honest >= 0)  # {number}
"""
_NO_LIES = """\
    constraints.append(honest[1:] >= cp.multiply(v[1:], {wins}[:-1]) - {pays}[:-1])  # (2): one step down
    constraints.append(honest[:-1] >= cp.multiply(v[:-1], {wins}[1:]) - {pays}[1:])  # (2): one step up
"""
_KEEP_THEOREM7 = """\
    # Theorem 7's payments keep the values between two steps honest too.
    constraints.append(p == cp.multiply(v, a) - np.tri(m, k=-1) * np.diff(v[:, 0], append=0) @ a)
"""
_NO_LIES_AT_WORST = """\
    D, ones = cp.Variable((m, m)), np.ones((m, 1))
    excused = [cp.Variable((m, m), boolean=True) for _ in priors]
    constraints.append(sum(excused) <= len(priors) - 1)  # (32)
    for f, b in enumerate(excused):
        U = v @ A[:, [f]].T - ones @ P[:, [f]].T  # by true value and bid
        constraints += [D <= U, D + cp.multiply(v + v.T, b) >= U, honest[:, [f]] @ ones.T >= D]  # (30), (31), (33)
"""
_BUDGET = "    constraints.append(p <= {budget!r} / scale * a)  # the budget\n"
_HIGHEST_WINS = """\
    outbid = np.arange(m)[:, None] < [max(bids, default=0) for bids in rivals]
    constraints.append(cp.multiply(outbid, a) == 0)  # the highest bid wins
"""
_SALE_CHANCE = "constraints.append(sold >= {least!r})  # the least chance of a sale\n"
_AIMS = {
    "revenue": "problem = cp.Problem(cp.Maximize(z), [z <= revenue, *constraints])  # (1), (9)\n",
    "regret": "problem = cp.Problem(cp.Minimize(z), [z >= ideal / scale - revenue, *constraints])\n",
    "share": "problem = cp.Problem(cp.Maximize(z), [z * ideal / scale <= revenue, z <= 1, *constraints])\n",
}
_END = """\
problem.solve(solver=cp.SCIPY{options})
print("{figure}:", problem.value{to_money})
"""


def table_script(scenario: Scenario, rows: Market, aim: Aim) -> str:
    """`rows` are the priors to cover, as a sale on the values of the table."""
    required, words = scenario.requirements, vocabulary(scenario)
    remarks = []
    if words.buying:
        remarks.append(
            "# A tender is solved as a sale, in which a supplier's value is the highest cost less their cost.\n"
        )
    if scenario.continuous:
        remarks.append("# The steps between the scenario's values are split, and a bid counts as the value below it.\n")
    if len(rows.priors) > len(scenario.priors) or scenario.radius:
        remarks.append("# The priors are the worst that were found in the set, so the optimum is an upper bound.\n")
    turnouts = [f"    {count}: {_array(rows.chance_of(count)[:, 0], 8)}," for count in rows.counts]
    parts = [
        _START.format(
            remarks="".join(remarks),
            values=_array(rows.values),
            priors="np.array([\n" + "".join(f"    {_list(row, 8)},\n" for row in rows.priors) + "])",
            seller_value=float(rows.seller_value),
            units=rows.quantity,
            turnouts="\n".join(turnouts),
            scale=float(rows.scale),
        ),
        *_truthfulness(scenario, has_steps=len(rows.values) > 1),
        _HIGHEST_WINS if required.highest_wins else "",
        "\n",
        _SALE_CHANCE.format(least=required.sale_chance * scenario.quantity) if required.sale_chance else "",
        "" if aim.objective == "revenue" else f"ideal = {_array(rows.ideal_revenue)}  # if each prior were known\n",
        "z = cp.Variable()\n",
        _AIMS[aim.objective],
        _END.format(
            options=', scipy_options={"mip_rel_gap": 1e-7}' if scenario.model == "averse" else "",
            figure=words.guarantee,
            to_money="" if aim.objective == "share" else " * scale",
        ),
    ]
    return "".join(parts)


def _truthfulness(scenario: Scenario, has_steps: bool) -> list[str]:
    wins, pays = ("a", "p") if scenario.model == "dominant" else ("A", "P")
    budget = scenario.requirements.budget
    if scenario.model == "averse":
        no_loss = _NO_LOSS.format(wins=wins, pays=pays, number="(29)")
        return [_PAYMENTS.format(is_nonnegative=not scenario.rebates), no_loss, _NO_LIES_AT_WORST]
    if budget is None:
        return [_THEOREM7, _RISES.format(wins=wins) if has_steps else ""]
    return [
        _PAYMENTS.format(is_nonnegative=True),
        _NO_LOSS.format(wins=wins, pays=pays, number="(3)"),
        _NO_LIES.format(wins=wins, pays=pays) if has_steps else "",
        _KEEP_THEOREM7 if scenario.continuous else "",
        _BUDGET.format(budget=budget),
    ]


def _array(numbers: Floats, indent: int = 4) -> str:
    return f"np.array({_list(numbers, indent)})"


def _list(numbers: Floats, indent: int) -> str:
    written = ", ".join(f"{number:.12g}" for number in np.asarray(numbers).tolist())
    return "[" + textwrap.fill(written, 100, subsequent_indent=" " * indent, break_on_hyphens=False) + "]"
