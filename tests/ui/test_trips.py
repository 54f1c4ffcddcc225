"""Stops, vehicles and lessons, as the card and the strips offer them."""

from functools import partial

import pytest
from PySide6.QtCore import QDate, Qt, QTime, QTimer
from PySide6.QtWidgets import QApplication, QDateEdit, QMenu, QTimeEdit

import explorer
from explorer.engine.catalogue import Options
from explorer.engine.trip import trip_named
from explorer.model import edits, recovery, timing
from explorer.model.lessons import LESSONS
from explorer.support.progress import silent
from explorer.ui import files
from explorer.ui.cards import choices
from explorer.ui.resume import resume

# From 1 to 4: straight through 2 and 3, under a low bridge that is closed in the morning; or round by 5.
TOWN = """<osm version="0.6">
<node id="1" lon="9.000" lat="45"/><node id="2" lon="9.002" lat="45"/><node id="3" lon="9.004" lat="45"/>
<node id="4" lon="9.006" lat="45"/><node id="5" lon="9.003" lat="45.003"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way>
<way id="2"><nd ref="2"/><nd ref="3"/><tag k="highway" v="residential"/><tag k="maxheight" v="2.5"/>
<tag k="motor_vehicle:conditional" v="no @ (07:00-09:00)"/></way>
<way id="3"><nd ref="3"/><nd ref="4"/><tag k="highway" v="residential"/></way>
<way id="4"><nd ref="2"/><nd ref="5"/><nd ref="3"/><tag k="highway" v="residential"/></way>
</osm>"""


def ask(user, sources, targets, stops=()):
    user.session.set_trip(trip_named(user.graph, sources, targets, stops), play=False)
    user.wait()


def goes_round(user, pane=0):
    return user.session.run(pane).result.length > 700


def choose_in_strip(user, pane, value):
    menu = user.window.panes.strips[pane].menu
    menu.aboutToShow.emit()
    menus = (menu, *(action.menu() for action in menu.actions() if isinstance(action.menu(), QMenu)))
    next(action for each in menus for action in each.actions() if action.data() == value).trigger()
    user.wait()


def fill_in_moment(hour):
    dialog = QApplication.activeModalWidget()
    dialog.findChild(QDateEdit).setDate(QDate(2026, 3, 2))
    dialog.findChild(QTimeEdit).setTime(QTime(hour, 0))
    dialog.accept()


@pytest.fixture
def town(user, tmp_path):
    path = tmp_path / "town.osm"
    path.write_text(TOWN)
    user.open(path)
    ask(user, ["n1"], ["n4"])
    return path


def test_stops_are_listed_reordered_removed_and_played_in_turn(user):
    user.open("sample:round-the-block")
    ask(user, ["n1"], ["n3"], ["n4", "n6"])
    rows, transport = user.window.panes.card.stops.rows, user.window.transport
    assert [row.title.text() for row in rows] == ["n4", "n6"] and user.result.cost == 10
    assert [float(row.leg.text()) for row in rows] == [leg.cost for leg in user.result.legs[:2]]
    user.do("leg")
    assert transport.place.text().startswith("leg 1")
    user.do("forward")
    assert transport.place.text().startswith("leg 2")
    rows[0].later.trigger()
    user.wait()
    assert [row.title.text() for row in rows] == ["n6", "n4"] and user.result.cost > 10
    rows[0].remove.trigger()
    user.wait()
    assert [row.title.text() for row in rows if row.isVisible()] == ["n4"] and user.result.cost == 10
    user.do("undo")
    assert list(map(str, user.session.trip.stops)) == ["n6", "n4"]


def test_the_card_says_which_source_won(user):
    user.open("sample:round-the-block")
    ask(user, ["n1", "n6"], ["n3"])
    assert user.window.panes.card.winners.text() == "Best source: 2 of 2, n6."


def test_an_osm_file_opens_on_driving_time_and_switches_without_being_read_again(user, town):
    card, trip = user.window.panes.card, user.session.trip
    assert user.graph.profile.cost == "drive" and card.length.text() == "472 m" and not goes_round(user)
    town.unlink()
    user.pick(card.measure, "length")
    assert card.cost.text().startswith("471") and not card.length.isVisible()
    user.pick(card.vehicle, "truck")
    assert goes_round(user) and user.session.trip == trip and not user.window.isWindowModified()
    user.pick(card.vehicle, "car")
    for hour in (8, 23):
        QTimer.singleShot(0, partial(fill_in_moment, hour))
        user.pick(card.moment, "other")
        assert (card.moment.currentText(), goes_round(user)) == (f"Mon {hour:02}:00", hour == 8)


def test_a_truck_stands_beside_a_car_and_edits_reach_both(user, town):
    user.session.set_panes([Options(), Options()])
    user.wait()
    car = user.session.run(0)
    choose_in_strip(user, 1, "truck")
    assert user.session.run(0) is car and [goes_round(user, pane) for pane in (0, 1)] == [False, True]
    assert [strip.title.text().split(" · ")[0] for strip in user.window.panes.strips] == ["Car", "Truck"]
    user.session.edit("close", lambda graph: edits.close(graph, car.result.edge_numbers[:1]))
    user.wait()
    assert not any(run.result.found for run in user.session.answer.runs)
    user.session.activate_pane(1)
    assert user.graph.profile.vehicle == "truck" and user.window.isWindowModified()
    user.do("undo")
    assert all(run.result.found for run in user.session.answer.runs) and not user.window.isWindowModified()


def test_an_edit_on_a_road_that_trucks_lack_comes_back_with_the_car(user, town):
    card = user.window.panes.card
    user.session.edit("ban", lambda graph: edits.ban(graph, user.result.edge_numbers[:2].tolist()))
    user.pick(card.vehicle, "truck")
    user.session.set_policy("never")
    user.pick(card.vehicle, "car")
    assert goes_round(user) and user.graph.uturns == "never"


def test_a_pin_on_a_road_that_the_vehicle_lacks_moves_to_the_nearest(user, town):
    ask(user, ["n1"], [f"{user.result.edges[1]}@0.5"])
    user.pick(user.window.panes.card.vehicle, "truck")
    assert user.result.found and not user.window.banner.isVisible()


def test_save_never_puts_one_vehicle_s_graph_over_another_s(user, town, answer_with):
    answer_with(path=town.with_name("car.gpr"))
    user.do("save")
    user.pick(user.window.panes.card.vehicle, "truck")
    answer_with(path=town.with_name("truck.gpr"))
    user.do("save")
    assert [explorer.load(town.with_name(f"{name}.gpr")).profile.vehicle for name in ("car", "truck")] == [
        "car",
        "truck",
    ]


def test_profiles_come_back_after_a_restart(user, town, new_user):
    user.do("add-pane")
    choose_in_strip(user, 1, "truck")
    setup = user.session.setup()
    user.window.close()
    again = new_user()
    resume(again.stage, again.window.settings)
    again.wait()
    assert again.session.setup() == setup and goes_round(again, 1)


def test_restored_edits_that_no_longer_fit_are_shown(user, town, new_user):
    banned = edits.ban(user.graph, user.result.edge_numbers[:2].tolist())
    recovery.record(recovery.new_journal(), "town", *user.session.opened.stored, banned, silent)
    user.window.close()
    town.write_text(
        TOWN.replace('k="maxheight" v="2.5"', 'k="access" v="no"').replace("motor_vehicle:", "x:")
    )
    again = new_user()
    again.push(again.window.rescue_banner, "Restore them")
    assert "1 edit no longer fits" in again.window.banner.text.text()
    again.push(again.window.banner, "Show which")
    dialog = next(each for each in QApplication.topLevelWidgets() if each.windowTitle().startswith("Edits"))
    again.click_row(dialog.table, 0)
    assert again.look.selected.points


def test_a_large_extract_can_be_opened_in_part(user, town, monkeypatch):
    faults = []

    def fill_in():
        dialog = QApplication.activeModalWidget()
        for text in ("9, 45", "8.999, 44.999, 9.0025, 45.001"):
            dialog.corners.setText(text)
            dialog.accept()
            faults.append(dialog.fault.text())

    whole = user.graph.edge_count
    monkeypatch.setattr(files, "_LARGE_EXTRACT_BYTES", 0)
    QTimer.singleShot(0, fill_in)
    user.open(town)
    assert (
        "four numbers" in faults[0] and user.graph.profile.bbox[2] == 9.0025 and user.graph.edge_count < whole
    )


def test_a_sample_opens_as_its_lesson_and_the_lesson_ends_with_it(user, tmp_path):
    user.do("sample:naive-fails")
    assert [run.result.cost for run in user.session.answer.runs] == [9, 5]
    assert (
        user.window.lesson.isVisible()
        and user.window.lesson.point.text() == LESSONS["naive-fails"].caption[0]
    )
    user.do("sample:appendix-b")
    assert user.session.playback.share == 0 and user.window.docks.shows("inside")
    user.do("sample:long-ban")
    assert user.session.working_panes == {1}
    (tmp_path / "mine.gpr").write_text("e1: n1 -> n2")
    user.open(tmp_path / "mine.gpr")
    assert (user.session.panes, user.session.working_panes) == ([Options()], set())
    assert not user.window.lesson.isVisible()


def test_every_pane_reroutes_on_every_kind_of_edit_and_a_deleted_node_takes_its_pin(user):
    user.open("sample:round-the-block")
    user.session.set_panes([Options(), Options("edge-graph", "landmarks"), Options("multi-label")])
    node, edge = (lambda name: user.graph.node_index(name)), user.edge
    changes = [
        (lambda graph: edits.set_price(graph, [edge("e1"), edge("e3")], 2), 12),
        (lambda graph: edits.add_edge(graph, node("n1"), node("n3"), 7), 7),
        (lambda graph: edits.set_cost(graph, [edge("e7")], 3), 3),
        (lambda graph: edits.move_node(graph, node("n3"), 9, 9), 3),
        (lambda graph: edits.close(graph, [edge("e7")]), 12),
    ]
    for change, cost in changes:
        user.session.edit("edit", change)
        user.wait()
        assert [user.session.run(pane).result.cost for pane in range(3)] == [cost] * 3
    user.session.edit("delete", lambda graph: edits.delete_node(graph, node("n3")))
    assert not user.session.trip.targets
    user.do("undo")
    assert user.result.cost == 12


def test_the_time_shown_is_a_median_and_an_uncompiled_one_says_so(user, monkeypatch):
    monkeypatch.setattr(timing, "median", lambda readings: len(readings) / 1000)
    user.open("sample:round-the-block")
    figures = user.window.panes.card.figures
    assert figures.text().endswith("5.0 ms")
    user.result.compiled = False
    assert timing.time_text(user.result) == "5.0 ms (uncompiled)"


def test_presentation_mode_hides_the_chrome_keeps_the_keys_and_ends_with_escape(user):
    user.do("sample:naive-fails")
    user.do("inside-panel")
    window = user.window
    small = window.panes.strips[0].cost.fontMetrics().height()
    user.press(Qt.Key.Key_F11)
    assert not any(
        part.isVisible() for part in (window.menuBar(), window.toolbar, window.status, window.docks["inside"])
    )
    assert window.panes.strips[0].cost.fontMetrics().height() > 1.4 * small and user.look.type_scale > 1
    user.press(Qt.Key.Key_Home)
    assert user.session.playback.share == 0
    user.press(Qt.Key.Key_Escape)
    assert window.toolbar.isVisible() and window.docks.shows("inside") and user.look.type_scale == 1


def test_the_card_offers_the_detour_only_where_there_is_one(user):
    user.open("sample:round-the-block")
    card = user.window.panes.card
    user.push(card, "Why this detour?")
    assert user.stage.explainer.detours.shown and user.window.docks.shows("route")
    ask(user, ["n1"], ["n4"])
    assert not card.detour.isVisible()


def test_speed_ups_are_ticked_together_and_a_clash_gives_its_reason(user):
    def ticks():
        card.partners.ticks.aboutToShow.emit()
        return {action.data(): action for action in card.partners.ticks.actions()}

    user.open("sample:round-the-block")
    card = user.window.panes.card
    user.pick(card.speedup, "landmarks")
    ticks()["bidirectional"].trigger()
    user.wait()
    assert user.session.run().options.speedup == card.speedup.currentData() == "bidirectional+landmarks"
    assert user.result.cost == 10
    assert not ticks()["astar"].isEnabled() and "do not combine" in ticks()["astar"].toolTip()
    ticks()["landmarks"].trigger()
    user.wait()
    assert card.speedup.currentData() == "bidirectional"


def test_the_picker_tells_a_long_preparation_beforehand(user, monkeypatch):
    monkeypatch.setattr(choices, "expected_seconds", lambda graph, options: 130.0)
    user.open("sample:round-the-block")
    picker = user.window.panes.card.speedup
    titles = [picker.itemText(picker.findData(name)) for name in ("astar", "reach")]
    assert titles == ["A*", "Reach  (about 2 min to prepare)"]
