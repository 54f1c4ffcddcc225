"""GeoJSON as tables: its lines are the edges, and its points the nodes."""

import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from explorer.formats.networks.columns import NODE_ID
from explorer.formats.networks.importer import Tables
from explorer.formats.source import Source
from explorer.formats.tables.table import Table
from explorer.graph.names import one_line
from explorer.graph.space.projected import LONLAT
from explorer.support.errors import LineError

_MARK = re.compile(rb'(?s)\s*\{.*"type"\s*:\s*"Feature(Collection)?"')


def is_geojson(opening: bytes) -> bool:
    return bool(_MARK.match(opening))


def read_geojson(source: Source) -> Tables:
    """A row is a feature, counted from 1. Raises LineError."""
    try:
        top = json.loads(source.data)
    except json.JSONDecodeError as error:
        raise LineError(error.lineno, f"this is not valid JSON: {error.msg.lower()}") from None
    except (RecursionError, ValueError):
        raise LineError(1, "this JSON is nested too deeply, or has too long a number") from None
    features = top.get("features", [top])
    if not isinstance(features, list) or not all(map(_is_feature, features)):
        raise LineError(
            1, "its 'features' must be a list of objects, each with 'properties' and a 'geometry'"
        )
    is_point = np.array([(each.get("geometry") or {}).get("type") == "Point" for each in features], bool)
    edges, nodes = (_table(source.name, features, np.flatnonzero(chosen)) for chosen in (~is_point, is_point))
    return Tables(
        edges,
        nodes=nodes if nodes.find(*NODE_ID) else None,
        crs=_crs_of(top),
        name=one_line(str(top.get("name") or "")),
        attribution=one_line(str(top.get("attribution") or "")),
    )


def _is_feature(feature: Any) -> bool:
    return isinstance(feature, dict) and all(
        isinstance(feature.get(part) or {}, dict) for part in ("properties", "geometry")
    )


def _crs_of(top: Mapping[str, Any]) -> str:
    """The standard has only longitude and latitude, but QGIS still names another system as it used to."""
    try:
        return str(top["crs"]["properties"]["name"])
    except (LookupError, TypeError):
        return LONLAT


def _table(name: str, features: list[dict], chosen: np.ndarray) -> Table:
    rows = []
    for feature in (features[at] for at in chosen.tolist()):
        row = {**(feature.get("properties") or {}), "geometry": feature.get("geometry")}
        has_own = any(key.lower() == "id" for key in row)
        rows.append(row if has_own or feature.get("id") is None else {"id": feature["id"], **row})
    headings = dict.fromkeys(heading for row in rows for heading in row)
    columns = ((heading, np.fromiter((row.get(heading) for row in rows), object)) for heading in headings)
    return Table(name, columns, chosen + 1)
