"""Steps, working graphs, predicting and the samples' lessons."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QRectF, Qt

from explorer.engine.catalogue import Options
from explorer.features.teach.working_picture import WorkingPicture
from explorer.ui.paint import symbols
from tests.ui.user import LESSONS

SEVEN_NODES = Path(__file__).parents[1] / "faults" / "long-ban-steps.gpr"


def test_stepping_through_appendix_b_shows_the_thesis_s_tables(user):
    user.open("sample:appendix-b")
    user.choose("Method", "multi-label")
    user.show("Steps")
    user.do("start")
    queues = []
    for _ in range(5):
        user.do("forward")
        queues.append(user.rows("Queue"))
    by_e1, by_e2 = ("2", "n3 via e1", "{e6, e7}"), ("3", "n3 via e2", "{e5}")
    assert queues == [
        [("1", "n2 via e3", "{e4}"), by_e1, by_e2],
        [by_e1, by_e2],
        [by_e2],
        [("5", "n4 via e5", "{}")],
        [],
    ]
    user.push("Next ban")
    assert user.reads("Step 3. Take n3 via e1 at 2: going on by e5 is banned")
    assert user.code_line == "if the label does not hold it, skip it"
    assert user.rows("Exits")[0] == ("⊘ e5", "banned: e1 → e5 (GPR line 13)")
    user.click("n2", Qt.KeyboardModifier.AltModifier)
    assert user.step == 2


def test_a_pane_morphs_into_its_working_graph_and_keeps_in_step(user):
    user.open("sample:appendix-b")
    user.do("start")
    roads = user.pixels()
    user.do("working")
    user.wait_for_morph()
    states = user.working_graph()
    assert {"n3", "n3 via e1", "n3 via e2", "n3 via e4"} < set(states)
    assert not user.count("forward", states["n3 via e1"])
    user.do("end")
    assert user.count("forward", states["n3 via e1"])
    user.do("start")
    user.do("working")
    user.wait_for_morph()
    assert np.array_equal(user.pixels(), roads)


def test_on_a_map_the_working_graph_comes_close_and_goes_back(user):
    user.open("sample:helsinki")
    user.do("end")
    afar = user.drawn_route()
    user.do("working")
    user.wait_for_morph()
    assert any(" via " in state for state in user.working_graph())
    user.do("working")
    user.wait_for_morph()
    assert user.drawn_route() == pytest.approx(afar, abs=1)


def test_a_click_on_a_working_graph_leaves_the_trip(user):
    user.open("sample:round-the-block")
    trip, road = user.trip, user.spot("e5")
    user.do("working")
    user.wait_for_morph()
    user.click(user.empty_ground())
    user.click(road)
    assert user.trip == trip


def test_predicting(user):
    user.open("sample:naive-fails")
    user.do("end")
    user.press(Qt.Key.Key_Q)
    assert user.step == 1 and user.question == "Click the node that is settled next."
    user.click("n3")
    assert user.step == 1 and user.question.startswith("No: n3 via e1 waits at 2")
    user.click("n2")
    user.click("n3")
    assert user.step == 3 and "1 of 2 right" in user.question
    user.press(Qt.Key.Key_Escape)
    assert not user.question and not user.sees_guess


def test_every_sample_opens_as_its_lesson(user):
    for name, lesson in LESSONS.items():
        user.do(f"sample:{name}")
        panes = range(len(user.panes))
        assert user.step == 0 or not lesson.is_paused
        assert [user.searched_with(pane) for pane in panes] == [each.options for each in lesson.contestants]
        assert [user.working_graph(pane) is not None for pane in panes] == [
            each.shows_working_graph for each in lesson.contestants
        ]


def test_a_sample_opens_as_its_lesson_and_the_lesson_ends_with_it(user, tmp_path):
    user.do("sample:naive-fails")
    assert [route.cost for route in user.routes] == [9, 5]
    assert user.lesson == LESSONS["naive-fails"].caption
    user.do("sample:appendix-b")
    assert user.timeline_share == 0 and user.shows("Steps")
    user.do("sample:long-ban")
    assert user.working_panes == {1}
    (tmp_path / "mine.gpr").write_text("e1: n1 -> n2")
    user.open(tmp_path / "mine.gpr")
    assert (user.panes, user.working_panes) == ([Options()], set())
    assert not user.lesson


def test_each_pane_of_a_small_graph_says_what_its_step_did(user):
    user.open("sample:naive-fails")
    user.compare("node-splitting", "edge-graph")
    user.do("start")
    user.do("forward")
    assert user.pane_sentence(0).startswith("Step 1. Take n1") and "road e2" in user.pane_sentence(1)


def test_a_trip_whose_first_leg_needs_no_search_can_be_stepped_through(user):
    user.open("sample:round-the-block")
    user.set_trip("n1", "n3", stops=["n1"])
    user.do("start")
    assert user.count("source") > 30
    user.do("forward")
    assert user.count("forward_frontier") > 30


def test_an_audience_reads_the_question(user):
    user.open("sample:naive-fails")
    user.do("present")
    user.do("predict")
    assert "settled next" in user.question


def test_two_sides_have_two_queues_a_turn_and_a_meeting(user):
    user.open(SEVEN_NODES)
    user.set_trip("A", "G")
    user.choose("Speed-up", "bidirectional")
    user.show("Steps")
    user.do("start")
    user.do("forward")
    assert user.rows("Forward") == [("1.5", "B"), ("2", "C via e1")] and user.rows("Backward") == [("0", "G")]
    assert user.reads("No meeting yet", "Backward is next: its queue is shorter.")
    user.do("forward")
    assert ("e9", "0 + 1 to turn + 2 = 3: queued F via e8") in user.rows("Exits")
    user.press(Qt.Key.Key_Q)
    assert user.reads("No meeting yet") and not user.reads("is next") and not user.reads("9.5")
    user.press(Qt.Key.Key_Escape)
    user.do("end")
    assert user.reads("Best meeting: F via e8, 6.5 + 3 = 9.5")


@pytest.mark.parametrize("method", ["node-splitting", "edge-graph", "multi-label"])
def test_no_text_of_a_small_working_graph_covers_another(user, monkeypatch, method):
    pictures, paint = [], WorkingPicture.paint
    monkeypatch.setattr(WorkingPicture, "paint", lambda picture: pictures.append(picture) or paint(picture))
    user.resize(1272, 686)
    user.open(SEVEN_NODES)
    user.set_trip("A", "G")
    user.compare(method, "naive")
    user.activate_pane(0)
    user.do("end")
    user.do("working")
    user.wait_for_morph()
    user.pixels()
    written = pictures[-1].written
    assert all(half.min() > 8 for _, half in written[: len(user.working_graph())])  # each has its name
    assert not any((abs(a - b) < one + other - 1).all() for (a, one), (b, other) in combinations(written, 2))


def test_beside_a_presented_sidebar_a_small_graph_s_labels_keep_apart(user, monkeypatch):
    user.open(SEVEN_NODES)
    user.set_trip("A", "G")
    user.compare("node-splitting", "edge-graph")
    user.do("end")
    user.do("present")
    user.do("sidebar")
    user.resize(1280, 720)
    tags, paint_tag = [], symbols.tag

    def noted_tag(*given, **named):
        box = paint_tag(*given, **named)
        tags.append(QRectF(*box).adjusted(2, 2, -2, -2))
        return box

    monkeypatch.setattr(symbols, "tag", noted_tag)
    user.pixels(1)
    assert len(tags) > 12 and not any(one.intersects(other) for one, other in combinations(tags, 2))
