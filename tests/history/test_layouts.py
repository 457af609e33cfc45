"""Random histories, written in each layout and format, must read back as the same bids."""

import numpy as np
import pandas as pd
import pytest
import xlwt

from robauction.history.reading import read_history

ROUNDS, GROUPS, SEATS = 3, 5, 4


def invented(random):
    """Each bidder's best bid. Groups are drawn anew each round, some bidders stay away, and one lot draws nobody."""
    rows = [
        (round_, place % GROUPS + 1, place // GROUPS, f"Zoë {person}", round(random.lognormal(6.5, 0.8), 2))
        for round_ in range(1, ROUNDS + 1)
        for place, person in enumerate(random.permutation(GROUPS * SEATS))
    ]
    bids = pd.DataFrame(rows, columns=["round", "group", "seat", "who", "bid"])
    bids["lot"] = bids["round"] * 100 + bids["group"]
    bids.loc[((random.random(len(bids)) < 0.25) & (bids.seat > 0)) | (bids.lot == 202), "bid"] = np.nan
    return bids


def long(bids, random):
    earlier = bids.dropna().sample(10, random_state=random).assign(bid=lambda rows: (rows.bid / 2).round(2))
    rows = pd.concat([bids, earlier]).sample(frac=1, random_state=random)
    return rows[["lot", "who", "bid"]], {"value": "bid", "auction": "lot", "bidder": "who"}


def two_columns(bids, random):
    return bids[["who", "round", "group", "bid"]], {"value": "bid", "auction": ["round", "group"], "bidder": "who"}


def column_for_each_bidder(bids, random):
    wide = bids.pivot(index="lot", columns="seat", values="bid").add_prefix("bid ")
    return wide.reset_index(), {"value": list(wide)}


def column_for_each_round(bids, random):
    wide = bids.pivot(index="who", columns="round", values=["bid", "group"])
    wide.columns = [f"game.{round_}.{part}" for part, round_ in wide]
    return wide.reset_index(), {"value": list(wide)[:ROUNDS], "auction": list(wide)[ROUNDS:], "bidder": "who"}


def closing_prices(bids, random):
    return bids.groupby("lot").bid.max().reset_index(), {"value": "bid", "kind": "closing-prices"}


def dressed(frame, random, write_amount, totalled):
    """Rows as a person would export them: perhaps under a title, and over a total."""
    is_amount = ["bid" in name for name in frame]
    cells = [[None if pd.isna(cell) else cell for cell in row] for row in frame.astype(object).to_numpy().tolist()]
    if totalled:
        sums = [round(frame[name].sum(), 2) if amount else None for name, amount in zip(frame, is_amount, strict=True)]
        cells.append(["Total", *sums[1:]])
    body = [
        [
            "" if cell is None else write_amount(cell) if amount else cell
            for cell, amount in zip(row, is_amount, strict=True)
        ]
        for row in cells
    ]
    blank = [""] * frame.shape[1]
    return [["Export of bids", *blank[1:]], blank] * bool(random.integers(2)) + [list(frame), *body]


def as_text(separator, encoding, write_amount):
    def write(frame, path, random):
        rows = dressed(frame, random, write_amount, random.integers(2))
        quoted = ([f'"{cell}"' if separator in str(cell) else str(cell) for cell in row] for row in rows)
        path.write_bytes("".join(separator.join(row) + "\r\n" for row in quoted).encode(encoding))
        return len(rows)

    return write


def as_workbook(engine):
    def write(frame, path, random):
        rows = dressed(frame, random, float, random.integers(2))
        if engine == "xlwt":
            book = xlwt.Workbook()
            sheet = book.add_sheet("Bids")
            for row, column, cell in ((r, c, cell) for r, cells in enumerate(rows) for c, cell in enumerate(cells)):
                if cell != "":
                    sheet.write(row, column, cell)
            book.save(path)
        else:
            pd.DataFrame(rows).to_excel(path, engine=engine, header=False, index=False)
        return len(rows)

    return write


FORMATS = {
    "plain.csv": as_text(",", "utf-8", str),
    "dollars.csv": as_text(",", "utf-8-sig", "${:,.2f}".format),
    "german.csv": as_text(";", "cp1252", lambda x: f"{x:,.2f} €".translate(str.maketrans(",.", ".,"))),
    "thousands.tsv": as_text("\t", "utf-16", lambda x: f"{x / 1000:.5f}K" if x >= 1000 else f"{x:.2f}"),
    "book.xlsx": as_workbook("openpyxl"),
    "book.ods": as_workbook("odf"),
    "book.xls": as_workbook("xlwt"),
    "frame": None,
}
LAYOUTS = [long, two_columns, column_for_each_bidder, column_for_each_round, closing_prices]


def auctions_in(frame, auction, amount):
    return sorted(sorted(group.dropna().round(2)) for _, group in frame.groupby(auction)[amount])


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("name", FORMATS)
def test_the_same_bids_come_back(layout, name, tmp_path):
    for seed in range(1 if name.startswith("book") else 4):
        random = np.random.default_rng([seed, LAYOUTS.index(layout), list(FORMATS).index(name)])
        bids = invented(random)
        frame, columns = layout(bids, random)
        rows = FORMATS[name](frame, tmp_path / name, random) if FORMATS[name] else len(frame)
        past = read_history(tmp_path / name if FORMATS[name] else frame, warn=False, **columns)
        expected = frame if layout is closing_prices else bids
        assert auctions_in(past.to_frame(), "auction", "amount") == auctions_in(expected, "lot", "bid")
        assert past.account().rows.sum() == rows
