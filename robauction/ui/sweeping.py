"""Running a sweep for a page. What if and Stress test both do."""

from collections.abc import Callable
from functools import partial

from robauction.ui.computing import computed
from robauction.what_if import sweeps
from robauction.what_if.dials import Dial
from robauction.what_if.sweeps import Sweep


def swept(
    name: str,
    dial: Dial,
    settings: tuple[float, ...],
    forms: tuple[str, ...],
    meanwhile: Callable[[], object] | None = None,
) -> Sweep:
    """A long sweep shows its progress here, and after Stop it has the points that were finished."""
    run = partial(sweeps.run, dial, settings, forms)
    return computed(
        f"sweep-{name}",
        sweeps.run,
        *run.args,
        doing="Finding the exact optimum at each point" if "any" in forms else "Finding the best rule at each point",
        try_here=run if sweeps.is_quick(dial, forms) else None,
        meanwhile=meanwhile,
    )
