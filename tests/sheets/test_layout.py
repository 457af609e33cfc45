"""Headers, titles and totals are told from data, and amounts are read as people write them."""

import math

import numpy as np
import pandas as pd
import pytest

from robauction.errors import InputError, TooLargeError
from robauction.sheets import options
from robauction.sheets.columns import Column
from robauction.sheets.dates import days, is_date
from robauction.sheets.numbers import read_number
from robauction.sheets.options import AmbiguityError, ReadOptions
from robauction.sheets.sheet import frame_sheet, read_sheet


def read(lines, **chosen):
    return read_sheet(lines.replace(" / ", "\n").encode(), ReadOptions(**chosen))


def left_out(sheet, kind):
    return [row for entry in sheet.left_out if entry.kind == kind for row in entry.rows.tolist()]


def amounts(sheet, name="bid"):
    return sheet.numbers(sheet.column(name)).values.tolist()


@pytest.mark.parametrize(
    ("lines", "header", "titles"),
    [
        ("r0,slot_8,side,85 / r1,68,top,19 / r2,96,side,27 / r3,86,top,83", [], []),
        ("1,oops / 2,5 / 3,7 / 4,2", [], []),
        ("Ann,withdrawn / Bob,5 / Cy,7 / Di,2", [], []),
        ("Ann,5 / Bob,oops / Cy,7 / Di,2", [], []),
        ("Ann,, / Bob,x,5 / Cy,y,7 / Di,x,2", [], [1]),
        ("Ann,NA,NA / Bob,4,5 / Cy,3,7 / Di,1,2", [], []),
        ("who,paid / Ann,oops / Bob,5 / Cy,7 / Di,2", [1], []),
        (",paid / 0,oops / 1,5 / 2,7 / 3,2", [1], []),
        ("bid / pending / 5 / 7", [1], []),
        ("lot,who,bid / ,,kg / 1,A,5 / 2,B,7", [1, 2], []),
        ("lot,who,bid / -,,- / 1,A,5 / 2,B,7", [1, 2], []),
        ("My bids / bid / 5 / 7", [2], [1]),
        ("Rows,3 / lot,bid / A,5 / B,7 / C,2", [2], [1]),
        ("Item,Crane / Date,2024-01-02 / Rows,3 /  / who,where,paid / A,x,5 / B,y,7 / C,x,2", [5], [1, 2, 3]),
        ("lot,1,2,3 / A,5,6,9 / B,7,8,2 / C,2,4,4", [1], []),
        ("value,10%,20%,30% / 1,5,6,9 / 2,7,8,2 / 3,2,4,4", [1], []),
        ("shop,2024-01,2024-02 / A,5,6 / B,7,8 / C,2,4", [1], []),
        ("shop,2023,2024 / A,5,6 / B,7,8 / C,2,4", [1], []),
        ("A,2010,2011 / B,1999,2020 / C,2005,1950", [], []),
        ("lot,bid / 1,5 / 2,7 / 3,9 /  / Source: our books", [1], [6]),
        ("lot,result / 1,Not sold / 2,Not sold / 3,9 / 4,Not sold / 5,", [1], []),
        ("lot,reserve,result / A,,Not sold / B,5,7 / C,5,9 / D,,", [1], []),
    ],
)
def test_headers_and_titles(lines, header, titles):
    sheet = read(lines, separator="comma")
    assert (left_out(sheet, "header"), left_out(sheet, "title")) == (header, titles)


def test_any_header_row_names_a_column():
    sheet = read(
        'StartDate,Q1 / Start Date,Most you would pay ($)? / "{""Id"":""a""}","{""Id"":""b""}" / 2024-03-01,20'
    )
    assert sheet.names == ["StartDate", "Q1"] and sheet.column("most you would pay ($)?") is sheet.column("Q1")
    assert amounts(sheet, "Q1") == [20] and sheet.numbers(sheet.column("Q1")).currencies.tolist() == ["$"]


def test_two_columns_with_one_heading_are_named():
    sheet = read("lot,bid,bid,bid 2 / A,1,2,3")
    assert sheet.names == ["lot", "bid", "bid 3", "bid 2"] and "“bid” is repeated" in sheet.notes[0]
    sheet = read("Item,Acme,,Beta, / ,Unit,Total,Unit,Total / A,1,2,3,4 / B,5,6,7,9")
    assert sheet.names == ["Item", "Acme Unit", "Acme Total", "Beta Unit", "Beta Total"]
    assert amounts(sheet, "Total") == [2, 6] and any("“Total” is repeated" in note for note in sheet.notes)


def test_a_header_repeated_in_another_order_is_refused():
    with pytest.raises(InputError, match="Row 4 repeats the header with the columns in another order"):
        read("lot,bid / 1,50 / 2,60 / bid,lot / 70,3 / 80,4")


@pytest.mark.parametrize(
    ("rows", "totals"),
    [
        ("1,A,5 / 2,B,7 / Alles,,12", [4]),
        ("1,A,5 / 2,B,7 / 3,C,9 / ,,21", [5]),
        ("Everything,,21 / 1,A,5 / 2,B,7 / 3,C,9", [2]),
        ("1,A,5 / 2,B,7 / 3,C,9 / Net,,21 / Tax,,4 / Due,,25", [5, 6, 7]),
        ("1,A,5 / 2,B,7 / Total,,99 / Average,,6", [4, 5]),
        ("1,A,3.33 / 2,B,3.33 / 3,C,3.33 / 4,D,30 / ,,40", [6]),
        ("1,A,5 / 1,B,7 / 1,,12 / 2,A,9 / 2,,9 / 3,A,1 / 3,B,2 / 3,C,4 / 3,,7 / ,,28", [4, 6, 10, 11]),
        ("N,,12 / N,A,5 / N,B,7 / S,,7 / S,A,1 / S,B,2 / S,C,4", [2, 5]),
        ("1,A,5 / 1,B,7 / 1,C,1 / 1,All,13 / 2,A,1 / 2,B,2 / 2,C,4 / 2,All,7", [5, 9]),
        ("1,A,5 / 1,B,7 / 1,Total,12 / 2,A,1 / 2,B,2 / 2,Total,3", [4, 7]),
        # True bids.
        ("1,A,5 / 1,B,10 / 1,C,15", []),
        ("1,A,5 / 1,B,10 / 1,,15 / 2,A,7 / 2,B,8 / 2,C,9", []),
        ("1,A,5 / 1,B,10 / 1,C,15 / 2,A,7 / 2,B,8 / 2,C,15", []),
        ("1,Shell,5 / 1,Total,8 / 2,Shell,9 / 2,Total,4", []),
        ("1,Shell,5 / 2,BP,8 / ,Total Energies,9 / 3,BP,4", []),
        ("1,0.1,0.1 / 2,0.2,0.2 / 3,0.2,0.2 / 4,,0.5", []),
    ],
)
def test_totals(rows, totals):
    assert left_out(read(f"lot,who,bid / {rows}"), "total") == totals
    assert left_out(read(f"lot,who,bid / {rows}", keep_rows="totals"), "total") == []


def test_a_total_with_nothing_to_mark_it():
    bids = [12, 7, 31, 9, 14, 22, 5, 18]
    assert amounts(read(" / ".join(map(str, ["bid", *bids, sum(bids)])))) == bids
    numbered = read(" / ".join(["lot,bid", *(f"{at},{bid}" for at, bid in enumerate([*bids, sum(bids)]))]))
    assert amounts(numbered) == [*bids, sum(bids)] and "Row 10" in numbered.notes[0]


@pytest.mark.parametrize("group", [3, 750, 1500, 4500])
def test_totals_in_a_long_file(group):
    bids = np.random.default_rng(group).integers(1, 500, 4500).reshape(-1, group)
    lines = [line for each in bids for line in (*(f"x,y,{bid}" for bid in each), f"x,,{each.sum()}")]
    assert amounts(read("\n".join(["lot,who,bid", *lines, f",,{bids.sum()}"]))) == bids.ravel().tolist()


@pytest.mark.parametrize(
    ("cell", "number", "currency"),
    [
        ("1.2M", 1.2e6, ""),
        ("$1K", 1000, "$"),
        ("12k", 12_000, ""),
        ("£3.5 million", 3.5e6, "£"),
        ("2.5bn EUR", 2.5e9, "EUR"),
        ("5 kr", 5, "kr"),
        ("7 MXN", 7, "MXN"),
        ("120*", 120, ""),
        ("100¹", 100, ""),
        ("$40 [2]", 40, "$"),
        ("40 (a)", 40, ""),
        ("$12.50/ton", 12.5, "$/ton"),
        ("12 per MBF", 12, "/mbf"),
        ("12 dollars", 12, "$"),
        ("$3 each", 3, "$"),
        ("80 points", 80, "points"),
    ],
)
def test_amounts_as_people_write_them(cell, number, currency):
    reading = read_number(cell)
    assert (reading.point, reading.currency) == (number, currency)


@pytest.mark.parametrize("cell", ["3 days", "1st", "12 mm", "5 May", "1¹2", "12/A", "2 bids", "$5K-$9K"])
def test_words_that_are_no_unit(cell):
    assert math.isnan(read_number(cell).point)


def test_a_scale_and_an_unknown_unit_are_noted():
    sheet = read("bid,paid / $1K,5 bushels / $900,1 bushel / 1.5K,7 bushels / 2,3 withdrawn")
    assert "“$1K” was read as 1,000" in sheet.numbers(sheet.column("bid")).notes[0]
    values, _, notes = sheet.numbers(sheet.column("paid"))
    assert values[:3].tolist() == [5, 1, 7] and math.isnan(values[3]) and "“bushels”" in notes[0]


def test_names_that_look_like_nothing():
    assert Column("market", ["Na", "Nan", "Nat", "Null", "NA", "nan", "N/A"]).labels.names == (
        "Na",
        "Nan",
        "Nat",
        "Null",
    )


def test_one_column_is_counted_once(monkeypatch):
    monkeypatch.setattr(options, "MOST_CELLS", 100)
    assert len(read_sheet(b"bid\r\n" + b"5\r\n" * 99).row_numbers) == 99
    with pytest.raises(TooLargeError):
        read_sheet(b"bid\n" + b"5\n" * 100)


def test_messages_quote_only_the_start():
    long = "x" * 1500
    sheet = read(f"lot,{long} / 1,5")
    for attempt in (
        lambda: sheet.column("y" * 1500),
        lambda: read("a", encoding=long),
        lambda: read("a", decimal=long),
    ):
        with pytest.raises(InputError) as refusal:
            attempt()
        assert len(str(refusal.value)) < 300


def test_days():
    cells = ["1970-01-02", "2 Jan 1970 6:00 PM", "13/01/1970 12:00", "25570.25", "soon"]
    assert np.array_equal(days(Column("date", cells), None), [1, 1.75, 12.5, 1.25, np.nan], equal_nan=True)
    with pytest.raises(AmbiguityError):
        days(Column("date", ["01/02/2024"]), None)
    assert not is_date("Market 2024")


def test_a_data_frame():
    frame = pd.DataFrame(
        {
            "bid": np.array([0.1, np.nan, 3], dtype=np.float32),
            "who": [2**60, 2**60 + 1, 5],
            "when": pd.to_datetime(["2024-03-01", None, "2024-04-01"]),
            "market": pd.Categorical([" North", None, "Na"]),
            "tags": [[1], [2], [1]],
            7: pd.array([1, None, 3], dtype="Int64"),
        },
        index=pd.Index(["a", "a", "b"], name="lot"),
    )
    sheet = frame_sheet(frame)
    assert sheet.names == ["lot", "bid", "who", "when", "market", "tags", "7"] and sheet.rows_in_file == 3
    assert np.array_equal(amounts(sheet), [0.1, np.nan, 3], equal_nan=True)
    assert len(sheet.column("who").labels.names) == 3 and sheet.column("market").labels.names == ("North", "Na")
    assert np.isnan(days(sheet.column("when"), None)).tolist() == sheet.column("7").missing.tolist() == [0, 1, 0]
    with pytest.raises(InputError, match="no rows"):
        frame_sheet(frame.iloc[:0])
