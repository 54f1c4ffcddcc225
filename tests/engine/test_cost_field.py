"""The costs from and to one place, and the shadows of changes, against the oracle."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

import explorer
from explorer.engine.cost_field import FieldFinder
from explorer.engine.locating import locate
from explorer.engine.stretches import cost_stretches, graded, shadow_stretches
from explorer.engine.trip import place_named
from tests.engine import test_oracle
from tests.engine.test_trips import graph_for, instance
from tests.helpers import graph_of
from tests.oracle import name_of, spots_of

SEEDS = test_oracle.SEEDS // 4  # each asks the oracle for many routes
FRACTIONS = (0.07, 0.31, 0.58, 0.93)  # no pin lies at these


def field_of(graph, place, reverse):
    return FieldFinder(graph).field(locate(graph, place_named(graph, name_of(place))), reverse)


def oracle_cost(model, pin, spots, reverse):
    ends = spots_of(model, pin), spots
    source, target = ends[::-1] if reverse else ends
    return model.best_trip(source, [], target)[1]


def value_at(graph, stretches, spots):
    """The value of the one stretch that lies at any of the spots, or None."""
    values = [
        at_start if at_start == at_end else np.interp(fraction, (start, end), (at_start, at_end))
        for edge, start, end, at_start, at_end in zip(*stretches, strict=True)
        for edge_id, fraction in spots
        if graph.network.edge_ids[edge] == edge_id and start < fraction <= end
    ]
    assert len(values) <= 1
    return values[0] if values else None


def some_points(model, pin, rng, either_way):
    """Lists of spots, on the pin's road and on a few others. A road of several parallel edges is left out."""
    edges = rng.sample(sorted(model.edges), min(len(model.edges), 6))
    for edge in [*edges, *pin[:1]] if isinstance(pin, tuple) else edges:
        spots = spots_of(model, (edge, rng.choice(FRACTIONS), either_way))
        if len({model.edges[each][:2] for each, _ in spots}) == len(spots):
            yield spots


def cases(seed):
    model, graph, trips = instance(seed)
    for number, places in enumerate(trips[:4]):
        yield model, graph, places[0], number % 2 == 1


def test_nodes_within_a_limit_cost_what_their_routes_cost():
    for seed in range(-SEEDS, SEEDS // 2):
        rng = random.Random(seed)
        for model, graph, pin, reverse in cases(seed):
            router = explorer.Router(graph)
            found = router.within(name_of(pin), math.inf, reverse)
            for node in rng.sample(model.nodes, min(len(model.nodes), 8)):
                expected = oracle_cost(model, pin, [node], reverse)
                assert found.get(f"n{node}", math.inf) == pytest.approx(expected, rel=1e-9, abs=0), (
                    seed,
                    pin,
                )
            limit = rng.choice([0, *found.values()])
            inside = router.within(name_of(pin), limit, reverse=reverse)
            assert inside == {name: cost for name, cost in found.items() if cost <= limit}
            assert list(inside.values()) == sorted(inside.values())


def test_every_point_of_a_road_lies_in_the_band_of_its_route():
    cut = 0
    for seed in range(SEEDS):
        rng = random.Random(seed)
        for model, graph, pin, reverse in cases(seed):
            either_way = rng.random() < 0.7
            whole = cost_stretches(field_of(graph, pin, reverse), either_way)
            levels = np.unique([rng.random() * whole.at_end.max(initial=1) for _ in range(5)])
            stretches, grade = graded(whole, levels)
            cut += len(grade) - len(whole.edge)
            grades = stretches._replace(at_start=grade, at_end=grade)
            for spots in some_points(model, pin, rng, either_way):
                expected = oracle_cost(model, pin, spots, reverse)
                if expected == math.inf:
                    assert value_at(graph, stretches, spots) is None
                else:
                    assert value_at(graph, stretches, spots) == pytest.approx(expected), (seed, pin, spots)
                    assert value_at(graph, grades, spots) == levels.searchsorted(expected)
    assert cut > SEEDS


def changed(model, pin, rng):
    """With some bans lifted; or also with other costs, and without a road."""
    other = replace(model, bans={ban for ban in sorted(model.bans) if rng.random() < 0.6})
    if rng.random() < 0.5:
        return other
    in_use = {edge for run in (*other.bans, *other.prices) for edge in run}
    in_use |= {spot[0] for spot in spots_of(model, pin) if isinstance(spot, tuple)}
    kept = {edge: road for edge, road in model.edges.items() if edge in in_use or rng.random() < 0.8}
    edges = {edge: (tail, head, cost * rng.choice([1, 1, 2])) for edge, (tail, head, cost) in kept.items()}
    return replace(other, edges=edges, private=model.private & set(edges), closed=model.closed & set(edges))


def test_a_shadow_is_the_difference_of_the_two_routes_to_each_point():
    seen = set()
    for seed in range(SEEDS):
        rng = random.Random(seed)
        for model, graph, pin, reverse in cases(seed):
            other = changed(model, pin, rng)
            other_graph = graph_for(other)
            if other.edges is model.edges:
                other_graph = graph.with_bans(other_graph.bans)
            pairs = [(model, graph), (other, other_graph)]
            (old, old_graph), (new, new_graph) = rng.sample(pairs, 2)
            fields = (field_of(each, pin, reverse) for each in (old_graph, new_graph))
            stretches = shadow_stretches(*fields)
            for spots in some_points(model, pin, rng, either_way=True):
                old_spots, new_spots = ([s for s in spots if s[0] in each.edges] for each in (old, new))
                if new_spots:
                    before = oracle_cost(old, pin, old_spots, reverse)
                    after = oracle_cost(new, pin, new_spots, reverse)
                    expected = 0 if before == after else after - before
                    found = value_at(new_graph, stretches, new_spots) or 0
                    assert found == pytest.approx(expected, abs=1e-4), (seed, pin, spots)
                    seen.add(expected if math.isinf(expected) else np.sign(expected))
    assert seen == {-math.inf, -1, 0, 1, math.inf}


def test_within_obeys_bans_whatever_the_method_and_follows_an_update():
    graph = graph_of("e1 = 1: n1 -> n2 # e2\ne2 = 1: n2 -> n3\ne3 = 5: n1 -> n3\n")
    router = explorer.Router(graph, method="dijkstra")
    assert router.within("n1", 9) == {"n1": 0, "n2": 1, "n3": 5}
    router.update(graph.edited(allow=[("e1", "e2")]))
    assert router.within("n1", 9) == {"n1": 0, "n2": 1, "n3": 2}


@pytest.mark.parametrize(
    ("source", "limit"),
    [("n1", -1), ("n1", math.nan), ("n1", "5"), ("n1", None), ("n9", 1), (["n1", "n2"], 1)],
)
def test_within_refuses_bad_arguments(source, limit):
    with pytest.raises(explorer.InputError):
        explorer.Router(graph_of("e1: n1 -> n2\n")).within(source, limit)
