"""Pockets: the few roads behind a bollard or down a one-way ramp, cut off from the network at large.

They are found by a short flood, so nothing is prepared, and an edit outdates nothing. It obeys closures and
bans of one turn. It leaves out long bans and the U-turn policy, so it may miss a pocket, but invents none.
"""

from collections.abc import Sequence

import numpy as np

from explorer.engine.sharing import shared_by
from explorer.graph.arrays import count_below, group_by
from explorer.graph.bans import Bans
from explorer.graph.graph import CLOSED, Graph, Network
from explorer.support.jit import inline, kernel

# A flood that finds this many edges, or half of all, is in the network at large.
_LEAST_NETWORK = 1000


def approach_lists(network: Network) -> tuple[np.ndarray, np.ndarray]:
    """The edges in the order of their heads, after the offsets of each node's."""
    return shared_by(network.head, "approaches", lambda: group_by(network.head, len(network.node_ids)))


def approaches(graph: Graph, node: int) -> list[int]:
    first_in, edges = approach_lists(graph.network)
    return edges[first_in[node] : first_in[node + 1]].tolist()


def pocket_beyond(graph: Graph, edges: Sequence[int], backward: bool) -> np.ndarray | None:
    """All edges that can follow these, or backward lead to them. None if they are too many for a pocket."""
    network, bans = graph.network, graph.bans
    enough = min(_LEAST_NETWORK, (graph.edge_count + 1) // 2)
    queue = np.empty(len(edges) + enough, np.int32)
    queue[: len(edges)] = edges
    first, listed = approach_lists(network) if backward else (network.first_out, queue[:0])
    is_found = np.zeros(graph.edge_count, bool)
    end = _flood(network, bans, bans.first_edges, first, listed, backward, is_found, queue, len(edges))
    return queue[len(edges) : end] if end < len(queue) else None


@inline
def _is_banned(bans: Bans, first_edges: np.ndarray, approach: int, exit_edge: int) -> bool:
    ban = count_below(first_edges, approach)
    while ban < len(first_edges) and first_edges[ban] == approach:
        if bans.first[ban + 1] - bans.first[ban] == 2 and bans.edges[bans.first[ban] + 1] == exit_edge:
            return True
        ban += 1
    return False


@kernel
def _flood(
    network: Network,
    bans: Bans,
    first_edges: np.ndarray,
    first: np.ndarray,
    listed: np.ndarray,
    backward: bool,
    is_found: np.ndarray,
    queue: np.ndarray,
    end: int,
) -> int:
    """Goes on from `queue[:end]` until the queue is full or nothing is left. Returns its new end."""
    at = 0
    while at < end:
        edge = queue[at]
        node = network.tail[edge] if backward else network.head[edge]
        for slot in range(first[node], first[node + 1]):
            other = listed[slot] if backward else slot
            if is_found[other] or network.access[other] == CLOSED:
                continue
            if _is_banned(bans, first_edges, other if backward else edge, edge if backward else other):
                continue
            if end == len(queue):
                return end
            is_found[other] = True
            queue[end] = other
            end += 1
        at += 1
    return end
