"""A day's work is saved as a project, and is all there the next day."""

import json
import shutil
from pathlib import Path

import pytest

import explorer
from explorer.engine.catalogue import Options
from explorer.support.folders import state_folder
from tests.helpers import ban_nodes, edges_through
from tests.mapper.towns import relation, town, way

TOWN = town(relation(1, "no_left_turn", 8, 13, 12), tags={way(18, 19): {"highway": "cycleway"}})
RUSH = "Mo-Fr 07:00-09:00"


@pytest.fixture
def source(user, tmp_path):
    """The path of the open extract, in which the user has banned one turn."""
    path = tmp_path / "town.osm"
    path.write_text(TOWN)
    user.open(path)
    user.ban(*edges_through(user.graph, 1, 2, 7))
    return path


@pytest.fixture
def project(user, source):
    path = source.with_name("work.gprproj")
    user.answer_with(path=path.with_suffix(""))
    user.do("save")
    return path


def statuses(user):
    user.show("Edits")
    return [status for _, status in user.rows("Edits")]


def test_saving_an_extract_keeps_the_edits_of_every_vehicle_and_cost(user, source, new_user, tmp_path):
    road = edges_through(user.graph, 1, 2)[0]
    user.set_edge_cost(road, 77)
    user.choose("Vehicle", "bicycle")
    user.ban(*edges_through(user.graph, 18, 19, 14))
    user.choose("Vehicle", "car")
    user.choose("Cost", "length")
    user.answer_with("Save", tmp_path / "work")
    user.quit()
    user.wait_until(lambda: user.has_quit)
    assert source.read_text() == TOWN and not user.journals

    again = new_user(resuming=True)
    assert again.location == str(tmp_path / "work.gprproj") and not again.has_unsaved_edits
    assert sorted(statuses(again)) == ["create", "create", "use an editor"]
    again.choose("Cost", "drive")
    assert again.graph.network.cost[again.edge(road)] == 77
    again.choose("Vehicle", "bicycle")
    assert ban_nodes(again.graph) == [(1, 2, 7), (8, 13, 12), (18, 19, 14)]
    again.answer_with(path=tmp_path / "fix.osc")
    again.do("export-osm-change")
    assert "restriction:bicycle" in (tmp_path / "fix.osc").read_text()


def test_gpr_is_only_an_export_of_an_extract(user, source):
    user.answer_with(path=source.with_suffix(".gpr"))
    user.do("save")
    assert explorer.load(source.with_suffix(".gpr")).bans.size == 2
    assert user.has_unsaved_edits and user.location == str(source) and "only a project" in user.message


def test_a_lesson_keeps_pins_panes_camera_and_caption(user, block, new_user, tmp_path):
    user.open(block)
    user.set_trip("n1", "n3")
    user.compare("edge-graph", "naive")
    user.do("zoom-in")
    user.write_caption("Why <b>twice</b>?")
    assert user.has_unsaved_edits and user.lesson == "Why <b>twice</b>?"
    user.do("save")
    user.answer_with(path=tmp_path / "lesson")
    user.push("Save a project…")
    assert not user.has_unsaved_edits

    student = new_user()
    student.open(tmp_path / "lesson.gprproj")
    assert (student.trip, student.panes) == (user.trip, [Options("edge-graph"), Options("naive")])
    assert student.lesson == "Why <b>twice</b>?" and student.camera == pytest.approx(user.camera, rel=0.1)


def test_a_project_on_a_saved_gpr_file_holds_only_the_later_edits(user, block, tmp_path):
    user.open(block)
    user.allow("e1", "e2")
    user.do("save")
    user.set_edge_cost("e1", 9)
    user.answer_with(path=tmp_path / "more.gprproj")
    user.do("save-as")
    assert [each["edit"] for each in json.loads((tmp_path / "more.gprproj").read_text())["edits"]] == [
        "set cost"
    ]


def test_a_generated_network_is_written_beside_its_project(user, tmp_path):
    user.generate(200)
    user.answer_with(path=tmp_path / "made.gprproj")
    user.do("save-as")
    user.do("save")
    assert [path.name for path in tmp_path.glob("*.gpr")] == ["made-source.gpr"]
    assert explorer.load(tmp_path / "made.gprproj").edge_count == user.graph.edge_count


def test_a_misfit_is_listed_and_kept_until_it_is_dropped(user, source, project):
    source.write_text(town(extra_ways={way(2, 7): []}))
    user.open(project)
    assert "source has changed" in user.message and "1 edit no longer fits" in user.message
    user.push("Show the edits")
    user.click_row("Edits", 0)
    assert user.reads("Way 207 is gone") and user.selection.points
    user.do("save")
    assert len(json.loads(project.read_text())["edits"]) == 1
    user.push("Drop")
    assert not user.rows("Edits") and user.has_unsaved_edits
    user.do("undo")
    assert statuses(user) == ["does not fit"]


def test_a_missing_source_is_named_and_can_be_located(user, source, project):
    moved = source.rename(source.with_name("elsewhere.osm"))
    user.open(project)
    assert str(source) in user.message
    user.answer_with(path=moved)
    user.push("Locate it…")
    assert (1, 2, 7) in ban_nodes(user.graph) and user.has_unsaved_edits
    user.do("save")
    assert json.loads(project.read_text())["source"]["path"] == "elsewhere.osm"


def test_a_new_download_under_unsaved_edits_keeps_them(user, source):
    source.write_text(town(extra_ways={1: [1, 7]}))
    user.check_the_disk()
    assert ban_nodes(user.graph) == [(1, 2, 7)] and user.has_unsaved_edits and "Reloaded" in user.message
    user.do("undo")
    assert ban_nodes(user.graph) == [(1, 2, 7), (8, 13, 12)]


def test_after_a_crash_the_edits_come_back_onto_a_changed_source_and_into_their_project(
    user, source, project, new_user
):
    user.set_trip("n1", "n25")
    user.ban(*edges_through(user.graph, 2, 3, 8))
    user.crash()
    source.write_text(town(extra_ways={1: [1, 7]}))
    again = new_user()
    again.push("Restore them")
    assert ban_nodes(again.graph) == [(1, 2, 7), (2, 3, 8)] and again.route()
    again.do("save")
    assert len(json.loads(project.read_text())["edits"]) == 2 and not again.journals


def test_a_journal_whose_source_has_moved_hides_no_other(user, source, new_user):
    user.crash()
    old = Path(__file__).parent / "released" / "recovery" / "journal.json"
    shutil.copy(old, state_folder() / "recovery" / "a.json")
    moved = source.rename(source.with_name("elsewhere.osm"))
    again = new_user()
    again.push("Restore them")
    assert str(source) in again.message
    again.answer_with(path=moved)
    again.push("Locate it…")
    assert (1, 2, 7) in ban_nodes(again.graph) and "Round the block" in again.message


def test_an_edit_gets_other_vehicles_and_hours(user, source):
    user.show("Edits")
    user.click_row("Edits", 0)
    user.choose("All vehicles", "Buses")
    user.type_into("Hours of the edit", "rush hour")
    assert user.message_is_error
    user.type_into("Hours of the edit", RUSH)
    assert user.rows("Edits")[0][0].endswith(f"for all vehicles except buses, {RUSH}")
    assert "only at those hours" in user.message and (1, 2, 7) not in ban_nodes(user.graph)


def test_exporting_over_another_program_s_graphml_asks_first(user, tmp_path):
    path = Path(
        shutil.copy(Path(__file__).parents[1] / "model" / "released" / "undirected.graphml", tmp_path)
    )
    before = path.read_text()
    user.open(path)
    asked = user.answer_with("Cancel", path)
    user.do("save-as")
    assert "created_with, from, length, oneway, to" in asked[0] and path.read_text() == before


def test_a_project_keeps_the_comparison_s_choices(user, source):
    user.set_trip("n1", "n19")
    user.compare(Options(), Options(speedup="contraction", core_table=True))
    user.push("The thesis's setting: bans alone")
    user.choose("Pace", "slow_start")
    path = source.with_name("race.gprproj")
    user.answer_with(path=path)
    user.do("save")
    stored = json.loads(path.read_text())
    assert (stored["thesis_setting"], stored["pace"], len(stored["edits"])) == (True, "slow_start", 1)
    user.do("sample:turn-costs")
    assert user.route().cost == 6 and user.chosen("Pace") == "by_step"
    user.open(path)
    assert user.panes[1].core_table and user.chosen("Pace") == "slow_start"
    assert user.button("The thesis's setting: bans alone").checked and not user.route().turn_costs.any()
