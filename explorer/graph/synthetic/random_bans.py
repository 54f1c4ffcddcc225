"""Seeded random bans, for graphs that have none."""

import numpy as np

from explorer.graph.arrays import offsets, owners, select_lists
from explorer.graph.bans import new_bans
from explorer.graph.graph import Graph
from explorer.support.errors import InputError

USUAL_SHARE = 0.05


def random_generator(seed: int) -> np.random.Generator:
    return np.random.default_rng(seed % 2**64)


def _onward_turns(graph: Graph, approaches: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each turn but the U-turn: the approach's place in `approaches`, and the exit."""
    network = graph.network
    first, exits = select_lists(network.first_out, network.head[approaches])
    place = owners(first)
    onward = network.head[exits] != network.tail[approaches][place]
    return place[onward], exits[onward]


def with_random_bans(graph: Graph, share: float, seed: int, long_share: float = 0.0) -> Graph:
    """As many bans as `share` of the nodes, or as many as there are turns to ban.

    Bans go to junctions first, and there leave one way on, as real ones do.
    """
    if not 0 <= share <= 1:
        raise InputError(f"the share of bans must be between 0 and 1, such as 0.05, not {share}")
    rng = random_generator(seed)
    approach, exits = _onward_turns(graph, np.arange(graph.edge_count, dtype=np.int32))
    choices = np.bincount(approach, minlength=graph.edge_count).astype(np.int32)
    spared = np.zeros(len(approach), bool)
    spared[(np.cumsum(choices) - 1 - (rng.random(len(choices)) * choices).astype(int))[choices > 0]] = True
    wanted = min(round(share * graph.node_count), len(approach))
    free = np.flatnonzero(~spared)
    chosen = rng.choice(free, min(wanted, len(free)), replace=False)
    chosen = np.concatenate([chosen, rng.choice(np.flatnonzero(spared), wanted - len(chosen), replace=False)])
    runs = np.column_stack([approach[chosen], exits[chosen], np.full(wanted, -1)])
    place, third = _onward_turns(graph, runs[: round(wanted * long_share), 1])
    runs[place, 2] = third
    return graph.with_bans(new_bans(offsets((runs >= 0).sum(axis=1)), runs[runs >= 0]).sorted())
