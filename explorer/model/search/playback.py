"""One timeline for all panes."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import groupby

import numpy as np
from psygnal import Signal

from explorer.model.document.setup import Pace
from explorer.model.search.pane_search import PaneSearch

SPEEDS = (0.1, 0.25, 0.5, 1.0, 2.0, 4.0)
REPLAY_SECONDS = 4.0
_WATCHED_SECONDS = 3.0  # with a slow start, the least that each search lasts
_FAR_APART = 8  # a search with so many times fewer steps than another would be over at once
_BEFORE_START = -1e-300  # below zero, not even the source is settled
_REVEAL_SECONDS = 0.9
_UNPACKING_SECONDS = 2.8  # the join is shown, and then the shortcuts open level by level


class Playback:
    """The cursor counts steps or cost, by the axis. `reveal` is how much of the route has appeared."""

    moved = Signal()

    def __init__(self) -> None:
        self.pace = Pace.AUTOMATIC
        self.speed = 1.0
        self.cursor = 0.0
        self.playing = False
        self.reveal = 1.0
        self._searches: Sequence[PaneSearch] = ()
        self._resting: Sequence[PaneSearch] = ()

    def frozen(self) -> "Playback":
        """Returns a copy at this moment, which nobody listens to."""
        copy = Playback()
        vars(copy).update({name: value for name, value in vars(self).items() if name != "moved"})
        return copy

    def load(self, searches: Sequence[PaneSearch], play: bool, resting: Sequence[PaneSearch] = ()) -> None:
        """`resting` searches stay drawn in full while the others play, until the user takes the timeline."""
        self._searches = searches
        self.playing = play and any(search not in resting for search in searches)
        self._resting = resting if self.playing else ()
        self.cursor = _BEFORE_START if self.playing else self.end
        self.reveal = 1.0
        self.moved.emit()

    def swap(self, searches: Sequence[PaneSearch]) -> None:
        """Shows other searches, at the same moment."""
        has_ended = self.share >= 1
        self._searches = searches
        self._resting = [search for search in self._resting if search in searches]
        if has_ended or all(search in self._resting for search in searches):
            self.seek(1.0)
        else:
            self.cursor = min(self.cursor, self.end)
            self.moved.emit()

    @property
    def axis(self) -> str:
        return "distance" if self.pace is Pace.BY_COST else "steps"

    @property
    def end(self) -> float:
        """Where the cursor stops: with the longest search."""
        if self.axis == "steps":
            return max(self._step_counts, default=0)
        return max((search.distances[-1] for search in self._running), default=0.0)

    @property
    def _running(self) -> list[PaneSearch]:
        return [search for search in self._searches if search.trace.steps and search not in self._resting]

    @property
    def _step_counts(self) -> list[int]:
        return sorted({search.trace.steps for search in self._running})

    @property
    def present_pace(self) -> Pace:
        """What an automatic pace comes to for these searches, or else the chosen one."""
        if self.pace is not Pace.AUTOMATIC:
            return self.pace
        counts = self._step_counts
        return Pace.SLOW_START if counts and _FAR_APART * counts[0] <= counts[-1] else Pace.BY_STEP

    def _schedule(self) -> tuple[np.ndarray, np.ndarray]:
        """Returns the cursors between which the pace is even, and the seconds at which they are passed."""
        if self.present_pace is not Pace.SLOW_START or not self.end:
            return np.array([0, self.end]), np.array([0, REPLAY_SECONDS])
        cursors = np.array([0, *self._step_counts])
        seconds = np.cumsum([0, *(_WATCHED_SECONDS * np.diff(cursors) / cursors[1:])])
        return cursors, seconds * max(REPLAY_SECONDS / seconds[-1], 1.0)

    @property
    def seconds(self) -> float:
        """How long the searches play at the usual speed."""
        return float(self._schedule()[1][-1])

    def _share_of(self, cursor: float) -> float:
        cursors, seconds = self._schedule()
        return float(np.interp(cursor, cursors, seconds) / seconds[-1])

    def _cursor_at(self, share: float) -> float:
        cursors, seconds = self._schedule()
        return float(np.interp(share * seconds[-1], seconds, cursors))

    @property
    def share(self) -> float:
        """How much of the time has passed."""
        return self._share_of(self.cursor) if self.end else float(self.cursor >= 0)

    def position(self, search: PaneSearch) -> int:
        """How many of this search's steps are done."""
        if search in self._resting:
            return search.trace.steps
        if self.axis == "steps":
            return min(max(int(self.cursor), 0), search.trace.steps)
        return int(search.distances.searchsorted(self.cursor, "right"))

    def move_to(self, cursor: float) -> None:
        self._resting = ()
        self.cursor = min(cursor, self.end)
        self.playing = False
        self.reveal = 1.0
        self.moved.emit()

    def seek(self, share: float) -> None:
        self._resting = ()
        self.move_to(self._cursor_at(share) if share > 0 else _BEFORE_START)

    def go_to(self, search: PaneSearch, position: int) -> None:
        if position <= 0 or not search.trace.steps:
            self.seek(0.0)
        else:
            self.move_to(
                position if self.axis == "steps" else search.distances[min(position, search.trace.steps) - 1]
            )

    def step(self, forward: bool) -> None:
        if self.axis == "steps":
            self.move_to(max(int(self.cursor) + (1 if forward else -1), 0))
        elif forward:
            later = (search.distances[self.position(search) :][:1] for search in self._searches)
            self.move_to(min((cost[0] for cost in later if len(cost)), default=np.inf))
        else:
            earlier = (
                search.distances[: search.distances.searchsorted(self.cursor)][-1:]
                for search in self._searches
            )
            self.move_to(max((cost[0] for cost in earlier if len(cost)), default=_BEFORE_START))

    def set_pace(self, pace: Pace) -> None:
        """The first search stays at its step."""
        ended = self.share >= 1
        position = self.position(self._searches[0]) if self._searches else 0
        axis_before = self.axis
        self.pace = pace
        if self.axis == axis_before:
            self.moved.emit()
        elif ended or not self._searches:
            self.seek(1.0)
        else:
            self.go_to(self._searches[0], position)

    def change_speed(self, faster: bool) -> None:
        rank = SPEEDS.index(self.speed) + (1 if faster else -1)
        self.set_speed(SPEEDS[min(max(rank, 0), len(SPEEDS) - 1)])

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        self.moved.emit()

    def toggle(self) -> None:
        play = not self.playing and bool(self._searches)
        if play and self.share >= 1:
            self.seek(0.0)
        self.playing = play
        self.reveal = 1.0
        self.moved.emit()

    def advance(self, seconds: float) -> None:
        if self.cursor < self.end:
            self.cursor = self._cursor_at(self.share + seconds * self.speed / self.seconds)
            self.reveal = float(self.cursor < self.end)
        else:
            self.reveal = min(self.reveal + seconds / self._reveal_seconds, 1.0)
            if self.reveal >= 1:
                self.seek(1.0)
        self.moved.emit()

    @property
    def _reveal_seconds(self) -> float:
        has_shortcuts = any(search.result.links.min(initial=0) < 0 for search in self._searches)
        return _UNPACKING_SECONDS if has_shortcuts else _REVEAL_SECONDS

    def leg_starts(self, search: PaneSearch) -> list[int]:
        """The step at which the search for each leg of the trip begins."""
        return [next(parts).first_step for _, parts in groupby(search.trace.searches, lambda each: each.leg)]

    def legs_done(self, search: PaneSearch) -> int:
        """How many stops the search has reached. The last leg is never among them."""
        return max(bisect_right(self.leg_starts(search), self.position(search)) - 1, 0)

    def share_at(self, search: PaneSearch, position: int) -> float:
        """Where on the timeline this many of the search's steps are done."""
        if position <= 0 or not self.end:
            return 0.0
        return self._share_of(position if self.axis == "steps" else search.distances[position - 1])

    def next_leg(self, search: PaneSearch) -> None:
        """To where the search reaches the next stop; from the end, to the first."""
        position = self.position(search) if self.share < 1 else 0
        self.go_to(
            search, next((start for start in self.leg_starts(search) if start > position), search.trace.steps)
        )

    def route_share(self, search: PaneSearch) -> float:
        """A pane that finishes early shows its route at once; the last ones draw theirs."""
        if search in self._resting:
            return 1.0
        if self.position(search) < search.trace.steps:
            return 0.0
        last = (search.trace.steps if self.axis == "steps" else search.distances[-1:].sum()) >= self.end
        return self.reveal if last else 1.0
