"""Where one profile may drive and at what cost, for every arc of the extract."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple, TypeVar

import numpy as np

from explorer.formats.osm.extract import Extract, TagSets
from explorer.formats.osm.rules.conditions import Situation, Tags
from explorer.formats.osm.rules.passages import read_node
from explorer.formats.osm.rules.rulings import Ruling
from explorer.formats.osm.rules.speeds import read_pace
from explorer.formats.osm.rules.tags import read_road
from explorer.formats.osm.rules.vehicles import VEHICLES
from explorer.graph.arrays import among
from explorer.graph.graph import CLOSED, DESTINATION
from explorer.graph.source.profile import Profile

_Read = TypeVar("_Read")


class Undecided(NamedTuple):
    """For each set of tags, the conditions among them that were not applied."""

    tags: TagSets
    needs_clock: list[bool]
    unreadable: list[str]  # the first such, or ""


class Access:
    """One profile's access and costs by arc. The rules run once for each distinct set of tags."""

    def __init__(self, extract: Extract, profile: Profile) -> None:
        self._extract = extract
        self._cost = profile.cost
        self.situation = Situation(VEHICLES[profile.vehicle], profile.at, extract.middle)
        self.undecided_on_ways: list[Undecided] = []
        self.undecided_on_nodes: list[Undecided] = []
        both_ways = self._read(extract.way_tags, read_road, self.undecided_on_ways)
        self.roads = [road for pair in both_ways for road in pair]  # for each set: forward, then backward
        self.passages = self._read(extract.node_tags, read_node, self.undecided_on_nodes)

        forward = 2 * extract.way_tags.of_row[extract.pieces.way]
        self.road_of_arc = np.column_stack([forward, forward + 1]).ravel()
        self._access = np.array([road.access for road in self.roads], np.uint8)[self.road_of_arc]
        self.is_open = self._access != CLOSED
        by_set = np.array([each.ruling.access for each in self.passages], np.uint8)
        at_nodes = by_set[extract.node_tags.of_row]
        self.barrier_ids = extract.survey.nodes.ids[at_nodes == CLOSED]
        self._private_gate_ids = extract.survey.nodes.ids[at_nodes == DESTINATION]

    def _read(
        self, tags: TagSets, rule: Callable[[Tags, Situation], _Read], undecided: list[Undecided]
    ) -> list[_Read]:
        """Returns what the rule makes of each set, and adds to `undecided` what it left open."""
        situation, found = self.situation, []
        undecided.append(left_open := Undecided(tags, [], []))
        for each in tags.sets:
            situation.forget_conditions()
            found.append(rule(each, situation))
            left_open.needs_clock.append(bool(situation.needs_clock))
            left_open.unreadable.append(next(iter(situation.unreadable), ""))
        return found

    @cached_property
    def _paces(self) -> np.ndarray:
        """A row of `Pace` for each set of the extract's `speed_tags`."""
        rule = partial(read_pace, is_driving_time=self._cost == "drive")
        return np.array(self._read(self._extract.speed_tags, rule, self.undecided_on_ways))

    def exits_after(self, arc: int) -> list[int]:
        pieces = self._extract.pieces
        return [onward for onward in pieces.exits(pieces.tail_ids.item(arc ^ 1)) if self.is_open[onward]]

    def of_arcs(self, arcs: np.ndarray) -> np.ndarray:
        """Each open arc's access, OPEN or DESTINATION. One that leaves a private gate is DESTINATION."""
        access = self._access[arcs]
        access[among(self._extract.pieces.tail_ids[arcs], self._private_gate_ids)] = DESTINATION
        return access

    def at_node(self, node_id: int) -> Ruling:
        row = self._extract.survey.nodes.row(node_id)
        return Ruling() if row is None else self.passages[self._extract.node_tags.of_row[row]].ruling

    def costs(self, arcs: np.ndarray) -> np.ndarray:
        """Each arc's cost; for a closed one, as if it were open."""
        costs = self._extract.pieces.metres[arcs >> 1] if self._cost == "length" else self._seconds(arcs)
        if self._cost == "drive":
            costs += self.delays[0][arcs]
        # Rounded up, so that no tiny edge looks faster than the fastest road and blunts A*.
        return np.ceil((costs * 1000).round(6)) / 1000

    def _seconds(self, arcs: np.ndarray) -> np.ndarray:
        pieces, speed_tags = self._extract.pieces, self._extract.speed_tags
        forward, backward, share_if_two_way, timetable = self._paces.T
        way = pieces.way[arcs >> 1]
        pace = speed_tags.of_row[way]
        speed = np.where(arcs & 1, backward[pace], forward[pace])
        speed *= np.where(self.is_open[arcs] & self.is_open[arcs ^ 1], share_if_two_way[pace], 1)
        metres = pieces.metres[arcs >> 1]
        seconds = metres * 3.6 / speed
        timed = np.flatnonzero((timetable[pace] > 0) & (metres > 0))
        seconds[timed] = timetable[pace[timed]] * metres[timed] / pieces.way_metres[way[timed]]
        return seconds

    @cached_property
    def delays(self) -> tuple[np.ndarray, np.ndarray]:
        """By arc, the seconds lost at signs and gates between its ends, and in passing its head."""
        pieces = self._extract.pieces
        points, tag_set = self._extract.tagged_points
        by_set = np.array([passage.seconds for passage in self.passages]).reshape(-1, 2)
        before = np.concatenate([np.zeros((1, 2)), np.cumsum(by_set[tag_set], axis=0)])

        def lost(first_point: np.ndarray, after: np.ndarray) -> np.ndarray:
            return before[points.searchsorted(after)] - before[points.searchsorted(first_point)]

        at_ends = lost(pieces.end, pieces.end + 1)[:, 0], lost(pieces.start, pieces.start + 1)[:, 1]
        return lost(pieces.start + 1, pieces.end).ravel(), np.column_stack(at_ends).ravel()
