import random
import re
from decimal import Decimal

import numpy as np
import pytest

from robauction.words import formatting
from robauction.words.formatting import (
    brief,
    brief_range,
    capital,
    chance,
    chance_range,
    difference,
    listing,
    money,
    percent,
    price,
    short_percent,
)
from robauction.words.vocabulary import Vocabulary


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (money(3.010385), "3.0104"),
        (money(2.7555, "$"), "$2.76"),
        (money(68.93414, "$"), "$68.93"),
        (money(11450158.9, "EUR"), "11,450,159 EUR"),
        (money(-12.5, "€"), "−€12.50"),
        (money(-1e-15, like=3), "0.0000"),
        (money(0.00012345), "0.0001234"),
        (price(2.5, "$"), "$2.50"),
        (price(2e10), "20,000,000,000"),
        (percent(0.5), "50%"),
        (percent(0.99996), "99.996%"),
        (percent(0.000031), "0.0031%"),
        (listing(["a", "b", "c"]), "a, b and c"),
        (listing(list("abcdef")), "a, b, c and 3 more"),
        (brief(3.010385), "3.010"),
        (brief(225.2993, "$"), "$225"),
        (brief(99.9999, "$"), "$100"),
        (brief(11452.3, "$"), "$11,450"),
        (brief(1.5812, "× appraisal"), "1.58 × appraisal"),
        (brief(-1e-15, like=3), "0.000"),
        (brief_range(225.1, 225.3, "$"), "$225"),
        (difference(0.004779, 225.3), "under 0.1%"),
        (difference(-7.9, 225.3, "$"), "$8 (3.5%)"),
        (difference(0.00337, 3.01), "0.1%"),
        (difference(52.2, 225.3, "$"), "$52 (23%)"),
        (difference(0.0904, 2.92), "0.090 (3.1%)"),
        (difference(4, 0, "$"), "$4.00"),
        (difference(0, 5), "nothing"),
        (short_percent(0.000021), "under 0.1%"),
        (short_percent(0.9643), "96.4%"),
        (short_percent(-0.05), "−5%"),
        (chance(1 + 1e-15), "100%"),
        (chance(1e-4), "under 1%"),
        (chance_range(0.999, 0.99999), "over 99%"),
        (chance_range(0.95, 0.99999), "at least 95%"),
        (chance_range(0.001, 0.4), "up to 40%"),
        (chance_range(0.62, 0.84), "62% to 84%"),
        (capital("the “eBay” prior"), "The “eBay” prior"),
    ],
)
def test_formatting(shown, expected):
    assert shown == expected


@pytest.mark.parametrize("unit", ["", "$"])
def test_a_brief_amount_has_three_or_four_digits_and_is_close(unit):
    for amount in 10 ** np.random.default_rng(0).uniform(-6, 9, 500):
        digits = re.sub(r"[^\d.]", "", brief(amount, unit))
        assert len(digits.replace(".", "").strip("0")) <= 4
        assert float(digits) == pytest.approx(amount, rel=0.005)


def test_a_tender_has_its_own_words():
    sale, tender = Vocabulary(), Vocabulary("buy", 3, "share")
    assert (sale.bidders, sale.reserve, sale.goods, sale.guarantee) == (
        "buyers",
        "reserve",
        "the item",
        "guaranteed revenue",
    )
    assert (tender.value, tender.revenue, tender.best, tender.goods) == ("cost", "saving", "lowest", "3 contracts")
    assert tender.doubt(0.1) == "10% of suppliers may not fit the priors" and tender.score(0.873) == "87.3%"


def test_rounded_figures_add_up_as_they_are_printed():
    def read(text):
        return Decimal(text.replace("$", "").replace(",", "").replace("−", "-"))

    rng = random.Random(0)
    for _ in range(500):
        size = 10 ** rng.uniform(-2, 7)
        parts = [size * rng.uniform(0.1, 1) for _ in range(3)]
        low, high = parts[0], sum(parts)
        written = formatting.Rounded([low, high], "$")
        assert read(written(low)) + read(written.gap(low, high)) == read(written(high))
        assert sum(map(read, written.parts(parts))) == read(written(high))


def test_a_gap_that_rounding_hides_is_not_called_zero():
    written = formatting.Rounded([215.1, 215.4], "$")
    assert (written.gap(215.1, 215.4), written.gap(215.1, 215.1)) == ("under $1", "$0")
