"""Adding and deleting nodes and edges. The graph is built and checked again, as if it had been loaded."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from explorer.graph.arrays import among, owners, select_lists
from explorer.graph.bans import Bans
from explorer.graph.commands import AddEdge
from explorer.graph.draft import Draft, build_graph
from explorer.graph.graph import Graph
from explorer.graph.prices import Prices
from explorer.support.errors import InputError, LineError


def empty_graph(name: str = "") -> Graph:
    no_ids = np.zeros(0, np.int64)
    return build_graph(Draft(no_ids, no_ids, no_ids, np.zeros(0), name=name, may_be_empty=True))


def runs_through(runs: Bans | Prices, edges: Sequence[int] | np.ndarray) -> np.ndarray:
    """The numbers of the bans, or of the priced runs, that name any of these edges."""
    return np.unique(owners(runs.first)[among(runs.edges, np.asarray(edges, np.int32))])


@dataclass
class Reshaping:
    """The nodes and edges to delete and to add, by id. If an id is in both, it is deleted first."""

    deleted_nodes: set[int] = field(default_factory=set)
    deleted_edges: set[int] = field(default_factory=set)  # with every edge of a deleted node
    new_nodes: dict[int, tuple[float, float]] = field(default_factory=dict)
    new_edges: dict[int, AddEdge] = field(default_factory=dict)

    @property
    def is_empty(self) -> bool:
        return not (self.deleted_nodes or self.deleted_edges or self.new_nodes or self.new_edges)

    def applied_to(self, graph: Graph) -> Graph:
        is_deleted = among(graph.network.edge_ids, np.array(list(self.deleted_edges), np.int64))
        draft = self._edges(graph, np.flatnonzero(~is_deleted))
        self._add_nodes(draft, graph)
        _add_runs(draft, graph, np.flatnonzero(is_deleted))
        try:
            built = build_graph(draft)
        except LineError as error:
            raise InputError(error.cause) from None
        return replace(graph, network=built.network, bans=built.bans, prices=built.prices)

    def _edges(self, graph: Graph, kept: np.ndarray) -> Draft:
        network, new = graph.network, list(self.new_edges.values())

        def column(old: np.ndarray, added: Sequence[float] = (0,) * len(new)) -> np.ndarray:
            return np.concatenate([old[kept], np.array(added, old.dtype)])

        shape_first, points = select_lists(network.shape_first, kept)
        return Draft(
            column(network.edge_ids, [edge.edge for edge in new]),
            column(network.node_ids[network.tail], [edge.tail for edge in new]),
            column(network.node_ids[network.head], [edge.head for edge in new]),
            column(network.cost, [edge.cost for edge in new]),
            road_class=column(network.road_class),
            street=column(network.street),
            road_number=column(network.road_number),
            access=column(network.access),
            shape_first=np.pad(shape_first, (0, len(new)), "edge"),
            shape_points=network.shape_points[points],
            shape_ids=network.shape_ids[points],
            lonlat=graph.lonlat,
            may_be_empty=True,
        )

    def _add_nodes(self, draft: Draft, graph: Graph) -> None:
        network = graph.network
        kept = ~among(network.node_ids, np.array(list(self.deleted_nodes), np.int64))
        position = network.position if graph.has_coordinates else np.full((graph.node_count, 2), np.nan)
        draft.node_ids = np.concatenate([network.node_ids[kept], np.array(list(self.new_nodes), np.int64)])
        draft.node_position = np.vstack([position[kept], *self.new_nodes.values()])


def _add_runs(draft: Draft, graph: Graph, deleted_edges: np.ndarray) -> None:
    edge_ids = graph.network.edge_ids
    bans = graph.bans.without(runs_through(graph.bans, deleted_edges))
    draft.ban_first = bans.first
    draft.ban_edge_ids = edge_ids[bans.edges]
    draft.ban_relation = bans.relation
    draft.ban_line = bans.line
    prices = graph.prices.without(runs_through(graph.prices, deleted_edges))
    draft.price_first = prices.first
    draft.price_edge_ids = edge_ids[prices.edges]
    draft.price_cost = prices.cost
    draft.price_line = prices.line
