"""HiGHS with the project's settings and with every status read. Unlike `highs`, this module does not load CVXPY."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import highspy

from robauction.errors import SolverError

Status = highspy.HighsModelStatus

# One thread gives the same answer on every machine.
# HiGHS drops coefficients under `small_matrix_value`; 1e-12 is the least it allows.
OPTIONS: dict[str, Any] = {
    "threads": 1,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}

_this_thread = threading.local()


@contextmanager
def own_thread_pool() -> Iterator[None]:
    """Run HiGHS without depending on, or affecting, the user's own HiGHS solves.

    HiGHS keeps a pool of workers for each calling thread, and refuses to run if a later solve asks for a pool of
    another size. So the pool is dropped before and after our solve, and the next solve starts the pool it wants.
    """
    if getattr(_this_thread, "is_solving", False):  # a solve inside a callback must leave the running pool alone
        yield
        return
    _this_thread.is_solving = True
    highspy.Highs.resetGlobalScheduler(True)
    try:
        yield
    finally:
        highspy.Highs.resetGlobalScheduler(True)
        _this_thread.is_solving = False


def failure(status: str) -> SolverError:
    """The error for a solve that HiGHS could not finish, although it had the time."""
    return SolverError(
        f"The solver, HiGHS, failed ({status}). Values that are almost equal or almost impossible can cause this, "
        "so remove them or try another method. If every scenario fails, reinstall the highspy package."
    )


class CheckedHighs:
    """A silent `highspy.Highs` whose methods raise `SolverError` where HiGHS would only return an error code."""

    def __init__(self, **options: Any) -> None:
        self._highs = highspy.Highs()
        self.configure({"output_flag": False} | OPTIONS | options)

    def configure(self, options: dict[str, Any]) -> None:
        for name, value in options.items():
            self.setOptionValue(name, value)

    def run(self) -> highspy.HighsModelStatus:
        """Solve, and return how that ended. A failure is returned too, so that the caller can try other settings."""
        with own_thread_pool():
            refused = self._highs.run() == highspy.HighsStatus.kError
        return Status.kSolveError if refused else self._highs.getModelStatus()

    def run_to_optimum(self) -> None:
        """For a program that is known to have an optimum. A warm start can go astray, so a cold one follows it."""
        if self.run() != Status.kOptimal:
            self._highs.clearSolver()
            if (status := self.run()) != Status.kOptimal:
                raise self.failure(status)

    def failure(self, status: highspy.HighsModelStatus) -> SolverError:
        return failure(self._highs.modelStatusToString(status).lower())

    def subscribe(self, event: str, callback: Callable[[Any], object]) -> None:
        """`event` names one of highspy's callbacks, such as "cbMipInterrupt"."""
        getattr(self._highs, event).subscribe(callback)

    def __getattr__(self, name: str) -> Callable[..., Any]:
        method = getattr(self._highs, name)

        def checked(*arguments: Any) -> Any:
            answer = method(*arguments)
            if isinstance(answer, highspy.HighsStatus) and answer == highspy.HighsStatus.kError:
                raise failure(f"it refused {name}")
            return answer

        return checked
