import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

import explorer
from explorer.engine.catalogue import METHODS, SPEEDUPS, Options
from explorer.engine.locating import locate
from explorer.engine.speedups import preparation
from explorer.engine.trip import Trip, node_place
from explorer.graph.generator import generate
from explorer.model import searches
from explorer.model.lanes import PREPARE
from explorer.ui import files

Key, Modifier = Qt.Key, Qt.KeyboardModifier


def trip_between(graph, source, target):
    return Trip((node_place(graph, source),), (node_place(graph, target),))


def test_helsinki_opens_with_a_route_over_a_search_over_roads(user):
    user.open("sample:helsinki")
    assert user.result.legal and "2 min" in user.window.panes.card.cost.text()
    assert f"{user.result.settled:,} settled" in user.window.panes.card.figures.text()
    assert min(user.count("route"), user.count("forward")) > 1000
    assert (
        min(user.count("road"), user.count("ban"), user.count("forward_frontier"), user.count("source")) > 30
    )
    assert not any(dock.isVisible() for dock in user.window.docks.values())


def test_two_clicks_start_a_replay_that_ends_with_the_route(user, qtbot):
    user.open("sample:round-the-block")
    user.press(Key.Key_C)
    assert "source" in user.window.status.hint.text() and not user.count("route")
    user.click("n1")
    assert "target" in user.window.status.hint.text()
    user.session.playback.speed = 4.0
    user.click("n3")
    assert user.session.playback.playing
    qtbot.waitUntil(lambda: not user.session.playback.playing)
    assert user.result.nodes == ["n1", "n2", "n4", "n5", "n6", "n2", "n3"]
    assert user.count("route", around="e5") > 20


def test_the_keys_move_through_the_search_both_ways(user):
    user.open("sample:helsinki")
    run, playback = user.session.run(), user.session.playback
    user.press(Key.Key_Home)
    assert (playback.position(run), user.count("forward"), user.count("route")) == (0, 0, 0)
    for key, position in ((Key.Key_Period, 1), (Key.Key_Period, 2), (Key.Key_Comma, 1)):
        user.press(key)
        assert playback.position(run) == position
    slider = user.window.transport.slider
    user.click((slider.width() / 2, slider.height() / 2), widget=slider)
    halfway, half_picture = user.count("forward"), user.pixels()
    assert playback.position(run) == pytest.approx(run.trace.steps / 2, rel=0.05)
    assert user.count("route") < 80  # only the ring around the current step
    user.map.setFocus()
    user.press(Key.Key_End)
    assert user.count("forward") > 1.3 * halfway > 0 and user.count("route") > 1000
    user.click((slider.width() / 2, slider.height() / 2), widget=slider)
    assert np.array_equal(user.pixels(), half_picture)
    user.map.setFocus()
    user.press(Key.Key_BracketRight)
    user.press(Key.Key_Space)
    assert (playback.speed, playback.playing) == (2, True)
    user.press(Key.Key_Space)
    assert not playback.playing


def test_dragging_swapping_and_adding_pins(user):
    user.open("sample:naive-fails")
    grip = np.array([0, -30])
    user.drag(user.spot("n5") + grip, user.spot("n4") + grip)
    assert user.result.nodes == ["n1", "n3", "n4"] and not user.session.playback.playing
    user.click("n2", Modifier.ShiftModifier)
    user.click("n3", Modifier.ControlModifier)
    assert [len(places) for places in user.session.trip] == [2, 2, 0] and user.result.cost == 2
    user.click("n3", Modifier.ControlModifier)
    assert user.result.cost == 5
    user.press(Key.Key_X)
    assert not user.result.found and "Disconnected" in user.window.panes.card.warning.text()


def test_no_route_says_when_bans_are_the_cause(user, tmp_path):
    (tmp_path / "cut.gpr").write_text("e1: n1 -> n2 # e2\ne2: n2 -> n3")
    user.open(tmp_path / "cut.gpr")
    user.click("n1")
    user.click("n3")
    assert (
        user.window.panes.card.cost.text() == "No route"
        and "Cut off by bans" in user.window.panes.card.warning.text()
    )


def test_a_click_on_the_card_places_no_pin(user):
    user.open("sample:helsinki")
    pins = user.session.trip
    user.click((5, 5), widget=user.window.panes.card.sentence)
    assert user.session.trip == pins


def test_pins_prefer_the_main_network(user):
    user.open("sample:helsinki")
    user.press(Key.Key_F)
    atlas = user.session.document.atlas
    stray = min(
        np.flatnonzero(~atlas.in_main),
        key=lambda node: atlas.nearest_road(atlas.position[node], True).distance,
    )
    user.press(Key.Key_C)
    user.click(user.graph.node_name(stray))
    assert atlas.in_main[locate(user.graph, user.session.trip.sources[0])[0].node]


def test_zooming_keeps_the_place_under_the_cursor_and_panning_shifts_whole_pixels(user):
    user.open("sample:helsinki")
    before = user.map.frame().viewport
    wheel = QWheelEvent(
        QPointF(700, 200),
        QPointF(user.map.mapToGlobal(QPoint(700, 200))),
        QPoint(),
        QPoint(0, 360),
        Qt.MouseButton.NoButton,
        Modifier.NoModifier,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(user.map.viewport(), wheel)
    after = user.map.frame().viewport
    assert after.scale > 1.9 * before.scale
    assert after.to_screen(before.to_plane(700, 200)) == pytest.approx((700, 200), abs=2)
    user.press(Key.Key_V)
    user.stage.camera.zoom(0.3)
    user.pixels()
    user.wait()  # for the labels
    picture = user.pixels()
    user.drag(np.array([1200, 60]), np.array([1230, 70]))
    assert (
        np.abs(user.pixels()[60:410, 430:930] - picture[50:400, 400:900]).max()
        <= 2
        < picture[50:400, 400:900].std()
    )


def test_a_route_by_keyboard_alone(user):
    user.open("sample:helsinki")
    user.press(Key.Key_C)
    user.press(Key.Key_Return)
    for _ in range(3):
        user.press(Key.Key_Right)
    user.press(Key.Key_Return)
    assert user.session.trip.complete and user.session.trip.sources != user.session.trip.targets


def test_each_method_has_its_sentence_and_the_baselines_are_flagged(user):
    user.open("sample:naive-fails")
    card, seen = user.window.panes.card, {}
    for name, method in METHODS.items():
        user.pick(card.method, name)
        assert card.sentence.text() == method.sentence
        assert ("baseline" in card.method.currentText()) == bool(method.flaw)
        assert card.speedup.model().item(1).isEnabled() == method.static
        seen[name] = (card.cost.text(), card.warning.text())
    assert "dynamic method" in card.speedup.model().item(1).toolTip()
    assert seen.pop("dijkstra") == ("Cost 4", "⚠ Illegal: breaks 1 ban.")
    assert seen.pop("naive") == ("Cost 9", "⚠ Longer than the best by 4.")
    assert set(seen.values()) == {("Cost 5", "")}


@pytest.mark.parametrize("speedup", list(SPEEDUPS)[1:])
def test_each_speed_up_replays_and_shows_what_it_prepared(user, speedup):
    user.open("sample:helsinki")
    user.press(Key.Key_F)
    user.stage.focus.set(prepared=True)
    cost, plain = user.result.cost, user.pixels()
    user.pick(user.window.panes.card.speedup, speedup)
    assert user.session.run().options.speedup == speedup and not user.window.banner.isVisible()
    user.stage.player.control(lambda playback: (playback.seek(1), setattr(playback, "reveal", 0.5)))
    unfolding = user.pixels()
    user.do("end")
    assert user.result.cost == pytest.approx(cost) and user.count("route") > 500
    assert np.any(user.pixels() != plain) and np.any(user.pixels() != unfolding)
    if speedup == "containers":
        assert not user.count("important")
        user.stage.focus.set(pointed_edge=int(user.result.edge_numbers[20]))
    role = {
        "bidirectional": "backward",
        **dict.fromkeys(("landmarks", "reach-landmarks", "containers"), "important"),
    }.get(speedup)
    assert role is None or user.count(role) > 100


def test_an_outdated_speed_up_is_replaced_by_the_on_line_search_and_says_so(user, monkeypatch):
    monkeypatch.setattr(preparation, "_WARN_FROM_SECONDS", 0)
    user.open("sample:round-the-block")
    user.pick(user.window.panes.card.speedup, "reach")
    assert "quadratically" in user.window.banner.text.text()
    assert user.session.run().options == Options() and "Meanwhile" in user.window.panes.card.warning.text()
    user.push(user.window.banner, "Prepare it")
    assert user.session.run().options.speedup == "reach" and not user.window.panes.card.warning.text()
    user.stage.focus.inspect(user.graph.node_index("n2"), user.edge("e1"))
    user.stage.focus.set_exit(user.edge("e2"), "allow")
    user.session.jobs.cancel(PREPARE)
    user.wait()
    assert (user.session.run().options, user.result.cost) == (Options(), 4)
    assert "on-line search" in user.window.panes.card.warning.text()


def test_a_bad_file_or_a_failing_worker_gives_a_message_and_the_window_goes_on(user, tmp_path, monkeypatch):
    user.open("sample:helsinki")
    graph, picture = user.graph, user.count("route")
    (tmp_path / "bad.gpr").write_text("e1: n1 -> n2\n<b>e2</b>")
    user.open(tmp_path / "bad.gpr")
    text = user.window.banner.text
    assert (
        "bad.gpr:2:" in text.text()
        and "<b>e2</b>" in text.text()
        and text.textFormat() == Qt.TextFormat.PlainText
    )
    user.push(user.window.banner, "Dismiss")
    assert user.graph is graph and user.count("route") == picture
    with monkeypatch.context() as patch:
        patch.setattr(searches, "answer_for", lambda *_, **__: 1 / 0)
        user.do("swap")
    assert "ZeroDivisionError" in text.text() and user.session.answer is None
    user.do("swap")
    assert user.result.found


def test_dropped_and_recent_files_theme_and_layout_are_remembered(new_user, tmp_path):
    user, path = new_user(), tmp_path / "mon réseau & co.gpr"
    path.write_text("e1: n1 -> n2")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    user.window.dropEvent(
        QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, Qt.MouseButton.NoButton, Modifier.NoModifier)
    )
    user.wait()
    user.do("light")
    user.do("bans-panel")
    assert user.pixels()[-1, 0].min() > 220
    user.window.close()

    again = new_user()
    assert again.stage.theme.name == "light" and again.window.docks["bans"].isVisible()
    again.window.commands.recent.aboutToShow.emit()
    again.window.commands.recent.actions()[0].trigger()
    again.wait()
    assert again.session.document.location == str(path)


def test_a_large_network_is_drawn_by_a_worker_and_the_latest_request_wins(user, monkeypatch):
    monkeypatch.setattr(files, "ask_for_network", lambda _: (60_000, 1, 0.05))
    user.do("generate")
    assert user.count("road") > 300
    for target in range(1000, 50_001, 7000):
        user.session.set_trip(trip_between(user.graph, 5, target), play=False)
    user.wait()
    expected = explorer.Router(generate(60_000, 1)).route(
        user.graph.node_name(5), user.graph.node_name(50_000)
    )
    assert user.result.edges == expected.edges and user.count("forward") > 300
    user.session.set_trip(trip_between(user.graph, 5, 6000))
    user.window.status.cancel.click()
    user.wait()
    assert (
        user.session.answer is None
        and not user.count("route")
        and "stopped" in user.window.status.hint.text()
    )


def test_everything_fits_a_small_screen(user):
    user.open("sample:helsinki")
    for name in ("add-pane", "add-pane", "add-pane", "compare-panel", "inside-panel"):
        user.do(name)
    assert user.window.size().toTuple() == (1280, 720)
    assert all(
        view.isVisible() and view.width() >= 200 and view.height() >= 100 for view in user.window.panes.maps
    )
