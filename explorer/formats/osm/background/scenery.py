"""The map behind the roads: water, parks, woods, buildings, rail, the coast and places."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from explorer.formats.osm.background.coast import sea_around
from explorer.formats.osm.background.rings import chains, contains
from explorer.formats.osm.objects import UNPLACED, WAY, Block, Objects, degrees, find_all
from explorer.graph.arrays import offsets, owners, select_lists
from explorer.graph.names import one_line
from explorer.graph.source.background import (
    AREA_KINDS,
    LINE_KINDS,
    PLACE_KINDS,
    Areas,
    Background,
    Lines,
    Places,
    areas_of,
    places_of,
)
from explorer.graph.source.profile import Box
from explorer.support.progress import Progress

_KINDS = ("", *AREA_KINDS, *LINE_KINDS)
_FIRST_LINE = 1 + len(AREA_KINDS)
DRAWN = {
    "natural": {"coastline": "coast", "water": "water", "wood": "wood"},
    "building": {"*": "building", "no": ""},
    "waterway": {"riverbank": "water", "dock": "water", "river": "river", "canal": "river"},
    "railway": dict.fromkeys(("rail", "light_rail", "narrow_gauge"), "rail"),
    "leisure": dict.fromkeys(("park", "garden", "golf_course"), "park"),
    "landuse": {
        **dict.fromkeys(("recreation_ground", "village_green", "cemetery", "grass"), "park"),
        **dict.fromkeys(("reservoir", "basin"), "water"),
        "forest": "wood",
    },
}
_RULES = {key: {value: _KINDS.index(kind) for value, kind in kinds.items()} for key, kinds in DRAWN.items()}
_UNDERGROUND = {"tunnel": {"*": 1, "no": 0, "building_passage": 0}, "location": {"underground": 1}}
PLACE_TAGS = {**{kind: kind for kind in PLACE_KINDS}, "borough": "suburb", "quarter": "neighbourhood"}
_ROADS_SAMPLED = 200
MOST_POINTS = 20_000_000  # about 1.5 GB while importing
_DETAILS = ("water, coast and rail", "parks and woods", "buildings")  # the last are dropped first
_DETAIL_OF_KIND = np.array([{"": 1, "park": 1, "wood": 1, "building": 2}.get(kind, 0) for kind in _KINDS])


class Scenery(NamedTuple):
    strings: tuple[str, ...]
    ways: Objects  # from `BackgroundWays`, with their places; `values` holds each one's kind
    multipolygons: Objects
    settlements: Objects


class BackgroundWays:
    """Collects the ways that the background is drawn from, dropping the finer details if they grow too many.

    Each keeps only its kind, as the value of its one tag.
    """

    def __init__(self, multipolygons: Block) -> None:
        relations = multipolygons.objects
        detail = _DETAIL_OF_KIND[multipolygons.classify(_RULES)][owners(relations.first_member)]
        is_way = relations.member_types == WAY
        by_id = np.lexsort((detail[is_way], relations.members[is_way]))
        self._member_ids = relations.members[is_way][by_id]
        self._member_detail = detail[is_way][by_id]
        self._parts: list[list[Objects]] = [[] for _ in _DETAILS]
        self._points = [0] * len(_DETAILS)

    def add(self, block: Block, is_near: np.ndarray) -> None:
        kinds = block.classify(_RULES).astype(np.int32)
        kinds[block.classify(_UNDERGROUND) > 0] = 0
        first_tag = np.arange(len(kinds) + 1, dtype=np.int32)
        ways = block.objects._replace(first_tag=first_tag, keys=np.zeros_like(kinds), values=kinds)
        detail = np.where(is_near & (kinds > 0), _DETAIL_OF_KIND[kinds], len(_DETAILS))
        rank = find_all(self._member_ids, ways.ids)
        detail[rank >= 0] = np.minimum(detail[rank >= 0], self._member_detail[rank[rank >= 0]])
        for level, parts in enumerate(self._parts):
            parts.append(ways.select(np.flatnonzero(detail == level)))
            self._points[level] += len(parts[-1].members)
        while len(self._parts) > 1 and sum(self._points) > MOST_POINTS:
            self._parts.pop()
            self._points.pop()

    def warnings(self) -> list[str]:
        dropped = ", ".join(reversed(_DETAILS[len(self._parts) :]))
        return [f"Its {dropped} are too many to draw. A smaller box would show them."] if dropped else []

    def take(self) -> list[Objects]:
        taken = [part for parts in self._parts for part in parts]
        self._parts = []
        return taken


def is_multipolygon(block: Block) -> np.ndarray:
    """Which relations are multipolygons to draw. An old one has only `type`, and its outline's kind."""
    is_drawn = (block.classify(_RULES) > 0) | (np.diff(block.objects.first_tag) == 1)
    return is_drawn & (block.classify({"type": {"multipolygon": 1}}) > 0)


def is_settlement(block: Block) -> np.ndarray:
    return block.classify({"place": dict.fromkeys(PLACE_TAGS, 1)}) > 0


def background_of(scenery: Scenery, roads: Objects, box: Box | None, progress: Progress) -> Background:
    ways = scenery.ways
    kinds = ways.values.copy()
    assembled = []
    for kind, rings, outline_rows in _multipolygons(scenery):
        progress("Drawing the background", None)
        assembled.append((_KINDS[kind], rings))
        kinds[[row for row in outline_rows if kinds[row] == kind]] = 0  # or it would fill the holes
    coast = [_line(ways, row) for row in np.flatnonzero(kinds == _KINDS.index("coast")).tolist()]
    sea = sea_around(coast, *_land(roads, scenery.strings), box) if coast else []
    areas = _joined(areas_of([*(("sea", rings) for rings in sea), *assembled]), _closed_ways(ways, kinds))
    return Background(areas, _lines(ways, kinds), _places(scenery))


def _line(ways: Objects, row: int) -> np.ndarray:
    return degrees(ways.member_places[ways.members_of(row)])


def _land(roads: Objects, strings: tuple[str, ...]) -> tuple[np.ndarray, np.ndarray]:
    """Some points that should be dry, and the corners of the box around all of them."""
    is_dry = Block(roads, strings).classify({"highway": {"*": 1}}) > 0
    places = roads.member_places[is_dry[owners(roads.first_member)] & (roads.member_places[:, 0] != UNPLACED)]
    if not len(places):
        return np.zeros((0, 2)), np.zeros((2, 2))
    corners = np.array([places.min(axis=0), places.max(axis=0)])
    return degrees(places[:: len(places) // _ROADS_SAMPLED + 1]), degrees(corners)


def _multipolygons(scenery: Scenery) -> Iterator[tuple[int, list[np.ndarray], list[int]]]:
    """Each outline with its holes, its kind, and the rows of the relation's outer ways."""
    ways, relations = scenery.ways, scenery.multipolygons
    kinds = Block(relations, scenery.strings).classify(_RULES)
    member_rows = np.where(relations.member_types == WAY, find_all(ways.ids, relations.members), -1)
    for relation, kind in enumerate(kinds.tolist()):
        members = relations.members_of(relation)
        roles = dict(zip(member_rows[members].tolist(), relations.roles[members].tolist(), strict=True))
        roles.pop(-1, None)
        inner = [row for row, role in roles.items() if scenery.strings[role] == "inner"]
        outer = [row for row, role in roles.items() if scenery.strings[role] in ("outer", "")]
        if outer and not kind:
            kind = int(ways.values[outer[0]])
        if not 0 < kind < _FIRST_LINE:
            continue
        outlines = _rings(ways, outer)
        holes = _rings(ways, inner) if outlines else []
        inner_points = [hole[:-1].mean(axis=0) * 0.01 + hole[0] * 0.99 for hole in holes]
        hole_points = np.reshape(inner_points, (-1, 2))
        for outline in outlines:
            is_within = contains(outline, hole_points)
            yield kind, [outline, *(holes[hole] for hole in np.flatnonzero(is_within))], outer


def _rings(ways: Objects, rows: list[int]) -> list[np.ndarray]:
    """The rings that these ways close. Points that the file lacks are skipped."""
    lines = (_line(ways, row) for row in rows)
    placed = [line[~np.isnan(line[:, 0])] for line in lines]
    found = chains([line for line in placed if len(line) > 1], may_reverse=True)
    return [chain[:-1] for chain in found if len(chain) > 3 and np.array_equal(chain[0], chain[-1])]


def _closed_ways(ways: Objects, kinds: np.ndarray) -> Areas:
    first = ways.first_member
    rows = np.flatnonzero((kinds > 0) & (kinds < _FIRST_LINE) & (np.diff(first) > 3))
    rows = rows[ways.members[first[rows]] == ways.members[first[rows + 1] - 1]]
    is_corner = ways.member_places[:, 0] != UNPLACED
    is_corner[first[rows + 1] - 1] = False
    first_corner = offsets(is_corner)[first]
    first_gap = offsets(~is_corner & np.roll(is_corner, 1))[first]
    rows = rows[_keeps_its_shape(*(np.diff(each)[rows] for each in (first_corner, first, first_gap)))]
    first_point, corners = select_lists(first_corner, rows)
    points = degrees(ways.member_places[is_corner].take(corners, axis=0))
    return Areas(
        (kinds[rows] - 1).astype(np.uint8), np.arange(len(rows) + 1, dtype=np.int32), first_point, points
    )


def _keeps_its_shape(corners: np.ndarray, nodes: np.ndarray, gaps: np.ndarray) -> np.ndarray:
    """Which outlines keep enough corners to draw: one cut by the extract's edge, but no scattered few."""
    return (corners > 2) & ((corners >= 0.8 * (nodes - 1)) | ((corners >= 8) & (gaps <= 2)))


def _joined(some: Areas, more: Areas) -> Areas:
    return Areas(
        np.concatenate([some.kind, more.kind]),
        np.concatenate([some.first_ring, more.first_ring[1:] + some.first_ring[-1]]),
        np.concatenate([some.first_point, more.first_point[1:] + some.first_point[-1]]),
        np.concatenate([some.points, more.points]),
    )


def _lines(ways: Objects, kinds: np.ndarray) -> Lines:
    """The coast, river and rail lines, cut where their nodes are missing from the file."""
    rows = np.flatnonzero(kinds >= _FIRST_LINE)
    first, members = select_lists(ways.first_member, rows)
    way = owners(first)
    places = ways.member_places[members]
    placed = places[:, 0] != UNPLACED
    goes_on, comes_in = np.zeros((2, len(way)), bool)
    goes_on[:-1] = comes_in[1:] = (way[1:] == way[:-1]) & placed[1:] & placed[:-1]
    used = goes_on | comes_in
    starts = np.flatnonzero(~comes_in[used])
    kind = (kinds[rows[way[used][starts]]] - _FIRST_LINE).astype(np.uint8)
    return Lines(kind, np.append(starts, np.count_nonzero(used)).astype(np.int32), degrees(places[used]))


def _places(scenery: Scenery) -> Places:
    found = []
    for row, position in enumerate(degrees(scenery.settlements.places).tolist()):
        tags = scenery.settlements.tags(row, scenery.strings)
        name = one_line(tags.get("name", "")).strip()
        kind = PLACE_TAGS.get(tags["place"].strip())
        population = re.match("[0-9]{1,10}", re.sub("[ ,.']", "", tags.get("population", "")))
        if name and kind and not np.isnan(position[0]):
            found.append((kind, name, position, int(population[0]) if population else 0))
    return places_of(found)
