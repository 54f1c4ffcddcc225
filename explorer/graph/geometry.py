"""The flat plane that graphs are drawn in, and distances on the globe."""

import math
from typing import NamedTuple

import numpy as np

from explorer.graph.graph import Graph
from explorer.graph.layout import automatic_layout

EARTH_RADIUS = 6_371_008.8
_LAST_LATITUDE = 89.9


def great_circle(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Metres between rows of longitude and latitude."""
    a, b = np.radians(start), np.radians(end)
    half = np.sin((b - a) / 2) ** 2
    chord = half[..., 1] + np.cos(a[..., 1]) * np.cos(b[..., 1]) * half[..., 0]
    return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(chord.clip(0, 1)))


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
    return automatic_layout(graph.node_count, graph.network.tail, graph.network.head)


def edge_line(graph: Graph, edge: int) -> np.ndarray:
    """An edge's tail, bends and head, in the file's coordinates."""
    network = graph.network
    tail, head = network.position[network.tail[edge]], network.position[network.head[edge]]
    return np.concatenate([tail[None], graph.shape(edge), head[None]])


def step_lengths(graph: Graph, line: np.ndarray) -> np.ndarray:
    """The distance from each point to the next: metres on the globe, otherwise in the plane's units."""
    return great_circle(line[:-1], line[1:]) if graph.lonlat else np.hypot(*np.diff(line, axis=0).T)
