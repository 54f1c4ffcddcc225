import gc
import weakref

import numpy as np
import pyqtgraph as pg
import pytest
from PySide6.QtCore import QRectF, Qt

from explorer.graph.generator import generate
from explorer.model.document import document_of
from explorer.model.focus import HEAT, ROUTE, SEARCH, TURNS
from explorer.ui.map.items import MarkerItem


def open_generated(user, nodes=60_000):
    user.session.storage.load(lambda progress: document_of(generate(nodes, 1), "", progress))
    user.wait()


def test_the_view_box_of_any_pane_is_the_camera_of_all(user):
    user.open("sample:helsinki")
    user.do("add-pane")
    user.do("end")
    first, second = user.window.panes.maps
    for view in (first, second):
        boxes = [item for item in view.scene().items() if isinstance(item, pg.ViewBox)]
        assert isinstance(view, pg.GraphicsView) and boxes == [view.box] and view.box.state["aspectLocked"]
    assert sum(isinstance(item, MarkerItem) and item.isVisible() for item in first.scene().items()) == 2
    moves = (
        lambda: second.box.translateBy(x=200),
        lambda: first.box.scaleBy((0.5, 0.5)),
        lambda: second.box.setRange(QRectF(-300, -200, 600, 400)),
    )
    for move in moves:
        before = user.pixels(first)
        move()
        user.wait()
        assert np.allclose(first.box.viewRange(), second.box.viewRange(), atol=3)
        assert (user.pixels(first) != before).mean() > 0.02
    assert first.frame().viewport.to_screen(np.zeros(2)) == pytest.approx(
        (first.width() / 2, first.height() / 2), abs=1
    )


def test_a_large_map_is_an_image_that_stretches_until_the_sharp_one_comes(user):
    open_generated(user)
    raster = user.map.raster
    assert isinstance(raster, pg.ImageItem) and raster.is_sharp and raster.image.std() > 0
    image, width = raster.image, raster.sceneBoundingRect().width()
    user.stage.camera.zoom(1.5)
    user.map.viewport().repaint()
    assert raster.image is image and not raster.is_sharp
    assert raster.sceneBoundingRect().width() == pytest.approx(1.5 * width)
    user.wait()
    assert raster.image is not image and raster.is_sharp


@pytest.mark.parametrize("has_route", [True, False])
def test_a_double_click_zooms_and_leaves_the_pins(user, has_route):
    user.open("sample:helsinki")
    if not has_route:
        user.press(Qt.Key.Key_C)
    pins, answer, before = user.session.trip, user.session.answer, user.map.frame().viewport
    user.double_click((900, 120))
    after = user.map.frame().viewport
    assert user.session.trip == pins and user.session.answer is answer
    assert after.scale == pytest.approx(2 * before.scale)
    assert after.to_screen(before.to_plane(900, 120)) == pytest.approx((900, 120), abs=2)


def test_a_single_click_starts_a_new_trip(user):
    user.open("sample:round-the-block")
    user.click("n5")
    assert len(user.session.trip.sources) == 1 and not user.session.trip.targets


def test_a_selection_outlasts_the_pointer_and_ends_with_escape(user):
    user.open("sample:round-the-block")
    user.press(Qt.Key.Key_C)
    far_off = user.map.frame().viewport.to_plane(1200, 60)
    user.stage.focus.select([user.edge("e5")], points=far_off)
    user.stage.focus.light([user.edge("e1")])
    user.stage.focus.light(())
    user.hover(user.spot("e1"))
    assert user.count("lit", around="e5") > 20 and user.count("lit", around=(1200, 60)) > 10
    user.press(Qt.Key.Key_Escape)
    assert not user.count("lit", around="e5") and not user.count("lit", around=(1200, 60))


def test_the_pointer_tells_its_coordinates(user):
    user.open("sample:helsinki")
    told = []
    user.stage.pointer_moved.connect(told.append)
    user.hover((640, 300))
    assert told[-1].startswith("60.1") and "° N, 24.9" in told[-1] and told[-1].endswith("° E")


def test_modes_end_with_their_file(user):
    user.open("sample:helsinki")
    user.stage.focus.set(tool=TURNS, view=HEAT)
    user.open("sample:round-the-block")
    assert (user.look.tool, user.look.view) == (ROUTE, SEARCH)


def test_the_camera_comes_back_from_its_state_and_ignores_nonsense(user):
    user.open("sample:helsinki")
    camera = user.stage.camera
    camera.zoom(3)
    state = camera.state()
    camera.fit()
    camera.restore(list(state))
    camera.restore([float("nan"), 0, 1])
    user.window.resize(1000, 700)
    user.wait()
    assert camera.state() == pytest.approx(state)


def test_a_closed_pane_holds_no_graph(user):
    open_generated(user, 20_000)
    user.do("add-pane")
    atlas = weakref.ref(user.session.opened.atlas)
    user.session.close_panes([1])
    user.open("sample:round-the-block")
    gc.collect()
    assert atlas() is None


def test_a_failing_layer_or_tool_is_reported_and_the_map_goes_on(user, qtbot, monkeypatch):
    user.open("sample:round-the-block")
    user.stage.layers[-1] = user.stage.layers[-1]._replace(paint=lambda *_: [][0], shown=lambda _: True)
    monkeypatch.setattr(user.stage.tool, "hover", lambda _: {}["hover"])
    monkeypatch.setattr(user.stage.tool, "click", lambda _: 1 / 0)
    with qtbot.captureExceptions() as caught:
        user.hover((900, 100))
        user.click((900, 100))
        assert user.count("route") > 100
        user.open("sample:naive-fails")
    assert {kind for kind, *_ in caught} == {IndexError, KeyError, ZeroDivisionError}


def test_a_click_on_a_working_graph_leaves_the_trip(user, qtbot):
    user.open("sample:round-the-block")
    trip = user.session.trip
    user.do("working")
    qtbot.waitUntil(lambda: user.map.frame().morph == 1)
    user.click((900, 100))
    assert user.session.trip == trip


def test_fit_leaves_out_a_stray_long_road_and_keeps_clear_of_the_card(user, tmp_path):
    side = 50
    lines = ["coordinates: lonlat", "n9999 @ 11 45", "e9999: n0 -> n9999"]
    for node in range(side * side):
        row, column = divmod(node, side)
        lines.append(f"n{node} @ {9 + column / 1000} {45 + row / 1000}")
        lines += [f"e{node}: n{node} -> n{node - 1}"] * (column > 0)
    (tmp_path / "town.gpr").write_text("\n".join(lines))
    user.open(tmp_path / "town.gpr")
    spots = np.array([user.spot(f"n{node}") for node in range(0, side * side, 7)])
    assert user.map.frame().viewport.shows(spots).all() and np.ptp(spots[:, 1]) > 0.8 * user.map.height()
    assert spots[:, 0].min() > user.window.panes.card.geometry().right()


def test_a_road_closed_to_this_vehicle_tells_why_with_its_tag(user):
    user.open("sample:helsinki")
    atlas, closed = user.session.opened.atlas, user.graph.closed_roads
    middles = [atlas.closed.points[first : first + 2].mean(axis=0) for first in atlas.closed.first[:-1]]
    line = max(range(len(middles)), key=lambda line: atlas.nearest_road(middles[line]).distance)
    user.stage.camera.show(middles[line][None])
    told = user.map.closure_at(user.map.rect().center())
    assert closed.closures[closed.closure[atlas.closed_index[line]]].tag in told and "=" in told
    user.stage.camera.pan(1e5, 0)
    assert user.map.closure_at(user.map.rect().center()) == ""
