"""GraphML and DIMACS."""

import gzip

import pytest

import explorer
from tests.helpers import ban_runs, contents, real_roads

KEYS = {
    "node": ["x", "y"],
    "edge": ["length", "travel_time", "name", "highway", "geometry", "bans"],
    "graph": ["crs", "created_with"],
}


def graphml(body, default="directed"):
    keys = "".join(
        f'<key id="k_{name}" for="{domain}" attr.name="{name}"/>'
        for domain, names in KEYS.items()
        for name in names
    )
    return f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{keys}\n<graph edgedefault="{default}">\n{body}</graph></graphml>'


def data(**values):
    return "".join(f'<data key="k_{name}">{value}</data>' for name, value in values.items())


OSMNX = graphml(
    f"""{data(crs="epsg:4326", created_with="OSMnx 2.0")}
<node id="501">{data(x=2.1, y=48.9)}</node><node id="502">{data(x=2.2, y=48.9)}</node>
<edge source="501" target="502" id="0">{data(length=70.5, travel_time=7, name="['Rue A', &quot;Rue d'B&quot;]", highway="primary_link")}</edge>
<edge source="501" target="502" id="1">{data(length=90, travel_time=5, geometry="LINESTRING (2.1 48.9, 2.15 48.95, 2.2 48.9)")}</edge>
<edge source="502" target="501" id="0">{data(length=70.5, travel_time=7)}</edge>
"""
)


def test_osmnx_files_open_with_ids_shapes_and_names_and_say_that_they_hold_no_bans(load_text):
    with pytest.warns(UserWarning, match="no turn bans"):
        graph, by_length = load_text(OSMNX, "a.graphml"), load_text(OSMNX, "a.graphml", cost="length")
    assert contents(graph)["edges"] == {
        "e1": ("501", "502", 7, "primary", "Rue A / Rue d'B", []),
        "e2": ("501", "502", 5, "", "", [[2.15, 48.95]]),
        "e3": ("502", "501", 7, "", "", []),
    }
    assert (graph.lonlat, graph.unit, by_length.unit) == (
        True,
        "s",
        "m",
    ) and "OpenStreetMap" in graph.attribution
    assert explorer.Router(by_length).route("n501", "n502").cost == 70.5


def test_undirected_edges_become_two_and_bans_are_matched_or_reported(load_text):
    body = f"""<node id="a"/><node id="b"/><node id="c"/><node id="d"/>
<edge id="ab" source="a" target="b">{data(length=1, bans="cb, nowhere, cd")}</edge>
<edge id="cb" source="c" target="b">{data(length=2)}</edge>
<edge id="cd" source="c" target="d" directed="true">{data(length=3)}</edge>"""
    with pytest.warns(UserWarning) as caught:
        graph = load_text(graphml(body, "undirected"), "a.graphml")
    assert "2 bans could not be matched" in str(caught[-1].message)
    assert graph.bans.origin(0) == "GraphML line 4"
    edges = contents(graph)["edges"]
    assert len(edges) == 5 and [[edges[e][:2] for e in run] for run in ban_runs(graph)] == [
        [("a", "b"), ("b", "c")]
    ]
    assert [entry.reason for entry in graph.report.skipped] == [
        "the ban names an unknown edge",
        "the ban is not connected",
    ]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('<node id="1"/>\n<node id="1"/>', "4: node '1' is defined twice"),
        ('<node id="1"/>\n<edge source="1" target="2"/>', "4: the edge's target '2' is not a node"),
        (f'<node id="1"/>\n<edge source="1" target="1">{data(length=-2)}</edge>', "4: .*negative"),
        (
            f'<node id="1"/>\n<edge source="1" target="1">{data(length="far")}</edge>',
            "4: .*'far' is not a number",
        ),
        (
            f'<node id="1"/><edge source="1" target="1">{data(length=1)}</edge>\n<edge source="1" target="1"/>',
            "4: the edge has no 'length'",
        ),
        (f'{data(crs="epsg:4326")}\n<node id="1">{data(x=200, y=0)}</node>', "4: .*out of range"),
        ('<node id="1"><graph/></node>', "3: .*nested graphs"),
    ],
    ids=range(7),
)
def test_bad_graphml(load_text, body, message):
    with pytest.raises(explorer.InputError, match=rf"a\.graphml:{message}"):
        load_text(graphml(body), "a.graphml")


ARCS = "c roads\np sp 4 3\na 1 2 7\na 2 1 7\na 2 3 5\n"


def test_dimacs_finds_its_coordinates_by_name(load_text, tmp_path):
    assert not load_text(ARCS, "ny.gr").has_coordinates
    places = "p aux sp co 4\n" + "".join(f"v {n} -7353076{n} 41085396\n" for n in (1, 2, 3, 4))
    (tmp_path / "ny.CO.gz").write_bytes(gzip.compress(places.encode()))
    graph = load_text(ARCS.replace("\n", "\r\n"), "ny.gr")
    assert (graph.name, graph.lonlat, graph.node_count, contents(graph)["nodes"][1]) == (
        "ny",
        True,
        4,
        [-73.530761, 41.085396],
    )
    assert explorer.Router(graph).route("n1", "n3").cost == 12
    (tmp_path / "ny.CO.gz").write_bytes(gzip.compress(places.replace("v 2", "v 9").encode()))
    with pytest.raises(explorer.InputError, match=r"ny\.CO\.gz:3: node 9"):
        load_text(ARCS, "ny.gr")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ARCS[:-8], "4: the file is cut off"),
        (ARCS[:-3], "5: expected 'a FROM TO COST'"),
        (ARCS + "a 1 3 1", "6: there are more arcs"),
        (ARCS.replace("2 3 5", "2 5 5"), "5: node 5 is not one"),
        (ARCS.replace("3 5", "3 -5"), "5: .*negative"),
        (ARCS.replace("sp 4", "sp 999999999999"), "2: .*the limit"),
        ("a 1 2 3", "1: the line 'p sp"),
    ],
    ids=range(7),
)
def test_bad_dimacs(load_text, text, message):
    with pytest.raises(explorer.InputError, match=rf"a\.gr:{message}"):
        load_text(text, "a.gr")


@pytest.mark.filterwarnings("ignore:.*no turn bans")
def test_real_files():
    graph = explorer.load(real_roads("maisons-laffitte.graphml.gz"))
    assert (graph.node_count, graph.edge_count, graph.lonlat) == (974, 2256, True)
    dimacs, gpr = explorer.load(real_roads("new-york.gr.gz")), explorer.load(real_roads("new-york.gpr.gz"))
    assert (dimacs.network.position == gpr.network.position).all()
    assert (
        explorer.Router(dimacs).route("n1", "n200000").cost
        == explorer.Router(gpr, "dijkstra").route("n1", "n200000").cost
    )
