"""One student's side of the game: the requests that a phone sends, and all that it is shown.

A view depends only on the seat that the phone's token holds. So a student can neither bid as another student, nor see
a rival's value or sealed bid before the round closes.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from robauction.classroom import clock, formats, outcome_words, sentences
from robauction.classroom.clock import ClockProgress
from robauction.classroom.database import StorageError
from robauction.classroom.game import Game, Hand, Round
from robauction.classroom.market import ValueDistribution
from robauction.classroom.rooms import Room, Seat
from robauction.classroom.rounds import Result, Setup
from robauction.errors import InputError
from robauction.words.formatting import count, unit_affixes
from robauction.words.typed import typed_amount

View = dict[str, Any]

LONGEST_FIELD = 400
HISTOGRAM_BARS = 40
OTHER_BIDS = 51
MOST_BIDS_LISTED = 5
# Seconds between a phone's requests. While the server can push changes, a phone asks only in case a push was lost.
POLL_WITH_PUSH, POLL_WITHOUT_PUSH, POLL_WHILE_AWAITED = 30.0, 2.0, 0.1
# After this long without a round, a student who opens the room has probably come for another class.
STALE_HOURS = 6
STORAGE_TROUBLE = "The server cannot save the game just now. Please tell your teacher."


@dataclass(eq=False)
class Phone:
    """`code` and `invitation` come from the page's address. With a `nickname`, the phone joins without being asked."""

    game: Game
    address: str = ""
    code: str = ""
    invitation: str = ""
    nickname: str = ""
    has_push: bool = False
    seated: tuple[Room, Seat] | None = None
    _last_held: tuple[Room, Seat] | None = None
    _token: str = ""
    _reply: View | None = None

    def handle(self, request: object) -> None:
        """A phone repeats a request until it sees the reply, so every request is safe to repeat."""
        if not isinstance(request, dict):
            return
        action, number, self._token, self.code, typed = (
            str(request.get(name, ""))[:LONGEST_FIELD] for name in ("action", "id", "token", "code", "typed")
        )
        self._reply = {"id": number, "error": ""}
        try:
            if action == "join" or self.nickname:
                self.game.rooms.join(self.code, self.nickname or typed, self._token, self.address, self.invitation)
            self.seated = self.game.rooms.of_phone(self.code, self._token)
            if action in ("bid", "tap", "watch"):
                self._play(action, request.get("round"), typed, request.get("step"))
        except InputError as problem:
            self._reply["error"] = _for_student(problem)

    def view(self) -> View:
        shown = {
            "reply": self._reply,
            "code": self.code[:8],
            "screen": "join" if self._token else "hello",
            "poll": POLL_WITH_PUSH,
        }
        try:
            if not (self._token and (seated := self.game.rooms.of_phone(self.code, self._token))):
                return shown | self._lost_seat()
            self._last_held = seated
            return shown | {"poll": POLL_WITH_PUSH if self.has_push else POLL_WITHOUT_PUSH} | self._seat_view(*seated)
        except InputError as problem:
            return shown | trouble_view(problem)

    def _lost_seat(self) -> View:
        """Why this phone no longer has the seat that it held in this room."""
        if not self._last_held or self._last_held[0].code != self.code:
            return {}
        (room, seat), rooms = self._last_held, self.game.rooms
        if seat.id in (each.id for each in rooms.seats(room)):
            return {"lost": "The teacher has handed your seat back. Join with the same nickname on the phone you want."}
        if rooms.seats(room, removed_too=True):
            return {"lost": "The teacher has removed your seat. You can join again."}
        return {"lost": "The teacher has deleted the room."}

    def _play(self, action: str, number: object, typed: str, step: object) -> None:
        last = self.seated and self.game.latest(self.seated[0])
        if not (self.seated and last and isinstance(number, int) and 0 < number <= last.number):
            raise InputError("You are not in this round, so that bid did not count.")
        if action == "bid":
            self.game.bid(*self.seated, number, read_bid(typed, self.game.setup(last)))
        elif not isinstance(step, int) or step < 0:
            raise InputError("Your phone sent no price, so that tap did not count. Reload the page.")
        elif action == "tap":
            self.game.tap(*self.seated, number, step)
        else:
            self.game.watch(*self.seated, number, step)

    def _seat_view(self, room: Room, seat: Seat) -> View:
        shown: View = {"code": room.code, "nickname": seat.nickname, "screen": "wait", "notice": self._staleness(room)}
        last = self.game.latest(room)
        if last is None:
            return shown | {"headline": "You are in", "note": "The first round will appear here. Keep this page open."}
        setup = self.game.setup(last)
        if last.closed:  # the round may have closed, and changed the total, since the seat was read
            seat = (self.game.rooms.of_phone(self.code, self._token) or (room, seat))[1]
        shown |= {"round": last.number, "total": f"Total {sentences.exact(seat.earned, setup.market)}"}
        shown["title"] = f"Round {last.number} · {sentences.title(setup)}"
        if last.void:
            note = "Nobody gains or loses anything from it. The next round will appear here."
            return shown | {"headline": f"Round {last.number} was cancelled", "note": note}
        if not (hand := self.game.hand(last, seat)):
            note = f"Round {last.number} began without you. The next round will appear here."
            return shown | {"headline": "You are in", "note": note}
        if last.closed:
            shown["total"] += " · place {} of {}".format(*self.game.rooms.standing(room, seat))
            return shown | _result_view(self.game.result(last), hand.place)
        state = self.game.progress(last)
        shown |= _terms_view(last, setup, hand) | {"timing": timing(last, self.game.rooms.clock())}
        return shown | (_clock_view(last, setup, hand, state) if state else _bidding_view(setup, hand, last.secret))

    def _staleness(self, room: Room) -> str:
        hours = int((self.game.rooms.clock() - room.used) // 3600)
        if hours < STALE_HOURS:
            return ""
        idle = count(hours, "hour") if hours < 48 else count(hours // 24, "day")
        return f"Room {room.code} has been idle for {idle}. Does your teacher's screen show another code?"


def trouble_view(problem: InputError) -> View:
    """The phone keeps asking, so it returns to the game once the trouble is over."""
    return {"screen": "wait", "headline": "Please wait", "note": _for_student(problem), "poll": POLL_WITHOUT_PUSH}


def _for_student(problem: InputError) -> str:
    return STORAGE_TROUBLE if isinstance(problem, StorageError) else str(problem)


def timing(running: Round, now: float) -> View | None:
    """What a browser needs to run the round's timer or clock by itself. See ui/classroom/timer.js."""
    if running.deadline is None and not running.is_paused:
        return None
    ends_in = None if running.deadline is None else running.deadline - now
    return {"left": running.seconds_left(now), "endsIn": ends_in, "deadline": running.deadline}


def clock_face(setup: Setup) -> View:
    assert setup.clock
    return {"prices": _price_labels(setup), "seconds": setup.clock.seconds}


@lru_cache(maxsize=32)
def _price_labels(setup: Setup) -> list[str]:
    assert setup.clock
    return [sentences.exact(each, setup.market) for each in setup.clock.prices]


def _terms_view(running: Round, setup: Setup, hand: Hand) -> View:
    return {
        "value": sentences.exact(hand.value, setup.market),
        "rule": sentences.rule(setup),
        "rivals": sentences.rivals(setup, running.secret),
        "bid": None if hand.bid is None else sentences.exact(hand.bid, setup.market),
    }


def _bidding_view(setup: Setup, hand: Hand, secret: bool) -> View:
    market = setup.market
    return {
        "screen": "bid",
        "known": "Your signal is" if setup.is_common_value else "Your value for the item is",
        "example": sentences.example(setup),
        "bars": [] if secret else _histogram(market),
        "at": (hand.value - market.lowest) / (market.highest - market.lowest),
        "affixes": unit_affixes(market.unit),
    }


def _clock_view(running: Round, setup: Setup, hand: Hand, state: ClockProgress) -> View:
    """`stoppedAt` is the step to show once this student's part is over. Until then the phone runs the clock."""
    group, is_english, face = hand.place[0], setup.rule.format == formats.ENGLISH, clock_face(setup)
    shown: View = {"screen": "clock", "face": face, "action": "Drop out" if is_english else "Buy", "stoppedAt": None}
    own_part = ""
    if hand.bid is not None:
        move = "dropped out" if is_english else "tapped to buy"
        own_part = f"✓ You {move} at {sentences.exact(hand.bid, setup.market)}."
    elif state.replaced[hand.place]:
        own_part = "Your phone lost contact, so a bot took over."
    if state.decided[group]:
        news = f"{own_part} Your group has finished. Wait for the other groups.".strip()
        return shown | {"stoppedAt": int(state.deciding[group]), "news": news}
    shown["poll"] = clock.REPORT_SECONDS
    if own_part:
        return shown | {"stoppedAt": int(state.tapped[hand.place]), "news": own_part}
    if np.isfinite(state.deciding[group]) and state.awaited[hand.place] and not running.is_paused:
        shown["poll"] = POLL_WHILE_AWAITED
    still_in = int(np.isinf(state.tapped[group]).sum())
    if is_english and 1 < still_in < setup.rule.buyers:
        return shown | {"news": f"{still_in} of {setup.rule.buyers} bidders are still in."}
    return shown | {"news": "Keep this screen on, or a bot will play for you."}


def read_bid(typed: str, setup: Setup) -> float:
    amount = typed_amount(typed, setup.market.unit, most=setup.highest_bid)
    if amount is None or amount < 0:
        raise InputError("Type your bid as a number, 0 or more.")
    return round(amount, setup.market.price_decimals)


def _histogram(market: ValueDistribution) -> list[float]:
    shares = np.diff(market.below(np.linspace(market.lowest, market.highest, HISTOGRAM_BARS + 1)))
    return list(np.round(shares / shares.max(), 2).tolist())


def _result_view(result: Result, place: tuple[int, int]) -> View:
    setup, earned = result.setup, 0.0 if result.automatic[place] else result.earned[place]
    shown = {
        "screen": "result",
        "headline": outcome_words.headline(result, place),
        "earned": sentences.signed(earned, setup.market),
        "mood": "gain" if earned > 0 else "loss" if earned < 0 else "",
        "why": outcome_words.why(result, place),
        "known": "Signal" if setup.is_common_value else "Value",
        "move": "Tapped at" if setup.clock else "Bid",
        "group": _group_rows(result, place),
    }
    # A clock stops before every bidder has tapped, so nobody knows what another bid would have earned.
    return shown | ({"advice": outcome_words.clock_advice(result, place)} if setup.clock else _hindsight(result, place))


def _hindsight(result: Result, place: tuple[int, int]) -> View:
    market = result.setup.market
    sound = float(result.setup.equilibrium(np.array([result.values[place]]))[0])
    top = max(market.highest, result.bids[place[0]].max())
    spread = np.round(np.linspace(0, top, OTHER_BIDS), market.decimals)
    bids, chances, earnings = result.hindsight(place, np.unique([*spread, sound, result.bids[place]]))
    others = [outcome_words.other_bid(*each, market) for each in zip(bids, chances, earnings, strict=True)]
    start = int(np.searchsorted(bids, sound))
    others[start] = f"The equilibrium bid of {others[start]}"
    if earnings.max() - earnings[start] > 1e-6 * market.highest:
        others[start] += " That bid is best on average, but not every time."
    return {"others": others, "earnings": earnings.tolist(), "start": start}


def _group_rows(result: Result, place: tuple[int, int]) -> list[View]:
    """The highest bids and the student's own. Rivals go unnamed."""
    (group, own), market = place, result.setup.market
    order = np.lexsort((-result.bids[group], ~result.won[group])).tolist()
    top_rivals = [each for each in order if each != own][: MOST_BIDS_LISTED - 1]
    listed = [each for each in order if each == own or each in top_rivals]

    def who(bidder: int) -> str:
        if bidder == own:
            return "A bot, for you" if result.automatic[place] else "You"
        return "A bot" if result.automatic[group, bidder] else "A rival"

    def cells(bidder: int) -> list[str]:
        value, bid = result.values[group, bidder], result.bids[group, bidder]
        return [
            who(bidder),
            sentences.exact(value, market),
            "no tap" if np.isnan(bid) else sentences.exact(bid, market),
        ]

    return [{"cells": cells(each), "won": bool(result.won[group, each]), "own": each == own} for each in listed]
