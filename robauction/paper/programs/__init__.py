"""A scenario's program as users see it: in CVXPY, as mathematics, and as files."""
