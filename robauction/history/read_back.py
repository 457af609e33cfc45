"""Reading a history back to its owner: some auctions as we understood them, and how well they fit the file's record."""

import numpy as np

from robauction.history.bids.amounts import FEW_ROWS
from robauction.history.bids.auctions import FIRST_PRICE, OPEN, VALUES
from robauction.history.bids.extraction import Bids
from robauction.history.bids.record import CLEAR_SHARE, RecordCheck, assumed_kind
from robauction.history.bids.selection import NEGATIVE
from robauction.history.messages import words_for
from robauction.history.remedies import Remedy
from robauction.sheets.sheet import Sheet
from robauction.words.formatting import capital, count, listing, money, price, quoted, short_percent, shortened

MOST_BIDS_SHOWN, LONGEST_NAME = 4, 24
_FOR_ONE_ITEM = "Our advice is for auctions of one item, with one winner."


def sample_auctions(sheet: Sheet, bids: Bids) -> list[str]:
    """One or two auctions in words. The second is one that disagrees with the file's record, if any does."""
    if bids.winnings:
        return []
    turnout = bids.auctions.turnout
    contested = np.flatnonzero(turnout > 1)
    shown = (contested if len(contested) else np.flatnonzero(turnout))[:2].tolist()
    odd = [int(at) for check in bids.record.checks for at in np.flatnonzero(check.checked & ~check.agrees)[:1]]
    kind = assumed_kind(bids.auctions)
    return [_Example(sheet, bids, at, kind).in_words() for at in list(dict.fromkeys([shown[0], *odd, *shown[1:]]))[:2]]


class _Example:
    """One auction, with its bids from best to worst."""

    def __init__(self, sheet: Sheet, bids: Bids, auction: int, kind: str) -> None:
        self.sheet, self.bids, self.auction, self.kind = sheet, bids, auction, kind
        self.words, self.sign = words_for(bids), -1 if bids.selection.buying else 1
        places = np.flatnonzero(bids.auctions.auction == auction)
        places = places[np.argsort(-self.sign * bids.amounts[places], kind="stable")]
        self.amounts = bids.amounts[places]
        self.rows, self.columns = np.divmod(bids.entries[places], len(bids.selection.value))

    def in_words(self) -> str:
        title = _title(self.sheet, self.bids, int(self.rows.min()))
        selection = self.bids.selection
        if selection.is_wide and selection.bidder:  # each column is a round
            title += f" of {quoted(self.sheet.column(selection.value[self.columns[0]]).name)}"
        if selection.closing_prices:
            return f"{title} closed at {self._written(self.amounts[0])}."
        return " ".join([f"{title}: {self._offers()}.", self._outcome(), *self._recorded()])

    def _written(self, amount: float) -> str:
        """The amount as the file has it, and not divided by an appraisal, so that the reader can find it there."""
        sizes = self.bids.auctions.sizes
        return price(float(amount), self.bids.unit) if sizes is None else price(float(amount * sizes[self.auction]))

    def _bidder(self, place: int) -> str:
        """The name of the bidder in that place, or nothing if the file has no names."""
        selection = self.bids.selection
        if selection.bidder:
            name = self.sheet.column(selection.bidder).text(self.rows[place])
        elif selection.is_wide:
            name = self.sheet.column(selection.value[self.columns[place]]).name
        else:
            return ""
        name = shortened(name, LONGEST_NAME)
        return f"bidder {name}" if name.isdecimal() else quoted(name)

    def _offers(self) -> str:
        total = len(self.amounts)
        shown = range(total if total <= MOST_BIDS_SHOWN else MOST_BIDS_SHOWN - 1)
        offers, rest = [self._written(self.amounts[place]) for place in shown], total - len(shown)
        if self._bidder(0):
            offers = [f"{self._bidder(place)} bid {offers[place]}" for place in shown]
            return listing([*offers, f"{rest} others bid {self.words.worse}"] if rest else offers)
        if total == 1:
            return f"the only bid was {offers[0]}"
        return f"the bids were {listing([*offers, f'{rest} {self.words.worse} amounts'] if rest else offers)}"

    def _outcome(self) -> str:
        words, sign, reserve = self.words, self.sign, self.bids.auctions.today[self.auction]
        if sign * self.amounts[0] < sign * reserve:
            return f"No bid meets the {words.reserve} of {self._written(reserve)}, so nobody wins."
        unnamed = f"The {words.best} bidder" if len(self.amounts) > 1 else "That bidder"
        wins = f"{capital(self._bidder(0)) or unnamed} wins"
        if self.kind == FIRST_PRICE:
            return f"{wins} and {words.pays} {self._written(self.amounts[0])}."
        if len(self.amounts) > 1 and sign * self.amounts[1] >= sign * reserve:
            about = "about " if self.kind == OPEN else ""
            return f"{wins} and {words.pays} {about}the second-{words.best} bid, {self._written(self.amounts[1])}."
        if 0 < reserve < np.inf:
            return f"{wins} and {words.pays} the {words.reserve}, {self._written(reserve)}."
        return f"{wins}, with no rival or {words.reserve} to set the price."

    def _recorded(self) -> list[str]:
        record, at, sentences = self.bids.record, self.auction, []
        if (check := record.winner) and check.checked[at] and not check.agrees[at]:
            sentences.append(
                f"But {quoted(check.column)} marks the bid of {self._written(check.recorded[at])} as winning."
            )
        if (check := record.price) and check.checked[at]:
            opening = "The" if check.agrees[at] else "But the"
            sentences.append(f"{opening} file records a price of {self._written(check.recorded[at])}.")
        differing = [check for check in record.checks if check.checked[at] and not check.agrees[at]]
        if differing and all(check.share >= CLEAR_SHARE for check in differing):
            sentences.append("Few auctions differ like this, so you need not change anything.")
        return sentences


def _title(sheet: Sheet, bids: Bids, row: int) -> str:
    selection = bids.selection
    labels = [sheet.column(name).text(row) for name in selection.auction]
    noun = "tender" if selection.buying else "lot" if selection.closing_prices else "auction"
    if labels and all(labels) and bids.grouped and not (selection.is_wide and selection.bidder):
        return f"{capital(noun)} {' / '.join(shortened(label, LONGEST_NAME) for label in labels)}"
    return f"The {noun} in row {sheet.row_numbers[row]}"


def row_text(sheet: Sheet, row: int) -> str:
    """A row's number and its first cells, by which the reader can tell what kind of row it is."""
    cells = [shortened(column.text(row), LONGEST_NAME) for column in sheet.columns[:8]]
    return f"row {sheet.row_numbers[row]} [{' | '.join(filter(None, cells))}]"


def entry_name(entry: str) -> str:
    return {"": "empty", NEGATIVE: "negative"}.get(entry, quoted(shortened(entry, LONGEST_NAME)))


def unpriced_rows(sheet: Sheet, bids: Bids) -> list[str]:
    """A sentence for each entry that stands in place of an amount, if more than a few rows have one."""
    sentences = []
    for entry, rows, unsold, first in bids.unpriced if sum(each.rows for each in bids.unpriced) > FEW_ROWS else ():
        fate = {0: "left out", rows: "counted as unsold"}.get(unsold, f"of which {unsold:,} counted as unsold")
        held = f"The amount is {entry_name(entry)} in {count(rows, 'row')}"
        sentences.append(f"{held}, {fate}. The first is {row_text(sheet, first)}.")
    return sentences


def agreement(bids: Bids) -> list[str]:
    """A sentence for each check that clearly agrees with today's rule."""
    return [_share_in_words(bids, check) for check in bids.record.checks if check.share >= CLEAR_SHARE]


def doubts(bids: Bids) -> list[str]:
    """A warning for each check that agrees less clearly, but does not rule out advice."""
    warnings = []
    for check in bids.record.checks:
        if check.shared and check.certain and not check.fails:
            warnings.append(
                f"{quoted(check.column)} shows several winners in {count(check.shared, 'auction')}. {_FOR_ONE_ITEM}"
            )
        if not check.certain and check.fails and check.own_bid_paid:
            advice = f"If that column is the price that winners paid, {Remedy.FIRST_PRICE}."
        elif not check.certain and check.fails:
            advice = "If that column records the real outcomes, the columns or the kind of auction are wrong."
        elif not check.fails and check.share < CLEAR_SHARE:
            advice = "The other auctions followed a different rule, which advice and replays do not allow for."
        else:
            continue
        warnings.append(f"{_share_in_words(bids, check)} {advice}")
    return warnings


def objection(bids: Bids) -> str:
    """Why no advice is given, when most auctions disagree with the record. Otherwise empty."""
    check = bids.record.failure
    if column := bids.winnings or (check and 2 * check.shared > check.checked.sum() and check.column):
        return (
            f"These auctions have several winners each, so our advice does not apply. {_FOR_ONE_ITEM} The column "
            f"{quoted(column)} shows the winners. If it means something else, {Remedy.IGNORE_WINNER}."
        )
    if not check:
        return ""
    words, about_winners = words_for(bids), check is bids.record.winner
    sentences = [
        f"These {'tenders' if words.buying else 'auctions'} follow another rule, or we have misread the columns, "
        "so we give no advice.",
        _share_in_words(bids, check),
    ]
    if about_winners:
        sizes = 1.0 if bids.auctions.sizes is None else bids.auctions.sizes
        mean = float(np.nanmean(check.recorded * sizes))
        unit = bids.unit if bids.auctions.sizes is None else ""
        sentences.append(f"The bids that it marks as winners average {money(mean, unit, like=max(mean, 100))}.")
    if not about_winners and bids.auctions.turnout.max() == 1:
        sentences.append(
            "No auction has a second bid, so the file may list only the winners. "
            f"In that case, take {quoted(check.column)} as the amounts, and {Remedy.CLOSING_PRICES}."
        )
    if check.own_bid_paid:
        sentences.append(
            f"Winners {'were paid' if words.buying else 'paid'} their own bids. If the bids were sealed, "
            f"{Remedy.FIRST_PRICE}. If bidders could see each other's bids, {Remedy.OPEN}."
        )
    else:
        sentences.append(
            f"Check the columns, the kind of auction and which bid wins. To ignore {quoted(check.column)} and get "
            f"advice anyway, {Remedy.IGNORE_WINNER if about_winners else Remedy.IGNORE_PAID}."
        )
    return " ".join(sentences)


def _share_in_words(bids: Bids, check: RecordCheck) -> str:
    words, agreed, checked = words_for(bids), int(check.agrees.sum()), int(check.checked.sum())
    noun = "tender" if words.buying else "auction"
    how_many = f"{agreed:,} of {count(checked, noun)} ({short_percent(check.share)})"
    claims = {
        "": f"the {words.best} bid won",
        FIRST_PRICE: f"the price is the {words.best} bid",
        OPEN: f"the price lies between the two {words.best} bids",
        VALUES: f"the price is about the second-{words.best} bid",
    }
    sentence = f"according to the column {quoted(check.column)}, {claims[check.kind]} in {how_many}"
    if check.premium > 1:
        sentence += f", after we took off a constant premium of {short_percent(check.premium - 1)}"
    return f"{capital(sentence)}."
