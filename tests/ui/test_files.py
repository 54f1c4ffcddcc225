"""Opening, saving, exporting, crashes and restarts: nothing is lost or hidden."""

import csv
import json
import os
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QSettings

import explorer
from explorer.engine.catalogue import Options
from explorer.formats.samples import sample_path
from explorer.support.folders import state_folder
from tests.helpers import ban_runs
from tests.ui.towns import goes_round

SHORTCUT = "e9 = 1: n1 -> n3\n"


@pytest.fixture
def path(user, block):
    """The path of the open file, in which the user goes round the block."""
    user.open(block)
    user.set_trip("n1", "n3")
    return block


def change_in_an_editor(path, line=SHORTCUT):
    path.with_suffix(".new").write_text(path.read_text() + line)
    os.replace(path.with_suffix(".new"), path)


def allow_the_left_turn(user):
    user.allow("e1", "e2")


# Opening


def test_a_bad_file_gives_a_message_and_the_window_goes_on(user, tmp_path):
    user.open("sample:helsinki")
    graph, picture = user.graph, user.count("route")
    (tmp_path / "bad.gpr").write_text("e1: n1 -> n2\n<b>e2</b>")
    user.open(tmp_path / "bad.gpr")
    assert "bad.gpr:2:" in user.message and "<b>e2</b>" in user.message
    assert user.reads_literally("<b>e2</b>")
    user.push("Dismiss")
    assert user.graph is graph and user.count("route") == picture


def test_a_large_extract_can_be_opened_in_part(user, low_bridge):
    def fill_in():
        user.type_into("West, south, east, north", "9, 45")
        assert user.reads("four numbers")
        user.type_into("West, south, east, north", "8.999, 44.999, 9.0025, 45.001")

    whole = user.graph.edge_count
    user.faults.make_every_extract_large()
    user.in_next_dialog(fill_in)
    user.open(low_bridge)
    assert user.graph.profile.bbox[2] == 9.0025 and user.graph.edge_count < whole


def test_no_graph_arrives_beneath_a_dialog(user):
    def meanwhile():
        user.open("sample:long-ban")
        assert user.graph.name == "Round the block"

    user.open("sample:round-the-block")
    user.keep_a_dialog_open(meanwhile)
    assert user.graph.name == "Round the block"
    user.wait()
    assert user.graph.name == "A long ban"


# Saving


def test_unsaved_edits_are_asked_about_and_saving_keeps_comments(user, block):
    user.open(block)
    allow_the_left_turn(user)
    asked = user.answer_with("Cancel")
    user.open("sample:helsinki")
    user.quit()
    assert len(asked) == 2 and user.graph.name == "Round the block" and not user.has_quit
    user.answer_with("Save")
    user.open("sample:long-ban")
    assert user.graph.name == "A long ban" and not user.journals
    assert block.read_text() == sample_path("round-the-block").read_text().replace(" # e2", "")


def test_a_sample_is_saved_elsewhere_and_a_failed_save_keeps_the_window_open(user, tmp_path):
    user.open("sample:round-the-block")
    allow_the_left_turn(user)
    user.answer_with("Save", tmp_path / "absent" / "mine.gpr")
    user.quit()
    assert not user.has_quit and "cannot write" in user.message
    user.answer_with("Save", tmp_path / "mine")
    user.quit()
    user.wait_until(lambda: user.has_quit)
    assert explorer.load(tmp_path / "mine.gpr").bans.size == 0
    assert explorer.load("sample:round-the-block").bans.size == 1


def test_save_as_writes_the_graph_that_it_was_asked_for(user, tmp_path):
    user.open("sample:round-the-block")
    user.answer_with(path=tmp_path / "out.gpr", meanwhile=lambda: user.open("sample:long-ban"))
    user.do("save-as")
    assert explorer.load(tmp_path / "out.gpr").name == "Round the block"


def test_save_never_puts_one_vehicle_s_graph_over_another_s(user, low_bridge):
    car, truck = low_bridge.with_name("car.gpr"), low_bridge.with_name("truck.gpr")
    user.answer_with(path=car)
    user.do("save")
    user.choose("Vehicle", "truck")
    user.answer_with(path=truck)
    user.do("save")
    assert [explorer.load(path).profile.vehicle for path in (car, truck)] == ["car", "truck"]


# The file on disk


def test_a_changed_file_is_reloaded_with_pins_and_camera_kept(user, path):
    user.do("zoom-out")
    camera = user.camera
    for line, cost in ((SHORTCUT, 1), ("e10 = 0.5: n1 -> n3\n", 0.5)):
        change_in_an_editor(path, line)
        user.wait_until(lambda cost=cost: user.route() is not None and user.route().cost == cost)
    assert user.camera == pytest.approx(camera)


def test_a_reload_is_told_and_can_be_undone(user, path, new_user):
    stale = path.read_text()
    allow_the_left_turn(user)
    user.do("save")
    path.write_text(stale)
    user.check_the_disk()
    assert "Reloaded block.gpr" in user.message and user.graph.bans.size == 1 and not user.has_unsaved_edits
    user.do("undo")
    assert user.graph.bans.size == 0 and user.has_unsaved_edits and user.route().cost < 10
    user.do("redo")
    assert user.graph.bans.size == 1 and not user.has_unsaved_edits
    user.do("undo")
    user.crash()
    again = new_user()
    again.push("Restore them")
    assert again.graph.bans.size == 0 and again.graph.edge_count == 6


def test_a_file_that_was_broken_on_disk_is_reported_and_not_saved_over(user, path):
    change_in_an_editor(path, "e9: n1 ->\n")
    user.wait_until(lambda: user.message)
    assert "block.gpr:" in user.message and user.route().cost == 10
    user.do("save")
    assert path.read_text().endswith("e9: n1 ->\n") and "Not saved" in user.message


@pytest.mark.parametrize(
    ("choice", "on_disk", "keeps_edit"),
    [("Keep both", 7, True), ("Reload and lose mine", 7, False), ("Overwrite it", 6, True)],
)
def test_saving_over_a_changed_file_asks_first(user, path, choice, on_disk, keeps_edit):
    policy = user.graph.uturns
    user.do("uturns-anywhere")
    change_in_an_editor(path)
    user.do("save")
    assert path.read_text().endswith(SHORTCUT) and user.has_unsaved_edits
    user.push(choice)
    assert explorer.load(path).edge_count == on_disk and not user.has_unsaved_edits
    assert user.graph.uturns == ("anywhere" if keeps_edit else policy)
    assert path.with_name("block-mine.gpr").exists() == (choice == "Keep both")
    assert "has changed" not in user.message


def test_our_own_saves_are_not_taken_for_another_s(user, path):
    with user.hurrying():
        for policy in ("anywhere", "dead-ends"):
            user.do(f"uturns-{policy}")
            user.do("save")
            user.check_the_disk()
        graph = user.graph
    assert user.graph is graph and user.can("undo") and not user.message
    assert explorer.load(path).uturns == "dead-ends"


def test_reload_asks_before_it_drops_edits(user, path):
    user.do("uturns-anywhere")
    user.answer_with("Cancel")
    user.do("reload")
    assert user.has_unsaved_edits
    user.answer_with("Yes")
    user.do("reload")
    assert not user.has_unsaved_edits and user.route().cost == 10


# Exports


def test_routes_the_table_and_the_working_graph_are_exported(user, tmp_path):
    user.open("sample:helsinki")
    user.compare("node-splitting", "dijkstra")
    user.do("end")
    for what, name in (
        ("route", "a.geojson"),
        ("route", "a.gpx"),
        ("table", "a"),
        ("edge-graph", "a.graphml"),
    ):
        user.answer_with(path=tmp_path / name)
        user.do(f"export-{what}")
        assert "Exported" in user.message
    features = json.loads((tmp_path / "a.geojson").read_bytes())["features"]
    assert [feature["properties"]["legal"] for feature in features] == [True, False]
    assert len(ElementTree.parse(tmp_path / "a.gpx").findall(".//{*}trkpt")) > 50
    assert len(list(csv.DictReader((tmp_path / "a.csv").read_text("utf-8").splitlines()))) == 6


def test_the_table_is_saved_with_a_byte_order_mark(user, tmp_path):
    user.open("sample:round-the-block")
    user.answer_with(path=tmp_path / "table.csv")
    user.do("export-table")
    assert (tmp_path / "table.csv").read_bytes().startswith(b"\xef\xbb\xbfmethod,")


def test_plain_export_asks_before_it_drops_a_long_ban(user, tmp_path):
    user.open("sample:long-ban")
    asked = user.answer_with("Cancel", tmp_path / "plain.gpr")
    user.do("export-plain")
    assert "1 long ban" in asked[0] and not (tmp_path / "plain.gpr").exists()
    user.answer_with("Yes", tmp_path / "plain.gpr")
    user.do("export-plain")
    assert "Dropped 1 long ban, coordinates" in user.message
    assert "e1 = 1: n1 -> n2\n" in (tmp_path / "plain.gpr").read_text("utf-8")


def test_an_export_does_not_replace_the_open_file(user, path):
    before = path.read_text()
    user.answer_with(path=path)
    user.do("export-plain")
    assert path.read_text() == before and user.message_is_error


def test_a_cancelled_export_says_so(user, tmp_path):
    user.open("sample:round-the-block")
    user.answer_with(path=tmp_path / "out.txt")
    user.faults.start_endless_export()
    user.do("cancel")
    assert "cancelled" in user.message


# Crashes


def test_edits_are_offered_back_after_a_crash_but_not_while_their_window_lives(new_user, block):
    first = new_user()
    first.open(block)
    allow_the_left_turn(first)
    first.do("uturns-anywhere")
    assert not new_user().message
    first.crash()

    second = new_user()
    assert "Round the block" in second.message
    second.push("Restore them")
    assert (ban_runs(second.graph), second.graph.uturns, second.has_unsaved_edits) == ([], "anywhere", True)
    assert len(second.journals) == 1
    second.answer_with("Cancel")
    second.do("save")
    assert explorer.load(block).bans.size == 0


def test_the_released_journal_and_settings_still_open(new_user):
    shutil.copytree(Path(__file__).parent / "released", state_folder())
    user = new_user()
    assert user.is_on("light") and user.recent_files == ["one.gpr", "two, too.gpr"]
    user.push("Restore them")
    assert ban_runs(user.graph) == [("e1", "e3"), ("e3", "e4", "e5")] and user.graph.uturns == "never"


# Restarts


def test_dropped_and_recent_files_theme_and_workspace_are_remembered(new_user, tmp_path):
    user, path = new_user(), tmp_path / "mon réseau & co.gpr"
    path.write_text("e1: n1 -> n2")
    user.drop(path)
    user.do("light")
    user.show("Bans")
    assert user.pixels()[-1, 0].min() > 220
    user.quit()

    again = new_user(resuming=True)
    assert again.is_on("light") and again.workspace == "Turns"
    again.open_recent(0)
    assert again.location == str(path)


def setup_of(user):
    user.do("end")
    return user.trip, user.panes, user.pane_profiles, user.working_panes, user.contestants, user.active_pane


def test_a_restart_brings_back_file_pins_panes_and_camera(new_user, tmp_path):
    user, path = new_user(), tmp_path / "mine.gpr"
    path.write_text("e1: n1 -> n2\ne2: n2 -> n3")
    user.open(path)
    user.click("n1")
    user.click("n3")
    for command in ("add-pane", "zoom-in", "show-legend"):
        user.do(command)
    setup, camera = setup_of(user), user.camera
    user.quit()

    again = new_user(resuming=True)
    assert setup_of(again) == setup and again.camera == pytest.approx(camera)
    assert again.route().cost == 2 and not again.is_on("show-legend")
    again.quit()

    path.unlink()
    last = new_user(resuming=True)
    assert last.location == "sample:helsinki" and "mine.gpr" in last.message


def test_profiles_come_back_after_a_restart(user, low_bridge, new_user):
    user.do("add-pane")
    user.choose("Vehicle", "truck", pane=1)
    setup = setup_of(user)
    user.quit()
    again = new_user(resuming=True)
    assert setup_of(again) == setup and goes_round(again, 1)


def resumed_from(new_user, settings):
    state_folder().mkdir(parents=True, exist_ok=True)
    shutil.copy(Path(__file__).parent / "stored" / settings, state_folder() / "settings.ini")
    return new_user(resuming=True)


def test_settings_of_version_2_still_open(new_user):
    user = resumed_from(new_user, "settings-2.ini")
    assert user.panes == [Options(speedup="astar"), Options("dijkstra")]
    assert user.pins[:2] == (["n1"], ["n5"]) and user.is_on("light")


def test_a_layout_with_the_panels_of_release_1_1_gives_the_whole_window(new_user):
    user = resumed_from(new_user, "settings-2-panels.ini")
    assert user.chrome == {"menus", "toolbar", "status", "sidebar"}
    assert user.map_share >= 0.5 and user.flaws() == [] and user.working_panes == {1}


def test_settings_of_version_3_still_open(new_user):
    user = resumed_from(new_user, "settings-3.ini")
    assert (user.workspace, user.graph.profile.vehicle, user.is_on("show-search")) == (
        "Turns",
        "truck",
        False,
    )
    user.show("Compare")
    assert [letter for letter, *_ in user.contestants] == ["A", "", "B", "C", "D", "", "E"]
    assert (user.panes[4], user.active_pane) == (Options(speedup="astar"), 4)


def test_settings_of_version_4_still_open(new_user):
    user = resumed_from(new_user, "settings-4.ini")
    assert user.panes == [Options(speedup="astar")] and user.graph.profile.vehicle == "bus"
    assert user.route() and not user.is_on("show-legend")


@pytest.mark.parametrize("last", ["", "[1]", '{"panes": [{"options": {"method": "none"}}]}'])
def test_damaged_settings_count_as_none(new_user, last):
    settings = QSettings(str(state_folder() / "settings.ini"), QSettings.Format.IniFormat)
    settings.setValue("version", 2)
    settings.setValue("last", last)
    settings.sync()
    user = new_user(resuming=True)
    assert (user.location, user.panes, user.message) == ("sample:helsinki", [Options()], "")
