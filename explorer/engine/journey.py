"""Routing one trip, leg by leg.

Bans hold across a stop. So a leg finds the cheapest walk for *each* state in which the stop can be left,
and the next leg starts from all of them at once.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from time import perf_counter
from typing import NamedTuple

import numpy as np

from explorer.engine.legs import Destination, Finish, Legs, Walk
from explorer.engine.locating import Location, Spot
from explorer.engine.result import Effort, Route
from explorer.engine.search.labels import NONE
from explorer.engine.search.searcher import Outcome, Searcher
from explorer.engine.search.trace import Trace
from explorer.support import uncompiled
from explorer.support.clock import cpu_time
from explorer.support.progress import Progress

Numbered = Sequence[tuple[int, Location]]  # alternatives, each with its index in the trip


class Arrival(NamedTuple):
    walk: Walk
    destination: Destination


class Journey:
    """Runs the searches of one query, and adds up their effort and their traces."""

    def __init__(self, legs: Legs, searcher: Searcher, progress: Progress, traced: bool = False) -> None:
        self._legs = legs
        self._searcher = searcher
        self._progress = progress
        self._traced = traced
        self.effort = Effort()
        self.traces: list[Trace] = []
        self.searched = False

    def best(
        self, sources: Numbered, stops: Sequence[Location], targets: Numbered, limit: float = math.inf
    ) -> tuple[float, Route]:
        """The cost, with penalties, and the route. Only routes that cost less than the limit are found."""
        if stops and stops[-1][0].edge == NONE:  # no other target can be nearer than the last stop itself
            targets = [target for target in targets if target[1] == stops[-1]] or targets
        ends_at = targets[0][1] if targets else None
        walks = self._legs.departures(sources)
        cuts_owed = 0  # stops skipped for being the same node as the next place; they share its cut
        for leg, (stop, following) in enumerate(zip(stops, [*stops[1:], ends_at], strict=False)):
            if stop[0].edge == NONE and stop == following:
                cuts_owed += 1
                continue
            arrivals = self.arrivals(walks, self._legs.stop(stop), _by_spot_and_state, leg - cuts_owed, limit)
            walks = [_with_cuts_repeated(arrival.walk, cuts_owed) for arrival in arrivals.values()]
            cuts_owed = 0
        arrivals = self.arrivals(
            walks, self._legs.targets(targets), _single_group, len(stops) - cuts_owed, limit
        )
        if not arrivals:
            return math.inf, Route()
        walk, destination = arrivals[0]
        walk = _with_cuts_repeated(walk, cuts_owed)
        return walk.cost, Route(walk.links, walk.cuts, walk.spot.node, walk.source_index, destination.index)

    def arrivals(
        self,
        walks: list[Walk],
        destinations: list[Destination],
        group_of: Callable[[Destination, int], object],
        leg: int = 0,
        limit: float = math.inf,
        may_miss: bool = False,
    ) -> dict[object, Arrival]:
        """The cheapest arrival in each group, as `group_of(destination, state after it)` names them.

        A walk with a destination directly ahead of it stops there and does not search, unless `may_miss`.
        """
        legs = self._legs
        at_node = defaultdict(list)
        for destination in destinations:
            at_node[destination.spot.node].append(destination)
        best: dict[object, Arrival] = {}
        searching = []
        for walk in walks:
            nearby = at_node.get(walk.spot.node, [])
            if may_miss or not any(legs.cannot_miss(walk, destination) for destination in nearby):
                searching.append(walk)
            for destination in nearby:
                if (arrived := legs.without_search(walk, destination)) and arrived.cost < limit:
                    group = group_of(destination, arrived.state)
                    if group not in best or arrived.cost < best[group].walk.cost:
                        best[group] = Arrival(arrived, destination)
        groups: dict[object, list[Finish]] = defaultdict(list)
        for destination in destinations:
            for finish in legs.finishes(destination):
                groups[group_of(destination, finish.state_after)].append(finish)
        limits = {group: best[group].walk.cost if group in best else limit for group in groups}
        cheapest_start = min((walk.cost for walk in searching), default=math.inf)
        wanted = [group for group in groups if limits[group] > cheapest_start]
        if searching and destinations and not (groups or best or may_miss):
            self._search_without_goals(searching, leg, limit)
        if not wanted:
            return best

        starts, walk_at = legs.starts(searching)
        goals, finish_at = zip(*(legs.goals(groups[group]) for group in wanted), strict=True)
        outcomes = self._search(starts, goals, [limits[group] for group in wanted], leg, walk_at)
        for group, outcome, finishes in zip(wanted, outcomes, finish_at, strict=True):
            if outcome.cost < math.inf:
                finish = finishes[outcome.last_state]
                walk = legs.after_search(walk_at[outcome.first_state], outcome, finish)
                best[group] = Arrival(walk, finish.destination)
        return best

    def _search_without_goals(self, walks: list[Walk], leg: int, limit: float) -> None:
        """Search although nothing leads to the destination, so that effort and trace show the attempt."""
        starts, walk_at = self._legs.starts(walks)
        no_goals, _ = self._legs.goals(())
        self._search(starts, [no_goals], [limit], leg, walk_at)

    def _search(
        self,
        starts: np.ndarray,
        goals: Sequence[np.ndarray],
        limits: Sequence[float],
        leg: int,
        walk_at: dict[int, Walk],
    ) -> list[Outcome]:
        searcher = self._searcher
        together = len(goals) if searcher.serves_many else 1
        outcomes: list[Outcome] = []
        for first in range(0, len(goals), together):
            part = slice(first, first + together)
            calls, cpu_started, started = uncompiled.calls(), cpu_time(), perf_counter()
            outcomes += searcher.search_each(starts, goals[part], limits[part], self._progress)
            seconds, cpu_seconds = perf_counter() - started, cpu_time() - cpu_started
            last = outcomes[-1]
            self.effort = self.effort.plus(
                Effort(last.settled, last.relaxed, seconds, cpu_seconds, uncompiled.calls() == calls)
            )
            self.searched = True
            if self._traced:
                trace = searcher.trace()
                trace.leg = leg
                trace.goals = goals[part]
                trace.limits = limits[part]
                driven = {searcher.queued_as(state): walk.links for state, walk in walk_at.items()}
                trace.lead_in = partial(_lead_in, driven)
                self.traces.append(trace)
        return outcomes


def _by_spot_and_state(destination: Destination, state: int) -> tuple[Spot, int]:
    return destination.spot, state


def _single_group(destination: Destination, state: int) -> int:
    return 0


def _with_cuts_repeated(walk: Walk, times: int) -> Walk:
    return walk._replace(cuts=walk.cuts + walk.cuts[-1:] * times)


def _lead_in(driven: dict[int, np.ndarray], state: int) -> list[int]:
    """The edges before a start, back to the last shortcut."""
    links = driven.get(state, np.zeros(0, np.int32))
    return links[np.flatnonzero(links < NONE).max(initial=-1) + 1 :].tolist()
