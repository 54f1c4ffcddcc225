"""The Bans panel and the download, as a mapper uses them. Only the mock server is ever contacted."""

import json

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices, QGuiApplication

from explorer.model import edits
from explorer.model.focus import NOTHING
from explorer.ui.mapper import services
from explorer.ui.mapper.download import DownloadDialog
from tests.mapper.servers import Reply, server  # noqa: F401
from tests.mapper.towns import relation, town
from tests.ui.conftest import rows_of

TOWN = town(
    relation(1, "no_right_turn", 8, 13, 12, **{"except": "psv"}, note="&lt;b&gt;"),
    relation(2, "no_straight_on", 17, 18, 19),
    relation(3, "", 7, 8, 9, **{"restriction:conditional": "no_straight_on @ (15:00-18:00)"}),
    relation(4, "no_left_turn", 0, 0, 0, members=[("node", 7, "via")]),
)


@pytest.fixture
def panel(user, tmp_path):
    (tmp_path / "town.osm").write_text(TOWN)
    user.open(tmp_path / "town.osm")
    user.do("bans-panel")
    return user.window.docks["bans"]


@pytest.fixture
def online(server):  # noqa: F811
    services.choose_services(server.services)
    return server


def sort(user, table, column, order=Qt.SortOrder.AscendingOrder):
    table.horizontalHeader().setSortIndicator(column, order)
    user.wait()


def choose(user, button, words):
    button.menu().aboutToShow.emit()
    next(action for action in button.menu().actions() if words in action.text()).trigger()
    user.wait()


def test_a_ban_shows_as_it_is_mapped_and_stays_marked(user, panel):
    sort(user, panel.bans, 2)
    user.click_row(panel.bans, 0)
    details = panel.details
    assert details.terms.text() == "No right turn · except psv" and details.sign.isVisible()
    assert all(line in details.tags.text() for line in ("version 3", "note=<b>", "from: way 813"))
    user.hover((40, 400))
    assert user.look.selected.edges and min(user.count(role) for role in ("from", "via", "to")) > 20
    user.press(Qt.Key.Key_Escape)
    assert user.look.selected == NOTHING and not details.isVisible()


def test_restrictions_that_are_not_in_force_are_listed_in_grey(user, panel):
    assert panel.tabs.tabText(0) == "Bans 2" and panel.bans.rows.count == 4
    assert [panel.bans.rows.colour(row) is None for row in range(4)] == [True, True, False, False]
    user.click_row(panel.bans, 2)
    assert "15:00-18:00 · not in force" in panel.details.terms.text() and user.count("from") > 20


def test_problems_are_grouped_marked_and_ticked_off(user, panel):
    panel.tabs.setCurrentIndex(1)
    assert rows_of(panel.problems) == [
        ("Missing, repeated or wrong members", "1 ▸"),
        ("Signs that contradict the angle", "1 ▸"),
    ]
    assert user.count("error", around="n7") > 5 and panel.tabs.tabText(1) == "Problems 2"
    user.click_row(panel.problems, 0)
    user.click_row(panel.problems, 1)
    assert panel.details.text.text() == "Relation 4 (no_left_turn): it has no 'from' member."
    assert np.allclose(
        user.look.selected.points, [user.session.opened.atlas.position[user.graph.find_node(7)]]
    )
    user.push(panel, "Tick off")
    assert user.look.spots.severities == ("warning",) and rows_of(panel.problems)[0][1] == "0 of 1 ▾"
    panel.close()
    assert not len(user.look.spots.points)
    user.do("bans-panel")
    assert panel.tabs.tabText(1) == "Problems 1"


def test_bans_are_ranked_in_the_list_and_on_the_map(user, panel):
    user.push(panel, "Rank by cost")
    assert panel.bans.rows.headings == ["Ban", "Detour ▾", "Trips"]
    assert rows_of(panel.bans)[0][1] == user.look.spots.labels[0] == "222 m"
    sort(user, panel.bans, 2, Qt.SortOrder.DescendingOrder)
    assert rows_of(panel.bans)[0][2] == user.look.spots.labels[0] and "%" in user.look.spots.labels[0]
    sort(user, panel.bans, 1, Qt.SortOrder.DescendingOrder)
    user.click_row(panel.bans, 0)
    user.push(panel, "Lift this ban")
    assert panel.ban_tab.rank.isChecked() and len(user.look.spots.points) == 1


def test_a_ban_goes_to_the_editors(user, panel, online, monkeypatch):
    browsed = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: browsed.append(url.toString()) or True)
    sort(user, panel.bans, 2)
    user.click_row(panel.bans, 0)
    for words in ("JOSM", "iD", "openstreetmap.org", "Copy"):
        choose(user, panel.details.editors, words)
    assert [request.fields["objects"] for request in online.requests] == ["r1"]
    assert browsed == [f"{online.address}/edit?editor=id&relation=1", f"{online.address}/relation/1"]
    assert QGuiApplication.clipboard().text() == "r1"


def test_edits_are_listed_and_exported(user, panel, answer_with, tmp_path):
    run = user.graph.bans.run(0)
    user.session.edit("lift", lambda graph: edits.allow(graph, run))
    user.session.edit("close", lambda graph: edits.close(graph, [0]))
    user.wait()
    panel.tabs.setCurrentIndex(2)
    assert [row[1] for row in rows_of(panel.edit_tab.table)] == ["delete", "use an editor"]
    answer_with(path=tmp_path / "fix.osc")
    choose(user, panel.edit_tab.export, "Change")
    assert "<delete>" in (tmp_path / "fix.osc").read_text()


def test_a_place_is_found_downloaded_and_opened(user, online, answer_with, tmp_path):
    places = [
        {"display_name": "Gridland", "type": "country", "boundingbox": ["0", "3", "0", "3"]},
        {"display_name": "Gridtown, Gridland", "type": "town", "boundingbox": ["0", "0.02", "0", "0.02"]},
    ]
    online.replies = [Reply(json.dumps(places).encode()), Reply(TOWN.encode())]
    user.do("download")
    dialog = user.window.findChild(DownloadDialog)
    user.qtbot.keyClicks(dialog.name, "Grid")
    user.wait()
    assert not online.requests and not dialog.start.isEnabled()
    user.qtbot.keyClick(dialog.name, Qt.Key.Key_Return)
    user.wait()
    assert "more than" in dialog.remark.text() and not dialog.start.isEnabled()
    user.click_row(dialog.places, 1)
    answer_with(path=tmp_path / "gridtown")
    user.push(dialog, "Download…")
    assert user.session.opened.location == str(tmp_path / "gridtown.osm.gz") and user.graph.bans.size == 2


def test_the_current_view_can_be_downloaded(user, panel, online, answer_with, tmp_path):
    online.replies = [Reply(status=400)]
    user.do("download")
    answer_with(path=tmp_path / "view.osm")
    user.push(user.window.findChild(DownloadDialog), "Download…")
    south, west, north, east = map(
        float, online.requests[0].fields["data"].split("bbox:")[1].split("]")[0].split(",")
    )
    assert -0.01 < min(south, west) < 0 and 0.004 < min(north, east) < 0.02
    assert not (tmp_path / "view.osm").exists()


def test_addresses_are_checked_and_kept(user):
    user.do("services")
    dialog = user.window.findChild(services.ServicesDialog)
    dialog.fields["josm"].setText("localhost")
    dialog.accept()
    assert dialog.isVisible() and "not an address" in dialog.fault.text()
    dialog.fields["josm"].setText("http://josm.invalid/")
    dialog.accept()
    assert services.chosen_services().josm == "http://josm.invalid"


def test_the_list_of_bans_filters_sorts_and_zooms(user, qtbot):
    user.open("sample:helsinki")
    user.do("bans-panel")
    panel = user.window.docks["bans"]
    sort(user, panel.bans, 2, Qt.SortOrder.DescendingOrder)
    bans = rows_of(panel.bans)[: user.graph.bans.size]
    relations = [int(row[2].split()[-1]) for row in bans if "relation" in row[2]]
    assert relations and relations == sorted(relations, reverse=True)
    qtbot.keyClicks(panel.filter, "kaivokatu 53473")
    user.wait()
    assert rows_of(panel.bans) == [("Kaivokatu → Mannerheimintie", "2", "OSM relation 53473")]
    user.click_row(panel.bans, 0)
    junction = user.map.frame().spot(user.graph.network.head[user.look.selected.edges[0]])
    assert junction == pytest.approx((user.map.width() / 2, user.map.height() / 2), abs=2)


def test_what_an_import_left_out_is_marked_until_deselected(user, tmp_path):
    (tmp_path / "a.gpr").write_text('n1 @ 0 0\nn2 @ 1 0\ne1: n1 -> n2\nskipped: "relation 7" "broken" @ 9 9')
    user.open(tmp_path / "a.gpr")
    user.do("bans-panel")
    panel = user.window.docks["bans"]
    panel.tabs.setCurrentIndex(1)
    user.click_row(panel.problems, 1)
    user.hover((40, 400))
    assert user.stage.camera.state()[:2] == pytest.approx((9, 9)) and user.count("lit") > 50
