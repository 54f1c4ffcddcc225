"""Where a pin lands in the window, and turning round at stops."""

from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt

FAULTS = Path(__file__).parent.parent / "faults"
TURNING = "May turn round at stops"


def test_a_pin_on_a_stray_road_stands_where_its_route_begins(user):
    user.open("sample:helsinki")
    user.press(Qt.Key.Key_F)
    user.right_click(user.stray_nodes()[0], "From here")
    user.do("end")
    assert user.route().found
    assert np.linalg.norm(user.drawn_pins("sources")[0].spot - user.drawn_route()[0]) < 1


def test_a_far_pin_has_a_message_for_as_long_as_it_is_far(user):
    user.open("sample:helsinki")
    user.set_trip("@60.17,24.94", "@24.945,60.17")
    assert "longitude and latitude swapped" in user.message
    user.set_trip("@24.94,60.17", "@24.945,60.17")
    assert not user.message
    user.type_into("To", "60.3, 24.94")
    assert "km from the nearest road" in user.message


def test_a_map_turns_round_at_stops_until_told_not_to_and_a_project_keeps_that(user, tmp_path):
    user.open(FAULTS / "stop-in-long-dead-end.osm")
    user.type_into("From", "n1")
    user.type_into("To", "n3")
    assert TURNING not in user.ticks
    user.push("Add a stop")
    user.type("50.0004497, 10.0027982")
    assert user.route().length == pytest.approx(500, rel=0.01) and user.route().legal
    user.tick(TURNING)
    assert user.route().length > 6000
    user.answer_with(path=tmp_path / "work.gprproj")
    user.do("save-as")
    user.open("sample:round-the-block")
    assert not user.trip.turn_at_stops
    user.open(tmp_path / "work.gprproj")
    assert user.route().length > 6000
    user.tick(TURNING)
    assert user.route().length < 600
