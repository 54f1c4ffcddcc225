"""The towns of a synthetic country: where they lie, and their streets. Lengths are in metres."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import KDTree

from explorer.graph.arrays import offsets, owners
from explorer.graph.graph import ROAD_CLASSES

_BLOCK = 100.0
_SPACING = 3_200.0
_ARTERY_EVERY = 7
_VILLAGE = 28


class Streets(NamedTuple):
    ends: np.ndarray  # (streets, 2) nodes
    road_class: np.ndarray
    one_way: np.ndarray


class Towns(NamedTuple):
    """All the towns, largest first."""

    centre: np.ndarray
    size: np.ndarray
    gates: np.ndarray  # (towns, 4): the nodes at the ends of the two main streets
    position: np.ndarray
    streets: Streets


def spanning_tree(ends: np.ndarray, weight: np.ndarray, nodes: int) -> np.ndarray:
    """Which of the distinct links belong to the lightest spanning forest."""
    order = np.argsort(weight)
    ranks = coo_array((np.arange(1.0, len(order) + 1), ends[order].T.astype(np.int32)), shape=(nodes, nodes))
    in_tree = np.zeros(len(ends), bool)
    in_tree[order[minimum_spanning_tree(ranks).data.astype(int) - 1]] = True
    return in_tree


def _sizes(nodes: int, rng: np.random.Generator) -> np.ndarray:
    """The towns' numbers of nodes: heavy-tailed, as in real towns, and adding up exactly."""
    drawn = _VILLAGE * (1 + rng.pareto(1.05, nodes // _VILLAGE + 1))
    size = np.minimum(drawn, max(4 * _VILLAGE, min(nodes // 6, 40_000))).astype(np.int64)
    size = size[: max(int(np.cumsum(size).searchsorted(nodes)), 1)]
    size[np.argmax(size)] += nodes - size.sum()
    return -np.sort(-size)


def _centres(radius: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Scattered sites on land with a ragged coast. A city swallows the sites that it covers."""
    large = np.flatnonzero(radius > 0.22 * _SPACING)
    room = len(radius) + int((np.pi * (radius[large] / _SPACING + 0.8) ** 2).sum())
    side = int(np.sqrt(2.6 * room)) + 3
    column, row = np.divmod(np.arange(side * side), side)
    site = np.column_stack([column + 0.5 * (row % 2), row * 0.87]) + rng.uniform(-0.3, 0.3, (side * side, 2))
    unit = (site - site.mean(axis=0)) / side
    height = np.hypot(unit[:, 0] * 0.85, unit[:, 1] * 1.2)
    for wave in (5, 8, 13, 21, 34, 55):
        height += 0.3 / wave * np.sin(unit @ rng.normal(0, wave, 2) + rng.uniform(0, 7))
    by_height = site[np.argsort(height)]
    site = np.concatenate([rng.permutation(by_height[:room]), by_height[room:]]) * _SPACING
    index, taken = KDTree(site), np.zeros(len(site), bool)
    centre, at = np.empty((len(radius), 2)), 0
    for town in large:
        while taken[at] and at < len(site) - 1:
            at += 1
        centre[town] = site[at]
        taken[index.query_ball_point(site[at], 1.3 * radius[town] + 0.3 * _SPACING)] = True
    centre[len(large) :] = site[np.argsort(taken, kind="stable")[: len(radius) - len(large)]]
    return centre


def build_towns(nodes: int, rng: np.random.Generator) -> Towns:
    size = _sizes(nodes, rng)
    radius = _BLOCK * np.sqrt(size / np.pi)
    centre, first = _centres(radius, rng), offsets(size)
    town = owners(first)
    cell = np.arange(nodes, dtype=np.int32) - first[town]

    # Every town takes as many cells as it needs from one grid, numbered from the middle outwards.
    reach = int(np.sqrt(size[0] / np.pi)) + 3
    across, up = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1).astype(np.int32)
    order = np.argsort(across**2 + up**2, kind="stable")
    number = np.argsort(order).reshape(2 * reach + 1, -1).astype(np.int32)
    across, up = across[order][cell], up[order][cell]

    def each_town(low: float, high: float) -> np.ndarray:
        return rng.uniform(low, high, len(size)).astype(np.float32)[town]

    x = across + 1.1 * np.sin(up / 6 + each_town(0, 7)) + rng.uniform(-0.13, 0.13, nodes)
    y = up + 1.1 * np.sin(across / 7 + each_town(0, 7)) + rng.uniform(-0.13, 0.13, nodes)
    angle, far = np.arctan2(y, x), _BLOCK * np.hypot(x, y)
    lobes = 0.16 * np.sin(2 * angle + each_town(0, 7)) + 0.12 * np.sin(5 * angle + each_town(0, 7))
    far *= 0.85 + (0.25 + lobes) * (far / (radius[town] + 2 * _BLOCK)) ** 2  # looser towards the edge
    angle += each_town(0, 7)
    position = centre[town] + far[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])

    links = []
    for axis, (step_across, step_up) in enumerate(((1, 0), (0, 1))):
        neighbour = number[across + reach + step_across, up + reach + step_up]
        start = np.flatnonzero(neighbour < size[town])
        line = (across if axis else up)[start]
        kind = np.full(len(start), ROAD_CLASSES.index("residential"), np.uint8)
        kind[line % _ARTERY_EVERY == 0] = ROAD_CLASSES.index("tertiary")
        main = (line % (3 * _ARTERY_EVERY) == 0) & (size[town[start]] > 150)
        kind[main] = ROAD_CLASSES.index("secondary")
        kind[main & (line == 0) & (size[town[start]] > 1500)] = ROAD_CLASSES.index("primary")
        # Side streets of one quarter mostly run the same way.
        quarter = across[start] // _ARTERY_EVERY + up[start] // _ARTERY_EVERY + town[start]
        weight = np.where(
            line % _ARTERY_EVERY == 0, -1, rng.random(len(start)) + 0.55 * (quarter % 2 == axis)
        )
        links.append((np.column_stack([start, first[town[start]] + neighbour[start]]), kind, weight))
    ends, kind, weight = map(np.concatenate, zip(*links, strict=True))
    needed = spanning_tree(ends, weight, nodes) | (weight < 0)
    spare = rng.permutation(np.flatnonzero(~needed))[: int(0.21 * nodes)]
    one_way = np.zeros(len(ends), bool)
    one_way[spare[::2]] = True  # only spare streets, so every node stays reachable
    ends[spare[::4]] = ends[spare[::4], ::-1]
    needed[spare] = True

    arms = (number[reach:, reach], number[reach, reach:], number[reach::-1, reach], number[reach, reach::-1])
    gates = np.column_stack([first[:-1] + arm[arm.searchsorted(size) - 1] for arm in arms])
    return Towns(centre, size, gates, position, Streets(ends[needed], kind[needed], one_way[needed]))
