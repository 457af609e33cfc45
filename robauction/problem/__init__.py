"""The problem to solve, and its arithmetic."""
