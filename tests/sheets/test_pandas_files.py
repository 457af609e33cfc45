"""Files that pandas wrote give the same columns and dates as the DataFrame did."""

import pandas as pd
import pytest

from robauction.sheets import dates, parquet
from robauction.sheets.sheet import read_sheet


@pytest.mark.parametrize("index", [pd.RangeIndex(101, 105, name="lot"), pd.RangeIndex(20, 0, -5, name="lot")])
def test_a_parquet_file_keeps_an_index_of_consecutive_lot_numbers(index):
    content = pd.DataFrame({"price": [5, 6, 8, 7]}, index=index).to_parquet()
    sheet = read_sheet(content)
    assert sheet.numbers(sheet.column("lot")).values.tolist() == index.tolist()
    assert parquet.some_columns(content, [sheet.column("lot").place], None)[0].distinct == index.tolist()


@pytest.mark.filterwarnings("ignore:.*epoch")
@pytest.mark.parametrize("form", ["epoch", "iso"])
@pytest.mark.parametrize("heading", ["date", "closed"])
def test_dates_in_json(heading, form):
    times = pd.to_datetime(["1999-12-31 00:00", "2024-03-05 18:00"])
    frame = pd.DataFrame({heading: times, "code": [1_700_000_000_123, 1_700_000_000_456]})
    sheet = read_sheet(frame.to_json(orient="records", date_format=form).encode())
    assert dates.holds_dates(sheet.column(heading)) and not dates.holds_dates(sheet.column("code"))
    assert dates.days(sheet.column(heading), None).tolist() == [10956, 19787.75]
