"""From what a reader found, in file order and by id, to a checked graph."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from explorer.graph.arrays import group_by, inverse, owners, select_lists
from explorer.graph.bans import Bans
from explorer.graph.graph import Graph, Network
from explorer.graph.prices import Prices
from explorer.graph.source.background import Background
from explorer.graph.source.mapped import Recorded
from explorer.graph.source.own_ids import OwnIds
from explorer.graph.source.profile import Profile
from explorer.graph.source.report import Report, Skipped
from explorer.graph.space.layout import complete_positions
from explorer.graph.space.order import hilbert_order
from explorer.support import limits
from explorer.support.errors import LineError
from explorer.support.text import plural


def _zeros(dtype: type, *shape: int) -> Callable[[], np.ndarray]:
    return lambda: np.zeros(shape or 0, dtype)


@dataclass
class Draft:
    """What a reader found. Optional columns may stay empty; the `*_line` ones give errors their line."""

    edge_ids: np.ndarray
    tail_ids: np.ndarray
    head_ids: np.ndarray
    cost: np.ndarray
    edge_line: np.ndarray = field(default_factory=_zeros(np.int32))
    road_class: np.ndarray = field(default_factory=_zeros(np.uint8))
    street: np.ndarray = field(default_factory=_zeros(np.int32))
    street_names: tuple[str, ...] = ("",)
    shape_first: np.ndarray = field(default_factory=_zeros(np.int32))
    shape_points: np.ndarray = field(default_factory=_zeros(np.float64, 0, 2))
    node_ids: np.ndarray = field(default_factory=_zeros(np.int64))
    node_position: np.ndarray = field(default_factory=_zeros(np.float64, 0, 2))  # NaN where none is given
    node_line: np.ndarray = field(default_factory=_zeros(np.int32))
    ban_first: np.ndarray = field(default_factory=_zeros(np.int32, 1))
    ban_edge_ids: np.ndarray = field(default_factory=_zeros(np.int64))
    ban_relation: np.ndarray = field(default_factory=_zeros(np.int64))
    ban_line: np.ndarray = field(default_factory=_zeros(np.int32))
    name: str = ""
    unit: str = ""
    attribution: str = ""
    lonlat: bool = False
    uturns: str = "anywhere"
    skipped: list[Skipped] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    shape_ids: np.ndarray = field(default_factory=_zeros(np.int64))
    road_number: np.ndarray = field(default_factory=_zeros(np.int32))
    road_numbers: tuple[str, ...] = ("",)
    access: np.ndarray = field(default_factory=_zeros(np.uint8))
    price_first: np.ndarray = field(default_factory=_zeros(np.int32, 1))
    price_edge_ids: np.ndarray = field(default_factory=_zeros(np.int64))
    price_cost: np.ndarray = field(default_factory=_zeros(np.float64))
    price_line: np.ndarray = field(default_factory=_zeros(np.int32))
    labels: dict[int, str] = field(default_factory=dict)  # by node id
    turning_places: np.ndarray = field(default_factory=_zeros(np.int64))
    background: Background = field(default_factory=Background)
    profile: Profile | None = None
    recorded: Recorded = field(default_factory=Recorded)
    own_nodes: OwnIds = field(default_factory=OwnIds)
    own_edges: OwnIds = field(default_factory=OwnIds)
    crs: str = ""
    may_be_empty: bool = False  # whether to accept a file with no node, which is usually a mistake


def build_graph(draft: Draft) -> Graph:
    """The graph of a draft. Raises LineError for what no graph may hold; kernels rely on these checks."""
    _check_numbers(draft)
    _check_unique(draft.node_ids, draft.node_line, "node n")
    by_id = _check_unique(draft.edge_ids, draft.edge_line, "edge e")
    ids, (tail, head, declared) = _number_nodes(draft.tail_ids, draft.head_ids, draft.node_ids)
    if not len(ids) and not draft.may_be_empty:
        raise LineError(1, "the file holds no edges and no nodes")
    _check_degrees(draft, ids, tail, head)
    position, warnings = _positions(draft, len(ids), declared, tail, head)

    node_order = hilbert_order(position) if len(position) else np.arange(len(ids), dtype=np.int32)
    nodes_by_id = inverse(node_order)
    tail, head = nodes_by_id[tail], nodes_by_id[head]
    first_out, order = group_by(tail[by_id], len(ids))
    order = by_id[order]

    def column(values: np.ndarray, dtype: type) -> np.ndarray:
        return values[order].astype(dtype, copy=False) if values.any() else np.zeros(len(order), dtype)

    shape_first, shape_points = np.zeros(len(order) + 1, np.int32), np.zeros((0, 2))
    shape_ids = np.zeros(len(draft.shape_points), np.int64)
    if len(draft.shape_points):
        shape_first, points = select_lists(draft.shape_first.astype(np.int32), order)
        shape_points = draft.shape_points[points]
        if draft.shape_ids.any():
            shape_ids = draft.shape_ids[points].astype(np.int64, copy=False)
    network = Network(
        ids[node_order],
        nodes_by_id,
        position[node_order] if len(position) else position,
        first_out,
        tail[order],
        head[order],
        np.abs(column(draft.cost, np.float64)),  # -0.0 would sort wrongly in the queue
        column(draft.edge_ids, np.int64),
        column(draft.road_class, np.uint8),
        column(draft.street, np.int32),
        shape_first,
        shape_points,
        shape_ids,
        column(draft.road_number, np.int32),
        column(draft.access, np.uint8),
    )
    numbering = _EdgeNumbering(network, draft.edge_ids[by_id], inverse(order)[by_id])
    return Graph(
        network,
        _resolve_bans(draft, numbering),
        draft.name,
        draft.unit,
        draft.attribution,
        draft.lonlat and len(position) == len(ids),
        draft.uturns,
        draft.street_names,
        Report(tuple(draft.skipped), (*draft.warnings, *warnings)),
        prices=_resolve_prices(draft, numbering),
        background=draft.background,
        road_numbers=draft.road_numbers,
        labels=draft.labels,
        turning_places=draft.turning_places,
        profile=draft.profile,
        recorded=draft.recorded,
        own_nodes=draft.own_nodes,
        own_edges=draft.own_edges,
        crs=draft.crs,
    )


def _line(lines: np.ndarray, index: int | np.integer) -> int:
    return int(lines[index]) if len(lines) else 0


def _first_bad_cost(costs: np.ndarray) -> Iterator[tuple[int, str]]:
    for at in np.flatnonzero(~((costs >= 0) & (costs <= limits.COST)))[:1].tolist():
        cost = costs[at]
        yield at, "negative" if cost < 0 else f"above {limits.COST:g}" if np.isfinite(cost) else "not finite"


def coordinate_range(lonlat: bool) -> tuple[np.ndarray, str]:
    """The largest x and y, and the end of the error message for coordinates beyond them."""
    bound = np.array([180.0, 90.0] if lonlat else [limits.PLANE_COORDINATE] * 2)
    x_name, y_name = ("longitude", "latitude") if lonlat else ("x", "y")
    return bound, f"are out of range: {x_name} must be within ±{bound[0]:g} and {y_name} within ±{bound[1]:g}"


def _check_numbers(draft: Draft) -> None:
    for edge, fault in _first_bad_cost(draft.cost):
        raise LineError(_line(draft.edge_line, edge), f"the cost of edge e{draft.edge_ids[edge]} is {fault}")
    for price, fault in _first_bad_cost(draft.price_cost):
        raise LineError(_line(draft.price_line, price), f"the cost of a turn or run is {fault}")
    bound, rule = coordinate_range(draft.lonlat)
    for node in np.nonzero(np.abs(draft.node_position) > bound)[0][:1]:
        raise LineError(_line(draft.node_line, node), f"the coordinates of n{draft.node_ids[node]} {rule}")
    for point in np.nonzero(~(np.abs(draft.shape_points) <= bound))[0][:1]:
        edge = draft.shape_first.searchsorted(point, "right") - 1
        cause = f"coordinates in the shape of e{draft.edge_ids[edge]} {rule}"
        raise LineError(_line(draft.edge_line, edge), cause)


def _check_unique(ids: np.ndarray, lines: np.ndarray, kind: str) -> np.ndarray:
    """Refuses a repeated id. Returns the positions in ascending order of id."""
    if np.all(ids[1:] > ids[:-1]):
        return np.arange(len(ids), dtype=np.int32)
    order = _sort_ids(ids)
    ordered = ids[order]
    repeats = np.flatnonzero(ordered[1:] == ordered[:-1])
    if len(repeats):
        at = repeats[np.argmin(order[repeats + 1])]
        earlier = f", first on line {lines[order[at]]}" if len(lines) else ""
        raise LineError(_line(lines, order[at + 1]), f"{kind}{ordered[at]} is defined twice{earlier}")
    return order


def _is_dense(low: int, high: int, count: int) -> bool:
    """Whether a table indexed by id is small enough to replace sorting."""
    return low >= 0 and high < min(2 * count + 1000, 2**31 - 3)


def _sort_ids(ids: np.ndarray) -> np.ndarray:
    if _is_dense(int(ids.min()), int(ids.max()), len(ids)):
        return group_by(ids, int(ids.max()) + 1)[1]
    return np.argsort(ids, kind="stable").astype(np.int32)


def _number_nodes(*columns: np.ndarray) -> tuple[np.ndarray, list[np.ndarray]]:
    """The distinct ids in ascending order, and each column as ranks among them."""
    low = min(int(column.min(initial=0)) for column in columns)
    high = max(int(column.max(initial=0)) for column in columns)
    if _is_dense(low, high, sum(map(len, columns))):
        used = np.zeros(high + 1, bool)
        for column in columns:
            used[column] = True
        rank = np.cumsum(used, dtype=np.int32) - 1
        return np.flatnonzero(used).astype(np.int64), [rank[column] for column in columns]
    ids = np.sort(np.concatenate(columns))
    ids = ids[np.concatenate([[True], ids[1:] != ids[:-1]])]
    return ids, [ids.searchsorted(column).astype(np.int32) for column in columns]


def _check_degrees(draft: Draft, ids: np.ndarray, tail: np.ndarray, head: np.ndarray) -> None:
    for ends, kind in ((tail, "exits"), (head, "approaches")):
        for node in np.flatnonzero(np.bincount(ends) > limits.NODE_DEGREE)[:1]:
            edge = np.flatnonzero(ends == node)[limits.NODE_DEGREE]
            cause = f"node n{ids[node]} has more than {limits.NODE_DEGREE:,} {kind}, which is the limit"
            raise LineError(_line(draft.edge_line, edge), cause)


def _positions(
    draft: Draft, nodes: int, declared: np.ndarray, tail: np.ndarray, head: np.ndarray
) -> tuple[np.ndarray, list[str]]:
    given = int(np.count_nonzero(~np.isnan(draft.node_position[:, 0])))
    if not given:
        if len(draft.shape_points):
            edge = np.flatnonzero(np.diff(draft.shape_first))[0]
            raise LineError(_line(draft.edge_line, edge), "an edge has a shape, but no node has coordinates")
        return np.zeros((0, 2)), []
    position = np.full((nodes, 2), np.nan)
    position[declared] = draft.node_position
    if given == nodes:
        return position, []
    warning = f"No coordinates for {plural(nodes - given, 'node')} of {nodes:,}: placed near the neighbours."
    return complete_positions(position, tail, head, draft.lonlat), [warning]


class _EdgeNumbering(NamedTuple):
    network: Network
    sorted_ids: np.ndarray
    numbers: np.ndarray  # of the edges, in that order

    def runs(self, first: np.ndarray, wanted: np.ndarray, lines: np.ndarray, kind: str) -> np.ndarray:
        """The numbers of the edges that the runs name by id."""
        network = self.network
        run_of = owners(first)
        for run in np.flatnonzero(np.diff(first) > limits.BAN_EDGES)[:1]:
            cause = f"the {kind} is longer than {limits.BAN_EDGES:,} edges, which is the limit"
            raise LineError(_line(lines, run), cause)
        rank = self.sorted_ids.searchsorted(wanted).clip(max=len(self.sorted_ids) - 1)
        for at in np.flatnonzero(self.sorted_ids[rank] != wanted)[:1]:
            raise LineError(_line(lines, run_of[at]), f"the {kind} names the unknown edge e{wanted[at]}")
        edges = self.numbers[rank]
        ends, starts = network.head[edges[:-1]], network.tail[edges[1:]]
        for at in np.flatnonzero((ends != starts) & (run_of[:-1] == run_of[1:]))[:1]:
            cause = (
                f"the {kind}'s edges are not connected: e{wanted[at]} ends at n{network.node_ids[ends[at]]}, "
                f"but e{wanted[at + 1]} starts at n{network.node_ids[starts[at]]}"
            )
            raise LineError(_line(lines, run_of[at]), cause)
        return edges


def _or_zeros(values: np.ndarray, count: int, dtype: type) -> np.ndarray:
    return values.astype(dtype) if len(values) else np.zeros(count, dtype)


def _resolve_bans(draft: Draft, numbering: _EdgeNumbering) -> Bans:
    first = draft.ban_first.astype(np.int32)
    edges = numbering.runs(first, draft.ban_edge_ids, draft.ban_line, "ban")
    relation = _or_zeros(draft.ban_relation, len(first) - 1, np.int64)
    return Bans(first, edges, relation, _or_zeros(draft.ban_line, len(first) - 1, np.int32)).sorted()


def _resolve_prices(draft: Draft, numbering: _EdgeNumbering) -> Prices:
    first = draft.price_first.astype(np.int32)
    edges = numbering.runs(first, draft.price_edge_ids, draft.price_line, "priced run")
    cost = np.abs(draft.price_cost.astype(np.float64))
    return Prices(first, edges, cost, _or_zeros(draft.price_line, len(cost), np.int32)).sorted()
