"""The lesson “The wrong prior”."""
