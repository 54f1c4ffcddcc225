"""What all profiles of one extract share: the survey, cut into pieces and sorted by its tags."""

from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from explorer.formats.osm import driving_side, numbering
from explorer.formats.osm.ferries import FerryRoute, ferry_routes
from explorer.formats.osm.members import Move, Reader
from explorer.formats.osm.objects import WAY, Objects, degrees, distinct, find_all, starts_of_runs
from explorer.formats.osm.pieces import Cuts, cut_into_pieces
from explorer.formats.osm.rules import passages, speeds, tags
from explorer.formats.osm.rules.conditions import Tags
from explorer.formats.osm.survey import Survey
from explorer.formats.source import Names
from explorer.graph.arrays import among, owners
from explorer.graph.names import one_line
from explorer.graph.source.profile import Box
from explorer.graph.source.report import Skipped
from explorer.support.progress import Progress


class TagSets(NamedTuple):
    """The distinct sets of the tags that matter. A city's 50,000 ways have some 1,000."""

    sets: list[Tags]
    of_row: np.ndarray

    def column(self, rule: Callable[[Tags], object], dtype: type) -> np.ndarray:
        return np.array([rule(each) for each in self.sets], dtype)[self.of_row]

    def with_defaults(self, defaults: Mapping[int, Tags]) -> "TagSets":
        """Returns the sets with further tags for some rows, whose own prevail."""
        of_row = self.of_row.copy()
        of_row[list(defaults)] = len(self.sets) + np.arange(len(defaults))
        merged = [{**each, **self.sets[self.of_row[row]]} for row, each in defaults.items()]
        return TagSets(self.sets + merged, of_row)


class Texts(NamedTuple):
    of_row: np.ndarray
    texts: tuple[str, ...]


class Extract:
    def __init__(self, name: str, survey: Survey, bbox: Box | None, progress: Progress) -> None:
        self.name = name
        self.survey = survey
        self.bbox = bbox
        self._entries: dict[tuple[int, str], Skipped] = {}
        progress("Finding junctions", None)
        own_tags = _tag_sets(survey.ways, survey.strings, tags.is_way_key)
        self._ferry_routes: list[FerryRoute] = ferry_routes(survey)
        inherited = {row: route.tags for route in self._ferry_routes for row in route.way_rows}
        self.way_tags = own_tags.with_defaults(inherited)
        self.node_tags = _tag_sets(survey.nodes, survey.strings, passages.is_node_key)
        self.has_edges = self.way_tags.column(tags.has_edges, bool)
        self.is_path = self.way_tags.column(tags.is_path, bool)
        self.is_roundabout = self.way_tags.column(tags.is_roundabout, bool)
        self.near_side = self.way_tags.column(tags.near_side, np.int8)
        self.road_class = self.way_tags.column(tags.class_of_way, np.uint8)
        self.turning_places = self._nodes_where(passages.is_turning_place)
        stop_ids = np.concatenate([self._nodes_where(passages.restricts_access), self.turning_places])
        cuts = Cuts(self.has_edges, stop_ids)
        self.pieces = cut_into_pieces(survey.ways, cuts, self._released_cuts(own_tags), bbox)
        progress("Finding junctions", None)
        self.streets = self._texts("name", "ref")
        self.road_numbers = self._texts("ref")
        self.moves: list[Move] = []
        reader = Reader(survey, self.pieces, self.has_edges)
        for row in range(survey.restrictions.size):
            progress("Reading restrictions", row / survey.restrictions.size)
            self.moves.append(reader.read(row))

    def _nodes_where(self, rule: Callable[[Tags], bool]) -> np.ndarray:
        return self.survey.nodes.ids[self.node_tags.column(rule, bool)]

    def _released_cuts(self, own_tags: TagSets) -> Cuts:
        relations = self.survey.restrictions
        had_edges = np.where(
            among(self.survey.ways.ids, relations.members[relations.member_types == WAY]),
            own_tags.column(partial(numbering.had_edges, is_member=True), bool),
            own_tags.column(partial(numbering.had_edges, is_member=False), bool),
        )
        return Cuts(had_edges, self._nodes_where(numbering.was_cut_at))

    @cached_property
    def speed_tags(self) -> TagSets:
        inherited = {}
        for route in self._ferry_routes:
            metres = self.pieces.way_metres[route.way_rows]
            for row, share in zip(route.way_rows, metres / max(metres.sum(), 1e-9), strict=True):
                duration = f"PT{share * route.seconds:.6f}S" if route.seconds else ""
                inherited[row] = {"route": route.tags["route"], "duration": duration}
        return _tag_sets(self.survey.ways, self.survey.strings, speeds.is_speed_key).with_defaults(inherited)

    @cached_property
    def middle(self) -> tuple[float, float] | None:
        """The position of a node amid the roads, whose country and sun stand for the whole extract's."""
        points = degrees(self.pieces.places[self.pieces.start[:: len(self.pieces.start) // 1000 + 1]])
        if not len(points):
            return None
        x, y = points[np.abs(points - np.median(points, axis=0)).sum(axis=1).argmin()].tolist()
        return x, y

    @cached_property
    def tagged_points(self) -> tuple[np.ndarray, np.ndarray]:
        """The points of the pieces that are among the survey's nodes, and the number of their tag set."""
        rows = find_all(self.survey.nodes.ids, self.pieces.point_ids)
        points = np.flatnonzero(rows >= 0)
        return points, self.node_tags.of_row[rows[points]]

    @cached_property
    def keeps_left(self) -> bool:
        """Whether traffic keeps left, judged by the roundabouts, or else by the divided roads."""
        pieces = self.pieces
        roundabouts = np.flatnonzero(self.is_roundabout[pieces.way])
        if (clockwise := driving_side.roundabouts_run_clockwise(pieces, roundabouts)) is not None:
            return clockwise
        is_carriageway = self.way_tags.column(driving_side.is_carriageway, bool)
        return driving_side.oncoming_is_on_the_right(pieces, np.flatnonzero(is_carriageway[pieces.way]))

    def report_entry(self, way_row: int, reason: str) -> Skipped:
        """A way's entry in the import report. Cached, since profiles close mostly the same ways."""
        if (way_row, reason) not in self._entries:
            ways = self.survey.ways
            entry = Skipped(f"way {ways.ids[way_row]}", one_line(reason), ways.position(way_row))
            self._entries[way_row, reason] = entry
        return self._entries[way_row, reason]

    def _texts(self, *keys: str) -> Texts:
        """For each way, the value of the first of these keys that it has."""
        ways, strings = self.survey.ways, self.survey.strings
        owner = owners(ways.first_tag)
        used_keys = {strings[key]: key for key in distinct(ways.keys).tolist()}
        names = Names()
        of_row = np.zeros(ways.size, np.int32)
        for key in keys:
            found = np.flatnonzero(ways.keys == used_keys.get(key, -1))
            found = found[(of_row[owner[found]] == 0) & self.has_edges[owner[found]]]
            values = distinct(ways.values[found])
            numbers = np.array([names.number(strings[value]) for value in values.tolist()], np.int32)
            of_row[owner[found]] = numbers[values.searchsorted(ways.values[found])]
        return Texts(of_row, names.all())


def _tag_sets(objects: Objects, strings: tuple[str, ...], matters: Callable[[str], object]) -> TagSets:
    """The distinct sets of the tags that matter, told apart by summing a random 64-bit number a tag."""
    used_keys = distinct(objects.keys)
    key_matters = np.zeros(len(strings), bool)
    key_matters[used_keys] = [bool(matters(strings[key])) for key in used_keys.tolist()]
    is_relevant = key_matters[objects.keys]
    pairs = objects.keys[is_relevant].astype(np.int64) << 32 | objects.values[is_relevant]
    known = distinct(pairs)
    marks = np.zeros(len(objects.keys) + 1, np.uint64)
    random_marks = np.random.default_rng(0).integers(2**64, size=len(known), dtype=np.uint64)
    marks[1:][is_relevant] = random_marks[known.searchsorted(pairs)]
    sums = np.diff(np.cumsum(marks)[objects.first_tag])

    order = np.argsort(sums, kind="stable")
    is_example = starts_of_runs(sums[order])
    of_row = np.empty(objects.size, np.int32)
    of_row[order] = np.cumsum(is_example) - 1
    examples = (objects.tags(row, strings) for row in order[is_example].tolist())
    return TagSets([{key: value for key, value in each.items() if matters(key)} for each in examples], of_row)
