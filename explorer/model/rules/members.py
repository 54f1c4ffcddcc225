"""Marking a restriction on the map as it is mapped."""

from typing import TYPE_CHECKING

import numpy as np

from explorer.features.mapper.logic.spots import Members
from explorer.graph.graph import Graph
from explorer.graph.mapped import Restriction
from explorer.model.geometry.curves import lengths_along
from explorer.model.rules.angles import move_lines

if TYPE_CHECKING:
    from explorer.ui.stage import Stage

_ROLES = ("from", "via", "to")
_LEAST_POINTS = 70  # of a member on the screen, to leave room for its name
_MOST_ZOOM = 4


def mark_members(stage: "Stage", restriction: Restriction) -> None:
    """Adds to the selection, until that changes."""
    document = stage.session.opened
    graph, projection = document.graph, document.atlas.projection
    parts = _from_ways(graph, restriction) if graph.mapped else _from_moves(graph, restriction)
    stage.focus.set(members=Members(tuple((role, projection.project(points)) for role, points in parts)))


def select_restriction(stage: "Stage", restriction: Restriction) -> None:
    stage.focus.select()
    mark_members(stage, restriction)


def close_in_on_members(stage: "Stage") -> None:
    """The ways inside a large junction are only metres long."""
    lengths = [lengths_along(line)[-1] for _, line in stage.focus.look.members.parts if len(line) > 1]
    shortest = min(lengths, default=0) * stage.camera.state().scale
    if 0 < shortest < _LEAST_POINTS:
        stage.camera.zoom(min(_LEAST_POINTS / shortest, _MOST_ZOOM))


def _from_ways(graph: Graph, restriction: Restriction) -> list[tuple[str, np.ndarray]]:
    assert graph.mapped is not None
    parts = []
    for member in restriction.members:
        points = np.zeros((0, 2))
        if member.type == "way" and (way := graph.mapped.way(member.ref)):
            points = way.points[~np.isnan(way.points).any(axis=1)]
        elif member.type == "node" and (position := graph.mapped.node_position(member.ref)):
            points = np.array([position])
        if member.role in _ROLES and len(points):
            parts.append((member.role, _nearer_end_first(points, restriction)))
    return parts


def _from_moves(graph: Graph, restriction: Restriction) -> list[tuple[str, np.ndarray]]:
    """A converted file has only the edges at the junction."""
    parts = []
    for move in restriction.moves:
        if lines := move_lines(graph, move):
            via = np.concatenate(lines[1:-1]) if len(lines) > 2 else lines[0][-1:]
            parts += [("from", lines[0][::-1]), ("via", via), ("to", lines[-1])]
    return parts


def _nearer_end_first(points: np.ndarray, restriction: Restriction) -> np.ndarray:
    start, end = np.hypot(*(points[[0, -1]] - (restriction.position or points[0])).T)
    return points if start <= end else points[::-1]
