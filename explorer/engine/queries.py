"""Seeded random queries."""

import random

from explorer.engine.trip import Trip, node_place
from explorer.graph.graph import Graph
from explorer.support.errors import InputError


def random_pairs(
    graph: Graph, count: int, seed: int, source: int | None = None, target: int | None = None
) -> list[tuple[int, int]]:
    """Pairs of distinct nodes that depend only on the node ids and the seed. One end may be fixed."""
    by_id, nodes = graph.network.nodes_by_id, graph.node_count
    if count and not nodes:
        raise InputError("random queries need a graph with nodes")
    draw = random.Random(seed).random  # the one stream that Python promises never to change
    fixed = target if source is None else source
    fixed_rank = None if fixed is None else int((by_id == fixed).argmax())
    pairs = []
    for _ in range(count):
        first = int(draw() * nodes) if fixed_rank is None else fixed_rank
        second = (first + 1 + int(draw() * (nodes - 1))) % nodes
        pair = by_id.item(first), by_id.item(second)
        pairs.append(pair if target is None else pair[::-1])
    return pairs


def random_trips(graph: Graph, count: int, seed: int, given: Trip) -> list[Trip]:
    """The given trip, with a random node for each end that it lacks."""
    fixed = [place.node for place in given.sources + given.targets]
    node = graph.find_node(fixed[0]) if len(fixed) == 1 and fixed[0] is not None else None
    pairs = random_pairs(graph, count, seed, node if given.sources else None, node if given.targets else None)
    return [
        given._replace(
            sources=given.sources or (node_place(graph, source),),
            targets=given.targets or (node_place(graph, target),),
        )
        for source, target in pairs
    ]
