"""SUMO, GMNS, the files of a GIS, and networks in memory; and the answers that programs get."""

import json
import math
import pickle
import struct
import threading
from pathlib import Path

import networkx
import numpy as np
import pandas
import pyogrio.raw
import pytest

import explorer
from explorer.engine import crew
from explorer.engine.engine import Engine
from explorer.features.mapper.logic.checks import find_problems
from explorer.support.progress import silent

SUMO = (Path(__file__).parents[2] / "faults" / "bus-only-turn.net.xml").read_text()


def route(graph, source, target):
    return explorer.Router(graph).route(source, target)


def test_only_a_connection_allows_a_turn_in_sumo(load_text):
    assert route(load_text(SUMO, "a.net.xml"), "S", "T").original_edges == ["in", "l1", "l2", "out"]
    bus = load_text(SUMO, "a.net.xml", vehicle="bus")
    assert route(bus, "in@0", "out@1").cost == pytest.approx(28.092) and not bus.lonlat
    closed = load_text(SUMO.replace('id="l2_0"', 'id="l2_0" disallow="passenger"'), "a.net.xml")
    assert not route(closed, "S", "T").found and not closed.report.warnings
    assert not [each for each in find_problems(closed, silent) if each.kind.slug != "import"]


def test_sumo_s_projection_is_undone(load_text):
    text = SUMO.replace('"!"', '"+proj=utm +zone=33 +ellps=WGS84"').replace(
        'netOffset="0.00,0.00"', 'netOffset="-500000,-5000000"'
    )
    assert route(load_text(text, "a.net.xml"), "S", "T").__geo_interface__["coordinates"][0] == pytest.approx(
        [15, 45.153477]
    )


@pytest.fixture
def gmns(tmp_path):
    files = {
        "link": "link_id,from_node_id,to_node_id,directed,length,free_speed,allowed_uses,geometry_id,dir_flag\n"
        'a b,1,2,,0.1,36,,,\nb c,2,3,,0.1,36,ALL,g,-1\nb d,2,4,false,0.1,36,"car, bus",,\nd c,4,3,1,0.15,36,,,\n'
        "walk,1,3,,0.2,4,walk,,\n",
        "node": "node_id,x_coord,y_coord\n1,500000,5000000\n2,500100,5000000\n3,500200,5000000\n4,500100,5000100\n",
        "movement": "mvmt_id,node_id,ib_link_id,ob_link_id,penalty\n1,2,a b,b d,4\n2,2,a b,b d,6\n3,2,b d,b c,\n",
        "geometry": 'geometry_id,geometry\ng,"LINESTRING (500200 5000000, 500150 5000001, 500100 5000000)"\n',
        "config": "dataset_name,long_length,speed,crs\nTiny,km,kph,32633\n",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
    return tmp_path


def test_gmns_bans_what_a_node_s_movements_leave_out(gmns):
    graph = explorer.load(gmns)
    assert (graph.name, graph.unit, graph.lonlat) == ("Tiny", "s", True)
    assert route(graph, 1, 3).original_edges == ["a b", "b d", "d c"] and route(
        graph, 1, 3
    ).cost == pytest.approx(39)
    assert route(graph, "b d (back)@0.5", 3).original_edges == ["b d", "b c"]
    assert route(explorer.load(gmns / "link.csv", cost="length"), 1, 3).cost == pytest.approx(350)
    assert not route(explorer.load(gmns, vehicle="truck"), 1, 3).found


def test_gmns_lengths_in_the_wrong_unit_are_told(gmns):
    (gmns / "config.csv").write_text("long_length,speed,crs\nmile,mph,32633\n")
    with pytest.warns(UserWarning, match="1.6. times those on the map"):
        explorer.load(gmns)


@pytest.mark.parametrize("name", ["roads.gpkg", "roads.shp"])
def test_the_files_of_a_gis(tmp_path, name):
    lines = [struct.pack("<BII4d", 1, 2, 2, 500000 + x, 5e6, 500100 + x, 5e6) for x in (0, 100)]
    columns = {
        "gid": [4, 7],
        "source": [1, 2],
        "target": [2, 3],
        "cost": [1.0, 2.0],
        "reverse_co": [3.0, 4.0],
    }
    arrays = [np.array(each) for each in columns.values()]
    pyogrio.raw.write(
        tmp_path / name,
        np.array(lines, object),
        arrays,
        list(columns),
        geometry_type="LineString",
        crs="EPSG:32633",
    )
    if name.endswith("gpkg"):
        pyogrio.raw.write(
            tmp_path / name, None, [np.array([4]), np.array([7])], ["from_edge", "to_edge"], layer="turns"
        )
    else:
        (tmp_path / "roads.turns.csv").write_text("path\n{4,7}")
    graph = explorer.load(tmp_path / name)
    assert not route(graph, 1, 3).found and route(graph, 3, 1).length == pytest.approx(200, rel=0.01)


def test_a_damaged_geopackage_is_refused(load_text):
    with pytest.raises(explorer.InputError, match=r"roads.gpkg:1: the file cannot be read"):
        load_text(b"SQLite format 3\0" + bytes(range(256)), "roads.gpkg")


def test_lines_that_name_no_ends_are_refused(load_text):
    feature = {
        "type": "Feature",
        "properties": {},
        "geometry": {"type": "LineString", "coordinates": [[0, 0], [1, 1]]},
    }
    with pytest.raises(explorer.InputError, match="we do not guess how lines connect"):
        load_text(json.dumps({"type": "FeatureCollection", "features": [feature]}), "roads.geojson")


def test_data_frames_go_in_and_come_out():
    edges = pandas.DataFrame(
        {
            "u": ["A", "B", "A"],
            "v": ["B", "C", "C"],
            "key": 0,
            "length": [1, 2, 9],
            "name": ["Quay", None, "Hill"],
        }
    )
    edges["id"] = pandas.array([5, 6, 7], "Int64")
    turns = pandas.DataFrame({"from_edge": [5.0], "to_edge": [6], "cost": [0.5]})
    nodes = pandas.DataFrame({"osmid": list("ABC"), "x": [0, 3, 3], "y": [0, 0, 4]}).set_index("osmid")
    graph = explorer.from_edges(edges.set_index(["u", "v", "key"]), turns, nodes)
    result = pickle.loads(pickle.dumps(route(graph, (1.5, 0.2), "C")))
    assert pandas.DataFrame(result.rows).values.tolist() == [
        ["5", "A", "B", "Quay", 1.5, 0.5, 0, 0.5],
        ["6", "B", "C", "", 4, 2.5, 0.5, 3],
    ]
    assert isinstance(graph, explorer.Graph) and isinstance(result, explorer.Result)
    assert repr(graph) == "<Graph '': 3 nodes, 3 edges, 0 bans, 1 turn cost>" and repr(result).startswith(
        "<Result: cost 3, 2 edges"
    )


@pytest.mark.parametrize(
    ("edges", "fault"),
    [
        ("edges.csv", "expected a DataFrame"),
        ({"source": [1], "target": [2, 3]}, "differ in length"),
        (
            {"source": [1, None], "target": [2, 3], "cost": [1, 1]},
            "edges: row 2, column 'source': it is empty",
        ),
        ({"source": [1], "target": [2], "cost": [math.nan]}, "row 1, column 'cost'"),
    ],
)
def test_bad_columns_say_what_is_wrong(edges, fault):
    with pytest.raises(explorer.InputError, match=fault):
        explorer.from_edges(edges)


@pytest.mark.parametrize("ban", [(1, 2, 3), [(1, 2), (2, 3)], [(1, 2, 0), (2, 3, 0)]])
def test_a_ban_on_a_graph_of_networkx(ban):
    roads = networkx.MultiDiGraph(crs="epsg:4326")
    roads.add_nodes_from((node, {"x": 9 + node / 1000, "y": 45}) for node in (1, 2, 3))
    roads.add_weighted_edges_from([(1, 2, 1), (2, 3, 1), (1, 3, 9), (1, 2, 4)], "length")
    result = route(explorer.from_networkx(roads, bans=[ban]), 1, 3)
    assert result.cost == (5 if ban[0] == (1, 2, 0) else 9) and result.original_nodes[
        :: len(result.nodes) - 1
    ] == ["1", "3"]


def test_an_undirected_grid_whose_nodes_are_pairs():
    grid = networkx.grid_2d_graph(2, 3)
    graph = explorer.from_networkx(grid, weight=None, bans=[[(0, 2), (0, 1), (0, 0)]])
    assert (route(graph, (0, 0), (0, 2)).cost, route(graph, (0, 2), (0, 0)).cost) == (2, 4)
    with pytest.raises(explorer.InputError, match="has no 'length'"):
        explorer.from_networkx(grid)


def test_two_whole_numbers_are_still_two_nodes():
    router = explorer.Router(explorer.load("sample:round-the-block"))
    assert router.route((1, 2), 3).cost == router.route(["n1", "n2"], "n3").cost


def test_graphml_answers_in_its_own_ids():
    with pytest.warns(UserWarning, match="no turn bans"):
        graph = explorer.load(Path(__file__).parents[2] / "faults" / "ids-like-ours.graphml")
    assert (
        route(graph, "n2", "depot").original_nodes == ["n2", "n1", "depot"]
        and route(graph, "n2", "n3").cost == 11
    )


def test_many_trips_are_shared_among_threads_and_keep_their_order(monkeypatch):
    graph, threads = explorer.load("sample:helsinki"), set()
    nodes = [graph.node_name(node) for node in range(0, graph.node_count, 5)]
    router, query = explorer.Router(graph), Engine.query
    monkeypatch.setattr(crew, "usable_cores", lambda: 2)
    monkeypatch.setattr(router._engine, "preparation_seconds", 0)
    monkeypatch.setattr(
        Engine, "query", lambda *arguments: threads.add(threading.get_ident()) or query(*arguments)
    )
    results = router.routes(pandas.DataFrame({"Source": nodes, "Target": nodes[::-1]}))
    assert [each.cost for each in results] == [
        router.route(*ends).cost for ends in zip(nodes, nodes[::-1], strict=True)
    ]
    assert len(threads) == 3
    with pytest.raises(explorer.InputError, match="trip 2: unknown node 'nowhere'"):
        router.routes([nodes[:2], (nodes[0], "nowhere")])
