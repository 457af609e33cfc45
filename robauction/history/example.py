"""An invented bid history, for a first look at what a file gives."""

import datetime
from functools import cache

import numpy as np

EXAMPLE_NAME = "Invented bike auctions.csv"
# Each market's median value and spread (of the logarithm).
_MARKETS = {"Weekday": (105, 0.22), "Weekend": (130, 0.2), "Clearance": (90, 0.3)}
_AUCTIONS = 180


@cache
def example_history() -> bytes:
    """Sealed bids for second-hand bicycles. Some bidders bid twice, and a few rows have no bidder."""
    random = np.random.default_rng(6)
    lines = ["auction,bidder,bid,date,market"]
    for auction in range(_AUCTIONS):
        market = list(_MARKETS)[auction % len(_MARKETS)]
        median, spread = _MARKETS[market]
        # The first day is a Thursday, and each week has one auction in each market.
        day = datetime.date(2023, 1, 5) + datetime.timedelta(weeks=auction // 3, days=(0, 2, 4)[auction % 3])
        for bidder in random.choice(200, random.integers(2, 6), replace=False):
            value = median * random.lognormal(0, spread)
            name = "" if random.random() < 0.01 else f"B{bidder:03}"
            for bid in [0.8 * value, value][int(random.random() > 0.15) :]:
                lines.append(f"{1001 + auction},{name},${bid:.2f},{day},{market}")
    return "\n".join([*lines, ""]).encode()
