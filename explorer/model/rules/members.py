"""Where the members of a restriction lie, as it is mapped."""

from dataclasses import dataclass

import numpy as np

from explorer.graph.graph import Graph
from explorer.graph.source.mapped import Restriction
from explorer.model.geometry.atlas import Atlas
from explorer.model.rules.angles import move_lines
from explorer.model.rules.restrictions import ROLES


@dataclass(frozen=True, eq=False)
class Members:
    parts: tuple[tuple[str, np.ndarray], ...]  # a role, and a line or a single point in the plane
    relation: int


def members_of(graph: Graph, atlas: Atlas, restriction: Restriction) -> Members:
    parts = _from_ways(graph, restriction) if graph.mapped else _from_moves(graph, restriction)
    return Members(tuple((role, atlas.projection.project(points)) for role, points in parts), restriction.id)


def _from_ways(graph: Graph, restriction: Restriction) -> list[tuple[str, np.ndarray]]:
    assert graph.mapped is not None
    parts = []
    for member in restriction.members:
        points = np.zeros((0, 2))
        if member.type == "way" and (way := graph.mapped.way(member.ref)):
            points = way.points[~np.isnan(way.points).any(axis=1)]
        elif member.type == "node" and (position := graph.mapped.node_position(member.ref)):
            points = np.array([position])
        if member.role in ROLES and len(points):
            parts.append((member.role, _nearer_end_first(points, restriction)))
    return parts


def _from_moves(graph: Graph, restriction: Restriction) -> list[tuple[str, np.ndarray]]:
    """Returns the members as a converted file knows them: only their edges at the junction."""
    parts = []
    for move in restriction.moves:
        if lines := move_lines(graph, move):
            via = np.concatenate(lines[1:-1]) if len(lines) > 2 else lines[0][-1:]
            parts += [("from", lines[0][::-1]), ("via", via), ("to", lines[-1])]
    return parts


def _nearer_end_first(points: np.ndarray, restriction: Restriction) -> np.ndarray:
    start, end = np.hypot(*(points[[0, -1]] - (restriction.position or points[0])).T)
    return points if start <= end else points[::-1]
