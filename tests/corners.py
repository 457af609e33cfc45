"""Scenarios at the edges of what users may enter."""

from dataclasses import replace

import numpy as np

from robauction import Scenario
from robauction.priors.families import shaped
from robauction.priors.gallery import PAPER_EXAMPLE
from robauction.priors.perturb import perturbed
from robauction.problem.scenario import Source
from tests.support import case

AWKWARD_NAMES = [
    "$5 or $10",
    "<b>x</b>",
    "=1+1",
    "*a*",
    "Çağıl",
    ("A very long name " * 12)[:199] + "!",
    ":smile: -> %{y}",
]
_DOMINANT = PAPER_EXAMPLE.replace(model="dominant")
_FINE = np.arange(1.0, 101)


def near_uniform(names, values=5):
    return dict(zip(names, perturbed(np.full(values, 1 / values), 0.1, len(names), seed=3), strict=True))


CORNERS = {
    "one value": Scenario([7], {"f": [1], "g": [1]}),
    "one value, zero": Scenario([0], {"f": [1]}, model="averse"),
    "one prior": case("small-value-zero"),
    "one buyer": case("small-one-buyer"),
    "50 buyers": PAPER_EXAMPLE.replace(buyers=50),
    "50 averse buyers": PAPER_EXAMPLE.replace(buyers=50, model="averse"),
    "20 priors": Scenario(range(1, 6), near_uniform([f"Prior {k}" for k in range(20)])),
    "100 values": Scenario(_FINE, [shaped(kind, _FINE, kind) for kind in ("normal", "lognormal")], unit="EUR"),
    "zero probabilities": case("small-empty-bins"),
    "never sell": PAPER_EXAMPLE.replace(seller_value=9),
    "dominant": case("small-dominant"),
    "averse with rebates": case("averse-rebates"),
    "millions": case("small-millions").replace(unit="$"),
    "awkward names": Scenario(range(1, 6), near_uniform(AWKWARD_NAMES), name="<i>$1</i> & *$2*", unit="$"),
    "a tender with units, turnout and doubt": _DOMINANT.replace(
        buyers=3,
        priors=[replace(prior, turnout=[1, 2, 3, place]) for place, prior in enumerate(_DOMINANT.priors)],
        side="buy",
        outside_price=4.5,
        quantity=2,
        radius=0.1,
    ),
    "mixtures, from bids that are gone": _DOMINANT.replace(
        mixtures=True, todays_reserve=2.5, source=Source(AWKWARD_NAMES[0], 90, 30, "", AWKWARD_NAMES[1:4])
    ),
    "a share of nothing, with units to spare": _DOMINANT.replace(objective="share", quantity=3, seller_value=9),
}
