"""Memos that a worker builds, because a frame cannot wait for them."""

from collections.abc import Callable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from explorer.support.jobs import Jobs, Lane
from explorer.support.memo import Memo

Value = TypeVar("Value")
_ERRANDS = Lane("layers", queues=True)


class BackgroundMemos:
    """Without jobs, as in an export, everything is worked out on the spot."""

    def __init__(self, jobs: Jobs | None, redraw: Callable[[], None]) -> None:
        self._jobs = jobs
        self._redraw = redraw
        self._asked: WeakKeyDictionary[Any, set[Memo]] = WeakKeyDictionary()

    def fetch(self, memo: Memo[Value], source: Any, *helpers: Any) -> Value | None:
        """Returns the memo's value, or None while a worker builds it. The map is then painted again."""
        if self._jobs is None or memo.is_ready(source):
            return memo(source, *helpers)
        asked = self._asked.setdefault(source, set())
        if memo not in asked:
            asked.add(memo)
            self._jobs.submit(
                _ERRANDS,
                "",
                lambda _: memo(source, *helpers),
                lambda _: self._redraw(),
                cancelled=lambda: asked.discard(memo),
            )
        return None
