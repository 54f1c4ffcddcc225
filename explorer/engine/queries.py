"""Seeded random queries."""

import random

from explorer.graph.graph import Graph


def random_pairs(graph: Graph, count: int, seed: int) -> list[tuple[int, int]]:
    """Pairs of distinct nodes that depend only on the node ids and the seed."""
    draw = random.Random(seed).random  # the one stream that Python promises never to change
    by_id, nodes = graph.network.nodes_by_id, graph.node_count
    pairs = []
    for _ in range(count):
        source = int(draw() * nodes)
        target = (source + 1 + int(draw() * (nodes - 1))) % nodes
        pairs.append((int(by_id[source]), int(by_id[target])))
    return pairs
