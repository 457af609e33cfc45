"""Solvers for scenarios that go beyond the paper: wider markets, other aims, and sets of priors."""
