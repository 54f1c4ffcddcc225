"""Where a table's nodes and edges lie, by its nodes, geometries or x1 to y2, in any coordinate system."""

from typing import NamedTuple

import numpy as np

from explorer.formats.networks.columns import EDGE_COLUMNS
from explorer.formats.networks.lines import read_lines
from explorer.formats.tables.places import X, Y
from explorer.formats.tables.table import Table
from explorer.graph.arrays import offsets, owners
from explorer.graph.draft import Draft, coordinate_range
from explorer.graph.source.report import Skipped
from explorer.graph.space.projected import LONLAT, PLANE, to_lonlat
from explorer.support.errors import InputError

_LONGEST_USUAL_EDGE = 0.02  # degrees: about two kilometres
_CORNERS = ("x1", "y1", "x2", "y2")


class _Lines(NamedTuple):
    """Each row's points, with both ends."""

    first: np.ndarray
    points: np.ndarray


class Directions(NamedTuple):
    """A table's rows by our node ids, and the edges that were made of them."""

    source: np.ndarray
    target: np.ndarray
    row: np.ndarray  # of each edge
    is_reverse: np.ndarray


def add_positions(
    draft: Draft,
    edges: Table,
    geometry: str,
    nodes: Table | None,
    listed: np.ndarray,
    directions: Directions,
    crs: str,
) -> str:
    """Sets the draft's nodes and shapes. Returns the system that they were converted from, if any.

    `listed` has our ids for the rows of `nodes`.
    """
    lines = _lines_of(edges, geometry)
    position = _node_positions(nodes) if nodes else np.zeros((0, 2))
    crs = (
        crs
        or edges.crs
        or (nodes.crs if nodes else "")
        or _guessed_crs(draft, lines, listed, position, directions)
    )
    draft.lonlat = crs.lower() != PLANE
    if draft.lonlat:
        try:
            position, lines = to_lonlat(crs, position), lines._replace(points=to_lonlat(crs, lines.points))
        except InputError as error:
            raise edges.general_fault(str(error)) from None
    bound, rule = coordinate_range(draft.lonlat)
    cause = f"the coordinates {rule}; if they are projected, give their system with --crs"
    if nodes and len(beyond := np.nonzero(np.abs(position) > bound)[0]):
        raise nodes.fault(beyond[0], "", cause)
    for point in np.nonzero(np.abs(lines.points) > bound)[0][:1]:
        raise edges.fault(lines.first.searchsorted(point, "right") - 1, geometry, cause)
    draft.node_ids, draft.node_position = listed, position
    if len(lines.points):
        _add_lines(draft, lines, directions)
    return crs if draft.lonlat and crs != LONLAT else ""


def _lines_of(edges: Table, geometry: str) -> _Lines:
    if geometry:
        return _Lines(*read_lines(edges, geometry))
    if not all(map(edges.find, _CORNERS)):
        return _Lines(np.zeros(1, np.int32), np.zeros((0, 2)))
    corners = np.column_stack([edges.numbers(heading, may_be_absent=True) for heading in _CORNERS])
    is_given = ~np.isnan(corners).any(axis=1)
    return _Lines(offsets(2 * is_given), corners[is_given].reshape(-1, 2))


def _node_positions(nodes: Table) -> np.ndarray:
    """Returns NaN where a node has none."""
    position = np.full((len(nodes), 2), np.nan)
    x, y = nodes.find(*X), nodes.find(*Y)
    if x and y:
        position = np.column_stack([nodes.numbers(heading, may_be_absent=True) for heading in (x, y)])
        position[np.isnan(position).any(axis=1)] = np.nan
        nodes.crs = nodes.crs if x.startswith("x") else LONLAT
    elif geometry := nodes.find(*EDGE_COLUMNS["geometry"]):
        first, points = read_lines(nodes, geometry)
        is_given = np.diff(first) > 0
        position[is_given] = points[first[:-1][is_given]]
    return position


def _guessed_crs(
    draft: Draft, lines: _Lines, listed: np.ndarray, position: np.ndarray, directions: Directions
) -> str:
    """They are degrees if they fit the globe, and the edges would be absurdly short in any other unit."""
    points = np.vstack([lines.points[:100_000], position[:100_000]])
    if not len(points) or (np.abs(points) > (180, 90)).any() or np.isnan(points).all():
        return PLANE
    if len(lines.points):
        rows = np.flatnonzero(np.diff(lines.first[:10_000]) > 1)
        spans = lines.points[lines.first[rows + 1] - 1] - lines.points[lines.first[rows]]
    else:
        ends = [_looked_up(listed, position, ids[:10_000]) for ids in (directions.source, directions.target)]
        spans = ends[1] - ends[0]
    lengths = np.hypot(*spans.T)
    if not (lengths > 0).any() or np.median(lengths[lengths > 0]) > _LONGEST_USUAL_EDGE:
        return PLANE
    draft.skipped.append(
        Skipped("coordinates", "taken as longitude and latitude; --crs plane says otherwise")
    )
    return LONLAT


def _looked_up(ids: np.ndarray, position: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Returns the wanted nodes' positions; NaN for one that has none."""
    if not len(ids):
        return np.full((len(wanted), 2), np.nan)
    order = np.argsort(ids)
    found = order[ids[order][:-1].searchsorted(wanted)]
    return np.where((ids[found] == wanted)[:, None], position[found], np.nan)


def _add_lines(draft: Draft, lines: _Lines, directions: Directions) -> None:
    """Places the nodes that have no position at their lines' ends, and takes all between as bends."""
    source, target, row, is_reverse = directions
    counts = np.diff(lines.first)
    drawn = np.flatnonzero(counts > 1)
    starts, ends = lines.points[lines.first[drawn]], lines.points[lines.first[drawn + 1] - 1]
    at_source, at_target = (
        _looked_up(draft.node_ids, draft.node_position, ids[drawn]) for ids in (source, target)
    )
    as_drawn = np.nansum([np.hypot(*(starts - at_source).T), np.hypot(*(ends - at_target).T)], axis=0)
    turned_round = np.nansum([np.hypot(*(ends - at_source).T), np.hypot(*(starts - at_target).T)], axis=0)
    is_backward = np.zeros(len(counts), bool)
    is_backward[drawn] = turned_round < as_drawn

    flip = is_backward[drawn, None]
    ids = np.concatenate([draft.node_ids, source[drawn], target[drawn]])
    position = np.vstack([draft.node_position, np.where(flip, ends, starts), np.where(flip, starts, ends)])
    placed_first = np.argsort(np.isnan(position[:, 0]), kind="stable")
    draft.node_ids, chosen = np.unique(ids[placed_first], return_index=True)
    draft.node_position = position[placed_first[chosen]]

    draft.shape_first = offsets((counts[row] - 2).clip(min=0))
    edge = owners(draft.shape_first)
    along = np.arange(len(edge)) - draft.shape_first[edge] + 1
    against = (is_backward[row] != is_reverse)[edge]
    draft.shape_points = lines.points[
        np.where(against, lines.first[row + 1][edge] - 1 - along, lines.first[row][edge] + along)
    ]
