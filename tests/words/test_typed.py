import pytest

from robauction.words import glossary
from robauction.words.formatting import money
from robauction.words.typed import typed_amount


@pytest.mark.parametrize(
    ("typed", "amount"),
    [("6,5", 6.5), ("6.50", 6.5), (" $ 1,250.5", 1250.5), ("−3", -3), ("-$3,25", -3.25), ("$–3", -3), (",5", 0.5)],
)
def test_an_amount_is_read_as_it_was_meant(typed, amount):
    assert typed_amount(typed, "$") == amount


@pytest.mark.parametrize("typed", ["", "six", "1,2,3", "3-4", "nan", "1e3", "--2"])
def test_anything_else_is_not_an_amount(typed):
    assert typed_amount(typed, "$") is None


@pytest.mark.parametrize("amount", [-12.5, 0, 7.25, 1250, -45000])
def test_an_amount_that_we_print_can_be_pasted_back(amount):
    assert typed_amount(money(amount, "$"), "$") == amount


@pytest.mark.parametrize(
    ("typed", "term"),
    [
        ("winner’s curse", "winner's curse"),
        ("winners curse", "winner's curse"),
        ("Myersonʼs lemma", "Myerson's lemma"),
        ("second–price auction", "generalised second-price auction"),
        ("max min", "max-min"),
        ("contamination", "doubt"),
        ("Kocyigit", "paper"),
    ],
)
def test_the_glossarys_search_ignores_punctuation_and_accents(typed, term):
    assert glossary.search(typed)[0] == term
