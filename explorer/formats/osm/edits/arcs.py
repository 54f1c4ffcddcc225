"""What the rewriting of relations asks about single arcs, for every vehicle and without building a graph."""

from collections import defaultdict
from functools import cache, cached_property

import numpy as np

from explorer.formats.osm.extract import Extract
from explorer.formats.osm.members import Arcs, Move
from explorer.formats.osm.rules.conditions import Situation, depends_on_time
from explorer.formats.osm.rules.tags import read_road
from explorer.formats.osm.rules.vehicles import VEHICLES
from explorer.graph.graph import CLOSED

_STRAIGHT_DEGREES = 35
_U_TURN_DEGREES = 150


class ArcRules:
    def __init__(self, extract: Extract) -> None:
        self._pieces = extract.pieces
        self._way_tags = extract.way_tags
        self._moves = extract.moves
        self._is_open = cache(self._read_access)

    @cached_property
    def relations_from(self) -> dict[int, list[Move]]:
        """The mapped relations by the arc on which their move may start."""
        found = defaultdict(list)
        for move in self._moves:
            for approach in {run[0] for pair in move.readings for runs in pair for run in runs}:
                found[approach].append(move)
        return dict(found)

    def _tag_set(self, arc: int) -> int:
        return self._way_tags.of_row.item(self._pieces.way[arc >> 1])

    def _read_access(self, tag_set: int, vehicle: str) -> list[bool]:
        rulings = read_road(self._way_tags.sets[tag_set], Situation(VEHICLES[vehicle], None))
        return [ruling.access != CLOSED for ruling in rulings]

    def is_open(self, arc: int, vehicle: str) -> bool:
        """When no clock time is set."""
        return self._is_open(self._tag_set(arc), vehicle)[arc & 1]

    def depends_on_time(self, arc: int) -> bool:
        return depends_on_time(self._way_tags.sets[self._tag_set(arc)])

    def may_be_open(self, arc: int, vehicle: str) -> bool:
        """False only if it is closed at all hours."""
        return self.is_open(arc, vehicle) or self.depends_on_time(arc)

    def exits_after(self, arc: int, vehicle: str) -> list[int]:
        """Returns the arcs that the vehicle may go on by at some hour."""
        exits = self._pieces.exits(self._pieces.tail_ids.item(arc ^ 1))
        return [onward for onward in exits if self.may_be_open(onward, vehicle)]

    def moves_of(self, relation: Move, vehicle: str) -> list[Arcs]:
        """Returns the runs that the relation's members mean for this vehicle at some hour."""
        moves = []
        for in_order, in_any_order in relation.readings:
            candidates = (
                [run for run in runs if all(is_open(arc, vehicle) for arc in run)]
                for is_open in (self.is_open, self.may_be_open)
                for runs in (in_order, in_any_order)
            )
            found = next(filter(None, candidates), [])
            moves += found if len(found) == 1 else []
        return moves

    def direction_word(self, run: Arcs) -> str:
        """Returns the ending of a restriction's value for this move, such as "left_turn"."""
        if len(run) == 2 and run[1] == run[0] ^ 1:
            return "u_turn"
        leaving = self._pieces.headings
        headings = [leaving[run[0] ^ 1] + 180]
        for arc in run[1:-1]:
            headings += [leaving[arc], leaving[arc ^ 1] + 180]
        known = [heading for heading in (*headings, leaving[run[-1]]) if not np.isnan(heading)]
        to_the_right = ((np.diff(known) + 180) % 360 - 180).sum()
        if abs(to_the_right) <= _STRAIGHT_DEGREES:
            return "straight_on"
        if abs(to_the_right) >= _U_TURN_DEGREES:
            return "u_turn"
        return "right_turn" if to_the_right > 0 else "left_turn"
