"""Reading a file once into all that any profile needs of it.

Relations, ways and nodes each get a pass, in that order: each says which of the next are wanted, so
memory follows what is kept, and the order within the file does not matter.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from explorer.formats.osm.background import scenery
from explorer.formats.osm.background.pois import is_poi, pois_of
from explorer.formats.osm.objects import (
    NODE,
    RELATION,
    TYPES,
    UNPLACED,
    WAY,
    Block,
    Objects,
    OsmFile,
    distinct,
    find_all,
    in_box,
    joined,
    nowhere,
    starts_of_runs,
)
from explorer.formats.osm.rules.passages import TURNING_PLACES
from explorer.formats.osm.rules.vehicles import ACCESS_KEYS, LIMIT_KEYS, VEHICLE_KEYS
from explorer.graph.arrays import owners
from explorer.graph.source.background import Background
from explorer.graph.source.mapped import Poi
from explorer.graph.source.profile import Box
from explorer.support.errors import LineError
from explorer.support.progress import Progress

ROAD_POINTS = 110_000_000  # what 24 GB of memory can import, at some 180 bytes a point
_ROAD, _PATH = 1, 2
_PATHS = ("footway", "steps", "bridleway", "platform", "corridor", "elevator", "raceway")
_FERRIES = {"route": {"ferry": _ROAD, "shuttle_train": _ROAD}}
_WAY_RULES = {
    **_FERRIES,
    "highway": {"*": _ROAD, **dict.fromkeys(_PATHS, _PATH)},
}
_NODE_RULES = {
    "highway": dict.fromkeys(("traffic_signals", "stop", "give_way", *TURNING_PLACES), 1),
    "barrier": {"*": 1},
}
# A file that was filtered for routing has none of these, so they show that its relations were all kept.
_ROUTES = {"route": dict.fromkeys(("bus", "road", "bicycle", "hiking", "foot", "trolleybus"), 1)}
_NAMES_A_VEHICLE = re.compile(f"(access:)?({'|'.join(VEHICLE_KEYS)})(:|$)").match
_LIMITS_ACCESS = re.compile(f"({'|'.join(ACCESS_KEYS + LIMIT_KEYS)})(:|$)").match


class Survey(NamedTuple):
    """All that is kept of a file. Each table holds the newest version of its objects, sorted by id."""

    strings: tuple[str, ...]
    ways: Objects  # all that a vehicle might use, and the members of restrictions; with their places
    nodes: (
        Objects  # those of the ways that may stop, delay or turn a vehicle, and the members of restrictions
    )
    restrictions: Objects
    ferry_routes: Objects
    other_paths: int  # the count of footways and the like that are not among the ways
    background: Background
    pois: tuple[Poi, ...]
    warnings: tuple[str, ...]
    in_other_relations: np.ndarray  # the ids of the ways that a relation other than a restriction has
    has_all_parents: bool  # whether the ways are whole, and every relation that has one is in the file
    bounds: Box | None  # what the file says that it covers, if any road lies there


def take_survey(file: OsmFile, bbox: Box | None, progress: Progress, is_unfiltered: bool = False) -> Survey:
    """`is_unfiltered` says that the file comes straight from OpenStreetMap's database, or from an editor."""
    return _Surveyor(file, bbox, progress).survey(is_unfiltered)


class _Surveyor:
    def __init__(self, file: OsmFile, bbox: Box | None, progress: Progress) -> None:
        self._file = file
        self._bbox = bbox
        self._progress = progress
        self._strings: dict[str, int] = {}
        self._may_repeat: set[int] = set()  # the types whose ids do not simply ascend
        self._near: dict[int, np.ndarray] = {}  # by type, the ids in or across the box
        self._warnings = list(file.warnings)
        self._pois: list[list[Objects]] = [[] for _ in TYPES]  # by type, a part for each block
        self._in_others = [Objects().ids]  # the member ways of all relations but restrictions
        self._in_routes = [Objects().ids]

    def survey(self, is_unfiltered: bool) -> Survey:
        if self._bbox:
            self._find_near(self._bbox)
        restrictions, ferry_routes, multipolygons = self._read_relations()
        poi_relations = self._newest(RELATION, self._pois[RELATION])
        ways, paths, outlines = self._read_ways(restrictions, ferry_routes, multipolygons, poi_relations)
        poi_ways = self._newest(WAY, self._pois[WAY])
        via_nodes = distinct(restrictions.members[restrictions.member_types == NODE])
        road_nodes = distinct(ways.members)
        places = _NodePlaces(
            distinct(np.concatenate([road_nodes, outlines.members, poi_ways.members, via_nodes]))
        )
        nodes, settlements = self._read_nodes(places, road_nodes, via_nodes)
        del road_nodes
        ways = places.given_to(ways)
        outlines = places.given_to(outlines)
        poi_ways = places.given_to(poi_ways)
        del places
        self._progress("Drawing the background", None)
        strings = tuple(self._strings)
        found = scenery.Scenery(strings, outlines, multipolygons, settlements)
        background = scenery.background_of(found, ways, self._bbox or self._file.box, self._progress)
        pois = pois_of(strings, self._newest(NODE, self._pois[NODE]), poi_ways, poi_relations)
        in_other_relations = ways.ids[find_all(distinct(np.concatenate(self._in_others)), ways.ids) >= 0]
        has_routes = np.any(find_all(ways.ids, np.concatenate(self._in_routes)) >= 0)
        has_all_parents = bool(is_unfiltered or (has_routes and not self._may_be_clipped(ways)))
        box = self._file.box
        bounds = box if box and in_box(ways.member_places, box).any() else None
        warnings = tuple(self._warnings)
        return Survey(
            strings,
            ways,
            nodes,
            restrictions,
            ferry_routes,
            paths.size,
            background,
            pois,
            warnings,
            in_other_relations,
            has_all_parents,
            bounds,
        )

    def _may_be_clipped(self, ways: Objects) -> bool:
        """Some tools cut ways short at the file's box. Then no road leaves it."""
        box = self._file.box
        return box is not None and bool(in_box(ways.member_places, box).all())

    def _blocks(self, object_type: int) -> Iterator[Block]:
        last_id = None
        for block, share in self._file.blocks(object_type):
            self._progress(f"Reading {TYPES[object_type]}s", share)
            ids = block.objects.ids
            if len(ids):
                if np.any(ids[1:] <= ids[:-1]) or (last_id is not None and ids[0] <= last_id):
                    self._may_repeat.add(object_type)
                last_id = ids[-1]
                yield block

    def _find_near(self, bbox: Box) -> None:
        inside = [block.objects.ids[in_box(block.objects.places, bbox)] for block in self._blocks(NODE)]
        self._near[NODE] = distinct(np.concatenate([Objects().ids, *inside]))
        touching = [Objects().ids]
        for ways, _ in self._blocks(WAY):
            is_inside = find_all(self._near[NODE], ways.members) >= 0
            if len(ways.member_places):
                is_inside |= in_box(ways.member_places, bbox)
            touching.append(ways.ids[ways.with_member(is_inside)])
        self._near[WAY] = distinct(np.concatenate(touching))

    def _is_near(self, object_type: int, ids: np.ndarray) -> np.ndarray:
        return find_all(self._near[object_type], ids) >= 0 if self._bbox else np.ones(len(ids), bool)

    def _read_relations(self) -> tuple[Objects, ...]:
        restrictions, ferry_routes, multipolygons = [], [], []
        for block in self._blocks(RELATION):
            relations = block.objects
            near = np.ones(relations.size, bool)
            if self._bbox:
                is_way = relations.member_types == WAY
                near = relations.with_member(is_way & self._is_near(WAY, relations.members))
            types = {text.strip(): 1 for text in block.strings if text.startswith("restriction")}
            is_restriction = block.classify({"type": types}) > 0
            restrictions.append(self._kept(block, near & is_restriction))
            ferry_routes.append(self._kept(block, near & (block.classify(_FERRIES) > 0)))
            self._in_others.append(_member_ways(relations, ~is_restriction))
            # A trail that is a sight may have been fetched as that, without the other routes.
            is_route = (block.classify(_ROUTES) > 0) & ~is_poi(block)
            self._in_routes.append(_member_ways(relations, is_route))
            multipolygons.append(self._kept(block, near & scenery.is_multipolygon(block)))
            self._pois[RELATION].append(self._kept(block, near & is_poi(block)))
        return tuple(self._newest(RELATION, each) for each in (restrictions, ferry_routes, multipolygons))

    def _read_ways(
        self, restrictions: Objects, ferry_routes: Objects, multipolygons: Objects, poi_relations: Objects
    ) -> tuple[Objects, Objects, Objects]:
        """The roads, the paths that are only counted, and what the background is drawn from."""
        restricted = distinct(restrictions.members[restrictions.member_types == WAY])
        sailed = distinct(ferry_routes.members[ferry_routes.member_types == WAY])
        poi_outlines = distinct(poi_relations.members[poi_relations.member_types == WAY])
        outlines = scenery.BackgroundWays(Block(multipolygons, tuple(self._strings)))
        roads, paths = [], []
        road_points = 0
        for block in self._blocks(WAY):
            ways = block.objects
            near = self._is_near(WAY, ways.ids)
            use = block.classify(_WAY_RULES)
            is_road = near & ((use == _ROAD) | ((use == _PATH) & block.with_key(_NAMES_A_VEHICLE)))
            is_road |= find_all(restricted, ways.ids) >= 0
            is_road |= near & (find_all(sailed, ways.ids) >= 0)
            roads.append(self._kept(block, is_road))
            road_points += len(roads[-1].members)
            if road_points > ROAD_POINTS:
                cause = f"its roads have more than {ROAD_POINTS:,} points, which is the limit"
                raise LineError(1, f"{cause}; import a part of it with a box (--bbox)")
            is_path = near & (use == _PATH) & ~is_road
            paths.append(ways.without_tags().without_members().select(np.flatnonzero(is_path)))
            outlines.add(block, near)
            is_poi_outline = find_all(poi_outlines, ways.ids) >= 0
            self._pois[WAY].append(self._kept(block, is_poi_outline | (near & is_poi(block))))
        self._warnings += outlines.warnings()
        return self._newest(WAY, roads), self._newest(WAY, paths), self._newest(WAY, outlines.take())

    def _read_nodes(
        self, places: "_NodePlaces", road_nodes: np.ndarray, via_nodes: np.ndarray
    ) -> tuple[Objects, Objects]:
        nodes, settlements = [], []
        for block in self._blocks(NODE):
            ids = block.objects.ids
            places.learn(block.objects)
            matters = (block.classify(_NODE_RULES) > 0) | block.with_key(_LIMITS_ACCESS)
            matters[matters] = find_all(road_nodes, ids[matters]) >= 0
            nodes.append(self._kept(block, matters | (find_all(via_nodes, ids) >= 0)))
            near = self._is_near(NODE, ids)
            settlements.append(self._kept(block, near & scenery.is_settlement(block)))
            self._pois[NODE].append(self._kept(block, near & is_poi(block)))
        return self._newest(NODE, nodes), self._newest(NODE, settlements)

    def _kept(self, block: Block, is_kept: np.ndarray) -> Objects:
        """Those objects, with their strings numbered as in the survey."""
        objects = block.objects.select(np.flatnonzero(is_kept))
        used = distinct(np.concatenate([objects.keys, objects.values, objects.roles]))
        known = self._strings
        numbers = np.zeros(len(block.strings), np.int32)
        numbers[used] = [known.setdefault(block.strings[string], len(known)) for string in used.tolist()]
        return objects._replace(
            keys=numbers[objects.keys], values=numbers[objects.values], roles=numbers[objects.roles]
        )

    def _newest(self, object_type: int, parts: list[Objects]) -> Objects:
        """One row for each id, sorted; none if the file has a newer version that was not kept."""
        objects = joined(parts)
        parts.clear()
        if object_type not in self._may_repeat:
            if np.all(objects.ids[1:] > objects.ids[:-1]) and not objects.deleted.any():
                return objects
            rows = np.argsort(objects.ids, kind="stable")
            return objects.select(rows[~objects.deleted[rows]])
        # Overpass repeats objects with less detail: without tags, or without nodes.
        has_members = np.diff(objects.first_member) > 0
        has_tags = np.diff(objects.first_tag) > 0
        rows = np.lexsort((~has_tags, ~has_members, -_recency(objects), objects.ids))
        rows = rows[starts_of_runs(objects.ids[rows])]
        ids = objects.ids[rows]
        recency = _recency(objects)[rows]
        is_gone = objects.deleted[rows]
        for others, _ in self._blocks(object_type) if len(rows) else ():
            rank = find_all(ids, others.ids)
            is_gone[rank[(rank >= 0) & (_recency(others) > recency[rank])]] = True
        return objects.select(rows[~is_gone])


def _member_ways(relations: Objects, is_wanted: np.ndarray) -> np.ndarray:
    return relations.members[is_wanted[owners(relations.first_member)] & (relations.member_types == WAY)]


def _recency(objects: Objects) -> np.ndarray:
    """A number that is higher for a newer object. An editor marks a deletion without raising the version."""
    return 2 * objects.versions.astype(np.int64) + objects.deleted


class _NodePlaces:
    """Where the wanted nodes are, by their newest versions."""

    def __init__(self, ids: np.ndarray) -> None:
        self._ids = ids
        self._places = nowhere(len(ids))
        self._recency = np.full(len(ids), np.iinfo(np.int32).min, np.int32)

    def learn(self, nodes: Objects) -> None:
        rank = find_all(self._ids, nodes.ids)
        rows = np.flatnonzero((rank >= 0) & (nodes.deleted | (nodes.places[:, 0] != UNPLACED)))
        recency = _recency(nodes).clip(max=np.iinfo(np.int32).max)
        if np.any(np.diff(rank[rows]) <= 0):
            rows = rows[np.lexsort((-recency[rows], rank[rows]))]
            rows = rows[starts_of_runs(rank[rows])]
        rows = rows[recency[rows] > self._recency[rank[rows]]]
        self._recency[rank[rows]] = recency[rows]
        self._places[rank[rows]] = nodes.places[rows]
        self._places[rank[rows[nodes.deleted[rows]]]] = UNPLACED

    def given_to(self, ways: Objects) -> Objects:
        """The ways with their nodes' places. A way's own coordinates count where the file lacks the node."""
        rank = self._ids.searchsorted(ways.members)
        if len(ways.member_places):
            is_news = (self._recency[rank] < 0) & (ways.member_places[:, 0] != UNPLACED)
            self._places[rank[is_news]] = ways.member_places[is_news]
        return ways._replace(member_places=self._places.take(rank, axis=0))
