"""Which columns of a sheet play which part in a history of auctions."""

from dataclasses import dataclass

from robauction.errors import InputError
from robauction.history.bids.auctions import CLOSING_PRICES, FIRST_PRICE, OPEN, VALUES
from robauction.history.remedies import Remedy
from robauction.problem import fields
from robauction.problem.fields import one_or_several
from robauction.problem.prior import SIDES
from robauction.sheets.cells import as_text
from robauction.sheets.options import PERIODS

KINDS = (VALUES, OPEN, FIRST_PRICE, CLOSING_PRICES)
EMPTY_MEANINGS = ("unsold", "missing")
# What a bidder's several rows in one auction can be: revised bids, line items, or bids on separate lots.
REPEATS = BEST, ADD, SEPARATE = ("best", "add", "separate")
# As the winner or paid column, this says that the file has no such record, whatever its headings suggest.
NO_COLUMN = "none"
# Among the entries that mean unsold, this word stands for every negative amount.
NEGATIVE = "negative"

Filters = tuple[tuple[str, tuple[str, ...]], ...]


@dataclass(frozen=True)
class Selection:
    """The fields are the arguments of `read_history`. `where` keeps the rows with one of the texts in each column."""

    value: tuple[str, ...]
    auction: tuple[str, ...] = ()
    bidder: str | None = None
    today: float | str | None = None
    by: str | None = None
    period: str | None = None
    each: str | None = None
    date: str | None = None
    relative_to: str | None = None
    where: Filters = ()
    kind: str | None = None
    side: str | None = None
    currency: str | None = None
    empty: str | None = None
    buyers: int | None = None
    seller_value: float = 0.0
    seller_value_stated: bool = False
    outside_price: float | None = None
    keep_wild: bool = False
    line: str | None = None
    repeats: str | None = None
    winner: str | None = None
    paid: str | None = None
    unsold: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        choices = {"kind": KINDS, "side": SIDES, "period": PERIODS, "empty": EMPTY_MEANINGS, "repeats": REPEATS}
        for name, known in choices.items():
            given = getattr(self, name)
            if given is not None and fields.text(given, name) not in known:
                raise InputError(f'{name}: "{given[:40]}" is unknown. {fields.suggestion(given[:40], known)}')
        if not self.value:
            raise InputError("No column of amounts is chosen. Choose the one that holds the bids or prices.")
        if self.bidder and not self.auction and not self.is_wide:
            raise InputError("A bidder column needs an auction column too. Choose one, or leave both out.")
        if self.adds_lines and not self.bidder and not self.is_wide:
            raise InputError("Line items are added up for each bidder. Choose the bidder column too.")
        if self.line and self.repeats not in (None, ADD):
            raise InputError(f'Line items are added up, so repeats cannot be "{self.repeats}". Leave one of them out.')
        if self.period and not self.by:
            raise InputError(
                "A period divides a column of dates into segments. Choose that column, or leave the period out."
            )
        if self.kind == FIRST_PRICE and not self.auction and not self.is_wide:
            raise InputError(
                "To work out values from first-price bids, we need to know which bids competed. "
                "Choose the auction column."
            )
        if self.buyers is not None and (fields.number(self.buyers, "buyers") < 1 or self.buyers % 1):
            raise InputError(f"buyers is {self.buyers}. Enter a whole number, 1 or more.")
        if fields.number(self.seller_value, "The seller's value") and self.buying:
            raise InputError("A tender has no seller's value. Give what a failed tender costs as the outside price.")
        if self.outside_price is not None:
            fields.number(self.outside_price, "The outside price")
            if not self.buying:
                raise InputError(f"An outside price is only for tenders. If these are tenders, {Remedy.TENDER}.")
        if not isinstance(self.today, str | None):
            fields.number(self.today, "Today's reserve")

    @property
    def is_wide(self) -> bool:
        """Whether a row has several amounts: one for each bidder or, with a bidder column, one for each round."""
        return len(self.value) > 1

    @property
    def adds_lines(self) -> bool:
        return bool(self.line) or self.repeats == ADD

    @property
    def columns(self) -> list[str]:
        """The columns that say what the bids and auctions are."""
        others = (self.bidder, self.by, self.each, self.date, self.relative_to, self.line)
        return [*self.value, *self.auction, *filter(None, others)]

    @property
    def buying(self) -> bool:
        return self.side == "buy"

    @property
    def closing_prices(self) -> bool:
        return self.kind == CLOSING_PRICES


def unsold_entries(given: object) -> tuple[str, ...]:
    entries = one_or_several(given)
    return tuple(as_text(entry) if isinstance(entry, float) else str(entry) for entry in entries)


def filters(conditions: list[tuple[str, str]]) -> Filters:
    """Texts for one column are alternatives; different columns must all match."""
    texts: dict[str, tuple[str, ...]] = {}
    for column, text in conditions:
        key = next((name for name in texts if name.casefold() == column.strip().casefold()), column.strip())
        texts[key] = (*texts.get(key, ()), text)
    return tuple(texts.items())
