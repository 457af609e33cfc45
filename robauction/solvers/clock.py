"""How long a solve has run, and whether it must end."""

import math
import time
from collections.abc import Callable

from robauction.solvers.solution import Ending

ShouldStop = Callable[[], bool]


class Clock:
    """It starts when it is made. `time_limit` is in seconds."""

    def __init__(self, time_limit: float = math.inf, should_stop: ShouldStop | None = None) -> None:
        self._started = time.perf_counter()
        self._time_limit, self._should_stop = time_limit, should_stop

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def remaining(self) -> float:
        return max(self._time_limit - self.seconds, 0.0)

    def interruption(self) -> Ending | None:
        if self._should_stop and self._should_stop():
            return "stopped"
        return "time limit" if self.remaining == 0 else None
