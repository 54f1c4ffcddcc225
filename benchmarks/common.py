"""What the benchmarks share: their graphs, fair timing, and the verdict on a target."""

import argparse
import gc
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from explorer.engine.building import working_graph
from explorer.engine.catalogue import Options
from explorer.engine.search.working import Working
from explorer.engine.speedups.shortcuts import Shrinking
from explorer.formats.files import read_graph
from explorer.formats.saving import write_graph
from explorer.graph.graph import Graph
from explorer.graph.synthetic.generator import generate
from explorer.support.progress import silent

os.environ["GPR_EXPLORER_QUICK_START"] = "0"  # for the commands that a benchmark starts
_missed: list[str] = []


def graph_argument(description: str | None) -> Graph:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "graph", help="a graph file; docs/performance.md names the one that the targets are for"
    )
    graph = read_graph(parser.parse_args().graph, None, silent)
    print(graph)
    return graph


def synthetic_file(nodes: int) -> Path:
    """Generated once, and kept among the temporary files."""
    path = Path(tempfile.gettempdir()) / f"gpr-explorer-synthetic-{nodes}.gpr"
    if not path.exists():
        write_graph(generate(nodes, seed=1), path, silent)
    return path


def split_graph(graph: Graph) -> tuple[Working, csr_array]:
    """Our split graph, and the same for peers. They get the benefit of our node order too."""
    working = working_graph(graph, Options()).offline()
    core = Shrinking(working.stored).core  # a matrix cannot hold parallel arcs
    return working, csr_array((core.cost, core.head, core.first_out), shape=(working.states,) * 2)


def single_state_pairs(working: Working, count: int) -> list[tuple[int, int]]:
    """Queries whose target is not split, since the peers take only one target."""
    nodes = np.flatnonzero(np.diff(working.goals.first) == 1)
    return [
        (source, target) for source, target in np.random.default_rng(1).choice(nodes, (count, 2)).tolist()
    ]


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def race(runners: Mapping[str, Callable[[], object]], rounds: int = 7) -> dict[str, float]:
    """Median seconds. The runners take turns, so that a busy moment hits them all."""
    for runner in runners.values():
        runner()
    gc.collect()
    times = [[seconds(runner) for runner in runners.values()] for _ in range(rounds)]
    return dict(zip(runners, map(statistics.median, zip(*times, strict=True)), strict=True))


def verdict(what: str, value: float, *, at_most: float | None = None, at_least: float | None = None) -> None:
    met = (at_most is None or value <= at_most) and (at_least is None or value >= at_least)
    target = f"at most {at_most:g}" if at_least is None else f"at least {at_least:g}"
    print(f"{'met   ' if met else 'MISSED'} {what}: {value:.3g} ({target})", flush=True)
    if not met:
        _missed.append(what)


def finish() -> None:
    """Exit with a failure if any target was missed."""
    if _missed:
        sys.exit(f"{len(_missed)} missed")
