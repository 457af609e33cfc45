"""Seeded sets of priors near a base prior, as in the paper's experiments."""

import numpy as np

from robauction.errors import InputError
from robauction.problem.arrays import Floats


def perturbed(base: Floats, epsilon: float, count: int, seed: int) -> Floats:
    """`count` random priors with every probability within ±`epsilon` of `base`. Shape (count, m)."""
    if not 0 <= epsilon <= 1:
        raise InputError(f"ε is {epsilon:g}. Enter a change in probability from 0 to 1.")
    lowest, highest = np.maximum(base - epsilon, 0), np.minimum(base + epsilon, 1)
    drawn = np.random.default_rng(seed).uniform(lowest, highest, (count, len(base)))
    # Dividing by the sum could leave the ±ε box. Moving each entry part of the way to its own limit cannot.
    excess = drawn.sum(axis=1, keepdims=True) - 1
    room = np.where(excess > 0, drawn - lowest, highest - drawn)
    total_room = room.sum(axis=1, keepdims=True)
    return np.maximum(drawn - excess * room / np.where(total_room > 0, total_room, 1), 0)
