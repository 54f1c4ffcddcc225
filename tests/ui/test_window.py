"""What holds for the window as a whole: undo, messages, modes, the camera and room."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from explorer.engine.catalogue import METHODS
from explorer.support import log
from explorer.ui.widgets.basics import FittingLabel
from explorer.ui.widgets.table import Table
from tests.ui.user import LESSONS

Key = Qt.Key


def test_changes_of_pins_are_undone_in_turn_with_edits_and_a_drag_is_one_step(user):
    user.open("sample:round-the-block")
    user.do("uturns-anywhere")
    user.do("clear")
    assert not any(user.pins)
    user.do("undo")
    assert (user.pins, user.graph.uturns) == ((["n1"], ["n3"], []), "anywhere")
    user.drag(user.spot("n3") - (0, 30), user.spot("n5") - (0, 30))
    assert user.pins == (["n1"], ["n5"], [])
    user.do("undo")
    user.do("undo")
    assert (user.pins, user.route().cost, user.has_unsaved_edits) == ((["n1"], ["n3"], []), 10, False)
    user.do("redo")
    user.do("redo")
    assert user.pins == (["n1"], ["n5"], [])


@pytest.mark.parametrize(
    ("first", "modes", "second"),
    [
        ("round-the-block", ("detour", "heat", "long-ban"), "long-ban"),
        ("helsinki", ("heat", "turns"), "round-the-block"),
    ],
)
def test_modes_end_with_their_file(user, first, modes, second):
    user.open(f"sample:{first}")
    for command in modes:
        user.do(command)
    user.open(f"sample:{second}")
    assert user.is_on("route") and user.is_on("search") and not any(map(user.is_on, modes))


def test_presentation_mode_hides_the_chrome_keeps_the_keys_and_ends_with_escape(user):
    user.do("sample:naive-fails")
    user.show("Steps")
    small = user.type_height
    user.press(Key.Key_F11)
    assert not user.chrome and not user.shows("Steps")
    assert user.type_height > 1.4 * small and user.type_scale > 1
    user.press(Key.Key_Home)
    assert user.playhead <= 0
    user.press(Key.Key_Escape)
    assert "toolbar" in user.chrome and user.shows("Steps") and user.type_scale == 1


def test_an_audience_can_read_the_step_its_pseudocode_and_its_queue(user):
    user.do("sample:both-ends")
    small, boxes = user.type_height_of("Pseudocode"), user.map_boxes
    user.press(Key.Key_F11)
    user.press(Key.Key_F9)
    user.press(Key.Key_PageDown)
    assert all(user.type_height_of(part) > 1.3 * small for part in ("Step", "Pseudocode", "Forward"))
    assert user.pane_sentence(0).startswith("Step 1. Forward, take S") and user.flaws() == []
    user.press(Key.Key_Escape)
    assert user.type_height_of("Pseudocode") == small and user.map_boxes[0][0] == boxes[0][0]


# Messages


def test_a_message_moves_nothing_and_goes_with_its_cause(user, tmp_path):
    user.open("sample:round-the-block")
    before = user.map_boxes
    user.open(tmp_path / "absent.gpr")
    assert user.message and user.map_boxes == before
    user.do("swap")
    assert not user.message
    user.faults.show_message("Lasting", lasts=lambda: len(user.panes) == 1)
    user.faults.show_message("Passing")
    user.do("swap")
    assert user.message == "Lasting"
    user.do("add-pane")
    assert not user.message


def test_a_failing_worker_gives_a_message_and_the_window_goes_on(user):
    user.open("sample:helsinki")
    with user.faults.failing("search", ZeroDivisionError):
        user.do("swap")
    assert "ZeroDivisionError" in user.message and user.route() is None
    user.do("swap")
    assert user.route().found


def test_the_diagnostics_hold_the_traceback_of_a_failed_job(user):
    user.open("sample:round-the-block")
    user.faults.start_failing_job()
    user.wait()
    assert str(log.path()) in user.message
    user.do("diagnostics")
    copied = QApplication.clipboard().text()
    assert "Traceback" in copied and "ZeroDivisionError" in copied and "6 nodes" in copied


def test_names_from_files_stay_text(user, tmp_path):
    name = "<b>x</b> &amp; [*]"
    (tmp_path / "a.gpr").write_text(
        f'name: "{name}"\nunit: "<i>"\ne1: n1 -> n2 "{name}" # e2\ne2: n2 -> n3\ne3: n2 -> n4'
    )
    user.open(tmp_path / "a.gpr")
    user.set_trip("n1", "n4")
    user.show("Bans")
    assert user.rows("Bans")[0][0] == f"{name} → e2"
    assert "&lt;b&gt;x&lt;/b&gt; &amp;amp;" in user.row_tip("Bans", 0)
    assert user.title.startswith(name) and user.reads_literally("<")


# The camera


def test_zooming_keeps_the_place_under_the_cursor_and_panning_shifts_whole_pixels(user):
    user.open("sample:helsinki")
    cursor = user.on_map(0.55, 0.35)
    point, scale = user.point_under(cursor), user.camera.scale
    user.turn_wheel(cursor, 3)
    assert user.camera.scale > 1.9 * scale
    assert user.spot_of(point) == pytest.approx(cursor, abs=2)
    user.press(Key.Key_V)
    user.zoom(0.3)
    user.wait_for_labels()
    part, shift = (0.32, 0.09, 0.7, 0.7), (30, 10)
    picture, ground = user.patch(*part), user.empty_ground()
    user.drag(ground, ground + shift)
    assert np.abs(user.patch(*part, moved=shift) - picture).max() <= 2 < picture.std()


@pytest.mark.parametrize("has_route", [True, False])
def test_a_double_click_zooms_and_leaves_the_pins(user, has_route):
    user.open("sample:helsinki")
    if not has_route:
        user.press(Key.Key_C)
    cursor = user.on_map(0.7, 0.2)
    trip, route = user.trip, user.route()
    point, scale = user.point_under(cursor), user.camera.scale
    user.double_click(cursor)
    assert user.trip == trip and user.route() is route
    assert user.camera.scale == pytest.approx(2 * scale)
    assert user.spot_of(point) == pytest.approx(cursor, abs=2)


def test_the_pointer_tells_its_coordinates(user):
    user.open("sample:helsinki")
    user.hover(user.middle)
    told = user.coordinates
    assert told.startswith("60.1") and "° N, 24.9" in told and told.endswith("° E")


def test_fit_leaves_out_a_stray_long_road_and_shows_all_the_rest(user, tmp_path):
    side = 50
    lines = ["coordinates: lonlat", "n9999 @ 11 45", "e9999: n0 -> n9999"]
    for node in range(side * side):
        row, column = divmod(node, side)
        lines.append(f"n{node} @ {9 + column / 1000} {45 + row / 1000}")
        lines += [f"e{node}: n{node} -> n{node - 1}"] * (column > 0)
    (tmp_path / "town.gpr").write_text("\n".join(lines))
    user.open(tmp_path / "town.gpr")
    spots = np.array([user.spot(f"n{node}") for node in range(0, side * side, 7)])
    _, height = user.map_sizes[0]
    assert user.sees(spots) and np.ptp(spots[:, 1]) > 0.8 * height


# Room


def busy_window(user):
    """With six panes, a stop and an opened row."""
    user.do("sample:helsinki-osm")
    user.set_trip("n947965948", "n1371624233", [user.route().nodes[5]])
    user.show("Compare")
    user.tick("Naive")
    user.choose("Speed-up", "bidirectional", pane=0)


@pytest.mark.parametrize(
    "size", [(1280, 720), (1272, 680), (960, 540)]
)  # the last is 1920x1080, scaled twice
def test_the_maps_keep_half_of_the_window_and_nothing_clips(user, size):
    busy_window(user)
    user.resize(*size)
    for tab in ("Contestants", "Steps", "Directions", "Why", "Crossing", "Bans", "Problems", "Edits"):
        user.show(tab)
        if tab == "Crossing":
            user.inspect(user.graph.edge_name(user.graph.bans.run(0)[0]))
        assert (tab, user.size, user.flaws()) == (tab, size, [])
        assert user.map_share >= 0.5 or size[0] < 1000, tab


@pytest.mark.parametrize("count", range(2, 7))
def test_any_number_of_panes_keeps_its_sentences_and_two_fifths_of_the_window_under_a_caption(user, count):
    user.do("sample:appendix-b")
    user.compare(*list(METHODS)[:count])
    assert len(user.map_sizes) == count and user.map_share >= 0.4 and user.flaws() == []
    assert all(map(user.pane_sentence, range(count)))


@pytest.mark.parametrize("tab", ["Directions", "Contestants", "Steps", "Crossing", "Bans"])
def test_the_sidebar_needs_no_scrolling_on_a_small_screen(user, tab):
    user.do("sample:helsinki-osm")
    user.show(tab)
    assert not user.sidebar_scrolls


def test_a_baseline_is_named_in_every_workspace(user):
    user.open("sample:helsinki")
    user.choose("Method", "dijkstra")
    for workspace in ("Turns", "Compare"):
        user.show(workspace)
        assert "baseline" in user.pane_title(0).lower()


# Commands and help


def test_the_menus_hold_at_most_fifty_commands_with_ten_recent_files(user, tmp_path):
    for number in range(11):
        (tmp_path / f"{number}.gpr").write_text("e1: n1 -> n2")
        user.open(tmp_path / f"{number}.gpr")
    assert len(user.recent_files) == 10 and 30 < len(user.menu_entries) <= 50


def test_a_rare_command_is_found_by_typing(user):
    user.open("sample:round-the-block")
    user.do("commands")
    user.type_into("Search commands", "u-turns anyw")
    assert user.graph.uturns == "anywhere"
    user.do("undo")
    user.do("samples")
    assert len(user.rows("Commands")) == len(LESSONS)
    user.type_into("Search commands", "long ban")
    assert user.location == "sample:long-ban"


def test_help_opens_the_guide_with_its_pictures_and_links(user):
    user.press(Key.Key_F1)
    assert user.manual.startswith("Guide to the window") and user.manual_has_pictures
    user.follow_link("mapping.md#find-the-bad-ones")
    assert user.manual.startswith("For mappers") and user.top_of_manual == "Find the bad ones"


def test_a_message_is_seen_while_presenting(user):
    user.open("sample:round-the-block")
    user.do("present")
    user.faults.show_message("Look")
    user.wait()
    assert user.message == "Look" and user.flaws() == []


@pytest.mark.parametrize("workspace", ["Route", "Compare", "Turns"])
def test_tab_goes_round_the_whole_window_in_reading_order(user, workspace):
    user.open("sample:helsinki-osm")
    user.show(workspace)
    user.focus("From")
    visited = []
    while "From" not in visited and len(visited) < 80:
        user.press(Qt.Key.Key_Tab)
        visited.append(user.focused)
    wanted = ["To", "Vehicle", "Timeline", "Compare", "From"]
    assert [name for name in visited if name in wanted] == wanted


def test_the_keyboard_goes_to_the_map_when_its_part_of_the_sidebar_is_hidden(user):
    user.open("sample:naive-fails")
    on_map = user.focused
    for name, leave in (("Directions", "Why"), ("Method", "Turns")):
        user.focus(name)
        user.show(leave)
        assert user.focused == on_map


def test_a_short_message_takes_little_of_the_maps(user):
    user.open("sample:naive-fails")
    user.do("sidebar")
    ((_, height),) = user.map_sizes
    user.faults.show_message("Exported.")
    user.wait()
    assert height - 70 < user.map_sizes[0][1] < height


def test_a_table_may_be_resized_while_it_loses_a_column(qtbot):
    qtbot.addWidget(table := Table("Queue", ("Key", "Cost", "Entry")))
    table.wrap_rows()
    table.show_rows([("3", "2", "n1")])
    table.show()
    table.rows.modelReset.connect(lambda: table.resize(table.width() + 50, table.height()))
    table.rows.headings = ("Cost", "Entry")
    table.show_rows([("2", "n1")])
    assert table.columnWidth(0) + table.columnWidth(1) == table.viewport().width()


def test_a_wording_that_just_fits_is_drawn_whole(qtbot):
    qtbot.addWidget(label := FittingLabel())
    for text in (f"{count} settled" for count in (4, 24, 204, 2004, 20004)):
        width = label.fontMetrics().horizontalAdvance(text)
        pictures = []
        for room in (width, width + 20):
            label.resize(room, 30)
            label.offer(text, "")
            pictures.append(label.grab().toImage().copy(0, 0, width, 30))
        assert pictures[0] == pictures[1], text
