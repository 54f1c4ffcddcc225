"""What passing a node costs, and which nodes cannot be passed. The seconds are those of OSRM's car."""

from typing import NamedTuple

import numpy as np

from explorer.formats.osm.access import Access
from explorer.formats.osm.extract import Extract
from explorer.formats.osm.objects import find_all
from explorer.graph.arrays import among, offsets, owners, select_lists
from explorer.graph.bans import BARRIER, new_bans
from explorer.graph.graph import Graph, Network
from explorer.graph.prices import Prices

_SHARPEST_TURN_SECONDS = 7.5
_ONCOMING_SECONDS = 2.0
_U_TURN_SECONDS = 20.0
_NEAR_SIDE_BIAS = 1.075
_APPROACHES_A_STEP = 1 << 18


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


def turn_prices(network: Network, extract: Extract, access: Access, left_hand: bool) -> Prices:
    pieces = extract.pieces
    is_roundabout = extract.is_roundabout[pieces.way]
    near_side = extract.near_side[pieces.way]
    near_side[near_side == 0] = -1 if left_hand or extract.keeps_left else 1
    arcs = network.edge_ids - 1
    is_junction = _roads_at_nodes(network, access) > 2
    _, at_head = access.delays
    edges, costs = [], []
    for start in range(0, len(arcs), _APPROACHES_A_STEP):
        approaches = np.arange(start, min(start + _APPROACHES_A_STEP, len(arcs)), dtype=np.int32)
        turns = _turns_after(network, approaches)
        approach, onward = arcs[turns.approach], arcs[turns.onward]
        is_u_turn = onward == approach ^ 1
        to_the_right = np.nan_to_num((pieces.headings[onward] - pieces.headings[approach ^ 1]) % 360 - 180)
        angle = np.where(is_u_turn, -180, (to_the_right * near_side[approach >> 1]).round(2))
        angle[is_roundabout[approach >> 1] & is_roundabout[onward >> 1] & ~is_u_turn] = (
            0  # following it is no turn
        )
        has_oncoming = ~(is_roundabout[approach >> 1] | is_roundabout[onward >> 1])
        seconds = np.where(is_junction[network.head[turns.approach]], _turn_seconds(angle, has_oncoming), 0)
        seconds = (seconds + at_head[approach] + _U_TURN_SECONDS * is_u_turn).round(3)
        edges.append(np.column_stack(turns)[seconds > 0].ravel())
        costs.append(seconds[seconds > 0])
    cost = np.concatenate(costs)
    first = np.arange(0, 2 * len(cost) + 1, 2, dtype=np.int32)
    return Prices(first, np.concatenate(edges), cost, np.zeros(len(cost), np.int32))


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
