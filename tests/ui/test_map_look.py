"""What the map looks like, judged by its pixels."""

import numpy as np
import pytest

from tests.ui.towns import point, spot, view


def route(user, start, end):
    user.set_trip(*(user.nearest_node(point(user, *place)) for place in (start, end)))
    user.do("end")


def spot_in_view(user, x, y):
    """The spot of this place, after moving there at the same scale if it lies off the map."""
    if not ((spot(user, x, y) > 0) & (spot(user, x, y) < user.map_sizes[0])).all():
        user.go_to(point(user, x, y), user.camera.scale)
    return spot(user, x, y)


def colour_at(user, x, y):
    column, row = spot_in_view(user, x, y).astype(int)
    return tuple(user.pixels()[row, column])


def count_near(user, role, x, y, radius=12):
    return user.count(role, spot_in_view(user, x, y), radius=radius)


@pytest.mark.parametrize("is_light", [False, True], ids=["dark", "light"])
def test_the_background_is_drawn_and_can_be_switched_off(islander, is_light):
    if islander.is_on("light") != is_light:
        islander.do("light")
    view(islander, 6, 5.3, 2.4)
    scenery = {
        "sea": (19, 1),
        "water": (6.5, 5.5),
        "park": (7.5, 5.5),
        "building": (8.5, 5.5),
        "map": (9.5, 0.5),
    }
    for role, place in scenery.items():
        assert colour_at(islander, *place) == islander.colour(role), role
    assert count_near(islander, "motorway_fill", 3, 10) + count_near(islander, "road_motorway", 3, 10) > 40
    assert count_near(islander, "road_motorway", 3, 8) == 0
    assert len({colour_at(islander, x, 4) for x in np.linspace(-4.5, -2.5, 12)}) > 1  # the ferry's dashes
    view(islander, 6, 4, 6)
    assert colour_at(islander, 8.5, 5.5) != islander.colour("building")
    islander.do("show-background")
    islander.wait_for_labels()
    assert colour_at(islander, 19, 1) == colour_at(islander, 6.5, 5.5) == islander.colour("map")


def test_labels_can_be_switched_off(islander):
    view(islander, 7, 5, 2.5)
    assert islander.count("motorway_shield") > 50
    islander.do("show-labels")
    assert islander.count("motorway_shield") == 0


def test_a_name_moves_with_its_street(islander):
    view(islander, 7, 4, 1.0)
    part = (0.39, 0.35, 0.7, 0.7)
    picture = islander.patch(*part)
    islander.pan(7, 5)
    islander.wait_for_labels()
    assert np.abs(islander.patch(*part, moved=(7, 5)) - picture).max() <= 2


def test_from_afar_only_the_ban_that_shaped_the_route_is_stressed(islander):
    route(islander, (1, 4), (8, 4))
    view(islander, 7, 4, 10)
    assert count_near(islander, "ban", 4, 4, radius=34) > 40 and count_near(islander, "ban", 10, 7) == 0
    assert "Ban that shaped the route" in islander.legend
    route(islander, (1, 0), (8, 0))
    islander.wait_for_labels()
    assert islander.count("ban") == 0


def test_close_up_each_restriction_has_its_sign_and_one_out_of_force_is_grey(islander):
    view(islander, 11, 6, 0.7)
    assert count_near(islander, "mandatory", 10, 7, radius=70) > 60
    assert count_near(islander, "disabled", 12, 5, radius=70) > 60
    assert count_near(islander, "ban", 12, 5, radius=70) == 0


def test_a_road_closed_to_this_vehicle_is_faint(islander):
    view(islander, 15, 4, 0.6)
    assert count_near(islander, "closed", 16, 4, radius=30) > 20
    assert count_near(islander, "road_fill", 16, 4) < 40


def test_close_up_the_route_shows_the_turn_costs_that_it_pays(islander):
    islander.choose("Cost", "drive")
    route(islander, (6, 0), (8, 2))
    view(islander, 7, 1, 1.0)
    assert islander.count("price") > 10
    view(islander, 7, 1, 5.0)
    assert islander.count("price") == 0


def test_an_edit_shows_what_it_repaired_without_being_asked(islander):
    islander.choose("Speed-up", "customizable")
    route(islander, (1, 4), (8, 4))
    before = islander.count("important")
    islander.ban(*islander.route().edges[:2])
    assert not islander.is_on("show-prepared") and islander.count("important") > before + 30
    assert any("The edit repaired" in entry for entry in islander.legend)
