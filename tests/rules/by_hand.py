"""An auctioneer who knows nothing of a rule but its announcement, and follows the words."""

import re
from collections import defaultdict

MONEY = r"[^\d\s]?[\d,]*\d(?:\.\d+)?(?:e[-+]\d+)?"
WINNER = (
    rf"The (?:(?P<units>\d+) )?(?P<best>highest|lowest) bids?(?: of at (?:least|most) (?P<limit>{MONEY}))? "
    r"(?:wins|each win a \w+)"
)
PAYS, TIES = "(?:pays?|is paid|are paid)", r"a tie is settled by a random draw\."
USUAL = (
    r"the (?:second-(?P=best) bid|(?P=best) losing bid)"
    rf"(?: or (?P<fallback>{MONEY}), whichever is (?P<whichever>higher|lower))?"
)
BAND = (
    rf"{WINNER}, but all bids from (?P<over>just over )?(?P<low>{MONEY}) to (?P<under>just under )?(?P<high>{MONEY}) "
    rf"\(the band\) count as equal, and {TIES}"
)
WITHOUT_BAND = rf"{WINNER} and {PAYS} {USUAL}; {TIES}"
FOR_TWO = (
    rf"{BAND} With two bidders, the price is (?P<inside>{MONEY}) if both bid in the band, (?P<outside>{MONEY}) if one "
    rf"bids in the band and one (?P<side>above|below) it, and otherwise {USUAL}\."
)
FOR_ANY_NUMBER = (
    rf"{BAND} If the second-(?P=best) bid is in the band, a winner in the band {PAYS} (?P<inside>{MONEY}) and a winner "
    rf"(?P<side>above|below) it {PAYS} (?P<base>{MONEY}) (?P<operator>[−+]) \((?P<width>{MONEY}) ÷ n\), where n is the "
    rf"number of bids of (?P<reach>{MONEY}) or (?P<reach_way>more|less) and (?P=width) is the band's width; "
    rf"otherwise the winner {PAYS} {USUAL}\."
)


def number(text):
    return float(re.sub(r"^\D|,", "", text))


def or_further(bid, amount, direction):
    return bid >= number(amount) if direction == "more" else bid <= number(amount)


def read(sentences):
    """The parts of the announcement. A part that it does not have is None."""
    assert 1 <= len(sentences) <= 2
    matches = (re.fullmatch(form, " ".join(sentences)) for form in (WITHOUT_BAND, FOR_TWO, FOR_ANY_NUMBER))
    return defaultdict(lambda: None, next(filter(None, matches)).groupdict())


def is_in_band(bid, said):
    if not said["low"]:
        return False
    low, high = number(said["low"]), number(said["high"])
    return (bid > low if said["over"] else bid >= low) and (bid < high if said["under"] else bid <= high)


def follow(sentences, bids):
    """Each bidder's chance of winning, and the price, which is None if nobody wins. A bid of None is no bid."""
    said = read(sentences)
    assert len(bids) <= 2 or not said["outside"]
    units, direction = int(said["units"] or 1), "more" if said["best"] == "highest" else "less"
    real = {who: bid for who, bid in enumerate(bids) if bid is not None}
    real = {who: bid for who, bid in real.items() if not said["limit"] or or_further(bid, said["limit"], direction)}
    if not real:
        return [0] * len(bids), None

    order = sorted(real, key=real.get, reverse=said["best"] == "highest")
    last_winner = real[order[min(units, len(order)) - 1]]
    in_band = [who for who in order if is_in_band(real[who], said)]
    tied = in_band if is_in_band(last_winner, said) else [who for who in order if real[who] == last_winner]
    ahead = order[: order.index(tied[0])]
    chances = [
        1 if who in ahead else min((units - len(ahead)) / len(tied), 1) * (who in tied) for who in range(len(bids))
    ]

    if len(order) < 2 or order[1] not in in_band:
        prices = [real[who] for who in order[units : units + 1]]
        prices += [number(said["fallback"])] if said["fallback"] else []
        return chances, (min if said["whichever"] == "lower" else max)(prices, default=0)
    if order[0] in in_band:
        return chances, number(said["inside"])
    assert (said["side"] == "above") == (real[order[0]] > real[order[1]])
    if said["outside"]:
        return chances, number(said["outside"])
    share = number(said["width"]) / sum(or_further(bid, said["reach"], said["reach_way"]) for bid in real.values())
    return chances, number(said["base"]) + (share if said["operator"] == "+" else -share)
