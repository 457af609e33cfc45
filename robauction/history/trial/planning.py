"""Planning a trial: each coming lot gets today's reserve or the new one, at random."""

import os
import zlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from robauction.errors import InputError
from robauction.history.bids import headings
from robauction.history.bids.amounts import amount_or_column
from robauction.history.bids.column_checks import refuse_two_roles
from robauction.history.trial import lot_table, plan_words
from robauction.history.trial.lot_table import ARM, NEW, RESERVE, SIDE, TODAY
from robauction.problem import fields
from robauction.problem.arrays import Floats, Indices
from robauction.rules.rule import Rule
from robauction.sheets.cells import Cell, quoted_start
from robauction.sheets.columns import NO_LABEL, Column
from robauction.sheets.numbers import read_number
from robauction.sheets.sheet import Sheet
from robauction.words.cards import card
from robauction.words.vocabulary import Vocabulary

if TYPE_CHECKING:
    import pandas as pd

# Half of every block of lots gets each arm, so the arms stay even from week to week. Much smaller blocks would make
# the judge's interval too narrow for a list in which large and small lots alternate.
BLOCK = 8


@dataclass(frozen=True, eq=False, repr=False)
class TrialPlan:
    """The coming lots, each with its arm and its reserve, as `plan_trial` returns them.

    Attributes:
        headline: How the lots were divided, in one sentence.
        details: How many lots a trial needs, and how to run it.
        notes: What was assumed in reading the lots and the rule.
    """

    headline: str
    details: list[str]
    notes: list[str]
    _lots: Sheet
    _is_new: np.ndarray
    _reserves: Floats
    _side: str = "sell"

    def to_frame(self) -> "pd.DataFrame":
        """The lots' own columns, followed by `arm` ("today" or "new") and `reserve`.

        A tender's plan also has a column `side` that says "buy", so that its results are judged as tenders.

        Returns:
            One row for each row of the lots. `reserve` is NaN where the lot keeps a reserve that was not given.

        Examples:
            >>> import pandas as pd, robauction
            >>> plan = robauction.plan_trial(robauction.Rule(45), pd.DataFrame({"lot": ["A", "B"]}), auction="lot")
            >>> list(plan.to_frame().columns)
            ['lot', 'arm', 'reserve']
        """
        import pandas as pd

        header, rows = plan_table(self)
        typed = [[_typed(cell) for cell in row] for row in rows]
        return pd.DataFrame(typed, columns=header).astype({RESERVE: float})

    def __repr__(self) -> str:
        return f"<TrialPlan: {self.headline}>"

    def _repr_html_(self) -> str:
        return card(self.headline, [*self.details, *self.notes], self.to_frame())


def plan_trial(
    rule: Rule,
    lots: "pd.DataFrame | str | os.PathLike[str]",
    *,
    auction: str,
    today: float | str | None = None,
    seed: int = 0,
    **reading: Any,
) -> TrialPlan:
    """Give half of the coming lots a new reserve, chosen at random within each of the rule's segments.

    The new reserve may be higher or lower than today's. After the auctions, add a column of prices to the plan and
    pass it to `judge_trial`.

    Args:
        rule: The rule to try. The lots need any column that its `each` and `relative_to` name.
        lots: A DataFrame or a file that lists the coming lots, best in the order in which they will be offered.
        auction: The column that names the lots.
        today: Today's reserve, as an amount or a column. If the rule has `relative_to`, an amount is a multiple of
            that column.
        seed: The same seed and the same lots give the same plan.
        **reading: How to read a file, as in `read_history`: `encoding`, `separator`, `decimal`, `sheet` and so on.

    Returns:
        The plan. Its `to_frame` is the table of lots with `arm` and `reserve` added.

    Raises:
        InputError: If the rule changes nothing, or a column is missing or has a cell that cannot be read.

    Examples:
        >>> import pandas as pd, robauction
        >>> lots = pd.DataFrame({"lot": range(200)})
        >>> plan = robauction.plan_trial(robauction.Rule(reserve=45), lots, auction="lot", today=20)
        >>> plan.to_frame().groupby(["arm", "reserve"]).size().to_dict()
        {('new', 45.0): 100, ('today', 20.0): 100}
    """
    if not isinstance(rule, Rule):
        raise InputError("A trial needs a rule. Pass one such as robauction.Rule(reserve=45), or advice.candidate.")
    return plan_sheet(rule, lot_table.sheet_from(lots, **reading), auction, today, seed)


def plan_sheet(
    rule: Rule, lots: Sheet, auction: str, today: float | str | None, seed: int = 0, keep_stricter: bool = False
) -> TrialPlan:
    """`plan_trial`, for lots that have been read already.

    With `keep_stricter`, a lot keeps today's reserve where that is stricter than the rule's, as advice assumes.
    """
    words = Vocabulary(rule.side)
    if rule.group_reserves:
        raise InputError(
            f"This rule gives each group of bidders its own {words.reserve}, and a trial sets one {words.reserve} for "
            f"each lot. Try a rule with one {words.reserve} for all."
        )
    if rule.changes_nothing:
        raise InputError(plan_words.nothing_to_try(words))
    lot_table.refuse_overfull_rows(lots)
    reserves = [name for name in lots.names if name == today]
    refuse_two_roles(lots, {"the lot's name": [auction]}, {"today's reserve": reserves})
    names = lots.column(auction)
    lot, notes = names.labels.codes, [*lots.notes, *names.labels.notes]
    lot_table.refuse_rows(lots, names, lot == NO_LABEL, "Give every lot a name or a number.")
    first_rows = np.unique(lot, return_index=True)[1]

    segment, rules = _segments(rule, lots)
    sizes = _sizes(rule, lots, notes)
    todays = _todays_reserves(lots, today, sizes, notes)
    stated = np.array([np.nan if own.reserve == Rule(side=rule.side).reserve else own.reserve for own in rules])
    proposed = stated[segment] if sizes is None else _rounded(stated[segment] * sizes)
    keeps_todays = np.isnan(proposed)
    if keep_stricter:
        keeps_todays |= todays < proposed if words.buying else todays > proposed
    proposed = np.where(keeps_todays, todays, proposed)

    # With the seed alone, every week's list would put the same positions in the same arm.
    lot_names = zlib.crc32("\n".join(names.labels.names).encode())
    random = np.random.default_rng([fields.whole_number(seed, "seed", 0), lot_names])
    is_new = assign_arms(segment[first_rows], random)

    has_band = np.array([bool(own.pools) for own in rules])[segment]
    unchanged = (keeps_todays | (proposed == todays)) & ~has_band
    notes += plan_words.notes(
        rule,
        lots=len(first_rows),
        rows=len(lot),
        unchanged=int(unchanged[first_rows].sum()),
        lowered=int((proposed < todays)[first_rows].sum()),
        raised=int((proposed > todays)[first_rows].sum()),
        today_given=today is not None,
    )
    notes += [
        f"The file already has a column {quoted_start(old)}, so the plan calls that column {quoted_start(new)}."
        for old, new in zip(lots.names, _headings(lots, rule.side), strict=True)
        if old != new
    ]
    headline = plan_words.headline(rule, len(is_new), int(is_new.sum()))
    details = [plan_words.usual_size(words), *plan_words.instructions(words)]
    return TrialPlan(headline, details, notes, lots, is_new[lot], np.where(is_new[lot], proposed, todays), rule.side)


def assign_arms(segments: Indices, random: np.random.Generator) -> np.ndarray:
    """Whether each lot is in the new arm. Each segment's lots are taken in order, and every block is split evenly."""
    order = np.argsort(segments, kind="stable")
    place_in_segment = np.arange(len(order)) - np.searchsorted(segments[order], segments[order])
    block = np.cumsum(place_in_segment % BLOCK == 0) - 1
    shuffled = order[np.lexsort((random.random(len(order)), block))]
    # The coin decides which arm gets the extra lot of a last block with an odd number.
    coin = random.integers(2, size=block[-1] + 1)[block]
    is_new = np.empty(len(order), dtype=bool)
    is_new[shuffled] = (place_in_segment + coin) % 2 == 1
    return is_new


def plan_table(plan: TrialPlan) -> tuple[list[str], list[list[Cell]]]:
    """The header and the rows, with the lots' own cells as they were read."""
    columns = [[column.distinct[code] for code in column.codes.tolist()] for column in plan._lots.columns]
    columns.append([NEW if is_new else TODAY for is_new in plan._is_new.tolist()])
    columns.append(["" if np.isnan(reserve) else reserve for reserve in plan._reserves.tolist()])
    side: list[Cell] = ["buy"] if plan._side == "buy" else []
    header = [*_headings(plan._lots, plan._side), *_added_columns(plan._side)]
    return header, [[*row, *side] for row in zip(*columns, strict=True)]


def _added_columns(side: str) -> tuple[str, ...]:
    return (ARM, RESERVE, SIDE) if side == "buy" else (ARM, RESERVE)


def _headings(lots: Sheet, side: str) -> list[str]:
    renamed = []
    for name in lots.names:
        heading = name
        while heading.casefold() in _added_columns(side) or (heading != name and heading in lots.names):
            heading = f"earlier {heading}"
        renamed.append(heading)
    return renamed


def _typed(cell: Cell) -> str | float | None:
    """Text becomes a number only if nothing is lost, so that a lot called 007 keeps its zeros."""
    if cell == "":
        return None
    number = read_number(cell)[0] if isinstance(cell, str) else float(cell)
    if not np.isfinite(number):
        return cell
    if isinstance(cell, str) and f"{number:.15g}" != (cell.rstrip("0").rstrip(".") if "." in cell else cell):
        return cell
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _segments(rule: Rule, lots: Sheet) -> tuple[Indices, list[Rule]]:
    """Each row's segment, and each segment's rule. Segment 0 holds the rows that name none."""
    if not (rule.each and rule.segments):
        return np.zeros(len(lots.row_numbers), dtype=np.int64), [rule.common]
    labels = lots.column(_needed_column(lots, rule.each, "has a reserve for each")).labels
    return labels.codes - NO_LABEL, [rule.common, *rule.for_segments(labels.names)]


def _sizes(rule: Rule, lots: Sheet, notes: list[str]) -> Floats | None:
    """What each row's reserve is a multiple of, if the rule says so."""
    if not rule.relative_to:
        return None
    column = lots.column(_needed_column(lots, rule.relative_to, "sets the reserve as a multiple of"))
    every_row = np.ones(len(lots.row_numbers), dtype=bool)
    sizes = lot_table.read_column(lots, column, every_row, "The reserve is a multiple of this amount, so enter one.")
    notes += sizes.notes
    return sizes.values


def _needed_column(lots: Sheet, name: str, use: str) -> str:
    try:
        return lots.column(name).name
    except InputError:
        # Older rule files call a column such as adv_value "appraisal".
        similar = [column.name for column in lots.columns if headings.named(column, headings.APPRAISAL)]
        if name in ("appraisal", "estimate") and len(similar) == 1:
            return similar[0]
        raise InputError(
            f"The rule {use} {quoted_start(name)}, but the coming lots have no column of that name. Add the column."
        ) from None


def _todays_reserves(lots: Sheet, today: float | str | None, sizes: Floats | None, notes: list[str]) -> Floats:
    """One a row, NaN where none is given."""
    rows = len(lots.row_numbers)
    if today is None:
        return np.full(rows, np.nan)
    given = amount_or_column(lots, today)
    if isinstance(given, Column):
        amounts = lot_table.read_column(lots, given, ~given.missing, "Enter an amount, or leave the cell empty.")
        notes += amounts.notes
        return amounts.values
    return np.full(rows, given) if sizes is None else _rounded(given * sizes)


def _rounded(amounts: Floats) -> Floats:
    """To cents, or to four digits for amounts under 10."""
    return np.array([round(each, 2) if each >= 10 else float(f"{each:.4g}") for each in amounts.tolist()])
