"""Long computations, run in worker processes that can be stopped."""
