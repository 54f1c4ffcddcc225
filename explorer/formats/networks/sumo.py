"""SUMO's .net.xml as tables. Only a connection allows a turn, and junctions cost nothing."""

from typing import Any

import numpy as np

from explorer.formats.networks.importer import Tables
from explorer.formats.networks.turns import Turns
from explorer.formats.source import Source
from explorer.formats.tables.table import Table
from explorer.formats.xml import walk_xml
from explorer.graph.source.profile import Profile
from explorer.graph.space.projected import PLANE
from explorer.support.errors import LineError, printable
from explorer.support.progress import Progress

_CLASSES = {"car": "passenger", "truck": "truck", "bus": "bus", "bicycle": "bicycle"}

Attributes = dict[str, str]


def read_sumo(source: Source, profile: Profile, progress: Progress) -> Tables:
    """Raises LineError."""
    reader = _Reader(_CLASSES[profile.vehicle])
    walk_xml(source, reader.start, lambda tag, text: None, progress)
    if not any(road["time"] < np.inf for road in reader.roads):
        raise LineError(1, f"the network has no road that a {profile.vehicle} may use")
    return reader.tables(source.name, profile.cost or "time")


class _Reader:
    def __init__(self, vehicle_class: str) -> None:
        self._class = vehicle_class
        self._crs = PLANE
        self._offset = (0.0, 0.0)
        self.roads: list[dict[str, Any]] = []
        self._road: dict[str, Any] | None = None  # whose lanes are being read
        self._lanes: dict[str, dict[str, bool]] = {}  # by road and index, whether the vehicle is admitted
        self._junctions: list[dict[str, Any]] = []
        self._connections: list[dict[str, Any]] = []

    def start(self, tag: str, attributes: Attributes, line: int) -> None:
        read = {
            "location": self._location,
            "edge": self._edge,
            "lane": self._lane,
            "junction": self._junction,
            "connection": self._connection,
        }.get(tag)
        try:
            if read:
                read(attributes, line)
        except KeyError as missing:
            raise LineError(line, f"the {tag} lacks its attribute {missing}") from None
        except ValueError as error:
            raise LineError(line, f"the {tag} has a bad number: {printable(str(error))}") from None

    def _admits(self, attributes: Attributes) -> bool:
        own = {self._class, "all"}
        if allowed := attributes.get("allow", "").split():
            return not own.isdisjoint(allowed)
        return own.isdisjoint(attributes.get("disallow", "").split())

    def _point(self, x: str, y: str, *_: str) -> tuple[float, float]:
        return float(x) - self._offset[0], float(y) - self._offset[1]

    def _location(self, attributes: Attributes, _: int) -> None:
        if (projection := attributes.get("projParameter", "!")) not in ("!", "", "-", "."):
            x, y = attributes.get("netOffset", "0,0").split(",")[:2]
            self._crs, self._offset = projection, (float(x), float(y))

    def _edge(self, attributes: Attributes, line: int) -> None:
        self._road = None
        if attributes.get("function", "normal") == "normal":
            shape = [self._point(*(pair + ",").split(",")) for pair in attributes.get("shape", "").split()]
            self._road = {
                "line": line,
                "id": attributes["id"],
                "source": attributes["from"],
                "target": attributes["to"],
                "name": attributes.get("name", ""),
                "highway": attributes.get("type", "").partition("|")[0].removeprefix("highway."),
                "geometry": shape,
                "time": np.inf,  # until a lane admits the vehicle
                "length": np.inf,
                "speed": 0.0,
                "metres": None,
            }
            self.roads.append(self._road)
            self._lanes[attributes["id"]] = {}

    def _lane(self, attributes: Attributes, _: int) -> None:
        if (road := self._road) is None:
            return
        lanes = self._lanes[road["id"]]
        lanes[attributes.get("index", str(len(lanes)))] = self._admits(attributes)
        speed, metres = float(attributes["speed"]), float(attributes["length"])
        if not (0 <= speed < np.inf and 0 <= metres < np.inf):
            raise ValueError("its speed and length must be 0 or more")
        road["speed"] = max(road["speed"], speed)
        road["metres"] = metres if road["metres"] is None else road["metres"]
        if any(lanes.values()) and road["speed"]:
            road["time"], road["length"] = road["metres"] / road["speed"], road["metres"]

    def _junction(self, attributes: Attributes, line: int) -> None:
        if attributes.get("type") != "internal":
            x, y = self._point(attributes["x"], attributes["y"])
            self._junctions.append({"line": line, "id": attributes["id"], "x": x, "y": y})

    def _connection(self, attributes: Attributes, line: int) -> None:
        start, end = attributes["from"], attributes["to"]
        lanes = ((start, attributes["fromLane"]), (end, attributes["toLane"]))
        is_internal = start.startswith(":") or end.startswith(":")
        is_admitted = all(
            self._lanes.get(road, {}).get(lane, road not in self._lanes) for road, lane in lanes
        )
        if not is_internal and is_admitted and self._admits(attributes):
            self._connections.append({"line": line, "from_edge": start, "to_edge": end, "cost": 0})

    def tables(self, name: str, cost: str) -> Tables:
        used = {road[end] for road in self.roads if road["time"] < np.inf for end in ("source", "target")}
        for road in self.roads:
            road["cost"] = road[cost]
        return Tables(
            _table(name, self.roads, "id", "source", "target", "cost", "name", "highway", "geometry"),
            Turns(_table(name, self._connections, "from_edge", "to_edge", "cost"), "everywhere"),
            _table(name, [each for each in self._junctions if each["id"] in used], "id", "x", "y"),
            self._crs,
            "s" if cost == "time" else "m",
            "anywhere",
        )


def _table(name: str, rows: list[dict[str, Any]], *headings: str) -> Table:
    columns = ((heading, np.fromiter((row[heading] for row in rows), object)) for heading in headings)
    return Table(name, columns, np.array([row["line"] for row in rows], int), has_lines=True)
