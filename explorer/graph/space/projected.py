"""Coordinate systems. A network that is in one is kept in longitude and latitude."""

from functools import lru_cache
from typing import Any

import numpy as np

from explorer.support.errors import InputError, printable

PLANE, LONLAT = "plane", "EPSG:4326"


@lru_cache(maxsize=8)
def _transformer(crs: str) -> Any:
    import pyproj  # slow to import, and most networks do without

    try:
        return pyproj.Transformer.from_crs(f"EPSG:{crs}" if crs.isdecimal() else crs, LONLAT, always_xy=True)
    except (pyproj.exceptions.ProjError, ValueError):
        raise InputError(
            f"the coordinate system '{printable(crs, 80)}' is unknown, or not on the globe"
        ) from None


def to_lonlat(crs: str, points: np.ndarray) -> np.ndarray:
    """Returns the points as longitude and latitude; NaN stays. Raises InputError.

    `crs` is an EPSG code with or without its prefix, WKT or a PROJ string.
    """
    if crs.upper() in (LONLAT, "4326") or "CRS84" in crs.upper():
        return points
    lonlat = np.column_stack(_transformer(crs.strip()).transform(points[:, 0], points[:, 1]))
    is_given = ~np.isnan(points[:, 0])
    lonlat[~is_given] = np.nan
    for x, y in points[is_given & ~np.isfinite(lonlat).all(axis=1)][:1].tolist():
        raise InputError(f"the point {x:g}, {y:g} lies outside the coordinate system '{printable(crs, 80)}'")
    return lonlat


def as_stored(crs: str, x: float, y: float) -> tuple[float, float]:
    """Returns a user's point in degrees. One that is too large for those is in the source's system."""
    if not crs or (abs(x) <= 180 and abs(y) <= 90):
        return x, y
    longitude, latitude = to_lonlat(crs, np.array([[x, y]]))[0].tolist()
    return longitude, latitude
