"""An optimisation program as a user sees it: in CVXPY, and line by line as mathematics.

`robauction.program`, the tab "The program" and its downloads all work from a `Statement`. A kind of scenario that has
its own solver supplies one from `solvers/KIND/statement.py`, with a function `statement(scenario)`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from robauction.mechanisms.base import Mechanism
from robauction.problem.arrays import Floats, Indices

if TYPE_CHECKING:
    import cvxpy as cp


class Line(NamedTuple):
    """A formula in LaTeX, one plain sentence that explains it, and its number in the paper, such as "(12)"."""

    formula: str
    meaning: str
    number: str = ""


class Tables(NamedTuple):
    """The chances of winning and the payments, with a row for each bid and a column for each row of `rivals`.

    `values` are the bids, if they are not the scenario's own values.
    """

    allocation: "cp.Expression"
    payment: "cp.Expression"
    rivals: Indices
    values: Floats | None = None


@dataclass(frozen=True, eq=False)
class Statement:
    """Give every variable a name and finite bounds: without bounds, CVXPY can get a user's `cp.max` wrong.

    Attributes:
        problem: A linear or mixed-integer program. Its optimal value is the scenario's revenue, regret or share.
        revenue: The revenue under each prior that the solution will list, in the scenario's money.
        read: Gives the auction that the variables hold after a solve, in the form that `verify` takes.
        introduction: Plain sentences that say what the program chooses, and which auctions it ranges over.
        lines: The objective, and then each kind of constraint.
        symbols: Each symbol of the formulas, with its meaning.
        tables: What users may constrain besides the revenue, if the program has such tables.
        allowance: By how much a truthful auction could beat the optimal value. Infinite if that is not known.
        script: Writes a stand-alone Python script that states the program. By default, its matrices are written out.
        untidiness: A convex expression that is least for the plainest auction. It chooses among the optima.
    """

    problem: "cp.Problem"
    revenue: "cp.Expression"
    read: Callable[[], Mechanism]
    introduction: str
    lines: tuple[Line, ...]
    symbols: tuple[Line, ...] = ()
    tables: Tables | None = None
    allowance: float = 0.0
    script: Callable[[], str] | None = None
    untidiness: "cp.Expression | None" = None
