import csv
import json
import os
import re
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from click.testing import CliRunner
from PIL import Image

import explorer
from explorer.cli.main import commands
from explorer.engine.search.searcher import DijkstraSearcher
from explorer.formats.files import is_osm
from explorer.study.experiments import SPEEDUPS_STUDIED
from tests.helpers import ban_runs, sample_trip
from tests.oracle import random_model, random_queries

B = ("sample:appendix-b", "--from", "n1", "--to", "n4")


def run(*arguments, status=0, stdin=None):
    result = CliRunner().invoke(commands, list(map(str, arguments)), input=stdin)
    assert result.exit_code == status, result.output
    return result


def records(*arguments, **options):
    return [json.loads(line) for line in run("route", *arguments, "--json", **options).stdout.splitlines()]


def test_the_sample_extract_gives_each_vehicle_and_hour_its_own_route():
    assert is_osm("sample:helsinki-osm") and not is_osm("sample:helsinki") and not is_osm("sample:absent")
    source, target = sample_trip("helsinki-osm")
    trip = ("sample:helsinki-osm", "--from", source, "--to", target, "--cost", "drive")
    choices = [("--vehicle", vehicle) for vehicle in ("car", "bus", "truck", "bicycle")]
    choices += [("--at", "2026-03-02 08:00"), ("--at", "2026-03-02 20:00")]
    assert [round(records(*trip, *choice)[0]["cost"]) for choice in choices] == [151, 151, 228, 124, 151, 84]
    assert "OpenStreetMap contributors" in run("info", "sample:helsinki-osm").stdout


def test_json_has_one_object_for_each_query_and_method():
    exact, blind, naive = records(
        *B, "--method", "multi-label", "--method", "dijkstra", "--method", "naive", "--repeat", 3
    )
    assert exact.pop("seconds") > 0 and exact.pop("cpu_seconds") >= 0
    assert exact.pop("length") > 0
    assert [(step["type"], step["cost"]) for step in exact.pop("steps")][-1] == ("arrive", 0)
    assert exact == {
        "source": "n1",
        "target": "n4",
        "method": "multi-label",
        "speedup": "none",
        "baseline": False,
        "found": True,
        "cost": 5,
        "nodes": ["n1", "n3", "n4"],
        "edges": ["e2", "e5"],
        "original_nodes": ["n1", "n3", "n4"],
        "original_edges": ["e2", "e5"],
        "legal": True,
        "broken_bans": [],
        "settled": 5,
        "relaxed": 7,
        "compiled": True,
        "via": [],
        "leg_costs": [5],
        "chosen_source": "n1",
        "chosen_target": "n4",
    }
    assert (blind["legal"], blind["broken_bans"], blind["baseline"]) == (False, [["e1", "e5"]], True)
    assert (naive["found"], naive["cost"]) == (False, None)


def test_text_labels_the_baseline():
    assert re.search(
        r"dijkstra \(baseline: ignores bans\): cost 4, ILLEGAL.*broken bans: e1 e5",
        run("route", *B, "--method", "dijkstra").stdout,
        re.S,
    )


def test_standard_input_several_ends_and_seeded_queries():
    (record,) = records("-", "--from", "n1,n2", "--to", "n3", stdin="e1 = 5: n1 -> n3\ne2: n2 -> n3")
    assert (record["source"], record["nodes"]) == (["n1", "n2"], ["n2", "n3"])
    pairs = [
        [(r["source"], r["target"]) for r in records("sample:helsinki", "--random", 5, "--seed", seed, *more)]
        for seed, more in ((1, []), (1, ["--offline"]), (2, []))
    ]
    assert pairs[0] == pairs[1] != pairs[2] and len(set(pairs[0])) == 5


def test_the_output_s_ending_picks_its_format(tmp_path):
    (tmp_path / "a.gpr").write_text(
        'name: "<b>&"\ncoordinates: lonlat\nn1 @ 10 50\nn2 @ 11 51\ne1: n1 -> n2 via 10.5 50.25'
    )
    for ending in ("geojson", "GPX", "csv", "jsonl", "txt"):
        assert not run(
            "route", tmp_path / "a.gpr", "--from", "n1", "--to", "n2", "--output", tmp_path / f"r.{ending}"
        ).stdout
    assert json.loads((tmp_path / "r.geojson").read_text())["features"][0]["geometry"]["coordinates"] == [
        [10, 50],
        [10.5, 50.25],
        [11, 51],
    ]
    gpx = ElementTree.parse(tmp_path / "r.GPX")
    assert gpx.find(".//{*}name").text == "<b>&" and [
        float(p.get("lat")) for p in gpx.findall(".//{*}trkpt")
    ] == [50, 50.25, 51]
    steps = json.loads((tmp_path / "r.jsonl").read_text())["steps"]
    route = [(float(point.get("lat")), point.findtext("{*}name")) for point in gpx.findall(".//{*}rtept")]
    assert route == [(50, "Head north-east"), (51, "Arrive")] and steps[0]["text"] == route[0][1]
    assert next(csv.DictReader((tmp_path / "r.csv").read_text().splitlines()))["nodes"] == "n1 n2"
    assert (
        json.loads((tmp_path / "r.jsonl").read_text())["cost"] == 1
        and "cost 1, legal" in (tmp_path / "r.txt").read_text()
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("route", "absent.gpr", "--random", 1), "absent.gpr: cannot read"),
        (("route", "-", "--random", 1), "<stdin>:1: the file is empty"),
        (("route", *B[:-1], "n99"), "unknown node 'n99'"),
        (("route", *B[:3]), "go together"),
        (("route", B[0]), "either"),
        (("route", *B, "--method", "node-edge", "--speedup", "reach"), "dynamic method"),
        (("route", *B, "--output", "r.gpx"), "need longitude and latitude"),
        (("route", *B, "--output", "absent/r.txt"), "cannot write"),
        (("convert", "sample:long-ban", "-", "--plain"), "1 long ban"),
        (("convert", "sample:long-ban", "-", "--bans", 0.1), "for a graph with none"),
        (("convert", "sample:long-ban", "-", "--cost", "time"), "costs are fixed"),
        (("generate", "-", "--nodes", 1), "between 2 and"),
        (("generate", "-", "--nodes", 9, "--bans", 5), "between 0 and 1"),
        (("render", B[0], "a.bmp"), "must end in .png"),
        (("--method", "best"), "unknown method"),
    ],
)
def test_bad_input_exits_with_two(arguments, message, qapp):
    assert message in run(*arguments, status=2).stderr


def test_info():
    text = run("info", "sample:helsinki").stdout
    for line in (
        "nodes: 926",
        "bans: 44",
        "strong components: ",
        "redundant split nodes: ",
        "relation ",
        "closed to cars",
    ):
        assert line in text


def test_plain_output_is_appendix_c_says_what_it_drops_and_routes_alike(tmp_path):
    assert (
        "Dropped coordinates, edge shapes, street names"
        in run("convert", "sample:helsinki", tmp_path / "a.gpr", "--plain").stderr
    )
    grammar = r'name: "[^"]*"|//.*|e\d+ = [\d.]+: n\d+ -> n\d+( # e\d+(, e\d+)*)?'
    assert all(re.fullmatch(grammar, line) for line in (tmp_path / "a.gpr").read_text("utf-8").splitlines())
    costs = [
        [r["cost"] for r in records(graph, "--random", 40)]
        for graph in ("sample:helsinki", tmp_path / "a.gpr")
    ]
    assert costs[0] == pytest.approx(costs[1])
    assert "1 long ban" in run("convert", "sample:long-ban", "-", "--plain", "--drop-long-bans").stderr


def test_generating_and_adding_random_bans(tmp_path):
    run("generate", tmp_path / "bare.gpr.gz", "--nodes", 1000, "--bans", 0, "--seed", 3)
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        run("convert", tmp_path / "bare.gpr.gz", tmp_path / f"{name}.gpr", "--bans", 0.2, "--seed", seed)
    a, b, c = (ban_runs(explorer.load(tmp_path / f"{name}.gpr")) for name in "abc")
    assert a == b != c and len(set(a)) == 200


@pytest.mark.parametrize("method", ["node-splitting", "edge-graph"])
def test_any_dijkstra_routes_legally_on_an_exported_working_graph(tmp_path, method):
    for seed in range(20):
        model = random_model(seed)
        run("convert", "-", tmp_path / "w.graphml", "--working-graph", method, stdin=model.text())
        nodes = ElementTree.parse(tmp_path / "w.graphml").findall(".//{*}node")
        arrival = {int(node.get("id")): node.find("*[@key='node_arrival']").text for node in nodes}
        router = explorer.Router(explorer.load(tmp_path / "w.graphml"), "dijkstra")
        for sources, targets in random_queries(model, seed):
            assert router.route(sources, [arrival[node] for node in targets]).cost == pytest.approx(
                model.shortest(sources, targets)
            )


def test_render_needs_no_screen(tmp_path, monkeypatch):
    for name in ("DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    arguments = [
        "render",
        B[0],
        str(tmp_path / "a.png"),
        *B[1:],
        "--method",
        "naive",
        "--method",
        "node-edge",
        "--size",
        "900x500",
    ]
    subprocess.run([sys.executable, "-m", "explorer", *arguments], check=True)
    route = (np.array(Image.open(tmp_path / "a.png")) == (255, 247, 209)).all(axis=2)
    assert route.shape == (500, 900)
    assert route[:470, :450].sum() == 0 and route[:470, 450:].sum() > 500  # above the legend


def test_the_api_is_small_and_free_of_qt():
    script = "import explorer, sys; explorer.Router(explorer.load('sample:long-ban')); print(dir(explorer), 'PySide6' in sys.modules)"
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert (
        output.strip()
        == "['Graph', 'InputError', 'Result', 'Router', 'from_edges', 'from_networkx', 'load', 'save'] False"
    )


def test_the_study_writes_tables_and_figures_in_which_names_stay_text(tmp_path):
    (tmp_path / "a.gpr").write_text('name: "=1+1 <b>$x^$"\ne1: n1 -> n2 # e2\ne2: n2 -> n3\ne3: n2 -> n1')
    out = tmp_path / "new" / "study"
    assert (
        "Running the queries"
        in run(
            "study", tmp_path / "a.gpr", "sample:long-ban", "--output", out, "--queries", 5, "--speedups"
        ).stderr
    )
    assert sorted(path.name for path in out.glob("*.png")) == [f"figure-{n:02}.png" for n in range(5, 22)]
    assert np.array(Image.open(out / "figure-13.png")).std() > 20
    rows = list(csv.DictReader((out / "queries.csv").read_text("utf-8").splitlines()))
    assert len(rows) == 2 * 5 * (9 + 5 * 2 * len(SPEEDUPS_STUDIED)) and rows[0]["graph"] == "'=1+1 <b>$x^$"
    report = (out / "report.html").read_text("utf-8")
    assert "All exact methods agree" in report and "&lt;b&gt;" in report and "<b>" not in report


def test_the_study_notices_a_wrong_method(tmp_path, monkeypatch):
    search = DijkstraSearcher.search
    monkeypatch.setattr(DijkstraSearcher, "search", lambda *arguments: search(*arguments)._replace(cost=1.5))
    monkeypatch.setattr("explorer.study.figures.CHARTS", {})
    assert (
        "disagree" in run("study", "sample:long-ban", "--output", tmp_path, "--queries", 5, status=1).stderr
    )


def test_info_counts_the_ways_behind_an_entry_of_the_report():
    text = 'e1: n1 -> n2\nskipped: "1,200 ways" "no lanes"\nskipped: "way 7" "no lanes"\n'
    assert " 1201  no lanes" in run("info", "-", stdin=text).stdout


def test_a_first_program_runs_uncompiled_and_says_so(tmp_path):
    script = "import explorer; print(explorer.Router(explorer.load('sample:appendix-b')).route('n1', 'n4'))"
    environment = os.environ | {"GPR_EXPLORER_CACHE": str(tmp_path), "GPR_EXPLORER_QUICK_START": "1"}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert "cost 5" in done.stdout and "uncompiled" in done.stdout, done.stderr
    assert not list(tmp_path.glob("kernels/*.code"))
