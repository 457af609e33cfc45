"""The mechanism as CSV and as an Excel workbook."""

import csv
import io
from typing import Any

import numpy as np

from robauction.analysis.explain import summary
from robauction.analysis.explain.rule import rule_in_words
from robauction.mechanisms.lottery import NEVER_WINS, Lottery
from robauction.mechanisms.table import Table
from robauction.mechanisms.verification import TOLERANCE
from robauction.problem.arrays import Floats
from robauction.problem.profiles import table_cells
from robauction.reports.workbook import Listing, add_sheet, workbook, write_row
from robauction.solvers.solution import Solution
from robauction.words.formatting import price

# Past this many cells, a lottery's few rules say the same as its table and are far easier to use.
MOST_LOTTERY_CELLS = 100_000
HOW_TO_RUN_RULES = (
    "Draw one rule, with the chances given, before opening the bids. Round each bid down to a listed value. "
    "The highest rank wins, with ties drawn evenly; a bid with no rank never wins. A winner who tied pays the lowest "
    "value of that rank. Any other winner pays the lowest value that has a rank and outranks every rival; but if the "
    "best rivals have a rank, and there are t of them, "
    "a share 1/(t + 1) of the price is taken at the lowest value of their rank instead."
)
HOW_TO_READ_TABLES = (
    "Round each bid down to a listed value. Find the row with the rivals' bids and the column with the buyer's own. "
    "The expected payment is averaged over winning and losing; the price on winning is that divided by the chance. "
    "Where that price is negative or above the bid, or the bid cannot win, charge the expected payment win or lose."
)


def given_as_rules(solution: Solution) -> bool:
    cells = table_cells(len(solution.scenario.values), solution.scenario.buyers)
    return isinstance(solution.mechanism, Lottery) and cells > MOST_LOTTERY_CELLS


def mechanism_csv(solution: Solution) -> bytes:
    """One row for each own bid against each set of rival bids, or the lottery's rules. No text is the user's."""
    mechanism = solution.mechanism
    if isinstance(mechanism, Lottery) and given_as_rules(solution):
        header, rows = _rules(mechanism)
    else:
        header, rows = _cells(Table.of(mechanism))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows([cell if cell is None else f"{cell:.15g}" for cell in row] for row in rows)
    return text.getvalue().encode()


def mechanism_workbook(solution: Solution) -> bytes:
    scenario, mechanism = solution.scenario, solution.mechanism
    content = io.BytesIO()
    with workbook(content) as book:
        _add_summary(book, solution)
        if not given_as_rules(solution):
            table = Table.of(mechanism)
            add_sheet(book, "Chance of winning", _by_own_bid(table, table.allocation))
            add_sheet(book, "Expected payment", _by_own_bid(table, table.payment))
            add_sheet(book, "Price on winning", _by_own_bid(table, _prices(table)))
        if isinstance(mechanism, Lottery):
            add_sheet(book, "Rules", _rules(mechanism))
        priors = np.column_stack([scenario.grid, scenario.probabilities.T]).tolist()
        add_sheet(book, "Priors", Listing(["Value", *scenario.names], priors))
    return content.getvalue()


def _rivals(table: Table) -> tuple[list[str], list[list[float]]]:
    """Each column's rival bids from the highest down or, if that is shorter, how many rivals make each bid."""
    rivals, values = table.profiles.rivals, table.values
    if rivals.shape[1] > len(values):
        counts = np.column_stack([(rivals == bid).sum(axis=1) for bid in range(len(values))])
        return [f"Rivals bidding {value:.15g}" for value in values], counts.tolist()
    return [f"Rival bid {place + 1}" for place in range(rivals.shape[1])], values[rivals[:, ::-1]].tolist()


def _prices(table: Table) -> Floats:
    """NaN where the bid cannot win."""
    unknown = np.full_like(table.payment, np.nan)
    return np.divide(table.payment, table.allocation, out=unknown, where=table.allocation > TOLERANCE)


def _listed(numbers: Floats) -> list[Any]:
    return list(np.where(np.isnan(numbers), np.array(None), numbers + 0.0).tolist())


def _cells(table: Table) -> Listing:
    names, rivals = _rivals(table)
    terms = np.stack([table.allocation, table.payment, _prices(table)], axis=2)
    rows = (
        [value, *against, *each]
        for value, row in zip(table.values.tolist(), terms, strict=True)
        for against, each in zip(rivals, _listed(row), strict=True)
    )
    return Listing(["Own bid", *names, "Chance of winning", "Expected payment", "Price on winning"], rows)


def _by_own_bid(table: Table, numbers: Floats) -> Listing:
    names, rivals = _rivals(table)
    rows = ([*against, *row] for against, row in zip(rivals, _listed(numbers.T), strict=True))
    return Listing([*names, *(f"Own bid {price(value)}" for value in table.values)], rows)


def _rules(lottery: Lottery) -> Listing:
    rows = (
        [number, chance, value, None if rank == NEVER_WINS else rank]
        for number, (chance, ranks) in enumerate(zip(lottery.chances.tolist(), lottery.ranks.tolist(), strict=True), 1)
        for value, rank in zip(lottery.values.tolist(), ranks, strict=True)
    )
    return Listing(["Rule", "Chance of the rule", "Bid", "Rank"], rows)


def _add_summary(book: Any, solution: Solution) -> None:
    scenario = solution.scenario
    facts: list[tuple[str, str | float]] = [
        ("Scenario", scenario.name),
        ("Size and model", summary.describe(scenario)),
        ("Currency", scenario.unit),
        ("Seller's value", scenario.seller_value),
        ("Result", summary.headline(solution)),
        ("Rule", " ".join(rule_in_words(solution))),
        ("Take care", " ".join(summary.surprises(solution.verification))),
        ("Proof", summary.proof(solution)),
        ("Reading the tables", "" if given_as_rules(solution) else HOW_TO_READ_TABLES),
        ("Running the rules", HOW_TO_RUN_RULES if isinstance(solution.mechanism, Lottery) else ""),
        ("Guaranteed revenue", solution.worst_case_revenue),
        ("Upper bound", solution.upper_bound),
        *((f"Revenue under {name}", earned) for name, earned in solution.revenue_by_prior.items()),
    ]
    sheet = book.add_worksheet("Summary")
    look = {"text_wrap": True, "valign": "top", "align": "left"}
    sheet.set_column(0, 0, 34, book.add_format(look | {"bold": True}))
    sheet.set_column(1, 1, 90, book.add_format(look))
    for row, cells in enumerate(each for each in facts if each[1] != ""):
        write_row(sheet, row, cells)
