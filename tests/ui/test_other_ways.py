"""The list of alternatives and forbidden shortcuts, and their lines on the map."""

import json

import pytest
from PySide6.QtCore import Qt

WAYS = """
n1 @ 0 0
n2 @ 4 0
n3 @ 4 3
n4 @ 4 -3
n5 @ 8 0
n6 @ 4 -1.5
e1 = 50: n1 -> n2
e2 = 50: n2 -> n5
e3 = 55: n1 -> n3
e4 = 55: n3 -> n5
e5 = 60: n1 -> n4
e6 = 60: n4 -> n5
e7 = 45: n1 -> n6 # e8
e8 = 45: n6 -> n5
"""
LIST = "Other ways"


@pytest.fixture
def driver(user, tmp_path):
    (tmp_path / "ways.gpr").write_text(WAYS)
    user.open(tmp_path / "ways.gpr")
    user.set_trip("n1", "n5")
    user.do("end")
    return user


def test_a_click_on_a_row_or_a_line_takes_an_alternative(driver):
    assert [row[1] for row in driver.rows(LIST)] == ["Best", "+10", "+20", "−10"]
    assert driver.count("alternative", driver.spot("e3", 0.6)) and driver.count(
        "route", driver.spot("e1", 0.6)
    )
    driver.click_row(LIST, 1)
    assert (
        driver.summary[::2] == ("Cost 110", "Alternative 1: 10 more than the best")
        and not driver.summary.warning
    )
    assert driver.count("route", driver.spot("e3", 0.6)) and driver.count(
        "alternative", driver.spot("e1", 0.6)
    )
    assert "e3" in driver.rows("Directions")[0][0]
    trip = driver.trip
    driver.click(driver.spot("e6", 0.6))
    assert (driver.current_row(LIST), driver.summary.cost, driver.trip) == (2, "Cost 120", trip)
    driver.click(driver.spot("e2", 0.6))
    assert (driver.current_row(LIST), driver.summary.cost, driver.trip) == (0, "Cost 100", trip)


@pytest.mark.parametrize("command", ["detour", "start", "add-pane"])
def test_what_speaks_of_the_best_route_goes_back_to_it(driver, command):
    driver.click_row(LIST, 1)
    driver.do(command)
    driver.do("end")
    driver.show("Route")
    assert (driver.summary.cost, driver.current_row(LIST)) == ("Cost 100", 0)


def test_taking_an_alternative_leaves_the_explanation_of_the_best(driver):
    driver.press(Qt.Key.Key_W)
    assert not driver.sidebar_scrolls
    driver.click_row(LIST, 2)
    assert driver.shows("Directions") and driver.summary.cost == "Cost 120" and driver.count("ghost") < 10


def test_a_shortcut_is_shown_by_its_row_and_lifted_by_its_button(driver):
    driver.click_row(LIST, 1)
    driver.click_row(LIST, 3)
    assert driver.rows(LIST)[3][0] == "Ban: e7 → e8" and driver.row_has_icon(LIST, 3)
    assert driver.count("ghost") > 50 and driver.summary.cost == "Cost 100" and not driver.has_unsaved_edits
    driver.push("Lift")
    assert driver.summary.cost == "Cost 90" and [row[1] for row in driver.rows(LIST)] == [
        "Best",
        "+10",
        "+20",
    ]
    driver.do("undo")
    assert driver.rows(LIST)[3][1] == "−10"


def test_stops_leave_only_the_shortcuts_and_a_baseline_nothing(driver):
    driver.set_trip("n1", "n5", ["n6"])
    assert driver.rows(LIST) == [("Ban: e7 → e8", "90", "Lift")] and driver.summary.cost == "No route"
    driver.set_trip("n1", "n5")
    driver.choose("Method", "dijkstra")
    driver.do("end")
    assert not driver.rows(LIST) and "Other legal route" not in driver.legend


def test_exports_are_of_the_alternative_that_is_taken(user, tmp_path):
    user.open("sample:helsinki")
    user.do("end")
    user.click_row(LIST, 1)
    for what, name in (("route", "a.geojson"), ("view", "a.svg")):
        user.answer_with(path=tmp_path / name)
        user.do(f"export-{what}")
    (feature,) = json.loads((tmp_path / "a.geojson").read_bytes())["features"]
    assert (
        feature["properties"]["name"] == "Alternative 1" and feature["properties"]["cost"] > user.route().cost
    )
    picture = (tmp_path / "a.svg").read_text("utf-8")
    assert "Alternative 1: " in picture and ">Best<" in picture and "settled ·" not in picture
    assert not user.sidebar_scrolls


def test_a_shortcut_on_a_street_map_names_no_edge_id(user):
    user.open("sample:helsinki")
    user.do("end")
    assert user.rows(LIST)[-1][0] == "Ban: Bulevardi → unnamed road"
