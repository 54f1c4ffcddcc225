"""Routes as GeoJSON and GPX."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np

from explorer.graph.graph import Graph
from explorer.graph.names import one_line
from explorer.graph.space.geojson import line_geometry
from explorer.support.atomic import write_text
from explorer.support.errors import InputError

ROUTE_ENDINGS = (".geojson", ".gpx")


class Track(NamedTuple):
    title: str
    points: np.ndarray  # longitude and latitude; none where no route was found
    properties: dict[str, Any]


def require_lonlat(graph: Graph, path: str) -> None:
    if not graph.lonlat:
        raise InputError(
            f"{path}: GeoJSON and GPX need longitude and latitude, which this graph does not have"
        )


def write_tracks(graph: Graph, tracks: Sequence[Track], path: str) -> None:
    require_lonlat(graph, path)
    write_text(path, _gpx(graph, tracks) if Path(path).suffix.lower() == ".gpx" else _geojson(graph, tracks))


def _geojson(graph: Graph, tracks: Sequence[Track]) -> str:
    features = []
    for title, points, properties in tracks:
        geometry = line_geometry(points, lonlat=True) if len(points) else None
        features.append(
            {"type": "Feature", "geometry": geometry, "properties": {"name": title, **properties}}
        )
    collection = {"type": "FeatureCollection", "name": graph.name, "attribution": graph.attribution}
    return json.dumps({**collection, "features": features}, ensure_ascii=False) + "\n"


def _gpx(graph: Graph, tracks: Sequence[Track]) -> str:
    add = ElementTree.SubElement
    root = ElementTree.Element(
        "gpx", version="1.1", creator="GPR Explorer", xmlns="http://www.topografix.com/GPX/1/1"
    )
    metadata = add(root, "metadata")
    add(metadata, "name").text = one_line(graph.name)
    if graph.attribution:
        add(metadata, "copyright", author=one_line(graph.attribution))
    for title, _, properties in tracks:  # the schema wants all routes before the first track
        if steps := properties.get("steps"):
            route = add(root, "rte")
            add(route, "name").text = title
            for step in steps:
                point = _add_point(route, "rtept", *step["location"])
                add(point, "name").text = step["text"]
                add(point, "type").text = step["type"]
    for title, points, _ in tracks:
        track = add(root, "trk")
        add(track, "name").text = title
        segment = add(track, "trkseg")
        for longitude, latitude in points.tolist():
            _add_point(segment, "trkpt", longitude, latitude)
    ElementTree.indent(root)
    return ElementTree.tostring(root, "unicode", xml_declaration=True) + "\n"


def _add_point(
    parent: ElementTree.Element, tag: str, longitude: float, latitude: float
) -> ElementTree.Element:
    longitude = round(longitude, 7)
    if longitude >= 180:  # the schema allows only -180 for this meridian
        longitude -= 360
    return ElementTree.SubElement(parent, tag, lat=f"{latitude:.7f}", lon=f"{longitude:.7f}")
