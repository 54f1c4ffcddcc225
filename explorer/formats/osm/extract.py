"""What all profiles of one extract share: the survey, cut into pieces and sorted by its tags."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.formats.osm import driving_side
from explorer.formats.osm.members import Move, Reader
from explorer.formats.osm.objects import Objects, distinct, find_all, starts_of_runs
from explorer.formats.osm.pieces import cut_into_pieces
from explorer.formats.osm.rules import passages, speeds, tags
from explorer.formats.osm.rules.conditions import Tags
from explorer.formats.osm.rules.vehicles import VEHICLES
from explorer.formats.osm.survey import Survey
from explorer.formats.source import Names
from explorer.graph.arrays import owners
from explorer.graph.names import one_line
from explorer.graph.profile import Box
from explorer.graph.report import Skipped
from explorer.support.progress import Progress


class TagSets(NamedTuple):
    """The distinct sets of the tags that matter. A city's 50,000 ways have some 1,000."""

    sets: list[Tags]
    of_row: np.ndarray

    def column(self, rule: Callable[[Tags], object], dtype: type) -> np.ndarray:
        return np.array([rule(each) for each in self.sets], dtype)[self.of_row]


class Texts(NamedTuple):
    of_row: np.ndarray
    texts: tuple[str, ...]


class Extract:
    def __init__(self, name: str, survey: Survey, bbox: Box | None, progress: Progress) -> None:
        self.name = name
        self.survey = survey
        self.bbox = bbox
        self._paces: dict[tuple[str, bool], np.ndarray] = {}
        self._entries: dict[tuple[int, str], Skipped] = {}
        progress("Finding junctions", None)
        self.way_tags = _tag_sets(survey.ways, survey.strings, tags.is_way_key)
        self.node_tags = _tag_sets(survey.nodes, survey.strings, passages.is_node_key)
        self.speed_tags = _tag_sets(survey.ways, survey.strings, speeds.is_speed_key)
        self.has_edges = self.way_tags.column(tags.has_edges, bool)
        self.is_path = self.way_tags.column(tags.is_path, bool)
        self.is_roundabout = self.way_tags.column(tags.is_roundabout, bool)
        self.near_side = self.way_tags.column(tags.near_side, np.int8)
        self.road_class = self.way_tags.column(tags.class_of_way, np.uint8)
        stop_ids = survey.nodes.ids[self.node_tags.column(passages.restricts_access, bool)]
        self.pieces = cut_into_pieces(survey.ways, np.flatnonzero(self.has_edges), stop_ids, bbox)
        progress("Finding junctions", None)
        self.streets = self._texts("name", "ref")
        self.road_numbers = self._texts("ref")
        self.moves: list[Move] = []
        reader = Reader(survey, self.pieces, self.has_edges)
        for row in range(survey.restrictions.size):
            progress("Reading restrictions", row / survey.restrictions.size)
            self.moves.append(reader.read(row))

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

    def paces(self, vehicle: str, is_driving_time: bool) -> np.ndarray:
        """A row of `Pace` for each set of `speed_tags`."""
        choice = (vehicle, is_driving_time)
        if choice not in self._paces:
            read = [
                speeds.read_pace(each, VEHICLES[vehicle], is_driving_time) for each in self.speed_tags.sets
            ]
            self._paces[choice] = np.array(read)
        return self._paces[choice]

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
