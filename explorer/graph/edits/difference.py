"""The commands that lead from a graph to an edited one. Saving rests on this."""

from collections.abc import Iterator

import numpy as np

from explorer.graph import commands
from explorer.graph.bans import Bans
from explorer.graph.commands import Command, EdgeIds
from explorer.graph.edits.reshaping import runs_through
from explorer.graph.graph import OPEN, Graph
from explorer.graph.prices import Prices


def difference(before: Graph, after: Graph) -> list[Command]:
    """The commands that turn `before` into `after`, which edits must have made from it."""
    same_roads = before.network.head is after.network.head
    old_node = _EVERY if same_roads else _old_nodes(before, after)
    old_edge = _EVERY if same_roads else _old_edges(before, after)
    edits: list[Command] = []
    gone = np.zeros(0, np.int32)
    if isinstance(old_node, np.ndarray) and isinstance(old_edge, np.ndarray):
        gone = np.delete(np.arange(before.edge_count), old_edge[old_edge >= 0])
        edits += _deletions(before, np.delete(np.arange(before.node_count), old_node[old_node >= 0]), gone)
        edits += _additions(after, np.flatnonzero(old_node < 0), np.flatnonzero(old_edge < 0))
    edits += _node_changes(before, after, old_node)
    edits += _edge_changes(before, after, old_edge)
    if not same_roads or before.bans is not after.bans:
        edits += _ban_changes(before, after, gone)
    if not same_roads or before.prices is not after.prices:
        edits += _price_changes(before, after, gone)
    if before.uturns != after.uturns:
        edits.append(commands.SetUturns(after.uturns))
    return edits


_EVERY = slice(None)  # in place of a table of old numbers, where none has changed
OldNumbers = np.ndarray | slice  # for each node or edge after, its number before, or -1


def _old_nodes(before: Graph, after: Graph) -> np.ndarray:
    if not before.node_count:
        return np.full(after.node_count, -1)
    by_id, ids = before.network.nodes_by_id, after.network.node_ids
    found = by_id[before.network.node_ids[by_id][:-1].searchsorted(ids)]
    return np.where(before.network.node_ids[found] == ids, found, -1)


def _old_edges(before: Graph, after: Graph) -> np.ndarray:
    """Each edge's number before, or -1. One drawn again under its old id is new if a fixed column differs."""
    old_edge = before.find_edges(after.network.edge_ids)
    both = np.flatnonzero(old_edge >= 0)
    for old, new in zip(_fixed_columns(before), _fixed_columns(after), strict=True):
        old_edge[both[old[old_edge[both]] != new[both]]] = -1
        both = both[old_edge[both] >= 0]
    return old_edge


def _fixed_columns(graph: Graph) -> Iterator[np.ndarray]:
    """The columns of an edge that no command changes."""
    network = graph.network
    yield network.node_ids[network.tail]
    yield network.node_ids[network.head]
    yield network.road_class
    yield np.diff(network.shape_first)
    yield network.street > 0
    yield network.road_number > 0


def _deletions(before: Graph, nodes: np.ndarray, edges: np.ndarray) -> Iterator[Command]:
    yield from map(commands.DeleteEdge, before.network.edge_ids[edges].tolist())
    yield from map(commands.DeleteNode, before.network.node_ids[nodes].tolist())


def _additions(after: Graph, nodes: np.ndarray, edges: np.ndarray) -> Iterator[Command]:
    network = after.network
    for node in sorted(nodes.tolist(), key=network.node_ids.item):
        x, y = network.position[node].tolist() if after.has_coordinates else (0.0, 0.0)
        yield commands.AddNode(network.node_ids.item(node), x, y, after.node_label(node))
    for edge in sorted(edges.tolist(), key=network.edge_ids.item):
        yield commands.AddEdge(network.edge_ids.item(edge), *after.end_ids(edge), network.cost.item(edge))
        if network.access[edge] != OPEN:
            yield commands.SetAccess(network.edge_ids.item(edge), network.access.item(edge))


def _changed_rows(old: np.ndarray, new: np.ndarray, old_number: OldNumbers) -> list[int]:
    if old is new or not len(old) or not len(new):
        return []
    differs = (old[old_number] != new).reshape(len(new), -1).any(axis=1)
    return np.flatnonzero(differs if isinstance(old_number, slice) else differs & (old_number >= 0)).tolist()


def _node_changes(before: Graph, after: Graph, old_node: OldNumbers) -> Iterator[Command]:
    old_position, network = before.network.position, after.network
    if after.has_coordinates and not before.has_coordinates:
        old_position = np.full((before.node_count, 2), np.nan)
    for node in _changed_rows(old_position, network.position, old_node):
        yield commands.MoveNode(network.node_ids.item(node), *network.position[node].tolist())
    if before.labels is not after.labels:
        for node in sorted({node for node, _ in before.labels.items() ^ after.labels.items()}):
            if before.find_node(node) is not None and after.find_node(node) is not None:
                yield commands.LabelNode(node, after.labels.get(node, ""))


def _edge_changes(before: Graph, after: Graph, old_edge: OldNumbers) -> Iterator[Command]:
    old, new = before.network, after.network
    for edge in _changed_rows(old.cost, new.cost, old_edge):
        yield commands.SetCost(new.edge_ids.item(edge), new.cost.item(edge))
    for edge in _changed_rows(old.access, new.access, old_edge):
        yield commands.SetAccess(new.edge_ids.item(edge), new.access.item(edge))


def _ban_changes(before: Graph, after: Graph, gone: np.ndarray) -> Iterator[Command]:
    kept = before.bans.without(runs_through(before.bans, gone))
    for run, old, new in _unequal_runs(before, kept, after, after.bans):
        if bool(old) != bool(new):
            yield commands.Ban(run) if new else commands.Allow(run)


def _price_changes(before: Graph, after: Graph, gone: np.ndarray) -> Iterator[Command]:
    kept = before.prices.without(runs_through(before.prices, gone))
    for run, _, new in _unequal_runs(before, kept, after, after.prices):
        yield commands.SetPrice(run, new)


def _unequal_runs(
    before: Graph, old: Bans | Prices, after: Graph, new: Bans | Prices
) -> Iterator[tuple[EdgeIds, float, float]]:
    """Each run whose total differs, with both totals. A ban counts 1."""
    for length in np.union1d(old.lengths, new.lengths).tolist():
        old_runs, old_amount = _of_length(before, old, length)
        new_runs, new_amount = _of_length(after, new, length)
        runs = np.concatenate([old_runs, new_runs])
        order = np.lexsort(runs.T[::-1])
        runs = runs[order]
        starts = np.flatnonzero(np.concatenate([[True], (runs[1:] != runs[:-1]).any(axis=1)]))
        old_total = _totals(np.pad(old_amount, (0, len(new_runs)))[order], starts)
        new_total = _totals(np.pad(new_amount, (len(old_runs), 0))[order], starts)
        for at in np.flatnonzero(old_total != new_total).tolist():
            yield tuple(runs[starts[at]].tolist()), old_total.item(at), new_total.item(at)


def _totals(amounts: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Each group's sum, added in order as `Graph.price_of` does, so that equal lists give equal totals."""
    group = np.zeros(len(amounts), np.int64)
    group[starts[1:]] = 1
    return np.bincount(np.cumsum(group), amounts)


def _of_length(graph: Graph, runs: Bans | Prices, length: int) -> tuple[np.ndarray, np.ndarray]:
    chosen = np.flatnonzero(runs.lengths == length)
    edges = runs.edges[runs.first[chosen, None] + np.arange(length)]
    amount = runs.cost[chosen] if isinstance(runs, Prices) else np.ones(len(chosen))
    return graph.network.edge_ids[edges], amount
