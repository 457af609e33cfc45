"""Deciding when a method has stopped paying its way.

Effort is counted from the sizes of the steps taken, in units of about a second on one ordinary core. Unlike a clock,
it is the same in every run, so a solve that ends by itself always ends with the same answer.
"""

import math

# The gap must shrink to this share of what it was to count as progress.
REAL_PROGRESS = 0.7


class Effort:
    """The effort spent, and how much may pass without real progress."""

    def __init__(self, patience: float = math.inf) -> None:
        self.spent = 0.0
        self._patience = patience
        self.renew()

    def renew(self, budget: float = math.inf) -> None:
        """Start on a new gap. Unless patience is endless, spend at most `budget` more on it."""
        self._gap, self._progress_at = math.inf, self.spent
        self._deadline = self.spent + budget if math.isfinite(self._patience) else math.inf

    def note_gap(self, gap: float) -> None:
        if gap < REAL_PROGRESS * self._gap:
            self._gap, self._progress_at = gap, self.spent

    @property
    def exhausted(self) -> bool:
        return self.spent > min(self._progress_at + self._patience, self._deadline)
