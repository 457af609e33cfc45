"""Deciding when a method has stopped making progress.

Effort is counted from the sizes of the steps taken, in units of about a second on one ordinary core. Unlike a clock,
it is the same in every run, so a solve that ends by itself always ends with the same answer.
"""

import math

# Real progress shrinks the gap to this share of what it was, or raises the revenue by this share.
REAL_SHRINKING = 0.7
REAL_RISE = 1e-3


class Effort:
    """The effort spent, and how much may pass without real progress."""

    def __init__(self, patience: float = math.inf) -> None:
        self.spent = 0.0
        self._patience = patience
        self.renew()

    def renew(self, budget: float = math.inf) -> None:
        """Start on a new gap. Unless patience is endless, spend at most `budget` more on it."""
        self._gap, self._revenue, self._progress_at = math.inf, 0.0, self.spent
        self._deadline = math.inf if self.is_endless else self.spent + budget

    def note(self, revenue: float, bound: float) -> None:
        if bound - revenue < REAL_SHRINKING * self._gap or revenue > (1 + REAL_RISE) * self._revenue:
            self._gap, self._revenue, self._progress_at = bound - revenue, revenue, self.spent

    @property
    def is_endless(self) -> bool:
        """Whether the user named the method, which then goes on until it has a proof or time runs out."""
        return math.isinf(self._patience)

    @property
    def exhausted(self) -> bool:
        return self.spent > min(self._progress_at + self._patience, self._deadline)
