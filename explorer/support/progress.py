"""How long jobs report, and how they are stopped."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context
from itertools import count
from threading import Event
from typing import TypeVar

# Called with a stage and, where known, the share of it that is done. May raise Cancelled.
Progress = Callable[[str, float | None], None]
State = TypeVar("State")

# Each thread holds scratch arrays of the graph's size, so more of them cost memory.
THREADS = min(os.cpu_count() or 1, 4)


class Cancelled(Exception):
    """Raised by a progress callback to abandon the job that called it."""


def silent(stage: str, share: float | None) -> None:
    """A progress callback that does nothing."""


def fixed_at(stage: str, share: float, progress: Progress) -> Progress:
    """Reports this stage and share now, and returns a callback that repeats them whatever it is told."""
    progress(stage, share)
    return lambda *_: progress(stage, share)


def sweep(stage: str, count: int, visit: Callable[[int], int], progress: Progress) -> None:
    """Go through `count` items. `visit(first)` does one slice of them, and returns where the next begins."""
    done = visit(0)
    while done < count:
        progress(stage, done / count)
        done = visit(done)


def in_parallel(
    stage: str, tasks: int, start: Callable[[], State], work: Callable[[State, int], None], progress: Progress
) -> list[State]:
    """Run `work(state, task)` for every task on all cores. Each thread has a state from `start`."""
    if tasks <= 1:  # starting a thread takes longer than a small graph's whole task
        progress(stage, 0.0)
        state = start()
        for task in range(tasks):
            work(state, task)
        return [state]
    tickets, stop = count(), Event()
    finished = [0] * THREADS

    def run(thread: int) -> State:
        state = start()
        try:
            while not stop.is_set() and (task := next(tickets)) < tasks:
                work(state, task)
                finished[thread] += 1
        except BaseException:
            stop.set()
            raise
        return state

    with ThreadPoolExecutor(THREADS, "prepare") as pool:
        futures = [pool.submit(copy_context().run, run, thread) for thread in range(min(THREADS, tasks))]
        try:
            while wait(futures, timeout=0.05).not_done:
                progress(stage, sum(finished) / tasks)
        finally:
            stop.set()
        return [future.result() for future in futures]
