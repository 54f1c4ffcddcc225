import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt

from explorer.model.curves import lengths_along
from explorer.ui.map.pins import pins

Modifier = Qt.KeyboardModifier


def pins_of(user, role):
    return [pin for pin in pins(user.map.frame()) if pin.role == role]


def choose(user, spot, title):
    user.stage.tool.menu(user.map.pointer_at(QPointF(*spot), Modifier.NoModifier))[title]()
    user.wait()


def test_a_pin_stays_in_mid_road_slides_along_it_and_snaps_to_its_end(user):
    user.open("sample:helsinki")
    atlas = user.session.opened.atlas
    edge = max(user.result.edge_numbers, key=lambda edge: lengths_along(atlas.line_of([edge]))[-1])
    name = user.graph.edge_name(edge)
    user.stage.camera.show(atlas.line_of([edge]))
    choose(user, user.spot(name, 0.4), "Route to here")
    user.do("end")
    assert pins_of(user, "targets")[0].spot == pytest.approx(user.spot(name, 0.4), abs=1)
    assert user.map.frame().viewport.to_screen(user.session.run().route[-1]) == pytest.approx(
        user.spot(name, 0.4), abs=1
    )
    cost, head = user.result.cost, np.array([0, -20])
    user.drag(user.spot(name, 0.4) + head, user.spot(name, 0.7) + head)
    assert user.result.cost - cost == pytest.approx(0.3 * user.graph.network.cost[edge], rel=0.05)
    user.drag(user.spot(name, 0.7) + head, user.spot(name, 0.995) + head)
    assert user.session.trip.targets[0].node == user.graph.network.node_ids[user.graph.network.head[edge]]


def test_dragging_the_route_adds_stops_in_order_and_they_can_be_reordered_and_removed(user):
    user.open("sample:round-the-block")
    user.drag(user.spot("e5"), user.spot("n5"))
    user.drag(user.spot("e1"), user.spot("n4"))
    assert [str(stop) for stop in user.session.trip.stops] == ["n4", "n5"] and user.result.cost == 10
    user.do("undo")
    assert [str(stop) for stop in user.session.trip.stops] == ["n5"]
    user.do("redo")
    choose(user, user.spot("n5"), "Visit it earlier")
    assert [str(stop) for stop in user.session.trip.stops] == ["n5", "n4"] and user.result.cost > 10
    user.click("n5", Modifier.ShiftModifier)
    assert [str(stop) for stop in user.session.trip.stops] == ["n4"]


def test_the_source_that_won_is_marked_only_once_the_search_has_ended(user):
    user.open("sample:naive-fails")
    user.click("n3", Modifier.ShiftModifier)
    user.do("end")
    assert [pin.won for pin in pins_of(user, "sources")] == [False, True]
    assert [pin.won for pin in pins_of(user, "targets")] == [None]
    user.press(Qt.Key.Key_Home)
    assert [pin.won for pin in pins_of(user, "sources")] == [None, None]
