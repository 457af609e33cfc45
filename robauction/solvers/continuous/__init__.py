"""Solving when values fall between the listed ones."""
