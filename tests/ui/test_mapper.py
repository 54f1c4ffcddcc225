"""Bans, problems, edits and the download, as a mapper uses them. Only the mock server is ever contacted."""

import json

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices, QGuiApplication

from tests.helpers import ban_runs
from tests.mapper.servers import Reply, server  # noqa: F401
from tests.mapper.towns import relation, town

TOWN = town(
    relation(1, "no_right_turn", 8, 13, 12, **{"except": "psv"}, note="&lt;b&gt;"),
    relation(2, "no_straight_on", 17, 18, 19),
    relation(3, "", 7, 8, 9, **{"restriction:conditional": "no_straight_on @ (15:00-18:00)"}),
    relation(4, "no_left_turn", 0, 0, 0, members=[("node", 7, "via")]),
)


@pytest.fixture
def mapper(user, tmp_path):
    """The user, with the town's bans listed."""
    (tmp_path / "town.osm").write_text(TOWN)
    user.open(tmp_path / "town.osm")
    user.show("Bans")
    return user


@pytest.fixture
def online(user, server):  # noqa: F811
    user.use_services(server.services)
    return server


def test_a_ban_shows_as_it_is_mapped_and_stays_marked(mapper):
    mapper.sort("Bans", 2)
    mapper.click_row("Bans", 0)
    assert "No right turn · except psv" in mapper.texts and mapper.sees_sign
    assert mapper.reads("version 3", "note=<b>", "from: way 813")
    mapper.hover(mapper.empty_ground())
    assert mapper.selection.edges and min(mapper.count(role) for role in ("from", "via", "to")) > 20
    mapper.press(Qt.Key.Key_Escape)
    assert mapper.selection == ([], []) and not mapper.reads("except psv") and not mapper.sees_sign


def test_restrictions_that_are_not_in_force_are_listed_in_grey(mapper):
    assert mapper.tab_title("Bans") == "Bans 2" and len(mapper.rows("Bans")) == 4
    assert [mapper.row_colour("Bans", row) is None for row in range(4)] == [True, True, False, False]
    mapper.click_row("Bans", 2)
    assert mapper.reads("15:00-18:00 · not in force") and mapper.count("from") > 20


def test_problems_are_grouped_marked_and_ticked_off(mapper):
    mapper.show("Problems")
    assert mapper.rows("Problems") == [
        ("Missing, repeated or wrong members", "1 ▸"),
        ("Signs that contradict the angle", "1 ▸"),
    ]
    assert mapper.count("error", around="n7") > 5 and mapper.tab_title("Problems") == "Problems 2"
    mapper.click_row("Problems", 0)
    mapper.click_row("Problems", 1)
    assert "Relation 4 (no_left_turn): it has no 'from' and no 'to' member." in mapper.texts
    assert np.allclose(mapper.selection.points, [mapper.point_of("n7")])
    mapper.push("Tick off")
    assert mapper.findings.severities == ("warning",) and mapper.rows("Problems")[0][1] == "0 of 1 ▾"
    mapper.show("Route")
    assert not len(mapper.findings.points)
    mapper.show("Problems")
    assert mapper.tab_title("Problems") == "Problems 1"


def test_bans_are_ranked_in_the_list_and_on_the_map(mapper):
    mapper.push("Rank by cost")
    assert mapper.headings("Bans") == ["By cost ▾", "Detour", "Trips"]
    assert mapper.rows("Bans")[0][1] == mapper.findings.labels[0] == "222 m"
    mapper.sort("Bans", 2, descending=True)
    assert mapper.rows("Bans")[0][2] == mapper.findings.labels[0] and "%" in mapper.findings.labels[0]
    mapper.sort("Bans", 1, descending=True)
    mapper.click_row("Bans", 0)
    mapper.push("Lift")
    assert mapper.button("Rank by cost").checked and len(mapper.findings.points) == 1


def test_a_ban_goes_to_the_editors(mapper, online, monkeypatch):
    browsed = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: browsed.append(url.toString()) or True)
    mapper.sort("Bans", 2)
    mapper.click_row("Bans", 0)
    for words in ("JOSM", "iD", "openstreetmap.org", "Copy"):
        mapper.push("Open in…")
        mapper.pick_from_menu(words)
        assert words != "JOSM" or mapper.reads("JOSM was asked to load relation 1.")
    assert [request.fields["objects"] for request in online.requests] == ["r1"]
    assert browsed == [f"{online.address}/edit?editor=id&relation=1", f"{online.address}/relation/1"]
    assert QGuiApplication.clipboard().text() == "r1"


def test_edits_are_listed_and_exported(mapper, tmp_path):
    mapper.allow(*ban_runs(mapper.graph)[0])
    mapper.close_edge(mapper.graph.edge_name(0))
    mapper.show("Edits")
    assert {row[1] for row in mapper.rows("Edits")} == {"delete", "use an editor"}
    mapper.answer_with(path=tmp_path / "fix.osc")
    mapper.choose("Export", "Change")
    assert "<delete>" in (tmp_path / "fix.osc").read_text()


def test_a_place_is_found_downloaded_and_opened(user, online, tmp_path):
    places = [
        {"display_name": "Gridland", "type": "country", "boundingbox": ["0", "3", "0", "3"]},
        {"display_name": "Gridtown, Gridland", "type": "town", "boundingbox": ["0", "0.02", "0", "0.02"]},
    ]
    online.replies = [Reply(json.dumps(places).encode()), Reply(TOWN.encode())]
    user.do("download")
    user.type_into("Place", "Grid", enter=False)
    assert not online.requests and not user.button("Download…").enabled
    user.press(Qt.Key.Key_Return)
    assert user.reads("more than") and not user.button("Download…").enabled
    user.click_row("Places", 1)
    user.answer_with(path=tmp_path / "gridtown")
    user.push("Download…")
    assert user.location == str(tmp_path / "gridtown.osm.gz") and user.graph.bans.size == 2


def test_a_place_that_is_too_large_gets_a_box_round_its_centre_which_can_be_changed(user, online, tmp_path):
    port = {
        "display_name": "Port",
        "boundingbox": ["53.39", "54.03", "8.1", "10.33"],
        "lon": "10",
        "lat": "53.55",
    }
    online.replies = [Reply(json.dumps([port]).encode()), Reply(TOWN.encode())]
    user.do("download")
    user.type_into("Place", "Port")
    assert user.reads("too large", "15 × 15 km") and user.button("Download…").enabled
    user.push("The place's box")
    assert user.reads("more than") and not user.button("Download…").enabled
    user.type_into("West", "9.9")
    assert user.button("My own box").checked
    user.answer_with(path=tmp_path / "port")
    user.push("Download…")
    assert (
        online.requests[0].languages
        and "bbox:53.3900000,9.9000000,54.03" in online.requests[1].fields["data"]
    )


def test_the_current_view_can_be_downloaded(mapper, online, tmp_path):
    online.replies = [Reply(status=400)]
    mapper.do("download")
    mapper.answer_with(path=tmp_path / "view.osm")
    mapper.push("Download…")
    box = online.requests[0].fields["data"].split("bbox:")[1].split("]")[0]
    south, west, north, east = map(float, box.split(","))
    assert -0.01 < min(south, west) < 0 and 0.004 < min(north, east) < 0.02
    assert not (tmp_path / "view.osm").exists()


def test_addresses_are_checked_and_kept(user):
    user.do("services")
    user.type_into("JOSM's remote control", "localhost")
    assert user.reads("not an address")
    user.type_into("JOSM's remote control", "http://josm.invalid/")
    assert user.services.josm == "http://josm.invalid"


def test_the_list_of_bans_filters_sorts_and_zooms(user):
    user.open("sample:helsinki")
    user.show("Bans")
    user.sort("Bans", 2, descending=True)
    bans = user.rows("Bans")[: user.graph.bans.size]
    relations = [int(row[2].split()[-1]) for row in bans if "relation" in row[2]]
    assert relations and relations == sorted(relations, reverse=True)
    user.type_into("Filter", "kaivokatu 53473", enter=False)
    assert user.rows("Bans") == [("Kaivokatu → Mannerheimintie", "2", "OSM relation 53473")]
    user.click_row("Bans", 0)
    junction = user.graph.network.head[user.edge(user.selection.edges[0])]
    assert user.spot(user.graph.node_name(junction)) == pytest.approx(user.middle, abs=2)


def test_what_an_import_left_out_is_marked_until_deselected(user, tmp_path):
    (tmp_path / "a.gpr").write_text('n1 @ 0 0\nn2 @ 1 0\ne1: n1 -> n2\nskipped: "relation 7" "broken" @ 9 9')
    user.open(tmp_path / "a.gpr")
    user.show("Problems")
    user.click_row("Problems", 1)
    user.hover(user.empty_ground())
    assert user.camera[:2] == pytest.approx((9, 9)) and user.count("lit") > 50
