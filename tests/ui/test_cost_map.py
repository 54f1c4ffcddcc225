"""The roads coloured by their cost from a lone pin, and the shadows of bans, edits and vehicles."""

import json

import pytest
from PySide6.QtCore import Qt

from explorer.engine.catalogue import Options

NEAR, FAR = "within_1", "within_6"


def test_a_lone_pin_colours_the_roads_up_to_a_limit_in_mid_edge(user):
    user.open("sample:round-the-block")
    user.set_trip("n1", [])
    assert user.legend[:6] == ["From the source, within", "2", "4", "6", "8", "10"]
    assert user.count(NEAR, user.spot("e1", 0.4)) and user.count(
        FAR, user.spot("e2", 0.65)
    )  # round the block
    assert user.tooltip_at(user.spot("e2", 0.5)).endswith("from the source") and not user.sidebar_scrolls
    user.slide("Limit", -1)
    assert user.legend[5] == "9"
    assert user.count(FAR, user.spot("e2", 0.35)) and not user.count(FAR, user.spot("e2", 0.65))
    assert user.tooltip_at(user.spot("e2", 0.65)) == ""


def test_the_colours_can_be_turned_round_or_off_and_give_way_to_the_route(user):
    user.open("sample:round-the-block")
    user.set_trip("n3", [])
    assert not user.count(NEAR, user.spot("e2", 0.6))
    user.choose("Direction", "to the pin")
    assert user.pins.targets == ["n3"] and user.legend[0] == "To the target, within"
    assert user.count(NEAR, user.spot("e2", 0.6))
    user.tick("Colour by cost")
    assert user.legend[0] == "Road" and not user.count(NEAR, user.spot("e2", 0.6))
    user.tick("Colour by cost")
    user.click("n1")
    assert user.route().cost == 10 and "Colour by cost" not in user.ticks and not user.can("export-costs")


def test_the_colours_follow_a_dragged_pin(user):
    user.open("sample:round-the-block")
    user.set_trip("n1", [])
    user.drag(user.drawn_pins("sources")[0].spot - (0, 20), user.spot("n4") - (0, 20))
    assert user.pins.sources == ["n4"]
    assert user.count(NEAR, user.spot("e4", 0.3)) and not user.count(NEAR, user.spot("e1", 0.4))


def test_the_raster_follows_the_limit_and_the_exports_hold_the_same(user, tmp_path):
    user.open("sample:helsinki")
    user.set_trip("n298408340", [])
    few = user.count(FAR)
    user.slide("Limit", 8)
    user.slide("Limit", -8)
    assert user.count(FAR) == few > 100 and user.count(NEAR) > 10
    for name, command in (("near.geojson", "export-costs"), ("near.svg", "export-view")):
        user.answer_with(path=tmp_path / name)
        user.do(command)
    lines = [each["properties"] for each in json.loads((tmp_path / "near.geojson").read_text())["features"]]
    assert len({line["band"] for line in lines}) == user.legend.index("Forbidden turn") - 1
    assert max(line["to_cost"] for line in lines) == max(line["band"] for line in lines)
    assert "#{:02x}{:02x}{:02x}".format(*user.colour(FAR)) in (tmp_path / "near.svg").read_text()
    user.do("clear")
    assert user.count(FAR) == 0


def test_cancelled_work_leaves_no_colours_until_it_is_asked_for_again(user):
    user.open("sample:helsinki")
    with user.hurrying():
        user.set_trip("n298408340", [])
        user.cancel_work()
    assert user.legend[0] == "Road"
    user.do("swap")
    assert user.legend[0] == "To the target, within"


def test_a_selected_ban_casts_its_shadow_from_the_source_or_else_from_its_approach(user, tmp_path):
    user.open("sample:round-the-block")
    user.set_trip("n4", [])
    user.show("Bans")
    user.click_row("Bans", 0)
    assert "This ban, from the source: no road costs more or less" in user.legend
    user.do("clear")
    assert user.legend[:2] == ["This ban, from its approach:", "up to +6"]
    user.hover("n5")
    assert user.count("dearer_4", user.spot("e2", 0.65)) and user.count("lit") > 20
    user.answer_with(path=tmp_path / "shadow.csv")
    user.do("export-costs")
    assert (tmp_path / "shadow.csv").read_text().split() == ["node,cost_before,cost,extra", "n3,4.0,10.0,6.0"]
    user.press(Qt.Key.Key_Escape)
    assert user.legend[0] == "Road"


def test_an_edit_shows_what_it_changed_until_escape(user):
    user.open("sample:round-the-block")
    user.do("end")
    user.ban("e6", "e2")
    assert "The last edit, from the source:" in user.legend and "Cut off" in user.legend
    assert user.count("cut_off", user.spot("e2", 0.6)) and not user.count("cut_off", user.spot("e3", 0.5))
    user.do("undo")
    assert "Newly reached" in user.legend
    user.allow("e1", "e2")
    assert "up to \N{MINUS SIGN}6" in user.legend
    user.press(Qt.Key.Key_Escape)
    assert "Settled" in user.legend and not user.can("export-costs")


def test_lifting_a_ban_gains_just_what_its_shadow_showed(user):
    user.open("sample:helsinki")
    user.do("clear")
    user.show("Bans")
    user.click_row("Bans", 4)
    losses = [text for text in user.legend if text.startswith(("up to", "Cut off", "Newly"))]
    user.push("Lift")
    gains = [text for text in user.legend if text.startswith(("up to", "Cut off", "Newly"))]
    assert len(losses) > 1 and gains == [text.replace("+", "\N{MINUS SIGN}") for text in losses]


def test_the_difference_of_two_vehicles_is_where_the_second_loses(user, low_bridge, tmp_path):
    user.compare(Options(), Options())
    user.choose("Vehicle", "truck", pane=1)
    user.do("difference")
    user.set_trip("n1", [])
    assert user.count("dearer_4", pane=1) > 100 > user.count("dearer_4", pane=0)
    user.answer_with(path=tmp_path / "truck.geojson")
    user.do("export-costs")
    lines = [each["properties"] for each in json.loads((tmp_path / "truck.geojson").read_text())["features"]]
    worst = max(line["to_extra"] for line in lines)
    user.set_trip("n1", "n4")
    assert worst == pytest.approx(user.route(1).cost - user.route(0).cost)
    user.do("search")
    assert not user.can("export-costs")
