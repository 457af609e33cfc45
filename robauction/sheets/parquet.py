"""Reading a table from Parquet."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from robauction.errors import InputError
from robauction.sheets.columns import Column
from robauction.sheets.frames import frame_columns
from robauction.sheets.options import MOST_CELLS_FROM_DISK, OnProgress, check_cells, check_columns

Columns = tuple[tuple[Column, ...], list[str]]  # with notes on repeated headings


def parquet_columns(content: bytes) -> Columns:
    """Every column. A field inside another is named like "bid.amount"."""
    with _opened(content) as file:
        check_columns(file.metadata.num_columns)
        check_cells(file.metadata.num_rows * file.metadata.num_columns)
        return _columns(_flat(_with_index(file.read(use_threads=False))))


def first_rows(content: bytes, rows: int) -> Columns:
    """Every column, as far as the given row."""
    import pyarrow as pa

    with _opened(content) as file:
        check_columns(file.metadata.num_columns)
        return _columns(_flat(_with_index(pa.Table.from_batches([next(file.iter_batches(rows, use_threads=False))]))))


def some_columns(content: bytes, places: Sequence[int], on_progress: OnProgress | None) -> tuple[Column, ...]:
    """The columns at the given positions among those of `first_rows`, in full."""
    with _opened(content) as file:
        check_cells(file.metadata.num_rows * len(places), MOST_CELLS_FROM_DISK)
        names = _flat(_with_index(file.schema_arrow.empty_table())).column_names
        columns: list[Column] = []
        for place in places:
            twins_before = names[:place].count(names[place])
            table = _flat(_with_index(file.read([names[place]], use_threads=False)))
            position = table.schema.get_all_field_indices(names[place])[twins_before]
            columns += _columns(table.select([position]))[0]
            if on_progress:
                on_progress(len(columns) / len(places))
        return tuple(columns)


@contextmanager
def _opened(content: bytes) -> Iterator[Any]:
    import pyarrow as pa  # slow to import, and most files are not Parquet
    import pyarrow.parquet as pq

    try:
        metadata = pq.read_metadata(pa.BufferReader(content))
        if not metadata.num_rows:
            raise InputError("The Parquet file has no rows. Export it again with its rows.")
        # As a dictionary, a text that many rows share is held only once.
        texts = [each.path for each in metadata.schema if each.physical_type == "BYTE_ARRAY" and "." not in each.path]
        yield pq.ParquetFile(pa.BufferReader(content), metadata=metadata, read_dictionary=texts)
    except (InputError, MemoryError):
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError, LookupError, TypeError, StopIteration):
        raise InputError(
            "The Parquet file cannot be opened. It is damaged, incomplete or encrypted. Export it again."
        ) from None


def _with_index(table: Any) -> Any:
    """pandas stores a named index of consecutive numbers only as its start and step, so we add it as a column."""
    for index in (table.schema.pandas_metadata or {}).get("index_columns", ()):
        if isinstance(index, dict) and index["name"] is not None and str(index["name"]) not in table.column_names:
            numbers = index["start"] + index["step"] * np.arange(table.num_rows)
            table = table.append_column(str(index["name"]), [numbers])
    return table


def _flat(table: Any) -> Any:
    """The table with a column for each field of a nested record, and without pandas' unnamed index."""
    import pyarrow as pa

    while any(pa.types.is_struct(kind) for kind in table.schema.types):
        table = table.flatten()
    return table.select([at for at, name in enumerate(table.column_names) if not name.startswith("__index_level_")])


def _columns(table: Any) -> Columns:
    # Left to itself, pandas turns a column of long ids with one gap into floats, and so rounds them.
    frame = table.replace_schema_metadata().to_pandas(integer_object_nulls=True, use_threads=False)
    return frame_columns(frame)
