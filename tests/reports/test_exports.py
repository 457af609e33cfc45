"""The mechanism's downloads and the Python snippet, read back without the code that wrote them."""

import io
import itertools

import numpy as np
import openpyxl
import pandas as pd
import pytest

import robauction
from robauction.files import share
from robauction.priors.gallery import EXAMPLES
from robauction.reports import exports, listing
from robauction.reports.snippet import python_snippet
from tests.analysis.compare.markets import profiles, wider_scenario
from tests.reports.markets import KINDS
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
    monkeypatch.setattr(listing, "MOST_LOTTERY_CELLS", 0)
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


def test_a_simple_rule_is_exported_as_itself_and_not_as_a_table(capsys):
    scenario = EXAMPLES["guitar"].scenario.replace(form="simple", continuous=False)
    book = openpyxl.load_workbook(io.BytesIO(exports.mechanism_workbook(robauction.solve(scenario))))
    facts = dict(book["Summary"].values)
    assert book.sheetnames == ["Summary", "Priors"] and "$600 − ($400 ÷ n)" in facts["Rule"]
    assert [facts[name] for name in ("Reserve", "Band from", "Band to")] == [200, 200, 600]
    exec(python_snippet(scenario), {})
    assert robauction.Rule.from_json(capsys.readouterr().out.splitlines()[1]) == robauction.Rule(200, [(200, 600)])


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


def earned_by(scenario, terms):
    """Under each prior, with every bidder of every profile given `terms(own, rivals)` in real amounts."""
    total = 0
    for bids, chance in profiles(scenario, scenario.probabilities):
        amounts = [scenario.values[bid] for bid in bids]
        wins, pays = np.sum([terms(own, amounts[:at] + amounts[at + 1 :]) for at, own in enumerate(amounts)], axis=0)
        total += chance * scenario.sign * (pays - scenario.own_value * wins)
    return total


def listed(scenario, amount):
    return scenario.values[abs(scenario.grid - amount).argmin()]


def rivals_in(scenario, row):
    if any(name.startswith("Rivals bidding") for name in row):
        counts = [int(count) for name, count in row.items() if name.startswith("Rivals")]
        return tuple(np.repeat(scenario.values, counts))
    bids = [bid for name, bid in row.items() if name.startswith("Rival bid") and not np.isnan(bid)]
    return tuple(sorted(listed(scenario, bid) for bid in bids))


@pytest.mark.parametrize("seed", range(16))
def test_wider_tables_read_back_to_the_same_mechanism(seed):
    scenario = wider_scenario(seed).replace(buyers=3 + seed // 12)
    solution = robauction.solve(scenario, time_limit=5)
    cells = {
        (listed(scenario, row["Own bid"]), rivals_in(scenario, row)): (
            row["Chance of winning"],
            row["Expected payment"],
        )
        for row in pd.read_csv(io.BytesIO(exports.mechanism_csv(solution))).to_dict("records")
    }
    earned = earned_by(scenario, lambda own, rivals: cells[own, tuple(sorted(rivals))])
    assert earned == pytest.approx(solution.verification.revenue, abs=1e-9 * scenario.scale)

    book = pd.read_excel(io.BytesIO(exports.mechanism_workbook(solution)), sheet_name=None, engine="openpyxl")
    for place, name in enumerate(("Chance of winning", "Expected payment")):
        for row in book[name].to_dict("records"):
            figures = [figure for heading, figure in row.items() if heading.startswith("Own bid")]
            expected = [cells[own, rivals_in(scenario, row)][place] for own in scenario.values]
            assert figures == pytest.approx(expected, abs=1e-12 * max(scenario.scale, 1))
    if scenario.turnouts is not None:
        assert pytest.approx(scenario.turnouts) == book["Turnout"].to_numpy()[:, 1:].T
    if scenario.side == "buy":
        said = book["Summary"].to_csv().lower()
        assert "saving" in said and not any(word in said for word in ("revenue", "seller", "buyer", "value"))


@pytest.mark.parametrize("seed", range(8))
def test_wider_rules_can_be_run_as_the_download_says(seed, monkeypatch):
    monkeypatch.setattr(listing, "MOST_LOTTERY_CELLS", 0)
    scenario = wider_scenario(seed).replace(buyers=4)
    solution, units = robauction.solve(scenario, "lottery", time_limit=5), scenario.quantity
    rules = pd.read_csv(io.BytesIO(exports.mechanism_csv(solution))).fillna(-1).groupby("Rule")
    rules = [
        (rule["Chance of the rule"].iloc[0], {listed(scenario, row.Bid): row.Rank for row in rule.itertuples()})
        for _, rule in rules
    ]
    worst = max if scenario.side == "buy" else min

    def terms(own, rivals):
        total = np.zeros(2)
        for chance, rank in rules:
            held = sorted((rank[bid] for bid in rivals), reverse=True) + [-1] * units
            to_beat = held[units - 1]
            if rank[own] < max(to_beat, 0):
                continue
            share = (to_beat >= 0) * (units - held.index(to_beat)) / (held.count(to_beat) + 1)
            tying = worst((bid for bid in rank if rank[bid] == to_beat), default=0)
            if rank[own] == to_beat:
                total += chance * share * np.array([1, tying])
            else:
                beating = worst(bid for bid in rank if rank[bid] > to_beat)
                total += chance * np.array([1, share * tying + (1 - share) * beating])
        return total

    assert earned_by(scenario, terms) == pytest.approx(solution.verification.revenue, abs=1e-9 * scenario.scale)


@pytest.mark.parametrize("seed", range(8))
def test_the_snippet_and_the_link_keep_every_wider_key(seed, capsys):
    source = {"name": 'a "b".csv', "rows": 9, "warnings": ["Two\nlines"]}
    scenario, names = wider_scenario(seed).replace(todays_reserve=0, source=source), {}
    exec(python_snippet(scenario), names)
    assert names["scenario"] == scenario == share.from_token(share.to_token(scenario))
    assert float(capsys.readouterr().out.split()[1]) == pytest.approx(robauction.solve(scenario).objective_value)


def test_a_continuous_table_is_written_on_its_split_values_and_earns_the_reported_revenue(tmp_path):
    solution = robauction.solve(EXAMPLES["guitar"].scenario)
    rows = pd.read_csv(io.BytesIO(exports.mechanism_csv(solution))).set_index(["Own bid", "Rival bid 1"]).sort_index()
    cells = rows[["Chance of winning", "Expected payment"]].apply(tuple, axis=1).to_dict()
    earned = earned_by(solution.as_listed().scenario, lambda own, rivals: cells[own, *rivals])
    assert earned == pytest.approx(solution.verification.revenue)
    (path := tmp_path / "mechanism.xlsx").write_bytes(exports.mechanism_workbook(solution))
    assert robauction.load(path, sheet="Priors").priors == solution.scenario.priors


@pytest.mark.parametrize("side", [{}, {"side": "buy", "outside_price": 4}])
def test_each_groups_table_earns_the_reported_revenue_and_no_name_is_a_formula(side):
    groups = [{"name": "=1+1", "buyers": 1}, {"name": "@x", "buyers": 2}]
    chances = {"=1+1": [0.2, 0.3, 0.5], "@x": [0.6, 0.3, 0.1]}
    scenario = robauction.Scenario([1, 2, 3], {"+Usual": chances}, model="dominant", groups=groups, **side)
    solution = robauction.solve(scenario)
    content = exports.mechanism_csv(solution)
    assert b"=" not in content and b"@" not in content
    cells = pd.read_csv(io.BytesIO(content)).fillna(0).to_numpy()
    terms = {(group, own, first, *sorted(rest)): (wins, pays) for group, own, first, *rest, wins, pays, _ in cells}
    earned = 0
    for a, b, c in itertools.product([1, 2, 3], repeat=3):
        wins, pays = np.sum([terms[1, a, 0, *sorted([b, c])], terms[2, b, a, 0, c], terms[2, c, a, 0, b]], axis=0)
        chance = chances["=1+1"][a - 1] * chances["@x"][b - 1] * chances["@x"][c - 1]
        earned += chance * scenario.sign * (pays - scenario.own_value * wins)
    assert earned == pytest.approx(solution.worst_case_revenue)
    book = openpyxl.load_workbook(io.BytesIO(exports.mechanism_workbook(solution)))
    assert all(cell.data_type != "f" for sheet in book for row in sheet.iter_rows() for cell in row)


def test_a_random_reserve_is_exported_as_its_draw():
    facts = [{"measure": "mean", "at_least": 0.5}]
    solution = robauction.solve(robauction.Scenario([0, 1], facts=facts, buyers=1, model="dominant", continuous=True))
    rows = pd.read_csv(io.BytesIO(exports.mechanism_csv(solution)))
    assert rows.Chance.tolist() == pytest.approx([chance for chance, _ in solution.drawn_rules])
    assert rows.Reserve.tolist() == pytest.approx([rule.reserve for _, rule in solution.drawn_rules])
    assert openpyxl.load_workbook(io.BytesIO(exports.mechanism_workbook(solution))).sheetnames == ["Summary", "Draw"]


@pytest.mark.parametrize("name", ["facts", "groups", "requirements"])
def test_the_snippet_keeps_facts_groups_and_requirements(name):
    scenario, names = KINDS[name], {}
    exec(python_snippet(scenario), names)
    assert names["scenario"] == scenario
