"""Undo and redo, for edits and for changes of the pins alike."""

from typing import NamedTuple

from explorer.engine.trip import Trip
from explorer.model.document.variants import Version

_STEPS_KEPT = 1000


class Moment(NamedTuple):
    version: Version
    trip: Trip


class Step(NamedTuple):
    title: str
    before: Moment
    after: Moment


class History:
    def __init__(self) -> None:
        self.done: list[Step] = []
        self.undone: list[Step] = []
        self._in_gesture = False

    def record(self, step: Step, unfinished: bool = False) -> None:
        """An `unfinished` step, such as part of a drag, merges with the next."""
        if self._in_gesture and self.done[-1].title == step.title:
            step = step._replace(before=self.done.pop().before)
        changes = step.before != step.after
        if changes:
            self.done.append(step)
        self._in_gesture = unfinished and changes
        self.undone.clear()
        del self.done[:-_STEPS_KEPT]

    def end_gesture(self) -> None:
        self._in_gesture = False

    def undo(self) -> Moment:
        self.end_gesture()
        self.undone.append(self.done.pop())
        return self.undone[-1].before

    def redo(self) -> Moment:
        self.done.append(self.undone.pop())
        return self.done[-1].after
