"""Solving a scenario with groups. The methods are described in docs/methods/groups.md."""
