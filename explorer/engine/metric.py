"""What a search pays for each edge. What it pays for a turn is in `graph/turns.py`.

Destination-only roads obey one rule: a route *returns* from them to a public road as seldom as it can, and
among such routes is the cheapest. So each return carries a *penalty*, which is more than any route costs.
Every method and speed-up then obeys the rule without knowing it, and no reported cost includes it.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.engine.sharing import shared_by
from explorer.graph.arrays import offsets
from explorer.graph.automaton import long_runs
from explorer.graph.components import strong_components
from explorer.graph.graph import CLOSED, DESTINATION, OPEN, Graph, Network
from explorer.graph.turns import Turns, build_turns, find_uturns
from explorer.support.hints import natural
from explorer.support.jit import allocating_kernel
from explorer.support.memo import memo
from explorer.support.progress import Progress

# On a small graph, a trip with many stops may cost more than all edges together. A penalty exceeds that too.
_LEAST_PENALTY_IN_EDGES = 4096
_DIGITS = 14  # the reliable digits in a sum of floats; a penalty uses up the leading ones
_UNREACHED = np.iinfo(np.int32).max


class PublicRoads(NamedTuple):
    """Where the public roads are, and how many returns from destination-only roads each node takes."""

    is_public: np.ndarray  # bool, for each node: whether a public road touches it
    in_main: np.ndarray  # bool, for each node: whether it is in the largest network of public roads
    depth: np.ndarray  # int32, for each node: the fewest returns on the way there from that network
    returns: np.ndarray  # int32, for each edge: the penalties that it carries


class Metric(NamedTuple):
    edge_cost: np.ndarray  # float64, with penalties; infinite where a road is closed
    penalty: float = 0.0  # a power of two, or 0 if no edge carries one
    public_roads: PublicRoads | None = None

    def penalty_of(self, edge: int) -> float:
        return self.penalty * self.public_roads.returns.item(edge) if self.public_roads else 0.0

    def waived_penalties(self, node: int) -> float:
        """The penalties that every route to this node incurs, and that `edge_cost` therefore leaves out."""
        return self.penalty * self.public_roads.depth.item(node) if self.public_roads else 0.0

    def without_penalties(self, costs: np.ndarray) -> np.ndarray:
        if not self.penalty:
            return costs
        penalised = (costs >= self.penalty) & (costs < np.inf)
        decimals = _DIGITS - math.ceil(math.log10(self.penalty))
        true_costs = costs.copy()
        true_costs[penalised] = (costs[penalised] % self.penalty).round(decimals)
        return true_costs


def turns_of(graph: Graph, progress: Progress, also: np.ndarray | None = None) -> Turns:
    """The table of turns. Its U-turns are half of the work, and are reused after edits of bans or costs."""
    network, uturns = graph.network, None
    if graph.uturns != "anywhere":
        uturns = shared_by(
            network.head, "U-turns", lambda: find_uturns(network, progress), network.shape_points
        )
    return build_turns(graph, progress, also, uturns)


@memo
def metric_of(graph: Graph) -> Metric:
    network = graph.network
    if not np.any(network.access == DESTINATION):
        return Metric(graph.search_cost)
    public_roads = shared_by(network.access, "public_roads", lambda: _public_roads(network), network.head)
    penalty = 2.0 ** math.ceil(math.log2(_route_cost_bound(graph) or 1.0))
    return Metric(graph.search_cost + penalty * public_roads.returns, penalty, public_roads)


def _route_cost_bound(graph: Graph) -> float:
    """A cost above that of any cheapest route.

    Such a route drives an edge once, and once more for each place that the edge has in a long run.
    """
    cost, prices = graph.network.cost, graph.prices
    repeated = long_runs(graph).edges
    most_times = 1 + np.unique(repeated, return_counts=True)[1].max(initial=0)
    dearest = cost.sum() + cost[repeated].sum() + most_times * prices.cost.sum()
    return float(max(2 * dearest, _LEAST_PENALTY_IN_EDGES * max(cost.max(), prices.cost.max(initial=0))))


def _public_roads(network: Network) -> PublicRoads:
    """Find the main public network, each node's depth, and each edge's number of penalties.

    A search would settle all else before it paid a penalty, even one that its target makes unavoidable.
    So the penalties are shifted by each node's depth, as by an A* potential: the way into a gated
    estate is free, and the way out costs double. That changes no route.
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
    returns = is_return + depth[network.tail] - depth[network.head]
    returns[network.access == CLOSED] = 0
    return PublicRoads(is_public, in_main, depth, returns)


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
