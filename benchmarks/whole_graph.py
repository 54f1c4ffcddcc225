"""Whole-graph searches against SciPy's Dijkstra on the same split graph; adapters; the cost of a trace."""

from collections.abc import Callable

import numpy as np
from common import graph_argument, race, split_graph, verdict
from scipy.sparse.csgraph import dijkstra

from explorer.engine.catalogue import Options
from explorer.engine.engine import Engine

TARGETS = {
    Options(offline=True): 0.75,
    Options(): 0.9,
    Options("node-edge"): 0.9,
    Options("multi-label"): 1.0,
}


def main() -> None:
    graph = graph_argument(__doc__)
    _, matrix = split_graph(graph)
    sources = np.random.default_rng(1).choice(graph.node_count, 5).tolist()

    def searches(options: Options, traced: bool = False) -> Callable[[], object]:
        engine = Engine(graph, options)
        route = engine.traced_route if traced else engine.route
        return lambda: [route([source], []) and None for source in sources]

    runners = {options.label: searches(options) for options in [*TARGETS, Options("dijkstra")]}
    runners |= {f"{options.label}, traced": searches(options, traced=True) for options in TARGETS}
    runners["SciPy"] = lambda: [
        dijkstra(matrix, indices=source, return_predecessors=True) for source in sources
    ]
    times = race(runners, rounds=11)
    print(f"SciPy: {times['SciPy'] / len(sources) * 1e3:.1f} ms a search")
    for options, target in TARGETS.items():
        verdict(f"{options.label} / SciPy", times[options.label] / times["SciPy"], at_most=target)
    verdict(
        "on-line splitting / identity", times[Options().label] / times[Options("dijkstra").label], at_most=1.2
    )
    for options in TARGETS:
        verdict(
            f"{options.label}, traced / not",
            times[f"{options.label}, traced"] / times[options.label],
            at_most=1.3,
        )


if __name__ == "__main__":
    main()
