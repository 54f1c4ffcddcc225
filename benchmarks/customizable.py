"""Customizable hierarchies: from an edit to the new route, and each stage against routingkit-cch.

With --alone there is no peer, for graphs that are too large for its Python lists.
"""

import argparse
import resource
import statistics
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from common import finish, race, seconds, verdict

import explorer
from explorer.engine.catalogue import Options
from explorer.engine.engine import Engine
from explorer.engine.speedups.customizable import customization, customized, dissection
from explorer.graph.arrays import owners
from explorer.graph.graph import Graph
from explorer.graph.source.profile import Profile
from explorer.graph.space.geometry import flat_positions
from explorer.support import progress, store
from explorer.support.progress import silent

OPTIONS = Options(speedup="customizable")
INFINITE = 2**31 - 1  # RoutingKit's
EDITS = 15

Show = Callable[[str, float, float], None]


def random_ends(graph: Graph, count: int) -> list[list[int]]:
    return np.random.default_rng(1).integers(graph.node_count, size=(count, 2)).tolist()


def edits(graph: Graph) -> explorer.Router:
    """Each edit lies halfway along a long route, where it outdates the most."""
    router = explorer.Router(graph, speedup="customizable")
    engine = router._engine
    size = engine.prepared_bytes / 2**20
    print(f"preparation: {engine.preparation_seconds:.2f} s on {progress.THREADS} threads, {size:,.0f} MB")
    times: dict[str, list[float]] = {"turn ban": [], "changed cost": []}
    for ends in random_ends(graph, EDITS):
        source, target = map(graph.node_name, ends)
        for kind, taken in times.items():
            edges = router.route(source, target).edges
            if len(edges) < 4:
                continue
            turn = edges[len(edges) // 2 :][:2]
            dearer = {turn[0]: 10 * graph.network.cost[graph.edge_index(turn[0])] + 1}
            started = time.perf_counter()
            graph = graph.edited(ban=[turn]) if kind == "turn ban" else graph.edited(costs=dearer)
            router.update(graph)
            result = router.route(source, target)
            _ = result.edges
            taken.append(time.perf_counter() - started)
            assert result.legal
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    plain = explorer.Router(graph)
    for ends in random_ends(graph, EDITS):
        names = list(map(graph.node_name, ends))
        assert np.isclose(router.route(*names).cost, plain.route(*names).cost, rtol=1e-9)
    for kind, taken in times.items():
        median = statistics.median(taken)
        print(
            f"from a {kind} to the new route: median {median * 1e3:.1f} ms, longest {max(taken) * 1e3:.1f} ms"
        )
        if graph.node_count >= 1_000_000:
            verdict(f"{kind}, longest in seconds", max(taken), at_most=1)
        elif graph.node_count >= 200_000:
            verdict(f"preparation / {kind}", engine.preparation_seconds / median, at_least=200)
    verdict("peak memory in GB", peak, at_most=8)
    return router


def profiles(graph: Graph) -> None:
    assert graph.mapped and graph.profile
    engine = Engine(graph, OPTIONS)
    kept = engine._searcher.customized.structure
    more_than_customized = 0
    for choice in (
        {"at": "2026-03-02 08:00"},
        {"vehicle": "truck"},
        {"vehicle": "bus"},
        {"vehicle": "bicycle"},
    ):
        other = graph.mapped.graph_for(Profile.of(**graph.profile.settings(), **choice))
        switched = Engine(other, OPTIONS, use_cache=False, previous=engine)
        plain = Engine(other, Options())
        for source, target in random_ends(other, 20):
            assert np.isclose(switched.route([source], [target]).cost, plain.route([source], [target]).cost)
        done = (
            "customized only"
            if switched._searcher.customized.structure is kept
            else "contracted and customized"
        )
        if not dissection.carried_over(kept.dissection, other.network):
            done = "prepared afresh"
        print(f"switching to {choice}: {done} in {switched.preparation_seconds:.2f} s")
        more_than_customized += done != "customized only"
    verdict("switches that took more than customizing", more_than_customized, at_most=0)


def against_routingkit(router: explorer.Router) -> None:
    """Both get the same edge graph with all its turns, and one thread, which is all that the peer uses."""
    import routingkit_cch as routingkit

    progress.THREADS = 1
    engine = router._engine
    graph = engine.graph
    shared = engine._searcher.customized
    structure, states = shared.structure, shared.structure.states
    topology = states.topology()
    tail, head = owners(topology.first_out).tolist(), topology.head.tolist()
    x, y = graph.network.position[states.state_node].T.tolist()
    weight = shared.weights.input[structure.input_of]
    if np.any(weight != np.round(weight)):
        raise SystemExit("the peer takes only whole costs: use --alone")
    weights = np.minimum(weight, INFINITE).astype(int).tolist()

    started = time.perf_counter()
    order = routingkit.compute_order_inertial(len(x), tail, head, y, x)
    theirs = time.perf_counter() - started
    cut = lambda: dissection.dissect(graph.network, flat_positions(graph), silent)  # noqa: E731
    ours = seconds(lambda: states.order(cut(), graph))
    report("order", ours, theirs)
    network = graph.network
    roads = (network.tail.tolist(), network.head.tolist(), *network.position.T[::-1].tolist())
    on_roads = seconds(lambda: routingkit.compute_order_inertial(graph.node_count, *roads))
    print(f"       the peer orders the road graph, without turns, in {on_roads:.2f} s")

    # The targets are for the peer as it comes. With our better order, its code runs on our very hierarchy.
    for whose, ranks in (("its own order", order), ("our order", structure.hierarchy.state.tolist())):
        print(f"the peer with {whose}:")
        show = report if ranks is order else note
        started = time.perf_counter()
        hierarchy = routingkit.CCH(ranks, tail, head, False)
        theirs = time.perf_counter() - started
        ours = seconds(lambda: customized.structure_of(graph, structure.dissection, states, silent))
        print(f"       contraction: ours {ours:.2f} s, theirs {theirs:.2f} s")
        metric = routingkit.CCHMetric(hierarchy, weights)
        stages = (*shared.arrays, structure.waves, structure.widest, silent)
        runners = {
            "ours": partial(customization.customize, *stages),
            "theirs": partial(metric.reset, weights),
        }
        times = race(runners, 3)
        show("customization", times["ours"], times["theirs"])
        partial_updates(shared, routingkit.CCHMetricPartialUpdater(hierarchy), metric, weights, engine, show)
        queries(router, routingkit.CCHQuery(metric), show)


def partial_updates(
    shared: customized.Customized,
    updater: object,
    metric: object,
    weights: list[int],
    engine: Engine,
    show: Show,
) -> None:
    """A turn on a long route is banned and allowed again."""
    structure = shared.structure
    topology = structure.states.topology()
    turns = []
    for source, target in random_ends(engine.graph, 100):
        edges = engine.route([source], [target]).edge_numbers
        if len(edges) >= 4:
            approach, onward = edges[len(edges) // 2 :][:2]
            arcs = range(topology.first_out[approach], topology.first_out[approach + 1])
            turns += [arc for arc in arcs if topology.edge[arc] == onward]

    def ours() -> None:
        for turn in turns:
            for weight in (np.inf, weights[turn] if weights[turn] < INFINITE else np.inf):
                shared.set_inputs(structure.input_of[[turn]], np.array([weight], float))

    def theirs() -> None:
        for turn in turns:
            for weight in (INFINITE, weights[turn]):
                updater.apply(metric, {turn: weight})

    times = race({"ours": ours, "theirs": theirs}, 2)
    show("partial update", times["ours"] / (2 * len(turns)), times["theirs"] / (2 * len(turns)))


def queries(router: explorer.Router, query: object, show: Show) -> None:
    """Ours through the public router, by name. The peer is handed its terminals ready made."""
    graph, space = router._engine.graph, router._engine.working
    pairs = [ends for ends in random_ends(graph, 500) if ends[0] != ends[1]]
    named = [list(map(graph.node_name, ends)) for ends in pairs]
    ends = [
        [
            [(state, int(cost)) for cost, state, _ in terminals.tolist()]
            for terminals in (space.starts.at(s), space.goals.at(t))
        ]
        for s, t in pairs
    ]
    theirs = [query.run_multi(*each).distance for each in ends]
    assert [router.route(*names).cost for names in named] == [
        np.inf if cost is None else cost for cost in theirs
    ]
    times = race(
        {
            "ours": lambda: [router.route(*names).cost for names in named],
            "theirs": lambda: [query.run_multi(*each).distance for each in ends],
            "ours, unpacked": lambda: [len(router.route(*names).edge_numbers.tolist()) for names in named],
            "theirs, unpacked": lambda: [len(query.run_multi(*each).arc_path) for each in ends],
        },
        3,
    )
    show("query", times["ours"] / len(pairs), times["theirs"] / len(pairs))
    show("query with the route", times["ours, unpacked"] / len(pairs), times["theirs, unpacked"] / len(pairs))


def report(stage: str, ours: float, theirs: float) -> None:
    verdict(
        f"{stage}, ours {ours * 1e3:,.3f} ms / theirs {theirs * 1e3:,.3f} ms",
        ours / theirs,
        at_most=0.7 if "route" in stage else 1,
    )


def note(stage: str, ours: float, theirs: float) -> None:
    print(f"       {stage}, ours {ours * 1e3:,.3f} ms / theirs {theirs * 1e3:,.3f} ms: {ours / theirs:.3g}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "graph", help="a graph file; for an OSM extract, the switch of vehicle and time is timed"
    )
    parser.add_argument("--alone", action="store_true")
    arguments = parser.parse_args()
    graph = explorer.load(arguments.graph)
    if graph.mapped:
        graph = graph.mapped.graph_for(Profile("drive"))
    print(graph)
    store.fetch = lambda key: None  # so that every preparation is real
    store.keep = lambda key, arrays: None
    router = edits(graph)
    if graph.mapped:
        profiles(graph)
    elif not arguments.alone:
        against_routingkit(router)
    finish()


if __name__ == "__main__":
    main()
