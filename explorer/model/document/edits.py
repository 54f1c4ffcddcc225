"""The window's edits, by node and edge number. Each returns a new graph, or the same one if nothing changes.

They are shorthands for the commands of `graph/commands.py`, and raise InputError as `apply` does.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from explorer.graph import commands
from explorer.graph.edits.editing import apply, reopening
from explorer.graph.edits.reshaping import runs_through
from explorer.graph.graph import CLOSED, Graph
from explorer.support.errors import InputError, printable
from explorer.support.limits import LARGEST_ID
from explorer.support.text import plural

Run = tuple[int, ...]  # edge numbers
_RUNS_NAMED = 3


def _ids(graph: Graph, edges: Iterable[int]) -> commands.EdgeIds:
    return tuple(graph.network.edge_ids[list(edges)].tolist())


def changed(graph: Graph, add: Iterable[Run] = (), remove: Iterable[Run] = ()) -> Graph:
    bans = [commands.Ban(_ids(graph, run)) for run in add]
    return apply(graph, [*bans, *(commands.Allow(_ids(graph, run)) for run in remove)])


def ban(graph: Graph, run: Sequence[int]) -> Graph:
    return changed(graph, add=[tuple(run)])


def allow(graph: Graph, run: Sequence[int]) -> Graph:
    return changed(graph, remove=[tuple(run)])


def read_cost(text: str) -> float:
    try:
        cost = float(text.replace(",", "."))
    except ValueError:
        cost = np.nan
    if not 0 <= cost < np.inf:
        raise InputError(f"“{printable(text)}” is not a cost. Type a number, 0 or more.")
    return cost


def set_price(graph: Graph, run: Sequence[int], cost: float) -> Graph:
    return apply(graph, [commands.SetPrice(_ids(graph, run), cost)])


def set_cost(graph: Graph, edges: Iterable[int], cost: float) -> Graph:
    return apply(graph, [commands.SetCost(edge, cost) for edge in _ids(graph, edges)])


def close(graph: Graph, edges: Iterable[int]) -> Graph:
    return apply(graph, [commands.SetAccess(edge, CLOSED) for edge in _ids(graph, edges)])


def reopen(graph: Graph, edges: Iterable[int]) -> Graph:
    closed = [edge for edge in edges if graph.network.access[edge] == CLOSED]
    return apply(graph, [reopening(graph, edge) for edge in _ids(graph, closed)])


def new_node_id(graph: Graph) -> int:
    return _new_id(graph, graph.network.node_ids)


def new_edge_id(graph: Graph) -> int:
    return _new_id(graph, graph.network.edge_ids)


def _new_id(graph: Graph, used: np.ndarray) -> int:
    """Returns an unused id. It is negative where the source may come to use any other."""
    own = (graph.own_nodes, graph.own_edges)
    is_negative = graph.profile or (any(len(each.ours) for each in own) and not own[1].reverses_are_negative)
    wanted = int(used.min(initial=0)) - 1 if is_negative else int(used.max(initial=0)) + 1
    if graph.own_edges.reverses_are_negative:
        wanted = int(np.abs(used).max(initial=0)) + 1
    if abs(wanted) <= LARGEST_ID:
        return wanted
    return int(np.setdiff1d(np.arange(1, len(used) + 2), used)[0])


def add_node(graph: Graph, x: float, y: float) -> Graph:
    """Adds a node with the id `new_node_id(graph)`."""
    return apply(graph, [commands.AddNode(new_node_id(graph), x, y)])


def move_node(graph: Graph, node: int, x: float, y: float) -> Graph:
    return apply(graph, [commands.MoveNode(graph.network.node_ids.item(node), x, y)])


def label_node(graph: Graph, node: int, label: str) -> Graph:
    return apply(graph, [commands.LabelNode(graph.network.node_ids.item(node), label)])


def delete_node(graph: Graph, node: int) -> Graph:
    return apply(graph, [commands.DeleteNode(graph.network.node_ids.item(node))])


def add_edge(graph: Graph, tail: int, head: int, cost: float = 1.0, two_way: bool = False) -> Graph:
    """Adds an edge with the id `new_edge_id(graph)`, and with `two_way` its reverse."""
    start, end = graph.network.node_ids[[tail, head]].tolist()
    graph = apply(graph, [commands.AddEdge(new_edge_id(graph), start, end, cost)])
    if two_way and start != end:
        graph = apply(graph, [commands.AddEdge(new_edge_id(graph), end, start, cost)])
    return graph


def delete_edges(graph: Graph, edges: Iterable[int]) -> Graph:
    return apply(graph, [commands.DeleteEdge(edge) for edge in dict.fromkeys(_ids(graph, edges))])


def lost_with(graph: Graph, edges: Sequence[int] | np.ndarray) -> str:
    """Names the bans and prices that would go with these edges, such as "1 ban (e1 → e2)"."""
    losses = []
    for runs, noun in ((graph.bans, "ban"), (graph.prices, "turn cost")):
        if lost := runs_through(runs, edges).tolist():
            named = [" → ".join(map(graph.edge_name, runs.run(run))) for run in lost[:_RUNS_NAMED]]
            more = ", …" if len(lost) > _RUNS_NAMED else ""
            losses.append(f"{plural(len(lost), noun)} ({', '.join(named)}{more})")
    return " and ".join(losses)
