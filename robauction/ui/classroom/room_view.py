"""One room as its teacher sees it during one run of the page."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import streamlit as st

from robauction.classroom import finale
from robauction.classroom.clock import USUAL_SECONDS
from robauction.classroom.database import StorageError
from robauction.classroom.formats import LARGEST_GROUP, SIMPLE_RULE
from robauction.classroom.game import Game
from robauction.classroom.market import ValueDistribution
from robauction.classroom.plan import DEFAULT_PLAN, PLANS, PlannedRound, interrupted
from robauction.classroom.rooms import Room
from robauction.classroom.rounds import Result, Series, in_series
from robauction.errors import InputError
from robauction.ui.classroom import live

BY_LOT = -1  # in place of a prior's number


class Lectern:
    """`last` is the room's last round, and `counted` the last one that was not voided."""

    def __init__(self, game: Game, room: Room) -> None:
        self.game, self.room = game, room
        self.last = game.latest(room)
        self.rounds = [each for each in game.rounds(room) if not each.void]
        self.counted = self.rounds[-1] if self.rounds else None
        self.running = self.last if self.last and not self.last.closed else None
        self.next_number = self.last.number + 1 if self.last else 1
        self.plan = PLANS[room.choices.get("plan", DEFAULT_PLAN)]
        # The teacher's settings are stored with the room, so they survive a reload and reach a second device.
        self.choices: dict[str, Any] = {
            "plan": DEFAULT_PLAN,
            "plan_from": 1,
            "buyers": self.plan.buyers or min(max(room.scenario.buyers, 2), LARGEST_GROUP),
            "seconds": 60,
            "clock_seconds": USUAL_SECONDS,
            "prior": 0,
            "secret": False,
            "hide_names": False,
            "site": "",
            **room.choices,
        }
        since_plan_began = [each for each in self.rounds if each.number >= self.choices["plan_from"]]
        self.step, self.interrupted = self.plan.next_step(since_plan_began), interrupted(since_plan_began)

    @cached_property
    def results(self) -> list[Result]:
        return [self.game.result(each) for each in self.rounds if each.closed]

    @cached_property
    def played(self) -> list[Series]:
        return in_series(self.results)

    @cached_property
    def evidence(self) -> finale.ClassBids | None:
        return finale.evidence(self.results)

    @property
    def is_at_finale(self) -> bool:
        """Whether the teacher has asked for a rule from the class's bids, and has not played a round since."""
        asked_after = self.choices.get("designed_for", 0) - 1
        return bool(self.evidence and self.counted and self.counted.number <= asked_after)

    @property
    def prior(self) -> int:
        chosen = self.choices["prior"]
        return int(self.room.lot % len(self.room.scenario.priors) if chosen == BY_LOT else chosen)

    @property
    def market(self) -> ValueDistribution:
        return ValueDistribution.of(self.room.scenario, self.prior)

    @property
    def is_secret(self) -> bool:
        return bool(self.choices["secret"] or self.choices["prior"] == BY_LOT)

    @property
    def counted_step(self) -> int | None:
        """The step of the present plan that the last round played, if any."""
        in_this_plan = self.counted and self.counted.number >= self.choices["plan_from"]
        return self.counted.step if self.counted and in_this_plan else None

    @property
    def planned(self) -> PlannedRound | None:
        return None if self.step is None else self.plan.steps[self.step]

    @property
    def repeats_left(self) -> int:
        """How many more times the last round is to be played. Changing the plan drops them."""
        counted = self.counted
        return counted.repeats if counted and counted.number >= self.choices["plan_from"] else 0

    @property
    def has_finished_plan(self) -> bool:
        return self.step is None and not (self.running or self.repeats_left)

    def plan_progress(self) -> list[str]:
        """For each step: "done", "now" or "ahead".

        "now" is the step that the projector shows. It is never the coming round, which the teacher can still change.
        """
        now = self.counted_step
        if self.is_at_finale:
            now = self.step if self.planned and self.planned.format == SIMPLE_RULE else None
        reached, steps = len(self.plan.steps) if self.step is None else self.step, range(len(self.plan.steps))
        return ["now" if step == now else "done" if step < reached else "ahead" for step in steps]

    def kept(self, name: str) -> dict[str, Any]:
        """The arguments for a widget that shows and changes one of the room's settings."""
        key = f"class-{name}"
        st.session_state[key] = self.choices[name]
        return {
            "key": key,
            "on_change": acting(lambda: self.game.rooms.choose(self.room, **{name: st.session_state[key]})),
        }

    def follow_plan(self, key: str) -> None:
        """Starts this plan from its first step, with its own size of group."""
        self.game.rooms.choose(self.room, plan=key, plan_from=self.next_number, buyers=None, designed_for=None)

    def reveal(self) -> None:
        self.game.rooms.choose(self.room, secret=False, prior=self.prior)
        self.game.reveal(self.room)


def acting(action: Callable[[], object]) -> Callable[[], None]:
    """Makes a widget's callback. If the action is refused, the reason is shown under the buttons."""

    def act() -> None:
        try:
            action()
        except InputError as problem:
            if isinstance(problem, StorageError) and problem.is_damaged:
                st.session_state.class_failure = problem  # which replaces the page with the offer to set the file aside
            else:
                st.session_state.class_problem = live.explain(problem)

    return act
