"""Replaying a search on the timeline."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from explorer.engine.catalogue import Options

Key = Qt.Key


def test_two_clicks_start_a_replay_that_ends_with_the_route(user):
    user.open("sample:round-the-block")
    user.press(Key.Key_C)
    assert "source" in user.hint and not user.count("route")
    user.click("n1")
    assert "target" in user.hint
    user.choose("Speed", "4×")
    user.click("n3")
    assert user.is_playing
    user.wait_until(lambda: not user.is_playing)
    assert user.route().nodes == ["n1", "n2", "n4", "n5", "n6", "n2", "n3"]
    assert user.count("route", around="e5") > 20


def test_the_keys_move_through_the_search_both_ways(user):
    user.open("sample:helsinki")
    user.press(Key.Key_Home)
    assert (user.step, user.count("forward"), user.count("route")) == (0, 0, 0)
    for key, step in ((Key.Key_Period, 1), (Key.Key_Period, 2), (Key.Key_Comma, 1)):
        user.press(key)
        assert user.step == step
    user.click_middle_of_timeline()
    halfway, half_picture = user.count("forward"), user.pixels()
    assert user.step == pytest.approx(user.step_count() / 2, rel=0.05)
    assert user.count("route") < 300  # only the marks of the current step
    user.return_to_map()
    user.press(Key.Key_End)
    assert user.count("route") > 1000
    user.press(Key.Key_PageUp)
    assert user.count("forward") > 1.3 * halfway > 0
    user.click_middle_of_timeline()
    assert np.array_equal(user.pixels(), half_picture)
    user.return_to_map()
    user.press(Key.Key_BracketRight)
    user.press(Key.Key_Space)
    assert (user.chosen("Speed"), user.is_playing) == (2, True)
    user.press(Key.Key_Space)
    assert not user.is_playing


def test_the_timeline_by_distance_keeps_the_panes_at_one_cost(user):
    user.open("sample:helsinki")
    user.do("add-pane")
    user.choose("Pace", "by_cost")
    user.move_playhead(60.0)
    for pane in (0, 1):
        costs, done = user.settled_costs(pane), user.step_in(pane)
        assert costs[done - 1] <= 60 < costs[done]
    before = user.playhead
    user.do("forward")
    assert user.playhead > before
    user.do("back")
    assert user.playhead <= before


def test_the_step_label_and_the_slider_agree_when_searches_differ_in_length(user):
    user.open("sample:round-the-block")
    user.compare("dijkstra", "edge-graph")
    user.do("start")
    steps = user.step_count(1)
    assert steps > user.step_count(0)
    for step in range(1, steps + 1):
        user.do("forward")
        assert user.timeline_text == f"step {step} of {steps}"
        assert user.timeline_share == pytest.approx(step / steps, abs=5e-5)


@pytest.mark.parametrize("control", ["Speed-up", "Method", "Directions", "Timeline", "Options"])
def test_playback_keeps_its_keys_wherever_the_focus_is(user, control):
    user.open("sample:round-the-block")
    user.choose("Speed-up", "astar")
    user.focus(control)
    steps = {Key.Key_Home: 0, Key.Key_PageDown: 1, Key.Key_End: user.step_count()}
    for key, step in (*steps.items(), (Key.Key_PageUp, user.step_count() - 1)):
        user.press(key)
        assert user.step == step
    user.press(Key.Key_Home)
    user.press(Key.Key_Space)
    assert user.is_playing and user.panes == [Options(speedup="astar")]


def test_end_chooses_no_speed_up_even_when_there_is_nothing_to_play(user):
    user.open("sample:round-the-block")
    user.do("clear")
    user.focus("Speed-up")
    user.press(Key.Key_End)
    assert user.panes == [Options()]


def test_the_keys_are_the_field_s_while_one_types(user):
    user.open("sample:round-the-block")
    user.type_into("Find", "a b", enter=False)
    user.press(Key.Key_Home)
    assert user.field("Find") == "a b" and user.timeline_share == 1 and not user.is_playing
