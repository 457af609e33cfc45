"""Files as people save them read the same as clean ones, or raise a question that names the cause."""

import datetime
import io
import math
import random
import tomllib
import zipfile

import numpy as np
import openpyxl
import pytest

from robauction.errors import InputError, TooLargeError
from robauction.sheets.dates import periods
from robauction.sheets.numbers import read_number
from robauction.sheets.options import LARGEST_FILE, MEGABYTE, AmbiguityError, ReadOptions
from robauction.sheets.sheet import read_sheet
from tests.support import ROOT

CLEAN = "lot,bid,market\n1,1250.5,Café\n2,980,Weekend\n3,12000.25,Weekend\n"
BIDS, MARKETS = [1250.5, 980, 12000.25], ["Café", "Weekend", "Weekend"]
EUROPEAN = "lot;bid;market\n1;{};Café\n2;{};Weekend\n3;{};Weekend\n"


def numbers(content, column="bid", **options):
    sheet = read_sheet(content.encode() if isinstance(content, str) else content, ReadOptions(**options))
    return sheet.numbers(sheet.column(column)).values.tolist()


def workbook(*sheets, merge=None):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"S{number}")
        for row in rows:
            sheet.append(row)
    if merge:
        sheet.merge_cells(merge)
    book.save(content)
    return content.getvalue()


ROWS = [["lot", "bid", "market"], *zip([1, 2, 3], BIDS, MARKETS, strict=True)]
SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "tabs in utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "decimal commas": EUROPEAN.format("1250,5", "980", "12000,25"),
    "thousands points": EUROPEAN.format("1.250,50", "980,-", "12.000,25"),
    "euros in cp1252": EUROPEAN.format("1\xa0250,50\xa0€", "980\xa0€", "12\xa0000,25\xa0€").encode("cp1252"),
    "swiss": EUROPEAN.format("CHF 1'250.50", "CHF 980", "CHF 12’000.25"),
    "dollars": CLEAN.replace("1250.5", '"$1,250.50"').replace("12000.25", '" $12,000.25 "'),
    "exponents": CLEAN.replace("1250.5", "1.2505E+03"),
    "header case and spaces": CLEAN.replace("lot,bid,market", " LOT , Bid ,Market"),
    "titles": "Sales, by lot,\nExported:,2024-01-02,\n,,\n" + CLEAN,
    "details with numbers": "Rows,3\nVersion,2\n"
    + CLEAN.replace("\n1,", "\nA,").replace("\n2,", "\nB,").replace("\n3,", "\nC,"),
    "subtotals": CLEAN.replace("Café\n", "Café\nCafé Total,1250.5,\n"),
    "comments": "# Exported, at last, today\n" + CLEAN,
    "group names": "Sale,Sale,Where\n" + CLEAN,
    "units": CLEAN.replace("market\n", "market\n-,(USD),\n"),
    "empty rows and columns": CLEAN.replace("\n", ",\n,,,\n  \n"),
    "totals": CLEAN + "Total,14230.75,\n",
    "stray quotation mark": CLEAN.replace("1,", '"1" ,', 1),
    "code fence": f"```csv\n{CLEAN}```\n",
    "separate accents": CLEAN.replace("é", "e\u0301"),
    "workbook": workbook(ROWS),
    "workbook with notes first": workbook(
        [["Read me"], ["Made in", 2024]], [["Title"], [], *([None, *r] for r in ROWS)]
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_saved_forms_read_alike(form):
    content = SAVED[form]
    sheet = read_sheet(content.encode() if isinstance(content, str) else content)
    assert sheet.numbers(sheet.column("bid")).values.tolist() == BIDS
    assert [sheet.column("market").text(row) for row in range(3)] == MARKETS


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Größe", "cp1252"),
        ("Выходные дни", "cp1251"),
        ("週末の表オークション", "cp932"),
        ("周末市场", "gbk"),
        ("주말 시장", "cp949"),
        ("北京", "gbk"),
        ("广州", "gbk"),
    ],
)
def test_code_pages_are_guessed_aloud(name, encoding):
    sheet = read_sheet(CLEAN.replace("Café", name).encode(encoding))
    assert sheet.column("market").text(0) == name
    assert "choose the encoding" in sheet.notes[0]


def test_a_given_encoding_is_used_and_checked():
    content = CLEAN.replace("Café", "Çağıl").encode("cp1254")
    assert read_sheet(content, ReadOptions(encoding="cp1254")).column("market").text(0) == "Çağıl"
    for encoding, message in (("utf-8", "not valid utf-8"), ("klingon", "unknown"), ("hex", "unknown")):
        with pytest.raises(InputError, match=message):
            read_sheet(content, ReadOptions(encoding=encoding))


@pytest.mark.parametrize(
    "cell", ["about 5", "1,2,3", "12B", "1.2.3", "5-10", "inf", "2024-01-02", "31.01.2024", "1_000"]
)
def test_other_text_is_not_a_number(cell):
    assert all(map(math.isnan, read_number(cell)[:2]))


@pytest.mark.parametrize(
    ("cell", "number"), [("(5)", -5), ("−$3", -3), ("35%", 0.35), (".5", 0.5), ("１２", 12), ("₹1,23,456.5", 123456.5)]
)
def test_dressed_numbers(cell, number):
    assert read_number(cell).point == number


def test_an_ambiguous_mark_is_a_question():
    content = "lot;bid\n1;980\n2;1.250\n"
    with pytest.raises(AmbiguityError, match=r"row 3 .* 1\.250 could mean 1\.25 or 1250") as question:
        numbers(content)
    assert [numbers(content, decimal=mark)[1] for mark in question.value.choices] == [1.25, 1250]
    with pytest.raises(AmbiguityError):
        numbers(content.replace(";", ","))
    with pytest.raises(AmbiguityError):
        numbers("lot;bid\n1;1,5\n2;2.5\n3;1,250\n")


def test_the_file_itself_can_settle_the_mark():
    assert numbers("lot;bid\n1;1.250\n2;3,5\n") == [1250, 3.5]
    assert numbers("fee;bid\n0,5;1.250\n0,5;3\n") == [1250, 3]
    assert numbers("lot;bid\n1;0.125\n2;1.250\n") == [0.125, 1.25]
    assert numbers(workbook([["bid"], [1.234], [980]])) == [1.234, 980]
    sheet = read_sheet(b'lot,bid\n1,"1,250"\n2,980\n')
    assert "1,250 was read as 1250" in sheet.numbers(sheet.column("bid")).notes[0]


def test_one_column_with_commas_in_its_numbers():
    assert numbers("bid\n12,5\n13,75\n") == [12.5, 13.75]
    assert numbers("12,5\n14\n", "1") == [12.5, 14]
    with pytest.raises(AmbiguityError, match="one number or two"):
        read_sheet(b"1,30\n2,50\n")
    assert numbers("1,30\n2,50\n", "2", separator="comma") == [30, 50]
    assert numbers("1,30\n2,50\n", "1", separator="none") == [1.3, 2.5]


def test_no_header_loses_no_row():
    sheet = read_sheet(b"My sales\n" + CLEAN.partition("\n")[2].encode())
    assert sheet.numbers(sheet.column("Column 2")).values.tolist() == BIDS
    assert sheet.row_numbers.tolist() == [2, 3, 4]
    assert "No header" in sheet.notes[-1]


def test_headers_that_are_numbers():
    assert read_sheet(b"value,2023,2024\n1,5,6\n2,7,8\n3,1,1\n").names == ["value", "2023", "2024"]
    assert read_sheet(b",2023,2024\n1,5,6\n2,7,8\n3,1,1\n").names == ["Column 1", "2023", "2024"]
    assert read_sheet(b"7,8,9\n1,5,6\n", ReadOptions(header_row=1)).names == ["7", "8", "9"]


def test_an_unquoted_thousands_comma_is_caught():
    assert read_sheet(b"lot,bid,note\n1,1,250,\n2,980,x\n3,700,y\n").overfull.tolist() == [True, False, False]
    with pytest.raises(InputError, match="more cells than the header"):
        read_sheet(b"lot,bid\n1,12,5\n2,13,5\n")


def test_merged_cells_and_sheets():
    content = workbook([["bid"], [5]], [["lot", "bid"], ["A", 1], [None, 2], ["B", 3], ["C", 4]], merge="A2:A3")
    sheet = read_sheet(content)
    assert [sheet.column("lot").text(row) for row in range(4)] == ["A", "A", "B", "C"]
    assert "“S2” was read" in sheet.notes[0]
    assert numbers(content, sheet="s1") == [5]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b",,\n,,\n", "only empty cells"),
        (b"lot,bid\n", "no rows"),
        (b"x" * 200_000, "cell too long"),
        (b'lot,bid\n"A,1\nB,2\n', "quotation mark in row 2"),
        (b"%PDF-1.7 ...", "neither text nor a workbook"),
        (b"<html><table></table></html>", "web page"),
        (workbook(ROWS)[:900], "cannot be opened"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "cannot be opened"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_refusals_name_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        read_sheet(content)


def test_size_limits():
    settings = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    assert settings["server"]["maxUploadSize"] * MEGABYTE == LARGEST_FILE
    with pytest.raises(TooLargeError, match="25 MB"):
        read_sheet(bytes(LARGEST_FILE + 1))
    with pytest.raises(TooLargeError, match="cells"):
        read_sheet(b"1,2,3\n" * 2_000_000)
    book, far = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["ZZ20000"] = "bid", 1
    book.save(far)
    with pytest.raises(TooLargeError, match="cells"):
        read_sheet(far.getvalue())
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive, archive.open("a", "w") as part:
        for _ in range(201):
            part.write(bytes(MEGABYTE))
    with pytest.raises(TooLargeError, match="unpacks"):
        read_sheet(packed.getvalue())


def months(*cells, period="month", order=None):
    labels = periods(read_sheet(workbook([["date", "bid"], *([c, 1] for c in cells)])).column("date"), period, order)
    return [labels.names[code] if code >= 0 else None for code in labels.codes]


@pytest.mark.parametrize(
    "cell",
    [
        *("2024-03-31", "2024/3/31 23:59", "2024-03-31T23:30:00-05:00", "31/03/2024", "3/31/24", "31.03.2024"),
        *("31 Mar 2024", "March 31, 2024 10:00", "31-Mar-24", "20240331", "2024-03", 45382),
        datetime.datetime(2024, 3, 31, 12),
    ],
)
def test_date_forms(cell):
    assert months(cell, "soon") == ["2024-03", None]
    assert months(cell, period="quarter") + months(cell, period="year") == ["2024 Q1", "2024"]


def test_ambiguous_dates():
    with pytest.raises(AmbiguityError, match="01/02/2024"):
        months("01/02/2024")
    assert months("01/02/2024", order="month-first") == ["2024-01"]
    assert months("01/02/2024", "13/02/2024") == ["2024-02", "2024-02"]
    assert months("01/02/2024", period="quarter") == ["2024 Q1"]


@pytest.mark.parametrize("seed", range(60))
def test_any_saved_form_gives_the_amounts_back(seed):
    draw = random.Random(seed)
    amounts = [round(draw.lognormvariate(draw.choice([2, 7, 12]), 1), 2) for _ in range(draw.randint(2, 30))]
    thousands, decimal = draw.choice([("", "."), (",", "."), ("", ","), (".", ","), (" ", ","), ("'", ".")])
    separator, money = draw.choice(",;\t|"), draw.choice(["{}", "${}", "{} €", "EUR {}"])
    cells = [money.format(f"{a:,.2f}".translate({ord(","): thousands, ord("."): decimal})) for a in amounts]
    rows = [["who", "bid"], *([f"Zoë {n}", f'"{cell}"' if separator in cell else cell] for n, cell in enumerate(cells))]
    text = draw.choice(["\n", "\r\n", "\r"]).join([*draw.choice([[], ["Bids", ""]]), *map(separator.join, rows)])
    assert np.array_equal(numbers(text.encode(draw.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))), amounts)
