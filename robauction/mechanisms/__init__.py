"""Mechanisms, which say who wins and who pays for any bids, and their verifier."""
