"""From the user's edits to the changes of restriction relations that would make them true."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from explorer.graph import commands
from explorer.graph.bans import BARRIER
from explorer.graph.commands import EdgeIds
from explorer.graph.difference import difference
from explorer.graph.graph import Graph
from explorer.graph.mapped import Member, Restriction, Way
from explorer.model.online.links import OsmObject, is_from_osm, node_object, road_object
from explorer.model.rules.angles import direction_word, move_lines, turning
from explorer.model.rules.junctions import run_name
from explorer.model.rules.restrictions import ROLES

CREATE, MODIFY, DELETE = "create", "modify", "delete"
_NO_VERSIONS = "The file has no versions, which a change needs. Download the place, or use an editor."
_NO_WAYS = "A converted file knows no ways or versions. Open the extract itself, or use an editor."


class Relation(NamedTuple):
    id: int  # 0 for a new one
    version: int
    tags: dict[str, str]
    members: tuple[Member, ...]


class Fix(NamedTuple):
    """A row of the list of edits. With no `relation`, `remark` says why it cannot be sent."""

    title: str
    remark: str
    edges: tuple[int, ...] = ()  # by number
    subject: OsmObject | None = None  # what to open in an editor
    action: str = ""
    relation: Relation | None = None


class _NotExportable(Exception):
    """Why an edit cannot be said as a change of relations."""


def ban_runs(graph: Graph) -> set[EdgeIds]:
    """Returns the edge ids of each ban, except those of barriers."""
    bans = graph.bans
    ids = graph.network.edge_ids[bans.edges].tolist()
    spans = zip(pairwise(bans.first.tolist()), bans.relation.tolist(), strict=True)
    return {tuple(ids[begin:end]) for (begin, end), relation in spans if relation != BARRIER}


def list_fixes(saved: Graph, graph: Graph) -> list[Fix]:
    """Returns a row an edit. An extract's bans are compared with its relations, so saving keeps the rows."""
    planner = _Planner(graph) if graph.mapped else None
    fixes = list(planner.fixes()) if planner else []
    for edit in difference(saved, graph):
        if not (planner and isinstance(edit, commands.Ban | commands.Allow) and planner.covers(edit.run)):
            fixes.append(_without_relation(graph, edit))
    return fixes


def _without_relation(graph: Graph, edit: commands.Command) -> Fix:
    edges = tuple(edge for edge in graph.find_edges(commands.edges_named(edit)).tolist() if edge >= 0)
    title = str(edit)[:1].upper() + str(edit)[1:]
    subject = road_object(graph, edges[0]) if edges else None
    if not is_from_osm(graph):
        return Fix(title, "", edges)
    if not isinstance(edit, commands.Ban | commands.Allow) or len(edges) < len(edit.run):
        return Fix(title, "Only bans can be exported; make this change in an editor.", edges, subject)
    title = f"{type(edit).__name__} {run_name(graph, edges)}"
    subject = node_object(graph, graph.network.head.item(edges[0]))
    if graph.mapped:
        return Fix(
            title, "This ban stands for a barrier; change the node's tags in an editor.", edges, subject
        )
    owner = next((each for each in graph.restrictions.values() if edit.run in each.banned), None)
    return Fix(title, _NO_WAYS, edges, OsmObject("relation", owner.id) if owner else subject)


class _Sign(NamedTuple):
    """The bans that one relation would state."""

    move: EdgeIds
    is_only: bool
    bans: frozenset[EdgeIds]

    @property
    def verb(self) -> str:
        return "Only" if self.is_only else "Ban"


class _Planner:
    """Turns edited bans into relations, an approach at a time, as one `only_…` may stand for several."""

    def __init__(self, graph: Graph) -> None:
        assert graph.mapped is not None
        self._graph = graph
        self._mapped = graph.mapped
        self._banned = ban_runs(graph)
        self._imported = {run for each in graph.restrictions.values() for run in each.banned}
        # A ban that went with a deleted road was not lifted.
        self._lifted = {run for run in self._imported - self._banned if min(graph.find_edges(run)) >= 0}

    def covers(self, run: EdgeIds) -> bool:
        return run in self._imported or run in self._banned

    def fixes(self) -> Iterator[Fix]:
        added: dict[int, set[EdgeIds]] = defaultdict(set)
        for run in self._banned - self._imported:
            added[run[0]].add(run)
        for old in self._graph.restrictions.values():
            if lifted := self._lifted.intersection(old.banned):
                approach = min(lifted)[0]
                try:
                    yield from list(self._rewritten(old, added[approach]))
                except _NotExportable as refusal:
                    subject = OsmObject("relation", old.id)
                    yield self._fix("Allow", min(lifted), str(refusal))._replace(subject=subject)
        for approach in sorted(added):
            for sign in self._signs(added[approach]):
                try:
                    yield self._created(sign, {"type": "restriction"}, None)
                except _NotExportable as refusal:
                    yield self._fix(sign.verb, sign.move, str(refusal))

    def _rewritten(self, old: Restriction, added: set[EdgeIds]) -> Iterator[Fix]:
        """Yields what replaces a partly lifted relation. New bans that it takes over leave `added`."""
        if not old.version:
            raise _NotExportable(_NO_VERSIONS)
        if any(old.value not in value for value in _sign_tags(old.tags).values()):
            raise _NotExportable(
                f"Relation {old.id} says something else to other vehicles; change it in an editor."
            )
        kept = set(old.banned) - self._lifted
        if kept and old.value in ("no_entry", "no_exit"):
            yield self._without_lifted_members(old, kept)
            return
        signs = [sign for sign in self._signs(kept | added) if sign.bans & kept]
        if not kept and len(replacements := self._signs(added)) == 1 and self._is_exportable(replacements[0]):
            signs = replacements
        if not signs:
            relation = Relation(old.id, old.version, old.tags, old.members)
            remark = f"Deletes relation {old.id} ({old.value})."
            yield self._fix("Allow", old.banned[0], remark, DELETE, relation)
            return
        others = tuple(member for member in old.members if member.role.strip() not in ROLES)
        value, members = self._value_and_members(signs[0])
        relation = Relation(old.id, old.version, _with_value(old.tags, old.value, value), members + others)
        remark = f"Changes relation {old.id} from {old.value} to {value}."
        yield self._fix(signs[0].verb, signs[0].move, remark, MODIFY, relation)
        for sign in signs[1:]:
            yield self._created(sign, old.tags, old.value)
        added.difference_update(*(sign.bans for sign in signs))

    def _without_lifted_members(self, old: Restriction, kept: set[EdgeIds]) -> Fix:
        role, end = ("from", 0) if old.value == "no_entry" else ("to", -1)
        lifted = sorted(set(old.banned) - kept)
        gone = {self._way(run[end]).id for run in lifted}
        members = tuple(each for each in old.members if each.role.strip() != role or each.ref not in gone)
        remark = f"Takes a '{role}' way out of relation {old.id} ({old.value})."
        return self._fix("Allow", lifted[0], remark, MODIFY, Relation(old.id, old.version, old.tags, members))

    def _created(self, sign: _Sign, tags: dict[str, str], old_value: str | None) -> Fix:
        value, members = self._value_and_members(sign)
        tags = _with_value(tags, old_value, value) if old_value else {**tags, "restriction": value}
        remark = f"Creates a {value} relation."
        return self._fix(sign.verb, sign.move, remark, CREATE, Relation(0, 0, tags, members))

    def _fix(
        self, verb: str, run: EdgeIds, remark: str, action: str = "", relation: Relation | None = None
    ) -> Fix:
        edges = tuple(self._graph.find_edges(run).tolist())
        subject = node_object(self._graph, self._graph.network.head.item(edges[0]))
        if relation and relation.id:
            subject = OsmObject("relation", relation.id)
        return Fix(f"{verb} {run_name(self._graph, edges)}", remark, edges, subject, action, relation)

    def _signs(self, runs: set[EdgeIds]) -> list[_Sign]:
        """Returns signs for one approach's bans: `only_…` if they leave one exit, and `no_…` for the rest."""
        signs = []
        turns = frozenset(run for run in runs if len(run) == 2)
        if len(turns) > 1:
            graph, approach = self._graph, min(turns)[0]
            exits = graph.network.edge_ids[graph.exits(graph.network.head[graph.find_edges([approach])[0]])]
            allowed = [
                (approach, onward) for onward in exits.tolist() if (approach, onward) not in self._banned
            ]
            if len(allowed) == 1 and self._is_exportable(only := _Sign(allowed[0], True, turns)):
                signs.append(only)
                runs = runs - turns
        return signs + [_Sign(run, False, frozenset([run])) for run in sorted(runs)]

    def _is_exportable(self, sign: _Sign) -> bool:
        try:
            self._value_and_members(sign)
        except _NotExportable:
            return False
        return True

    def _value_and_members(self, sign: _Sign) -> tuple[str, tuple[Member, ...]]:
        """Returns the relation's value and members, or raises why no relation can state the sign."""
        move = sign.move
        start, end = self._way(move[0]), self._way(move[-1])
        entry, exit_ = self._ends(move[0])[1], self._ends(move[-1])[0]
        _require_end(start, entry)
        _require_end(end, exit_)
        via_ways = [Member("way", way, "via") for way in self._via_ways(move[1:-1])]
        via = via_ways or [Member("node", entry, "via")]
        if len(via) == 1 and len(move) > 2 and exit_ in start.node_ids and entry in end.node_ids:
            raise _NotExportable(
                f"Its members could also be read backwards; split way {start.id} in an editor."
            )
        if not (start.version and end.version):
            raise _NotExportable(_NO_VERSIONS)
        lines = move_lines(self._graph, move)
        turns_back = len(move) == 2 and start.id == end.id
        word = "u_turn" if turns_back or not lines else direction_word(turning(lines))
        members = (Member("way", start.id, "from"), *via, Member("way", end.id, "to"))
        return f"{'only' if sign.is_only else 'no'}_{word}", members

    def _via_ways(self, middle: EdgeIds) -> list[int]:
        ways = []
        for way_id, group in groupby(middle, lambda edge_id: self._way(edge_id).id):
            driven, whole = tuple(group), tuple(self._mapped.edges_of(way_id))
            if way_id in ways:
                raise _NotExportable(f"It drives way {way_id} twice, which a relation cannot say.")
            _require_end(self._way(driven[0]), self._ends(driven[0])[0])
            _require_end(self._way(driven[0]), self._ends(driven[-1])[1])
            if driven not in (whole[::2], whole[::-2]):
                raise _NotExportable(f"It turns back on way {way_id}, which a relation cannot say.")
            ways.append(way_id)
        return ways

    def _way(self, edge_id: int) -> Way:
        if (way := self._mapped.way_of(edge_id)) is None:
            raise _NotExportable("It uses a road that you drew; map that in an editor first.")
        return way

    def _ends(self, edge_id: int) -> tuple[int, int]:
        ends = self._mapped.ends_of(edge_id)
        assert ends is not None
        return ends


def _require_end(way: Way, node: int) -> None:
    if not way.ends_at(node) or way.node_ids.count(node) > 1:
        raise _NotExportable(f"Way {way.id} must be split at node {node} first, which an editor does safely.")


def _sign_tags(tags: dict[str, str]) -> dict[str, str]:
    """Returns the tags that name a sign, unlike `restriction:source` or `restriction:bicycle=none`."""
    named = {key: value for key, value in tags.items() if key.partition(":")[0] == "restriction"}
    return {key: value for key, value in named.items() if "no_" in value or "only_" in value}


def _with_value(tags: dict[str, str], old: str, new: str) -> dict[str, str]:
    return tags | {key: value.replace(old, new) for key, value in _sign_tags(tags).items()}
