"""The file on disk, dialogs, cancelling and memory: nothing is lost, hidden or left behind."""

import gc
import os
import shutil
import weakref
from pathlib import Path

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog

import explorer
from explorer.engine.catalogue import METHODS, Options
from explorer.formats.samples import sample_path
from explorer.model.engines import Engines
from explorer.model.lanes import EXPORT
from explorer.support import log
from explorer.support.progress import silent

SHORTCUT = "e9 = 1: n1 -> n3\n"


@pytest.fixture
def path(tmp_path, user):
    path = Path(shutil.copy(sample_path("round-the-block"), tmp_path / "block.gpr"))
    user.open(path)
    user.click("n1")
    user.click("n3")
    return path


def change_in_an_editor(path, line=SHORTCUT):
    path.with_suffix(".new").write_text(path.read_text() + line)
    os.replace(path.with_suffix(".new"), path)


def test_a_changed_file_is_reloaded_with_pins_and_camera_kept(user, path, qtbot):
    user.do("zoom-out")
    camera = tuple(user.stage.camera.state())
    for line, cost in ((SHORTCUT, 1), ("e10 = 0.5: n1 -> n3\n", 0.5)):
        change_in_an_editor(path, line)
        qtbot.waitUntil(
            lambda cost=cost: bool(user.session.run()) and user.result.cost == cost, timeout=20_000
        )
    assert tuple(user.stage.camera.state()) == pytest.approx(camera)


def test_a_file_that_was_broken_on_disk_is_reported_and_not_saved_over(user, path, qtbot):
    change_in_an_editor(path, "e9: n1 ->\n")
    qtbot.waitUntil(user.window.banner.isVisible, timeout=20_000)
    assert "block.gpr:" in user.window.banner.text.text() and user.result.cost == 10
    user.do("save")
    assert path.read_text().endswith("e9: n1 ->\n") and "Not saved" in user.window.banner.text.text()


@pytest.mark.parametrize(
    ("choice", "on_disk", "shown"),
    [("Keep both", 7, "anywhere"), ("Reload and lose mine", 7, "never"), ("Overwrite it", 6, "anywhere")],
)
def test_saving_over_a_changed_file_asks_first(user, path, choice, on_disk, shown):
    policy = user.graph.uturns
    user.do("uturns-anywhere")
    change_in_an_editor(path)
    user.do("save")
    assert path.read_text().endswith(SHORTCUT) and user.window.isWindowModified()
    user.push(user.window.banner, choice)
    assert explorer.load(path).edge_count == on_disk and not user.window.isWindowModified()
    assert user.graph.uturns == (policy if shown == "never" else shown)
    assert path.with_name("block-mine.gpr").exists() == (choice == "Keep both")
    assert "has changed" not in user.window.banner.text.text() or not user.window.banner.isVisible()


def test_our_own_saves_are_not_taken_for_another_s(user, path):
    document = user.session.document
    for policy in ("anywhere", "dead-ends"):
        user.session.set_policy(policy)
        user.window.files.save()
        user.session.watch.check()
    user.wait()
    assert user.session.document is document and not user.window.banner.isVisible()
    assert explorer.load(path).uturns == "dead-ends"


def test_reload_asks_before_it_drops_edits(user, path, answer_with):
    user.do("uturns-anywhere")
    answer_with("Cancel")
    user.do("reload")
    assert user.window.isWindowModified()
    answer_with("Yes")
    user.do("reload")
    assert not user.window.isWindowModified() and user.result.cost == 10


def test_save_as_writes_the_graph_that_it_was_asked_for(user, tmp_path, monkeypatch):
    user.open("sample:round-the-block")

    def slow_dialog(*_):
        user.open("sample:long-ban")
        return str(tmp_path / "out.gpr"), ""

    monkeypatch.setattr(QFileDialog, "getSaveFileName", slow_dialog)
    user.do("save-as")
    assert explorer.load(tmp_path / "out.gpr").name == "Round the block"


def test_no_graph_arrives_beneath_a_dialog(user):
    user.open("sample:round-the-block")
    dialog, seen = QDialog(user.window), []

    def meanwhile():
        user.open("sample:long-ban")
        seen.append(user.graph.name)
        dialog.accept()

    QTimer.singleShot(0, meanwhile)
    dialog.exec()
    seen.append(user.graph.name)
    user.wait()
    assert [*seen, user.graph.name] == ["Round the block", "Round the block", "A long ban"]


def test_a_cancelled_export_says_so(user, tmp_path, answer_with):
    def endless(path, progress):
        while True:
            progress("Exporting", None)

    user.open("sample:round-the-block")
    answer_with(path=tmp_path / "out.txt")
    user.window.files.export("Export", {".txt": "Text"}, endless)
    user.do("cancel")
    assert "cancelled" in user.window.banner.text.text()


def test_the_table_is_saved_with_a_byte_order_mark(user, tmp_path, answer_with):
    user.open("sample:round-the-block")
    answer_with(path=tmp_path / "table.csv")
    user.do("export-table")
    assert (tmp_path / "table.csv").read_bytes().startswith(b"\xef\xbb\xbfmethod,")


def test_prepared_speed_ups_do_not_push_the_plain_methods_out():
    engines = Engines(explorer.load("sample:round-the-block"))
    variants = [*map(Options, METHODS), Options(speedup="landmarks"), Options("edge-graph", "landmarks")]
    first = [engines.get(options, silent) for options in variants]
    assert [engines.get(options, silent) for options in variants] == first


def test_closed_graphs_are_not_kept(user):
    closed = []
    for sample in ("helsinki", "long-ban", "round-the-block"):
        user.open(f"sample:{sample}")
        user.session.set_panes([Options(), Options("dijkstra"), Options(speedup="astar")])
        for name in user.window.docks:
            user.window.docks.show(name)
            user.wait()
        user.do("detour")
        user.stage.focus.inspect(int(user.graph.network.head[0]))
        user.pixels()
        user.do("one-pane")
        closed += [
            weakref.ref(kept) for kept in (user.graph, user.graph.network.head, user.session.opened.atlas)
        ]
    user.open("sample:naive-fails")
    QApplication.sendPostedEvents()
    gc.collect()
    assert [kept() for kept in closed if kept() is not None] == []


def test_the_diagnostics_hold_the_traceback_of_a_failed_job(user):
    user.open("sample:round-the-block")
    user.session.jobs.submit(EXPORT, "Exporting", lambda _: 1 / 0)
    user.wait()
    assert str(log.path()) in user.window.banner.text.text()
    user.do("diagnostics")
    copied = QApplication.clipboard().text()
    assert "Traceback" in copied and "ZeroDivisionError" in copied and "6 nodes" in copied


def test_an_export_does_not_replace_the_open_file(user, path, answer_with):
    before = path.read_text()
    answer_with(path=path)
    user.do("export-plain")
    assert path.read_text() == before and user.window.banner.property("error")
