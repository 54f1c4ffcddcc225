"""The roads, barriers and restriction relations of an OSM file, read with osmium.

Each kind of object has a pass of its own, so the order in the file does not matter.
"""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import osmium

from explorer.formats.osm.pieces import Pieces, pbf_cuts
from explorer.formats.osm.tags import Road, barrier_blocks, read_road, road_class
from explorer.formats.source import Names, Source
from explorer.formats.xml import walk_xml
from explorer.graph.arrays import among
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
    """One row for each version of a way. `points` holds id, x and y of all their nodes in turn.

    A way that is closed to cars has a closure, and only its first node.
    """

    way_ids: array = field(default_factory=lambda: array("q"))
    versions: array = field(default_factory=lambda: array("q"))
    closures: array = field(default_factory=lambda: array("q"))
    closure_reasons: Names = field(default_factory=Names)
    way_sizes: array = field(default_factory=lambda: array("q"))
    speeds: array = field(default_factory=lambda: array("d"))  # forward and backward in turn
    classes: array = field(default_factory=lambda: array("B"))
    streets: array = field(default_factory=lambda: array("q"))
    street_names: Names = field(default_factory=Names)
    points: array = field(default_factory=lambda: array("q"))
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
    survey = _XmlSurvey()
    if source.is_text:
        text, cuts = walk_xml(source, survey.start, survey.end, progress)
        pieces = Pieces(text, cuts, is_xml=True)
    else:
        pieces = Pieces(source.data, pbf_cuts(source.data), is_xml=False)
    extract = Extract(warnings=survey.remarks)
    try:
        _Passes(pieces, survey.deleted, progress).fill(extract)
    except (RuntimeError, ValueError, IndexError, OverflowError, osmium.InvalidLocationError) as error:
        # osmium gives no line; a value that it quotes is the best clue.
        value = re.search(r"'([^']+)'|: (\w+)$", str(error))
        at = source.data.find((value[1] or value[2]).encode()) if value and source.is_text else -1
        line = source.data.count(b"\n", 0, max(at, 0)) + 1
        raise LineError(line, f"the OSM file is damaged or cut off: {error}") from None
    return extract


class _Passes:
    def __init__(self, pieces: Pieces, deleted: dict[str, set[int]], progress: Progress) -> None:
        self._pieces, self._deleted, self._progress = pieces, deleted, progress
        # Sparse, so that memory follows the count of nodes and not their ids. Mapped, it grows in place.
        index = next(m for m in ("sparse_mmap_array", "sparse_mem_array") if m in osmium.index.map_types())
        self._locations = osmium.NodeLocationsForWays(osmium.index.create_map(index))
        self._locations.ignore_errors()

    def _objects(self, kind: str, *filters: Any) -> Iterator[Any]:
        for file, share in self._pieces.files():
            processor: Any = osmium.FileProcessor(file, getattr(osmium.osm, kind.upper()))
            for each in filters:
                processor.with_filter(each)
            self._progress(f"Reading {kind}s", share)
            for count, found in enumerate(processor, 1):
                if count % 500 == 0:
                    self._progress(f"Reading {kind}s", share)
                if found.id not in self._deleted[kind] and found.visible:
                    yield found

    def fill(self, extract: Extract) -> None:
        for node in self._objects("node", self._locations, osmium.filter.KeyFilter("barrier")):
            if barrier_blocks(dict(node.tags)):
                extract.barriers.add(node.id)
        for way in self._objects("way", osmium.filter.KeyFilter("highway"), self._locations):
            _add_way(extract, way)
        versions: dict[int, int] = {}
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
        points[among(points[:, 0], np.fromiter(self._deleted["node"], np.int64)), 1:] = UNPLACED


def _add_way(extract: Extract, way: Any) -> None:
    tags = {tag.k: tag.v for tag in way.tags}
    road = _road(tuple(tag for tag in tags.items() if _ROAD_KEYS.match(tag[0])))
    closure, speeds = (road, (0.0, 0.0)) if isinstance(road, str) else ("", road)
    nodes = list(islice(way.nodes, 1 if closure else None))
    extract.way_ids.append(way.id)
    extract.versions.append(way.version)
    extract.way_sizes.append(len(nodes))
    extract.closures.append(extract.closure_reasons.number(closure))
    extract.speeds.extend(speeds)
    extract.classes.append(road_class(tags["highway"].strip()))
    street = "" if closure else tags.get("name") or tags.get("ref", "")
    extract.streets.append(extract.street_names.number(street))
    for node in nodes:
        place = node.location
        extract.points.extend((node.ref, place.x, place.y))
