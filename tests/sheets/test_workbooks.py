"""Each workbook format gives the same table, and none can take the reader's caller down with it."""

import datetime
import io
import zipfile

import openpyxl
import pytest
import xlwt
from odf import office, opendocument, table, text

from robauction.errors import InputError, TooLargeError
from robauction.sheets.numbers import currency_of_format
from robauction.sheets.options import ReadOptions
from robauction.sheets.sheet import read_sheet
from scripts.fuzz_files import WORKBOOKS, Page, ods, xlsx, zipped

ROWS = [["lot", "bid"], *([f"L{n // 2}", 10 + n] for n in range(12))]
BIDS = list(range(10, 22))
FAR = {"xls": ((65_000, 250), "IQ65001")} | dict.fromkeys(("xlsx", "xlsb", "ods"), ((900_000, 16_000), "WQK900001"))
each_format = pytest.mark.parametrize("form", WORKBOOKS)


def bids(sheet):
    return sheet.numbers(sheet.column("bid")).values.tolist()


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


@each_format
def test_a_far_off_cell_is_named(form, child_process):
    address, name = FAR[form]
    content = WORKBOOKS[form](Page(ROWS, extra={address: "x"}))
    if form in ("xlsx", "xlsb"):
        with pytest.raises(TooLargeError, match=name):
            read_sheet(content)
    else:
        sheet = read_sheet(content)
        assert bids(sheet) == BIDS and name in sheet.notes[0]


@each_format
@pytest.mark.parametrize("address", [(3000, 1), (3000, 200), (20, 40), (5, 200)])
def test_a_nearer_stray_changes_no_bid(form, address):
    assert bids(read_sheet(WORKBOOKS[form](Page(ROWS, extra={address: 7})))) == BIDS


@each_format
@pytest.mark.parametrize("visible", [True, False])
def test_a_far_off_cell_on_another_sheet_does_no_harm(form, visible):
    content = WORKBOOKS[form](Page(ROWS), Page([["Notes"]], "Other", extra={FAR[form][0]: 1}, visible=visible))
    assert bids(read_sheet(content)) == bids(read_sheet(content, ReadOptions(sheet="bids"))) == BIDS


def test_a_sheet_that_cannot_be_opened_is_not_passed_over():
    with pytest.raises(TooLargeError, match="“Bids” reaches"):
        read_sheet(xlsx(Page(ROWS[:3], "Summary"), Page(ROWS, extra={FAR["xlsx"][0]: 1})))


@each_format
def test_a_hidden_sheet_is_read_only_by_name(form):
    content = WORKBOOKS[form](Page(ROWS[:3]), Page(ROWS, "Old", visible=False))
    assert bids(read_sheet(content)) == BIDS[:2] and bids(read_sheet(content, ReadOptions(sheet="Old"))) == BIDS


@each_format
def test_merged_cells_belong_to_each_row(form):
    rows = [ROWS[0], *([None if at % 2 else lot, bid] for at, (lot, bid) in enumerate(ROWS[1:]))]
    sheet = read_sheet(WORKBOOKS[form](Page(rows, merges=[(top, top + 1, 0) for top in range(1, 13, 2)])))
    assert [sheet.column("lot").text(row) for row in range(12)] == [lot for lot, _ in ROWS[1:]]


@each_format
def test_hidden_rows_are_left_out_unless_asked_for(form):
    content = WORKBOOKS[form](Page([*ROWS, [None, sum(BIDS)]], hidden=[2, 3]))
    sheet = read_sheet(content)
    assert bids(sheet) == [10, *BIDS[3:]] and "hidden in the workbook (rows 3 and 4)" in sheet.notes[0]
    assert bids(read_sheet(content, ReadOptions(keep_rows="hidden"))) == BIDS
    assert bids(read_sheet(content, ReadOptions(keep_rows="all"))) == [*BIDS, sum(BIDS)]


@each_format
def test_a_table_away_from_the_corner(form):
    page = Page([[], [], [None, None, "bid"], [None, None, 5], [None, None, 6]], currencies={(4, 2): "€"})
    sheet = read_sheet(WORKBOOKS[form](page))
    assert sheet.row_numbers.tolist() == [4, 5] and sheet.numbers(sheet.column("bid")).currencies.tolist() == ["", "€"]


@each_format
def test_a_format_gives_each_cell_its_currency(form):
    page = Page([["bid"], [5], [5], [5], [6]], currencies={(1, 0): "$", (2, 0): "¥", (4, 0): "CHF"})
    sheet = read_sheet(WORKBOOKS[form](page))
    values, currencies, _ = sheet.numbers(sheet.column("bid"))
    assert values.tolist() == [5, 5, 5, 6] and currencies.tolist() == ["$", "¥", "", "CHF"]


@pytest.mark.parametrize(
    ("code", "currency"),
    [
        ('"$"#,##0.00_);[Red]\\("$"#,##0.00\\)', "$"),
        ('_-* #,##0.00\\ "€"_-;\\-* #,##0.00\\ "€"_-', "€"),
        ("#,##0.00\\ _€", ""),
        ("[$£-809]#,##0", "£"),
        ("[$USD]\\ 0", "USD"),
        ('0.00 "kr"', "kr"),
        ('"R$" 0', "R$"),
        ("[$-409]d-mmm-yy", ""),
        ("General", ""),
    ],
)
def test_number_formats(code, currency):
    assert currency_of_format(code) == currency


@pytest.mark.parametrize("code", ["[h]:mm:ss", "yyyy-mm-dd"])
def test_a_number_too_large_for_its_date_format(code):
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    old_sheet = old.add_sheet("Bids")
    new.create_sheet("Empty")
    for at, row in enumerate(ROWS):
        new.active.append(row)
        old_sheet.write(at, 1, row[1])
    new.active["C1"], new.active["C5"] = "when", 1706659200
    new.active["C5"].number_format = code
    old_sheet.write(4, 2, 1706659200, xlwt.easyxf(num_format_str=code))
    assert bids(read_sheet(saved(new))) == bids(read_sheet(saved(old))) == BIDS


def test_dates_in_an_old_workbook():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Bids")
    sheet.write(0, 0, "date")
    sheet.write(1, 0, datetime.date(2024, 3, 31), xlwt.easyxf(num_format_str="dd/mm/yy"))
    assert read_sheet(saved(book)).column("date").text(0) == "2024-03-31"


def test_an_open_document_from_another_writer():
    def cell(shown, **attributes):
        made = table.TableCell(**attributes)
        made.addElement(text.P(text=shown))
        return made

    noted = cell("New", valuetype="string")
    noted.firstChild.addElement(text.S())
    noted.firstChild.addElement(text.Span(text="York"))
    noted.insertBefore(comment := office.Annotation(), noted.firstChild)
    comment.addElement(text.P(text="a comment"))
    money = cell("1.250,50 €", valuetype="currency", currency="EUR", value=1250.5, numbercolumnsrepeated=2)
    day = cell("31.03.24", valuetype="date", datevalue="2024-03-31")
    document, page = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Bids")
    for repeats, cells in ((1, map(cell, ["market", "date", "bid", "paid"])), (2, [noted, day, money])):
        page.addElement(row := table.TableRow(numberrowsrepeated=repeats))
        for each in cells:
            row.addElement(each)
    document.spreadsheet.addElement(page)
    sheet = read_sheet(saved(document))
    assert [column.text(1) for column in sheet.columns] == ["New York", "2024-03-31", "1250.5", "1250.5"]
    assert sheet.numbers(sheet.column("paid")).currencies.tolist() == ["EUR", "EUR"]


def test_a_filled_cell_repeated_without_end_is_refused():
    content = zipfile.ZipFile(io.BytesIO(ods(Page([[1]])))).read("content.xml").decode()
    content = content.replace("table:visibility", 'table:number-rows-repeated="1000000" table:visibility')
    content = content.replace("table:number-rows-spanned", 'table:number-columns-repeated="16000" table:other')
    with pytest.raises(TooLargeError, match="cells"):
        read_sheet(zipped({"content.xml": content}))


def test_a_workbook_that_hides_its_size_costs_one_message(child_process):
    with zipfile.ZipFile(io.BytesIO(xlsx(Page(ROWS, extra={(59_999, 1500): 1})))) as archive:
        parts = {name: archive.read(name).replace(b"A1:BES60000", b"A1:B13") for name in archive.namelist()}
    with pytest.raises(InputError, match=r"Reading the workbook .* as CSV"):
        read_sheet(zipped(parts))
