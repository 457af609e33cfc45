"""Mechanisms: who wins and who pays, for any bids."""
