import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import Qt

import explorer
from explorer.formats.samples import sample_path
from explorer.model import recovery
from explorer.support.folders import state_folder
from tests.helpers import ban_runs
from tests.ui.conftest import rows_of

Key, Modifier = Qt.Key, Qt.KeyboardModifier


@pytest.fixture
def own_copy(tmp_path):
    return Path(shutil.copy(sample_path("round-the-block"), tmp_path / "block.gpr"))


def allow_the_left_turn(user):
    user.press(Key.Key_T)
    user.click(user.spot("e1", 0.6))
    user.click(user.handle("e2"))


def test_the_inspector_shows_lights_and_changes_exits(user):
    user.open("sample:round-the-block")
    user.press(Key.Key_T)
    user.click(user.spot("e1", 0.6))
    panel = user.window.docks["junction"]
    assert rows_of(panel.exits) == [("Left", "e2", "⊘ banned", ""), ("Straight", "e3", "➜ mandatory", "")]
    assert "GPR line 12" in panel.origin.text() and user.count("ban", user.handle("e2") - (0, 6)) > 20
    user.hover(user.handle("e2"))
    assert user.count("lit", user.spot("e1", 0.7)) > 20 and user.count("lit", user.spot("e2", 0.7)) > 20
    user.click(user.handle("e2"))
    assert (ban_runs(user.graph), user.result.cost, user.window.isWindowModified()) == ([], 4, True)
    user.click(user.handle("e2"), Modifier.ShiftModifier)
    assert ban_runs(user.graph) == [("e1", "e3")]
    user.click_row(panel.exits, 0)
    user.push(panel, "Ban")
    assert not user.result.found
    user.click(user.handle("e6"))
    assert [row[2] for row in rows_of(panel.exits)] == ["✓ allowed"] * 2
    for _ in range(3):
        user.press(Key.Key_Z, Modifier.ControlModifier)
    assert (user.result.cost, user.window.isWindowModified()) == (10, False)
    user.do("redo")
    assert user.result.cost == 4


def test_a_long_ban_is_drawn_by_clicking_its_edges(user):
    user.open("sample:long-ban")
    user.press(Key.Key_L)
    for edge in ("e5", "e7", "e2", "e6"):
        user.click(user.spot(edge, 0.5))
    assert "does not go on" in user.window.banner.text.text()
    user.press(Key.Key_Backspace)
    user.click(user.spot("e3", 0.5))
    user.press(Key.Key_Return)
    assert ("e5", "e2", "e3") in ban_runs(user.graph) and user.result.edges == ["e1", "e2", "e6", "e7"]


def test_the_policy_reroutes_and_its_uturns_are_hidden_until_asked_for(user, tmp_path):
    user.open(Path(__file__).parent.parent / "cases" / "u-turn-policies.gpr")
    user.click("n1")
    user.click("n7")
    user.do("end")
    red, costs = user.count("ban"), [user.result.cost]
    for policy in ("never", "dead-ends"):
        user.do(f"uturns-{policy}")
        costs.append(user.result.cost)
    assert costs == [4, float("inf"), 6] and user.count("ban") == pytest.approx(red, rel=0.1)
    user.do("policy_uturns")
    assert user.count("ban") > red + 40


def test_unsaved_edits_are_asked_about_and_saving_keeps_comments(user, answer_with, own_copy):
    user.open(own_copy)
    allow_the_left_turn(user)
    asked = answer_with("Cancel")
    user.open("sample:helsinki")
    assert not user.window.close()
    assert len(asked) == 2 and user.graph.name == "Round the block" and user.window.isVisible()
    answer_with("Save")
    user.open("sample:long-ban")
    assert user.graph.name == "A long ban" and not recovery.journals()
    assert own_copy.read_text() == sample_path("round-the-block").read_text().replace(" # e2", "")


def test_a_sample_is_saved_elsewhere_and_a_failed_save_keeps_the_window_open(
    user, answer_with, tmp_path, qtbot
):
    user.open("sample:round-the-block")
    allow_the_left_turn(user)
    answer_with("Save", tmp_path / "absent" / "mine.gpr")
    user.window.close()
    user.wait()
    assert user.window.isVisible() and "cannot write" in user.window.banner.text.text()
    answer_with("Save", tmp_path / "mine")
    user.window.close()
    qtbot.waitUntil(user.window.isHidden)
    assert (
        explorer.load(tmp_path / "mine.gpr").bans.size == 0
        and explorer.load("sample:round-the-block").bans.size == 1
    )


def test_edits_are_offered_back_after_a_crash_but_not_while_their_window_lives(new_user, own_copy):
    first = new_user()
    first.open(own_copy)
    allow_the_left_turn(first)
    first.do("uturns-anywhere")
    assert not new_user().window.rescue_banner.isVisible()
    (journal,) = recovery.journals()
    shutil.copy(journal, journal.with_stem("crashed"))
    first.leave = first.window.deleteLater
    first.window._may_close = True
    first.window.close()

    second = new_user()
    assert "Round the block" in second.window.rescue_banner.text.text()
    second.push(second.window.rescue_banner, "Restore them")
    assert (ban_runs(second.graph), second.graph.uturns, second.window.isWindowModified()) == (
        [],
        "anywhere",
        True,
    )
    assert second.session.document.save_path == str(own_copy) and len(recovery.journals()) == 1


def test_the_released_journal_and_settings_still_open(new_user):
    released = Path(__file__).parent / "released"
    shutil.copytree(released, state_folder())
    user = new_user()
    assert user.stage.theme.name == "light" and user.window.files.recent() == ["one.gpr", "two, too.gpr"]
    user.push(user.window.rescue_banner, "Restore them")
    assert (
        ban_runs(user.graph) == [("e3", "e4", "e5")] and "1 edit no longer" in user.window.banner.text.text()
    )
