"""Whether a graph's `crs` is in degrees on the globe."""

import re

import numpy as np

_PROJECTED = re.compile(r"proj(cs|crs|ectedcrs)|\+?proj=(?!l(on|ong)lat|latlon)|epsg\D*(32[67]\d\d|3857)\b")
_GEOGRAPHIC = re.compile(r"geog(cs|crs|raphiccrs)|geodcrs|l(on|ong)lat|latlon|crs:?84|wgs ?84|\b4326\b")


def is_lonlat(crs: str, position: np.ndarray) -> bool:
    """Whether `crs`, given as WKT, PROJJSON, a PROJ string or a code, is longitude and latitude.

    For a code the positions decide: no projection puts a road network within 90 m of its origin.
    """
    text = crs.strip().lower()
    if not text or text == "none" or _PROJECTED.search(text) or "utm" in text:
        return False
    return bool(_GEOGRAPHIC.search(text)) or not np.any(np.abs(position) > (180, 90))
