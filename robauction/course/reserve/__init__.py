"""The lesson “Reserves and virtual values”."""
