"""The results of a table of auctions, as a verdict and as a table."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from robauction.analysis.amounts import amount_paid
from robauction.analysis.run.running import NOBODY, Results
from robauction.problem.scenario import Scenario
from robauction.words.formatting import count, money, price


def batch_verdict(scenario: Scenario, results: Results) -> str:
    revenue, unit = results.revenue(scenario.seller_value), scenario.unit
    net = " beyond the seller's value" * bool(scenario.seller_value)
    return (
        f"The item sold in {results.sold.sum():,} of {count(len(revenue), 'auction')}, earning "
        f"{amount_paid(float(revenue.sum()), unit)} in all{net}, or {money(float(revenue.mean()), unit)} an auction."
    )


def batch_details(scenario: Scenario, results: Results) -> list[str]:
    """How the amounts were counted."""
    low, high = (price(value, scenario.unit) for value in (scenario.values[0], scenario.values[-1]))
    sentences = ["Bids are rounded down to the scenario's values."]
    if above := int((results.bids > scenario.values[-1]).sum()):
        sentences.append(f"{count(above, 'bid')} above {high} counted as {high}.")
    if absent := int((results.counted == NOBODY).sum()):
        sentences.append(
            f"{count(absent, 'bid')}, missing or below {low}, could not win and paid nothing; "
            f"rivals were treated as if such a bid were {low}."
        )
    return sentences


def batch_table(scenario: Scenario, results: Results, auctions: Sequence[str], buyers: Sequence[str]) -> pd.DataFrame:
    """One auction a row. Each buyer's payment gets a column if anyone pays, or is paid, without winning."""
    rows, sold, payments = np.arange(len(auctions)), results.sold, results.payments

    def of_winner(figures: np.ndarray) -> np.ndarray:
        return np.where(sold, figures[rows, results.winners], np.nan)

    columns = {
        "Auction": list(auctions),
        "Winner": np.array([*buyers, "No sale"], dtype=object)[results.winners],
        "Winning bid": of_winner(results.bids),
        "Price": of_winner(payments),
        "Winner's chance": of_winner(results.chances),
        "Draw": results.draws,
        "Revenue": results.revenue(scenario.seller_value),
    }
    if results.fees.any():
        columns |= {f"{name} pays": payments[:, place] for place, name in enumerate(buyers)}
    return pd.DataFrame(columns)
