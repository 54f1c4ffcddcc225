"""All checks of a graph."""

from collections.abc import Iterator
from itertools import pairwise

from explorer.features.mapper.logic.network_checks import network_problems
from explorer.features.mapper.logic.problems import Problem, ProblemKind
from explorer.features.mapper.logic.relation_checks import names_a_garbled_condition, relation_problems
from explorer.features.mapper.logic.traffic import Traffic
from explorer.graph.graph import Graph
from explorer.graph.source.mapped import Restriction
from explorer.model.online.links import OsmObject, is_from_osm
from explorer.support.errors import printable
from explorer.support.progress import Progress


def find_problems(graph: Graph, progress: Progress) -> list[Problem]:
    """Returns the graph's problems, the gravest first."""
    restrictions = _not_lifted(graph)
    traffic = Traffic(graph, progress)
    found = list(relation_problems(graph, traffic, restrictions, progress))
    contradicted = {each.relation for each in found if each.kind is ProblemKind.CONTRADICTION}
    explained = {move[0] for each in restrictions if each.id in contradicted for move in each.moves}
    for problem in network_problems(graph, traffic, progress):
        is_dead_end = problem.kind is ProblemKind.NO_EXIT
        if not (is_dead_end and graph.network.edge_ids[problem.edges[0]] in explained):
            found.append(problem)
    found += _reported(graph)
    order = {kind: rank for rank, kind in enumerate(ProblemKind)}
    distinct = {problem.key: problem for problem in reversed(found)}
    return sorted(distinct.values(), key=lambda each: (order[each.kind], len(each.name), each.name))


def _not_lifted(graph: Graph) -> list[Restriction]:
    """Returns the restrictions, except those whose bans the user has lifted."""
    if not graph.restrictions:
        return []
    ids = graph.network.edge_ids[graph.bans.edges].tolist()
    runs = {tuple(ids[begin:end]) for begin, end in pairwise(graph.bans.first.tolist())}
    return [each for each in graph.restrictions.values() if not each.banned or runs.intersection(each.banned)]


def _reported(graph: Graph) -> Iterator[Problem]:
    """Yields the problems in the import's report. Of an extract's, only unreadable conditions count."""
    from_osm = is_from_osm(graph)
    for entry in graph.report.skipped:
        what, reason, position = entry
        message = printable(f"{what[:1].upper()}{what[1:]}: {reason}.", 400)
        type_, _, number = what.partition(" ")
        if not from_osm:
            yield Problem(ProblemKind.IMPORT, message, f"{what}: {reason}", position)
        elif type_ in ("way", "node") and number.isdecimal() and names_a_garbled_condition(reason):
            yield Problem(ProblemKind.CONDITION, message, what, position, OsmObject(type_, int(number)))
