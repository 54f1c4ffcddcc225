import gzip
import json
import os
import re

import pytest

import explorer
from explorer.features.files.logic import nominatim, overpass
from explorer.formats.osm.background.pois import POI_TAGS
from explorer.formats.osm.edits.change import change_for
from explorer.model.online import links, web
from explorer.support.progress import Cancelled, silent
from tests.mapper.servers import Reply
from tests.mapper.towns import relation, town, way

TOWN = town(relation(1, "no_left_turn", 8, 13, 12)).encode()
AREA = overpass.DownloadArea((9.1, 45.4, 9.2, 45.5))
VADUZ = json.dumps(
    [
        {
            "display_name": "Vaduz, Oberland",
            "addresstype": "town",
            "boundingbox": ["47.1", "47.2", "9.4", "9.6"],
        }
    ]
).encode()
GZIP = (("Content-Encoding", "gzip"),)
TIMED_OUT = TOWN.replace(
    b"</osm>", b'<remark> runtime error: Query timed out in "print" after 181 seconds. </remark></osm>'
)
PAGE = b'<html><body><p><strong style="color:#FF0000">Error</strong>: line 1: parse error </p></body></html>'


@pytest.fixture(autouse=True)
def short_pauses(monkeypatch):
    monkeypatch.setattr(overpass, "PAUSE_SECONDS", 0.05)


def test_a_search_identifies_itself_keeps_its_distance_and_is_not_repeated(server):
    server.replies = [Reply(VADUZ)]
    service = nominatim.Nominatim()
    for text in ("Vaduz", " vaduz ", "Schaan & Co"):
        assert service.search(server.address, text, silent) == [
            ("Vaduz, Oberland", "town", (9.4, 47.1, 9.6, 47.2), None)
        ]
    first, second = server.requests
    assert (first.path, second.fields["q"], first.fields["format"]) == ("/search", "schaan & co", "jsonv2")
    assert first.agent.startswith("GPR-Explorer/") and second.time - first.time >= 1


def test_a_search_names_the_user_s_languages(server):
    server.replies = [Reply(VADUZ)]
    nominatim.Nominatim().search(server.address, "Vaduz", silent, ["de-CH", "C", "de"])
    assert server.requests[0].languages == "de-CH, de, en"


def test_an_odd_box_spoils_no_other_match(server):
    boxes = (["-17", "-16", "179.5", "180.25"], ["1", "x", "3", "4"], ["80", "90.1", "-180.1", "180.1"])
    places = [{"display_name": "A", "boundingbox": box, "lon": "179.9", "lat": "-16.8"} for box in boxes]
    server.replies = [Reply(json.dumps(places).encode())]
    island, cap = nominatim.Nominatim().search(server.address, "A", silent)
    assert (island.box, cap.box) == ((179.5, -17, -179.75, -16), (-180, 80, 180, 90))
    round_it = overpass.DownloadArea(overpass.box_round(island.centre, 50))
    assert round_it.sides_km == pytest.approx((50, 50)) and round_it.box[2] < 0 and not round_it.objection()


def test_a_search_that_is_told_to_slow_down_does(server):
    server.replies = [Reply(status=429, headers=(("Retry-After", "120"),))]
    service = nominatim.Nominatim()
    for _ in range(2):
        with pytest.raises(explorer.InputError, match=r"Try again in 1\d\d s"):
            service.search(server.address, "Vaduz", silent)
    assert len(server.requests) == 1


@pytest.mark.parametrize(
    "body", [b"<html>", b'{"error": 1}', b"[{}]", VADUZ[:-9], VADUZ.replace(b"47.2", b"nan")]
)
def test_a_search_with_a_strange_reply_says_so(server, body):
    server.replies = [Reply(body)]
    with pytest.raises(explorer.InputError, match="no list of places"):
        nominatim.Nominatim().search(server.address, "Vaduz", silent)


@pytest.mark.parametrize("name", ["town.osm", "town.osm.gz"])
@pytest.mark.parametrize("reply", [Reply(TOWN), Reply(gzip.compress(TOWN), headers=GZIP)])
def test_a_download_is_one_request_and_gives_a_file_that_opens(server, tmp_path, name, reply):
    server.replies = [reply]
    overpass.download(server.address, AREA, str(tmp_path / name), silent)
    assert explorer.load(tmp_path / name).bans.size == 1
    (request,) = server.requests
    query = request.fields["data"]
    assert (
        request.agent.startswith("GPR-Explorer/")
        and "[bbox:45.4000000,9.1000000,45.5000000,9.2000000]" in query
    )
    assert all(
        word in query for word in ("highway", "restriction", "coastline", "ferry", "borough", "quarter")
    )
    assert "building" not in query and "building" in AREA._replace(buildings=True).query()


def test_a_download_asks_for_every_kind_of_named_place_as_node_way_or_relation(server, tmp_path):
    server.replies = [Reply(TOWN)]
    overpass.download(server.address, AREA, str(tmp_path / "town.osm"), silent)
    filters = re.findall(r'nwr\["(\w+)"~"\^\((.*?)\)\$"\];', server.requests[0].fields["data"])
    asked = {key: set(values.split("|")) for key, values in filters}
    assert asked == {key: set(kinds) for key, kinds in POI_TAGS.items()} and "hospital" in asked["amenity"]


def test_a_download_brings_the_roads_relations_so_that_its_ways_can_be_split(server, tmp_path):
    long_way = {way(18, 19): [18, 19, 20], way(19, 20): []}
    village = town(extra_ways=long_way, generator="Overpass API")
    server.replies = [Reply(village.encode())]
    overpass.download(server.address, AREA, str(tmp_path / "new.osm.gz"), silent)
    # Members are fetched before the parents are added, so a bus line does not bring its whole route.
    assert server.requests[0].fields["data"].endswith("(.whole; .roads <;);\nout meta;")
    trail = (1, [("way", way(1, 2), "")], {"type": "route", "route": "hiking", "tourism": "attraction"})
    (tmp_path / "older.osm").write_text(town(trail, extra_ways=long_way, generator="Overpass API"))
    for name, can_split in (("new.osm.gz", True), ("older.osm", False)):
        graph = explorer.load(tmp_path / name)
        ends = {graph.end_ids(edge): graph.edge_name(edge) for edge in range(graph.edge_count)}
        change = change_for(graph.edited(ban=[[ends[18, 19], ends[19, 14]]]))
        assert (bool(change.relations), bool(change.left_out)) == (can_split, not can_split)


def test_a_busy_server_is_asked_again_after_a_pause(server, tmp_path):
    server.replies = [Reply(status=429, headers=(("Retry-After", "1"),)), Reply(status=504), Reply(TOWN)]
    overpass.download(server.address, AREA, str(tmp_path / "town.osm"), silent)
    assert (tmp_path / "town.osm").read_bytes().startswith(TOWN)
    assert server.requests[1].time - server.requests[0].time >= 1


@pytest.mark.parametrize(
    ("reply", "complaint", "requests"),
    [
        (Reply(status=429), "too many requests", 3),
        (Reply(status=504), "too busy", 3),
        (Reply(status=429, headers=(("Retry-After", "9999"),)), "Try later", 1),
        (Reply(PAGE, status=400), "parse error", 1),
        (Reply(PAGE), "parse error", 1),
        (Reply(TIMED_OUT), "Query timed out", 1),
        (Reply(TOWN[:-300]), "cut off", 1),
        (Reply(TOWN, headers=(("Content-Length", "999999"),)), "cut off", 1),
        (Reply(gzip.compress(TOWN)[:-4], headers=GZIP), "cut off", 1),
        (Reply(b"Welcome to the hotel's network"), "not OpenStreetMap data", 1),
        (Reply(b'<osm version="0.6"></osm>'), "no roads", 1),
        (Reply(status=302, headers=(("Location", "/elsewhere"),)), "has moved to /elsewhere", 1),
    ],
)
def test_a_failed_download_says_why_and_keeps_the_old_file(server, tmp_path, reply, complaint, requests):
    server.replies = [reply]
    (tmp_path / "town.osm").write_text("old")
    with pytest.raises(explorer.InputError, match=complaint):
        overpass.download(server.address, AREA, str(tmp_path / "town.osm"), silent)
    assert os.listdir(tmp_path) == ["town.osm"] and (tmp_path / "town.osm").read_text() == "old"
    assert len(server.requests) == requests


def test_the_size_is_guarded_before_and_during_a_download(server, tmp_path, monkeypatch):
    path = str(tmp_path / "town.osm")
    with pytest.raises(explorer.InputError, match="more than the 2,500 km²"):
        overpass.download(server.address, overpass.DownloadArea((9, 45, 10, 46)), path, silent)
    assert not server.requests
    monkeypatch.setattr(overpass, "MOST_BYTES", 1000)
    server.replies = [Reply(gzip.compress(TOWN), headers=GZIP)]
    with pytest.raises(explorer.InputError, match="smaller area"):
        overpass.download(server.address, AREA, path, silent)
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize(
    "reply", [Reply(TOWN, stalls=True), Reply(status=429, headers=(("Retry-After", "200"),))]
)
def test_a_download_can_be_cancelled_while_it_waits(server, tmp_path, reply):
    def progress(stage, share):
        if server.requests and (reply.stalls or "again" in stage):
            raise Cancelled

    server.replies = [reply]
    with pytest.raises(Cancelled):
        overpass.download(server.address, AREA, str(tmp_path / "town.osm"), progress)
    assert not os.listdir(tmp_path)


def test_josm_is_asked_for_a_relation_with_its_members(server):
    server.replies = [Reply(b"OK\r\n"), Reply(status=403)]
    subject = links.OsmObject("relation", 123)
    links.open_in_josm([subject], server.services, silent)
    assert server.requests[0][:2] == ("/load_object", {"objects": "r123", "relation_members": "true"})
    with pytest.raises(explorer.InputError, match=re.escape("JOSM refused the request (403)")):
        links.open_in_josm([subject], server.services, silent)
    assert subject.id_editor_url(server.services) == f"{server.address}/edit?editor=id&relation=123"


def test_offline_means_no_request(server, monkeypatch):
    monkeypatch.setenv("GPR_EXPLORER_OFFLINE", "1")
    with pytest.raises(explorer.InputError, match="contacts nothing"):
        nominatim.Nominatim().search(server.address, "Vaduz", silent)
    assert not server.requests


@pytest.mark.parametrize(
    "address", ["", "overpass", "ftp://host", "http://", "http://host:port", "http://a b"]
)
def test_only_web_addresses_are_taken(address):
    with pytest.raises(explorer.InputError, match="not an address"):
        web.checked_address(address)
