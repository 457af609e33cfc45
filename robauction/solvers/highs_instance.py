"""Moved to `robauction.highs_instance`."""

from robauction.highs_instance import OPTIONS, CheckedHighs, Status, failure, own_thread_pool

__all__ = ["OPTIONS", "CheckedHighs", "Status", "failure", "own_thread_pool"]
