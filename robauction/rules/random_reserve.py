"""A second-price auction whose reserve is drawn at random, in words."""

from collections.abc import Sequence

import numpy as np

from robauction.words.formatting import capital, chance, listing, price
from robauction.words.vocabulary import Vocabulary

MOST_LISTED = 4


def state_random_reserve(drawn: Sequence[tuple[float, float]], words: Vocabulary) -> list[str]:
    """`drawn` has each chance with its reserve, from the lowest amount up. The result is plain text."""
    return [
        f"Before the bidding, draw the {words.reserve} at random: {_chances(drawn, words)}.",
        f"The {words.best} bid that meets the {words.reserve} wins, and {words.pays} the second-{words.best} bid or "
        f"the {words.reserve}, whichever is {words.better}.",
    ]


def why_random(words: Vocabulary) -> str:
    return (
        f"The facts allow a market in which many {words.bidders} fall just short of any one {words.reserve}. "
        f"No market can do that to many {words.reserve}s at once, so a draw guarantees more. "
        f"{capital(words.bidders)} still do best by bidding honestly, whether or not they see the draw."
    )


def _chances(drawn: Sequence[tuple[float, float]], words: Vocabulary) -> str:
    if len(drawn) <= MOST_LISTED:
        return listing([f"{price(amount, words.unit)} with a chance of {chance(share)}" for share, amount in drawn])
    chances, amounts = np.array(drawn).T
    middle = amounts[np.searchsorted(np.cumsum(chances), 0.5)]
    lowest, highest = (price(amount, words.unit) for amount in amounts[[0, -1]])
    if chances.max() >= 0.4:
        likeliest = f"{price(amounts[chances.argmax()], words.unit)} with a chance of {chance(chances.max())}"
        return f"it lies between {lowest} and {highest}, and is {likeliest}"
    return f"it lies between {lowest} and {highest}, and is at most {price(middle, words.unit)} about half of the time"
