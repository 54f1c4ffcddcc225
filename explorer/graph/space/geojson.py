"""A line as a geometry of GeoJSON."""

from typing import Any

import numpy as np


def line_geometry(points: np.ndarray, lonlat: bool) -> dict[str, Any]:
    """Returns a LineString; or, as the standard asks, a MultiLineString that is cut at the antimeridian."""
    line = points.tolist() * (2 if len(points) == 1 else 1)  # it needs two positions
    crossings = np.flatnonzero(np.abs(np.diff(points[:, 0])) > 180).tolist() if lonlat else []
    if not crossings:
        return {"type": "LineString", "coordinates": line}
    parts, start = [], 0
    opening: list[list[float]] = []
    for before in crossings:
        (x, y), (next_x, next_y) = line[before : before + 2]
        meridian = 180.0 if x > 0 else -180.0
        span = next_x + 2 * meridian - x
        latitude = y + (next_y - y) * ((meridian - x) / span if span else 0.0)
        parts.append([*opening, *line[start : before + 1], [meridian, latitude]])
        opening, start = [[-meridian, latitude]], before + 1
    return {"type": "MultiLineString", "coordinates": [*parts, [*opening, *line[start:]]]}
