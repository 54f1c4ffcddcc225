"""What holds for the window as a whole: undo, messages, room, keys and a restart."""

import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QListWidget

from explorer.engine.catalogue import Options
from explorer.model.changes import Change, Message
from explorer.support.folders import state_folder
from explorer.ui import keys
from explorer.ui.resume import resume

Key, Modifier = Qt.Key, Qt.KeyboardModifier


def ends(user):
    return tuple(tuple(map(str, places)) for places in user.session.trip[:2])


def test_changes_of_pins_are_undone_in_turn_with_edits_and_a_drag_is_one_step(user):
    user.open("sample:round-the-block")
    user.do("uturns-anywhere")
    user.do("clear")
    assert not any(ends(user))
    user.do("undo")
    assert (ends(user), user.graph.uturns) == ((("n1",), ("n3",)), "anywhere")
    user.drag(user.spot("n3") - (0, 30), user.spot("n5") - (0, 30))
    assert ends(user) == (("n1",), ("n5",))
    user.do("undo")
    user.do("undo")
    assert (ends(user), user.result.cost, user.window.isWindowModified()) == ((("n1",), ("n3",)), 10, False)
    user.do("redo")
    user.do("redo")
    assert ends(user) == (("n1",), ("n5",))


def test_a_message_moves_nothing_and_goes_with_its_cause(user, tmp_path):
    user.open("sample:round-the-block")
    banner, before = user.window.banner, user.window.panes.geometry()
    user.open(tmp_path / "absent.gpr")
    assert (
        banner.isVisible() and user.window.panes.geometry() == before and before.contains(banner.geometry())
    )
    user.do("swap")
    assert not banner.isVisible()
    user.session.on_message(Message("Lasting", lasts=lambda: len(user.session.panes) == 1))
    user.session.on_message(Message("Passing"))
    user.do("swap")
    assert banner.isVisible() and banner.text.text() == "Lasting"
    user.do("add-pane")
    assert not banner.isVisible()


def test_a_change_in_one_pane_leaves_the_others_drawn(user):
    user.open("sample:round-the-block")
    session, first, seen = user.session, user.session.run(0), []
    session.listen(
        Change.TIME | Change.PANES, lambda: seen.append((session.run(0), session.playback.route_share(first)))
    )
    user.do("add-pane")
    assert session.playback.playing and session.playback.route_share(session.run(1)) == 0
    session.set_panes([session.panes[0], Options("edge-graph"), Options("naive")])
    user.wait()
    third = session.run(2)
    session.close_panes([1])
    assert session.run(1) is third and set(seen) == {(first, 1.0)}


def test_the_step_label_and_the_slider_agree_when_searches_differ_in_length(user):
    user.open("sample:round-the-block")
    user.session.set_panes([Options("dijkstra"), Options("edge-graph")])
    user.wait()
    user.do("start")
    transport, steps = user.window.transport, user.session.run(1).trace.steps
    assert steps > user.session.run(0).trace.steps
    for step in range(1, steps + 1):
        user.do("forward")
        assert transport.place.text() == f"step {step} of {steps}"
        assert transport.slider.value() == round(transport.slider.maximum() * step / steps)


def test_end_moves_in_a_focused_list_and_not_on_the_timeline(user):
    user.open("sample:round-the-block")
    user.do("start")
    listed = QListWidget(user.window.centralWidget())
    listed.addItems(["a", "b", "c"])
    listed.show()
    listed.setFocus()
    user.press(Key.Key_End)
    assert (listed.currentRow(), user.session.playback.share) == (2, 0)


def test_modes_end_with_their_file(user):
    user.open("sample:round-the-block")
    for name in ("detour", "heat", "long-ban"):
        user.do(name)
    user.open("sample:long-ban")
    assert (user.stage.explainer.detours.shown, user.look.view, user.look.tool) == (False, "search", "route")


def test_hints_use_the_platform_s_names_for_keys(monkeypatch):
    hint = "Ctrl-click adds one. Delete the road, or press Esc."
    assert keys.with_native_keys(hint) == hint or keys._native("Ctrl+A") != "Ctrl+A"
    monkeypatch.setattr(keys, "_native", {"Ctrl+A": "⌘A", "Esc": "⎋"}.get)
    assert keys.with_native_keys(hint) == "⌘-click adds one. Delete the road, or press ⎋."


@pytest.mark.parametrize("size", [(1280, 720), (960, 540)])  # the second is 1920x1080 at scale factor 2
def test_nothing_clips_or_overlaps_with_four_panes_and_two_panels(user, size):
    user.open("sample:helsinki")
    user.session.set_panes([Options(speedup="astar"), *map(Options, ("dijkstra", "naive", "multi-label"))])
    user.do("compare-panel")
    user.do("inside-panel")
    window = user.window
    window.resize(*size)
    user.wait()
    assert window.size().toTuple() == size
    for bar in (*window.panes.strips, window.transport, window.toolbar):
        parts = [
            part
            for kind in (QAbstractButton, QComboBox, QLabel)
            for part in bar.findChildren(kind, options=Qt.FindChildOption.FindDirectChildrenOnly)
            if part.isVisible()
        ]
        boxes = [QRect(part.mapTo(bar, QPoint()), part.size()) for part in parts]
        assert all(bar.rect().contains(box) for box in boxes)
        assert not [(a, b) for at, a in enumerate(boxes) for b in boxes[:at] if a.intersects(b)], bar
        assert all(part.width() >= part.minimumSizeHint().width() for part in parts)
    assert all(window.toolbar.widgetForAction(action).isVisible() for action in window.toolbar.actions())
    assert "(baseline" in window.panes.strips[1].title.text()


def restarted(new_user):
    user = new_user()
    resume(user.stage, user.window.settings)
    user.wait()
    return user


def test_a_restart_brings_back_file_pins_panes_and_camera(new_user, tmp_path):
    user, path = new_user(), tmp_path / "mine.gpr"
    path.write_text("e1: n1 -> n2\ne2: n2 -> n3")
    user.open(path)
    user.click("n1")
    user.click("n3")
    for name in ("add-pane", "zoom-in", "legend"):
        user.do(name)
    before = (user.session.setup(), pytest.approx(tuple(user.stage.camera.state())))
    user.window.close()

    again = restarted(new_user)
    assert (again.session.setup(), tuple(again.stage.camera.state())) == before
    assert (again.result.cost, again.look.legend) == (2, False)
    again.window.close()

    path.unlink()
    last = restarted(new_user)
    assert (
        last.session.document.location == "sample:helsinki" and "mine.gpr" in last.window.banner.text.text()
    )


def test_settings_of_version_2_still_open(new_user):
    state_folder().mkdir(parents=True, exist_ok=True)
    shutil.copy(Path(__file__).parent / "stored" / "settings-2.ini", state_folder() / "settings.ini")
    user = restarted(new_user)
    assert user.session.panes == [Options(speedup="astar"), Options("dijkstra")]
    assert (ends(user), user.stage.theme.name) == ((("n1",), ("n5",)), "light")


@pytest.mark.parametrize("last", ["", "[1]", '{"panes": [{"options": {"method": "none"}}]}'])
def test_damaged_settings_count_as_none(user, last):
    user.window.settings.store("last", last)
    assert user.window.settings.last_view() is None
