"""Files as other programs write them."""

import gzip
import io
import re
import zipfile
from pathlib import Path

import pytest

import explorer
from explorer.formats.files import is_osm
from tests.formats.test_exchange import OSMNX, data, graphml
from tests.helpers import ban_runs, contents, graph_of

OTHERS = Path(__file__).parent / "others"
GAPS = 'name: "Gaps"\ne2: n3 -> n7 # e3\ne3: n7 -> n7 # e9\ne9: n7 -> n3'
pytestmark = pytest.mark.filterwarnings("ignore:.*(no turn bans|not numbers)")


def route(name, source, target):
    return explorer.Router(explorer.load(OTHERS / name)).route(source, target)


def test_an_undirected_graph_from_osmnx_keeps_its_one_ways():
    assert list(route("osmnx-undirected.graphml", "n111", "n110").nodes) == [
        "n111",
        "n105",
        "n106",
        "n101",
        "n110",
    ]
    shapes = {
        ends[:2]: ends[5]
        for ends in contents(explorer.load(OTHERS / "osmnx-undirected.graphml"))["edges"].values()
    }
    assert shapes["101", "102"] == shapes["102", "101"] == [[10.001, 49.9994]]


def test_what_is_ignored_is_reported():
    assert explorer.load(OTHERS / "osmnx-undirected.graphml").report.skipped == (
        ("edge attributes", "ignored: osmid, maxspeed, reversed", None),
    )


def test_a_projected_graph_lies_on_the_globe_and_keeps_its_costs():
    assert explorer.load(OTHERS / "osmnx-projected-crs-as-wkt.graphml").lonlat
    assert route("osmnx-projected-crs-as-wkt.graphml", "n110", "n111").cost == pytest.approx(
        706.982, abs=1e-3
    )


@pytest.mark.parametrize(
    ("crs", "x", "lonlat"),
    [
        ("EPSG:4269", 2.1, True),
        ("epsg:7844", 2.1, True),
        ("OGC:CRS84", 2.1, True),
        ('GEOGCRS["ETRS89",ID["EPSG",4258]]', 2.1, True),
        ("+proj=longlat +datum=NAD83", 2.1, True),
        ("epsg:3857", 2.1, True),
        ("epsg:25832", 571666, True),
        ("+proj=utm +zone=32 +datum=WGS84", 571666, True),
        ('PROJCRS["x",BASEGEOGCRS["WGS 84",ID["EPSG",4326]]]', 2.1, False),
    ],
)
def test_any_crs(load_text, crs, x, lonlat):
    assert load_text(OSMNX.replace("epsg:4326", crs).replace(">2.1<", f">{x}<"), "a.graphml").lonlat == lonlat


def test_a_yed_drawing_keeps_positions_labels_and_costs():
    graph = explorer.load(OTHERS / "yed-drawing.graphml")
    assert route("yed-drawing.graphml", "n0", "n2").cost == 5
    assert contents(graph)["nodes"] == {0: [15, -15], 1: [115, -95], 2: [215, -15]}
    assert graph.labels == {0: "A", 1: "B", 2: "C"}


def test_yeds_arrows_bends_and_label_models(load_text):
    text = (
        (OTHERS / "yed-drawing.graphml")
        .read_text()
        .replace(">A<", ">A<y:LabelModel><y:Smart/></y:LabelModel>\n<")
    )
    text = text.replace(
        'source="none" target="standard"/><y:EdgeLabel>2', 'source="none" target="none"/><y:EdgeLabel>2'
    )
    text = text.replace(
        'source="none" target="standard"/><y:EdgeLabel>3',
        'source="delta" target="none"/><y:Path><y:Point x="1" y="2"/><y:Point x="3" y="4"/></y:Path><y:EdgeLabel>Lane',
    )
    with pytest.warns(UserWarning, match="1 edge of 3 without a number"):
        graph = load_text(text, "a.graphml")
    assert graph.labels[0] == "A"
    assert contents(graph)["edges"] == {
        "e0": ("n0", "n1", 2, "", "", []),
        "e1": ("n2", "n1", 1, "", "Lane", [[3, -4], [1, -2]]),
        "e2": ("n0", "n2", 9, "", "", []),
        "e0 (back)": ("n1", "n0", 2, "", "", []),
    }


@pytest.mark.parametrize(
    ("name", "word", "cost"),
    [("gephi-default-weight", "'length' is ignored", 1), ("igraph-ids-shifted", "'name' is ignored", 11)],
)
def test_a_doubtful_reading_stays_and_warns(name, word, cost):
    with pytest.warns(UserWarning, match=word):
        assert route(f"{name}.graphml", "n1", "n3").cost == cost


@pytest.mark.parametrize("program", ["networkx", "igraph"])
def test_our_graphml_keeps_ids_and_bans_through_other_programs(program):
    graph = explorer.load(OTHERS / f"through-{program}.graphml")
    assert ban_runs(graph) == [("e1", "e2")] and not graph.labels and not graph.report.skipped
    assert route(f"through-{program}.graphml", "n1", "n3").cost == 10


def test_ids_with_gaps_outlive_igraph():
    """igraph 1.0 wrote this file from ours, with the nodes' ids in place of the edges'."""
    assert contents(explorer.load(OTHERS / "gaps-through-igraph.graphml")) == contents(graph_of(GAPS))


def test_bans_are_not_guessed_where_igraph_has_lost_the_ids(load_text):
    text = re.sub(r".*edge_id.*\n", "", (OTHERS / "gaps-through-igraph.graphml").read_text())
    with pytest.warns(UserWarning, match="igraph has lost the edges' ids"):
        assert not load_text(text, "a.graphml").bans.size


def test_an_edge_that_a_script_added_leaves_the_other_ids_alone(load_text):
    text = (OTHERS / "through-networkx.graphml").read_text()
    graph = load_text(
        text.replace("<edge ", '<edge source="3" target="1"><data key="d4">1</data></edge><edge ', 1),
        "a.graphml",
    )
    assert ban_runs(graph) == [("e1", "e2")] and contents(graph)["edges"]["e7"][:2] == ("n3", "n1")


def test_bans_on_many_edges_without_ids_are_reported(load_text):
    edges = "".join(
        f'<node id="{n}"/><edge source="{n}" target="0">{data(length=1, bans="e1")}</edge>'
        for n in range(9000)
    )
    with pytest.warns(UserWarning, match="9,000 bans could not be matched"):
        load_text(graphml(edges), "a.graphml")


def test_the_form_for_osmnx_has_only_texts_and_its_own_edge_keys(load_text, tmp_path):
    graph = load_text('unit: "s"\nn1 @ 0 0\nn2 @ 3 4\ne5 = 2: n1 -> n2\ne7 = 3: n1 -> n2')
    explorer.save(graph, tmp_path / "a.graphml", osmnx=True)
    text = (tmp_path / "a.graphml").read_text()
    assert set(re.findall(r'attr.type="(\w+)"', text)) == {"string"}
    assert re.findall(r'<edge id="(\w+)"', text) == ["0", "1"]
    assert re.findall(r'"edge_(length|travel_time|oneway)">([^<]*)', text)[:3] == [
        ("length", "5.0"),
        ("travel_time", "2.0"),
        ("oneway", "True"),
    ]
    with pytest.raises(explorer.InputError, match=r"must end in \.graphml"):
        explorer.save(graph, tmp_path / "a.gpr", osmnx=True)


def test_a_dimacs_time_graph_takes_the_distance_graphs_coordinates():
    assert contents(explorer.load(OTHERS / "USA-road-t.NY.gr"))["nodes"][1] == [-73.530767, 41.085396]


def zipped():
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("a.gpr", "e1: n1 -> n2")
    return stream.getvalue()


FOREIGN = {
    "ZIP": zipped(),
    "a graph in JSON": '{"directed": true, "multigraph": false, "nodes": [], "edges": []}',
    "JSON that": "[[1, 2], [2, 3]]",
    "DOT": "// mine\ndigraph G {\n  A -> B;\n}",
    "GML": 'Creator "igraph"\nVersion 1\ngraph\n[\n  directed 1\n]',
    "Pajek": "*Vertices 2\n1 a",
    "GPX": '<?xml version="1.0"?>\n<!-- a track -->\n<gpx version="1.1"/>',
    "GEXF": gzip.compress(b"<gexf><graph/></gexf>"),
    "change file": '<osmChange version="0.6"><create/></osmChange>',
    "web page": "<!DOCTYPE html>\n<html><body>429</body></html>",
    "edge list": "# roads\n1 2 7.5\n2 3 1\n",
}


@pytest.mark.parametrize("name", FOREIGN)
def test_a_format_that_we_do_not_read_is_named(load_text, name):
    with pytest.raises(
        explorer.InputError, match=rf"city\.gpr:1: this is [^\n]*{name}[^\n]*, which we do not read"
    ):
        load_text(FOREIGN[name])


def test_an_extract_is_told_by_its_first_bytes(tmp_path):
    extract = '<?xml version="1.0"?><osm version="0.6"></osm>'
    for contents_of_file, expected in (
        (gzip.compress(extract.encode("utf-16")), True),
        (b"e1: n1 -> n2", False),
        (b"\x1f\x8bcut", False),
    ):
        (tmp_path / "a").write_bytes(contents_of_file)
        assert is_osm(tmp_path / "a") == expected
    assert not any(map(is_osm, (tmp_path, "-", "sample:helsinki", "a\0b")))
