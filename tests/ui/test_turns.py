"""Inspecting a crossing, and changing its turns."""

from pathlib import Path

import pytest
from PySide6.QtCore import Qt

from tests.helpers import ban_nodes, ban_runs, edges_through
from tests.mapper.towns import divided_crossing, relation, town, way

Key = Qt.Key


def test_the_inspector_shows_lights_and_changes_exits(user):
    user.open("sample:round-the-block")
    user.press(Key.Key_T)
    user.click(user.spot("e1", 0.6))
    assert user.rows("Exits") == [("Left", "e2", "⊘ banned", ""), ("Straight", "e3", "➜ mandatory", "")]
    assert user.reads("GPR line 12") and user.count("ban", user.handle("e2") - (0, 6)) > 20
    user.hover(user.handle("e2"))
    assert user.count("lit", user.spot("e1", 0.7)) > 20 and user.count("lit", user.spot("e2", 0.7)) > 20
    user.click(user.handle("e2"))
    user.double_click(user.handle("e2"))
    assert user.current_row("Exits") == 0 and not user.has_unsaved_edits and not user.button("Ban").enabled
    user.push("Allow")
    assert (ban_runs(user.graph), user.route().cost, user.has_unsaved_edits) == ([], 4, True)
    user.right_click(user.handle("e2"), "Only this")
    assert ban_runs(user.graph) == [("e1", "e3")]
    user.click_row("Exits", 0)
    user.push("Ban")
    assert not user.route().found
    user.click(user.handle("e6"))
    assert [row[2] for row in user.rows("Exits")] == ["✓ allowed"] * 2
    for _ in range(3):
        user.do("undo")
    assert (user.route().cost, user.has_unsaved_edits) == (10, False)
    user.do("redo")
    assert user.route().cost == 4


def test_a_long_ban_is_drawn_by_clicking_its_edges(user):
    user.open("sample:long-ban")
    user.press(Key.Key_L)
    for edge in ("e5", "e7", "e2", "e6"):
        user.click(user.spot(edge, 0.5))
    assert "does not go on" in user.message
    user.press(Key.Key_Backspace)
    user.click(user.spot("e3", 0.5))
    user.press(Key.Key_Return)
    assert ("e5", "e2", "e3") in ban_runs(user.graph) and user.route().edges == ["e1", "e2", "e6", "e7"]


def test_the_policy_reroutes_and_its_uturns_are_hidden_until_asked_for(user):
    user.open(Path(__file__).parent.parent / "cases" / "u-turn-policies.gpr")
    user.set_trip("n1", "n7")
    user.do("end")
    red, costs = user.count("ban"), [user.route().cost]
    for policy in ("never", "dead-ends"):
        user.do(f"uturns-{policy}")
        costs.append(user.route().cost)
    assert costs == [4, float("inf"), 6] and user.count("ban") == pytest.approx(red, rel=0.1)
    grey = user.count("disabled")
    user.do("show-policy_uturns")
    assert user.count("disabled") > grey + 40 and user.count("ban") < red + 10


def test_a_turn_cost_is_typed_in_the_inspector(user):
    user.open("sample:turn-costs")
    user.inspect("e1")
    assert user.rows("Exits") == [("Left", "e4", "✓ allowed", "4"), ("Straight", "e5", "✓ allowed", "")]
    user.click_row("Exits", 0)
    for text in ("-1", "nan", "soon"):
        user.type_into("Turn cost", text)
        assert "is not a cost" in user.message and user.field("Turn cost") == "4"
    user.type_into("Turn cost", "0.5")
    assert (user.route().cost, user.rows("Exits")[0][3]) == (4.5, "0.5")
    user.do("undo")
    assert user.route().cost == 6


def test_a_long_ban_depends_and_can_become_a_price(user):
    user.open("sample:long-ban")
    user.inspect("e2")
    assert user.rows("Exits")[1][2] == "? depends" and user.reads("came by e1 → e2")
    user.type_into("Price of the run", "1")
    assert user.rows("Rules") == [("e1 → e2 → e3\nCosts 1 extra",)]
    assert (user.route().cost, user.graph.bans.size) == (4, 0)
    user.push("Lift")
    assert (user.route().cost, user.rows("Rules")) == (3, [])


def test_the_inspector_shows_a_restriction_as_it_is_mapped(user):
    user.open("sample:helsinki")
    restriction = user.graph.restrictions[53473]
    user.inspect(f"e{restriction.moves[0][0]}")
    assert user.reads(f"restriction={restriction.value}") and user.row_has_icon("Rules", 0)
    user.push("Open in…")
    assert user.read_menu()[0] == "Open relation 53473 in JOSM"
    user.push("Lift")
    assert "lifted by your edits" in user.rows("Rules")[0][0]
    assert user.row_colour("Rules", 0) == user.colour("disabled")


def test_a_click_on_a_ban_s_arrow_selects_it_and_changes_nothing(user):
    user.open("sample:long-ban")
    user.show("Bans")
    user.click(user.ban_arrow("e1", "e2", "e3"))
    assert user.shows("Crossing") and user.selection.edges == ["e1", "e2", "e3"]
    assert not user.has_unsaved_edits and user.pins == (["n1"], ["n6"], [])


def test_the_u_turn_policy_is_chosen_below_the_crossing(user):
    user.open("sample:round-the-block")
    user.show("Crossing")
    user.choose("U-turn policy", "anywhere")
    assert user.graph.uturns == "anywhere"
    user.do("undo")
    assert user.chosen("U-turn policy") == user.graph.uturns != "anywhere"


def inspect(user, tmp_path, text, *nodes):
    (tmp_path / "town.osm").write_text(text)
    user.open(tmp_path / "town.osm")
    user.go_to(user.point_of(user.graph.network.position[user.graph.find_node(nodes[-1])]), 4)
    user.inspect(*edges_through(user.graph, *nodes))


def test_a_divided_crossing_is_one_and_a_move_through_it_becomes_a_long_ban(user, tmp_path):
    inspect(user, tmp_path, divided_crossing(), 11, 1)
    assert [(turn, onto) for turn, onto, *_ in user.rows("Exits")] == [
        ("U-turn", "High Street"),
        ("Left", "Mill Lane"),
        ("Straight", "High Street"),
        ("Right", "Mill Lane"),
    ]
    assert len(user.choices("Approach")) == 4 and user.count("price") == 0
    user.click(user.handle(*edges_through(user.graph, 3, 23)))
    user.push("Ban")
    assert ban_nodes(user.graph) == [(11, 1, 2, 3, 23)] and user.rows("Exits")[1][2] == "⊘ banned"
    user.choose("All vehicles", "Bicycles")
    assert user.button("All but bicycles") and not user.message
    user.push("Allow")
    assert not user.graph.bans.size and not user.button("All but bicycles")


def test_a_ban_that_cannot_be_exported_says_so_at_once(user, tmp_path):
    bus_route = (9, [("way", way(18, 19), "")], {"type": "route", "route": "bus"})
    inspect(user, tmp_path, town(bus_route, extra_ways={way(18, 19): [18, 19, 20], way(19, 20): []}), 18, 19)
    assert user.rows("Exits")[0][2] == "↶ by policy"
    user.click_row("Exits", 1)
    user.push("Ban")
    assert (
        "part of a route" in user.message and user.button("Open it in iD") and user.button("Open it in JOSM")
    )


def test_an_only_sign_stands_by_the_move_that_it_orders_until_that_is_changed(user, tmp_path):
    inspect(user, tmp_path, town(relation(1, "only_straight_on", 12, 13, 14)), 12, 13)
    user.do("cancel")
    ordered = user.ban_arrow(*edges_through(user.graph, 12, 13, 14))
    assert user.count("mandatory", ordered) > 5 and user.count("ban") == 0
    user.allow(*edges_through(user.graph, 12, 13, 18))
    assert user.count("mandatory") == 0 and user.count("ban") > 100
    user.push("Allow the U-turn too")
    assert ban_nodes(user.graph) == [(12, 13, 8)]
