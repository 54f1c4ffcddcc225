"""The moves through a whole crossing, and what is said of each."""

import pytest

import explorer
from explorer.features.turns.logic.junction_rules import rules_along
from explorer.features.turns.logic.moves import approaches_to, moves_from, reason
from explorer.model.geometry.atlas import Atlas
from explorer.model.rules.crossings import crossing_nodes
from explorer.support.progress import silent
from tests.helpers import edges_through, real_roads
from tests.mapper.towns import divided_crossing, relation, town


def moves(graph, *approach):
    """The moves by the id of the node that each leads to."""
    edge = graph.edge_index(*edges_through(graph, *approach))
    found = moves_from(graph, Atlas(graph, silent), int(graph.network.head[edge]), edge)
    return {graph.end_ids(move.run[-1])[1]: move for move in found}


def statuses(graph, *approach):
    return {node: move.status for node, move in moves(graph, *approach).items()}


def test_every_node_of_a_divided_crossing_gives_the_same_one(load_text):
    graph = load_text(divided_crossing(), "town.osm")
    atlas, corners = Atlas(graph, silent), {graph.find_node(node) for node in (1, 2, 3, 4)}
    for node in corners:
        assert crossing_nodes(atlas, node) == corners
        assert {graph.end_ids(edge)[0] for edge in approaches_to(atlas, node)} == {11, 12, 13, 14}


def test_crossings_of_two_way_streets_stay_apart(load_text):
    graph = load_text(town().replace('="0.00', '="0.0002'), "town.osm")
    assert len(crossing_nodes(Atlas(graph, silent), graph.find_node(13))) == 1


def test_a_ban_counts_for_each_move_that_passes_it(load_text):
    graph = load_text(
        divided_crossing(
            relation(1, "no_u_turn", 11, [1, 2, 3, 4], 24), relation(2, "no_left_turn", 3, 4, 1)
        ),
        "town.osm",
    )
    assert statuses(graph, 11, 1) == {24: "banned", 23: "allowed", 22: "allowed", 21: "allowed"}
    assert statuses(graph, 13, 3) == {22: "banned", 21: "banned", 24: "allowed", 23: "allowed"}
    assert reason(graph, moves(graph, 11, 1)[24]) == "banned by OSM relation 1"


def test_an_exit_that_leads_only_into_a_ban_gets_no_tick(load_text):
    bans = (relation(1, "no_straight_on", 1, [2, 3], 23), relation(2, "no_u_turn", 1, [2, 3], 4))
    graph = load_text(divided_crossing(*bans, gap=50), "town.osm")
    assert statuses(graph, 1, 2) == {3: "no way on", 22: "allowed"}


def test_an_exit_that_a_long_ban_ends_with_depends_on_the_arrival():
    graph = explorer.load("sample:long-ban")
    found = {graph.edge_name(move.run[-1]): move for move in moves(graph, 2, 3).values()}
    assert [found[name].status for name in ("e3", "e6")] == ["depends", "allowed"]
    assert reason(graph, found["e3"]) == "banned if you came by e1 → e2 (GPR line 12); otherwise allowed"
    assert list(statuses(graph, 1, 2).values()) == ["allowed"]
    assert [rule.title for rule in rules_along(graph, Atlas(graph, silent), moves(graph, 1, 2).values())] == [
        "e1 → e2 → e3"
    ]


@pytest.mark.parametrize("number", [3574221, 3589569])
def test_milan_s_u_turn_through_a_median_is_one_banned_move(number):
    graph = explorer.load(real_roads("milan.osm.pbf"))
    run = tuple(graph.find_edges(graph.restrictions[number].moves[0]).tolist())
    found = moves_from(graph, Atlas(graph, silent), int(graph.network.head[run[0]]), run[0])
    assert [move.status for move in found if move.run[:2] == run[:2]] == ["banned"]
