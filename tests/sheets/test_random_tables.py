"""Random tables, in each layout and format, give their cells back, and every other row its reason."""

import random
from collections import defaultdict

import pytest

from robauction.sheets.sheet import read_sheet
from scripts.fuzz_files import WORKBOOKS, Page, delimited
from scripts.fuzz_readers import READERS, fuzz_under_cap

FORMATS = {"csv": delimited, "tsv": lambda page: delimited(page, "\t"), **WORKBOOKS}
HEADERS = [["lot", "bidder", "market", "bid"], ["Sale ref", "Who", "Region", "Most paid"], ["No", "Firma", "Ort", "Q1"]]
LAYOUTS = [
    "plain",
    "titles",
    "no header",
    "group names",
    "wordings",
    "pages",
    "total",
    "subtotals",
    "sections",
    "odd cell",
]
LABELS = ["Total", "All lots", "Insgesamt", "Together", "Σύνολο", None]


def random_table(draw, layout):
    """The header, and (kind, row) for each row of the file."""
    header, rows = draw.choice(HEADERS), []
    if layout == "titles":
        rows += [("title", ["Spring sale"]), ("title", ["Rows exported", 120]), ("blank", [])]
    if layout == "group names":
        rows.append(("header", ["Sale", None, "Offer", None]))
    if layout not in ("no header", "odd cell") or (layout == "odd cell" and draw.random() < 0.5):
        rows.append(("header", header))
    if layout == "wordings":
        rows.append(("header", [f"Please give the {name} here" for name in header]))
    label, sums = draw.choice(LABELS), []
    amount = draw.choice([lambda: draw.randint(1, 9), lambda: round(draw.lognormvariate(5, 1), 2)])
    for lot in range(1, draw.randint(5, 14)):
        if layout == "sections" and lot % 3 == 1:
            rows.append(("title", [draw.choice(["Furniture", "Paintings", "Silver"]) + " " + "I" * lot]))
        if layout == "pages" and lot % 3 == 0:
            rows += [("blank", []), ("repeated heading", header)]
        market, bids = draw.choice(["North", "Na", "Süd"]), [amount() for _ in range(draw.randint(2, 4))]
        rows += [("data", [lot, f"b{draw.randint(1, 40)}", market, bid]) for bid in bids]
        sums.append(round(sum(bids), 2))
        if layout == "subtotals":
            rows.append(("total", [lot, None, label, sums[-1]]))
    if layout in ("total", "subtotals"):
        rows.append(("total", [label, None, None, round(sum(sums), 2)]))
    if layout == "odd cell":
        first = next(row for kind, row in rows if kind == "data")
        first[draw.randrange(4)] = draw.choice(["see note", "x", "withdrawn", None])
    return header, rows


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_cells_and_reasons_come_back(layout, form):
    for seed in range(3):
        check_table(random.Random(f"{layout} {form} {seed}"), layout, form)


def check_table(draw, layout, form):
    header, rows = random_table(draw, layout)
    sheet = read_sheet(FORMATS[form](Page([row for _, row in rows])))
    expected = defaultdict(list)
    for number, (kind, _) in enumerate(rows, 1):
        expected[kind].append(number)
    assert {"data": sheet.row_numbers.tolist()} | {e.kind: e.rows.tolist() for e in sheet.left_out} == expected
    assert sheet.rows_in_file == len(rows)
    assert sheet.names == (header if "header" in expected else [f"Column {n}" for n in range(1, 5)])
    data = [row for kind, row in rows if kind == "data"]
    for place, column in enumerate(sheet.columns):
        for at, (row, number) in enumerate(zip(data, sheet.numbers(column).values, strict=True)):
            assert (column.text(at) if isinstance(row[place] or "", str) else number) == (row[place] or "")


@pytest.mark.parametrize("seed", range(10))
def test_small_round_bids_with_gaps_are_never_taken_for_totals(seed):
    for table in range(20):
        check_honest_table(random.Random(f"{seed} {table}"))


def check_honest_table(draw):
    """Among such bids, many equal the sum of those before them."""
    rows = [
        [at // 3 + 1, None if draw.random() < 0.15 else f"b{draw.randint(1, 9)}", 5 * draw.randint(1, 6)]
        for at in range(draw.randint(3, 40))
    ]
    assert len(read_sheet(delimited(Page([["lot", "bidder", "bid"], *rows]))).row_numbers) == len(rows), rows


def test_a_quick_fuzz_run_finds_no_fault():
    endings, faults = fuzz_under_cap(seed=0, cases=180, seconds=0)
    assert faults == []
    assert {reader for reader, _ in endings} == set(READERS)
