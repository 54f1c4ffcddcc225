import csv
import json
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QLabel

from explorer.engine.catalogue import Options
from explorer.engine.trip import trip_named
from tests.ui.conftest import rows_of

Key = Qt.Key


def test_comparing_flags_the_baselines_and_ties_the_chart_to_the_timeline(user):
    user.open("sample:appendix-b")
    user.do("compare-panel")
    panel = user.window.docks["compare"]
    verdicts = {row[0]: row[1:4] for row in rows_of(panel.table)}
    assert verdicts["Multi-label"] == ("5", "Legal", "5")
    assert verdicts["Dijkstra (baseline: ignores bans)"][:2] == ("4", "⚠ Illegal: breaks 1 ban")
    assert verdicts["Naive (baseline: misses routes)"][:2] == ("no route", "⚠ Missed a legal route of 5")
    user.do("end")
    assert (user.count("route", "e1", pane=0), user.count("route", "e1", pane=1) > 20) == (0, True)
    user.do("back")
    assert panel.chart.cursor_line.value() == user.session.playback.cursor == 7
    assert len(panel.chart.listDataItems()) == 2 and user.pixels(panel.chart).std() > 5
    panel.chart.cursor_line.setValue(2)
    panel.chart.cursor_line.sigDragged.emit(panel.chart.cursor_line)
    assert [user.session.playback.position(run) for run in user.session.answer.runs] == [2, 2]


def test_the_timeline_by_distance_keeps_the_panes_at_one_cost(user):
    user.open("sample:helsinki")
    user.do("add-pane")
    user.pick(user.window.transport.axis, "distance")
    playback = user.session.playback
    user.stage.player.control(lambda playback: playback.move_to(60.0))
    for run in user.session.answer.runs:
        costs, done = run.trace.cost[run.trace.taken], playback.position(run)
        assert costs[done - 1] <= 60 < costs[done]
    before = playback.cursor
    user.do("forward")
    assert playback.cursor > before
    user.do("back")
    assert playback.cursor <= before


def test_difference_and_heat(user):
    user.open("sample:helsinki")
    user.session.set_panes([Options(), Options(speedup="bidirectional")])
    user.wait()
    user.do("end")
    assert not user.count("only_a") and user.count("twice") < 20  # a pin's rim comes close
    user.do("difference")
    assert min(user.count("only_a"), user.count("only_b"), user.count("both")) > 20
    user.do("heat")
    assert user.count("twice") > 100
    user.session.choose(Options("dijkstra"), pane=0)
    user.wait()
    user.do("end")
    assert user.count("twice") < 20 and user.count("once") > 100


def test_stepping_through_appendix_b_shows_the_thesis_s_tables(user):
    user.open("sample:appendix-b")
    user.pick(user.window.panes.card.method, "multi-label")
    user.do("inside-panel")
    user.do("start")
    panel, queues = user.window.docks["inside"], []
    for _ in range(5):
        user.do("forward")
        queues.append(rows_of(panel.queue))
    by_e1, by_e2 = ("2", "n3", "e1", "{e6, e7}"), ("3", "n3", "e2", "{e5}")
    assert queues == [
        [("1", "n2", "e3", "{e4}"), by_e1, by_e2],
        [by_e1, by_e2],
        [by_e2],
        [("5", "n4", "e5", "{}")],
        [],
    ]
    user.push(panel, "Next ban")
    assert panel.sentence.text().startswith("Step 3. Take n3 via e1 at 2: going on by e5 is banned")
    assert panel.code.accessibleDescription() == "if the label does not hold it, skip it"
    assert rows_of(panel.exits)[0] == ("⊘ e5", "banned: e1 → e5 (GPR line 13)")
    user.click("n2", Qt.KeyboardModifier.AltModifier)
    assert user.session.playback.position(user.session.run()) == 2


def test_why_this_detour(user):
    user.open("sample:naive-fails")
    user.press(Key.Key_W)
    panel = user.window.docks["route"]
    assert "costs 4, but 1 ban stands in it. Obeying costs 1 more, or 25%" in panel.verdict.text()
    assert (
        rows_of(panel.obstacles) == [("1", "Banned turn: e1 → e4\nGPR line 12")] and user.count("ghost") > 50
    )
    assert [row[:2] for row in rows_of(panel.streets)] == [
        ("Start", "e2"),
        ("Right", "e3"),
        ("Bear left", "e4"),
        ("Arrive", "n5"),
    ]


def test_finding_by_typing(user, qtbot):
    user.open("sample:helsinki")
    finder = user.window.commands.finder
    for text, title in (("lonnrot", "Lönnrotinkatu"), ("E70", "e70"), ("176237857", "n176237857")):
        user.do("find")
        qtbot.keyClicks(finder, text)
        qtbot.keyClick(finder, Key.Key_Return)
        user.wait()
        assert finder.text() == title and user.count("lit") > 20
    assert user.spot(title) == pytest.approx((user.map.width() / 2, user.map.height() / 2), abs=2)


def test_exports(user, answer_with, tmp_path):
    user.open("sample:helsinki")
    user.do("add-pane")
    user.do("end")
    for action, name in (
        ("view", "a.png"),
        ("replay", "a.gif"),
        ("route", "a.geojson"),
        ("route", "a.gpx"),
        ("table", "a"),
        ("edge-graph", "a.graphml"),
    ):
        answer_with(path=tmp_path / name)
        user.do(f"export-{action}")
        assert "Exported" in user.window.banner.text.text()
    route_colour = user.stage.theme["route"].getRgb()[:3]
    assert (np.array(Image.open(tmp_path / "a.png")) == route_colour).all(axis=2).sum() > 500
    with Image.open(tmp_path / "a.gif") as replay:
        assert replay.n_frames > 30
    assert [
        f["properties"]["legal"] for f in json.loads((tmp_path / "a.geojson").read_bytes())["features"]
    ] == [True, False]
    assert len(ElementTree.parse(tmp_path / "a.gpx").findall(".//{*}trkpt")) > 50
    assert len(list(csv.DictReader((tmp_path / "a.csv").read_text("utf-8").splitlines()))) == 6


def test_plain_export_asks_before_it_drops_a_long_ban(user, answer_with, tmp_path):
    user.open("sample:long-ban")
    asked = answer_with("Cancel", tmp_path / "plain.gpr")
    user.do("export-plain")
    assert "1 long ban" in asked[0] and not (tmp_path / "plain.gpr").exists()
    answer_with("Yes", tmp_path / "plain.gpr")
    user.do("export-plain")
    assert "Dropped 1 long ban, coordinates" in user.window.banner.text.text()
    assert "e1 = 1: n1 -> n2\n" in (tmp_path / "plain.gpr").read_text("utf-8")


def test_names_from_files_stay_text(user, tmp_path):
    name = "<b>x</b> &amp; [*]"
    (tmp_path / "a.gpr").write_text(
        f'name: "{name}"\nunit: "<i>"\ne1: n1 -> n2 "{name}" # e2\ne2: n2 -> n3\ne3: n2 -> n4'
    )
    user.open(tmp_path / "a.gpr")
    user.session.set_trip(trip_named(user.graph, ["n1"], ["n4"]), play=False)
    user.do("bans-panel")
    table = user.window.docks["bans"].bans
    assert table.rows.index(0, 0).data() == f"{name} → e2"
    assert "&lt;b&gt;x&lt;/b&gt; &amp;amp;" in table.rows.index(0, 0).data(Qt.ItemDataRole.ToolTipRole)
    assert user.window.windowHandle().title().startswith(name)
    labels = [label for label in user.window.findChildren(QLabel) if "<" in label.text()]
    assert labels and all(label.textFormat() == Qt.TextFormat.PlainText for label in labels)


def test_the_study_opens_a_clicked_query_on_the_map(user, answer_with, tmp_path):
    user.open("sample:helsinki")
    user.do("study")
    study = user.window.study
    study.queries.setValue(12)
    user.push(study, "Run")
    assert "agree" in study.verdict.text() and study.table.rows.count == 9
    plot, series = study.plots["settled"], study.experiment.series
    query = int(series[Options("edge-graph")].column("settled").argmax())
    x, y = (series[options].samples[query].settled for options in (Options(), Options("edge-graph")))
    spot = plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(x, y)))
    user.click(spot.toTuple(), widget=plot.viewport())
    assert user.session.panes == [Options("edge-graph")] and user.result.settled == y
    answer_with(path=tmp_path)
    user.push(study, "Save the report…")
    assert (tmp_path / "report.html").exists()
