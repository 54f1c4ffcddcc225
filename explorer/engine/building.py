"""From a catalogue's row to a searcher, with its compiled code loaded."""

from contextlib import nullcontext
from dataclasses import replace
from functools import cache
from importlib import import_module

import numpy as np

from explorer.engine.catalogue import METHODS, SPEEDUPS, Options
from explorer.engine.methods import element_graph
from explorer.engine.methods.minimising import minimised
from explorer.engine.methods.node_splitting import SplitGraph
from explorer.engine.metric import all_public
from explorer.engine.search.bidirectional import BidirectionalSearcher
from explorer.engine.search.dummies import DummySearcher
from explorer.engine.search.searcher import DijkstraSearcher, Searcher
from explorer.engine.search.steering import Steering
from explorer.engine.search.working import Working
from explorer.engine.speedups.combining import Combination
from explorer.engine.speedups.preparation import Preparation
from explorer.graph.draft import Draft, build_graph
from explorer.graph.graph import DESTINATION, Graph
from explorer.support.dispatch import compiled_only
from explorer.support.progress import Progress, silent


def working_graph(graph: Graph, options: Options, progress: Progress = silent) -> Working:
    """The working graph of a static method. It is on-line, unless it is minimised."""
    working = _on_line(graph, options, progress)
    if not options.minimised:
        return working
    # Copies that differ only in the turn onto a penalised edge must stay apart too.
    return minimised(working, _on_line(_with_free_roads(graph), options, progress), progress)


def turns_only_graph(graph: Graph, options: Options) -> Working:
    """The states that these options search, under the same numbers, with arcs that cost just their turn."""
    free = _with_free_roads(graph)
    if options.queues in ("labels", "nodes-and-edges"):
        return element_graph.build(free)
    if options.queues == "edges":
        options = options._replace(method="edge-graph")
    elif not METHODS[options.method].ignores_bans:
        options = options._replace(method="node-splitting")
    return working_graph(free, options)


def _on_line(graph: Graph, options: Options, progress: Progress) -> Working:
    return import_module(f"explorer.engine.methods.{METHODS[options.method].module}").build(graph, progress)


def _with_free_roads(graph: Graph) -> Graph:
    public = all_public(graph)
    return replace(public, network=public.network._replace(cost=np.zeros(graph.edge_count)))


def build_searcher(preparation: Preparation) -> Searcher:
    graph, options, progress = preparation.graph, preparation.options, preparation.progress
    method, speedup = METHODS[options.method], SPEEDUPS[options.speedup]
    if not method.static:
        return import_module(f"explorer.engine.methods.{method.module}").build(graph, progress)
    if speedup.repairs:
        return import_module(f"explorer.engine.speedups.{speedup.module}").build(preparation)
    earlier = preparation.previous.working if preparation.previous else None
    kept = earlier.after_edits(graph, progress) if isinstance(earlier, SplitGraph) else None
    working = kept or working_graph(graph, options, progress)
    if options.offline or speedup.prepares:
        working = working.offline(progress)
    if speedup.module and not speedup.combines:
        return import_module(f"explorer.engine.speedups.{speedup.module}").build(working, preparation)
    steering = Combination(working, preparation) if speedup.combines else Steering(working)
    dummies = options.dummy_nodes and working.states > 0
    if speedup.two_way:
        return BidirectionalSearcher(steering, dummies)
    return DummySearcher(steering) if dummies else DijkstraSearcher(steering)


@cache
def load_code(options: Options, must_compile: bool) -> None:
    """Run the method once on a small grid, so that no reported time includes compiling.

    For a small graph that may run uncompiled, as the graph itself then will.
    """
    with compiled_only() if must_compile else nullcontext():
        graph = _small_grid()
        searcher = build_searcher(Preparation(graph, options, silent, use_cache=False))
        starts = searcher.space.starts.at(graph.node_index("n0"))
        goals = searcher.space.goals.at(graph.node_index("n48"))
        searcher.unpack(searcher.search(starts, goals, np.inf, silent).links)


def _small_grid() -> Graph:
    """A grid with a long ban and a private road, just large enough for every hierarchy to have levels."""
    grid = np.arange(49).reshape(7, 7)
    start, end = np.append(grid[:, :-1], grid[:-1]), np.append(grid[:, 1:], grid[1:])
    edges = np.arange(2 * len(start))
    draft = Draft(edges, np.append(start, end), np.append(end, start), np.ones(len(edges)), uturns="never")
    draft.node_ids = grid.ravel()
    draft.node_position = np.column_stack(np.divmod(grid.ravel(), 7.0))
    draft.ban_first = np.array([0, 3])
    draft.ban_edge_ids = edges[:3]
    draft.access = np.where(edges == edges[-1], DESTINATION, 0).astype(np.uint8)
    return build_graph(draft)
