"""Tables of edges and turns, as people save them and as we write them."""

import json
import math
import random
import struct
import warnings
from itertools import product

import pytest

import explorer
from tests.oracle import Model, random_model

EDGES = "id,source,target,cost\n1,A,B,1.5\n2,B,C,1234.5\n3,A,C,2000\n"
PG = "id,source,target,cost,reverse_cost\n4,1,2,1,1\n7,3,2,1,1\n8,2,4,1,1\n9,4,3,5,-1\n"


def cost(graph, source, target):
    return explorer.Router(graph).route(source, target).cost


@pytest.fixture
def load(load_text, tmp_path):
    def load(edges, turns=None, nodes=None, name="edges.csv", **options):
        for kind, text in (("turns", turns), ("nodes", nodes)):
            if text is not None:
                options[kind] = tmp_path / f"my-{kind}.txt"
                options[kind].write_text(text)
        return load_text(edges, name, **options)

    return load


@pytest.mark.parametrize(
    "text",
    [
        EDGES,
        EDGES.replace("\n", "\r\n").encode("utf-16"),
        EDGES.replace(",", "\t"),
        "Roads, spring survey\n\n" + EDGES.replace("\n", ",,\n,,,\n"),
        "sep=;\n" + EDGES.replace(",", ";").replace("1234.5", "1.234,5").replace("1.5", "1,5"),
        EDGES.replace("1234.5", '"1,234.5"').replace("source,target,cost", '"From" , TO,Weight'),
        'Straße,U,V,Länge,length\nx,A,B,9,1.5\nü,B,C,9,1234.5\n"a\nb",A,C,9,2e3'.encode("cp1252"),
    ],
)
def test_a_table_is_read_however_it_was_saved(load, text):
    result = explorer.Router(load(text)).route("A", "C")
    assert (result.cost, result.original_nodes, result.original_edges) == (1236, ["A", "B", "C"], ["1", "2"])


@pytest.mark.parametrize(
    ("edges", "turns", "fault"),
    [
        (EDGES.replace("1.5", "soon"), None, "edges.csv:2: row 2, column 'cost': “soon” is not a number"),
        (EDGES.replace("2000", ""), None, "row 4, column 'cost': it is empty"),
        (EDGES.replace("2000", '"2,000"'), None, "row 4, column 'cost': 2,000 is ambiguous"),
        (EDGES.replace("2,B", "2,"), None, "row 3, column 'source': it is empty"),
        (EDGES.replace("3,A", "1,A"), None, "row 4, column 'id': row 2 has this id too"),
        (EDGES.replace("1.5", "1,5"), None, "edges.csv:2: the row has more cells"),
        (EDGES.replace("2,B", '2,"B'), None, "edges.csv:3: a quotation mark is never closed"),
        ("1,2,3\n2,3,4\n", None, "edges.csv:1: the table has no header"),
        ("von,nach,km\na,b,1\n", None, r"no columns 'source' and 'target'.*von, nach, km"),
        ('id,wkt\n1,"LINESTRING (0 0, 1 1)"\n', None, "we do not guess how lines connect"),
        ("source,target,minutes\na,b,1\n", None, "choose one with --cost"),
        ("source,target,cost,wkt\na,b,1,POLYGON\n", None, "row 2, column 'wkt': this is no line"),
        (
            EDGES,
            "path,cost\n{1,2},-1\n",
            "my-turns.txt:2: row 2, column 'cost': a turn's cost must be from 0",
        ),
        (EDGES, "a,b\nx,y\n", "needs a column 'path'"),
    ],
)
def test_a_fault_names_file_row_and_column(load, edges, turns, fault):
    with pytest.raises(explorer.InputError, match=fault):
        load(edges, turns)


def test_columns_can_be_chosen(load):
    graph = load(
        "von;nach;km;minutes\na;b;1;7\n", cost="Minutes", columns={"source": "von", "target": "nach"}
    )
    assert cost(graph, "a", "b") == 7


def test_ids_are_texts_and_win_over_ours(load):
    graph = load("id,source,target,cost\ne2,n2,007,1\ne1,007,7,10\n7,7,n1,100\n")
    assert (cost(graph, "n2", 7), cost(graph, "007", "n1"), cost(graph, "7@0.5", "n1")) == (11, 110, 50)
    assert cost(graph.edited(costs={"e2": 5}), "n2", "007") == 5 and cost(graph, "n3", "n4") == 100


@pytest.mark.parametrize(
    ("turns", "there", "back"),
    [
        ("path\n", 2, 2),
        ('path,cost\n"{4,7}",Infinity\n', 7, 2),
        ("from_edge;to_edge\n7;4\n", 2, math.inf),
        ('path,cost\n"[4, 7]",1\n{4,7},2\n{7},0.5\n', 5.5, 2.5),
        ("path,cost\n4 7,\n4 -> 8 -> 9,10\n", 17, 2),
    ],
)
def test_pgrouting_s_restrictions(load, turns, there, back):
    graph = load(PG, turns)
    assert (graph.uturns, cost(graph, 1, 3), cost(graph, 3, 1)) == ("never", there, back)


def test_an_edit_by_own_ids_follows_how_the_roads_meet(load):
    graph = load(PG)
    assert cost(graph.edited(ban=[[4, 7]]), 1, 3) == 7 and cost(graph.edited(ban=[[4, 7]]), 3, 1) == 2
    assert (
        cost(graph.edited(close=[7]), 3, 1) == math.inf
        and cost(graph.edited(costs={"4 (back)": 9}), 2, 1) == 9
    )
    assert cost(graph, "4@0.25", 1) == 0.25


def test_a_turn_that_cannot_be_applied_is_told(load):
    with pytest.warns(
        UserWarning, match=r"2 turns of .* 4 → 99 in row 2: there is no edge '99'.*9 → 4 in row 3"
    ):
        assert load(PG, "path\n{4,99}\n{9,4}\n").bans.size == 0


def test_turns_under_another_name_are_not_passed_over_in_silence(load, tmp_path):
    (tmp_path / "turns.csv").write_text("path\n{4,7}\n")
    with pytest.warns(UserWarning, match="No turns were read. If turns.csv"):
        load(PG)


LINE = [(500000.0, 5000000.0), (500100.0, 5000000.0), (500100.0, 5000100.0)]
EWKB = struct.pack("<BIII6d", 1, 0x20000002, 32633, 3, *(each for point in LINE for each in point)).hex()


@pytest.mark.parametrize(
    ("geometry", "crs"),
    [
        ('"LINESTRING Z (500000 5000000 1, 500100 5000000 2, 500100 5000100 3)"', 32633),
        (
            '"SRID=32633;MULTILINESTRING((500000 5000000,500100 5000000),(500100 5000000,500100 5000100))"',
            None,
        ),
        (EWKB, None),
        (
            '"' + json.dumps({"type": "LineString", "coordinates": LINE}).replace('"', '""') + '"',
            "EPSG:32633",
        ),
    ],
)
def test_a_projected_network_comes_onto_the_globe(load, geometry, crs):
    graph = load(f"source,target,cost,reverse_cost,geom\na,b,1,1,{geometry}\n", crs=crs)
    result = explorer.Router(graph).route("b", (500050.0, 5000001.0))
    assert result.length == pytest.approx(150, rel=0.01)
    assert result.__geo_interface__["coordinates"][-1] == pytest.approx([15.000636, 45.153477], abs=1e-5)


def test_nodes_place_the_edges_and_turn_their_lines(load):
    graph = load(
        'source,target,cost,wkt\na,b,1,"LINESTRING (9 0, 6 1, 3 1, 0 0)"\n',
        nodes="id;x;y\na;0;0\nb;9;0\nc;5;5",
    )
    line = explorer.Router(graph).route("a", "b").__geo_interface__["coordinates"]
    assert line == [[0, 0], [3, 1], [6, 1], [9, 0]] and graph.node_count == 3 and not graph.lonlat


def random_tables(dice):
    """Returns tables as pgRouting has them, and the oracle's model of what they mean."""
    rows = [
        (edge, *dice.sample(range(1, 7), 2), *dice.choices([-1, 0, 1, 2.5, 7], k=2)) for edge in range(1, 13)
    ]
    rows = list({frozenset(row[1:3]): row for row in rows}.values())
    edges = {edge: (a, b, there) for edge, a, b, there, _ in rows if there >= 0}
    edges |= {-edge: (b, a, back) for edge, a, b, _, back in rows if back >= 0}
    model, turns = Model(list(range(1, 7)), edges, set(), "never", {}), {"path": [], "cost": []}
    for _ in range(8 if edges else 0):
        run = [dice.choice(list(edges))]
        for _ in range(dice.choice([1, 1, 2])):
            run += (
                dice.sample(onward, 1)
                if (onward := [e for e in model.exits(edges[run[-1]][1]) if e != -run[-1]])
                else []
            )
        if len(run) > 1:
            turns["path"].append([abs(edge) for edge in run])
            turns["cost"].append(price := dice.choice([None, math.inf, 1, 4]))
            if price in (None, math.inf):
                model.bans.add(tuple(run))
            else:
                model.prices[tuple(run)] = model.prices.get(tuple(run), 0) + price
    return (
        dict(zip(["id", "source", "target", "cost", "reverse_cost"], zip(*rows, strict=True), strict=True)),
        turns,
        model,
    )


@pytest.mark.parametrize("seed", range(20))
def test_random_tables_route_as_the_oracle_does_also_once_written(tmp_path, seed):
    edges, turns, model = random_tables(random.Random(seed))
    name = str if seed % 2 else "-{} x".format
    edges |= {part: list(map(name, edges[part])) for part in ("id", "source", "target")}
    turns["path"] = [list(map(name, path)) for path in turns["path"]]
    graph = explorer.from_edges(edges, turns, {"id": list(map(name, model.nodes))})
    explorer.save(
        graph, path := tmp_path / ["out.csv", "out.gpr", "out.tsv.gz", "out.graphml", "out.gprproj"][seed % 5]
    )
    routers = explorer.Router(graph), explorer.Router(explorer.load(path))
    for source, target in product(model.nodes, repeat=2):
        best = model.best_trip([source], [], [target])
        for router in routers:
            assert router.route(name(source), name(target)).cost == pytest.approx(
                best[1] if best else math.inf
            )


@pytest.mark.parametrize("seed", range(15))
def test_any_graph_written_as_tables_has_the_same_routes(load_text, tmp_path, seed):
    model = random_model(seed)
    graph = load_text(model.text())
    explorer.save(graph, tmp_path / "out.csv")
    names = [f"n{node}" for node in model.nodes[:12]]
    again = explorer.Router(explorer.load(tmp_path / "out.csv")).matrix(names, names)
    assert again == pytest.approx(explorer.Router(graph).matrix(names, names))


@pytest.mark.parametrize("name", ["city.csv", "city.geojson"])
def test_a_city_written_for_a_gis_has_the_same_routes(tmp_path, name):
    graph = explorer.load("sample:helsinki-osm", cost="drive")
    explorer.save(graph, tmp_path / name)
    again = explorer.load(tmp_path / name)
    nodes = [graph.node_name(node) for node in range(0, graph.node_count, 40)]
    assert explorer.Router(again).matrix(nodes, nodes) == pytest.approx(
        explorer.Router(graph).matrix(nodes, nodes)
    )
    assert (again.lonlat, again.unit, again.attribution) == (True, "s", graph.attribution)


def test_geojson_is_cut_at_the_antimeridian(load_text, tmp_path):
    graph = load_text("coordinates: lonlat\nn1 @ 179 -16\nn2 @ -179 -18\ne1: n1 -> n2")
    cut = {"type": "MultiLineString", "coordinates": [[[179, -16], [180, -17]], [[-180, -17], [-179, -18]]]}
    explorer.save(graph, tmp_path / "fiji.geojson")
    assert json.loads((tmp_path / "fiji.geojson").read_text())["features"][0]["geometry"] == cut
    assert explorer.Router(explorer.load(tmp_path / "fiji.geojson")).route(1, 2).__geo_interface__ == cut


def test_gpr_that_an_earlier_release_saved_as_csv_still_opens(load_text):
    assert load_text("// from, to\ne1 = 2: n1 -> n2\n", "old.csv").edge_count == 1


def test_a_project_follows_own_ids_when_rows_are_added(load, tmp_path):
    rows = "id,source,target,cost\nx,A,B,1\ny,B,C,1\nz,A,C,5\n"
    explorer.save(load(rows, "path\n").edited(ban=[["x", "y"]]), tmp_path / "work.gprproj")
    (tmp_path / "edges.csv").write_text(rows.replace("cost\n", "cost\nv,D,E,1\nw,E,F,1\n"))
    again = explorer.load(tmp_path / "work.gprproj")
    assert (cost(again, "A", "C"), cost(again, "D", "F")) == (5, 2)


def test_no_damage_to_a_table_gives_anything_but_a_graph_or_a_clear_error(load):
    dice = random.Random(1)
    edges = 'id,source,target,cost,reverse_cost,name,wkt\n4,1,2,1,1,"a, b","LINESTRING (0 0, 1 1, 2 0)"\n7,3,2,1.5,-1,,\n'
    pieces = ['"', ",", "\n", "{", "}", "-", "1e999", "nan", "inf", "9" * 30, ";", " ", "'", "é", "(", ""]
    for _ in range(400):
        texts = [edges, 'path,cost\n"{4,7}",2\n4 4,\n', "id,x,y\n1,0,0\n3,5,5\n"]
        for _ in range(dice.randint(1, 3)):
            which = dice.randrange(3)
            at = dice.randrange(len(texts[which]))
            texts[which] = texts[which][:at] + dice.choice(pieces) + texts[which][at + dice.randrange(3) :]
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                load(*texts)
        except explorer.InputError as error:
            assert ".csv" in str(error) or ".txt" in str(error)


def test_ids_that_pandas_wrote_with_a_point_are_the_same_nodes(load):
    assert cost(load("source,target,cost\n1,2.0,1\n2,3.0,1\n"), 1, 3) == 2
