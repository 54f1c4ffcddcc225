import gzip
import io
import json
import random
import re
import subprocess
from dataclasses import replace

import osmium
import pytest

import explorer
from explorer.formats.files import read_graph
from explorer.formats.osm import loading, survey
from explorer.formats.osm.forms import osmium_forms
from explorer.formats.osm.forms.pbf import PbfFile
from explorer.support.progress import Cancelled
from tests.formats.osm.maps import PLACES, TURN, banned_walks, document, edge_between, objects, tag_xml
from tests.helpers import contents, real_roads

RICH = objects(
    [("restriction=no_right_turn", "from:w12 via:w23 to:w37")],
    way_tags={12: "name=Öst, 1", 48: "oneway=yes"},
    node_tags={4: "barrier=bollard"},
)


def converted(tmp_path, lines, form):
    """As osmium writes them."""
    (tmp_path / "source.osm").write_text(document(lines), "utf-8")
    path = tmp_path / "map.osm"
    with osmium.SimpleWriter(osmium.io.File(str(path), form), overwrite=True) as writer:
        osmium.apply(tmp_path / "source.osm", writer)
    return path


def place(node):
    return {"lon": PLACES[node][0] / 1000, "lat": PLACES[node][1] / 1000}


def place_xml(node):
    return 'lon="{lon}" lat="{lat}"'.format(**place(node))


@pytest.mark.parametrize(
    "form",
    [
        "opl",
        "opl,add_metadata=false",
        "pbf,pbf_dense_nodes=false",
        "pbf,pbf_compression=none",
        "pbf,pbf_compression=lz4",
        "pbf,add_metadata=false",
    ],
)
def test_every_form_gives_the_same_graph(load_text, tmp_path, form):
    clean = contents(load_text(document(RICH), "map.osm"))
    assert contents(explorer.load(converted(tmp_path, RICH, form))) == clean


def test_o5m(load_text):
    def signed(number):
        return bytes([number * 2 if number >= 0 else -number * 2 - 1])

    def dataset(kind, body):
        return bytes([kind, len(body)]) + body

    nodes = dataset(0x10, signed(1) + b"\0" + signed(0) + signed(0)) + dataset(
        0x10, signed(1) + b"\0" + signed(60) + signed(0)
    )
    way = dataset(0x11, signed(7) + b"\0\2" + signed(1) + signed(1) + b"\0highway\0primary\0")
    data = b"\xff\xe0\x04o5m2" + nodes + b"\xff" + way + b"\xfe"
    graph = load_text(data, "map.o5m")
    assert contents(graph)["nodes"] == {1: [0, 0], 2: [6e-6, 0]}
    assert graph.mapped.way(7).tags == {"highway": "primary"}
    with pytest.raises(explorer.InputError, match="cut off"):
        load_text(data[:-1], "map.o5m")


def test_unknown_blocks_of_a_pbf_file_are_skipped(load_text, tmp_path):
    data = converted(tmp_path, RICH, "pbf").read_bytes()
    second = PbfFile(io.BytesIO(data))._blobs[0].start
    unknown = b"\0\0\0\x09" + b"\x0a\x05Index\x18\x03" + b"abc"
    with_unknown = data[:second] + unknown + data[second:] + unknown
    assert contents(load_text(with_unknown, "map.osm.pbf")) == contents(load_text(data, "map.osm.pbf"))
    assert contents(load_text(gzip.compress(data), "map.osm.pbf.gz")) == contents(
        load_text(data, "map.osm.pbf")
    )


def test_overpass_xml_with_geometry_in_place_of_nodes(load_text):
    lines = objects([("restriction=no_left_turn", TURN)])
    clean = load_text(document(lines), "map.osm")
    ways = document([line for line in lines if not line.startswith("<node")])
    with_geometry = re.sub(r'<nd ref="(\d+)"', lambda nd: f"{nd[0]} {place_xml(int(nd[1]))}", ways)
    with_geometry = with_geometry.replace(
        'type="way" ref="12"/>', f'type="way" ref="12"><nd {place_xml(1)}/><nd/></member>'
    )
    extras = (
        '<area id="3600000001"><tag k="highway" v="x"/></area><stats id="1"><tag k="a" v="b"/></stats></osm>'
    )
    assert contents(load_text(with_geometry.replace("</osm>", extras), "map.osm")) == contents(clean)

    assert load_text(with_geometry).restrictions[1].position == (0.001, 0)

    with pytest.warns(UserWarning, match="no node ids"):
        without_ids = load_text(re.sub(r'<nd ref="\d+"', "<nd", with_geometry))
    assert (without_ids.node_count, without_ids.edge_count) == (clean.node_count, clean.edge_count)


def test_overpass_repeats_objects_with_less_detail(load_text):
    skeletons = [re.sub("<tag [^>]*>", "", line) for line in RICH]
    only_tags = [re.sub(r'<nd [^>]*>|<member [^>]*>| l(at|on)="[^"]*"', "", line) for line in RICH]
    clean = contents(load_text(document(RICH), "map.osm"))
    assert contents(load_text(document([*skeletons, *only_tags, *RICH, *skeletons]), "map.osm")) == clean


def test_an_overpass_diff_gives_its_new_state(load_text):
    old = f'<way id="70"><nd ref="5"/><nd ref="8"/>{tag_xml("highway=primary")}</way>'
    graph = load_text(
        document([f"<action><old>{old}</old><new>{line}</new></action>" for line in RICH]), "map.osm"
    )
    assert contents(graph) == contents(load_text(document(RICH), "map.osm"))


def test_overpass_json(load_text):
    def way(number, nodes):
        return {
            "type": "way",
            "id": number,
            "nodes": nodes,
            "geometry": list(map(place, nodes)),
            "tags": {"highway": "residential"},
        }

    members = [
        {"type": kind, "ref": ref, "role": role}
        for kind, ref, role in [("way", 12, "from"), ("node", 2, "via"), ("way", 25, "to")]
    ]
    relation = {
        "type": "relation",
        "id": 1,
        "members": members,
        "tags": {"type": "restriction", "restriction": "no_left_turn"},
    }
    reply = {"elements": [way(12, [1, 2]), way(25, [2, 5]), relation, {"type": "count", "id": 0}]}
    expected = load_text(
        document(objects([("restriction=no_left_turn", TURN)], {12: [1, 2], 25: [2, 5]})), "map.osm"
    )
    text = json.dumps(reply, indent=1)
    assert contents(load_text(text, "map.json")) == contents(expected)
    with pytest.warns(UserWarning, match="timed out"):
        load_text(json.dumps({**reply, "remark": "runtime error: Query timed out"}))
    line = text[: text.index('"id": 25')].count("\n") - 1
    with pytest.raises(explorer.InputError, match=f"map.json:{line}: the way has no valid id"):
        load_text(text.replace('"id": 25', '"id": "x"'), "map.json")
    with pytest.raises(explorer.InputError, match="cut off"):
        load_text(text[:-60], "map.json")


def test_an_error_in_opl_names_its_line(load_text):
    with pytest.raises(explorer.InputError, match=r"map.opl:2: .*\n    n2 v1 xabc"):
        load_text("n1 v1 x1 y1\nn2 v1 xabc y1\n", "map.opl")
    with pytest.raises(explorer.InputError, match=r"map\.opl:2: "):
        load_text("n1 v1 x1 y1\nn2 v1 q\n", "map.opl")


def test_opl_may_mix_types_and_carry_places_on_ways(load_text):
    mixed = "".join(f"n{number} v1 x1 y1\nw{number} v1 Nn{number}\n" for number in range(10, 3000))
    graph = load_text(f"{mixed}w1 v1 Thighway=primary Nn1x1y2,n2x1.5y2\n", "map.opl")
    assert contents(graph)["nodes"] == {1: [1, 2], 2: [1.5, 2]}


@pytest.fixture
def osmium_does(tmp_path, monkeypatch):
    def replace_program(code):
        (tmp_path / "program.py").write_text(code)
        monkeypatch.setattr(osmium_forms, "_PROGRAM", tmp_path / "program.py")

    return replace_program


def test_a_crash_of_osmium_is_only_an_error(load_text, osmium_does):
    osmium_does("import os; os.kill(os.getpid(), 9)")
    with pytest.raises(explorer.InputError, match=r"map\.opl:1: the OSM file is damaged"):
        load_text("n1 v1 x1 y1\n", "map.opl")


def test_cancelling_stops_osmium(osmium_does, monkeypatch):
    def cancel(*_):
        raise Cancelled

    def start(*arguments, popen=subprocess.Popen, **options):
        started.append(popen(*arguments, **options))
        return started[-1]

    started = []
    monkeypatch.setattr(subprocess, "Popen", start)
    osmium_does("import time; time.sleep(20)")
    with pytest.raises(Cancelled):
        osmium_forms.read_with_osmium(io.BytesIO(b"n1 v1 x1 y1\n"), "opl", cancel)
    assert started[0].returncode not in (None, 0)


@pytest.mark.parametrize("form", ["osh", "osh.pbf", "osh.opl"])
@pytest.mark.parametrize("order", [1, -1])
def test_the_newest_version_decides_before_anything_is_filtered(tmp_path, form, order):
    first = [
        line.replace(" id=", ' version="1" id=')
        for line in objects([("restriction=no_left_turn", TURN)] * 2, node_tags={3: "barrier=bollard"})
    ]
    newer = [
        f'<node id="3" version="2" {place_xml(10)}/>',
        '<node id="9" version="2" visible="false"/>',
        '<way id="26" version="2" visible="false"/>',
        f'<way id="37" version="2"><nd ref="3"/><nd ref="7"/>{tag_xml("waterway=ditch")}</way>',
        '<relation id="1" version="2" visible="false"/>',
        f'<relation id="2" version="2">{tag_xml("type=route")}</relation>',
    ]
    graph = explorer.load(converted(tmp_path, [*first, *newer][::order], form))
    nodes = contents(graph)["nodes"]
    assert set(nodes) == {1, 2, 3, 4, 5, 8}
    assert nodes[3] == [0.0005, 0.0002]
    assert (graph.bans.size, dict(graph.restrictions)) == (0, {})


def test_our_decoder_reads_a_real_file_as_osmium_does():
    path = real_roads("singapore.osm.pbf")
    expected = [
        (
            each.id,
            each.version,
            dict(each.tags),
            [n.ref for n in each.nodes]
            if each.is_way()
            else [m.ref for m in each.members]
            if each.is_relation()
            else [each.location.x, each.location.y],
        )
        for each in osmium.FileProcessor(path)
    ]
    with open(path, "rb") as stream:
        file = PbfFile(stream)
        found = [
            (
                table.ids[row],
                table.versions[row],
                table.tags(row, strings),
                (table.members[table.members_of(row)] if kind else table.places[row]).tolist(),
            )
            for kind in range(3)
            for (table, strings), _ in file.blocks(kind)
            for row in range(table.size)
        ]
    assert found == expected


def test_a_box_keeps_the_stretches_that_touch_it(tmp_path, monkeypatch):
    path = converted(
        tmp_path,
        objects([("restriction=no_left_turn", TURN)], {12: [1, 2], 25: [2, 5], 29: [2, 3, 4, 9], 37: [3, 7]}),
        "pbf",
    )
    monkeypatch.setattr(survey, "ROAD_POINTS", 8)
    graph = explorer.load(path, bbox=(0.0009, -0.0001, 0.0011, 0.0001))
    assert edge_between(graph, 2, 9) is not None
    assert set(contents(graph)["nodes"]) == {1, 2, 5, 9}
    assert banned_walks(graph) == ["1-2-5"]
    with pytest.raises(explorer.InputError, match="the box holds no road"):
        explorer.load(path, bbox=(10, 10, 11, 11))
    with pytest.raises(explorer.InputError, match="limit; import a part"):
        explorer.load(path)


def test_the_cached_survey_serves_every_profile(tmp_path, monkeypatch):
    path = converted(tmp_path, RICH, "pbf")
    expected = contents(explorer.load(path, vehicle="bicycle", cost="length"))
    monkeypatch.setattr(loading, "_CACHED_FROM_BYTES", 0)
    explorer.load(path)
    monkeypatch.delattr(loading, "take_survey")
    assert contents(explorer.load(path, vehicle="bicycle", cost="length")) == expected


def test_files_as_editors_and_servers_save_them(load_text, tmp_path):
    lines = objects([("restriction=no_right_turn", "from:w12 via:w23 to:w37")], way_tags={12: "name=Öst"})
    clean = contents(load_text(document(lines), "map.osm"))
    with osmium.SimpleWriter(tmp_path / "map.osm.pbf") as writer:
        for each in osmium.FileProcessor(tmp_path / "map.osm"):
            writer.add(each)
    assert contents(explorer.load(tmp_path / "map.osm.pbf")) == clean

    overpass = [*lines, *lines, '<way id="12"><center lat="0" lon="0"/><nd ref="1"/><nd ref="2"/></way>']
    random.Random(1).shuffle(overpass)
    deleted = [
        line.replace(" id=", ' action="delete" id=')
        for line in objects([("restriction=no_left_turn", TURN)] * 2, {77: [5, 8]})[-3::2]
    ]
    for data in (
        document(["<note>Overpass</note>", '<meta osm_base="2020"/>', *overpass]),
        document([*lines, *deleted]),
        gzip.compress(document(lines).encode()),
        document(lines).replace("UTF-8", "UTF-16").encode("utf-16"),
        document(lines).replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    ):
        assert contents(load_text(data, "map.OSM")) == clean


def test_new_objects_of_an_editor_have_negative_ids(load_text, tmp_path):
    graph = load_text(document(objects([("restriction=no_left_turn", TURN)], sign=-1)))
    assert banned_walks(graph) == ["1-2-5"]
    assert explorer.Router(graph).route("n-1", "n-9").nodes == ["n-1", "n-2", "n-3", "n-4", "n-9"]
    explorer.save(graph, tmp_path / "saved.gpr")
    assert contents(explorer.load(tmp_path / "saved.gpr")) == contents(graph)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (document(objects())[:-40], r"osm:20: the file is cut off"),
        (document(['<node id="1" lat="95" lon="0"/>']), r"osm:3: the coordinates are out of range"),
        (document(["<a>" * 70]), "nested more than 64"),
        (
            '<!DOCTYPE osm [<!ENTITY a "aa">]>\n<osm version="0.6">&a;</osm>',
            "osm:1: XML entities are not allowed",
        ),
        (document([]), "no road"),
        (b"\0\0\0\x0d\x0a\x09OSMHeader\x18\x7f", "damaged or cut off"),
    ],
    ids=range(6),
)
def test_bad_files(load_text, text, message):
    with pytest.raises(explorer.InputError, match=message):
        load_text(text, "map.osm")


def test_the_newest_version_of_a_way_counts_wherever_it_stands(load_text):
    def way(number, version, text):
        return f'<way id="{number}" version="{version}"><nd ref="5"/><nd ref="8"/>{tag_xml(text)}</way>'

    versions = [
        way(70, 1, "highway=primary name=Closed"),
        way(70, 2, "highway=primary access=no"),
        way(71, 1, "highway=construction"),
        way(71, 2, "highway=primary name=Opened"),
    ]
    for listed in (versions, versions[::-1]):
        graph = load_text(document([*objects(), *listed]), "map.osm")
        assert {graph.street_name(edge) for edge in range(graph.edge_count)} == {"", "Opened"}
        assert graph.report.skipped == (("way 70", "closed to cars", (0.001, 0.001)),)


@pytest.fixture(params=["map.osm", "map.osm.pbf"])
def in_pieces(request, tmp_path):
    """The small map amid enough other nodes to be cut several times, and what it holds."""
    lines = objects([("restriction=no_right_turn", "from:w12 via:w23 to:w37")], way_tags={12: "name=Öst"})
    (tmp_path / "small.osm").write_text(document(lines), "utf-8")
    others = [f'<node id="{2**60 + n}" lat="1" lon="1"/><!-- <node> -->' for n in range(20_000)]
    (tmp_path / "map.osm").write_text(document([*lines[:5], *others, *lines[5:]]), "utf-8")
    with osmium.SimpleWriter(tmp_path / "map.osm.pbf") as writer:
        osmium.apply(tmp_path / "map.osm", writer)
    return tmp_path / request.param, replace(explorer.load(tmp_path / "small.osm"), name="map")


def test_a_large_file_reports_progress_among_objects_that_are_skipped(in_pieces):
    path, small = in_pieces
    reports = []
    graph = read_graph(path, None, lambda *report: reports.append(report), use_cache=False)
    assert contents(graph) == contents(small)
    shares = [share for stage, share in reports if stage == "Reading nodes"]
    assert len(set(shares)) >= 3
    assert shares[:3] == sorted(shares[:3])


def test_a_large_file_that_is_cut_off_is_refused(in_pieces):
    path, _ = in_pieces
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(explorer.InputError, match="cut off"):
        explorer.load(path)


@pytest.mark.parametrize("in_pieces", ["map.osm.pbf"], indirect=True)
@pytest.mark.parametrize("zeros", [1, 3, 4, 500])
def test_a_download_that_broke_off_before_the_restrictions_is_refused(in_pieces, zeros):
    path, _ = in_pieces
    data = path.read_bytes()
    last_block = PbfFile(io.BytesIO(data))._blobs[-1].start
    path.write_bytes(data[:last_block] + bytes(zeros))
    with pytest.raises(explorer.InputError, match=f"pbf:1: .* cut off in the block at byte {last_block:,}"):
        explorer.load(path)
