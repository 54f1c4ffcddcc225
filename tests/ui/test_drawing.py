import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QCheckBox

import explorer
from explorer.graph.graph import CLOSED
from explorer.model.focus import DRAW
from explorer.ui.map.move_grip import move_grips

Key, Modifier = Qt.Key, Qt.KeyboardModifier


def editor(user):
    return user.stage.tools[DRAW].editor


def type_in(user, text):
    assert editor(user).field.hasFocus()
    user.qtbot.keyClicks(editor(user).field, text)
    user.press(Key.Key_Return)


def edges_of(graph):
    network = graph.network
    return {
        (graph.node_name(tail), graph.node_name(head)): cost
        for tail, head, cost in zip(network.tail, network.head, network.cost, strict=True)
    }


def test_a_graph_is_drawn_from_nothing_routed_saved_and_undone(user, answer_with, tmp_path):
    user.do("new")
    assert user.look.tool == DRAW and "first node" in user.stage.hint()
    user.click((500, 300))
    user.click((700, 300))
    assert user.spot("n1") == pytest.approx((500, 300), abs=2)
    user.drag(user.spot("n1"), user.spot("n2"))
    type_in(user, "2,5")
    user.drag(user.spot("n2"), np.array([800, 150]), Modifier.ShiftModifier)
    type_in(user, "3")
    assert edges_of(user.graph) == {("n1", "n2"): 2.5, ("n2", "n3"): 3, ("n3", "n2"): 3}
    user.click("n1")
    type_in(user, "Station")
    user.press(Key.Key_R)
    user.click("n1")
    user.click("n3")
    assert user.result.cost == 5.5
    answer_with(path=tmp_path / "drawn.gpr")
    user.do("save")
    assert explorer.Router(explorer.load(tmp_path / "drawn.gpr")).route("Station", "n3").cost == 5.5
    while user.session.opened.history.done:
        user.do("undo")
    assert user.graph.node_count == 0


def test_moving_a_node_is_one_step_and_leaves_the_others_in_place(user):
    user.open("sample:round-the-block")
    user.press(Key.Key_D)
    start, other = user.spot("n5"), user.spot("n1")
    user.click("n5")
    grip = move_grips(user.map.frame())[0].spot
    user.drag(grip, grip + np.array([60, 40]))
    assert user.spot("n5") - start == pytest.approx((60, 40), abs=3)
    assert user.spot("n1") == pytest.approx(other) and user.result.cost == 10
    user.do("undo")
    assert user.spot("n5") == pytest.approx(start)


def test_deleting_an_edge_names_its_bans_and_reroutes(user):
    user.open("sample:round-the-block")
    user.press(Key.Key_D)
    user.click("e2")
    user.push(editor(user), "Delete")
    assert "1 ban (e1 → e2)" in user.window.banner.text.text() and not user.result.found


def test_a_bad_cost_is_refused_and_escape_drops_what_was_typed(user):
    user.open("sample:round-the-block")
    user.press(Key.Key_D)
    graph = user.graph
    user.click("e2")
    type_in(user, "-1")
    assert "no cost" in user.window.banner.text.text()
    user.click("e2")
    user.qtbot.keyClicks(editor(user).field, "7")
    user.press(Key.Key_Escape)
    assert user.graph is graph and user.look.tool == DRAW


def test_a_click_away_keeps_the_cost_and_adds_no_node(user):
    user.open("sample:round-the-block")
    user.press(Key.Key_D)
    user.click("e5")
    user.qtbot.keyClicks(editor(user).field, "7")
    user.map.setFocus(Qt.FocusReason.MouseFocusReason)
    user.click((1200, 60))
    assert user.graph.network.cost[user.edge("e5")] == 7 and user.graph.node_count == 6


def test_on_a_real_map_a_road_is_closed_and_says_so(user):
    user.open("sample:helsinki")
    user.press(Key.Key_D)
    atlas, cost, nodes = user.session.opened.atlas, user.result.cost, user.graph.node_count
    edge = max(user.result.edge_numbers[3:-3], key=lambda edge: user.graph.network.cost[edge])
    spot = user.spot(user.graph.edge_name(edge), 0.5)
    user.click(spot)
    assert all(both.isChecked() for both in editor(user).findChildren(QCheckBox))
    user.push(editor(user), "Close road")
    assert user.graph.network.access[edge] == CLOSED and user.result.cost > cost
    assert user.session.opened.atlas is atlas
    assert user.map.closure_at(QPoint(*spot.round().astype(int))) == "Closed by an edit"
    user.click((1270, 5))
    assert user.graph.node_count == nodes


@pytest.mark.parametrize("export", ["node-splitting", "edge-graph", "view"])
def test_a_blank_sheet_can_be_exported(user, answer_with, tmp_path, export):
    user.do("new")
    answer_with(path=tmp_path / "blank")
    user.do(f"export-{export}")
    (written,) = tmp_path.glob("blank.*")
    assert written.suffix == ".png" or explorer.load(written).node_count == 0
