"""Paths through the graph without rules: arrays with a row for each edge, so that they slice and join."""

import numpy as np

from explorer.engine.result import Result
from explorer.engine.search.checker import route_cost
from explorer.graph.graph import Graph

ROW = np.dtype(
    [
        ("edge", np.int32),
        ("start", np.float64),  # the fractions of it between which the path drives
        ("end", np.float64),
        ("turned", bool),  # it is the way back from a stop
        ("stops", np.int32),  # how many lie on it or at its end
        ("served", bool),  # it touches a place of the trip, to which any road may lead
    ]
)


def served_like(route: np.ndarray, path: np.ndarray) -> np.ndarray:
    """Returns the path, served also where the route drives, since no road that both take tells them apart."""
    served = path.copy()
    served["served"] |= np.isin(path["edge"], route["edge"])
    return served


def path_of(result: Result, graph: Graph, opened: Graph, skipped: int | None = None) -> np.ndarray:
    """Returns a result on `graph` as a path through `opened`. The stop numbered `skipped` is not served."""
    path = np.zeros(len(result.edge_numbers), ROW)
    if not len(path):
        return path
    path["edge"] = result.edge_numbers
    if graph.network.edge_ids is not opened.network.edge_ids:
        path["edge"] = opened.find_edges(graph.network.edge_ids[result.edge_numbers])
    path["start"], path["end"] = result.spans.T
    path["turned"][[cut.entered for cut in result.turnarounds]] = True
    path["served"][[0, -1]] = True
    for number, leg in enumerate(result.legs[:-1]):
        last = max(leg.end - 1, 0)
        path["stops"][last] += 1
        path["served"][last : leg.end + 1] |= number != skipped
    return path


def path_cost(opened: Graph, path: np.ndarray) -> float:
    turns_on_road = np.flatnonzero(path["turned"] & (path["start"] > 0))
    stretches = filter(len, np.split(path, turns_on_road))
    return sum(route_cost(opened, each["edge"], each["start"][0], each["end"][-1]) for each in stretches)


def joined(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Returns one path from two, of which the first ends on the edge that the second begins on."""
    path = np.concatenate([first[:-1], second])
    shared = path[len(first) - 1]
    shared["start"], shared["turned"] = first["start"][-1], first["turned"][-1]
    shared["served"] = len(first) == 1 or len(second) == 1
    return path


def spliced(path: np.ndarray, at: int, route: np.ndarray) -> np.ndarray:
    """Returns the route with a single departure: the part of the path around its edge at `at`."""
    position = {edge: number for number, edge in enumerate(route["edge"].tolist())}
    shared = [number for number, edge in enumerate(path["edge"].tolist()) if edge in position]
    leaves = max((number for number in shared if number < at), default=-1)
    rejoins = min((number for number in shared if number > at), default=len(path))
    before = route[: position[path["edge"][leaves]] + 1] if leaves >= 0 else route[:0]
    after = route[position[path["edge"][rejoins]] :] if rejoins < len(path) else route[:0]
    return np.concatenate([before, path[leaves + 1 : rejoins], after])
