"""The checks of what bans do to the network as a whole. They work on any graph."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from explorer.engine.catalogue import Options
from explorer.engine.engine import Engine
from explorer.engine.metric import all_public
from explorer.features.mapper.logic.causes import Causes
from explorer.features.mapper.logic.problems import Problem, ProblemKind
from explorer.features.mapper.logic.traffic import Traffic
from explorer.graph import rules
from explorer.graph.arrays import among, group_by, offsets, owners
from explorer.graph.bans import BARRIER, UNLISTED
from explorer.graph.components import strong_components
from explorer.graph.graph import CLOSED, Graph
from explorer.graph.space.geometry import edge_line, step_lengths
from explorer.model.online.links import ban_object, road_object
from explorer.model.rules.junctions import road_name, run_name
from explorer.support.jit import kernel
from explorer.support.progress import Progress
from explorer.support.text import plural

_STAGE = "Checking the network"
_WIDEST_MEDIAN_METRES = 30


class _Reachability(NamedTuple):
    """For each edge, what a legal route can do with it."""

    reached: np.ndarray  # from the main network, or from outside
    left: np.ndarray  # for the main network, or for outside
    stuck: np.ndarray  # no arrival over it can go on


def network_problems(graph: Graph, traffic: Traffic, progress: Progress) -> Iterator[Problem]:
    """Yields what bans cause, and not one-ways, barriers or the U-turn policy.

    Where a network lists its allowed turns, those that it leaves out are as barriers: usual at its rim.
    """
    is_barrier = (graph.bans.relation == BARRIER) | (graph.bans.line == UNLISTED)
    if is_barrier.all():
        return
    is_beyond = (
        traffic.is_beyond_bounds(graph.network.position) if graph.mapped else np.zeros(graph.node_count, bool)
    )
    unbanned = _reachability(
        graph.with_bans(graph.bans.select(np.flatnonzero(is_barrier))), is_beyond, progress
    )
    banned = _reachability(graph, is_beyond, progress)
    causes = Causes(graph, traffic)
    stuck = banned.stuck & ~unbanned.stuck
    is_lost = unbanned.reached & ~banned.reached
    for edge in np.flatnonzero(stuck & ~is_lost).tolist():
        progress(_STAGE, None)
        if not _is_gap_in_median(graph, edge):
            bans = list(graph.bans_from(edge))
            bans = [ban for ban in bans if not is_barrier[ban]] or causes.leaving([edge])
            message = f"Every way on from {road_name(graph, edge)} is banned, by {causes.named(bans)}."
            problem = _problem(
                graph, ProblemKind.NO_EXIT, message, [edge], bans, graph.network.head.item(edge)
            )
            yield _excused(problem, causes.other_exit([edge]))
    for edges in _groups(graph, _lost_both_ways(graph, is_lost, banned.reached), progress):
        if bans := causes.entering(edges):
            message = f"No legal route leads to {_roads(graph, edges)}, because of {causes.named(bans)}."
            problem = _problem(graph, ProblemKind.OUT_OF_REACH, message, edges, bans)
            yield _excused(problem, causes.other_entry(edges, unbanned.reached))
    for edges in _groups(graph, unbanned.left & ~banned.left & banned.reached, progress):
        if not stuck[edges].any() and (bans := causes.leaving(edges)):
            message = (
                f"No legal route leads back from {_roads(graph, edges)}, because of {causes.named(bans)}."
            )
            problem = _problem(graph, ProblemKind.NO_WAY_BACK, message, edges, bans)
            yield _excused(problem, causes.other_exit(edges))
    yield from _redundant_long_bans(graph, progress)


def _excused(problem: Problem, excuse: str) -> Problem:
    """Where the bans leave a way that something else closes, they may well be right."""
    if not excuse:
        return problem
    return problem._replace(
        kind=ProblemKind.CUT_OFF, message=f"{problem.message[:-1]}; but {excuse}.", name=problem.key
    )


def _is_gap_in_median(graph: Graph, edge: int) -> bool:
    """Returns whether it is a short two-way link between one-ways, which a driver can pass by."""
    if not graph.lonlat or step_lengths(graph, edge_line(graph, edge)).sum() > _WIDEST_MEDIAN_METRES:
        return False
    ends = graph.network.tail[edge], graph.network.head[edge]
    has_one_way_exit = (any(not _ways_back(graph, each) for each in graph.exits(end)) for end in ends)
    return bool(_ways_back(graph, edge)) and all(has_one_way_exit)


def _ways_back(graph: Graph, edge: int) -> list[int]:
    return [back for back in graph.exits(graph.network.head[edge]) if rules.is_uturn(graph, edge, back)]


def _reachability(graph: Graph, is_beyond: np.ndarray, progress: Progress) -> _Reachability:
    """At the nodes beyond the file's bounds, any road may come from outside and go on there."""
    progress(_STAGE, None)
    working = Engine(all_public(graph), Options(), lambda stage, share: progress(_STAGE, None)).working
    assert working is not None
    stored, network = working.stored, graph.network
    usable = np.isfinite(stored.cost)
    tail, head, edge = owners(stored.first_out)[usable], stored.head[usable], stored.edge[usable]
    states = len(stored.state_node)
    first_out = offsets(np.bincount(tail, minlength=states))
    progress(_STAGE, None)
    component = strong_components(first_out, head)
    sizes = np.bincount(component, minlength=1)
    in_main = (component == sizes.argmax()) & (sizes.max() > 1)
    # So does a road that only begins or only ends at a node, as at the rim of a file without bounds.
    is_open = network.access != CLOSED
    has_entry = np.bincount(network.head[is_open], minlength=graph.node_count) > 0
    has_exit = np.bincount(network.tail[is_open], minlength=graph.node_count) > 0
    progress(_STAGE, None)
    reached = _flooded(first_out, head, in_main | (is_beyond | ~has_entry)[stored.state_node])
    first_in, arcs = group_by(head, states)
    leads_back = _flooded(first_in, tail[arcs], in_main | (is_beyond | ~has_exit)[stored.state_node])

    def edges_of(chosen: np.ndarray) -> np.ndarray:
        return np.bincount(edge[chosen], minlength=graph.edge_count) > 0

    # A long ban ends only some arrivals over an edge. That traps only a driver who had no choice.
    is_dead_end = (np.diff(first_out) == 0) & ~is_beyond[stored.state_node]
    while True:
        progress(_STAGE, None)
        goes_on = edges_of(~is_dead_end[head])
        has_choice = np.bincount(tail[~(is_dead_end[head] & goes_on[edge])], minlength=states) > 0
        is_trap = ~has_choice & ~is_dead_end & ~is_beyond[stored.state_node]
        if not is_trap.any():
            break
        is_dead_end |= is_trap
    stuck = edges_of(is_dead_end[head]) & ~goes_on
    return _Reachability(edges_of(reached[tail]), edges_of(leads_back[head]), stuck)


def _flooded(first_out: np.ndarray, head: np.ndarray, roots: np.ndarray) -> np.ndarray:
    """Returns which states can be reached from the roots."""
    _flood(first_out, head, roots, np.empty(len(roots), np.int32))
    return roots


@kernel
def _flood(first_out: np.ndarray, head: np.ndarray, marked: np.ndarray, pending: np.ndarray) -> None:
    waiting = 0
    for state in range(len(marked)):
        if marked[state]:
            pending[waiting] = state
            waiting += 1
    while waiting:
        waiting -= 1
        state = pending[waiting]
        for arc in range(first_out[state], first_out[state + 1]):
            if not marked[head[arc]]:
                marked[head[arc]] = True
                pending[waiting] = head[arc]
                waiting += 1


def _lost_both_ways(graph: Graph, is_lost: np.ndarray, reached: np.ndarray) -> np.ndarray:
    """Returns the lost edges whose other direction is out of reach too."""
    lost = is_lost.copy()
    for edge in np.flatnonzero(lost).tolist():
        lost[edge] = not reached[_ways_back(graph, edge)].any()
    return lost


def _groups(graph: Graph, chosen: np.ndarray, progress: Progress) -> Iterator[list[int]]:
    """Yields the chosen edges in connected groups."""
    tail, head = graph.network.tail, graph.network.head
    at_node = defaultdict(list)
    for edge in np.flatnonzero(chosen).tolist():
        at_node[tail.item(edge)].append(edge)
        at_node[head.item(edge)].append(edge)
    while at_node:
        progress(_STAGE, None)
        group: set[int] = set()
        pending = at_node.popitem()[1]
        while pending:
            group.add(edge := pending.pop())
            pending += at_node.pop(tail.item(edge), []) + at_node.pop(head.item(edge), [])
        yield sorted(group, key=graph.network.edge_ids.item)


def _roads(graph: Graph, edges: list[int]) -> str:
    named = next((edge for edge in edges if graph.street_name(edge)), edges[0])
    ends = {frozenset(graph.end_ids(edge)) for edge in edges}
    more = f" and {plural(len(ends) - 1, 'more stretch', 'more stretches')}" if len(ends) > 1 else ""
    return road_name(graph, named) + more


def _problem(
    graph: Graph, kind: ProblemKind, message: str, edges: list[int], bans: list[int], node: int | None = None
) -> Problem:
    if node is None:
        node = graph.network.tail.item(graph.bans.run(bans[0])[-1])
    position = tuple(graph.network.position[node].tolist()) if graph.has_coordinates else None
    subject = ban_object(graph, bans[0]) if bans else road_object(graph, edges[0])
    name = " ".join(map(graph.edge_name, edges if kind is ProblemKind.REDUNDANT else edges[:1]))
    return Problem(kind, message, name, position, subject, tuple(edges), node)


def _redundant_long_bans(graph: Graph, progress: Progress) -> Iterator[Problem]:
    bans = graph.bans
    # Only a ban of which an edge begins another is worth a closer look.
    begins_one = among(bans.edges, bans.first_edges)
    begins_one[bans.first[:-1]] = False
    begins_one[bans.first[1:] - 1] = False
    shares_its_start = np.bincount(bans.first_edges)[bans.first_edges] > 1
    suspects = (bans.lengths > 2) & (np.logical_or.reduceat(begins_one, bans.first[:-1]) | shares_its_start)
    for ban in np.flatnonzero(suspects).tolist():
        progress(_STAGE, None)
        run = bans.run(ban)
        parts = [each for each in rules.breaches(graph, run, "anywhere") if len(each.edges) < len(run)]
        # A relation may bind vehicles or hours that the shorter ban does not.
        if parts and not bans.relation[ban]:
            part = run_name(graph, parts[0].edges)
            message = f"The ban {run_name(graph, run)} adds nothing, since {part} is banned."
            yield _problem(graph, ProblemKind.REDUNDANT, message, list(run), [ban])
