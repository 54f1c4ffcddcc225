"""From a restriction relation's members to the runs of arcs that they may mean, for any vehicle."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from explorer.formats.osm.objects import TYPES
from explorer.formats.osm.pieces import Pieces
from explorer.formats.osm.rules.conditions import Tags, conditional_values
from explorer.formats.osm.survey import Survey
from explorer.graph.source.mapped import Member
from explorer.support.limits import BAN_EDGES

Arcs = tuple[int, ...]

AMBIGUOUS = "its members can be read in more than one way"
_ORDERS_TRIED = 10_000
_VIA_WAYS = 100


class Move(NamedTuple):
    """A relation, read with all roads open in both directions."""

    id: int
    version: int
    tags: dict[str, str]
    members: tuple[Member, ...]
    position: tuple[float, float] | None
    # For each pair of from and to, every run that joins them, best first: in the members' order, then in any.
    readings: tuple[tuple[list[Arcs], list[Arcs]], ...] = ()
    fault: str = ""  # with readings, one that could be worked around
    hitch: str = ""  # its kind, as in `Restriction`


class _Broken(Exception):
    """Why the members give no move."""

    def __init__(self, fault: str, hitch: str = "members") -> None:
        super().__init__(fault)
        self.hitch = hitch


def sign_of(tags: Tags) -> str:
    """The relation's value, such as "no_left_turn", ignoring the vehicles and hours that it is for."""
    keys = sorted((key for key in tags if key.partition(":")[0] == "restriction"), key=len)
    values = [value for key in keys for value, _ in conditional_values(tags[key])]
    return next(
        (value for value in values if value.startswith(("no_", "only_"))), values[0] if values else ""
    )


class Reader:
    def __init__(self, survey: Survey, pieces: Pieces, is_road: np.ndarray) -> None:
        self._is_road = is_road
        self._survey = survey
        self._pieces = pieces

    def read(self, row: int) -> Move:
        relations, strings = self._survey.restrictions, self._survey.strings
        own = relations.members_of(row)
        columns = (
            column[own].tolist() for column in (relations.member_types, relations.members, relations.roles)
        )
        members = tuple(
            Member(TYPES[kind], ref, strings[role]) for kind, ref, role in zip(*columns, strict=True)
        )
        tags = relations.tags(row, strings)
        move = Move(
            relations.ids.item(row), relations.versions.item(row), tags, members, self._position(members)
        )
        try:
            return self._with_readings(move)
        except _Broken as fault:
            return move._replace(fault=str(fault), hitch=fault.hitch)

    def _position(self, members: tuple[Member, ...]) -> tuple[float, float] | None:
        via_first = sorted(members, key=lambda member: member.role != "via")
        return next(filter(None, (self._position_of(member, members) for member in via_first)), None)

    def _position_of(self, member: Member, members: tuple[Member, ...]) -> tuple[float, float] | None:
        ways = self._survey.ways
        objects = self._survey.nodes if member.type == "node" else ways
        row = objects.row(member.ref) if member.type != "relation" else None
        if row is not None and (position := objects.position(row)):
            return position
        if member.type == "node":  # a file with locations on ways lacks the node itself
            for way in (ways.row(other.ref) for other in members if other.type == "way"):
                if way is not None and (position := ways.position(way, of_node=member.ref)):
                    return position
        return None

    def _with_readings(self, move: Move) -> Move:
        sign = sign_of(move.tags)
        starts, via, ends = (_in_role(move.members, role) for role in ("from", "via", "to"))
        if any(member.type != "way" for member in via) and (len(via) > 1 or via[0].type != "node"):
            raise _Broken("its 'via' is neither one node nor ways")
        if via[0].type == "way":
            self._require_roads(via)
        leftovers: list[Member] = []
        for listed, sign_for_several in ((starts, "no_entry"), (ends, "no_exit")):
            if len(listed) > 1:
                via_nodes = set().union(*map(self._nodes, via))
                apart = [member for member in listed if not self._nodes(member) & via_nodes]
                if len(apart) < len(listed):
                    leftovers += apart
                    listed[:] = [member for member in listed if member not in apart]
            if len(listed) > 1 and sign != sign_for_several:
                raise _Broken(f"it has several '{listed[0].role}' members")
            self._require_roads(listed)
        readings = tuple(self._readings(start, via, end, sign) for start in starts for end in ends)
        if not all(in_order or in_any_order for in_order, in_any_order in readings):
            raise _Broken("its members do not connect", "unconnected")
        named = ", ".join(f"'{member.role}' {member.type} {member.ref}" for member in leftovers)
        if leftovers:
            return move._replace(
                readings=readings, fault=f"its {named} does not touch the via", hitch="leftover"
            )
        return move._replace(readings=readings)

    def _require_roads(self, members: list[Member]) -> None:
        for member in members:
            role = member.role
            if member.type != "way":
                raise _Broken(f"its '{role}' is no way")
            if self._arcs(member):
                continue
            row = self._survey.ways.row(member.ref)
            if row is None or self._is_road[row]:  # or it lacks its nodes, or lies outside the box
                raise _Broken(f"its '{role}' way is missing", "outside")
            raise _Broken(f"its '{role}' way is no road", "no road")

    def _arcs(self, way: Member) -> list[int]:
        row = self._survey.ways.row(way.ref)
        return [] if row is None else self._pieces.arcs_of(row)

    def _nodes(self, member: Member) -> set[int]:
        ways = self._survey.ways
        if member.type == "node":
            return {member.ref}
        row = ways.row(member.ref) if member.type == "way" else None
        return set() if row is None else set(ways.members[ways.members_of(row)].tolist())

    def _tail(self, arc: int) -> int:
        return self._pieces.tail_ids.item(arc)

    def _head(self, arc: int) -> int:
        return self._pieces.tail_ids.item(arc ^ 1)

    def _readings(
        self, start: Member, via: list[Member], end: Member, sign: str
    ) -> tuple[list[Arcs], list[Arcs]]:
        def approaches(node: int) -> list[int]:
            return [arc for arc in self._arcs(start) if self._head(arc) == node]

        def exits(node: int) -> list[int]:
            return [arc for arc in self._arcs(end) if self._tail(arc) == node]

        if via[0].type == "node":
            turns: list[Arcs] = [(a, b) for a in approaches(via[0].ref) for b in exits(via[0].ref)]
            if sign == "no_u_turn" and start.ref == end.ref:
                turns = [(approach, onward) for approach, onward in turns if onward == approach ^ 1]
            return turns, []
        if len(via) > _VIA_WAYS or sum(len(self._arcs(way)) for way in via) // 2 > BAN_EDGES - 2:
            raise _Broken("its via ways are too long")
        passages = [self._passages(way) for way in via]

        def runs(in_order: bool) -> list[Arcs]:
            return [
                (approach, *middle, onward)
                for middle in self._chains(passages, in_order)
                for approach in approaches(self._tail(middle[0]))
                for onward in exits(self._head(middle[-1]))
            ]

        in_order = runs(in_order=True)
        try:
            return in_order, runs(in_order=False) if len(via) > 1 else []
        except _Broken:
            if in_order:
                return in_order, []
            raise

    def _passages(self, way: Member) -> list[Arcs]:
        """The arcs of the whole way, in each direction in which they connect."""
        arcs = self._arcs(way)
        runs = (tuple(arcs[::2]), tuple(arcs[::-2]))
        return [run for run in runs if self._pieces.is_connected(run)]

    def _chains(self, passages: list[list[Arcs]], in_order: bool) -> Iterator[Arcs]:
        """Every connected drive through all the via ways."""
        open_ends: list[tuple[Arcs, list[list[Arcs]]]] = [((), passages)]
        for _ in range(_ORDERS_TRIED):
            if not open_ends:
                return
            driven, left = open_ends.pop()
            if not left:
                yield driven
            for at, runs in enumerate(left[:1] if in_order else left):
                for run in runs:
                    if not driven or self._head(driven[-1]) == self._tail(run[0]):
                        open_ends.append((driven + run, left[:at] + left[at + 1 :]))
        raise _Broken(AMBIGUOUS, "ambiguous")


def _in_role(members: tuple[Member, ...], role: str) -> list[Member]:
    found = list(
        dict.fromkeys(member._replace(role=role) for member in members if member.role.strip() == role)
    )
    if not found:
        raise _Broken(f"it has no '{role}' member")
    return found
