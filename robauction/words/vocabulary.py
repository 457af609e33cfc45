"""What the parts of a market are called: a sale has buyers, values and revenue; a tender suppliers, costs and savings.

Every word is lower case. Start a sentence or a label with `formatting.capital`.
"""

from dataclasses import dataclass
from typing import Any

from robauction.words.formatting import brief, count, percent


class _Word:
    """One word for a sale and another for a tender."""

    def __init__(self, selling: str, buying: str) -> None:
        self.selling, self.buying = selling, buying

    def __get__(self, words: "Vocabulary", owner: type | None = None) -> str:
        return self.buying if words is not None and words.buying else self.selling


@dataclass(frozen=True)
class Vocabulary:
    side: str = "sell"
    quantity: int = 1
    objective: str = "revenue"
    unit: str = ""

    bidder = _Word("buyer", "supplier")
    bidders = _Word("buyers", "suppliers")
    host = _Word("seller", "buyer")
    value = _Word("value", "cost")
    values = _Word("values", "costs")
    revenue = _Word("revenue", "saving")
    earn = _Word("earn", "save")
    earns = _Word("earns", "saves")
    earned = _Word("earned", "saved")
    reserve = _Word("reserve", "ceiling")
    fallback = _Word("seller's value", "outside price")
    sale = _Word("sale", "purchase")
    sold = _Word("sold", "bought")
    selling = _Word("selling", "buying")
    pays = _Word("pays", "is paid")
    pay = _Word("pay", "are paid")
    # Bids, as the one who runs the auction ranks them.
    best = _Word("highest", "lowest")
    worst = _Word("lowest", "highest")
    better = _Word("higher", "lower")
    worse = _Word("lower", "higher")
    beyond = _Word("above", "below")
    short_of = _Word("below", "above")
    onwards = _Word("up", "down")
    rounded = _Word("down", "up")

    @property
    def buying(self) -> bool:
        return self.side == "buy"

    @property
    def item(self) -> str:
        """What one winner gets."""
        if self.quantity > 1:
            return "a contract" if self.buying else "a unit"
        return "the contract" if self.buying else "the item"

    @property
    def goods(self) -> str:
        """All that is on offer: "the item", "3 units"."""
        return self.item if self.quantity == 1 else count(self.quantity, "contract" if self.buying else "unit")

    @property
    def plain_auction(self) -> str:
        """The textbook rival of a designed auction."""
        return "second-price auction" if self.quantity == 1 else "uniform-price auction"

    @property
    def aim(self) -> str:
        """The choice of aim, as a menu would list it."""
        aims = {
            "revenue": "best guarantee",
            "regret": "least regret",
            "share": "best share of the ideal",
        }
        return aims[self.objective]

    @property
    def guarantee(self) -> str:
        """The name of the figure that the aim guarantees."""
        names = {"revenue": f"guaranteed {self.revenue}", "regret": "largest regret", "share": "guaranteed share"}
        return names[self.objective]

    def score(self, figure: float, like: float | None = None) -> str:
        """That figure: money, as precise as `like` if that is given, or a percentage for a share."""
        return percent(round(figure, 3)) if self.objective == "share" else brief(figure, self.unit, like)

    def doubt(self, radius: float) -> str:
        """The product's one measure of doubt: "10% of buyers may not fit the priors"."""
        return f"{percent(radius)} of {self.bidders} may not fit the priors"


def vocabulary(scenario: Any) -> Vocabulary:
    """The words for a `Scenario`. For anything else, such as a history, build a `Vocabulary` directly."""
    return Vocabulary(scenario.side, scenario.quantity, scenario.objective, scenario.unit)
