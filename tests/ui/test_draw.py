"""Drawing a graph, and changing the roads of a map."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

import explorer
from explorer.graph.graph import CLOSED

Key, Modifier = Qt.Key, Qt.KeyboardModifier


def edges_of(graph):
    network = graph.network
    return {
        (graph.node_name(tail), graph.node_name(head)): cost
        for tail, head, cost in zip(network.tail, network.head, network.cost, strict=True)
    }


def test_a_graph_is_drawn_from_nothing_routed_saved_and_undone(user, tmp_path):
    user.do("new")
    assert user.is_on("draw") and "first node" in user.hint
    first = user.on_map(0.4, 0.5)
    user.click(first)
    user.click(user.on_map(0.55, 0.5))
    assert user.spot("n1") == pytest.approx(first, abs=2)
    user.drag(user.spot("n1"), user.spot("n2"))
    user.type("2,5")
    user.drag(user.spot("n2"), user.on_map(0.65, 0.25), Modifier.ShiftModifier)
    user.type("3")
    assert edges_of(user.graph) == {("n1", "n2"): 2.5, ("n2", "n3"): 3, ("n3", "n2"): 3}
    user.click("n1")
    user.type("Station")
    user.press(Key.Key_R)
    user.click("n1")
    user.click("n3")
    assert user.route().cost == 5.5
    user.answer_with(path=tmp_path / "drawn.gpr")
    user.do("save")
    assert explorer.Router(explorer.load(tmp_path / "drawn.gpr")).route("Station", "n3").cost == 5.5
    while user.can("undo"):
        user.do("undo")
    assert user.graph.node_count == 0


def test_a_node_s_new_label_is_shown_in_the_trip(user):
    user.open("sample:naive-fails")
    assert user.field("From") == "n1"
    user.do("draw")
    user.click("n1")
    user.type("Station")
    assert user.field("From") == "Station"
    user.do("undo")
    assert user.field("From") == "n1"


def test_moving_a_node_is_one_step_and_leaves_the_others_in_place(user):
    user.open("sample:round-the-block")
    user.press(Key.Key_D)
    start, other = user.spot("n5"), user.spot("n1")
    user.click("n5")
    grip = user.move_grip()
    user.drag(grip, grip + np.array([60, 40]))
    assert user.spot("n5") - start == pytest.approx((60, 40), abs=3)
    assert user.spot("n1") == pytest.approx(other) and user.route().cost == 10
    user.do("undo")
    assert user.spot("n5") == pytest.approx(start)


def test_deleting_an_edge_names_its_bans_and_reroutes(user):
    user.open("sample:round-the-block")
    user.press(Key.Key_D)
    user.click("e2")
    user.push("Delete")
    assert "1 ban (e1 → e2)" in user.message and not user.route().found


def test_a_bad_cost_is_refused_and_escape_drops_what_was_typed(user):
    user.open("sample:round-the-block")
    user.press(Key.Key_D)
    graph = user.graph
    user.click("e2")
    user.type("-1")
    assert "is not a cost" in user.message
    user.click("e2")
    user.type("7", enter=False)
    user.press(Key.Key_Escape)
    assert user.graph is graph and user.is_on("draw")


def test_a_click_away_keeps_the_cost_and_adds_no_node(user):
    user.open("sample:round-the-block")
    user.press(Key.Key_D)
    user.click("e5")
    user.type("7", enter=False)
    away = user.empty_ground()
    user.return_to_map()
    user.click(away)
    assert user.graph.network.cost[user.edge("e5")] == 7 and user.graph.node_count == 6


def test_on_a_real_map_a_road_is_closed_and_says_so(user):
    user.open("sample:helsinki")
    user.press(Key.Key_D)
    cost, nodes = user.route().cost, user.graph.node_count
    edge = max(user.route().edge_numbers[3:-3], key=lambda edge: user.graph.network.cost[edge])
    spot = user.spot(user.graph.edge_name(edge), 0.5)
    user.click(spot)
    assert user.ticks and all(user.ticks.values())
    user.push("Close road")
    assert user.graph.network.access[edge] == CLOSED and user.route().cost > cost
    assert user.tooltip_at(spot) == "Closed by an edit"
    user.click(user.empty_ground())
    assert user.graph.node_count == nodes


@pytest.mark.parametrize("export", ["node-splitting", "edge-graph", "view"])
def test_a_blank_sheet_can_be_exported(user, tmp_path, export):
    user.do("new")
    user.answer_with(path=tmp_path / "blank")
    user.do(f"export-{export}")
    (written,) = tmp_path.glob("blank.*")
    assert written.suffix == ".png" or explorer.load(written).node_count == 0
