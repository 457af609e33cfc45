"""Choosing the aim."""
