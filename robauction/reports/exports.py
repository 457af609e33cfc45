"""The mechanism as CSV and as an Excel workbook."""

import csv
import io
import itertools
from typing import Any

import numpy as np

from robauction.analysis.explain import summary
from robauction.analysis.explain.statement import describe_auction
from robauction.analysis.real_values import band_note
from robauction.mechanisms.price import NO_UPPER_END
from robauction.problem import facts
from robauction.problem.scenario import Scenario
from robauction.reports import listing, wording
from robauction.reports.workbook import Worksheet, add_sheet, workbook, write_row
from robauction.rules.rule import Rule
from robauction.solvers.solution import Solution
from robauction.words.formatting import capital, count
from robauction.words.vocabulary import vocabulary

Entry = tuple[str, str | float]


def mechanism_csv(solution: Solution) -> bytes:
    """One row for each own bid against each set of rival bids, or else the auction's draw. It holds no user's text."""
    sheet = None if listing.has_table(solution) else listing.draw_sheet(solution)
    if sheet is None:
        tables = listing.bid_tables(solution)
        header = [*(["Group"] if tables[0].group else []), "Own bid", *tables[0].rival_headings, *listing.FIGURES]
        sheet = Worksheet(header, itertools.chain.from_iterable(table.rows() for table in tables))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(sheet.header)
    writer.writerows([cell if cell is None else f"{cell:.15g}" for cell in row] for row in sheet.rows)
    return text.getvalue().encode()


def mechanism_workbook(solution: Solution) -> bytes:
    scenario, content = solution.scenario, io.BytesIO()
    with workbook(content) as book:
        _add_summary(book, solution)
        for table in listing.bid_tables(solution) if listing.has_table(solution) else []:
            for figure, name in enumerate(listing.FIGURES):
                add_sheet(book, f"{name}, group {table.group}" if table.group else name, table.by_own_bid(figure))
        if drawn := listing.draw_sheet(solution):
            add_sheet(book, "Rules" if listing.is_lottery(solution) else "Draw", drawn)
        if scenario.priors:
            add_sheet(book, "Priors", _priors(scenario))
        if scenario.turnouts is not None:
            turnouts = [[come, *chances] for come, chances in enumerate(scenario.turnouts.T.tolist())]
            add_sheet(book, "Turnout", Worksheet([capital(vocabulary(scenario).bidders), *scenario.names], turnouts))
    return content.getvalue()


def _priors(scenario: Scenario) -> Worksheet:
    """Laid out as a prior table, so that it can be uploaded again."""
    names = [f"{name}: {group.name}" for name in scenario.names for group in scenario.groups] or scenario.names
    columns = np.vstack([scenario.grid, scenario.group_probabilities.reshape(len(names), -1)])
    return Worksheet([capital(vocabulary(scenario).value), *names], columns.T.tolist())


def _rule_amounts(rule: Rule | None, reserve: str) -> list[Entry]:
    """A simple rule's amounts as numbers, for use in formulas."""
    if rule is None:
        return []
    if rule.group_reserves:
        return [(f"{capital(reserve)} for {name}", amount) for name, amount in rule.group_reserves.items()]
    ends = [end for low, high in rule.pools for end in (("Band from", low), ("Band to", high))]
    return [(capital(reserve), rule.reserve or 0.0), *(end for end in ends if end[1] < NO_UPPER_END)]


def _market(scenario: Scenario) -> list[Entry]:
    words, required = vocabulary(scenario), scenario.requirements
    groups = enumerate(scenario.groups, 1)
    return [
        ("Scenario", scenario.name),
        ("Size and model", summary.describe(scenario)),
        ("Reading the priors", wording.how_priors_are_spread(scenario)),
        *((f"Group {number}", f"{group.name} ({count(group.buyers, words.bidder)})") for number, group in groups),
        *(("Fact", capital(facts.description(fact, words))) for fact in scenario.facts),
        *(("Requirement", capital(required.description(key, words))) for key in required.in_use),
        (capital(words.fallback), scenario.own_value),
        *(wording.provenance(scenario) if scenario.source else [("Currency", scenario.unit)]),
        ("Warnings", " ".join([wording.NOT_THE_ADVICE, *scenario.source.warnings]) if scenario.source else ""),
    ]


def _add_summary(book: Any, solution: Solution) -> None:
    scenario, words = solution.scenario, vocabulary(solution.scenario)
    entries: list[Entry] = [
        *_market(scenario),
        ("Added constraints", wording.added_constraints(solution)),
        ("Result", summary.headline(solution)),
        ("Rule", " ".join(wording.announcement(solution))),
        *_rule_amounts(solution.rule, words.reserve),
        ("Take care", " ".join(filter(None, [*describe_auction(solution).surprises, band_note(solution)]))),
        ("Proof", summary.proof(solution)),
        ("Reading the tables", wording.how_to_read_tables(scenario) if listing.has_table(solution) else ""),
        ("Running the rules", wording.how_to_run_rules(scenario) if listing.is_lottery(solution) else ""),
        (capital(words.guarantee), solution.objective_value if scenario.objective != "revenue" else ""),
        (f"Guaranteed {words.revenue}", solution.worst_case_revenue),
        ("Upper bound", solution.upper_bound),
        *((f"{capital(words.revenue)} under {name}", earned) for name, earned in solution.revenue_by_prior.items()),
    ]
    sheet = book.add_worksheet("Summary")
    look = {"text_wrap": True, "valign": "top", "align": "left"}
    sheet.set_column(0, 0, 34, book.add_format(look | {"bold": True}))
    sheet.set_column(1, 1, 90, book.add_format(look))
    for row, cells in enumerate(each for each in entries if each[1] != ""):
        write_row(sheet, row, cells)
