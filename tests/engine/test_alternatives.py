"""Alternative routes: the three conditions against the oracle, and the cases that have none."""

import heapq
import math
import random
from collections import Counter
from dataclasses import replace
from itertools import combinations

import pytest

import explorer
from explorer.engine.catalogue import METHODS, Options
from explorer.engine.engine import Engine
from explorer.engine.trip import trip_named
from explorer.support.errors import InputError
from tests.engine.test_oracle import SEEDS
from tests.engine.test_trips import check_trip, close_to, graph_for
from tests.helpers import graph_of
from tests.oracle import lopsided_model, name_of, priced_model, random_queries, random_trips, spots_of

SLACK = 1 + 1e-9
THREE_WAYS = """
e1 = 50: n1 -> n2
e2 = 50: n2 -> n5
e3 = 55: n1 -> n3
e4 = 55: n3 -> n5
e5 = 60: n1 -> n4
e6 = 65: n4 -> n5
e7 = 126: n1 -> n5
"""


def edges_of(result):
    return [int(edge[1:]) for edge in result.edges]


def paid_for_each(model, result):
    """The costs of each edge as far as it is driven, and of the turn onto it."""
    route = edges_of(result)
    shares = [1] * (len(route) - 1) + [result.last_fraction]
    shares[0] -= result.first_fraction
    return [(shares[at] * model.edges[e][2], model.price(route[:at], e)) for at, e in enumerate(route)]


def best_replacement(model, route, begin, end):
    """The fewest returns and least cost of a legal route with another way for `route[begin:end]`.

    Both count only from there on, and without the edges that follow the stretch.
    """
    memory = max([2, *map(len, model.bans), *map(len, model.prices)]) - 1
    start, goal = model.edges[route[begin]][0], model.edges[route[end - 1]][1]
    queue, seen, best = [(0, 0, start, tuple(route[:begin][-memory:]))], set(), (math.inf, math.inf)
    while queue and queue[0][:2] < best:
        returns, cost, node, driven = heapq.heappop(queue)
        if (node, driven) in seen:
            continue
        seen.add((node, driven))
        onward = [((*driven, *route[end:at]), route[at]) for at in range(end, len(route))]
        if node == goal and all(model.allows(*move) for move in onward):
            best = min(best, (returns, cost + sum(model.price(*move) for move in onward)))
        for edge in model.exits(node):
            if model.allows(driven, edge):
                _, head, length = model.edges[edge]
                score = returns + model.is_return(edge), cost + model.price(driven, edge) + length
                heapq.heappush(queue, (*score, head, (*driven, edge)[-memory:]))
    return best


def check_locally_optimal(model, result, ends, reach):
    route, paid = edges_of(result), paid_for_each(model, result)
    first, last = isinstance(ends[0], tuple), len(route) - isinstance(ends[1], tuple)
    for begin in range(first, last):
        costs = ((end, sum(map(sum, paid[begin:end])) - paid[begin][1]) for end in range(begin + 1, last + 1))
        if end := max((end for end, cost in costs if cost <= reach), default=0):
            own = sum(road for road, _ in paid[begin:end]) + sum(turn for _, turn in paid[begin:])
            returns, cost = best_replacement(model, route, begin, end)
            assert returns == sum(map(model.is_return, route[begin:end]))
            assert cost >= own - 1e-9 * result.cost


def check_alternatives(model, results, ends_of):
    best, *others = results
    assert [result.cost for result in results] == pytest.approx(sorted(result.cost for result in results))
    for result in others:
        ends = ends_of(result)
        check_trip(model, result, ends)
        assert result.legal and result.cost <= 1.25 * best.cost * SLACK
        check_locally_optimal(model, result, ends, 0.25 * best.cost)
    for earlier, later in combinations(results, 2):
        costs = zip(edges_of(later), paid_for_each(model, later), strict=True)
        assert sum(sum(paid) for edge, paid in costs if edge in edges_of(earlier)) <= 0.8 * best.cost * SLACK


def models():
    """Grids, since they have many routes, and a few graphs of the other kinds."""
    for seed in range(SEEDS):
        model = (lopsided_model if seed % 4 == 3 else priced_model)(seed if seed % 5 == 0 else 4 * seed)
        if seed % 2:  # with fewer bans, more routes are left
            rng = random.Random(seed)
            model = replace(model, bans={ban for ban in sorted(model.bans) if rng.random() < 0.3})
        yield seed, model


def test_alternatives_between_nodes_and_places_on_roads():
    seen = Counter()
    for seed, model in models():
        router = explorer.Router(graph_for(model))
        for source, *_, target in random_trips(model, seed):
            ends = source, target
            results = router.alternatives(*map(name_of, ends), count=4)
            if len(results) > 1:
                returns, cost = model.best_trip(spots_of(model, source), [], spots_of(model, target))
                assert results[0].cost == close_to(cost)
                check_alternatives(model, results, lambda _, ends=ends: ends)
                whole = slice(-1 if isinstance(target, tuple) else None)
                assert {sum(map(model.is_return, edges_of(each)[whole])) for each in results} == {returns}
                seen.update(trips=1, third=len(results) > 2, returns=returns > 0, on_road=whole.stop == -1)
    assert min(seen.values()) >= 5, seen


def test_alternatives_between_several_sources_and_targets():
    other_ends = 0
    for seed, model in models():
        router = explorer.Router(graph_for(model))
        for sources, targets in random_queries(model, seed, count=2):

            def ends_of(result, sources=sources, targets=targets):
                return sources[result.source_index], targets[result.target_index]

            results = router.alternatives(map(name_of, sources), map(name_of, targets))
            if len(results) > 1:
                check_alternatives(model, results, ends_of)
                other_ends += len(set(map(ends_of, results))) > 1
    assert other_ends >= 3


@pytest.mark.parametrize("method", METHODS)
def test_every_exact_method_has_the_same_alternatives_and_a_baseline_has_none(method):
    results = explorer.Router(graph_of(THREE_WAYS), method).alternatives("n1", "n5", count=9)
    assert [result.cost for result in results] == ([100] if METHODS[method].flaw else [100, 110, 125])


def test_the_count_includes_the_best_route():
    router = explorer.Router(graph_of(THREE_WAYS))
    assert [len(router.alternatives("n1", "n5", count)) for count in (1, 2, 3)] == [1, 2, 3]
    assert router.alternatives("n5", "n1") == []
    assert [result.cost for result in router.alternatives("n1", "n1")] == [0]
    for count in (0, 2.5, "3", None):
        with pytest.raises(InputError, match="count"):
            router.alternatives("n1", "n5", count)


def test_a_ban_holds_across_the_via_state_and_an_update_is_followed():
    graph = graph_of(THREE_WAYS)
    router = explorer.Router(graph)
    assert router.alternatives("n1", "n5")[1].edges == ["e3", "e4"]
    router.update(graph.edited(ban=[["e3", "e4"]]))
    assert [result.edges for result in router.alternatives("n1", "n5")] == [["e1", "e2"], ["e5", "e6"]]


def test_a_trip_with_stops_has_none():
    engine = Engine(graph_of(f"{THREE_WAYS}e8 = 0: n5 -> n6"), Options())
    trip = trip_named(engine.graph, ["n1"], ["n6"], ["n5"])
    assert engine.alternatives(engine.query(trip), trip, 2) == []


@pytest.mark.parametrize(
    ("shared", "bypass", "costs"),
    [(80, 26, [100, 106]), (80, 25, [100]), (81, 26, [100]), (70, 55, [100, 125]), (70, 56, [100])],
)
def test_each_condition_at_its_limit(shared, bypass, costs):
    roads = [(30, 1, 2), (100 - shared, 2, 4), (13, 2, 3), (bypass - 13, 3, 4), (shared - 30, 4, 5)]
    text = "".join(f"e{at} = {cost}: n{tail} -> n{head}\n" for at, (cost, tail, head) in enumerate(roads))
    assert [result.cost for result in explorer.Router(graph_of(text)).alternatives("n1", "n5")] == costs
