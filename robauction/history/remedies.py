"""How a message tells its reader to change a setting: by an argument, by a flag, or by a control on the page.

Messages are written for the library. The command and the page then put their own wording in place of each remedy.
Give a remedy a sentence of its own, which a report can leave out.
"""

import re
from collections.abc import Iterable
from enum import Enum

from robauction.words.command import command_line

# The labels of the controls on the Your data page that messages refer to.
KIND_LABEL, SIDE_LABEL, REPEATS_LABEL = "The amounts are", "Which bid wins", "A bidder's several rows are"
IGNORE_LABEL, CHECK_LABEL = "Ignore the file's record of winners and prices", "Check the columns"
_CHECK = f"under “{CHECK_LABEL}”"


class Remedy(Enum):
    """Each member holds the wording for the library, for the command and for the page."""

    EMPTY_IS_MISSING = 'pass empty="missing"', "add --empty missing", f"mark those rows “Left out” {_CHECK}"
    UNSOLD = (
        'pass that entry, or the word "negative", as unsold=',
        "add --unsold=ENTRY, or --unsold=negative for every negative amount",
        f"mark those rows “Unsold” {_CHECK}",
    )
    KEEP_WILD = "pass keep_wild=True", "add --keep-wild", "tick “Keep wild bids”"
    SEPARATE_LOTS = (
        'pass repeats="separate"',
        "add --repeats separate",
        f"set “{REPEATS_LABEL}” to “Bids on separate lots” {_CHECK}",
    )
    TENDER = 'pass side="buy"', "add --side buy", f"set “{SIDE_LABEL}” to “The lowest” {_CHECK}"
    VALUES = 'pass kind="values"', "use --kind values", f"choose “Second-price bids or values” {_CHECK}"
    OPEN = 'pass kind="open"', "use --kind open", f"choose “Bids in open auctions” {_CHECK}"
    FIRST_PRICE = 'pass kind="first-price"', "use --kind first-price", f"choose “First-price bids” {_CHECK}"
    CLOSING_PRICES = 'pass kind="closing-prices"', "use --kind closing-prices", f"choose “Closing prices” {_CHECK}"
    IGNORE_WINNER = 'pass winner="none"', "add --winner none", f"tick “{IGNORE_LABEL}” {_CHECK}"
    IGNORE_PAID = 'pass paid="none"', "add --paid none", f"tick “{IGNORE_LABEL}” {_CHECK}"
    AUCTION = "pass it as auction=", "name it with --auction", f"give it the role “Auction” {_CHECK}"
    EACH = "pass it as each=", "name it with --each", f"give it the role “Kind of lot” {_CHECK}"
    DIVISOR = "pass it as relative_to=", "name it with --relative-to", f"give it the role “Appraisal” {_CHECK}"
    RESERVE = "pass it as today=", "give it with --today", "enter it under “Today's reserve”"
    CEILING = "pass the ceiling as today=", "give the ceiling with --today", "enter it under “Today's ceiling”"
    OUTSIDE_PRICE = "pass it as outside_price=", "give it with --outside-price", "enter it under “Outside price”"
    BUYERS = "pass it as buyers=", "give it with --buyers", "enter it under “Usual number of bidders”"
    PLAN_TRIAL = "call robauction.plan_trial", f"run “{command_line('trial', 'plan')}”", "open the Trial tab"

    def __init__(self, library: str, command: str, page: str) -> None:
        self.library, self.command, self.page = library, command, page

    def __str__(self) -> str:
        return self.library


def for_command(message: str) -> str:
    for remedy in Remedy:
        message = message.replace(remedy.library, remedy.command)
    return message


def for_page(*messages: str) -> str:
    """The messages as one paragraph."""
    paragraph = " ".join(messages)
    for remedy in Remedy:
        paragraph = paragraph.replace(remedy.library, remedy.page)
    return paragraph


def for_report(messages: Iterable[str]) -> str:
    """The messages as one paragraph with no remedies, because the reader of a report cannot change a setting."""
    sentences = re.split(r"(?<=\.) ", " ".join(messages))
    return " ".join(each for each in sentences if not any(remedy.library in each for remedy in Remedy))
