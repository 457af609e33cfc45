"""The lesson “Two priors”."""
