"""Edits as a project stores them, and fitting those to the source as it is now."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, NamedTuple

from explorer.formats.project.entries import Entry
from explorer.formats.project.own_ids import by_own_ids, own_ids_in
from explorer.formats.project.roads import NoFit, Road, Roads, roads_of
from explorer.graph import commands
from explorer.graph.commands import Command, edges_named, nodes_named
from explorer.graph.edits.edit_list import PRICED
from explorer.graph.graph import Graph
from explorer.graph.policies import UTURN_POLICIES
from explorer.graph.source.profile import VEHICLES
from explorer.graph.source.work import EVERYBODY, Edit, Misfit, Scope
from explorer.graph.space.projected import as_stored
from explorer.support import limits
from explorer.support.errors import require_choice

# The names of these classes' fields are part of the format.
KINDS: dict[str, Any] = {
    "ban": commands.Ban,
    "allow": commands.Allow,
    "set turn cost": commands.SetPrice,
    "set cost": commands.SetCost,
    "set access": commands.SetAccess,
    "set U-turns": commands.SetUturns,
    "add node": commands.AddNode,
    "move node": commands.MoveNode,
    "label node": commands.LabelNode,
    "delete node": commands.DeleteNode,
    "add edge": commands.AddEdge,
    "delete edge": commands.DeleteEdge,
}
_ACCESS = ("open", "destination", "closed")
_ON_RUN = (commands.Ban, commands.Allow, commands.SetPrice)
_ON_EDGE = (commands.SetCost, commands.SetAccess, commands.DeleteEdge)


class StoredEdit(NamedTuple):
    edit: Edit  # with no edges yet, if it has roads
    roads: tuple[Road, ...]
    entry: Mapping[str, Any]
    own_ids: Mapping[str, str]


def stored_edits(original: Graph, edits: Sequence[Edit]) -> Iterator[dict[str, Any]]:
    roads = roads_of(original, [Road(edge, ()) for edit in edits for edge in edges_named(edit.command)])
    for edit in edits:
        if isinstance(edit.command, commands.AddEdge):
            roads.add(edit.command)
        named = [roads.named(edge) or Road(edge, ()) for edge in edges_named(edit.command)]
        own_ids = own_ids_in(original, edit.command, named)
        yield stored_edit(edit, named) | ({"own_ids": own_ids} if own_ids else {})


def stored_edit(edit: Edit, roads: Sequence[Road]) -> dict[str, Any]:
    command, scope = edit.command, edit.scope
    entry: dict[str, Any] = {"edit": next(name for name, kind in KINDS.items() if type(command) is kind)}
    entry |= vars(command)
    if isinstance(command, _ON_RUN + _ON_EDGE):
        del entry["run" if isinstance(command, _ON_RUN) else "edge"]
        entry["roads"] = [road.stored() for road in roads]
    if isinstance(command, commands.SetAccess):
        entry["access"] = _ACCESS[command.access]
    who = {"except": scope.excepted} if scope.is_general else {"vehicles": scope.bound}
    optional = {"unit": edit.unit, **who, "hours": scope.hours}
    return entry | {name: value for name, value in optional.items() if value}


def read_edit(entry: Entry) -> StoredEdit:
    """Raises LineError for what is no edit, whatever the source holds."""
    with entry.blamed():
        require_choice("edit", entry.take("edit", str), KINDS)
        kind = KINDS[entry["edit"]]
        roads = tuple(map(Road.read, entry.take_list("roads", dict, 1 if kind in _ON_EDGE else None)))
        if kind in _ON_RUN and not 2 <= len(roads) <= limits.BAN_EDGES:
            raise entry.fault(f"'roads' must have from 2 to {limits.BAN_EDGES:,} entries")
        own = entry.take("own_ids", dict, Entry())
        values = {each.name: _field(entry, kind, each.name, each.type) for each in fields(kind)}
        return StoredEdit(
            Edit(kind(**values), _scope(entry), entry.take("unit", str, "")),
            roads,
            entry,
            {name: own.take(name, str) for name in own},
        )


def _field(entry: Entry, kind: type, name: str, field_type: Any) -> Any:
    if name == "run" or (name == "edge" and kind in _ON_EDGE):
        return () if name == "run" else 0
    if name == "access":
        require_choice("access", entry.take(name, str), _ACCESS)
        return _ACCESS.index(entry[name])
    value = entry.take(name, field_type, "") if name == "label" else entry.take(name, field_type)
    if name == "policy":
        require_choice("U-turn policy", value, UTURN_POLICIES)
    if name == "cost" and not 0 <= value <= limits.COST:
        raise entry.fault(f"a cost must be a number from 0 to {limits.COST:g}")
    return value


def _scope(entry: Entry) -> Scope:
    named, excepted = entry.take_list("vehicles", str), entry.take_list("except", str)
    for vehicle in (*named, *excepted):
        require_choice("vehicle", vehicle, VEHICLES)
    if hours := entry.take("hours", str, "").strip():
        from explorer.formats.osm.edits.signs import checked_hours  # slow to import

        hours = checked_hours(hours)
    return Scope(frozenset(named or EVERYBODY) - set(excepted), hours)


def fitted(original: Graph, stored: Sequence[StoredEdit]) -> tuple[list[Edit], list[Misfit]]:
    """Returns the edits by the source's present ids, and those whose roads it no longer has."""
    edits, misfits, renamed = [], [], []
    for each in stored:
        try:
            command, roads = by_own_ids(original, each.edit.command, each.roads, each.own_ids)
            renamed.append(each._replace(edit=each.edit._replace(command=command), roads=roads))
        except NoFit as reason:
            misfits.append(Misfit(each.entry, _title(each), str(reason), None))
    fitter = _Fitter(original, roads_of(original, [road for each in renamed for road in each.roads]))
    for each in renamed:
        try:
            edits += [each.edit._replace(command=command) for command in fitter.fitted(each)]
        except NoFit as reason:
            misfits.append(Misfit(each.entry, _title(each), str(reason), fitter.position(each)))
    return edits, misfits


def _title(stored: StoredEdit) -> str:
    if not stored.roads:
        return str(stored.edit.command)
    cost = f" to {stored.edit.command.cost:g}" if isinstance(stored.edit.command, PRICED) else ""
    roads = (stored.own_ids.get(f"e{road.edge}") or str(road) for road in stored.roads)
    return f"{stored.entry['edit']}: {' → '.join(roads)}{cost}"


class _Fitter:
    def __init__(self, original: Graph, roads: Roads) -> None:
        self._original = original
        self._roads = roads
        self._drawn_nodes: dict[int, bool] = {}  # whether each could be added
        self._deleted_nodes: set[int] = set()
        self._deleted_edges: set[int] = set()

    def fitted(self, stored: StoredEdit) -> list[Command]:
        command = stored.edit.command
        if isinstance(command, _ON_RUN):
            return [replace(command, run=self._roads.run_of(stored.roads))]
        if isinstance(command, commands.DeleteEdge):
            return self._deletions(stored.roads[0])
        if isinstance(command, commands.SetCost):
            shares = self._roads.edges_of(stored.roads[0]).items()
            return [commands.SetCost(edge, command.cost * share) for edge, share in shares]
        if isinstance(command, commands.SetAccess):
            return [replace(command, edge=edge) for edge in self._roads.edges_of(stored.roads[0])]
        if isinstance(command, commands.AddNode | commands.MoveNode):  # once, a projected source was a plane
            x, y = as_stored(self._original.crs, command.x, command.y)
            command = replace(command, x=x, y=y)
        if isinstance(command, commands.AddNode):
            self._add_node(command)
        elif isinstance(command, commands.DeleteNode):
            self._deleted_nodes.add(command.node)
        else:
            self._require_nodes(command)
        if isinstance(command, commands.AddEdge):
            self._add_edge(command)
        return [command]

    def _deletions(self, road: Road) -> list[Command]:
        edges = self._roads.edges_of(road)
        self._deleted_edges |= edges.keys()
        return list(map(commands.DeleteEdge, edges))

    def _add_node(self, new: commands.AddNode) -> None:
        """The source may have gained this very node, which is no clash."""
        is_free = new.node in self._deleted_nodes or not self._roads.has_node(new.node)
        self._drawn_nodes[new.node] = is_free or self._roads.position(new.node) == (new.x, new.y)
        if not self._drawn_nodes[new.node]:
            raise NoFit(f"the source has another n{new.node} now")

    def _add_edge(self, new: commands.AddEdge) -> None:
        edge = None if new.edge in self._deleted_edges else self._original.find_edge(new.edge)
        if edge is not None and self._original.end_ids(edge) != (new.tail, new.head):
            raise NoFit(f"the source has another e{new.edge} now")
        self._roads.add(new)

    def _require_nodes(self, command: Command) -> None:
        for node in nodes_named(command):
            if not self._drawn_nodes.get(node, True):
                raise NoFit(f"n{node} could not be added")
            if node not in self._drawn_nodes and not self._roads.has_node(node):
                raise NoFit(f"n{node} is gone")

    def position(self, stored: StoredEdit) -> tuple[float, float] | None:
        """Returns that of the first of its nodes that is still there, starting at a turn's junction."""
        nodes = [*nodes_named(stored.edit.command), *(n for road in stored.roads for n in road.nodes[::-1])]
        return next(filter(None, map(self._roads.position, nodes)), None)
