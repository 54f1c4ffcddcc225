"""How the window is built, where no person can see it. Only these tests use `user.internals`."""

import gc
import weakref

import numpy as np
import pyqtgraph as pg
import pytest
from PySide6.QtCore import QRectF, Qt
from PySide6.QtWidgets import QApplication

import explorer
from explorer.engine.catalogue import METHODS, Options
from explorer.support.progress import silent
from tests.ui.towns import spot, view


def nearest(points, others):
    """The least distance between the two sets."""
    return np.hypot(*(points[:, None] - others).transpose(2, 0, 1)).min()


# The scene


def test_the_view_box_of_any_pane_is_the_camera_of_all(user):
    user.open("sample:helsinki")
    user.compare("node-splitting", "dijkstra")
    user.do("end")
    first, second = user.internals.maps
    for each in (first, second):
        boxes = [item for item in each.scene().items() if isinstance(item, pg.ViewBox)]
        assert isinstance(each, pg.GraphicsView) and boxes == [each.box] and each.box.state["aspectLocked"]
    assert len(user.internals.marker_items()) == 2
    moves = (
        lambda: second.box.translateBy(x=200),
        lambda: first.box.scaleBy((0.5, 0.5)),
        lambda: second.box.setRange(QRectF(-300, -200, 600, 400)),
    )
    for move in moves:
        before = user.pixels()
        move()
        user.wait()
        assert np.allclose(first.box.viewRange(), second.box.viewRange(), atol=3)
        assert (user.pixels() != before).mean() > 0.02
    assert user.spot_of(np.zeros(2)) == pytest.approx(user.middle, abs=1)


def test_a_large_map_is_an_image_that_stretches_until_the_sharp_one_comes(user):
    user.generate(60_000)
    (shown,) = user.internals.maps
    raster = shown.raster
    assert isinstance(raster, pg.ImageItem) and raster.is_sharp and raster.image.std() > 0
    image, width = raster.image, raster.sceneBoundingRect().width()
    user.zoom(1.5)
    shown.viewport().repaint()
    assert raster.image is image and not raster.is_sharp
    assert raster.sceneBoundingRect().width() == pytest.approx(1.5 * width)
    user.wait()
    assert raster.image is not image and raster.is_sharp


def test_a_selection_outlasts_the_pointer_and_ends_with_escape(user):
    user.open("sample:round-the-block")
    user.press(Qt.Key.Key_C)
    far_off = user.empty_ground()
    user.internals.select([user.edge("e5")], user.point_under(far_off))
    user.internals.light([user.edge("e1")])
    user.internals.light(())
    user.hover("e1")
    assert user.count("lit", around="e5") > 20 and user.count("lit", around=far_off) > 10
    user.press(Qt.Key.Key_Escape)
    assert not user.count("lit", around="e5") and not user.count("lit", around=far_off)


def test_the_camera_comes_back_from_its_state_and_ignores_nonsense(user):
    user.open("sample:helsinki")
    user.zoom(3)
    state = user.camera
    user.do("fit")
    user.internals.restore_camera(list(state))
    user.internals.restore_camera([float("nan"), 0, 1])
    user.resize(1000, 700)
    assert user.camera == pytest.approx(state)


def test_a_failing_layer_or_tool_is_reported_and_the_map_goes_on(user, qtbot):
    user.open("sample:round-the-block")
    user.internals.break_a_layer(paint=lambda *_: [][0])
    user.internals.break_the_tool(hover=lambda _: {}["hover"], click=lambda _: 1 / 0)
    with qtbot.captureExceptions() as caught:
        user.hover(user.empty_ground())
        user.click(user.empty_ground())
        assert user.count("route") > 100
        user.open("sample:naive-fails")
    assert {kind for kind, *_ in caught} == {IndexError, KeyError, ZeroDivisionError}


def test_a_road_closed_to_this_vehicle_tells_why_with_its_tag(user):
    user.open("sample:helsinki")
    tag = user.internals.zoom_to_loneliest_closed_road()
    told = user.tooltip_at(user.middle)
    assert tag in told and "=" in told
    user.pan(1e5, 0)
    assert user.tooltip_at(user.middle) == ""


def test_four_long_bans_round_one_square_each_have_a_line_of_their_own(user, tmp_path):
    path = tmp_path / "square.gpr"
    path.write_text(
        "n1 @ 0 0\nn2 @ 0 1\nn3 @ 1 1\nn4 @ 1 0\n"
        "e1 = 1: n1 -> n2 # e2 -> e3\ne2 = 1: n2 -> n3 # e3 -> e4\n"
        "e3 = 1: n3 -> n4 # e4 -> e1\ne4 = 1: n4 -> n1 # e1 -> e2\n"
    )
    user.open(path)
    user.zoom(0.6)
    lines = user.internals.ban_lines([user.graph.bans.run(ban) for ban in range(4)])
    for number, line in enumerate(lines):
        assert all(nearest(line, other) > 5 for other in lines[:number])
        assert user.count("ban", line[len(line) // 3]) > 4 and user.count("on_sign", line[0]) > 4


# Labels


def test_labels_thin_out_with_distance(islander):
    texts = []
    for metres in (2.5, 12, 200):
        view(islander, 7, 5, metres)
        texts.append({label.text for label in islander.internals.labels()})
    assert {"A9", "Għawdex", "Ostheim"} < texts[0] and len(texts[0]) > 12
    assert "Għawdex" in texts[1] and len(texts[1]) < 8 and texts[2] == {"Għawdex"}


@pytest.mark.parametrize("zoom", [1, 2.5])
def test_labels_keep_clear_of_each_other_the_route_and_the_pins(user, zoom):
    user.open("sample:helsinki")
    user.zoom(zoom)
    labels, obstacles = user.internals.labels(), user.internals.obstacles_to_labels()
    assert len(labels) > 4
    for label in labels:
        assert all(nearest(label.cells, other) > 0.6 * user.internals.label_cell for other in obstacles)
        obstacles.append(label.cells)


def test_a_name_lies_along_its_street(islander):
    view(islander, 7, 4, 1.0)
    upright = dict(islander.internals.labels())["Mühlstraße 7"]
    assert np.abs(upright[:, 0] - spot(islander, 7, 4)[0]).max() < 22 and np.ptp(upright[:, 1]) > 50


# What is kept, and what is let go


def test_closing_a_road_keeps_the_map_s_geometry(user):
    user.open("sample:helsinki")
    user.press(Qt.Key.Key_D)
    atlas = user.internals.atlas
    user.click(user.spot(max(user.route().edges[3:-3], key=user.drawn_length), 0.5))
    user.push("Close road")
    assert user.has_unsaved_edits and user.internals.atlas is atlas


def test_prepared_speed_ups_do_not_push_the_plain_methods_out(user):
    engines = user.internals.engine_cache(explorer.load("sample:round-the-block"))
    variants = [*map(Options, METHODS), Options(speedup="landmarks"), Options("edge-graph", "landmarks")]
    first = [engines.get(options, silent) for options in variants]
    assert [engines.get(options, silent) for options in variants] == first


def test_a_closed_pane_holds_no_graph(user):
    user.generate(20_000)
    user.do("add-pane")
    atlas = weakref.ref(user.internals.atlas)
    user.close_pane(1)
    user.open("sample:round-the-block")
    gc.collect()
    assert atlas() is None


def test_closed_graphs_are_not_kept(user):
    closed = []
    for sample in ("helsinki", "long-ban", "round-the-block"):
        user.open(f"sample:{sample}")
        user.compare(Options(), "dijkstra", Options(speedup="astar"))
        for panel in ("Contestants", "Steps", "Bans", "Directions", "Crossing"):
            user.show(panel)
        user.do("detour")
        user.inspect(user.graph.edge_name(0))
        user.pixels()
        user.show("Compare")
        user.do("one-pane")
        closed += map(weakref.ref, (user.graph, user.graph.network.head, user.internals.atlas))
    user.open("sample:naive-fails")
    QApplication.sendPostedEvents()
    gc.collect()
    assert [kept() for kept in closed if kept() is not None] == []


# Wordings that depend on the platform


def test_hints_use_the_platform_s_names_for_keys(user):
    hint = "Ctrl-click adds one. Delete the road, or press Esc."
    assert user.internals.with_native_keys(hint) == hint or user.internals.native_key("Ctrl+A") != "Ctrl+A"
    user.internals.rename_keys({"Ctrl+A": "⌘A", "Esc": "⎋"})
    assert user.internals.with_native_keys(hint) == "⌘-click adds one. Delete the road, or press ⎋."


def test_an_uncompiled_time_says_so(user):
    user.open("sample:round-the-block")
    route = user.route()
    route.seconds = 0.005
    route.compiled = False
    assert user.internals.time_text(route) == "5.0 ms (uncompiled)"
