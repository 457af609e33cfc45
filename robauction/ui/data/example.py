"""An invented bid history in which a higher reserve pays. Your data shows it until a file is uploaded."""

import datetime
from functools import cache

import numpy as np

EXAMPLE_NAME = "Invented bike auctions.csv"
# Each market's median value, its spread (of the logarithm), and how many bidders come on average.
_MARKETS = {"Weekday": (115, 0.25, 2.2), "Weekend": (130, 0.22, 2.8), "Clearance": (105, 0.28, 2.2)}
_AUCTIONS = 360
_OPENING_BID = 40


@cache
def example_history() -> bytes:
    """Sealed bids for second-hand bicycles, where few bidders come and the opening bid is low.

    Some bidders bid twice, a few rows have no bidder, and a lot with no bid has a row of its own.
    """
    random = np.random.default_rng(6)
    lines = ["auction,bidder,bid,opening bid,date,market"]
    for auction in range(_AUCTIONS):
        market = list(_MARKETS)[auction % len(_MARKETS)]
        median, spread, turnout = _MARKETS[market]
        # The first day is a Thursday, and each week has one auction in each market.
        day = datetime.date(2023, 1, 5) + datetime.timedelta(weeks=auction // 3, days=(0, 2, 4)[auction % 3])
        rows = []
        for bidder in random.choice(200, random.binomial(6, turnout / 6), replace=False):
            value = median * random.lognormal(0, spread)
            name = "" if random.random() < 0.005 else f"B{bidder:03}"
            bids = [0.8 * value, value][int(random.random() > 0.15) :]
            rows += [f"{name},${bid:.2f}" for bid in bids if bid >= _OPENING_BID]
        lines += [f"{1001 + auction},{row},${_OPENING_BID},{day},{market}" for row in rows or [","]]
    return "\n".join([*lines, ""]).encode()
