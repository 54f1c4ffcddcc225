import gzip
import io
import random
from dataclasses import replace

import osmium
import pytest

import explorer
from explorer.formats.files import read_graph
from explorer.formats.osm.pbf import PbfFile
from tests.helpers import contents, real_roads

#         5           8
#   1 --- 2 --- 3 --- 4 --- 9
#         6     7
PLACES = {
    1: (0, 0),
    2: (1, 0),
    3: (2, 0),
    4: (3, 0),
    9: (4, 0),
    5: (1, 1),
    6: (1, -1),
    7: (2, -1),
    8: (3, 1),
    10: (0.5, 0.2),
}
WAYS = {12: [1, 2], 23: [2, 3], 34: [3, 4], 49: [4, 9], 25: [2, 5], 26: [2, 6], 37: [3, 7], 48: [4, 8]}


def tags(text):
    return dict(pair.split("=") for pair in text.split())


def tag_xml(text):
    return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags(text).items())


def objects(relations=(), ways=WAYS, way_tags=None, node_tags=None, sign=1):
    lines = [
        f'<node id="{sign * n}" lon="{x / 1000}" lat="{y / 1000}">{tag_xml((node_tags or {}).get(n, ""))}</node>'
        for n, (x, y) in PLACES.items()
    ]
    for way, nodes in ways.items():
        refs = "".join(f'<nd ref="{sign * n}"/>' for n in nodes)
        lines.append(
            f'<way id="{sign * way}">{refs}{tag_xml("highway=residential " + (way_tags or {}).get(way, ""))}</way>'
        )
    for number, (text, members) in enumerate(relations, 1):
        parts = (member.split(":") for member in members.split())
        listed = "".join(
            f'<member role="{role}" type="{"node" if m[0] == "n" else "way"}" ref="{sign * int(m[1:])}"/>'
            for role, m in parts
        )
        lines.append(
            f'<relation id="{sign * number}">{listed}{tag_xml("type=restriction " + text)}</relation>'
        )
    return lines


def document(lines):
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">', *lines, "</osm>"])


def banned_walks(graph):
    runs = map(graph.bans.run, range(graph.bans.size))
    network = graph.network
    return sorted(
        "-".join(str(abs(network.node_ids[n])) for n in [network.tail[run[0]], *network.head[list(run)]])
        for run in runs
    )


TURN = "from:w12 via:n2 to:w25"


@pytest.mark.parametrize(
    ("text", "members", "expected"),
    [
        ("restriction=no_left_turn", TURN, ["1-2-5"]),
        ("restriction=no_right_turn", TURN + " location_hint:n9", ["1-2-5"]),
        ("restriction=only_left_turn", TURN, ["1-2-1", "1-2-3", "1-2-6"]),
        ("restriction=only_left_turn restriction:motorcar=no_left_turn", TURN, ["1-2-5"]),
        ("restriction=no_left_turn except=bicycle", TURN, ["1-2-5"]),
        ("restriction=no_u_turn", "from:w23 via:n3 to:w23", ["2-3-2"]),
        ("restriction=no_entry", "from:w12 from:w26 via:n2 to:w25", ["1-2-5", "6-2-5"]),
        ("restriction=no_right_turn", "from:w12 via:w23 to:w37", ["1-2-3-7"]),
        ("restriction=no_left_turn", "from:w37 via:w23 to:w12", ["7-3-2-1"]),
        ("restriction=no_left_turn", "from:w12 via:w34 via:w23 to:w48", ["1-2-3-4-8"]),
        (
            "restriction=only_right_turn",
            "from:w12 via:w23 to:w37",
            ["1-2-1", "1-2-3-2", "1-2-3-4", "1-2-5", "1-2-6"],
        ),
        ("restriction=no_left_turn except=psv;motorcar", TURN, "excepted"),
        ("restriction=no_right_turn_on_red", TURN, "forbids no turn"),
        ("restriction:conditional=no_left_turn", TURN, "conditional"),
        ("type=restriction:hgv restriction=no_left_turn", TURN, "other vehicles"),
        ("restriction=no_left_turn", "from:w12 from:w26 via:n2 to:w25", "several 'from'"),
        ("restriction=only_left_turn", "from:w12 via:n2 to:w99", "missing"),
        ("restriction=only_left_turn", "from:w12 via:n2 to:w48", "do not connect"),
        ("restriction=only_left_turn", "from:w12 to:w25", "no 'via'"),
    ],
)
def test_restrictions(load_text, text, members, expected):
    graph = load_text(document(objects([(text, members)])), "map.osm")
    if isinstance(expected, str):
        (entry,) = graph.report.skipped
        assert (
            (graph.bans.size, entry.what) == (0, "relation 1") and expected in entry.reason and entry.position
        )
    else:
        assert banned_walks(graph) == expected
        assert graph.bans.origin(0) == "OSM relation 1"


def test_a_via_node_inside_a_way_needs_one_reading(load_text):
    ways, relation = {13: [1, 2, 3], 25: [2, 5]}, [("restriction=no_left_turn", "from:w13 via:n2 to:w25")]
    assert "more than one way" in load_text(document(objects(relation, ways))).report.skipped[0].reason
    assert banned_walks(load_text(document(objects(relation, ways, {13: "oneway=yes"})))) == ["1-2-5"]
    assert (
        "against a one-way"
        in load_text(document(objects(relation, ways, {25: "oneway=-1"}))).report.skipped[0].reason
    )


def test_contradictions_and_time_limits_hold_and_are_reported(load_text):
    graph = load_text(
        document(
            objects([("restriction=only_left_turn", TURN), ("restriction=no_left_turn hour_on=7", TURN)])
        )
    )
    assert len(banned_walks(graph)) == 4
    assert ["time limits" in graph.report.skipped[0].reason, "no exit" in graph.report.skipped[1].reason] == [
        True,
        True,
    ]


def test_shapes_costs_barriers_and_missing_nodes(load_text):
    text = document(
        objects([], {1: [1, 10, 2, 3, 4, 99, 8, 9]}, {1: "maxspeed=36 name=Main"}, {3: "barrier=bollard"})
    )
    graph = load_text(text)
    edges = {edge[:2]: edge[2:] for edge in contents(graph)["edges"].values()}
    assert set(edges) == {
        (f"n{a}", f"n{b}") for pair in [(1, 3), (3, 4), (8, 9)] for a, b in (pair, pair[::-1])
    }
    assert edges["n3", "n1"][1:] == ("residential", "Main", [[0.001, 0], [0.0005, 0.0002]])
    assert edges["n3", "n4"][0] == pytest.approx(11.12, abs=0.001)
    assert (graph.unit, graph.uturns, banned_walks(graph)) == ("s", "dead-ends", ["1-3-4", "4-3-1"])
    assert "cut where" in graph.report.skipped[0].reason
    assert explorer.Router(load_text(text, cost="length")).route("n3", "n4").cost == pytest.approx(
        111.2, abs=0.01
    )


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
        ("<html></html>", "neither OpenStreetMap data nor GraphML"),
        (b"\0\0\0\x0d\x0a\x09OSMHeader\x18\x7f", "damaged or cut off"),
    ],
    ids=range(7),
)
def test_bad_files(load_text, text, message):
    with pytest.raises(explorer.InputError, match=message):
        load_text(text, "map.osm")


def test_real_restrictions_are_all_applied_or_reported():
    graph = explorer.load(real_roads("singapore.osm.pbf"))
    reported = {
        int(entry.what.split()[1]) for entry in graph.report.skipped if entry.what.startswith("relation")
    }
    assert len(reported | set(graph.bans.relation.tolist())) == 40
    assert graph.bans.lengths.max() > 2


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
    last_block = PbfFile(io.BytesIO(data)).block_starts[-1]
    path.write_bytes(data[:last_block] + bytes(zeros))
    with pytest.raises(explorer.InputError, match=f"pbf:1: .* cut off in the block at byte {last_block:,}"):
        explorer.load(path)
