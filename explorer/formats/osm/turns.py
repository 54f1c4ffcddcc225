"""What passing a node costs, and which nodes cannot be passed. The seconds are those of OSRM's car."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from explorer.formats.osm.access import Access
from explorer.formats.osm.extract import Extract
from explorer.formats.osm.objects import find_all
from explorer.graph.arrays import among, offsets, owners, select_lists
from explorer.graph.bans import BARRIER, new_bans
from explorer.graph.graph import Graph, Network
from explorer.graph.prices import Prices, prices_of

_SHARPEST_TURN_SECONDS = 7.5
_ONCOMING_SECONDS = 2.0
_U_TURN_SECONDS = 20.0
_NEAR_SIDE_BIAS = 1.075
_APPROACHES_A_STEP = 1 << 18
# For turns across edges of no length. Only a file with heaps of nodes on one spot goes beyond these.
_MOST_EDGES_ACROSS = 4
_MOST_RUNS_ACROSS = 200_000


class _Turns(NamedTuple):
    approach: np.ndarray  # edge numbers
    onward: np.ndarray


def _turns_after(network: Network, approaches: np.ndarray) -> _Turns:
    first, onward = select_lists(network.first_out, network.head[approaches])
    return _Turns(approaches[owners(first)], onward)


def _turn_seconds(angle: np.ndarray, has_oncoming: np.ndarray) -> np.ndarray:
    """The seconds for turns by these degrees: positive to the near side, negative across oncoming traffic."""
    share = np.abs(angle) / 180
    bias = np.where(angle >= 0, _NEAR_SIDE_BIAS, 1 / _NEAR_SIDE_BIAS)
    slowing = _SHARPEST_TURN_SECONDS / (1 + np.exp(6.5 * bias - 13 * share / bias))
    waiting = _ONCOMING_SECONDS / (1 + np.exp(3.25 - 13 * share))
    return slowing + np.where((angle < 0) & has_oncoming, waiting, 0)


class _Angles:
    """What it costs to change from the heading of one arc to that of another."""

    def __init__(self, extract: Extract, left_hand: bool) -> None:
        self._headings = extract.pieces.headings
        self._is_roundabout = extract.is_roundabout[extract.pieces.way]
        self._near_side = extract.near_side[extract.pieces.way]
        self._near_side[self._near_side == 0] = -1 if left_hand or extract.keeps_left else 1

    def seconds(self, approach: np.ndarray, onward: np.ndarray) -> np.ndarray:
        is_u_turn = onward == approach ^ 1
        to_the_right = (self._headings[onward] - self._headings[approach ^ 1]) % 360 - 180
        angle = np.where(is_u_turn, -180, (to_the_right * self._near_side[approach >> 1]).round(2))
        from_ring, onto_ring = self._is_roundabout[approach >> 1], self._is_roundabout[onward >> 1]
        angle[from_ring & onto_ring & ~is_u_turn] = 0  # following a roundabout is no turn
        return np.nan_to_num(_turn_seconds(angle, ~(from_ring | onto_ring)))


def turn_prices(network: Network, extract: Extract, access: Access, left_hand: bool) -> Prices:
    angles = _Angles(extract, left_hand)
    arcs = network.edge_ids - 1
    is_junction = _roads_at_nodes(network, access) > 2
    _, at_head = access.delays
    edges, costs = [], []
    for start in range(0, len(arcs), _APPROACHES_A_STEP):
        approaches = np.arange(start, min(start + _APPROACHES_A_STEP, len(arcs)), dtype=np.int32)
        turns = _turns_after(network, approaches)
        approach, onward = arcs[turns.approach], arcs[turns.onward]
        seconds = np.where(is_junction[network.head[turns.approach]], angles.seconds(approach, onward), 0)
        seconds = (seconds + at_head[approach] + _U_TURN_SECONDS * (onward == approach ^ 1)).round(3)
        edges.append(np.column_stack(turns)[seconds > 0].ravel())
        costs.append(seconds[seconds > 0])
    cost = np.concatenate(costs)
    first = np.arange(0, 2 * len(cost) + 1, 2, dtype=np.int32)
    prices = Prices(first, np.concatenate(edges), cost, np.zeros(len(cost), np.int32))

    across: list[tuple[tuple[int, ...], float]] = []
    for runs in _runs_across(network, extract.pieces.metres[arcs >> 1] == 0):
        runs = runs[is_junction[network.head[runs[:, :-1]]].any(axis=1)]
        seconds = angles.seconds(arcs[runs[:, 0]], arcs[runs[:, -1]]).round(3)
        across += zip(map(tuple, runs[seconds > 0].tolist()), seconds[seconds > 0].tolist(), strict=True)
    return prices.joined(prices_of(across)) if across else prices


def _runs_across(network: Network, has_no_length: np.ndarray) -> Iterator[np.ndarray]:
    """Yields the runs from a road over edges of no length onto a road, as rows of equal length."""
    leads_to_one = np.zeros(len(network.node_ids), bool)
    leads_to_one[network.tail[has_no_length]] = True
    runs = np.flatnonzero(leads_to_one[network.head] & ~has_no_length).astype(np.int32)[:, None]
    exit_count = np.diff(network.first_out)
    while len(runs) and exit_count[network.head[runs[:, -1]]].sum() <= _MOST_RUNS_ACROSS:
        first, onward = select_lists(network.first_out, network.head[runs[:, -1]])
        runs = np.column_stack([runs[owners(first)], onward])
        goes_on = has_no_length[onward]
        if runs.shape[1] > 2:
            yield runs[~goes_on]
        is_new = (network.head[runs[:, :-1]] != network.head[onward][:, None]).all(axis=1)
        runs = runs[goes_on & is_new & (runs.shape[1] <= _MOST_EDGES_ACROSS + 1)]


def _roads_at_nodes(network: Network, access: Access) -> np.ndarray:
    """For each node, how many of its roads the vehicle may drive in at least one direction."""
    arcs = network.edge_ids - 1
    is_open = access.is_open[arcs]
    only_arrives = is_open & ~access.is_open[arcs ^ 1]
    ends = np.concatenate([network.tail[is_open], network.head[only_arrives]])
    return np.bincount(ends, minlength=len(network.node_ids))


def with_barrier_bans(graph: Graph, barrier_ids: np.ndarray) -> Graph:
    """The graph with every turn across a barrier banned. Turning back is left to the U-turn policy."""
    network, bans = graph.network, graph.bans
    is_barrier = find_all(barrier_ids, network.node_ids) >= 0
    turns = _turns_after(network, np.flatnonzero(is_barrier[network.head]))
    crosses = network.edge_ids[turns.onward] - 1 != (network.edge_ids[turns.approach] - 1) ^ 1
    stated = bans.first[:-1][bans.lengths == 2]
    already_banned = bans.edges[stated].astype(np.int64) << 32 | bans.edges[stated + 1]
    runs = np.column_stack(turns)[crosses & ~among(turns.approach << 32 | turns.onward, already_banned)]
    added = new_bans(offsets(np.full(len(runs), 2)), runs.ravel())
    return graph.with_bans(bans.joined(added._replace(relation=np.full(len(runs), BARRIER))))
