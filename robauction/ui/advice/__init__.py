"""Advice and replay on the pages."""
