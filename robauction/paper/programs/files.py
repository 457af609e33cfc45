"""A stated program as files for other tools: MPS, LP, or a Python script."""

import tempfile
from pathlib import Path
from typing import Literal

import cvxpy as cp
import highspy
import numpy as np
from scipy import sparse

from robauction.highs_instance import CheckedHighs
from robauction.solvers.statement import Statement

_MATRIX_SCRIPT = '''\
"""The robust auction's program, written out as matrices. SciPy is installed with CVXPY."""

import cvxpy as cp
import numpy as np
from scipy import sparse

inf = np.inf
costs = np.array({costs})
lowest, highest = np.array({lowest}), np.array({highest})
least, most = np.array({least}), np.array({most})
matrix = sparse.csc_array(({entries}, {rows}, {starts}), shape=(len(least), len(costs)))

x = cp.Variable(len(costs), bounds=[lowest, highest])
totals, has_least, has_most = matrix @ x, least > -inf, most < inf
constraints = [totals[has_least] >= least[has_least]] if has_least.any() else []
constraints += [totals[has_most] <= most[has_most]] if has_most.any() else []
problem = cp.Problem(cp.{sense}(costs @ x + {offset!r}), constraints)
problem.solve(solver=cp.SCIPY)
print("optimum:", problem.value)
'''


def model_file(statement: Statement, kind: Literal["mps", "lp"]) -> bytes:
    """A file whose optimal value is that of the program. Its columns are named after the variables."""
    highs = _loaded(statement.problem)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"program.{kind}"
        highs.writeModel(str(path))
        return path.read_bytes()


def script(statement: Statement) -> str:
    """The statement's own script if it has one, and otherwise its matrices."""
    if statement.script:
        return statement.script()
    highs = _loaded(statement.problem)
    highs.ensureColwise()
    model = highs.getLp()
    matrix = model.a_matrix_
    lists = {
        "costs": model.col_cost_,
        "lowest": model.col_lower_,
        "highest": model.col_upper_,
        "least": model.row_lower_,
        "most": model.row_upper_,
        "entries": matrix.value_,
        "rows": matrix.index_,
        "starts": matrix.start_,
    }
    sense = type(statement.problem.objective).__name__
    return _MATRIX_SCRIPT.format(
        sense=sense, offset=model.offset_, **{name: np.asarray(each).tolist() for name, each in lists.items()}
    )


def _loaded(problem: cp.Problem) -> CheckedHighs:
    """CVXPY's standard form is to minimise c·x, with A x = b in the first rows and A x ≤ b in the rest."""
    data = problem.get_problem_data(cp.HIGHS)[0]
    matrix, limits, equations = sparse.csr_array(data["A"]), data["b"], data["dims"].zero
    height, width = matrix.shape
    lowest = np.full(width, -np.inf) if data["lower_bounds"] is None else data["lower_bounds"].copy()
    highest = np.full(width, np.inf) if data["upper_bounds"] is None else data["upper_bounds"].copy()
    binaries = np.array(data["bool_vars_idx"], dtype=int)
    lowest[binaries], highest[binaries] = 0, 1
    is_maximised = isinstance(problem.objective, cp.Maximize)

    highs = CheckedHighs()
    highs.addVars(width, lowest, highest)
    highs.changeColsCost(width, np.arange(width), -data["c"] if is_maximised else data["c"])
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize if is_maximised else highspy.ObjSense.kMinimize)
    highs.changeObjectiveOffset(_constant_of(problem.objective.expr))
    highs.changeColsIntegrality(len(binaries), binaries, np.full(len(binaries), highspy.HighsVarType.kInteger))
    least = np.where(np.arange(height) < equations, limits, -np.inf)
    highs.addRows(height, least, limits, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    # Columns come in the order in which the problem meets its variables, and each variable column by column.
    if width == sum(variable.size for variable in problem.variables()):
        for column, name in enumerate(name for variable in problem.variables() for name in _names(variable)):
            highs.passColName(column, name)
    return highs


def _constant_of(affine: cp.Expression) -> float:
    zeros = {id(variable): cp.Constant(np.zeros(variable.shape)) for variable in affine.variables()}
    return float(affine.tree_copy(zeros).value)


def _names(variable: cp.Variable) -> list[str]:
    places = (reversed(place) for place in np.ndindex(variable.shape[::-1]))
    return ["_".join([variable.name(), *map(str, place)]) for place in places]
