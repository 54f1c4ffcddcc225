"""How many random trips have alternatives, and what those take beside a plain search.

python benchmarks/alternatives.py malta.osm.pbf
"""

import numpy as np
from common import finish, graph_argument, race, verdict

import explorer
from explorer.engine.queries import random_pairs

_TRIPS = 500

if __name__ == "__main__":
    graph = graph_argument(__doc__)
    router = explorer.Router(graph)
    pairs = [tuple(map(graph.node_name, pair)) for pair in random_pairs(graph, _TRIPS, 1)]
    found = [router.alternatives(*pair) for pair in pairs]
    for pair, results in zip(pairs, found, strict=True):
        assert all(each.legal and each.cost <= 1.25 * results[0].cost + 1e-6 for each in results), pair
    counts = np.array(list(map(len, found)))
    print(f"{np.count_nonzero(counts == 0)} of the {_TRIPS} trips have no route, and count as failures")
    verdict("share of trips with an alternative", np.mean(counts >= 2), at_least=0.65)
    verdict("share of trips with two", np.mean(counts >= 3), at_least=0.4)
    times = race(
        {
            "plain": lambda: [router.route(*pair) for pair in pairs],
            "alternatives": lambda: [router.alternatives(*pair) for pair in pairs],
        },
        rounds=3,
    )
    verdict(
        "time for the route and its alternatives, over the route's",
        times["alternatives"] / times["plain"],
        at_most=4,
    )
    finish()
