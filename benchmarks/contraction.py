"""Contraction hierarchies against RoutingKit's CCH on the same split graph, both called from Python."""

import time

import numpy as np
import routingkit_cch as routingkit
from common import finish, graph_argument, race, single_state_pairs, split_graph, verdict

import explorer
from explorer.engine.catalogue import Options
from explorer.engine.engine import Engine
from explorer.engine.queries import random_pairs
from explorer.graph.graph import Graph
from explorer.study.experiments import rule_settings
from explorer.support.progress import THREADS


def under_other_rules(graph: Graph, usual_seconds: float) -> None:
    settings = rule_settings(graph, 1)
    for name, target in (("U-turns banned", 4), ("turn costs", None)):
        engine = Engine(settings[name], Options(speedup="contraction", core_table=True), use_cache=False)
        plain = Engine(settings[name], Options())
        for source, end in random_pairs(graph, 10, 1):
            assert np.isclose(
                engine.route([source], [end]).cost, plain.route([source], [end]).cost, rtol=1e-9
            )
        what = f"preparation with {name} ({engine.preparation_seconds:.1f} s) / with U-turns anywhere"
        if target:
            verdict(what, engine.preparation_seconds / usual_seconds, at_most=target)
        else:
            print(f"{what}: {engine.preparation_seconds / usual_seconds:.3g}")


def main() -> None:
    graph = graph_argument(__doc__)
    working, matrix = split_graph(graph)
    arcs = matrix.tocoo()
    tail, head, weight = arcs.row.tolist(), arcs.col.tolist(), arcs.data.round().astype(int).tolist()
    longitude, latitude = graph.network.position[working.state_node].T.tolist()

    started = time.perf_counter()
    order = routingkit.compute_order_inertial(working.states, tail, head, latitude, longitude)
    metric = routingkit.CCHMetric(routingkit.CCH(order, tail, head, False), weight)
    their_preparation = time.perf_counter() - started
    explorer.Router(explorer.load("sample:helsinki"), speedup="contraction")  # loads the compiled code
    cpu_started = time.process_time()
    engine = Engine(graph, Options(speedup="contraction", core_table=True), use_cache=False)
    our_preparation, our_cpu = engine.preparation_seconds, time.process_time() - cpu_started
    bare = Engine(graph, Options(speedup="contraction"), use_cache=False)

    router, query = explorer.Router(graph, speedup="contraction"), routingkit.CCHQuery(metric)
    pairs = single_state_pairs(working, 2000)
    named = [tuple(map(graph.node_name, pair)) for pair in pairs]
    theirs = [query.run(*pair).distance for pair in pairs]
    without_table = explorer.Router(graph, speedup="contraction", core_table=False)
    expected = [np.inf if cost is None else cost for cost in theirs]
    for each in (router, without_table):
        assert [each.route(*pair).cost for pair in named] == expected
    times = race(
        {
            "ours": lambda: [router.route(*pair).cost for pair in named],
            "ours, without the table": lambda: [without_table.route(*pair).cost for pair in named],
            "CCH": lambda: [query.run(*pair).distance for pair in pairs],
            "ours, with the route": lambda: [
                len(router.route(*pair).edge_numbers.tolist()) for pair in named
            ],
            "CCH, with the route": lambda: [len(query.run(*pair).arc_path) for pair in pairs],
        }
    )
    print(f"preparation: CCH {their_preparation:.1f} s on one thread")
    print(
        f"ours {our_preparation:.1f} s on {THREADS} threads ({our_cpu:.1f} s of CPU), "
        f"{engine.prepared_bytes / 1e6:.0f} MB"
    )
    print(f"ours without the table {bare.preparation_seconds:.1f} s, {bare.prepared_bytes / 1e6:.0f} MB")
    for name, total in times.items():
        print(f"{name}: {total / len(pairs) * 1e6:.1f} µs a query")
    verdict("preparation, ours / CCH", our_preparation / their_preparation, at_most=1)
    verdict("query, ours / CCH", times["ours"] / times["CCH"], at_most=0.7)
    verdict(
        "query with the route, ours / CCH",
        times["ours, with the route"] / times["CCH, with the route"],
        at_most=1,
    )
    under_other_rules(graph, our_preparation)
    finish()


if __name__ == "__main__":
    main()
