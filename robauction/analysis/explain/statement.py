"""Any solved auction in words. A simple rule or a ranking is stated in full. A table is not: charts show it."""

from typing import NamedTuple

import numpy as np

from robauction.analysis.explain.cells import MechanismCells, amount_at, bid_text
from robauction.analysis.explain.groups.words import table_in_words
from robauction.analysis.explain.price_words import price_rule, worked_example
from robauction.analysis.explain.prices import has_threshold_prices, typical_case
from robauction.analysis.explain.ranking import Ranking, as_ranking
from robauction.analysis.explain.surprises import Surprise, find_surprises
from robauction.mechanisms.facts.random_reserve import drawn_reserves
from robauction.problem.scenario import Scenario
from robauction.rules.random_reserve import state_random_reserve
from robauction.rules.requirements import needs_price_cap
from robauction.rules.rule import Rule
from robauction.rules.statement import state_rule, worked_price
from robauction.solvers.solution import Solution
from robauction.words.formatting import listing, price
from robauction.words.vocabulary import vocabulary

MOST_BANDS_STATED = 4


class AuctionWords(NamedTuple):
    """Plain text, to be escaped where it is shown. A part that does not apply is empty.

    Attributes:
        rule: Who wins, and then at what price.
        example: One price, worked out.
        reason: Why the auction has a band.
        rounding: How real bids are counted. A simple rule does not round them.
        unexpected: What the auction does that a seller would not expect.
        is_table: Whether only a table can say who wins.
    """

    rule: tuple[str, ...]
    example: str = ""
    reason: str = ""
    rounding: str = ""
    unexpected: tuple[Surprise, ...] = ()
    is_table: bool = False

    @property
    def surprises(self) -> tuple[str, ...]:
        """Each warning, followed by its example."""
        return tuple(" ".join(each).strip() for each in self.unexpected)


def describe_auction(solution: Solution) -> AuctionWords:
    if solution.rule is not None:
        return _simple_rule(solution.rule, (solution if solution.scenario.priors else solution.as_listed()).scenario)
    if drawn := drawn_reserves(solution.mechanism):
        words, (_, likeliest) = vocabulary(solution.scenario), max(drawn)
        example = worked_price(Rule(likeliest, side=words.side), words.unit)
        suppose = f"Suppose that the draw gives {price(likeliest, words.unit)}."
        return AuctionWords(tuple(state_random_reserve(drawn, words)), f"{suppose} {example}")
    solution = solution.as_listed()
    if solution.scenario.groups:
        return AuctionWords(
            table_in_words(solution.scenario), rounding=steps_in_words(solution.scenario), is_table=True
        )
    scenario, cells = solution.scenario, MechanismCells(solution)
    ranking = as_ranking(cells)
    if ranking and ranking.reserve > cells.last:
        words = vocabulary(scenario)
        return AuctionWords((f"Nothing is ever {words.sold}, because no {words.sale} would improve the guarantee.",))
    bands = ranking.bands if ranking and scenario.buyers > scenario.quantity else []
    is_table = ranking is None or len(bands) > MOST_BANDS_STATED
    winners = ["No short rule describes this auction: a table gives the chances of winning for every set of bids."]
    if ranking and not is_table:
        winners = _who_wins(scenario, ranking, bands)
    by_threshold = has_threshold_prices(cells)
    return AuctionWords(
        rule=(*winners, *price_rule(cells, by_threshold)),
        example=worked_example(scenario, typical_case(solution)) if by_threshold else "",
        reason=_why_a_band(scenario) if bands and not is_table else "",
        rounding=steps_in_words(scenario),
        unexpected=tuple(find_surprises(solution, cells, is_table)),
        is_table=is_table,
    )


def rule_in_words(solution: Solution) -> list[str]:
    """The sentences that tell a bidder how the auction works."""
    said = describe_auction(solution)
    return [sentence for sentence in (said.rounding, *said.rule, said.example) if sentence]


def steps_in_words(scenario: Scenario) -> str:
    """How the exact optimum counts a bid that is not one of the scenario's values."""
    words, gaps = vocabulary(scenario), np.diff(scenario.grid)
    cap = bid_text(scenario, len(gaps))
    if not len(gaps):
        return f"Any bid {words.beyond} {cap} counts as {cap}."
    steps = f"in steps of {price(gaps[0], scenario.unit)}"
    if np.ptp(gaps) > 1e-9 * scenario.scale:
        steps = f"to one of {len(scenario.values)} set amounts"
    return f"Bids are rounded {words.rounded} {steps}, and any bid {words.beyond} {cap} counts as {cap}."


def _simple_rule(rule: Rule, scenario: Scenario) -> AuctionWords:
    typical = float(
        scenario.group_probabilities.mean(axis=(0, 1)) @ scenario.grid if scenario.priors else scenario.grid.mean()
    )
    if scenario.buyers <= scenario.quantity and rule.reserve is not None:
        words, reserve = vocabulary(scenario), price(rule.reserve, scenario.unit)
        limit = "at most" if words.buying else "at least"
        return AuctionWords((f"Every bid of {limit} {reserve} wins and {words.pays} {reserve}.",))
    two_bidders = scenario.buyers == 2
    return AuctionWords(
        rule=tuple(state_rule(rule, scenario.unit, scenario.quantity, two_bidders=two_bidders)),
        example=worked_price(rule, scenario.unit, scenario.quantity, typical, two_bidders),
        reason=_why_a_band(scenario) if rule.pools else "",
    )


def _who_wins(scenario: Scenario, ranking: Ranking, bands: list[tuple[int, int]]) -> list[str]:
    words, limit = vocabulary(scenario), ""
    if words.buying or amount_at(scenario, ranking.reserve):
        limit = f" of at {'most' if words.buying else 'least'} {bid_text(scenario, ranking.reserve)}"
    if scenario.buyers <= scenario.quantity:
        return [f"Every bid{limit} wins."]
    winners = f"The {words.best} bid{limit} wins"
    if scenario.quantity > 1:
        winners = f"The {scenario.quantity} {words.best} bids{limit} win"
    sentences = [f"{winners}, and a tie is settled by a random draw."]
    spans = [" to ".join(bid_text(scenario, end) for end in band[:: scenario.sign]) for band in bands[:: scenario.sign]]
    if len(spans) == 1:
        sentences.append(f"All bids from {spans[0]} (the band) count as equal.")
    elif spans:
        sentences.append(f"Bids count as equal within each of these bands: {listing(spans, MOST_BANDS_STATED)}.")
    return sentences


def _why_a_band(scenario: Scenario) -> str:
    if needs_price_cap(scenario):
        return (
            "No buyer may pay more than the budget, so the highest bids cannot be told apart by the price. "
            "They count as equal, and a draw decides between them."
        )
    if scenario.side == "buy":
        return (
            "Inside a band, bidding lower does not help. A supplier with low costs must bid below the band to be sure "
            "of winning, and is then paid less. A lower ceiling would do that too, but it would turn the others away."
        )
    return (
        "Inside a band, bidding higher does not help. A buyer with a high value must bid above the band to be sure of "
        "winning, and then pays more. A higher reserve would do that too, but it would turn the other buyers away."
    )
