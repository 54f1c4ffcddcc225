"""The ways through a crossing from one approach, and whether each may be driven."""

from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum
from itertools import islice
from typing import NamedTuple

import numpy as np

from explorer.graph import rules
from explorer.graph.graph import CLOSED, Graph
from explorer.model.document.edits import Run
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.curves import length_of
from explorer.model.rules.crossings import crossing_nodes
from explorer.model.rules.junctions import long_runs_through, run_name, turning_left
from explorer.support.memo import memo_by

_MOST_RUNS = 400
_LOOK_AHEAD = 4  # edges beyond the exit
_ARRIVALS_NAMED = 4


class Status(StrEnum):
    ALLOWED = "allowed"
    MANDATORY = "mandatory"  # bans leave no other move, a U-turn included
    BANNED = "banned"
    POLICY = "by policy"  # a U-turn that no sign forbids
    DEPENDS = "depends"  # a long ban forbids it to those who came a certain way
    NO_WAY_ON = "no way on"  # every road after it is banned to those who came by it
    CLOSED = "closed"


class Move(NamedTuple):
    """From the approach to one exit."""

    run: Run  # the shortest that may be driven; if none may, the shortest
    status: Status
    legal_runs: tuple[Run, ...] = ()
    bans: tuple[int, ...] = ()  # those that forbid `run`, or that it depends on
    cost: float = 0.0  # of all its turns


def approaches_to(atlas: Atlas, node: int) -> list[int]:
    """Returns the edges that lead into the node's crossing from outside."""
    nodes = crossing_nodes(atlas, node)
    edges = [edge for each in sorted(nodes) for edge in atlas.approaches(each)]
    return [edge for edge in edges if not _is_inner(atlas, nodes, edge)] or edges


def _is_inner(atlas: Atlas, nodes: frozenset[int], edge: int) -> bool:
    tail, head = atlas.network.tail.item(edge), atlas.network.head.item(edge)
    return tail != head and tail in nodes and head in nodes


@memo_by(lambda atlas, node, approach: (node, approach))
def moves_from(graph: Graph, atlas: Atlas, node: int, approach: int) -> list[Move]:
    """Returns a move for each exit of the node's crossing, from left to right."""
    by_exit = defaultdict(list)
    for run in islice(_runs(graph, atlas, crossing_nodes(atlas, node), (approach,)), _MOST_RUNS):
        by_exit[run[-1]].append(run)
    moves = [_move(graph, sorted(runs, key=lambda run: _length(atlas, run))) for runs in by_exit.values()]
    free = [at for at, move in enumerate(moves) if move.status is not Status.BANNED]
    if len(free) == 1 < len(moves) and moves[free[0]].status is Status.ALLOWED:
        moves[free[0]] = moves[free[0]]._replace(status=Status.MANDATORY)
    return sorted(moves, key=lambda move: -turning_left(graph, atlas, move.run))


def _runs(graph: Graph, atlas: Atlas, nodes: frozenset[int], driven: Run) -> Iterator[Run]:
    """Yields every way on to an exit that passes no node twice, but for a loop back onto the approach."""
    heads = graph.network.head[list(driven)].tolist()
    has_looped = heads[-1] in heads[:-1]
    for edge in graph.exits(heads[-1]):
        if not _is_inner(atlas, nodes, edge):
            if not has_looped or rules.is_uturn(graph, driven[0], edge):
                yield (*driven, edge)
        elif not (
            has_looped or graph.network.head[edge] in heads[1:] or rules.is_uturn(graph, driven[-1], edge)
        ):
            yield from _runs(graph, atlas, nodes, (*driven, edge))


def _length(atlas: Atlas, run: Run) -> float:
    return length_of(atlas.line_of(run[1:-1])) if len(run) > 2 else 0.0


def _move(graph: Graph, runs: list[Run]) -> Move:
    open_runs = [run for run in runs if CLOSED not in graph.network.access[list(run[1:])]]
    breaches = {run: [each.ban for each in rules.breaches(graph, run, graph.uturns)] for run in open_runs}
    legal = tuple(run for run in open_runs if not breaches[run])
    signed = [run for run in open_runs if set(breaches[run]) - {rules.POLICY}]
    run = (legal or signed or open_runs or runs)[0]
    move = Move(run, Status.ALLOWED, legal, (), float(rules.turn_costs(graph, np.array(run, np.int32)).sum()))
    if not open_runs:
        return move._replace(status=Status.CLOSED)
    if not legal:
        bans = tuple(ban for ban in breaches[run] if ban != rules.POLICY)
        return move._replace(status=Status.BANNED if bans else Status.POLICY, bans=bans)
    if bans := _bans_ahead(graph, run):
        return move._replace(status=Status.NO_WAY_ON, bans=bans)
    if bans := _bans_by_arrival(graph, run):
        return move._replace(status=Status.DEPENDS, bans=bans)
    return move


def _bans_ahead(graph: Graph, run: Run) -> tuple[int, ...]:
    """Returns the bans that close every road after the run, where it forks or soon after; else none."""
    for _ in range(_LOOK_AHEAD):
        exits = [e for e in graph.exits(graph.network.head[run[-1]]) if not rules.is_uturn(graph, run[-1], e)]
        refusals = [rules.refusal(graph, run, edge, "anywhere") for edge in exits]
        if all(refusals):
            return tuple(each.ban for each in refusals if each)
        if len(exits) > 1:
            break
        run = (*run, exits[0])
    return ()


def _bans_by_arrival(graph: Graph, run: Run) -> tuple[int, ...]:
    """Returns the long bans that begin before the run and end within it."""
    beginnings = [run[:edges] for edges in range(2, len(run) + 1)]
    return tuple(
        ban
        for ban in long_runs_through(graph.bans, run[0])
        if any(graph.bans.run(ban)[1:][-len(each) :] == each for each in beginnings)
    )


def reason(graph: Graph, move: Move) -> str:
    """Returns why a move is not simply allowed, as the end of a sentence."""
    origins = dict.fromkeys(map(graph.bans.origin, move.bans))
    by = " and ".join("an edit of yours" if origin == "added" else origin for origin in origins)
    if move.status is Status.DEPENDS:
        arrivals = [
            f"{run_name(graph, graph.bans.run(ban)[:-1])} ({graph.bans.origin(ban)})"
            for ban in move.bans[:_ARRIVALS_NAMED]
        ]
        more = len(move.bans) - len(arrivals)
        others = f" or in {more} other ways" if more else ""
        return f"banned if you came by {' or by '.join(arrivals)}{others}; otherwise allowed"
    return {
        Status.BANNED: f"banned by {by}",
        Status.POLICY: "no sign forbids it, but the U-turn policy does",
        Status.NO_WAY_ON: f"it leads only into what is banned by {by}",
        Status.CLOSED: "the road is closed",
    }.get(move.status, "")
