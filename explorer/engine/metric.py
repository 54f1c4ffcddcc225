"""What a search pays for each edge. What it pays for a turn is in `graph/turns.py`.

Roads that are only to get there obey one rule: a route returns from them to a public road as seldom as
it can, and only then is cheapest. So each return carries a *penalty*, which is more than any route
costs. Every method and speed-up then obeys the rule without knowing it, and no reported cost includes it.
"""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from explorer.engine.sharing import shared_by
from explorer.graph.arrays import offsets
from explorer.graph.automaton import long_runs
from explorer.graph.components import strong_components
from explorer.graph.graph import CLOSED, DESTINATION, OPEN, Graph, Network
from explorer.graph.turns import Turns, build_turns, find_uturns
from explorer.support.hints import natural
from explorer.support.jit import allocating_kernel
from explorer.support.progress import Progress

# On a small graph, a trip with many stops may cost more than all edges together. This leaves it room.
_LEAST_PENALTY_IN_EDGES = 4096
_DIGITS = 14  # that are sure in a sum of floats; a penalty takes the first of them
_UNREACHED = np.iinfo(np.int32).max


class Seclusion(NamedTuple):
    """How the roads that are only to get there lie to the public ones."""

    is_public: np.ndarray  # bool, for each node: whether a public road touches it
    in_main: np.ndarray  # bool, for each node: whether it is in the largest network of public roads
    depth: np.ndarray  # int32, for each node: the fewest returns on the way there from that network
    returns: np.ndarray  # int32, for each edge: the penalties that it carries


class Metric(NamedTuple):
    edge_cost: np.ndarray  # float64, with penalties; infinite where a road is closed
    penalty: float = 0.0  # a power of two, or 0 if no edge carries one
    seclusion: Seclusion | None = None

    def penalty_of(self, edge: int) -> float:
        return self.penalty * self.seclusion.returns.item(edge) if self.seclusion else 0.0

    def depth_of(self, node: int) -> float:
        """The penalties that every route to this node has been let off."""
        return self.penalty * self.seclusion.depth.item(node) if self.seclusion else 0.0

    def without_penalties(self, costs: np.ndarray) -> np.ndarray:
        if not self.penalty:
            return costs
        penalised = (costs >= self.penalty) & (costs < np.inf)
        decimals = _DIGITS - math.ceil(math.log10(self.penalty))
        true_costs = costs.copy()
        true_costs[penalised] = (costs[penalised] % self.penalty).round(decimals)
        return true_costs


_metrics: WeakKeyDictionary[Graph, Metric] = WeakKeyDictionary()


def metric_of(graph: Graph) -> Metric:
    if (metric := _metrics.get(graph)) is None:
        metric = _metrics[graph] = _build_metric(graph)
    return metric


def turns_of(graph: Graph, progress: Progress, also: np.ndarray | None = None) -> Turns:
    """Half of the work is finding the U-turns, which an edit of bans or costs leaves where they are."""
    network, uturns = graph.network, None
    if graph.uturns != "anywhere":
        uturns = shared_by(
            network.head, "U-turns", lambda: find_uturns(network, progress), network.shape_points
        )
    return build_turns(graph, progress, also, uturns)


def _build_metric(graph: Graph) -> Metric:
    network = graph.network
    if not np.any(network.access == DESTINATION):
        return Metric(graph.search_cost)
    seclusion = shared_by(network.access, "seclusion", lambda: _seclusion(network), network.head)
    penalty = 2.0 ** math.ceil(math.log2(_beyond_any_route(graph) or 1.0))
    return Metric(graph.search_cost + penalty * seclusion.returns, penalty, seclusion)


def _beyond_any_route(graph: Graph) -> float:
    """A cheapest route drives an edge once, and once more for each place that it has in a long run."""
    cost, prices = graph.network.cost, graph.prices
    repeated = long_runs(graph).edges
    most_times = 1 + np.unique(repeated, return_counts=True)[1].max(initial=0)
    dearest = cost.sum() + cost[repeated].sum() + most_times * prices.cost.sum()
    return float(max(2 * dearest, _LEAST_PENALTY_IN_EDGES * max(cost.max(), prices.cost.max(initial=0))))


def _seclusion(network: Network) -> Seclusion:
    """A search would settle all else before it paid a penalty, even one that its target makes unavoidable.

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
    return Seclusion(is_public, in_main, depth, returns)


@allocating_kernel
def _depths(
    first_out: np.ndarray, head: np.ndarray, access: np.ndarray, is_return: np.ndarray, is_root: np.ndarray
) -> np.ndarray:
    """Breadth first, one depth at a time."""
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
