"""Each method does what the thesis says it does, not just gives the right cost."""

import math

import numpy as np
import pytest

import explorer
from explorer.engine.catalogue import METHODS, Options
from explorer.engine.engine import Engine
from explorer.engine.queries import random_pairs
from explorer.engine.search import labels
from explorer.engine.search.checker import check_route
from explorer.engine.statistics import statistics
from explorer.graph.synthetic.generator import generate
from explorer.support.progress import Cancelled
from tests.helpers import graph_of


@pytest.fixture(scope="module")
def appendix_b():
    return explorer.load("sample:appendix-b")


@pytest.fixture(scope="module")
def country():
    return generate(3000, seed=1)


def traced(graph, options, source, target):
    return Engine(graph, options).traced_route([graph.node_index(source)], [graph.node_index(target)])


def queue_after(graph, trace, position):
    return {
        (
            trace.cost[label],
            graph.node_name(trace.node[label]),
            " ".join(map(graph.edge_name, trace.allowed_exits(label, trace.made_by(position)))),
            graph.edge_name(trace.edge[label]) if trace.edge[label] >= 0 else None,
        )
        for label in trace.queue_at(position)
    }


def test_multi_label_has_the_queue_of_appendix_b_after_each_round(appendix_b):
    result, trace = traced(appendix_b, Options("multi-label"), "n1", "n4")
    assert [queue_after(appendix_b, trace, rounds) for rounds in range(6)] == [
        {(0, "n1", "e1 e2 e3", None)},
        {(1, "n2", "e4", "e3"), (2, "n3", "e6 e7", "e1"), (3, "n3", "e5", "e2")},
        {(2, "n3", "e6 e7", "e1"), (3, "n3", "e5", "e2")},
        {(3, "n3", "e5", "e2")},
        {(5, "n4", "", "e5")},
        set(),
    ]
    assert (result.edges, result.nodes, result.cost, result.settled) == (
        ["e2", "e5"],
        ["n1", "n3", "n4"],
        5,
        5,
    )


def test_a_cheaper_entry_takes_exits_from_a_queued_one_and_may_drop_it():
    graph = graph_of(
        "e1 = 9: n1 -> n2\ne2 = 5: n1 -> n2 # e4\ne3 = 1: n1 -> n3\ne6 = 1: n3 -> n2 # e5\ne4: n2 -> n4\ne5: n2 -> n5"
    )
    trace = traced(graph, Options("multi-label"), "n1", "n5")[1]
    assert queue_after(graph, trace, 1) == {
        (9, "n2", "e4", "e1"),
        (5, "n2", "e5", "e2"),
        (1, "n3", "e6", "e3"),
    }
    assert queue_after(graph, trace, 2) == {(5, "n2", "e5", "e2"), (2, "n2", "e4", "e6")}


def test_the_baselines_fail_on_appendix_b_as_the_thesis_says(appendix_b):
    assert not explorer.Router(appendix_b, "naive").route("n1", "n4").found
    blind = explorer.Router(appendix_b, "dijkstra").route("n1", "n4")
    assert (blind.cost, blind.legal, blind.broken_bans) == (4, False, [["e1", "e5"]])


def test_working_graphs_have_the_sizes_of_their_definitions(appendix_b):
    sizes = {
        name: Engine(appendix_b, Options(name)).size()
        for name in ("dijkstra", "node-splitting", "edge-graph")
    }
    assert sizes == {"dijkstra": (6, 7), "node-splitting": (9, 13), "edge-graph": (7, 7)}


def test_minimising_merges_split_nodes_with_equal_bans():
    graph = graph_of("e1: n1 -> n3 # e4\ne2: n2 -> n3 # e4\ne3: n3 -> n4\ne4: n3 -> n5\ne5: n6 -> n3 # e3")
    assert Engine(graph, Options()).size()[0] == 9
    assert Engine(graph, Options(minimised=True)).size()[0] == 8
    assert statistics(graph).redundant_split_nodes == 1


def test_dummy_nodes_are_two_more_states_than_a_seeded_queue():
    graph = graph_of("e1 = 3: n1 -> n3\ne2 = 1: n2 -> n3\ne3: n3 -> n4\ne4 = 5: n3 -> n5")
    seeded, dummy = (
        explorer.Router(graph, dummy_nodes=on).route(["n1", "n2"], ["n5", "n4"]) for on in (False, True)
    )
    assert seeded.nodes == dummy.nodes == ["n2", "n3", "n4"]
    assert (seeded.settled, dummy.settled) == (4, 6)


def test_the_methods_examine_states_in_the_thesis_s_order(country):
    def settled(method):
        engine = Engine(country, Options(method))
        return sum(
            engine.route([source], [target]).settled for source, target in random_pairs(country, 20, 1)
        )

    assert settled("multi-label") < settled("node-splitting") < settled("edge-graph") / 1.5


@pytest.mark.parametrize("method", METHODS)
def test_a_route_to_itself_is_empty(appendix_b, method):
    result = explorer.Router(appendix_b, method).route("n4", "n4")
    assert (result.found, result.cost, result.nodes, result.edges) == (True, 0, ["n4"], [])


@pytest.mark.parametrize(
    "options",
    [
        *map(Options, METHODS),
        Options(speedup="bidirectional"),
        Options(dummy_nodes=True),
        Options(speedup="bidirectional", dummy_nodes=True),
    ],
    ids=str,
)
def test_slices_cancelling_and_traces_leave_the_answer_alone(country, options, monkeypatch):
    engine, query = Engine(country, options), ([0], [country.node_count - 1])
    whole = engine.route(*query)
    monkeypatch.setattr(labels, "SLICE", 50)

    def cancel(stage, share):
        raise Cancelled

    with pytest.raises(Cancelled):
        engine.route([500], [2500], cancel)
    sliced, trace = engine.traced_route(*query)
    assert (sliced.cost, sliced.settled, sliced.edges) == (whole.cost, whole.settled, whole.edges)
    assert trace.steps == whole.settled
    for position in (0, 1, trace.steps // 2, trace.steps - 1):
        waiting = trace.queue_at(position)
        assert len(waiting) == trace.queue_sizes[position]
        following = trace.taken[position]
        assert following in waiting
        assert (
            trace.key[following]
            == trace.key[waiting[trace.backward[waiting] == trace.backward[following]]].min()
        )


def test_labels_grow_when_a_search_outruns_them():
    text = "\n".join(
        f"e{a * 100 + b} = {2 * (b - a) - 1}: n{a} -> n{b}" for a in range(60) for b in range(a + 1, 60)
    )
    graph = graph_of(text)
    for speedup in ("none", "bidirectional", "multi-level"):
        assert explorer.Router(graph, speedup=speedup).route("n0", "n59").cost == 59


def test_the_checker_finds_gaps_bans_and_uturns():
    graph = graph_of("e1: n1 -> n2 # e3 -> e4\ne2: n2 -> n1\ne3 = 2: n2 -> n3\ne4 = 4: n3 -> n4")
    e1, e2, e3, e4 = np.argsort(graph.network.edge_ids)
    assert check_route(graph, [e1, e3]) == (True, [])
    assert not check_route(graph, [e1, e4]).connected
    assert [breach.edges for breach in check_route(graph, [e2, e1, e3, e4]).breaches] == [(e1, e3, e4)]
    policies = [graph.with_bans(graph.bans, policy) for policy in ("anywhere", "dead-ends", "never")]
    assert [check_route(each, [e1, e2]).legal for each in policies] == [True, False, False]
    assert [check_route(each, [e2, e1]).legal for each in policies] == [True, True, False]


@pytest.mark.parametrize("method", ["node-splitting", "edge-graph", "multi-label", "node-edge"])
def test_coming_back_along_another_shape_is_no_uturn(method):
    text = "uturns: never\nn1 @ 0 0\nn2 @ 2 0\nn3 @ -1 0\nn4 @ 0 -1\ne1: n3 -> n1 # e4\ne4: n1 -> n4\ne2: n1 -> n2 via 1 1; 2 1\n"
    for shape, cost in (("via 2 1; 1 1", math.inf), ("via 1 1; 2 1", 4), ("", 4)):
        result = explorer.Router(graph_of(f"{text}e3: n2 -> n1 {shape}"), method).route("n3", "n4")
        assert (result.cost, result.legal) == (cost, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "fastest"}, "unknown method 'fastest'"),
        ({"speedup": "magic"}, "unknown speed-up"),
        ({"uturns": "sometimes"}, "unknown U-turn policy"),
        ({"method": "multi-label", "speedup": "astar"}, "dynamic method"),
        ({"method": "naive", "offline": True}, "dynamic method"),
        ({"method": "edge-graph", "minimised": True}, "Only node-splitting"),
    ],
)
def test_bad_options_are_explained(appendix_b, options, message):
    with pytest.raises(explorer.InputError, match=message):
        explorer.Router(appendix_b, **options)


@pytest.mark.parametrize("name", ["n7", "n0", "e1", "", "n" + "9" * 30, None, []])
def test_unknown_nodes_are_explained(appendix_b, name):
    with pytest.raises(explorer.InputError, match=r"unknown node|at least one"):
        explorer.Router(appendix_b).route("n1", name)


def test_random_pairs_depend_only_on_the_ids_and_the_seed():
    graphs = graph_of("e1: n5 -> n70\ne2: n9 -> n5"), graph_of("n70 @ 0 0\nn9 @ 5 5\nn5 @ 9 0\ne8: n70 -> n9")
    named = [[tuple(map(graph.node_name, pair)) for pair in random_pairs(graph, 3, 1)] for graph in graphs]
    assert named[0] == named[1] == [("n5", "n70"), ("n70", "n5"), ("n9", "n70")]


def test_a_working_graph_beyond_the_limit_is_refused(appendix_b, monkeypatch):
    explorer.Router(appendix_b, offline=True)
    monkeypatch.setattr("explorer.support.limits.WORKING_ARCS", 10)
    with pytest.raises(explorer.InputError, match="the limit is 10"):
        explorer.Router(appendix_b, offline=True)


@pytest.mark.parametrize("method", METHODS)
def test_a_target_that_no_edge_enters_is_searched_for_all_the_same(appendix_b, method):
    engine = Engine(appendix_b, Options(method))
    source, target = appendix_b.node_index("n3"), appendix_b.node_index("n1")
    result, trace = engine.traced_route([source], [target])
    assert not result.found
    assert result.settled == len(trace.taken) == engine.route([source], [target]).settled > 0
