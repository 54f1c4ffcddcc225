"""One timeline for all panes."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from explorer.model.search.pane_search import Run

SPEEDS = (0.1, 0.25, 0.5, 1.0, 2.0, 4.0)
AXES = {
    "steps": ("By step", "At each moment, all panes have settled equally many states."),
    "distance": ("By cost", "At each moment, all panes have got equally far from the source."),
}
REPLAY_SECONDS = 4.0
_REVEAL_SECONDS = 0.9
_UNPACKING_SECONDS = 2.8  # the join is shown, and then the shortcuts open level by level


class Playback:
    """The cursor counts steps or cost, by the axis. `reveal` is how much of the route has appeared."""

    def __init__(self) -> None:
        self.axis = "steps"
        self.speed = 1.0
        self.cursor = 0.0
        self.load([], play=False)

    def load(self, runs: Sequence[Run], play: bool, resting: Sequence[Run] = ()) -> None:
        """`resting` runs stay drawn in full while the others play, until the user takes the timeline."""
        self._runs = runs
        self._resting: Sequence[Run] = ()
        play = play and any(run not in resting for run in runs)
        self.seek(0.0 if play else 1.0)
        self.playing = play
        if play:
            self._resting = resting

    def swap(self, runs: Sequence[Run]) -> None:
        """Other runs, at the same moment."""
        ended = self.share >= 1
        self._runs = runs
        self._resting = [run for run in self._resting if run in runs]
        if ended or all(run in self._resting for run in runs):
            self.seek(1.0)
        self.cursor = min(self.cursor, self.end)

    @property
    def end(self) -> float:
        """Where the cursor stops: with the longest search."""
        runs = [run for run in self._runs if run not in self._resting]
        if self.axis == "steps":
            return max((run.trace.steps for run in runs), default=0)
        return max((run.distances[-1] for run in runs if run.trace.steps), default=0.0)

    @property
    def share(self) -> float:
        return min(max(self.cursor / self.end, 0.0), 1.0) if self.end else float(self.cursor >= 0)

    def position(self, run: Run) -> int:
        """How many of this run's steps are done."""
        if run in self._resting:
            return run.trace.steps
        if self.axis == "steps":
            return min(max(int(self.cursor), 0), run.trace.steps)
        return int(run.distances.searchsorted(self.cursor, "right"))

    def move_to(self, cursor: float) -> None:
        self._resting = ()
        self.cursor = min(cursor, self.end)
        self.playing = False
        self.reveal = 1.0

    def seek(self, share: float) -> None:
        self._resting = ()
        self.move_to(share * self.end if share > 0 else -1e-300)  # below zero, not even the start is settled

    def go_to(self, run: Run, position: int) -> None:
        if position <= 0 or not run.trace.steps:
            self.seek(0.0)
        else:
            self.move_to(
                position if self.axis == "steps" else run.distances[min(position, run.trace.steps) - 1]
            )

    def step(self, forward: bool) -> None:
        if self.axis == "steps":
            self.move_to(max(int(self.cursor) + (1 if forward else -1), 0))
        elif forward:
            later = (run.distances[self.position(run) :][:1] for run in self._runs)
            self.move_to(min((cost[0] for cost in later if len(cost)), default=np.inf))
        else:
            earlier = (run.distances[: run.distances.searchsorted(self.cursor)][-1:] for run in self._runs)
            self.move_to(max((cost[0] for cost in earlier if len(cost)), default=-1e-300))

    def set_axis(self, axis: str) -> None:
        ended = self.share >= 1
        position = self.position(self._runs[0]) if self._runs else 0
        self.axis = axis
        if ended or not self._runs:
            self.seek(1.0)
        else:
            self.go_to(self._runs[0], position)

    def change_speed(self, faster: bool) -> None:
        self.speed = SPEEDS[min(max(SPEEDS.index(self.speed) + (1 if faster else -1), 0), len(SPEEDS) - 1)]

    def toggle(self) -> None:
        play = not self.playing and bool(self._runs)
        if play and self.share >= 1:
            self.seek(0.0)
        self.playing = play
        self.reveal = 1.0

    def advance(self, seconds: float) -> None:
        if self.cursor < self.end:
            self.cursor = min(
                self.cursor + seconds * self.speed / REPLAY_SECONDS * self.end + 1e-300, self.end
            )
            self.reveal = float(self.cursor < self.end)
        else:
            self.reveal = min(self.reveal + seconds / self._reveal_seconds, 1.0)
            if self.reveal >= 1:
                self.seek(1.0)

    @property
    def _reveal_seconds(self) -> float:
        has_shortcuts = any(run.result.links.min(initial=0) < 0 for run in self._runs)
        return _UNPACKING_SECONDS if has_shortcuts else _REVEAL_SECONDS

    def leg_starts(self, run: Run) -> list[int]:
        """The step at which the search for each leg of the trip begins."""
        return [
            next(searches).first_step for _, searches in groupby(run.trace.searches, lambda each: each.leg)
        ]

    def legs_done(self, run: Run) -> int:
        """How many stops the search has reached. The last leg is never among them."""
        return max(bisect_right(self.leg_starts(run), self.position(run)) - 1, 0)

    def share_at(self, run: Run, position: int) -> float:
        """Where on the timeline this many of the run's steps are done."""
        if position <= 0 or not self.end:
            return 0.0
        return float(position if self.axis == "steps" else run.distances[position - 1]) / self.end

    def next_leg(self, run: Run) -> None:
        """To where the search reaches the next stop; from the end, to the first."""
        position = self.position(run) if self.share < 1 else 0
        self.go_to(run, next((start for start in self.leg_starts(run) if start > position), run.trace.steps))

    def route_share(self, run: Run) -> float:
        """A pane that finishes early shows its route at once; the last ones draw theirs."""
        if run in self._resting:
            return 1.0
        if self.position(run) < run.trace.steps:
            return 0.0
        last = (run.trace.steps if self.axis == "steps" else run.distances[-1:].sum()) >= self.end
        return self.reveal if last else 1.0
