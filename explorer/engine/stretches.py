"""A cost field, or the difference of two, as stretches of road along which it changes evenly.

A point of a two-way road is reached from whichever side is better, as a pin there would be.
"""

from typing import NamedTuple

import numpy as np

from explorer.engine.cost_field import CostField
from explorer.engine.metric import uturns_of
from explorer.engine.search.labels import NONE
from explorer.graph.arrays import offsets, owners
from explorer.graph.graph import Graph

_SHORTEST = 1e-12  # of an edge; a shorter part would come from rounding alone
_ROUNDING = 1e-9  # of a cost; two routes that differ by less cost the same


class Stretches(NamedTuple):
    """Parts of edges, between two fractions, with a value at each."""

    edge: np.ndarray
    start: np.ndarray
    end: np.ndarray
    at_start: np.ndarray
    at_end: np.ndarray

    def select(self, chosen: np.ndarray) -> "Stretches":
        return Stretches(*(column[chosen] for column in self))


class _Parts(NamedTuple):
    edge: np.ndarray
    start: np.ndarray
    end: np.ndarray

    def split(self, parts: np.ndarray, fractions: np.ndarray | float) -> "_Parts":
        """Returns them all, with each of these in two if its fraction lies inside it."""
        fractions = np.broadcast_to(fractions, parts.shape)
        is_inside = (self.start[parts] + _SHORTEST < fractions) & (fractions < self.end[parts] - _SHORTEST)
        parts, fractions = parts[is_inside], fractions[is_inside]
        if not len(parts):
            return self
        edge, start, end = (np.insert(column, parts, column[parts]) for column in self)
        first_halves = parts + np.arange(len(parts))
        end[first_halves] = start[first_halves + 1] = fractions
        return _Parts(edge, start, end)


def _whole(edges: np.ndarray) -> _Parts:
    return _Parts(edges, np.zeros(len(edges)), np.ones(len(edges)))


class _RoadCosts(NamedTuple):
    """A field as it lies on the edges of some graph. It has two numbers of its own for each, or NONE."""

    field: CostField
    there: np.ndarray
    back: np.ndarray

    def _both_ways(self, parts: _Parts) -> tuple[tuple[np.ndarray, ...], tuple[np.ndarray, ...]]:
        edge, start, end = parts
        there = self.field.along(self.there[edge], start, end)
        return there, self.field.along(self.back[edge], 1 - start, 1 - end)

    def split_evenly(self, parts: _Parts) -> _Parts:
        """Returns the parts, split at the pin and where the routes from both sides meet."""
        for _, edge, fraction in self.field.pin:
            if edge != NONE:
                parts = parts.split(np.flatnonzero(self.there[parts.edge] == edge), fraction)
                parts = parts.split(np.flatnonzero(self.back[parts.edge] == edge), 1 - fraction)
        (penalties, at_start, at_end), (back_penalties, back_at_start, back_at_end) = self._both_ways(parts)
        crosses = (at_start < back_at_start) != (at_end < back_at_end)
        meeting = np.flatnonzero(crosses & (penalties == back_penalties))
        lead, lag = at_start[meeting] - back_at_start[meeting], back_at_end[meeting] - at_end[meeting]
        start, end = parts.start[meeting], parts.end[meeting]
        return parts.split(meeting, start + (end - start) * (lead / (lead + lag)))

    def costs(self, parts: _Parts) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Returns whether the way back is the better for each even part, and the costs at both its ends."""
        (penalties, at_start, at_end), (back_penalties, back_at_start, back_at_end) = self._both_ways(parts)
        is_cheaper = back_at_start + back_at_end < at_start + at_end
        is_back = (back_penalties < penalties) | ((back_penalties == penalties) & is_cheaper)
        return is_back, np.where(is_back, back_at_start, at_start), np.where(is_back, back_at_end, at_end)


def _road_costs(field: CostField, either_way: bool) -> _RoadCosts:
    edges = np.arange(field.graph.edge_count, dtype=np.int32)
    back = np.full(len(edges), NONE, np.int32)
    if either_way:
        uturns = uturns_of(field.graph)
        retraced = np.where(uturns.number > 0, uturns.last, NONE)
        back = np.where(retraced[retraced] == edges, retraced, NONE)
    return _RoadCosts(field, edges, back)


def _one_edge_a_road(roads: _RoadCosts) -> np.ndarray:
    return roads.there[(roads.back == NONE) | (roads.back > roads.there)]


def cost_stretches(field: CostField, either_way: bool = True) -> Stretches:
    """Returns the roads that have a route, with their costs. Each stretch is on the edge that it drives.

    Without `either_way`, the two edges of a road count as two roads.
    """
    roads = _road_costs(field, either_way)
    edge, start, end = parts = roads.split_evenly(_whole(_one_edge_a_road(roads)))
    is_back, at_start, at_end = roads.costs(parts)
    as_they_are = (edge, start, end, at_start, at_end)
    turned = (roads.back[edge], 1 - end, 1 - start, at_end, at_start)
    stretches = Stretches(*(np.where(is_back, *pair) for pair in zip(turned, as_they_are, strict=True)))
    return stretches.select(np.flatnonzero(np.isfinite(at_start)))


def shadow_stretches(before: CostField, after: CostField, either_way: bool = True) -> Stretches:
    """Returns the roads of the second field's graph on which the two differ, with what it costs more.

    That is infinite where only the first has a route, and minus infinity where only the second has.
    """
    new = _road_costs(after, either_way)
    old = _matched(_road_costs(before, either_way), new)
    parts = new.split_evenly(old.split_evenly(_whole(_roads_that_may_differ(old, new))))
    at_start, at_end = map(extra_cost, old.costs(parts)[1:], new.costs(parts)[1:])
    return Stretches(*parts, at_start, at_end).select(np.flatnonzero((at_start != 0) | (at_end != 0)))


def extra_cost(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """Returns `after - before`, but 0 where they differ by rounding alone, or are both infinite."""
    with np.errstate(invalid="ignore"):
        extra = after - before
    return np.where(abs(extra) > _ROUNDING * np.minimum(before, after), extra, 0.0)


def _have_same_edges(graph: Graph, other: Graph) -> bool:
    return np.array_equal(graph.network.edge_ids, other.network.edge_ids)


def _matched(old: _RoadCosts, new: _RoadCosts) -> _RoadCosts:
    """Returns the old field on the edges of the new one's graph, which are matched by id."""
    if _have_same_edges(old.field.graph, new.field.graph):
        return old
    there = np.append(old.field.graph.find_edges(new.field.graph.network.edge_ids), NONE)
    back = np.where(there[:-1] == NONE, there[new.back], np.append(old.back, NONE)[there[:-1]])
    return _RoadCosts(old.field, there[:-1], back)


def _roads_that_may_differ(old: _RoadCosts, new: _RoadCosts) -> np.ndarray:
    """Returns an edge of each. A ban leaves most roads alone, so this saves most of the work."""
    roads, before, after = _one_edge_a_road(new), old.field, new.field
    if before.graph.network is not after.graph.network or before.pin != after.pin:
        return roads
    differs = (before.edges.cost != after.edges.cost) | (before.edges.penalties != after.edges.penalties)
    return roads[differs[roads] | differs[new.back[roads]]]


def graded(stretches: Stretches, levels: np.ndarray) -> tuple[Stretches, np.ndarray]:
    """Returns the stretches, cut wherever they cross one of the ascending levels, and each one's grade.

    A grade is the number of the first level that the stretch does not exceed; `len(levels)` if there is none.
    """
    low, high = np.minimum(*stretches[3:]), np.maximum(*stretches[3:])
    last_grade = levels.searchsorted(high)
    first_grade = np.minimum(levels.searchsorted(low, "right"), last_grade)
    first = offsets(last_grade - first_grade + 1)
    whole = owners(first)
    number = np.arange(len(whole)) - first[whole]  # among the pieces of its stretch
    is_rising = (stretches.at_start < stretches.at_end)[whole]
    grade = np.where(is_rising, first_grade[whole] + number, last_grade[whole] - number)
    pieces = stretches.select(whole)
    later = np.flatnonzero(number)
    level = levels[grade[later] - is_rising[later]]
    _, start, end, at_start, at_end = pieces.select(later)
    cut = start + (end - start) * ((level - at_start) / (at_end - at_start))
    pieces.start[later] = pieces.end[later - 1] = cut
    pieces.at_start[later] = pieces.at_end[later - 1] = level
    return pieces, grade.astype(np.int32)
