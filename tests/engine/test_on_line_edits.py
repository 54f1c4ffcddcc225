"""After an edit, on-line node splitting redoes only the approaches that are touched."""

import random
from dataclasses import replace

import numpy as np

import explorer
from explorer.engine.catalogue import Options
from explorer.engine.engine import Engine
from explorer.graph.edits.editing import apply
from tests.formats.graphs import random_edit
from tests.helpers import graph_of
from tests.oracle import priced_model, random_model


def approaches_of(engine):
    return engine.working.adapter.turns.edge


def test_a_repaired_working_graph_is_the_one_built_afresh():
    repaired = 0
    for seed in range(150):
        rng = random.Random(seed)
        graph = graph_of((priced_model if seed % 3 else random_model)(seed).text())
        engine = Engine(replace(graph, turning_places=graph.network.node_ids[:1]), Options())
        for _ in range(12):
            previous, graph = engine, apply(engine.graph, [random_edit(engine.graph, rng)])
            before = previous.working.adapter.turns.forbidden.copy()
            engine = Engine(graph, Options(), previous=previous)
            for ours, fresh in zip(
                engine.working.stored, Engine(graph, Options()).working.stored, strict=True
            ):
                assert np.array_equal(ours, fresh), seed
            assert np.array_equal(previous.working.adapter.turns.forbidden, before)
            is_repaired = approaches_of(engine) is approaches_of(previous)
            repaired += is_repaired and not np.array_equal(engine.working.adapter.turns.forbidden, before)
    assert repaired > 30


def test_a_cost_or_a_closure_builds_no_row():
    graph = explorer.load("sample:helsinki")
    engine = Engine(graph, Options())
    for edited in (graph.edited(costs={"e5": 99}), graph.edited(close=["e5"])):
        assert approaches_of(Engine(edited, Options(), previous=engine)) is approaches_of(engine)


def test_the_first_ban_of_an_approach_with_turn_costs_builds_no_row():
    graph = graph_of("e1: n1 -> n2\ne2: n2 -> n3\ne3: n2 -> n4\n").edited(prices={("e1", "e2"): 5})
    engine = Engine(graph, Options())
    banned = Engine(graph.edited(ban=[("e1", "e3")]), Options(), previous=engine)
    assert approaches_of(banned) is approaches_of(engine)
    assert np.isinf(banned.route([graph.node_index("n1")], [graph.node_index("n4")]).cost)
