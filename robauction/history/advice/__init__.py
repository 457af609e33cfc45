"""Replaying rules on past auctions, and advising on which rule to run."""
