"""The inspector, the explanations and the lessons, worked with mouse and keys."""

import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtWidgets import QAbstractButton, QFileDialog, QLabel, QMenu, QTabBar

from explorer.engine.catalogue import Options
from explorer.model.lessons import LESSONS
from explorer.ui import study as study_module
from explorer.ui.map.working import sketch_in
from explorer.ui.panels import compare as compare_module
from explorer.ui.panels.code_view import CodeView
from explorer.ui.panels.table import Table
from tests.ui.conftest import rows_of

Key = Qt.Key


def position(user):
    return user.session.playback.position(user.session.run())


def inspect(user, edge):
    number = user.edge(edge)
    user.stage.focus.inspect(int(user.graph.network.head[number]), number)
    user.wait()
    return user.window.docks["junction"]


def type_in(user, field, text):
    field.setFocus()
    field.selectAll()
    user.qtbot.keyClicks(field, text)
    user.press(Key.Key_Return)


def finish_morph(user):
    user.qtbot.waitUntil(lambda: not user.stage.explainer.is_morphing)
    user.wait()


def stalled(started):
    """Stands in for work that goes on until it is cancelled."""

    def work(*arguments, **_):
        started.set()
        while True:
            arguments[-1]("Working", None)
            threading.Event().wait(0.005)

    return work


def broken(*_, **__):
    raise MemoryError


@pytest.mark.parametrize("name", ["inside", "route", "junction"])
def test_a_panel_has_one_heading_and_nothing_in_it_is_cut_off(user, name):
    user.open("sample:helsinki")
    user.session.set_panes([Options(method) for method in ("multi-label", "dijkstra", "naive", "edge-graph")])
    user.wait()
    user.do("compare-panel")
    user.do("detour")
    inspect(user, user.graph.edge_name(user.graph.bans.run(0)[0]))
    user.do("blocked")
    user.window.docks.show(name)
    user.wait()
    shown = [panel for panel in user.window.docks.values() if panel.isVisible()]
    assert len(shown) == 2 and user.window.size().toTuple() == (1280, 720)
    assert not [bar for bar in user.window.findChildren(QTabBar) if bar.isVisible() and bar.count() > 1]
    for panel in shown:
        parts = [
            part for kind in (QLabel, QAbstractButton, Table, CodeView) for part in panel.findChildren(kind)
        ]
        parts = [part for part in parts if part.isVisible() and part.width()]
        boxes = [QRect(part.mapTo(panel, QPoint()), part.size()) for part in parts]
        assert all(panel.rect().contains(box) for box in boxes)
        assert not [1 for at, box in enumerate(boxes) for other in boxes[:at] if box.intersects(other)]
        for table in (part for part in parts if isinstance(part, Table)):
            assert table.horizontalHeader().length() <= table.viewport().width()


def test_keys_go_to_the_focused_list_and_its_row_stays_marked(user):
    user.open("sample:naive-fails")
    user.do("route-panel")
    user.do("start")
    streets = user.window.docks["route"].streets
    user.click_row(streets, 0)
    user.press(Key.Key_Down)
    user.hover((5, 5))
    assert user.look.selected.edges == (user.edge("e3"),) and user.count("lit") > 50
    user.press(Key.Key_End)
    assert (streets.current_row(), position(user)) == (3, 0)
    assert user.look.selected.points == ((6, 0),)


def test_compare_and_the_study_hear_of_cancelling_and_failure(user, monkeypatch):
    user.open("sample:naive-fails")
    user.do("compare-panel")
    user.do("study")
    panel, study = user.window.docks["compare"], user.window.study
    for module, name, start, label in (
        (compare_module, "compare", user.window.commands.actions["swap"].trigger, panel.subject),
        (study_module, "compare_methods", study.start.click, study.verdict),
    ):
        started = threading.Event()
        monkeypatch.setattr(module, name, stalled(started))
        start()
        user.qtbot.waitUntil(started.is_set)
        assert label.text().startswith("Running")
        user.session.cancel()
        assert "cancelled" in label.text().lower()
        monkeypatch.setattr(module, name, broken)
        start()
        user.wait()
        assert "failed" in label.text().lower()
        monkeypatch.undo()
    user.push(panel, "Compare again")
    assert panel.table.rows.count == 6


def test_the_study_s_report_is_of_the_graph_that_was_studied(user, monkeypatch, tmp_path):
    user.open("sample:naive-fails")
    user.do("study")
    study = user.window.study
    study.queries.setValue(2)
    user.push(study, "Run")
    experiment, written = study.experiment, []

    def choose_folder(*_):
        user.session.set_policy("never")
        return str(tmp_path)

    monkeypatch.setattr(QFileDialog, "getExistingDirectory", choose_folder)
    monkeypatch.setattr("explorer.study.report.write_report", lambda _, studied, *__: written.extend(studied))
    user.push(study, "Save the report…")
    assert written == [experiment] and study.experiment is None


def test_the_study_runs_speedups_and_counts_the_baselines_mistakes(user):
    user.open("sample:helsinki")
    user.do("study")
    study = user.window.study
    study.queries.setValue(20)
    study.speedups.menu().aboutToShow.emit()
    next(action for action in study.speedups.menu().actions() if action.data() == "astar").trigger()
    user.push(study, "Run")
    wrong = dict(row[:2] for row in rows_of(study.table))
    illegal = sum(not sample.legal for sample in study.experiment.series[Options("dijkstra")].samples)
    assert wrong["Dijkstra (baseline: ignores bans)"] == f"{illegal} of 20: {illegal} illegal"
    assert wrong["Node splitting · A*"] == wrong["Multi-label"] == "never"


def test_a_turn_cost_is_typed_in_the_inspector(user):
    user.open("sample:turn-costs")
    panel = inspect(user, "e1")
    assert rows_of(panel.exits) == [("Left", "e4", "✓ allowed", "4"), ("Straight", "e5", "✓ allowed", "")]
    user.click_row(panel.exits, 0)
    for text in ("-1", "nan", "soon"):
        type_in(user, panel.turn_cost, text)
        assert "is not a cost" in user.window.banner.text.text() and panel.turn_cost.text() == "4"
    type_in(user, panel.turn_cost, "0.5")
    assert (user.result.cost, rows_of(panel.exits)[0][3]) == (4.5, "0.5")
    user.do("undo")
    assert user.result.cost == 6


def test_a_long_ban_depends_and_can_become_a_price(user):
    user.open("sample:long-ban")
    panel = inspect(user, "e2")
    assert rows_of(panel.exits)[0][2] == "? depends" and "came by e1 → e2" in panel.origin.text()
    type_in(user, panel.run_cost, "1")
    assert rows_of(panel.rules) == [("e1 → e2 → e3\nCosts 1 extra",)]
    assert (user.result.cost, user.graph.bans.size) == (4, 0)
    user.push(panel, "Lift")
    assert (user.result.cost, rows_of(panel.rules)) == (3, [])


def test_the_inspector_shows_a_restriction_as_it_is_mapped(user):
    user.open("sample:helsinki")
    restriction = user.graph.restrictions[53473]
    panel = inspect(user, f"e{restriction.moves[0][0]}")
    assert f"restriction={restriction.value}" in panel.tags.text() and not panel.rules.rows.icon(0).isNull()
    user.push(panel, "Open in…")
    menu = panel.findChild(QMenu)
    assert menu.actions()[0].text() == "Open relation 53473 in JOSM"
    menu.close()
    user.push(panel, "Lift")
    assert "lifted by your edits" in rows_of(panel.rules)[0][0]
    assert panel.rules.rows.colour(0) == user.stage.theme["disabled"]


def test_the_thesis_s_setting_is_one_click(user, tmp_path):
    (tmp_path / "a.gpr").write_text(
        "uturns: never\ne1: n1 -> n2 # e3 = 2\ne2: n2 -> n1\ne3: n2 -> n3\ne4: n3 -> n2"
    )
    user.open(tmp_path / "a.gpr")
    user.click("n1")
    user.click("n3")
    user.do("compare-panel")
    panel = user.window.docks["compare"]
    assert panel.blur.isVisible() and "blurs" in panel.blur.text()
    user.push(panel, "Use the thesis's setting")
    assert (user.graph.uturns, user.result.cost, panel.blur.isVisible()) == ("anywhere", 2, False)


def test_dragging_the_route_says_why_it_does_not_go_there(user):
    user.open("sample:naive-fails")
    user.do("end")
    assert user.stage.explainer.detours.exists
    user.do("why-not")
    panel, trip = user.window.docks["route"], user.session.trip
    user.drag(user.spot("e2", 0.3), user.spot("e1", 0.4))
    assert "is forbidden" in panel.verdict.text() and panel.obstacles.rows.count == 1
    user.click("e6")
    assert panel.verdict.text() == "That way (dotted) is allowed, but costs 4 more."
    assert user.session.trip == trip and user.count("ghost") > 50
    user.press(Key.Key_Escape)
    assert user.count("ghost") < 10


def test_a_pane_morphs_into_its_working_graph_and_keeps_in_step(user):
    user.open("sample:appendix-b")
    user.do("start")
    roads = user.pixels()
    user.window.commands.actions["working"].trigger()
    user.qtbot.waitUntil(lambda: user.look.explained.morph.get(0, 0) > 0)
    finish_morph(user)
    drawn = sketch_in(user.map.frame())
    assert {"n3", "n3 via e1", "n3 via e2", "n3 via e4"} < {state.name for state in drawn.states}
    spot = user.map.frame().viewport.to_screen(
        drawn.places_at(1)[[s.name for s in drawn.states].index("n3 via e1")]
    )
    assert not user.count("forward", spot)
    user.do("end")
    assert user.count("forward", spot)
    user.do("start")
    user.do("working")
    finish_morph(user)
    assert np.array_equal(user.pixels(), roads)


def test_on_a_map_the_working_graph_comes_close(user):
    user.open("sample:helsinki")
    user.do("end")
    user.do("working")
    finish_morph(user)
    assert any(" via " in state.name for state in sketch_in(user.map.frame()).states)


def test_predicting(user):
    user.open("sample:naive-fails")
    user.do("end")
    user.press(Key.Key_Q)
    panel = user.window.docks["inside"]
    assert position(user) == 1 and panel.question.text() == "Click the node that is settled next."
    user.click("n3")
    assert position(user) == 1 and panel.question.text().startswith("No: n3 via e1 waits at 2")
    user.click("n2")
    user.click("n3")
    assert position(user) == 3 and "1 of 2 right" in panel.question.text()
    user.press(Key.Key_Escape)
    assert not panel.question.isVisible() and user.look.explained.guess is None


def test_every_sample_opens_as_its_lesson(user):
    for name, lesson in LESSONS.items():
        user.do(f"sample:{name}")
        assert [run.options for run in user.session.answer.runs] == list(lesson.panes)
        drawn = [sketch_in(view.frame()) is not None for view in user.window.panes.maps[: len(lesson.panes)]]
        assert np.flatnonzero(drawn).tolist() == list(lesson.working)
