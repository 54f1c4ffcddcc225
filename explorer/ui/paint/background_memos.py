"""For what a layer must work out once, and that may take too long for a frame."""

from collections.abc import Callable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from explorer.model.lanes import Lane
from explorer.support.jobs import Jobs
from explorer.support.memo import Derived

Value = TypeVar("Value")
_ERRANDS = Lane("layers", queues=True)


class Errands:
    """Without jobs, as in an export, everything is worked out on the spot."""

    def __init__(self, jobs: Jobs | None, redraw: Callable[[], None]) -> None:
        self._jobs = jobs
        self._redraw = redraw
        self._asked: WeakKeyDictionary[Any, set[Derived]] = WeakKeyDictionary()

    def fetch(self, derived: Derived[Value], source: Any, *helpers: Any) -> Value | None:
        """None while a worker is at it; the map is then painted again."""
        if self._jobs is None or derived.is_ready(source):
            return derived(source, *helpers)
        asked = self._asked.setdefault(source, set())
        if derived not in asked:
            asked.add(derived)
            self._jobs.submit(
                _ERRANDS,
                "",
                lambda _: derived(source, *helpers),
                lambda _: self._redraw(),
                cancelled=lambda: asked.discard(derived),
            )
        return None
