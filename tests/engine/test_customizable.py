"""What only the customizable hierarchy does. The oracle tests check its routes with the other speed-ups'."""

import gc
import random
import weakref
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import explorer
from explorer.engine.catalogue import Options
from explorer.engine.engine import Engine
from explorer.engine.queries import random_pairs
from explorer.engine.speedups.customizable import customization, customized, dissection, searcher
from explorer.engine.trip import Trip, node_place
from explorer.graph.edits.editing import apply
from explorer.graph.source.profile import Profile
from explorer.graph.synthetic.generator import generate
from explorer.model.document import edits
from explorer.support.progress import Cancelled, silent
from tests.formats.graphs import random_edit
from tests.helpers import graph_of
from tests.oracle import random_model

OPTIONS = Options(speedup="customizable")


@pytest.fixture(scope="module")
def country():
    graph = generate(2500, seed=2, ban_share=0.2)
    return graph.with_bans(graph.bans, "dead-ends")


@pytest.fixture
def stages(monkeypatch):
    """The names of the costly stages, as they are run."""
    run = []
    for module, name in ((searcher, "dissect"), (customized, "contract"), (customized, "customize")):
        stage = getattr(module, name)
        monkeypatch.setattr(
            module, name, lambda *given, name=name, stage=stage: run.append(name) or stage(*given)
        )
    return run


def assert_exact(engine, pairs):
    plain = Engine(engine.graph, Options(engine.options.method))
    for source, target in pairs:
        expected, result = plain.route([source], [target]), engine.route([source], [target])
        assert result.cost == pytest.approx(expected.cost, rel=1e-12)
        if result.found and engine.options.method != "dijkstra":
            assert result.legal and result.true_cost() == pytest.approx(result.cost, rel=1e-12)


def metric_edit(graph, route, rng):
    """On a route, where it matters to many shortcuts."""
    at = rng.randrange(len(route) - 1)
    edge, turn = route[at], route[at : at + 2]
    return rng.choice(
        [
            lambda: edits.ban(graph, turn),
            lambda: edits.set_price(graph, turn, rng.choice([0, 5, 500])),
            lambda: edits.set_cost(graph, route[at : at + 5], rng.choice([0, 1, 900])),
            lambda: edits.close(graph, [edge]),
            lambda: edits.allow(graph, graph.bans.run(rng.choice(np.flatnonzero(graph.bans.lengths == 2)))),
        ]
    )()


@pytest.mark.parametrize("method", ["node-splitting", "dijkstra"])
def test_a_repair_gives_the_very_weights_of_a_fresh_customization(country, stages, method):
    rng, pairs = random.Random(1), random_pairs(country, 40, 5)
    options = Options(method, "customizable")
    engines = [Engine(country, options, use_cache=False)]
    shared = engines[0]._searcher.customized
    for source, target in pairs:
        previous = rng.choice(engines[-3:])  # as after an undo
        route = previous.route([source], [target]).edge_numbers.tolist()
        stages.clear()
        if len(route) > 1:
            engines.append(Engine(metric_edit(previous.graph, route, rng), options, previous=previous))
            assert not stages
            fresh = customized.Customized(shared.structure, engines[-1]._searcher.version, silent)
            assert np.array_equal(shared.weights.arc, fresh.weights.arc)
    for engine in engines[::10]:
        assert_exact(engine, pairs[:15])


def test_any_edit_of_a_small_graph(stages):
    for seed in range(40):
        rng = random.Random(seed)
        engine = Engine(graph_of(random_model(seed).text()), OPTIONS)
        for _ in range(8):
            graph = apply(engine.graph, [random_edit(engine.graph, rng)])
            engine = Engine(graph, OPTIONS, previous=engine)
            nodes = range(graph.node_count)
            assert_exact(engine, [(rng.choice(nodes), rng.choice(nodes)) for _ in range(6 * bool(nodes))])


def test_an_earlier_result_keeps_its_route(country):
    router = explorer.Router(country, speedup="customizable")
    ends = country.node_name(3), country.node_name(country.node_count - 3)
    edges, unread = router.route(*ends).edges, router.route(*ends)
    router.update(country.edited(close=[edges[len(edges) // 2]]))
    assert router.route(*ends).edges != edges
    assert unread.edges == edges


def test_each_kind_of_change_redoes_only_what_it_outdates(country, stages):
    engine = Engine(country, OPTIONS, use_cache=False)
    route = engine.route([3], [country.node_count - 3]).edge_numbers.tolist()
    other_costs = replace(country, network=country.network._replace(cost=country.network.cost[::-1].copy()))
    new_road = edits.add_edge(edits.add_node(country, *country.network.position[3]), 3, 2000, 0.5)
    for graph, redone in (
        (other_costs, ["customize"]),
        (country.with_bans(country.bans, "anywhere"), ["customize"]),
        (edits.ban(country, route[5:9]), ["contract", "customize"]),
        (new_road, ["contract", "customize"]),
        (generate(2400, seed=3), ["dissect", "contract", "customize"]),
    ):
        stages.clear()
        assert_exact(Engine(graph, OPTIONS, use_cache=False, previous=engine), random_pairs(graph, 15, 1))
        assert stages == redone


def test_another_vehicle_keeps_the_cuts(stages):
    car = explorer.load(Path(__file__).parents[1] / "model" / "released" / "town.osm", cost="drive")
    engine = Engine(car, OPTIONS)
    stages.clear()
    bus = car.mapped.graph_for(Profile("drive", "bus"))
    assert_exact(Engine(bus, OPTIONS, previous=engine), random_pairs(bus, 20, 1))
    assert "dissect" not in stages


def test_the_cuts_are_cached_for_any_costs_and_bans(country, stages, monkeypatch):
    monkeypatch.setattr(searcher, "_CACHED_FROM_EDGES", 1000)
    Engine(country, OPTIONS)
    stages.clear()
    Engine(edits.set_cost(country.with_bans(country.bans, "never"), [1], 7), OPTIONS)
    assert stages == ["contract", "customize"]


def test_threads_give_the_same_hierarchy(country, monkeypatch):
    alone = Engine(country, OPTIONS, use_cache=False)._searcher.customized
    monkeypatch.setattr(dissection, "_NODES_A_TASK", 100)
    monkeypatch.setattr(customization, "_LEAST_STATES_A_TASK", 20)
    monkeypatch.setattr(customization, "_ROWS_A_TASK", 16)
    together = Engine(country, OPTIONS, use_cache=False)._searcher.customized
    assert len(together.structure.waves) > 3
    assert np.array_equal(together.weights.arc, alone.weights.arc)


def test_the_first_cut_takes_the_bridge():
    """Two grids of 6 by 6 that one road joins. Neither the middle nor any straight line would do."""
    place = {(x, y): 100 * x + y for x in range(12) for y in range(6)}
    lines = [f"n{node} @ {x + (y % 2) * 1.5} {y}" for (x, y), node in place.items()]
    ends = [(a, place[x + 1, y]) for (x, y), a in place.items() if x < 11 and (x != 5 or y == 2)]
    ends += [(a, place[x, y + 1]) for (x, y), a in place.items() if y < 5]
    graph = graph_of("\n".join([*lines, *(f"e{e}: n{a} -> n{b}" for e, (a, b) in enumerate(ends))]))
    levels = dissection.edge_levels(
        dissection.dissect(graph.network, graph.network.position, silent), graph.network
    )
    assert [graph.end_ids(edge) for edge in np.flatnonzero(levels == dissection.LEVELS)] == [(502, 602)]


def test_the_map_is_told_what_an_edit_repaired(country):
    engine = Engine(country, OPTIONS)
    route = engine.route([3], [country.node_count - 3]).edge_numbers.tolist()
    trip = Trip((node_place(country, 3),), (node_place(country, 9),))
    assert engine.insight(trip).repaired_nodes is None
    turn = route[len(route) // 2 :][:2]
    insight = Engine(edits.ban(country, turn), OPTIONS, previous=engine).insight(trip)
    assert insight.repaired_shortcuts > 0 and 0 < len(insight.repaired_nodes) < country.node_count / 10
    assert set(country.network.head[turn]) & set(insight.repaired_nodes)


def test_a_cancelled_update_leaves_the_old_engine_right(country):
    def cancel(stage, share):
        raise Cancelled

    engine = Engine(country, OPTIONS)
    with pytest.raises(Cancelled):
        Engine(country.with_bans(country.bans, "anywhere"), OPTIONS, cancel, previous=engine)
    assert_exact(engine, random_pairs(country, 15, 1))


def test_no_earlier_graph_is_kept_alive(country):
    graph = edits.set_cost(country, [1], 7)
    router, alive = explorer.Router(graph, speedup="customizable"), weakref.ref(graph)
    graph = edits.set_cost(graph, [2], 7)
    router.update(graph)
    gc.collect()
    assert alive() is None
