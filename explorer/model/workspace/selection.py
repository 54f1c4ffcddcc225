"""What the user has selected, and what the pointer is over. Numbers are those of the active graph."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
from psygnal import SignalGroupDescriptor

from explorer.model.rules.members import Members


class Marked(NamedTuple):
    """Roads, points and the members of a restriction that are marked on the map."""

    edges: tuple[int, ...] = ()
    is_run: bool = False  # the edges are consecutive, and so drawn as one arrow
    points: tuple[tuple[float, float], ...] = ()  # in the plane, for what lies on no road of the graph
    members: Members | None = None


NOTHING = Marked()


class Junction(NamedTuple):
    node: int
    approach: int | None = None  # whose turns are inspected


@dataclass
class Selection:
    """It stays until Esc."""

    events: ClassVar[SignalGroupDescriptor] = SignalGroupDescriptor()

    marked: Marked = NOTHING
    junction: Junction | None = None
    last_edit: bool = False  # what it changed is shown

    @property
    def approach(self) -> int | None:
        return self.junction.approach if self.junction else None

    @property
    def is_empty(self) -> bool:
        return self.marked == NOTHING and self.junction is None and not self.last_edit

    def mark(
        self,
        edges: Sequence[int] = (),
        is_run: bool = True,
        points: np.ndarray | None = None,
        members: Members | None = None,
    ) -> None:
        """Replaces what was marked."""
        spots = () if points is None else tuple((x, y) for x, y in np.reshape(points, (-1, 2)).tolist())
        self.marked = Marked(tuple(map(int, edges)), is_run and len(edges) > 0, spots, members)

    def leave_junction(self) -> None:
        self.junction = None

    def clear(self) -> None:
        self.last_edit = False
        self.marked = NOTHING
        self.junction = None


@dataclass
class Hover:
    events: ClassVar[SignalGroupDescriptor] = SignalGroupDescriptor()

    lit: Marked = NOTHING  # by a row of a list, or a handle
    edge: int | None = None  # under the pointer
    coordinates: str = ""  # of the pointer, while it is on a map

    def light(self, edges: Sequence[int] = (), is_run: bool = True) -> None:
        self.lit = Marked(tuple(edges), is_run and len(edges) > 0)

    def clear(self) -> None:
        self.lit = NOTHING
        self.edge = None


def clear_together(*owners: Selection | Hover) -> None:
    """Their signals wait until all are clear, so that no listener reads a number of the former graph."""
    with ExitStack() as paused:
        for owner in owners:
            for field in owner.events:
                paused.enter_context(owner.events[field].paused())
            owner.clear()
