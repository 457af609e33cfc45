"""Playing rounds in a room. Every step is one transaction, so a bid falls either before the close or after it."""

import threading
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from robauction.classroom import limits
from robauction.classroom.rooms import Room, Rooms, Seat
from robauction.classroom.rounds import FILLER, Result, Setup, deal, erratic_bids, settle
from robauction.errors import InputError, TooLargeError
from robauction.words.formatting import price

_ROUND = "SELECT id, room, number, step, secret, deadline, closed FROM rounds"


@dataclass(frozen=True)
class Round:
    """`step` is its place in the ready plan, if it has one. While `secret`, no screen names or draws its prior."""

    id: int
    room: int
    number: int
    step: int | None
    secret: bool
    deadline: float | None
    closed: bool


class Hand(NamedTuple):
    """All that a student may know while a round is open."""

    value: float
    bid: float | None


class Game:
    def __init__(self, rooms: Rooms, seed: int | None = None) -> None:
        self.rooms, self._database = rooms, rooms.database
        self._random = np.random.default_rng(seed)
        self._timers: dict[int, threading.Timer] = {}
        # Neither changes once it is written, and a whole class asks for each at the same moment.
        self._setup = lru_cache(maxsize=128)(self._read_setup)
        self._result = lru_cache(maxsize=128)(self._read_result)

    def start(
        self, room: Room, number: int, setup: Setup, seconds: float = 0, secret: bool = False, step: int | None = None
    ) -> None:
        """Deal round `number` to everyone now seated; a second click does nothing. 0 `seconds` is no timer."""
        if number > limits.MOST_ROUNDS:
            raise TooLargeError(f"A room holds {limits.MOST_ROUNDS} rounds. Export this one and open another.")
        if not 0 <= seconds <= limits.LONGEST_TIMER:
            raise InputError(f"The timer is out of range. Choose up to {limits.LONGEST_TIMER} seconds.")
        with self._database.transaction() as connection:
            last, now = self._last(room), self.rooms.clock()
            if number != (last.number + 1 if last else 1):
                return
            if last and not last.closed:
                raise InputError(f"Round {last.number} is still open. Close it first.")
            seated = self.rooms.seats(room)
            if not seated:
                raise InputError("Nobody has joined yet. Wait for the first student, or rehearse with bots.")
            dealt = connection.execute(
                "INSERT INTO rounds (room, number, step, secret, deadline, setup) VALUES (?, ?, ?, ?, ?, ?)",
                (room.id, number, step, secret, now + seconds if seconds else None, setup.to_json()),
            ).lastrowid
            seats, values = deal(setup, [seat.id for seat in seated], self._random)
            bids = setup.equilibrium(values)
            if room.erratic:
                bids = np.where(seats == FILLER, bids, erratic_bids(setup, values, self._random))
            bots = {FILLER, *(seat.id for seat in seated if seat.bot)}
            places = zip(seats.ravel().tolist(), values.flat, bids.flat, strict=True)
            connection.executemany(
                "INSERT INTO places (round, place, seat, value, bid, automatic) VALUES (?, ?, ?, ?, ?, ?)",
                [
                    (dealt, place, seat, value, bid if seat in bots else None, seat == FILLER)
                    for place, (seat, value, bid) in enumerate(places)
                ],
            )
            connection.execute("UPDATE rooms SET used = ? WHERE id = ?", (now, room.id))
        self.latest(room)  # sets the timer
        self.rooms.on_change(room.id)

    def bid(self, room: Room, seat: Seat, number: int, amount: float) -> None:
        """When this returns, the bid is stored. It replaces the seat's earlier bid in round `number`."""
        with self._database.transaction() as connection:
            last = self._last(room)
            if last is None or last.number != number or last.closed or self._is_due(last):
                query = (
                    "SELECT 1 FROM places, rounds ON round = id WHERE room = ? AND number = ? AND seat = ? AND bid = ?"
                )
                if self._database.rows(f"{query} AND NOT automatic", room.id, number, seat.id, amount):
                    return  # sent again, because the answer was lost
                raise InputError(f"Round {number} had closed, so that bid did not count.")
            setup = self.setup(last)
            if not 0 <= amount <= setup.highest_bid:
                raise InputError(f"Bid from 0 to {price(setup.highest_bid, setup.market.unit)}.")
            update = "UPDATE places SET bid = ? WHERE round = ? AND seat = ?"
            if not connection.execute(update, (amount, last.id, seat.id)).rowcount:
                raise InputError("You are not in this round. Wait for the next one.")

    def close(self, closing: Round) -> None:
        """A bot bids for anyone who did not, so that their rivals face a full group. They themselves earn nothing."""
        with self._database.transaction() as connection:
            if not connection.execute(
                "UPDATE rounds SET closed = 1 WHERE id = ? AND NOT closed", (closing.id,)
            ).rowcount:
                return
            setup = self.setup(closing)
            seats, values, bids, automatic = self._columns(closing.id, "seat, value, bid, automatic")
            missing = np.isnan(bids)
            bids, automatic = np.where(missing, setup.equilibrium(values), bids), missing | (automatic > 0)
            won, paid = settle(setup, bids, self._random)
            settled = zip(*(each.ravel().tolist() for each in (bids, automatic, won, paid)), strict=True)
            connection.executemany(
                "UPDATE places SET bid = ?, automatic = ?, won = ?, paid = ? WHERE round = ? AND place = ?",
                [(*row, closing.id, place) for place, row in enumerate(settled)],
            )
            earnings = zip((values * won - paid)[~automatic], seats[~automatic], strict=True)
            connection.executemany("UPDATE seats SET earned = round(earned + ?, 12) WHERE id = ?", earnings)
        if timer := self._timers.pop(closing.id, None):
            timer.cancel()
        self.rooms.on_change(closing.room)

    def extend(self, running: Round, seconds: float) -> None:
        update = "UPDATE rounds SET deadline = deadline + ? WHERE id = ? AND NOT closed"
        self._database.rows(update, seconds, running.id)
        self.rooms.on_change(running.room)

    def reveal(self, room: Room) -> None:
        """Ends the secrecy of every closed round."""
        self._database.rows("UPDATE rounds SET secret = 0 WHERE room = ? AND closed", room.id)
        self.rooms.on_change(room.id)

    def latest(self, room: Room) -> Round | None:
        """Looking is enough to close an overdue round, or to set its timer again after a restart."""
        last = self._last(room)
        if last and not last.closed and last.deadline is not None:
            if self._is_due(last):
                self.close(last)
                return self._last(room)
            timer = threading.Timer(last.deadline - self.rooms.clock(), self._ring, (room, last.id))
            timer.daemon = True
            if self._timers.setdefault(last.id, timer) is timer:
                timer.start()
        return last

    def rounds(self, room: Room) -> list[Round]:
        return [Round(*row) for row in self._database.rows(f"{_ROUND} WHERE room = ? ORDER BY number", room.id)]

    def setup(self, dealt: Round) -> Setup:
        return self._setup(dealt.id)

    def result(self, closed: Round) -> Result:
        assert closed.closed
        return self._result(closed.id, closed.number)

    def results(self, room: Room) -> list[Result]:
        return [self.result(each) for each in self.rounds(room) if each.closed]

    def hand(self, dealt: Round, seat: Seat) -> Hand | None:
        """None for a latecomer."""
        found = self._database.rows("SELECT value, bid FROM places WHERE round = ? AND seat = ?", dealt.id, seat.id)
        return Hand(*found[0]) if found else None

    def who_has_bid(self, dealt: Round) -> dict[int, bool]:
        """For each seat in the round."""
        query = "SELECT seat, bid IS NOT NULL FROM places WHERE round = ? AND seat != ?"
        return {seat: bool(has) for seat, has in self._database.rows(query, dealt.id, FILLER)}

    def _last(self, room: Room) -> Round | None:
        found = self._database.rows(f"{_ROUND} WHERE room = ? ORDER BY number DESC LIMIT 1", room.id)
        return Round(*found[0]) if found else None

    def _is_due(self, running: Round) -> bool:
        return running.deadline is not None and self.rooms.clock() >= running.deadline

    def _ring(self, room: Room, round_id: int) -> None:
        self._timers.pop(round_id, None)
        self.latest(room)  # which waits again if time was added

    def _columns(self, round_id: int, names: str) -> np.ndarray:
        """Shape (columns, groups, buyers), with NaN for an empty cell."""
        rows = self._database.rows(f"SELECT {names} FROM places WHERE round = ? ORDER BY place", round_id)
        return np.array(rows, dtype=float).T.reshape(len(rows[0]), -1, self._setup(round_id).rule.buyers)

    def _read_setup(self, round_id: int) -> Setup:
        found = self._database.rows("SELECT setup FROM rounds WHERE id = ?", round_id)
        if not found:
            raise InputError("This room has been deleted. Ask the teacher for a new code.")
        return Setup.from_json(found[0][0])

    def _read_result(self, round_id: int, number: int) -> Result:
        setup = self._setup(round_id)
        seats, values, bids, automatic, won, paid = self._columns(round_id, "seat, value, bid, automatic, won, paid")
        return Result(number, setup, seats.astype(int), values, bids, automatic > 0, won > 0, paid)
