"""The mechanism's downloads and the Python snippet, read back without the code that wrote them."""

import io
import itertools

import numpy as np
import openpyxl
import pandas as pd
import pytest

import robauction
from robauction.reports import exports
from robauction.reports.snippet import python_snippet
from tests.support import case, random_scenario

NAMES = ["=1+1", "+SUM(A1)", "@x", "{=A1}", "http://example.invalid", 'a "b" \\ \n Çağıl 🙂', "probabilities"]
PRIORS = [robauction.Prior(name, [k + 1, 2]) for k, name in enumerate(NAMES)]
AWKWARD = robauction.Scenario([1, 2], PRIORS, name="=2+2", unit="=")


def revenue(scenario, terms):
    """Under each prior, where `terms(own, rivals)` gives a chance of winning and an expected payment."""
    total = np.zeros(len(scenario.priors))
    for bids in itertools.product(range(len(scenario.values)), repeat=scenario.buyers):
        wins, pays = terms(bids[0], bids[1:])
        total += scenario.probabilities[:, bids].prod(axis=1) * (pays - scenario.seller_value * wins)
    return scenario.buyers * total


@pytest.mark.parametrize("seed", range(12))
def test_the_csv_earns_the_reported_revenue(seed):
    scenario = random_scenario(seed, most_values=3, most_buyers=5)
    solution = robauction.solve(scenario, "lottery" if seed % 2 else "auto")
    rows = pd.read_csv(io.BytesIO(exports.mechanism_csv(solution)))
    cells = {}
    for own, *rivals, wins, pays, price in rows.to_numpy().tolist():
        if rows.columns[1].startswith("Rivals bidding"):
            rivals = np.repeat(scenario.values, np.array(rivals, dtype=int))
        own, *rivals = (abs(scenario.grid - bid).argmin() for bid in (own, *rivals))
        cells[own, *sorted(rivals)] = wins, pays
        assert np.isnan(price) if wins < 1e-7 else price * wins == pytest.approx(pays)
    earned = revenue(scenario, lambda own, rivals: cells[own, *sorted(rivals)])
    assert earned == pytest.approx(solution.verification.revenue, abs=1e-9 * scenario.scale)


@pytest.mark.parametrize("name", ["small-ironing", "small-irregular", "small-dominant-three-buyers"])
def test_the_rules_can_be_run_as_the_download_says(name, monkeypatch):
    monkeypatch.setattr(exports, "MOST_LOTTERY_CELLS", 0)
    scenario = case(name)
    solution = robauction.solve(scenario, "lottery")
    rules = pd.read_csv(io.BytesIO(exports.mechanism_csv(solution))).fillna(-1).groupby("Rule")
    rules = [(rule["Chance of the rule"].iloc[0], rule.Rank.to_numpy()) for _, rule in rules]

    def terms(own, rivals):
        total = np.zeros(2)
        for chance, ranks in rules:
            best = ranks[list(rivals)].max()
            share = (best >= 0) / (1 + (ranks[list(rivals)] == best).sum())
            tying, beating = scenario.grid[(ranks == best).argmax()], scenario.grid[(ranks > best).argmax()]
            if ranks[own] >= best:
                price = tying if ranks[own] == best else share * tying + (1 - share) * beating
                total += chance * (share if ranks[own] == best else 1) * np.array([1, price])
        return total

    assert revenue(scenario, terms) == pytest.approx(solution.verification.revenue)


def test_fifty_buyers_get_rules():
    solution = robauction.solve(case("small-irregular").replace(buyers=50))
    book = openpyxl.load_workbook(io.BytesIO(exports.mechanism_workbook(solution)))
    assert book.sheetnames == ["Summary", "Rules", "Priors"]
    assert exports.mechanism_csv(solution).startswith(b"Rule,")


def test_the_workbook_holds_the_table_and_no_formula(tmp_path):
    solution = robauction.solve(AWKWARD)
    (path := tmp_path / "mechanism.xlsx").write_bytes(exports.mechanism_workbook(solution))
    book = openpyxl.load_workbook(path)
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"} and not any(cell.hyperlink for cell in cells)
    assert next(book["Priors"].values) == ("Value", *NAMES) and book["Summary"]["B1"].value == "=2+2"
    wins, pays = (np.array(list(book[name].values)[1:])[:, 1:] for name in ("Chance of winning", "Expected payment"))
    earned = revenue(AWKWARD, lambda own, rivals: (wins[rivals[0], own], pays[rivals[0], own]))
    assert earned == pytest.approx(solution.verification.revenue)
    assert robauction.load(path, sheet="Priors").probabilities == pytest.approx(AWKWARD.probabilities)


@pytest.mark.parametrize(
    ("scenario", "method"),
    [(AWKWARD, "lp"), (case("averse-rebates"), "auto"), *((random_scenario(seed), "lottery") for seed in range(5))],
)
def test_the_snippet_repeats_the_solution(scenario, method, capsys):
    names = {}
    exec(python_snippet(scenario, method), names)
    expected, again = robauction.solve(scenario, method), names["solution"]
    assert (again.method, again.revenue_by_prior) == (expected.method, expected.revenue_by_prior)
    assert again.scenario.replace(priors=scenario.priors) == scenario
    assert capsys.readouterr().out == f"{expected.status} {expected.worst_case_revenue}\n"
