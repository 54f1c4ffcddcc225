"""Where a working graph's states and arcs lie in the plane, on their way from the roads to their places."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.features.teach.logic.untangle import parted, spread, untangled
from explorer.features.teach.logic.working_graph import Arc, State, Subgraph, subgraph_around
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.curves import length_of, point_at
from explorer.model.search.pane_search import PaneSearch
from explorer.model.steps.entries import EntryKind

_SHARES = np.linspace(0, 1, 25)[None, :, None]
_MOST_UNTANGLED = 16  # copies
_GAP_ON_A_MAP = 0.1  # in lengths of a usual road


class WorkingLayout(NamedTuple):
    """Each array holds two forms along its first axis: on the roads, and laid out."""

    states: list[State]
    arcs: list[Arc]
    places: np.ndarray  # (2, states, 2)
    lines: np.ndarray  # (2, arcs, points, 2)

    def places_at(self, morph: float) -> np.ndarray:
        return (1 - morph) * self.places[0] + morph * self.places[1]

    def lines_at(self, morph: float) -> np.ndarray:
        return (1 - morph) * self.lines[0] + morph * self.lines[1]

    def with_room_for(self, halves: np.ndarray) -> "WorkingLayout":
        """Returns it with the states moved until boxes of these half sizes stand clear of each other."""
        places, lines = self.places.copy(), self.lines.copy()
        places[1] = parted(places[1], halves)
        if self.arcs:
            shifts = (places[1] - self.places[1])[[(arc.tail, arc.head) for arc in self.arcs]]
            lines[1] += (1 - _SHARES) * shifts[:, :1] + _SHARES * shifts[:, 1:]
        return self._replace(places=places, lines=lines)


def lay_out(search: PaneSearch, nodes: Sequence[int]) -> WorkingLayout:
    subgraph, atlas = subgraph_around(search, nodes), search.atlas
    ground, places = _places(subgraph, atlas)
    ends = np.array([(arc.tail, arc.head) for arc in subgraph.arcs], int).reshape(-1, 2)
    movable = np.array([state.kind in (EntryKind.COPY, EntryKind.LABEL) for state in subgraph.states], bool)
    if atlas.is_diagram and 0 < movable.sum() <= _MOST_UNTANGLED:
        unit = atlas.typical_length
        places = untangled(ground / unit, places / unit, movable, ends) * unit
    elif not atlas.is_diagram:
        places = spread(places, _GAP_ON_A_MAP * atlas.typical_length)
    on_roads = np.array([_road_middle(subgraph, arc, atlas) for arc in subgraph.arcs]).reshape(-1, 2)
    shifts = (places - ground)[ends].mean(axis=1)
    laid_out = _middles(subgraph, places, on_roads + shifts, atlas.typical_length)
    lines = [_curves(ground[ends], on_roads), _curves(places[ends], laid_out)]
    return WorkingLayout(subgraph.states, subgraph.arcs, np.array([ground, places]), np.array(lines))


def _along(atlas: Atlas, edge: int, share: float) -> tuple[np.ndarray, np.ndarray, float]:
    """Returns the point so far along an edge, the unit vector to its right, and the edge's length."""
    line = atlas.line_of([edge])
    length = length_of(line)
    point, heading = point_at(line, share * length)
    return point, np.array([heading[1], -heading[0]]), length


def _places(subgraph: Subgraph, atlas: Atlas) -> tuple[np.ndarray, np.ndarray]:
    """Returns the states' places on the roads, and apart: a road by its middle, a copy by its approach."""
    ground, places = np.zeros((2, len(subgraph.states), 2))
    earlier = Counter[int]()
    for number, state in enumerate(subgraph.states):
        ground[number] = places[number] = atlas.position[state.node]
        if state.kind == EntryKind.NODE:
            continue
        point, right, length = _along(atlas, state.edge, 0.5 if state.kind == EntryKind.ROAD else 0.68)
        is_two_way = atlas.road_reverse[atlas.edge_road[state.edge]] >= 0
        offset = 0.5 * is_two_way + 1.2 * earlier[state.edge]
        earlier[state.edge] += 1
        places[number] = point + right * offset * 0.2 * min(atlas.typical_length, 2 * length)
        if state.kind == EntryKind.ROAD:
            ground[number] = point
    return ground, places


def _road_middle(subgraph: Subgraph, arc: Arc, atlas: Atlas) -> np.ndarray:
    """Returns the point halfway along the roads that an arc stands for."""
    tail = subgraph.states[arc.tail]
    if tail.kind == EntryKind.ROAD:
        return atlas.position[tail.node]
    return _along(atlas, arc.edge, 0.25 if subgraph.states[arc.head].kind == EntryKind.ROAD else 0.5)[0]


def _middles(subgraph: Subgraph, places: np.ndarray, on_roads: np.ndarray, unit: float) -> np.ndarray:
    """Returns each arc's middle. Arcs are straight, but those between the same two states keep apart."""
    middles = on_roads.copy()
    bundles = Counter((arc.tail, arc.head) for arc in subgraph.arcs)
    earlier = Counter[tuple[int, int]]()
    for number, arc in enumerate(subgraph.arcs):
        pair = (arc.tail, arc.head)
        start, end = places[arc.tail], places[arc.head]
        right = np.array([end[1] - start[1], start[0] - end[0]])
        rank = earlier[pair]
        earlier[pair] += 1
        is_road = subgraph.states[arc.tail].kind == subgraph.states[arc.head].kind == EntryKind.NODE
        is_bent = np.hypot(*(on_roads[number] - (start + end) / 2)) > 0.02 * np.hypot(*right)
        if is_road and is_bent:
            continue
        if arc.tail == arc.head:
            middles[number] = start + np.array([0, unit * (0.25 + 0.1 * rank)])
        elif pair[::-1] in bundles:
            middles[number] = (start + end) / 2 + right * 0.08 * (1 + rank)
        else:
            middles[number] = (start + end) / 2 + right * 0.16 * (rank - (bundles[pair] - 1) / 2)
    return middles


def _curves(ends: np.ndarray, middles: np.ndarray) -> np.ndarray:
    """Returns parabolas through the middles, and loops where both ends are one point."""
    start, end = ends[:, :1], ends[:, 1:]
    bulge = middles[:, None] - (start + end) / 2
    lines = start + _SHARES * (end - start) + 4 * _SHARES * (1 - _SHARES) * bulge
    is_loop = (start == end).all(axis=2, keepdims=True)
    return lines + is_loop * 0.35 * np.sin(2 * np.pi * _SHARES) * bulge[..., ::-1] * (1, -1)
