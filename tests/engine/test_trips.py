"""Places on a road, stops, turn costs, private and closed roads, and matrices, against the oracle."""

import math
import random
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

import explorer
from explorer.engine.catalogue import Options
from explorer.engine.engine import Engine
from explorer.engine.trip import trip_named
from explorer.graph.graph import CLOSED, DESTINATION
from tests.engine.test_oracle import SEEDS, VARIANTS, variant_id
from tests.helpers import graph_of
from tests.oracle import LARGEST_COST, lopsided_model, name_of, priced_model, random_trips, spots_of


def graph_for(model):
    graph = graph_of(model.text())
    access = np.zeros(graph.edge_count, np.uint8)
    access[np.isin(graph.network.edge_ids, list(model.private))] = DESTINATION
    access[np.isin(graph.network.edge_ids, list(model.closed))] = CLOSED
    return replace(graph, network=graph.network._replace(access=access))


@cache
def instance(seed):
    """A negative seed gives costs of all magnitudes."""
    model = lopsided_model(-seed) if seed < 0 else priced_model(seed)
    return model, graph_for(model), random_trips(model, seed)


@cache
def best(seed, places, blind=False):
    model = instance(seed)[0]
    source, *stops, target = (spots_of(model, place) for place in places)
    return model.best_trip(source, stops, target, blind)


@cache
def best_turning(seed, places):
    model = instance(seed)[0]
    source, *stops, target = (spots_of(model, place) for place in places)
    return model.best_turning_trip(source, stops, target)


def close_to(cost):
    return pytest.approx(cost, rel=1e-12, abs=0)


def seeds(count, monkeypatch, options=None):
    """Seeds of both kinds. With every other one, floods give up early, so that targets are flooded too.

    The many variants with a speed-up each get a third of the lopsided graphs, and half of the others.
    """
    lopsided, others = range(-count // 2, 0), list(range(count))
    if options and "speedup" in options:
        lopsided = lopsided[VARIANTS.index(options) % 3 :: 3]
        others = [seed for seed in others if (seed // 2 + VARIANTS.index(options)) % 2]
    for seed in (*lopsided, *others):
        monkeypatch.setattr("explorer.engine.penalties._FIRST_BUDGET", 1 if seed % 2 else 4096)
        yield seed


def route_of(router, places):
    source, *stops, target = map(name_of, places)
    return router.route(source, target, via=stops)


def check_trip(model, result, places):
    """The route is connected, is priced right, and its legs end at the places."""
    route = [int(edge[1:]) for edge in result.edges]
    assert all(model.edges[a][1] == model.edges[b][0] for a, b in pairwise(route))
    assert result.legal == (model.is_legal(route) and not model.closed & set(route))
    assert result.cost == close_to(model.cost_of(route, result.first_fraction, result.last_fraction))
    assert sum(leg.cost for leg in result.legs) == close_to(result.cost)
    assert (result.legs[0].begin, result.legs[-1].end) == (0, len(route))
    for leg, (start, end) in zip(result.legs, pairwise(places), strict=True):
        if leg.begin == leg.end:
            assert start == end
            continue
        first, last = route[leg.begin], route[leg.end - 1]
        begins = (first, leg.first_fraction) if isinstance(start, tuple) else model.edges[first][0]
        ends = (last, leg.last_fraction) if isinstance(end, tuple) else model.edges[last][1]
        assert begins in spots_of(model, start) and ends in spots_of(model, end)


def check_turning_trip(router, seed, places):
    source, *stops, target = map(name_of, places)
    result = router.route(source, target, stops, turn_at_stops=True)
    assert result.cost == close_to(best_turning(seed, tuple(places))[1]), (seed, places)
    if result.found:
        assert result.legal and len(result.legs) == len(stops) + 1
        assert sum(leg.cost for leg in result.legs) == close_to(result.cost)


@pytest.mark.parametrize("options", VARIANTS, ids=variant_id)
def test_random_trips(options, monkeypatch):
    blind = options["method"] == "dijkstra"
    for seed in seeds(SEEDS // 2, monkeypatch, options):
        model, graph, trips = instance(seed)
        router = explorer.Router(graph, **options)
        for places in trips:
            result = route_of(router, places)
            expected = best(seed, tuple(places), blind)[1]
            where = f"seed {seed}, {[*map(name_of, places)]}"
            assert result.found == (expected < math.inf), where
            if result.found:
                check_trip(model, result, places)
                unseen = result.turn_costs.sum() if blind else 0
                assert result.cost == close_to(expected + unseen), where
                assert result.legal or blind
        if not blind and (seed % 5 < 2 or "speedup" not in options):  # the variants share out the trips
            for places in [each for each in trips if len(each) > 2][VARIANTS.index(options) % 4 :: 4]:
                check_turning_trip(router, seed, places)


def test_turning_round_pays_both_at_nodes_and_on_roads():
    seen = set()
    for seed in range(SEEDS // 2):
        for places in map(tuple, instance(seed)[2]):
            assert best_turning(seed, places) <= (best(seed, places)[0], best(seed, places)[1] + 1e-6)
            if len(places) == 3 and best_turning(seed, places)[1] < best(seed, places)[1] - 1e-6:
                seen.add(type(places[1]))
    assert seen == {int, tuple}


@pytest.mark.parametrize(
    "options",
    [v for v in VARIANTS if v.get("speedup", "contraction") in ("contraction", "astar")],
    ids=variant_id,
)
def test_random_matrices(options, monkeypatch):
    blind = options["method"] == "dijkstra"
    for seed in seeds(SEEDS // 4, monkeypatch):
        model, graph, trips = instance(seed)
        places = [*trips[0], *trips[1]][:5]
        router = explorer.Router(graph, **options)
        costs = router.matrix(map(name_of, places), map(name_of, places[1:]))
        assert costs.shape == (len(places), len(places) - 1)
        for (row, column), cost in np.ndenumerate(costs):
            expected = best(seed, (places[row], places[column + 1]), blind)[1]
            if blind and model.prices and expected < math.inf:
                assert expected * (1 - 1e-12) <= cost < math.inf  # ties may be priced differently
            else:
                assert cost == close_to(expected), f"seed {seed}, {row}, {column}"


@pytest.mark.parametrize(
    "options",
    [v for v in VARIANTS if v["method"] != "dijkstra" and len(v) == 1] + [{"speedup": "contraction"}],
    ids=variant_id,
)
def test_the_cheapest_alternative_wins_and_is_named(options, monkeypatch):
    for seed in seeds(SEEDS // 2, monkeypatch):
        model, graph, trips = instance(seed)
        router = explorer.Router(graph, **options)
        for one, other in pairwise(trips[:4]):
            sources, targets, stops = (one[0], other[0]), (one[-1], other[-1]), one[1:-1]
            result = router.route(map(name_of, sources), map(name_of, targets), map(name_of, stops))
            scores = {(s, t): best(seed, (sources[s], *stops, targets[t])) for s in (0, 1) for t in (0, 1)}
            assert result.found == (min(scores.values())[1] < math.inf)
            if result.found:
                check_trip(
                    model, result, [sources[result.source_index], *stops, targets[result.target_index]]
                )
                assert result.cost == close_to(scores[result.source_index, result.target_index][1])
                assert all(
                    result.cost <= cost * (1 + 1e-12) for returns, cost in scores.values() if not returns
                ), seed


@pytest.mark.parametrize("method", ["dijkstra", "edge-graph"])
def test_an_updated_router_follows_edits_of_access_and_of_any_cost(method, monkeypatch):
    for seed in seeds(SEEDS // 10, monkeypatch):
        model, _, trips = instance(seed)
        model, rng = replace(model, edges=dict(model.edges), prices={}), random.Random(seed)
        router = explorer.Router(graph_for(model), method, "customizable")
        for edge in rng.sample(sorted(model.edges), min(len(model.edges), 4)):
            model.edges[edge] = (*model.edges[edge][:2], rng.choice([0, 1e-9, 1e13, LARGEST_COST]))
            model.private = (model.private ^ {rng.choice(sorted(model.edges))}) - model.closed
            router.update(graph_for(model))
            for source, *_, target in trips[:4]:
                ends = spots_of(model, source), [], spots_of(model, target)
                expected = model.best_trip(*ends, blind=method == "dijkstra")[1]
                assert route_of(router, (source, target)).cost == close_to(expected), seed


def test_a_trace_holds_the_true_cost_of_the_way_to_each_label():
    beyond_a_return = 0
    for seed in range(-30, 0):
        model, graph, trips = instance(seed)
        engine = Engine(graph, Options())
        for source, *_, target in trips:
            if not isinstance(source, tuple):
                trace = engine.traced_query(trip_named(graph, [name_of(source)], [name_of(target)]))[1]
                for label in trace.taken.tolist():
                    route = graph.network.edge_ids[trace.path_to(label)].tolist()
                    assert trace.cost[label] == close_to(model.cost_of(route)), seed
                    beyond_a_return += any(map(model.is_return, route))
    assert beyond_a_return > 100


def test_the_lopsided_trips_hold_the_hard_cases():
    seen = set()
    for seed in range(-30, 0):
        model, graph, trips = instance(seed)
        router = explorer.Router(graph)
        for places in trips:
            if (result := route_of(router, places)).found:
                returns, route = best(seed, tuple(places))[0], [int(edge[1:]) for edge in result.edges]
                huge = {edge for edge, (_, _, cost) in model.edges.items() if cost == LARGEST_COST}
                cases = {
                    "a return, far cheaper than some road": returns and huge and result.cost < 1e4,
                    "a return and a huge road": returns and huge & set(route),
                    "a huge return": any(map(model.is_return, huge & set(route))),
                    "a huge turn": returns and result.turn_costs.sum() >= 1e13,
                    "a tiny route": returns and 0 < result.cost < 1e-200,
                    "several returns": returns > 1,
                }
                seen |= {case for case, holds in cases.items() if holds}
    assert seen == set(cases)


def test_naive_trips_are_legal_and_judged_at_their_true_cost():
    worse = 0
    for seed in range(60):
        model, graph, trips = instance(seed)
        router = explorer.Router(graph, "naive")
        for places in trips:
            result, cost = route_of(router, places), best(seed, tuple(places))[1]
            if result.found:
                check_trip(model, result, places)
                assert result.legal and (model.private or result.cost >= cost - 1e-9)
            worse += result.cost > cost + 1e-9
    assert worse


def test_the_random_trips_hold_the_hard_cases():
    seen = set()
    for seed in range(60):
        model, _, trips = instance(seed)
        inside_bans = {edge for ban in model.bans for edge in ban[1:-1]}
        for places in trips:
            returns, cost = best(seed, tuple(places))
            if cost == math.inf:
                continue
            (source, *stops, target), ends = (
                places,
                [p for p in (places[0], places[-1]) if isinstance(p, tuple)],
            )
            chained = sum(best(seed, pair)[1] for pair in pairwise(places))
            roads = [
                len({model.edges[e][1] for e in model.exits(s)}) for s in stops if not isinstance(s, tuple)
            ]
            cases = {
                "target behind on one edge": len(ends) == 2
                and source[0] == target[0]
                and source[1] > target[1],
                "stop inside a long ban": any(isinstance(s, tuple) and s[0] in inside_bans for s in stops),
                "stop at a dead end": 1 in roads,
                "a stop remembers": cost > chained + 1e-6,
                "a private road is unavoidable": returns > 0,
                "a private road is avoided": model.private
                and replace(model, private=set()).best_trip(
                    spots_of(model, source), [], spots_of(model, target)
                )[1]
                < best(seed, (source, target))[1] - 1e-6,
            }
            seen |= {case for case, holds in cases.items() if holds}
    assert seen == set(cases)
