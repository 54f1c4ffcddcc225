"""Every exact way to route gives the oracle's cost, by a route that the oracle accepts."""

import math
import os
import re
from functools import cache
from itertools import combinations, pairwise
from pathlib import Path

import pytest

import explorer
from explorer.engine.catalogue import METHODS, SPEEDUPS, clash
from tests.helpers import graph_of
from tests.oracle import random_model, random_queries

SEEDS = int(os.environ.get("ORACLE_SEEDS", 120))
CASES = sorted((Path(__file__).parent.parent / "cases").glob("*.gpr"))
STATIC = [name for name, method in METHODS.items() if method.static]
PARTS = [name for name, speedup in SPEEDUPS.items() if speedup.role]
PAIRS = ["+".join(pair) for pair in combinations(PARTS, 2) if not clash(pair)]
EVERYTHING = "bidirectional+landmarks+arc-flags+reach+multi-level"
# Each has its own compiled code, which is the same for every stored graph, so one method each is enough.
COMBINED = [
    *({"method": STATIC[at % 2], "speedup": pair} for at, pair in enumerate([*PAIRS, EVERYTHING])),
    *(
        {"method": "edge-graph", "speedup": speedup, "dummy_nodes": True}
        for speedup in (
            "landmarks+containers",
            "reach",
            "multi-level",
            "reach-landmarks",
            "highway",
            "contraction",
        )
    ),
]
VARIANTS = [
    *COMBINED,
    *({"method": name} for name in METHODS if name != "naive"),
    *({"method": name, "offline": True} for name in STATIC),
    *({"method": name, "dummy_nodes": True} for name in STATIC),
    *({"method": name, "speedup": "contraction", "core_table": False} for name in STATIC[:2]),
    {"method": "node-splitting", "minimised": True},
    {"method": "node-splitting", "minimised": True, "speedup": "bidirectional"},
    {"method": "edge-graph", "offline": True, "speedup": "bidirectional"},
    *({"method": name, "speedup": speedup} for name in STATIC for speedup in SPEEDUPS if speedup != "none"),
]


def variant_id(options):
    return "+".join(
        value if isinstance(value, str) else key if value else f"no {key}" for key, value in options.items()
    )


@cache
def instance(seed):
    model = random_model(seed)
    queries = random_queries(model, seed)
    answers = [(*query, model.shortest(*query), model.shortest(*query, blind=True)) for query in queries]
    return model, graph_of(model.text()), answers


def names(nodes):
    return [f"n{node}" for node in nodes]


def check_walk(model, result, sources, targets):
    route = [int(edge[1:]) for edge in result.edges]
    assert result.nodes[0] in names(sources) and result.nodes[-1] in names(targets)
    assert [tuple(names(model.edges[edge][:2])) for edge in route] == list(pairwise(result.nodes))
    assert result.cost == pytest.approx(sum(model.edges[edge][2] for edge in route), rel=1e-12)
    assert result.legal == model.is_legal(route) == (not result.broken_bans)


@pytest.mark.parametrize("options", VARIANTS, ids=variant_id)
def test_random_graphs(options):
    blind = options["method"] == "dijkstra"
    for seed in range(SEEDS):
        model, graph, answers = instance(seed)
        router = explorer.Router(graph, **options)
        for sources, targets, legal_cost, blind_cost in answers:
            result = router.route(names(sources), names(targets))
            expected = blind_cost if blind else legal_cost
            assert result.cost == pytest.approx(expected, rel=1e-12), (
                f"seed {seed}, {sources} to {targets}\n{model.text()}"
            )
            if result.found:
                check_walk(model, result, sources, targets)
                assert result.legal or blind
            else:
                assert result.nodes == result.edges == []


def test_naive_is_legal_but_sometimes_too_long_or_missing():
    longer = missing = 0
    for seed in range(120):
        model, graph, answers = instance(seed)
        router = explorer.Router(graph, "naive")
        for sources, targets, best, _ in answers:
            result = router.route(names(sources), names(targets))
            assert result.legal and result.cost >= best - 1e-9
            if result.found:
                check_walk(model, result, sources, targets)
            longer += best + 1e-9 < result.cost < math.inf
            missing += best < result.cost == math.inf
    assert longer and missing


def test_the_random_graphs_hold_the_hard_cases():
    models, graphs, answers = zip(*map(instance, range(120)), strict=True)
    assert any(len(graph.exits(node)) > 64 for graph in graphs for node in range(graph.node_count))
    assert any(graph.bans.lengths.max(initial=0) == 5 for graph in graphs)
    assert sum(blind < legal < math.inf for each in answers for _, _, legal, blind in each) > 50
    assert any(blind < legal == math.inf for each in answers for _, _, legal, blind in each)
    assert any(tail == head and cost == 0 for model in models for tail, head, cost in model.edges.values())


@pytest.mark.parametrize("options", [v for v in VARIANTS if v["method"] != "dijkstra"], ids=variant_id)
def test_cases_that_other_routers_got_wrong(options):
    assert len(CASES) == 10
    for path in CASES:
        graph = explorer.load(path)
        for source, target, uturns, cost in re.findall(r"expect (\S+) (\S+) (\S+) (\S+)", path.read_text()):
            result = explorer.Router(graph, uturns=uturns, **options).route(source, target)
            assert (result.cost, result.legal) == (float(cost.replace("none", "inf")), True), path.name
