"""Undo and redo, for edits, reloads, the pins and the caption alike."""

from typing import NamedTuple

from explorer.engine.trip import Trip
from explorer.model.document.variants import Version

_STEPS_KEPT = 1000


class Snapshot(NamedTuple):
    version: Version
    trip: Trip
    caption: str


class UndoStep(NamedTuple):
    title: str
    before: Snapshot
    after: Snapshot


class History:
    def __init__(self) -> None:
        self.done: list[UndoStep] = []
        self.undone: list[UndoStep] = []
        self._in_gesture = False

    def record(self, step: UndoStep, unfinished: bool = False) -> None:
        """An `unfinished` step, such as part of a drag, merges with the next."""
        if self._in_gesture and self.done[-1].title == step.title:
            step = step._replace(before=self.done.pop().before)
        changes = step.before != step.after
        if changes:
            self.done.append(step)
        self._in_gesture = unfinished and changes
        self.undone.clear()
        del self.done[:-_STEPS_KEPT]

    def keep_reloads(self, count: int) -> None:
        """Forgets the steps before the latest so many reloads, each of which holds on to a whole graph."""
        reloads = [
            at for at, (_, old, new) in enumerate(self.done) if old.version.source is not new.version.source
        ]
        if len(reloads) > count:
            del self.done[: reloads[-count - 1] + 1]

    def end_gesture(self) -> None:
        self._in_gesture = False

    def undo(self) -> Snapshot:
        self.end_gesture()
        self.undone.append(self.done.pop())
        return self.undone[-1].before

    def redo(self) -> Snapshot:
        self.done.append(self.undone.pop())
        return self.done[-1].after
