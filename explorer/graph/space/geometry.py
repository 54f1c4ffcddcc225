"""The flat plane that graphs are drawn in, and distances on the globe."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from explorer.graph.graph import Graph
from explorer.graph.space.layout import automatic_layout
from explorer.support.memo import memo

Line = Sequence[Sequence[float]] | np.ndarray  # points in a plane

EARTH_RADIUS = 6_371_008.8
_LAST_LATITUDE = 89.9
_COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")


def great_circle(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Metres between rows of longitude and latitude."""
    a, b = np.radians(start), np.radians(end)
    half = np.sin((b - a) / 2) ** 2
    chord = half[..., 1] + np.cos(a[..., 1]) * np.cos(b[..., 1]) * half[..., 0]
    return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(chord.clip(0, 1)))


def metres_around(origin: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Longitudes and latitudes as metres east and north of a place that is near them."""
    degrees = (points - origin + 180) % 360 - 180
    return degrees * (math.cos(math.radians(origin[1])), 1) * math.radians(EARTH_RADIUS)


def heading_of(points: Line, reach: float) -> float:
    """The degrees to the left of east in which a flat line sets off, taken over so long a stretch."""
    x, y = points[-1]
    for start, end in pairwise(points):
        length = math.dist(start, end)
        if length > reach:
            x, y = (low + (high - low) * reach / length for low, high in zip(start, end, strict=True))
            break
        reach -= length
    return math.degrees(math.atan2(y - points[0][1], x - points[0][0]))


def turn_between(heading: float, next_heading: float) -> float:
    """The degrees turned to the left, from -180 to 180."""
    return (next_heading - heading + 180) % 360 - 180


def degrees_turned(lines: Sequence[Line], reach: float) -> float:
    """The degrees turned to the left, from the end of the first line to the start of the last.

    The angle is taken across a line of no length.
    """
    headings = [heading_of(lines[0][::-1], reach) + 180]
    for line in lines[1:-1]:
        if np.ptp(line, axis=0).any():
            headings += [heading_of(line, reach), heading_of(line[::-1], reach) + 180]
    headings.append(heading_of(lines[-1], reach))
    return sum(turn_between(*pair) for pair in pairwise(headings))


def compass_point(degrees: float) -> str:
    return _COMPASS[round(degrees / 45) % 8]


class Projection(NamedTuple):
    """Mercator, which keeps angles true, scaled to metres at the graph's middle. Planes stay as they are."""

    lonlat: bool = False
    longitude: float = 0.0
    latitude: float = 0.0

    @property
    def _radius(self) -> float:
        return EARTH_RADIUS * math.cos(math.radians(self.latitude))

    @property
    def _northing(self) -> float:
        return math.asinh(math.tan(math.radians(self.latitude)))

    def project(self, points: np.ndarray) -> np.ndarray:
        if not self.lonlat:
            return points
        flat = np.empty(points.shape)
        flat[..., 0] = np.radians((points[..., 0] - self.longitude + 180) % 360 - 180)
        latitude = np.radians(points[..., 1].clip(-_LAST_LATITUDE, _LAST_LATITUDE))
        flat[..., 1] = np.arcsinh(np.tan(latitude)) - self._northing
        flat *= self._radius
        return flat

    def unproject(self, flat: np.ndarray) -> np.ndarray:
        if not self.lonlat:
            return flat
        points = np.empty(flat.shape)
        points[..., 0] = (np.degrees(flat[..., 0] / self._radius) + self.longitude + 180) % 360 - 180
        northing = (flat[..., 1] / self._radius + self._northing).clip(-20, 20)
        points[..., 1] = np.degrees(np.arctan(np.sinh(northing)))
        return points

    def metres_per_unit(self, y: float) -> float:
        northing = min(abs(y / self._radius + self._northing), 7.0)
        return EARTH_RADIUS / self._radius / math.cosh(northing)


def projection_of(graph: Graph) -> Projection:
    if not graph.lonlat or not graph.node_count:
        return Projection(graph.lonlat)
    longitude, latitude = graph.network.position.T
    if np.ptp(longitude) > 180 and np.ptp(longitude % 360) < 180:  # across the date line
        longitude = longitude % 360
    middle = float(np.clip((latitude.min() + latitude.max()) / 2, -85, 85))
    return Projection(True, float(longitude.min() + longitude.max()) / 2, middle)


def flat_positions(graph: Graph) -> np.ndarray:
    """Every node's place in the plane, laid out automatically if need be."""
    if graph.has_coordinates or not graph.node_count:
        return projection_of(graph).project(graph.network.position)
    return _invented_positions(graph).copy()


@memo
def _invented_positions(graph: Graph) -> np.ndarray:
    return automatic_layout(graph.node_count, graph.network.tail, graph.network.head)


def edge_line(graph: Graph, edge: int) -> np.ndarray:
    """An edge's tail, bends and head, in the file's coordinates."""
    network = graph.network
    tail, head = network.position[network.tail[edge]], network.position[network.head[edge]]
    return np.concatenate([tail[None], graph.shape(edge), head[None]])


def step_lengths(graph: Graph, line: np.ndarray) -> np.ndarray:
    """The distance from each point to the next: metres on the globe, otherwise in the plane's units."""
    return great_circle(line[:-1], line[1:]) if graph.lonlat else np.hypot(*np.diff(line, axis=0).T)
