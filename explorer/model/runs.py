"""The panes' searches for one query, and what they say together. All of this runs in a worker."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from explorer.engine.catalogue import METHODS, Options
from explorer.engine.result import Result
from explorer.engine.router import Engine
from explorer.engine.search.trace import Trace
from explorer.graph.graph import Graph
from explorer.model.atlas import Atlas
from explorer.model.drawing import HEAT_LEVELS as HEAT_LEVELS
from explorer.model.drawing import Run as Run
from explorer.model.drawing import drawn_run
from explorer.model.engines import Engines as Engines
from explorer.support.progress import Progress
from explorer.support.text import cost_text, duration, plural


class Pins(NamedTuple):
    sources: tuple[int, ...] = ()
    targets: tuple[int, ...] = ()

    @property
    def complete(self) -> bool:
        return bool(self.sources and self.targets)


@dataclass(eq=False)
class Answer:
    graph: Graph
    pins: Pins
    runs: list[Run]
    legal_cost: float
    blind: Result | None  # the ban-blind route, where it was needed
    blind_route: np.ndarray

    def run(self, pane: int) -> Run | None:
        """None for a pane that was just added, whose search is still on its way."""
        return self.runs[pane] if pane < len(self.runs) else None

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
    engines: Engines,
    atlas: Atlas,
    pins: Pins,
    panes: list[Options],
    detour: bool,
    progress: Progress,
    known: Sequence[Run] = (),
) -> Answer:
    """`known` are runs for these very pins and this graph, which need no second search."""

    def route(options: Options) -> Result:
        return engines.get(options, progress).route([*pins.sources], [*pins.targets], progress)

    ready = {run.options: run for run in known}
    runs = [
        ready.get(options) or _run(engines.get(options, progress), atlas, pins, progress) for options in panes
    ]
    exact = next((run.result for run in runs if not METHODS[run.options.method].flaw), None)
    exact = exact or route(Options())
    blind = route(Options("dijkstra")) if detour or not exact.found else None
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
    return drawn_run(engine, result, trace, atlas, pins.targets)
