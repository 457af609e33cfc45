"""Small seeded markets with units, turnout, buying, other aims and sets of priors."""

import numpy as np

from robauction import Prior, Scenario

SELLING_WORDS = r"(?i)\b(buyers?|seller|sales?|sold|sell\w*|revenue|reserve|values?|earns)\b(?![\"_])"
_GUARANTEES = [{}, {}, {"objective": "regret"}, {"objective": "share"}, {"radius": 0.1}, {"mixtures": True}]


def random_market(seed):
    rng = np.random.default_rng(seed)
    count, buyers, varies = rng.integers(2, 7), int(rng.integers(1, 5)), rng.random() < 0.4
    values = 10.0 * np.cumsum(rng.integers(1, rng.choice([2, 4]), count))
    priors = [
        Prior(name, rng.dirichlet(np.ones(count)), turnout=rng.dirichlet(np.ones(buyers + 1)) if varies else None)
        for name in "ABC"[: rng.integers(1, 4)]
    ]
    side = {"side": "buy", "outside_price": rng.choice([0.8, 1.2]) * values[-1]} if rng.random() < 0.5 else {}
    quantity = int(rng.choice([1, 1, 2, 3]))
    return Scenario(values, priors, buyers, "dominant", unit="$", quantity=quantity, **side, **rng.choice(_GUARANTEES))
