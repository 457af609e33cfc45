"""The lessons, one folder each. Every example is invented."""
