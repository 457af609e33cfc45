"""The lesson “Why truth pays”."""
