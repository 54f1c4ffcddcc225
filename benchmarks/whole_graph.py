"""Whole-graph searches against SciPy's Dijkstra on the same split graph; adapters; the cost of a trace."""

from collections.abc import Callable

import numpy as np
from common import finish, graph_argument, race, split_graph, verdict
from scipy.sparse.csgraph import dijkstra

from explorer.engine.catalogue import Options
from explorer.engine.engine import Engine
from explorer.engine.locating import Spot

TARGETS = {
    Options(offline=True): 0.45,
    Options(): 0.45,
    Options("node-edge"): 0.6,
    Options("multi-label"): 0.6,
}


def main() -> None:
    graph = graph_argument(__doc__)
    working, matrix = split_graph(graph)
    sources = np.random.default_rng(1).choice(graph.node_count, 5).tolist()

    checked = range(0, graph.node_count, 97)
    expected = np.full(graph.node_count, np.inf)
    np.minimum.at(expected, working.state_node, dijkstra(matrix, indices=sources[0]))
    for options in TARGETS:
        costs = Engine(graph, options).matrix([(Spot(sources[0]),)], [(Spot(node),) for node in checked])
        assert np.allclose(costs[0], expected[checked]), options.label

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
    finish()


if __name__ == "__main__":
    main()
