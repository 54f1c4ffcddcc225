"""Many trips at once, on all cores. Searches release the GIL, so each core gets a thread and an engine."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from queue import Empty, SimpleQueue
from time import perf_counter

from explorer.engine.engine import Engine
from explorer.engine.result import Result
from explorer.engine.trip import Trip

_TRIPS_TRIED = 4
_TRIPS_A_BATCH = 16


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Crew:
    """An engine answers one query at a time, so this keeps further ones like it."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self._idle: SimpleQueue[Engine] = SimpleQueue()
        self._idle.put(engine)

    def results(self, trips: Sequence[Trip]) -> Iterator[Result]:
        """Yields them in order. One core does all if preparing another engine would take longer than that."""
        started = perf_counter()
        yield from [self.engine.query(trip) for trip in trips[:_TRIPS_TRIED]]
        rest = trips[_TRIPS_TRIED:]
        seconds_left = (perf_counter() - started) * len(rest) / _TRIPS_TRIED
        pays = self._idle.qsize() > 1 or seconds_left > 2 * self.engine.preparation_seconds
        batches = [rest[at : at + _TRIPS_A_BATCH] for at in range(0, len(rest), _TRIPS_A_BATCH)]
        pool = ThreadPoolExecutor(usable_cores() if pays else 1, "explorer-trips")
        try:
            for batch in pool.map(self._answer, batches):
                yield from batch
        finally:
            pool.shutdown(cancel_futures=True)

    def _answer(self, trips: Sequence[Trip]) -> list[Result]:
        try:
            engine = self._idle.get_nowait()
        except Empty:
            engine = Engine(self.engine.graph, self.engine.options)
        try:
            return [engine.query(trip) for trip in trips]
        finally:
            self._idle.put(engine)
