"""What the map looks like, judged by its pixels."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from explorer.engine.catalogue import Options
from explorer.model import edits
from explorer.model.curves import lengths_along, points_at
from explorer.ui.map.labels import LabelLayer
from explorer.ui.map.legend import legend_entries
from explorer.ui.map.manoeuvres import lanes_of, manoeuvre
from explorer.ui.map.markers import place_markers
from explorer.ui.map.room import CELL, room_of
from tests.town import at, island


@pytest.fixture
def town(user, tmp_path):
    user.open(island(tmp_path))
    return user


def plane(user, x, y):
    return user.map.frame().atlas.projection.project(np.array(at(x, y)))


def spot(user, x, y):
    return user.map.frame().viewport.to_screen(plane(user, x, y))


def settle(user):
    """Labels are asked for by the first painting."""
    for _ in range(2):
        user.pixels()
        user.wait()


def look_at(user, x, y, metres):
    user.stage.camera.restore((*plane(user, x, y), 1 / metres))
    settle(user)


def route(user, start, end):
    for role, point in (("sources", start), ("targets", end)):
        user.stage.focus.place_pin(user.map.frame().atlas.nearest_node(plane(user, *point)), role)
    user.wait()
    user.stage.player.control(lambda playback: playback.seek(1.0))


def colour_at(user, x, y):
    column, row = spot(user, x, y).astype(int)
    return tuple(user.pixels()[row, column])


def count_near(user, role, x, y, radius=12):
    column, row = spot(user, x, y).astype(int)
    part = user.pixels()[row - radius : row + radius, column - radius : column + radius]
    return int((np.abs(part - rgb(user, role)).max(axis=2) <= 12).sum())


def rgb(user, role):
    return user.stage.theme[role].getRgb()[:3]


def placed_labels(user):
    frame = user.map.frame()
    place_markers(frame)
    return frame, LabelLayer(None, lambda: None).place(frame, room_of(frame))


def covered(placed):
    rows, columns = np.nonzero(placed.label.cells)
    return np.column_stack([placed.left + CELL * (columns + 0.5), placed.top + CELL * (rows + 0.5)])


def nearest(points, others):
    return np.hypot(*(points[:, None] - others).transpose(2, 0, 1)).min()


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_the_background_is_drawn_and_can_be_switched_off(town, theme):
    town.stage.set_theme(theme)
    look_at(town, 6, 5.3, 2.4)
    scenery = {
        "sea": (19, 1),
        "water": (6.5, 5.5),
        "park": (7.5, 5.5),
        "building": (8.5, 5.5),
        "map": (9.5, 0.5),
    }
    assert {role: colour_at(town, *point) for role, point in scenery.items()} == {
        role: rgb(town, role) for role in scenery
    }
    assert count_near(town, "motorway_fill", 3, 10) + count_near(town, "road_motorway", 3, 10) > 40
    assert count_near(town, "road_motorway", 3, 8) == 0
    assert len({colour_at(town, x, 4) for x in np.linspace(-4.5, -2.5, 12)}) > 1  # the ferry's dashes
    look_at(town, 6, 4, 6)
    assert colour_at(town, 8.5, 5.5) != rgb(town, "building")
    town.stage.focus.set(background=False)
    settle(town)
    assert colour_at(town, 19, 1) == colour_at(town, 6.5, 5.5) == rgb(town, "map")


def test_labels_thin_out_with_distance_and_can_be_switched_off(town):
    texts = []
    for metres in (2.5, 12, 200):
        look_at(town, 7, 5, metres)
        texts.append({placed.label.text for placed in placed_labels(town)[1]})
    assert {"A9", "Għawdex", "Ostheim"} < texts[0] and len(texts[0]) > 12
    assert "Għawdex" in texts[1] and len(texts[1]) < 8 and texts[2] == {"Għawdex"}
    look_at(town, 7, 5, 2.5)
    assert town.count("motorway_shield") > 50
    town.stage.focus.set(labels=False)
    assert town.count("motorway_shield") == 0


@pytest.mark.parametrize("zoom", [1, 2.5])
def test_labels_keep_clear_of_each_other_the_route_and_the_pins(user, zoom):
    user.open("sample:helsinki")
    user.stage.camera.zoom(zoom)
    frame, labels = placed_labels(user)
    line = frame.viewport.to_screen(frame.run.route)
    along = lengths_along(line)
    obstacles = [points_at(line, along, np.arange(0, along[-1], 2))]
    obstacles += [np.array([(x + width / 2, y + height / 2)]) for x, y, width, height in frame.taken]
    assert len(labels) > 4
    for placed in labels:
        assert all(nearest(covered(placed), other) > 0.6 * CELL for other in obstacles)
        obstacles.append(covered(placed))


def test_a_name_lies_along_its_street_and_moves_with_it(town):
    look_at(town, 7, 4, 1.0)
    before = {placed.label.text: placed for placed in placed_labels(town)[1]}
    upright = covered(before["Mühlstraße 7"])
    assert np.abs(upright[:, 0] - spot(town, 7, 4)[0]).max() < 22 and np.ptp(upright[:, 1]) > 50
    picture = town.pixels()
    town.stage.camera.pan(7, 5)
    settle(town)
    assert np.abs(town.pixels()[205:405, 507:907] - picture[200:400, 500:900]).max() <= 2


def test_from_afar_only_the_ban_that_shaped_the_route_is_stressed(town):
    route(town, (1, 4), (8, 4))
    look_at(town, 7, 4, 10)
    assert count_near(town, "ban", 4, 4, radius=34) > 40 and count_near(town, "ban", 10, 7) == 0
    assert "Ban that shaped the route" in [entry.text for entry in legend_entries([town.map.frame()])]
    route(town, (1, 0), (8, 0))
    settle(town)
    assert town.count("ban") == 0


def test_close_up_each_restriction_has_its_sign_and_one_out_of_force_is_grey(town):
    look_at(town, 11, 6, 0.7)
    assert count_near(town, "mandatory", 10, 7, radius=70) > 60
    assert count_near(town, "disabled", 12, 5, radius=70) > 60
    assert count_near(town, "ban", 12, 5, radius=70) == 0


def test_a_road_closed_to_this_vehicle_is_faint(town):
    look_at(town, 15, 4, 0.6)
    assert count_near(town, "closed", 16, 4, radius=30) > 20 and count_near(town, "road_fill", 16, 4) < 40


def test_four_long_bans_round_one_square_each_have_a_line_of_their_own(user, tmp_path):
    path = tmp_path / "square.gpr"
    path.write_text(
        "n1 @ 0 0\nn2 @ 0 1\nn3 @ 1 1\nn4 @ 1 0\n"
        "e1 = 1: n1 -> n2 # e2 -> e3\ne2 = 1: n2 -> n3 # e3 -> e4\n"
        "e3 = 1: n3 -> n4 # e4 -> e1\ne4 = 1: n4 -> n1 # e1 -> e2\n"
    )
    user.open(path)
    user.stage.camera.zoom(0.6)
    runs = [user.graph.bans.run(ban) for ban in range(4)]
    lines = [
        manoeuvre(user.map.frame(), run, lane)
        for run, lane in zip(runs, lanes_of(user.map.frame().atlas, runs), strict=True)
    ]
    for number, line in enumerate(lines):
        assert all(nearest(line, other) > 5 for other in lines[:number])
        assert user.count("ban", line[len(line) // 3]) > 4 and user.count("on_sign", line[0]) > 4


def test_find_shows_a_place_and_pins_a_street(town, qtbot):
    finder = town.window.commands.finder
    for text, modifier in (
        ("kirchwge", Qt.KeyboardModifier.NoModifier),
        ("ostheim", Qt.KeyboardModifier.NoModifier),
    ):
        town.do("find")
        qtbot.keyClicks(finder, text)
        qtbot.keyClick(finder, Qt.Key.Key_Return, modifier)
        town.wait()
        assert town.count("lit") > 20
    assert spot(town, 13.5, 1.5) == pytest.approx((town.map.width() / 2, town.map.height() / 2), abs=2)
    town.do("find")
    qtbot.keyClicks(finder, "linden row 6")
    qtbot.keyClick(finder, Qt.Key.Key_Return, Qt.KeyboardModifier.ShiftModifier)
    town.wait()
    (source,) = town.session.trip.sources
    assert town.graph.street_name(town.graph.find_edge(source.edge)) == "Linden Row 6"


def test_close_up_the_route_shows_the_turn_costs_that_it_pays(town):
    town.session.profiles.change(None, cost="drive")
    town.wait()
    route(town, (6, 0), (8, 2))
    look_at(town, 7, 1, 1.0)
    assert town.count("price") > 10
    look_at(town, 7, 1, 5.0)
    assert town.count("price") == 0


def test_an_edit_shows_what_it_repaired_without_being_asked(town):
    town.session.set_panes([Options(speedup="customizable")])
    route(town, (1, 4), (8, 4))
    before = town.count("important")
    turn = town.result.edge_numbers.tolist()[:2]
    town.session.edit("ban", lambda graph: edits.ban(graph, turn))
    town.wait()
    assert not town.look.prepared and town.count("important") > before + 30
    assert any("The edit repaired" in entry.text for entry in legend_entries([town.map.frame()]))
