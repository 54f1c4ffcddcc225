"""The roads, barriers and restriction relations of an OSM file, read with osmium.

Each kind of object has a pass of its own, so the order in the file does not matter.
"""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import osmium

from explorer.formats.osm.tags import Road, barrier_blocks, read_road, road_class
from explorer.formats.source import Source, StreetNames
from explorer.formats.xml import walk_xml, without_declaration
from explorer.support.errors import LineError
from explorer.support.progress import Progress

UNITS_A_DEGREE = 1e7
UNPLACED = 2**31 - 1  # osmium's coordinate for a node that the file lacks
_ROAD_KEYS = re.compile(
    "highway|area|impassable|service|junction|oneway|maxspeed|access|motorcar|motor_vehicle|vehicle"
)


class Relation(NamedTuple):
    id: int
    tags: dict[str, str]
    members: list[tuple[str, int, str]]  # kind, id and role


@dataclass
class Extract:
    """One row for each way open to cars; `points` holds id, x and y of all their nodes in turn."""

    way_ids: array = field(default_factory=lambda: array("q"))
    way_sizes: array = field(default_factory=lambda: array("q"))
    speeds: array = field(default_factory=lambda: array("d"))  # forward and backward in turn
    classes: array = field(default_factory=lambda: array("B"))
    streets: array = field(default_factory=lambda: array("q"))
    street_names: StreetNames = field(default_factory=StreetNames)
    points: array = field(default_factory=lambda: array("q"))
    closed_ways: dict[int, tuple[str, int, int]] = field(default_factory=dict)  # reason, x and y
    barriers: set[int] = field(default_factory=set)
    relations: dict[int, Relation] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


class _XmlSurvey:
    """What osmium does not tell: objects that an editor marked deleted, and the lines of faults."""

    def __init__(self) -> None:
        self.deleted: dict[str, set[int]] = {"node": set(), "way": set(), "relation": set()}
        self.remarks: list[str] = []

    def start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        if tag not in ("nd", "member", *self.deleted):
            return
        number = attributes.get("id" if tag in self.deleted else "ref", "")
        if not re.fullmatch(r"-?[0-9]{1,19}", number) or abs(int(number)) >= 2**63:
            raise LineError(line, f"the <{tag}> has no valid id")
        if tag in self.deleted and (
            attributes.get("action") == "delete" or attributes.get("visible") == "false"
        ):
            self.deleted[tag].add(int(number))
        for key, bound in (("lat", 90), ("lon", 180)):
            try:
                if key in attributes and not abs(float(attributes[key])) <= bound:
                    raise LineError(line, f"the coordinates are out of range: {key} must be within ±{bound}")
            except ValueError:
                raise LineError(line, f"the {key} '{attributes[key]}' is not a number") from None

    def end(self, tag: str, text: str) -> None:
        if tag == "remark" and "error" in text:
            self.remarks.append(f"The download may be incomplete. It says: {' '.join(text.split())[:200]}")


@lru_cache(maxsize=10_000)
def _road(tags: tuple[tuple[str, str], ...]) -> Road | str:
    return read_road(dict(tags))


def read_extract(source: Source, progress: Progress) -> Extract:
    survey, data = _XmlSurvey(), source.data
    if source.is_text:
        walk_xml(source, survey.start, survey.end, progress)
        data = re.sub(rb"<center\b[^>]*/>", b"", without_declaration(data))  # Overpass's; osmium refuses it
    extract = Extract(warnings=survey.remarks)
    try:
        _Passes(
            osmium.io.FileBuffer(data, "osm" if source.is_text else "pbf"), survey.deleted, progress
        ).fill(extract)
    except (RuntimeError, ValueError, IndexError, OverflowError, osmium.InvalidLocationError) as error:
        # osmium gives no line; a value that it quotes is the best clue.
        value = re.search(r"'([^']+)'|: (\w+)$", str(error))
        at = source.data.find((value[1] or value[2]).encode()) if value and source.is_text else -1
        line = source.data.count(b"\n", 0, max(at, 0)) + 1
        raise LineError(line, f"the OSM file is damaged or cut off: {error}") from None
    return extract


class _Passes:
    def __init__(self, file: Any, deleted: dict[str, set[int]], progress: Progress) -> None:
        self._file, self._deleted, self._progress = file, deleted, progress
        self._locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        self._locations.ignore_errors()

    def _objects(self, kind: str, *filters: Any) -> Iterator[Any]:
        processor: Any = osmium.FileProcessor(self._file, getattr(osmium.osm, kind.upper()))
        for each in filters:
            processor.with_filter(each)
        for count, found in enumerate(processor):
            if count % 500 == 0:
                self._progress(f"Reading {kind}s", None)
            if found.id not in self._deleted[kind] and found.visible:
                yield found

    def fill(self, extract: Extract) -> None:
        for node in self._objects("node", self._locations, osmium.filter.KeyFilter("barrier")):
            if barrier_blocks(dict(node.tags)):
                extract.barriers.add(node.id)
        versions: dict[int, int] = {}
        for way in self._objects("way", osmium.filter.KeyFilter("highway"), self._locations):
            if way.version > versions.get(way.id, -1):
                versions[way.id] = way.version
                _add_way(extract, way)
        versions.clear()
        for relation in self._objects("relation", osmium.filter.KeyFilter("type")):
            if relation.tags["type"].startswith("restriction") and relation.version > versions.get(
                relation.id, -1
            ):
                versions[relation.id] = relation.version
                members = [(member.type, member.ref, member.role.strip()) for member in relation.members]
                extract.relations[relation.id] = Relation(relation.id, dict(relation.tags), members)
        points = np.frombuffer(extract.points, np.int64).reshape(-1, 3)
        if len(unsaved := np.flatnonzero(points[:, 0] < 0)):  # an editor's new nodes; the index skips them
            places = {
                node.id: (node.location.x, node.location.y) for node in self._objects("node") if node.id < 0
            }
            points[unsaved, 1:] = [places.get(ref, (x, y)) for ref, x, y in points[unsaved].tolist()]
        points[np.isin(points[:, 0], list(self._deleted["node"])), 1:] = UNPLACED


def _add_way(extract: Extract, way: Any) -> None:
    """A later row for the same id replaces an earlier one."""
    tags = dict(way.tags)
    road = _road(tuple(tag for tag in tags.items() if _ROAD_KEYS.match(tag[0])))
    if isinstance(road, str):
        x, y = (way.nodes[0].x, way.nodes[0].y) if len(way.nodes) else (UNPLACED, UNPLACED)
        extract.closed_ways[way.id] = (road, x, y)
        return
    extract.closed_ways.pop(way.id, None)
    extract.way_ids.append(way.id)
    extract.way_sizes.append(len(way.nodes))
    extract.speeds.extend(road)
    extract.classes.append(road_class(tags["highway"].strip()))
    extract.streets.append(extract.street_names.number(tags.get("name") or tags.get("ref", "")))
    for node in way.nodes:
        extract.points.extend((node.ref, node.x, node.y))
