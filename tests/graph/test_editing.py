import math
import random

import pytest

import explorer
from explorer.graph import commands
from explorer.graph.edits.difference import difference
from explorer.graph.edits.editing import apply
from explorer.model.document import edits
from tests.formats.graphs import everything, priced_runs, random_edit
from tests.helpers import ban_runs, graph_of
from tests.oracle import random_model

ROADS = 'n1 @ 0 0 "Station"\nn2 @ 1 0 "3"\nn3 @ 2 0 "Park"\nn4 @ 1 1 "Park"\ne1: n1 -> n2 # e2, e3 -> e4 = 2\ne2: n2 -> n3\ne3: n2 -> n4\ne4: n4 -> n3\n'


def test_edited_gives_a_new_graph_that_shares_the_rest():
    graph = graph_of(ROADS)
    before = everything(graph)
    edited = graph.edited(
        ban=[["e1", "e3", "e4"]], allow=[["e1", "e2"]], costs={"e2": 3}, prices={("e1", "e2"): 1.5}
    )
    assert ban_runs(edited) == [("e1", "e3", "e4")]
    assert priced_runs(edited) == {("e1", "e2"): 1.5, ("e1", "e3", "e4"): 2}
    assert edited.network.cost[graph.edge_index("e2")] == 3
    assert everything(graph) == before and edited.network.head is graph.network.head
    assert graph.edited(ban=[["e1", "e2"]], costs={"e1": 1}, reopen=["e1"]) is graph


def test_a_closed_road_keeps_its_cost():
    graph = graph_of(ROADS)
    closed = graph.edited(close=["e3"])
    assert closed.search_cost[graph.edge_index("e3")] == math.inf
    assert everything(closed.edited(reopen=["e3"])) == everything(graph)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"ban": [["e1", "e9"]]}, "unknown edge 'e9'"),
        ({"ban": [["e1", "e4"]]}, "e1 ends at n2, but e4 starts at n4"),
        ({"ban": [["e1"]]}, "from 2 to 1,000 edges"),
        ({"ban": ["e1", "e2"]}, "expected a list of edges"),
        ({"close": "e1"}, "expected a list of edges"),
        ({"costs": {"n1": 1}}, "unknown edge 'n1'"),
        ({"costs": {"e" + "9" * 19: 1}}, "unknown edge"),
        ({"costs": [("e1", 1)]}, "mappings"),
        *(({"costs": {"e1": bad}}, "a cost must be") for bad in (-1, math.nan, math.inf, "far", None)),
    ],
)
def test_an_edit_that_does_not_fit_says_why(edit, message):
    with pytest.raises(explorer.InputError, match=message):
        graph_of(ROADS).edited(**edit)


def test_a_deleted_edge_takes_its_bans_and_prices_and_says_so():
    graph = graph_of(ROADS)
    at_n3 = graph.edges_at(graph.node_index("n3"))
    assert edits.lost_with(graph, at_n3) == "1 ban (e1 → e2) and 1 turn cost (e1 → e3 → e4)"
    without = edits.delete_node(graph, graph.node_index("n3"))
    assert (sorted(everything(without)["edges"]), without.bans.size, without.prices.size) == (
        ["e1", "e3"],
        0,
        0,
    )
    assert edits.lost_with(without, [0]) == "" and 3 not in without.labels


def test_labels_name_nodes():
    graph = graph_of(ROADS)
    assert [graph.node_name(graph.node_index(name)) for name in ("Station", "3", "n3", "4")] == [
        "n1",
        "n2",
        "n3",
        "n4",
    ]
    with pytest.raises(explorer.InputError, match=r"several nodes have the label 'Park'.*n3, n4"):
        graph.node_index("Park")


def test_one_by_one_all_at_once_and_by_difference_are_the_same():
    def said(graph):
        return everything(graph) | {"origins": None}

    for seed in range(150):
        rng = random.Random(seed)
        start = graph = apply(graph_of(random_model(seed).text()), [commands.AddNode(10**6, 0, 0)])
        made = []
        for _ in range(rng.choice([1, 5, 20])):
            made.append(random_edit(graph, rng))
            graph = apply(graph, made[-1:])
        assert said(apply(start, made)) == said(graph), seed
        assert said(apply(start, difference(start, graph))) == said(graph), seed
