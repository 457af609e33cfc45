"""Running a computation for a page: remembered, and if it is long, in a worker with progress and a Stop button."""

import os
import pickle
import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, NoReturn, TypeVar

import streamlit as st
from cachetools import LRUCache

from robauction.errors import RobauctionError
from robauction.jobs.pool import Job, Pool, QueueFullError
from robauction.solvers.progress import Progress
from robauction.ui import text

Result = TypeVar("Result")

CACHE_BYTES = 64_000_000
# Small results weigh more in memory than they do pickled, so each counts as at least this much.
LEAST_ENTRY_BYTES = 200_000
REDRAW_INTERVAL = 0.3  # seconds

POOL = Pool(workers=max(1, int(os.environ.get("ROBAUCTION_WORKERS", "2"))))
# Shared by all visitors. A key is the whole input, so a result can reach only someone who already has that input.
_cache: LRUCache[Hashable, tuple[Any, int]] = LRUCache(CACHE_BYTES, getsizeof=lambda entry: entry[1])
_cache_lock = threading.Lock()


@dataclass
class _Slot:
    """What one part of a page last asked for, in one session."""

    call: tuple[Any, ...]
    job: Job | None = None
    result: Any = None


def remembered(function: Callable[..., Result], *arguments: Hashable) -> Result:
    """`function(*arguments)` for quick work, cached. Results are shared: do not change them."""
    call = (function, *arguments)
    result = _recall(call)
    if result is None:
        result = function(*arguments)
        _remember(call, result)
    return result


def computed(
    name: str,
    function: Callable[..., Result],
    *arguments: Hashable,
    doing: str,
    try_here: Callable[[], Result | None] | None = None,
    draw: Callable[[Any, float], None] | None = None,
    partial: Callable[[Any], Result | None] = lambda progress: progress.partial,
    meanwhile: Callable[[], object] | None = None,
) -> Result:
    """`function(*arguments, on_progress=…)`, cached, and run in a worker unless `try_here` returns the result first.

    `name` identifies this part of the page: asking again with other arguments stops the earlier job. While the job
    runs, `draw(progress, seconds)` shows its last report; the default expects a `Progress`. After Stop the result is
    `partial(progress)`. If there is none, or the job failed, the page says so and ends here. If there is a wait,
    `meanwhile` draws what is known without the result, and the page is run again when the wait is over.
    """
    slots: dict[str, _Slot] = st.session_state.setdefault("computations", {})
    call = (function, *arguments)
    if name not in slots or slots[name].call != call:
        if name in slots and (outdated := slots[name].job):
            POOL.stop(outdated)
        slots[name] = _Slot(call)
    slot = slots[name]
    # One container however the result arrives, so that what follows keeps its place on the page.
    notice = st.empty()
    try:
        if slot.result is None and slot.job is None:
            slot.result = _recall(call)
            if slot.result is None and try_here:
                slot.result = try_here()
                _remember(call, slot.result)
        if slot.result is not None:
            return slot.result
        if slot.job is None or slot.job.state == "abandoned":
            slot.job = POOL.submit(function, *arguments)
    except RobauctionError as problem:
        with notice.container():
            _give_up(name, problem, can_retry=isinstance(problem, QueueFullError))

    job = slot.job
    if not job.wait(0.15):
        if meanwhile:
            meanwhile()
        with notice.container(border=True):
            _wait(name, job, doing, draw or _draw_bar)
        if meanwhile:
            st.rerun()  # one run cannot draw the same element twice
        notice.empty()
    if job.state == "finished":
        slot.result, slot.job = job.result, None
        _remember(call, slot.result)
        return slot.result
    if job.state == "abandoned":  # this very script was held up for a long time
        st.rerun()
    kept = None if job.progress is None else partial(job.progress)
    if kept is None and meanwhile:
        meanwhile()
    with notice.container():
        if kept is None:
            _give_up(name, job.error if job.state == "failed" else None, can_retry=True)
        with st.container(horizontal=True, vertical_alignment="center"):
            if job.state == "failed":
                text.error(f"{job.error} Below is the result that had been reached before the failure.")
            else:
                text.note("Stopped. This is the result so far.")
            _retry_button(name)
    return kept


def _wait(name: str, job: Job, doing: str, draw: Callable[[Any, float], None]) -> None:
    """Each redraw is also the moment at which Streamlit can end this run for a click, an edit or a closed tab."""
    with st.container(horizontal=True, vertical_alignment="center"):
        status = st.container().empty()
        st.button("Stop", icon=":material/stop_circle:", key=f"stop-{name}", on_click=POOL.stop, args=(job,))
    picture, drawn = st.empty(), None
    while not job.ended.is_set():
        place, progress = POOL.place(job), job.progress
        waiting = f"The server is busy with other long computations. You are number {place} in the queue."
        status.markdown(text.plain(waiting if place else f"{doing}… {job.seconds:.0f} s"))
        if progress is not None and progress is not drawn:
            with picture.container():
                draw(drawn := progress, job.seconds)
        job.wait(REDRAW_INTERVAL)


def _draw_bar(progress: Progress, seconds: float) -> None:
    st.progress(progress.done / max(progress.total, 1), f"{progress.done} of {progress.total}")


def _give_up(name: str, problem: Exception | None, can_retry: bool) -> NoReturn:
    if problem:
        text.error(problem)
    else:
        text.note("Stopped before there was anything to show.")
    if can_retry:
        _retry_button(name)
    st.stop()


def _retry_button(name: str) -> None:
    st.button("Start again", key=f"retry-{name}", on_click=lambda: st.session_state.computations.pop(name, None))


def _recall(call: tuple[Any, ...]) -> Any:
    with _cache_lock:
        return _cache.get(call, (None, 0))[0]


def _remember(call: tuple[Any, ...], result: Any) -> None:
    if result is None:
        return
    size = max(len(pickle.dumps((call[1:], result))), LEAST_ENTRY_BYTES)
    if size <= CACHE_BYTES:
        with _cache_lock:
            _cache[call] = (result, size)
