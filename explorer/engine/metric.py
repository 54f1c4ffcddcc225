"""What a search pays for each edge. What it pays for a turn is in `graph/turns.py`.

Destination-only roads obey one rule: a route *returns* from them to a public road as seldom as it can, and
among such routes is the cheapest. So each return carries a *penalty*. Penalties are never added to a cost:
a search finds the edges that carry them closed, and `penalties.py` takes a route across.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from explorer.engine.sharing import shared_by
from explorer.graph.arrays import offsets
from explorer.graph.components import strong_components
from explorer.graph.graph import CLOSED, DESTINATION, OPEN, Graph, Network
from explorer.graph.turns import Turns, UTurns, build_turns, find_uturns
from explorer.support.hints import natural
from explorer.support.jit import allocating_kernel
from explorer.support.memo import memo
from explorer.support.progress import Progress, silent

_UNREACHED = np.iinfo(np.int32).max
# An access with no penalty. It is not OPEN, or the U-turns before destination-only roads would be lost.
_UNPENALISED = CLOSED + 1


class PublicRoads(NamedTuple):
    """Where the public roads are, and how many returns from destination-only roads each node takes."""

    is_public: np.ndarray  # bool, for each node: whether a public road touches it
    in_main: np.ndarray  # bool, for each node: whether it is in the largest network of public roads
    depth: np.ndarray  # int32, for each node: the fewest returns on the way there from that network
    penalties: np.ndarray  # int32, for each edge


class Metric(NamedTuple):
    edge_cost: np.ndarray  # float64; infinite where a road is closed or carries a penalty
    public_roads: PublicRoads | None = None  # None if no road is destination-only

    def penalties_of(self, edge: int) -> int:
        return self.public_roads.penalties.item(edge) if self.public_roads else 0

    def waived_penalties(self, node: int) -> int:
        """The penalties that every route to this node incurs, and that no edge therefore carries."""
        return self.public_roads.depth.item(node) if self.public_roads else 0


def uturns_of(graph: Graph, progress: Progress = silent) -> UTurns:
    """They are half of the work of a table of turns, and outlast most edits."""
    network = graph.network
    return shared_by(network.head, "U-turns", lambda: find_uturns(network, progress), network.shape_points)


def ruled_uturns(graph: Graph, progress: Progress) -> UTurns | None:
    """Returns nothing if the policy bans none."""
    return None if graph.uturns == "anywhere" else uturns_of(graph, progress)


def turns_of(graph: Graph, progress: Progress, also: np.ndarray | None = None) -> Turns:
    return build_turns(graph, progress, also, ruled_uturns(graph, progress))


@memo
def metric_of(graph: Graph) -> Metric:
    network = graph.network
    if not np.any(network.access == DESTINATION):
        return Metric(graph.search_cost)
    public_roads = shared_by(network.access, "public_roads", lambda: _public_roads(network), network.head)
    return Metric(np.where(public_roads.penalties, np.inf, graph.search_cost), public_roads)


def all_public(graph: Graph) -> Graph:
    """The graph with its destination-only roads open to all, so that a working graph has every arc."""
    access = graph.network.access
    opened = np.where(access == DESTINATION, np.uint8(_UNPENALISED), access)
    return replace(graph, network=graph.network._replace(access=opened))


def _public_roads(network: Network) -> PublicRoads:
    """Find the main public network, each node's depth, and each edge's number of penalties.

    A search would settle all else before it paid a penalty, even one that its target makes unavoidable.
    So the penalties are shifted by each node's depth, as by an A* potential: the way into a gated
    estate is free, and the way out counts double. That changes no route.
    """
    nodes = len(network.node_ids)
    is_open = network.access == OPEN
    is_public = np.zeros(nodes, bool)
    is_public[network.tail[is_open]] = is_public[network.head[is_open]] = True
    first_open = offsets(np.bincount(network.tail[is_open], minlength=nodes))
    component = strong_components(first_open, network.head[is_open])
    in_main = is_public & (component == np.bincount(component, is_public).argmax())
    is_return = (network.access == DESTINATION) & is_public[network.head]
    depth = _depths(network.first_out, network.head, network.access, is_return, in_main)
    reached = depth != _UNREACHED
    depth[~reached] = depth[reached].max(initial=0)
    penalties = is_return + depth[network.tail] - depth[network.head]
    penalties[network.access == CLOSED] = 0
    return PublicRoads(is_public, in_main, depth, penalties)


@allocating_kernel
def _depths(
    first_out: np.ndarray, head: np.ndarray, access: np.ndarray, is_return: np.ndarray, is_root: np.ndarray
) -> np.ndarray:
    """For each node, the fewest returns on the way from a root. Breadth first, one depth at a time."""
    depth = np.full(len(is_root), _UNREACHED, np.int32)
    waiting = [node for node in range(len(is_root)) if is_root[node]]
    current = 0
    while waiting:
        next_depth = waiting[:0]
        while waiting:
            node = waiting.pop()
            if depth[node] != _UNREACHED:
                continue
            depth[node] = current
            for edge in range(first_out[node], first_out[node + 1]):
                if access[edge] != CLOSED and depth[head[edge]] == _UNREACHED:
                    (next_depth if is_return[edge] else waiting).append(natural(head[edge]))
        waiting = next_depth
        current += 1
    return depth
