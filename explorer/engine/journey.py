"""Routing one trip, leg by leg.

Bans hold across a stop. So a leg finds the cheapest walk for *each* state in which the stop can be left,
and the next leg starts from all of them at once.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Container, Sequence
from functools import partial
from time import perf_counter
from typing import NamedTuple

import numpy as np

from explorer.engine.legs import Destination, Finish, Legs, Walk
from explorer.engine.locating import Location, Spot
from explorer.engine.penalties import NO_ROUTE, End, Score, Tier, flood_smaller, joined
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


class _Leg(NamedTuple):
    number: int
    source: End
    walk_at: dict[int, Walk]  # the walk behind each of the source's own terminals


class _Way(NamedTuple):
    penalties: float
    outcome: Outcome


class Journey:
    """Runs the searches of one query, and adds up their effort and their traces."""

    def __init__(
        self,
        legs: Legs,
        searcher: Searcher,
        progress: Progress,
        traced: bool = False,
        turning_stops: Container[int] = (),
    ) -> None:
        self._legs = legs
        self._searcher = searcher
        self._progress = progress
        self._traced = traced
        self._turning_stops = turning_stops  # the numbers of those at which it may turn round
        self.effort = Effort()
        self.traces: list[Trace] = []
        self.searched = False

    def best(
        self, sources: Numbered, stops: Sequence[Location], targets: Numbered, limit: float = math.inf
    ) -> tuple[float, Route]:
        """The cost and the route. With a limit, only routes that cost less and pay no penalty are found."""
        to_beat = Score(0, limit) if limit < math.inf else NO_ROUTE
        if stops and stops[-1][0].edge == NONE:  # no other target can be nearer than the last stop itself
            targets = [target for target in targets if target[1] == stops[-1]] or targets
        ends_at = targets[0][1] if targets else None
        walks = self._legs.departures(sources)
        cuts_owed = 0  # stops skipped for being the same node as the next place; they share its cut
        for leg, (stop, following) in enumerate(zip(stops, [*stops[1:], ends_at], strict=False)):
            if stop[0].edge == NONE and stop == following:
                cuts_owed += 1
                continue
            passed = self._past_stop(walks, stop, leg in self._turning_stops, leg - cuts_owed, to_beat)
            walks = [_with_cuts_repeated(walk, cuts_owed) for walk in passed]
            cuts_owed = 0
        arrivals = self.arrivals(
            walks, self._legs.targets(targets), _single_group, len(stops) - cuts_owed, to_beat
        )
        if not arrivals:
            return math.inf, Route()
        walk, destination = arrivals[0]
        walk = _with_cuts_repeated(walk, cuts_owed)
        return walk.score.cost, Route(
            walk.links, walk.cuts, walk.spot.node, walk.source_index, destination.index
        )

    def _past_stop(
        self, walks: list[Walk], stop: Location, may_turn: bool, leg: int, limit: Score
    ) -> list[Walk]:
        """The cheapest walk for each way of leaving the stop."""
        legs = self._legs
        destinations = legs.stop(stop) + (legs.turning_approaches(stop) if may_turn else [])
        # To turn there on a later pass may pay, so a walk with the stop ahead of it searches too.
        arrivals = self.arrivals(walks, destinations, _by_spot_and_state, leg, limit, may_miss=may_turn)
        passed: list[Walk] = []
        for walk, destination in arrivals.values():
            if destination.turns_round:
                passed[:0] = legs.turned_at_junction(walk)  # wins a tie with a baseline's plain U-turn
            else:
                passed.append(walk)
                if may_turn and not destination.at_junction:
                    passed += legs.turned_on_road(walk)
        return passed

    def arrivals(
        self,
        walks: list[Walk],
        destinations: list[Destination],
        group_of: Callable[[Destination, int], object],
        leg: int = 0,
        limit: Score = NO_ROUTE,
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
                if (arrived := legs.without_search(walk, destination)) and arrived.score < limit:
                    group = group_of(destination, arrived.state)
                    if group not in best or arrived.score < best[group].walk.score:
                        best[group] = Arrival(arrived, destination)
        groups: dict[object, list[Finish]] = defaultdict(list)
        for destination in destinations:
            for finish in legs.finishes(destination):
                groups[group_of(destination, finish.state_after)].append(finish)
        limits = {group: best[group].walk.score if group in best else limit for group in groups}
        cheapest_start = min((walk.score for walk in searching), default=NO_ROUTE)
        wanted = [group for group in groups if limits[group] > cheapest_start]
        if searching and destinations and not (groups or best or may_miss):
            self._search_without_goals(searching, leg, limit)
        if not wanted:
            return best

        source, walk_at = legs.starts(searching)
        targets, finish_at = zip(*(legs.goals(groups[group]) for group in wanted), strict=True)
        ways = self._best_ways(_Leg(leg, source, walk_at), targets, [limits[group] for group in wanted])
        for group, (penalties, outcome), finishes in zip(wanted, ways, finish_at, strict=True):
            if outcome.cost < math.inf:
                finish, score = finishes[outcome.last_state], Score(penalties, outcome.cost)
                walk = legs.after_search(walk_at[outcome.first_state], score, outcome.links, finish)
                best[group] = Arrival(walk, finish.destination)
        return best

    def _search_without_goals(self, walks: list[Walk], number: int, limit: Score) -> None:
        """Search although nothing leads to the destination, so that effort and trace show the attempt."""
        leg = _Leg(number, *self._legs.starts(walks))
        self._search(leg, leg.source.tiers[0], [self._legs.goals(())[0].tiers[0].terminals], [limit.cost])

    def _best_ways(self, leg: _Leg, targets: Sequence[End], limits: Sequence[Score]) -> list[_Way]:
        """The best way to each target. Most need no more than the one search between the lowest tiers."""
        start, goals = leg.source.tiers[0], [target.tiers[0] for target in targets]
        least = [start.penalties + goal.penalties for goal in goals]
        costs = [limit.cost_to_beat(penalties) for limit, penalties in zip(limits, least, strict=True)]
        outcomes = self._search(leg, start, [goal.terminals for goal in goals], costs)
        return [
            way if way.outcome.cost < math.inf else self._with_more_penalties(leg, target, limit, way)
            for way, target, limit in zip(map(_Way, least, outcomes), targets, limits, strict=True)
        ]

    def _with_more_penalties(self, leg: _Leg, target: End, limit: Score, failed: _Way) -> _Way:
        """The best way, given that there is none with as few penalties as the failed one."""
        source = leg.source
        penalties, best = failed
        while best.cost == math.inf and penalties < limit.penalties:
            pairs = [(a.penalties + b.penalties, a, b) for a in source.tiers for b in target.tiers]
            fewest = min((paid for paid, _, _ in pairs if paid > penalties), default=math.inf)
            if min(fewest, limit.penalties) > source.unflooded + target.unflooded:
                self.effort = self.effort.plus(flood_smaller(source, target, self._progress))
                continue
            penalties = fewest
            for paid, start, goal in pairs:
                if paid == penalties and (to_beat := min(best.cost, limit.cost_to_beat(paid))):
                    [outcome] = self._search(leg, start, [goal.terminals], [to_beat])
                    if outcome.cost < math.inf:
                        best = joined(start, outcome, goal)
        return _Way(penalties, best)

    def _search(
        self, leg: _Leg, start: Tier, goals: Sequence[np.ndarray], limits: Sequence[float]
    ) -> list[Outcome]:
        starts = start.terminals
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
                trace.leg = leg.number
                trace.goals = goals[part]
                trace.limits = limits[part]
                queued = {searcher.queued_as(state): state for state in starts["state"].tolist()}
                trace.lead_in = partial(_lead_in, leg.walk_at, start, queued)
                self.traces.append(trace)
        return outcomes


def _by_spot_and_state(destination: Destination, state: int) -> tuple[Spot, int]:
    return destination.spot, state


def _single_group(destination: Destination, state: int) -> int:
    return 0


def _with_cuts_repeated(walk: Walk, times: int) -> Walk:
    skipped = (walk.cuts[-1]._replace(turns_round=False),) * times
    return walk._replace(cuts=walk.cuts[:-1] + skipped + walk.cuts[-1:])


def _lead_in(walk_at: dict[int, Walk], start: Tier, queued: dict[int, int], state: int) -> list[int]:
    """The edges before a start, back to the last shortcut."""
    if state not in queued:
        return []
    flooded, first_state = start.way_to(queued[state])
    links = np.concatenate([walk_at[first_state].links, flooded])
    return links[np.flatnonzero(links < NONE).max(initial=-1) + 1 :].tolist()
