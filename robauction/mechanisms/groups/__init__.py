"""Mechanisms that may treat two or three groups of bidders differently."""
