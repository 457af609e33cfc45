"""The lesson “Ironing”."""
