"""Searches made ready to be shown. All of this runs in a worker."""

import math
from dataclasses import dataclass
from threading import Lock
from typing import NamedTuple

import numpy as np

from explorer.engine.catalogue import METHODS, SPEEDUPS, Options
from explorer.engine.result import Result
from explorer.engine.router import Engine
from explorer.engine.search.searcher import Insight
from explorer.engine.search.trace import NEVER, Trace
from explorer.graph.graph import Graph
from explorer.model.atlas import Atlas
from explorer.model.curves import bow, lengths_along
from explorer.support.jit import kernel
from explorer.support.progress import Progress
from explorer.support.text import cost_text, duration, plural

HEAT_LEVELS = 3
_ENGINES_KEPT = 7


class Pins(NamedTuple):
    sources: tuple[int, ...] = ()
    targets: tuple[int, ...] = ()

    @property
    def complete(self) -> bool:
        return bool(self.sources and self.targets)


class Engines:
    """The prepared methods for one version of the graph. An edit makes a new, empty set."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._built: dict[Options, Engine] = {}
        self._lock = Lock()

    def must_wait(self, options: Options) -> bool:
        return SPEEDUPS[options.speedup].prepares and options not in self._built

    def get(self, options: Options, progress: Progress) -> Engine:
        engine = self._built.get(options) or Engine(self.graph, options, progress)
        with self._lock:
            kept = [*((o, e) for o, e in self._built.items() if o != options), (options, engine)]
            kept.sort(key=lambda entry: SPEEDUPS[entry[0].speedup].prepares)  # the cheap ones go first
            self._built = dict(kept[-_ENGINES_KEPT:])
        return engine

    def route(self, options: Options, pins: Pins, progress: Progress) -> Result:
        return self.get(options, progress).route([*pins.sources], [*pins.targets], progress)


@dataclass(eq=False)
class Run:
    """One pane's search. Arrays of positions hold NEVER for what does not happen."""

    engine: Engine
    result: Result
    trace: Trace
    route: np.ndarray  # its line
    folded_route: np.ndarray  # the same points, with each shortcut as an arc
    reached: np.ndarray  # (sides, roads): when the search drove each road
    node_visits: np.ndarray  # (HEAT_LEVELS, nodes): when each node was settled for the first, second… time
    shortcuts: np.ndarray  # the settled labels that are shortcuts, in order
    distances: np.ndarray  # at each step, the highest cost settled so far
    insight: Insight | None

    @property
    def options(self) -> Options:
        return self.engine.options


@dataclass(eq=False)
class Answer:
    graph: Graph
    pins: Pins
    runs: list[Run]
    legal_cost: float
    blind: Result | None  # the ban-blind route, where it was needed
    blind_route: np.ndarray

    def remark(self, run: Run) -> str:
        """What is wrong with a baseline's answer, or why there is no route."""
        if flaw := flaw_of(run.result, self.legal_cost, self.graph.unit):
            return f"{flaw}."
        if run.result.found:
            return ""
        if self.blind and self.blind.found:
            return "Cut off by bans: roads lead there, but no legal way does."
        return "Disconnected: no road leads there, even without bans."

    def detour(self) -> str:
        """What obeying the bans costs."""
        if self.blind is None or not self.blind.found:
            return "There is no route even without bans."
        unit, shortest = self.graph.unit, self.blind.cost
        if self.blind.legal:
            return "There is no detour: the shortest route breaks no ban."
        bans = plural(len(self.blind.broken_bans), "ban")
        ghost = f"Without bans the route (dotted) costs {cost_text(shortest, unit)}, and breaks {bans}."
        if self.legal_cost == math.inf:
            return f"{ghost} Obeying leaves no route at all."
        extra = self.legal_cost - shortest
        return f"{ghost} Obeying costs {cost_text(extra, unit)} more" + (
            f", or {extra / shortest:.0%}." if shortest else "."
        )


def figures(run: Run) -> str:
    result = run.result
    return f"{result.settled:,} settled · {result.relaxed:,} relaxed · {duration(result.seconds)}"


def flaw_of(result: Result, legal_cost: float, unit: str) -> str:
    if not result.legal:
        return f"Illegal: breaks {plural(len(result.broken_bans), 'ban')}"
    if not result.found:
        return f"Missed a legal route of {cost_text(legal_cost, unit)}" if legal_cost < math.inf else ""
    if result.cost > legal_cost * (1 + 1e-9):
        return f"Longer than the best by {cost_text(result.cost - legal_cost, unit)}"
    return ""


def answer(
    engines: Engines, atlas: Atlas, pins: Pins, panes: list[Options], detour: bool, progress: Progress
) -> Answer:
    runs = [_run(engines.get(options, progress), atlas, pins, progress) for options in panes]
    exact = next((run.result for run in runs if not METHODS[run.options.method].flaw), None)
    exact = exact or engines.route(Options(), pins, progress)
    blind = engines.route(Options("dijkstra"), pins, progress) if detour or not exact.found else None
    blind_route = atlas.line_of(blind._edge_numbers if blind and not blind.legal else [])
    return Answer(engines.graph, pins, runs, exact.cost, blind, blind_route)


def timed_run(engine: Engine, pins: Pins, progress: Progress, repeat_below: int) -> tuple[Result, Trace]:
    """A short search takes the best of three times: waiting for the window's thread would swamp it."""
    query = ([*pins.sources], [*pins.targets], progress)
    result, trace = engine.traced_route(*query)
    if result.settled < repeat_below:
        result.seconds = min(result.seconds, *(engine.route(*query).seconds for _ in range(2)))
    return result, trace


def _run(engine: Engine, atlas: Atlas, pins: Pins, progress: Progress) -> Run:
    progress("Searching", None)
    result, trace = timed_run(engine, pins, progress, repeat_below=20_000)
    progress("Searching", None)
    reached = np.full((1 + bool(trace.backward.any()), len(atlas.road_edge)), NEVER, np.int32)
    visits = np.full((HEAT_LEVELS, len(atlas.position)), NEVER, np.int32)
    _first_times(trace.taken, trace.edge, trace.node, trace.backward, atlas.edge_road, reached, visits)
    _ = (
        trace.queue_sizes,
        trace.queue_at(0),
        result.legal,
    )  # computed here, so that the window's thread need not
    insight = engine.searcher.insight(np.array(pins.targets, np.int32))
    route = atlas.line_of(result._edge_numbers)
    return Run(
        engine,
        result,
        trace,
        route,
        _folded(engine, result, atlas) if result._legs.min(initial=0) < 0 else route,
        reached,
        visits,
        trace.taken[trace.edge[trace.taken] < -1],
        np.maximum.accumulate(trace.cost[trace.taken]),
        insight,
    )


def _folded(engine: Engine, result: Result, atlas: Atlas) -> np.ndarray:
    pieces: list[np.ndarray] = []
    for leg in result._legs.reshape(-1, 1):
        line = atlas.line_of(engine.searcher.unpack(leg))
        if leg[0] < 0:
            along = lengths_along(line)[:, None]
            line = bow(line[0], line[-1], 0.15, along / (along[-1] or 1.0))
        pieces.append(line[1:] if pieces else line)
    return np.concatenate(pieces)


@kernel
def _first_times(
    taken: np.ndarray,
    edge: np.ndarray,
    node: np.ndarray,
    backward: np.ndarray,
    edge_road: np.ndarray,
    reached: np.ndarray,
    visits: np.ndarray,
) -> None:
    for step, label in enumerate(taken):
        if edge[label] >= 0:
            side, road = int(backward[label]), edge_road[edge[label]]
            reached[side, road] = min(reached[side, road], step + 1)
        for level in range(len(visits)):
            if visits[level, node[label]] == NEVER:
                visits[level, node[label]] = step + 1
                break
