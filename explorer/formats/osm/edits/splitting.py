"""Splitting ways, so that a new restriction's `from` and `to` end at its `via`.

A split changes every relation that has the way as a member. So it is done only where the file is known to
hold them all, and they are all restrictions, whose members we know how to mend.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import count, groupby, pairwise
from typing import NamedTuple

import numpy as np

from explorer.formats.osm.edits.finding import nodes_along, way_id_of
from explorer.formats.osm.extract import Extract
from explorer.formats.osm.members import Arcs, Move
from explorer.formats.osm.objects import degrees, find
from explorer.graph.source.mapped import Member
from explorer.graph.space.geometry import great_circle
from explorer.support.memo import memo

NO_VERSIONS = "The file has no versions, which a change needs. Download the place, or use an editor."
_OF_THE_WHOLE_WAY = ("duration", "distance", "length", "step_count", "capacity", "area")


class NeedsEditor(Exception):
    """Why a change cannot be written here."""


class Cut(NamedTuple):
    way: int
    node: int


class WayPart(NamedTuple):
    id: int  # negative for a new one
    version: int
    tags: dict[str, str]
    nodes: tuple[int, ...]


def _way(extract: Extract, way_id: int) -> WayPart:
    ways = extract.survey.ways
    row = ways.row(way_id)
    assert row is not None
    nodes = tuple(ways.members[ways.members_of(row)].tolist())
    return WayPart(way_id, max(ways.versions.item(row), 0), ways.tags(row, extract.survey.strings), nodes)


@memo
def _parents(extract: Extract) -> dict[int, list[Move]]:
    """Returns the restrictions by the ids of their member ways."""
    parents = defaultdict(list)
    for relation in extract.moves:
        for way_id in {member.ref for member in relation.members if member.type == "way"}:
            parents[way_id].append(relation)
    return dict(parents)


def cuts_for(extract: Extract, run: Arcs) -> set[Cut]:
    """Returns where ways must be split before a relation can state this run. Raises NeedsEditor."""
    tails = extract.pieces.tail_ids
    ends = [Cut(way_id_of(extract, run[0]), tails.item(run[0] ^ 1))]
    ends.append(Cut(way_id_of(extract, run[-1]), tails.item(run[-1])))
    for stretch in _via_stretches(extract, run):
        way_id = way_id_of(extract, stretch[0])
        ends += [Cut(way_id, tails.item(stretch[0])), Cut(way_id, tails.item(stretch[-1] ^ 1))]
    cuts = set()
    for end in ends:
        way = _way(extract, end.way)
        if not way.version:
            raise NeedsEditor(NO_VERSIONS)
        if way.nodes.count(end.node) > 1:
            raise NeedsEditor(f"Way {way.id} passes node {end.node} twice; split it in an editor.")
        if end.node in way.nodes[1:-1]:
            if reason := _danger(extract, way, end.node):
                raise NeedsEditor(f"Way {way.id} must be split at node {end.node} in an editor, as {reason}.")
            cuts.add(end)
    _require_one_reading(extract, run, cuts)
    return cuts


def _via_stretches(extract: Extract, run: Arcs) -> list[list[int]]:
    return [list(arcs) for _, arcs in groupby(run[1:-1], lambda arc: way_id_of(extract, arc))]


def _danger(extract: Extract, way: WayPart, node: int) -> str:
    """Returns why the way cannot be split here; nothing if it can."""
    survey = extract.survey
    if find(survey.in_other_relations, way.id) is not None:
        return "it is part of a route or another such relation"
    if not survey.has_all_parents:
        return "the file may lack relations that it is part of"
    if whole := [key for key in _OF_THE_WHOLE_WAY if key in way.tags]:
        return f"its tag '{whole[0]}' speaks of the whole way"
    for parent in _parents(extract).get(way.id, ()):
        is_end = any(each.ref == way.id and each.role.strip() in ("from", "to") for each in parent.members)
        touching = [each for each in way.nodes if each in _via_nodes(extract, parent)]
        is_unclear = is_end and (len(touching) != 1 or touching == [node])
        if is_unclear or parent.fault or parent.version <= 0:
            return f"it is unclear which part relation {parent.id} means"
    return ""


def _via_nodes(extract: Extract, relation: Move) -> set[int]:
    """Returns the nodes at which a move may enter or leave the relation's via."""
    via = [member for member in relation.members if member.role.strip() == "via"]
    nodes = {member.ref for member in via if member.type == "node"}
    for member in via:
        if member.type == "way" and extract.survey.ways.row(member.ref) is not None:
            way = _way(extract, member.ref)
            nodes |= {way.nodes[0], way.nodes[-1]}
    return nodes


def _require_one_reading(extract: Extract, run: Arcs, cuts: set[Cut]) -> None:
    if len(run) == 2:
        return
    split = SplitWays(extract, cuts)
    start, *via, end = (split.part_of(arc) for arc in run)
    driven = [part.id for part, _ in groupby(via)]
    has_u_turn = any(after == before ^ 1 for before, after in pairwise(run))
    if has_u_turn or len({start.id, *driven, end.id}) < len(driven) + 2:
        raise NeedsEditor("It drives a way twice, which a relation cannot say.")
    tails = extract.pieces.tail_ids
    if tails[run[-1]] in start.nodes and tails[run[1]] in end.nodes:
        way_id = way_id_of(extract, run[0])
        raise NeedsEditor(f"Its members could also be read backwards; split way {way_id} in an editor.")


class SplitWays:
    """The ways after these cuts. Of each, the longest part keeps the id."""

    def __init__(self, extract: Extract, cuts: Collection[Cut]) -> None:
        self._extract = extract
        self._new_ids = count(int(extract.survey.ways.ids.min(initial=0)) - 1, -1)
        self.parts: dict[int, list[WayPart]] = {}  # by the old way's id, in order along it
        for way_id, its_cuts in groupby(sorted(cuts), lambda cut: cut.way):
            self.parts[way_id] = self._split(_way(extract, way_id), {cut.node for cut in its_cuts})

    def _split(self, way: WayPart, nodes: set[int]) -> list[WayPart]:
        ways = self._extract.survey.ways
        points = degrees(ways.member_places[ways.members_of(ways.row(way.id) or 0)])
        metres = np.nan_to_num(great_circle(points[:-1], points[1:]))
        spans = list(pairwise([0, *sorted(map(way.nodes.index, nodes)), len(way.nodes) - 1]))
        longest = max(spans, key=lambda span: metres[span[0] : span[1]].sum())
        parts = []
        for first, last in spans:
            part = way._replace(nodes=way.nodes[first : last + 1])
            parts.append(
                part if (first, last) == longest else part._replace(id=next(self._new_ids), version=0)
            )
        return parts

    def part_of(self, arc: int) -> WayPart:
        way_id = way_id_of(self._extract, arc)
        step = next(pairwise(nodes_along(self._extract, arc & ~1)))
        parts = (part for part in self.parts.get(way_id, ()) if step in pairwise(part.nodes))
        return next(parts, None) or _way(self._extract, way_id)

    def members_for(self, run: Arcs) -> tuple[Member, ...]:
        """Returns the members of a new relation that states this run."""
        start, *middle, end = (self.part_of(arc).id for arc in run)
        via = [Member("way", way_id, "via") for way_id, _ in groupby(middle)]
        via = via or [Member("node", self._extract.pieces.tail_ids.item(run[-1]), "via")]
        return Member("way", start, "from"), *via, Member("way", end, "to")

    def parents(self) -> Iterator[Move]:
        """Yields the mapped restrictions that have a split way as a member."""
        for way_id in self.parts:
            yield from _parents(self._extract).get(way_id, ())

    def mended_members(self, relation: Move) -> tuple[Member, ...]:
        """Returns a mapped relation's members, each split way replaced by the parts that it means."""
        return tuple(part for member in relation.members for part in self._meant(member, relation))

    def _meant(self, member: Member, relation: Move) -> list[Member]:
        if member.type != "way" or member.ref not in self.parts:
            return [member]
        parts: Sequence[WayPart] = self.parts[member.ref]
        if member.role.strip() in ("from", "to"):
            via_nodes = _via_nodes(self._extract, relation)
            parts = [part for part in parts if not via_nodes.isdisjoint(part.nodes)]
        elif member.role.strip() == "via":
            in_order, in_any_order = relation.readings[0]
            arcs = (in_order or in_any_order)[0][1:-1]
            is_backward = any(arc & 1 for arc in arcs if way_id_of(self._extract, arc) == member.ref)
            parts = parts[::-1] if is_backward else parts
        return [member._replace(ref=part.id) for part in parts]
