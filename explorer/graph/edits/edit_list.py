"""Between a graph and the list of its edits, which holds for every profile and is what a project stores."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from explorer.graph import commands
from explorer.graph.commands import Command, edges_named, nodes_named
from explorer.graph.edits.difference import difference
from explorer.graph.edits.editing import apply_what_fits
from explorer.graph.graph import Graph
from explorer.graph.source.work import Edit, Scope, SourceFile, Work
from explorer.support.memo import memo

SCOPED = (commands.Ban, commands.Allow, commands.SetPrice, commands.SetCost, commands.SetAccess)
PRICED = (commands.SetPrice, commands.SetCost)
_ADDING = (commands.AddNode, commands.AddEdge)
_DELETING = (commands.DeleteNode, commands.DeleteEdge)


def unedited(graph: Graph, source: SourceFile | None = None) -> Graph:
    """Returns the graph as the start of a user's work on this source."""
    plain = replace(graph, work=None) if graph.work else graph
    return replace(plain, work=Work(source or SourceFile(), plain, plain))


def work_of(graph: Graph) -> Work[Graph]:
    """Returns the graph's work. One that was built in memory counts as its own source."""
    return graph.work or Work(SourceFile(), graph, graph)


def with_edits(work: Work[Graph], edits: Iterable[Edit], original: Graph | None = None) -> Graph:
    """Returns the work's graph with just these edits. `original` is that of another profile."""
    original = original or work.original
    edits = tuple(dict.fromkeys(reversed(list(edits))))[::-1]  # of equal ones, the last decides
    edited = _applied(original, edits)
    return replace(edited, work=replace(work, original=original, edited=edited, edits=edits))


def _applied(original: Graph, edits: Sequence[Edit]) -> Graph:
    usable = [edit for edit in edits if edit.unit == original.unit or not isinstance(edit.command, PRICED)]
    if original.mapped:
        return apply_what_fits(original, original.mapped.commands_for(usable))[0]
    vehicle = original.profile.vehicle if original.profile else "car"
    binding = (edit for edit in usable if vehicle in edit.scope.vehicles and not edit.scope.hours)
    return apply_what_fits(original, [edit.command for edit in binding])[0]


@memo
def edits_of(graph: Graph) -> tuple[Edit, ...]:
    """Returns all edits of the graph's source. A later one replaces those that it overrides or undoes."""
    work = work_of(graph)
    earlier = dict.fromkeys(work.edits)
    by_subject = defaultdict(list)
    for edit in earlier:
        for subject in set(_subjects(edit.command)):
            by_subject[subject].append(edit)
    later = []
    for command in difference(work.edited, graph):
        edit = _as_made(command, graph)
        related = [each for each in by_subject[_subjects(command)[0]] if each in earlier]
        overridden = [each for each in related if _overrides(edit, each)]
        for each in overridden:
            del earlier[each]
        if not (overridden and _only_undoes(edit, overridden, list(earlier), work.original)):
            later.append(edit)
    return (*earlier, *later)


def _as_made(command: Command, graph: Graph) -> Edit:
    is_scoped = graph.mapped and isinstance(command, SCOPED)
    scope = Scope.made_as(graph.profile.vehicle) if is_scoped and graph.profile else Scope()
    return Edit(command, scope, graph.unit if isinstance(command, PRICED) else "")


def _subjects(command: Command) -> list[Hashable]:
    """Returns what a command changes, and then each edge and node whose deletion would end it."""
    parts: list[Hashable] = [*(("edge", e) for e in edges_named(command))]
    parts += [("node", node) for node in nodes_named(command)]
    if isinstance(command, _ADDING + _DELETING):
        return parts
    kind = commands.Ban if isinstance(command, commands.Allow) else type(command)
    return [(kind, *parts), *parts]


def _overrides(new: Edit, old: Edit) -> bool:
    """For two edits on one subject."""
    if isinstance(new.command, _ADDING) or isinstance(old.command, _DELETING):
        return False
    return isinstance(new.command, _DELETING) or (new.unit == old.unit and new.scope.covers(old.scope))


def _only_undoes(new: Edit, overridden: list[Edit], others: list[Edit], original: Graph) -> bool:
    """Whether the graph is as the new edit wants it once the overridden ones are gone."""
    if isinstance(new.command, _DELETING):
        own = _subjects(new.command)[0]
        return any(isinstance(e.command, _ADDING) and _subjects(e.command)[0] == own for e in overridden)
    without = _applied(original, others)
    return apply_what_fits(without, [new.command]) == (without, [])


@memo
def needless_edits(graph: Graph) -> set[Edit]:
    """Returns the edits that change nothing, since the source has come to say the same."""
    original, edits = work_of(graph).original, edits_of(graph)
    if original.mapped:
        return original.mapped.needless(edits)
    made = difference(original, graph) if edits else []
    deletions = [edit.command for edit in edits if isinstance(edit.command, _DELETING)]
    changed = {_subjects(command)[0] for command in made}
    redrawn = {_subjects(command)[0] for command in deletions}
    return {
        edit
        for edit in edits
        if _subjects(edit.command)[0] not in changed
        and (edit.command in deletions or redrawn.isdisjoint(_subjects(edit.command)))
        and _holds(edit, original)
    }


def _holds(edit: Edit, graph: Graph) -> bool:
    if isinstance(edit.command, commands.DeleteNode):
        return graph.find_node(edit.command.node) is None
    if isinstance(edit.command, PRICED) and edit.unit != graph.unit:
        return False
    return isinstance(edit.command, _ADDING) or apply_what_fits(graph, [edit.command]) == (graph, [])
