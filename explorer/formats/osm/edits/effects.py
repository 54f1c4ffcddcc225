"""What edits do to one profile's graph of an extract, and which of them do nothing to any."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from explorer.formats.osm.access import Access
from explorer.formats.osm.edits.rewriting import arc_rules, is_on_relations, rewrites
from explorer.formats.osm.extract import Extract
from explorer.formats.osm.restrictions import judge
from explorer.formats.osm.rules.conditions import Situation, depends_on_time
from explorer.formats.osm.rules.passages import read_node
from explorer.formats.osm.rules.vehicles import VEHICLES
from explorer.graph import commands
from explorer.graph.commands import Command, EdgeIds
from explorer.graph.graph import CLOSED
from explorer.graph.source.mapped import Restriction
from explorer.graph.source.work import Edit, Scope


class Effects:
    def __init__(
        self, extract: Extract, access: Access, vehicle: str, restrictions: Mapping[int, Restriction]
    ) -> None:
        self._extract = extract
        self._access = access
        self._vehicle = vehicle
        self._restrictions = restrictions
        self._banned_by: dict[EdgeIds, set[int]] = defaultdict(set)
        for restriction in restrictions.values():
            for run in restriction.banned:
                self._banned_by[run].add(restriction.id)

    def commands_for(self, edits: Sequence[Edit]) -> list[Command]:
        direct = [
            edit.command
            for edit in edits
            if self._binds(edit.scope) and (not is_on_relations(self._extract, edit) or self._opens(edit))
        ]
        return [*direct, *self._ban_changes(edits)]

    def _binds(self, scope: Scope) -> bool:
        if self._vehicle not in scope.vehicles:
            return False
        return not scope.hours or bool(self._access.situation.holds(scope.hours))

    def _opens(self, edit: Edit) -> bool:
        return isinstance(edit.command, commands.Allow) and self._crosses_barrier(edit.command.run)

    def _crosses_barrier(self, run: EdgeIds) -> bool:
        node = _node_crossed(self._extract, run)
        return node is not None and self._access.at_node(node).access == CLOSED

    def _ban_changes(self, edits: Sequence[Edit]) -> Iterator[Command]:
        changes = rewrites(self._extract, edits)
        replaced = {change.before.id for change in changes if change.before}
        banned = {
            run for change in changes if change.after for run in judge(change.after, self._access).banned
        }
        for run in sorted({run for each in replaced for run in self._restrictions[each].banned} - banned):
            if self._banned_by[run] <= replaced and not self._crosses_barrier(run):
                yield commands.Allow(run)
        yield from map(commands.Ban, sorted(banned))


def _node_crossed(extract: Extract, run: EdgeIds) -> int | None:
    """Returns the id of the node that a single turn passes; None for a long run, or one that turns back."""
    approach = run[0] - 1
    passes = len(run) == 2 and run[1] - 1 != approach ^ 1
    return extract.pieces.tail_ids.item(approach ^ 1) if passes else None


def passes_barrier(extract: Extract, edit: Edit) -> bool:
    """Whether the edit allows a turn across a node that may stop one of its vehicles."""
    if not (isinstance(edit.command, commands.Allow) and is_on_relations(extract, edit)):
        return False
    node = _node_crossed(extract, edit.command.run)
    if node is None or (row := extract.survey.nodes.row(node)) is None:
        return False
    tags = extract.node_tags.sets[extract.node_tags.of_row[row]]
    passages = (read_node(tags, Situation(VEHICLES[vehicle], None)) for vehicle in edit.scope.bound)
    return depends_on_time(tags) or any(passage.ruling.access == CLOSED for passage in passages)


def needless_edits(extract: Extract, edits: Sequence[Edit]) -> set[Edit]:
    effective = {edit for change in rewrites(extract, edits) for edit in change.edits}
    needless = set()
    for edit in edits:
        if is_on_relations(extract, edit):
            if edit not in effective and not passes_barrier(extract, edit):
                needless.add(edit)
        elif _closes_closed_road(extract, edit):
            needless.add(edit)
    return needless


def _closes_closed_road(extract: Extract, edit: Edit) -> bool:
    command = edit.command
    if not (isinstance(command, commands.SetAccess) and command.access == CLOSED and command.edge > 0):
        return False
    return not any(arc_rules(extract).may_be_open(command.edge - 1, each) for each in edit.scope.bound)
