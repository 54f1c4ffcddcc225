"""Trips, places and turn costs by example, with answers worked out by hand."""

import json
import math
import os
import pickle
import random
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import explorer
from explorer.engine.catalogue import METHODS, Options
from explorer.engine.engine import Engine
from explorer.engine.export import as_plain_graph
from explorer.engine.locating import edge_line, edge_part, locate, step_lengths
from explorer.engine.methods import node_splitting
from explorer.engine.search.searcher import DijkstraSearcher
from explorer.engine.search.steering import Steering
from explorer.engine.statistics import statistics
from explorer.engine.trip import Place, Trip, place_named, trip_named
from explorer.formats.routes import Track, write_tracks
from explorer.graph.draft import Draft, build_graph
from explorer.graph.source.mapped import Recorded
from explorer.support.progress import Cancelled, silent
from tests.engine.test_trips import instance
from tests.helpers import graph_of

EXACT = [name for name, method in METHODS.items() if not method.flaw]
STREET = """
n1 @ 0 0 "Station"
n2 @ 8 0
n3 @ 8 6
e1 = 8: n1 -> n2 # e3 = 1.5
e2 = 16: n2 -> n1
e3 = 6: n2 -> n3
e4 = 6: n3 -> n2
"""
OSM = """<osm version="0.6">
<node id="1" lon="10" lat="50"/><node id="7" lon="10.001" lat="50"/><node id="2" lon="10.004" lat="50"/>
<node id="3" lon="10.005" lat="50"/><node id="4" lon="10.004" lat="50.001"/>
<way id="1"><nd ref="1"/><nd ref="7"/><nd ref="2"/><tag k="highway" v="residential"/></way>
<way id="2"><nd ref="3"/><nd ref="2"/><nd ref="4"/><tag k="highway" v="residential"/></way>
</osm>"""


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize(
    ("source", "target", "cost", "edges", "nodes", "length"),
    [
        ("e1@0.25", "n2", 6, "e1", "n2", 6),
        ("Station", "e3@0.5", 8 + 1.5 + 3, "e1 e3", "n1 n2", 11),
        ("e1@0.25", "e1@0.75", 4, "e1", "", 4),
        ("e1@0.75", "e1@0.25", 2 + 16 + 2, "e1 e2 e1", "n2 n1", 12),
        ("@6,1", "@2,-3", 8, "e2", "", 4),
        ("@6,1", "@9,7", 2 + 1.5 + 6, "e1 e3", "n2 n3", 8),
    ],
)
def test_places_on_a_road(method, source, target, cost, edges, nodes, length):
    result = explorer.Router(graph_of(STREET), method).route(source, target)
    assert (result.cost, result.edges, result.nodes) == (cost, edges.split(), nodes.split())
    assert result.length == length == np.hypot(*np.diff(result.points, axis=0).T).sum()


@pytest.mark.parametrize("method", EXACT)
def test_a_stop_forgets_no_ban(method):
    graph = explorer.load("sample:round-the-block")
    router = explorer.Router(graph, method)
    assert router.route("n1", "n2").cost + router.route("n2", "n3").cost == 4
    result = router.route("n1", "n3", via="n2")
    assert (result.cost, result.legal, len(result.legs)) == (10, True, 2)


def test_an_osm_node_inside_a_way_is_a_place(load_text):
    router = explorer.Router(load_text(OSM, "way.osm", cost="length"))
    whole = router.route("n1", "n2").cost
    assert router.matrix(["n1", "n7"], ["n7", "n1", "n2"]) == pytest.approx(
        whole * np.array([[0.25, 0, 1], [0, 0.25, 0.75]])
    )
    assert router.route("n1", "7").length == pytest.approx(whole / 4, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("e1@1.5", "from 0 to 1"),
        ("e9@0.5", "unknown edge 'e9'"),
        ("e1", "written e5@0.25"),
        ("@1", "@X,Y"),
        ("@1e999,0", "too large"),
        (b"n1", "unknown node"),
    ],
)
def test_bad_places_are_explained(name, message):
    with pytest.raises(explorer.InputError, match=message):
        explorer.Router(graph_of(STREET)).route("n1", "n2", via=[name])


def test_a_point_needs_coordinates_on_the_globe():
    with pytest.raises(explorer.InputError, match="no coordinates"):
        explorer.Router(graph_of("e1: n1 -> n2")).route("@0,0", "n2")
    with pytest.raises(explorer.InputError, match="longitude"):
        explorer.Router(explorer.load("sample:helsinki")).matrix("@60,124", "@60,124")


def test_a_place_reads_back_as_it_is_written():
    for place in (
        Place(node=2),
        Place(edge=3, fraction=0.125),
        Place(None, 1, 1.0, True),
        Place(point=(-1.5, 2)),
    ):
        assert place_named(graph_of(STREET), str(place)) == place


def test_the_nearest_road_is_the_nearest_of_all():
    graph, rng = (
        replace(explorer.load("sample:helsinki"), recorded=Recorded()),
        random.Random(1),
    )  # no tunnels
    lines = [edge_line(graph, edge) for edge in range(graph.edge_count)]
    start, end = (np.concatenate([line[part] for line in lines]) for part in (slice(-1), slice(1, None)))
    samples = (start + np.linspace(0, 1, 60)[:, None, None] * (end - start)).reshape(-1, 2)
    for _ in range(10):
        point = samples[rng.randrange(len(samples))] + [rng.gauss(0, 1e-3), rng.gauss(0, 1e-3)]
        node, edge, fraction = locate(graph, Place(point=tuple(point)))[0]
        found = graph.network.position[node] if edge < 0 else edge_part(graph, edge, 0, fraction)[-1]
        best = samples[np.hypot(*((samples - point) * [math.cos(math.radians(point[1])), 1]).T).argmin()]
        to_found, to_best = step_lengths(graph, np.array([found, point, best]))
        assert to_found <= to_best + 0.05


@pytest.mark.filterwarnings("ignore:.*from the nearest road")
def test_the_date_line_is_no_gap(tmp_path):
    graph = graph_of(
        "coordinates: lonlat\nn1 @ 179 0\nn2 @ -179 0\nn3 @ 170 0\ne1 = 8: n1 -> n2\ne2: n3 -> n1"
    )
    result = explorer.Router(graph).route("n1", "@-179.5,0.1")
    assert (result.cost, result.points[-1].tolist()) == (pytest.approx(6), pytest.approx([-179.5, 0]))
    write_tracks(graph, [Track("", np.array([[180, 0], [179.99999999, 0]]), {})], str(tmp_path / "a.gpx"))
    assert (tmp_path / "a.gpx").read_text().count('lon="-180.0000000"') == 2


def test_a_dearer_entry_wins_an_exit_whose_turn_is_cheaper():
    graph = graph_of("e1 = 1: n1 -> n2 # e3 = 10\ne2 = 4: n1 -> n2\ne3: n2 -> n3\ne4 = 20: n2 -> n4")
    result, trace = Engine(graph, Options("multi-label")).traced_query(trip_named(graph, ["n1"], ["n3"]))
    exits = {
        trace.cost[label]: [*map(graph.edge_name, trace.allowed_exits(label, trace.made_by(1)))]
        for label in trace.queue_at(1)
    }
    assert (exits, result.edges, result.cost) == ({1: ["e4"], 4: ["e3"]}, ["e2", "e3"], 5)


def test_the_baselines_are_judged_at_their_true_cost():
    graph = graph_of("e1 = 1: n1 -> n2 # e3 = 10\ne2 = 4: n1 -> n2\ne3: n2 -> n3")
    for baseline in ("dijkstra", "naive"):
        router = explorer.Router(graph, baseline)
        assert router.route("n1", "n3").cost == router.matrix("n1", "n3").item() == 12


@pytest.mark.parametrize(
    "options", [*map(Options, METHODS), Options(speedup="bidirectional"), Options(dummy_nodes=True)], ids=str
)
def test_a_trace_runs_through_the_legs(options):
    graph = explorer.load("sample:helsinki")
    roads = explorer.Router(graph, "naive").route(graph.node_name(3), graph.node_name(600))
    first, stop, last = (f"{roads.edges[at]}~0.5" for at in (2, len(roads.edges) // 2, -3))
    trip = trip_named(graph, [first], [last], [roads.nodes[12], stop])
    result, trace = Engine(graph, options).traced_query(trip)
    assert result.found and trace.steps == result.settled == len(trace.node[trace.taken])
    assert sorted({search.leg for search in trace.searches}) == [0, 1, 2]
    for position in {*(search.first_step for search in trace.searches), *range(0, trace.steps, 37)}:
        waiting = trace.queue_at(position)
        assert trace.taken[position] in waiting and len(waiting) == trace.queue_sizes[position]
        assert all(trace.parent[child] == trace.taken[position] for child in trace.children(position + 1))
    last = trace.searches[-1].first_label + options.dummy_nodes
    driven = np.array(trace.path_to(last), int)
    assert len(driven) > 10 and np.all(graph.network.head[driven[:-1]] == graph.network.tail[driven[1:]])


def test_a_private_target_does_not_flood_the_map_and_no_penalty_shows():
    text = "\n".join(f"e{2 * n}: n{n} -> n{n + 1}\ne{2 * n + 1}: n{n + 1} -> n{n}" for n in range(1, 200))
    graph = graph_of(text)
    graph.network.access[np.isin(graph.network.edge_ids, [6, 7])] = 1  # a gate before n1, n2 and n3
    engine = Engine(graph, Options())
    for source, target in ((6, 1), (1, 6)):
        result, trace = engine.traced_query(Trip((Place(source),), (Place(target),)))
        assert result.cost == trace.cost[trace.taken].max() == 5 and result.settled < 12


@pytest.mark.parametrize("method", ["node-splitting", "edge-graph"])
def test_an_exported_working_graph_carries_the_turn_costs(method):
    for seed in (3, 4, 5, 8, 12, 16):
        graph = instance(seed)[1]
        plain, node_columns, _ = as_plain_graph(graph, Options(method))
        names = [graph.node_name(node) for node in range(graph.node_count)]
        arrivals = [f"n{node_columns['arrival'][plain.node_index(name)]}" for name in names]
        assert graph.prices.size and not plain.prices.size + plain.bans.size
        expected = explorer.Router(graph).matrix(names, names)
        assert explorer.Router(plain, "dijkstra").matrix(names, arrivals) == pytest.approx(expected)


def test_online_node_splitting_reads_the_roads_and_the_bans_themselves():
    graph = graph_of("e1: n1 -> n2 # e2\ne2: n2 -> n3\ne3 = 5: n2 -> n3")
    working = node_splitting.build(graph)
    assert working.adapter.head is graph.network.head and working.adapter.cost is graph.network.cost
    searcher = DijkstraSearcher(Steering(working))
    ends = working.starts.at(graph.node_index("n1")), working.goals.at(graph.node_index("n3"))
    assert searcher.search(*ends, math.inf, silent).cost == 6
    working.adapter.turns.forbidden[0] ^= 0b11  # ban the other turn instead
    assert searcher.search(*ends, math.inf, silent).cost == 2


@pytest.mark.parametrize("speedup", ["none", "contraction", "multi-level"])
def test_a_result_pickles_without_its_graph(speedup):
    graph = explorer.load("sample:helsinki")
    result = explorer.Router(graph, speedup=speedup).route(graph.node_name(3), graph.node_name(600))
    stored = pickle.dumps(result)
    for copy in (pickle.loads(stored), pickle.loads(pickle.dumps(pickle.loads(stored)))):
        for name in ("found", "cost", "nodes", "edges", "legal", "broken_bans", "settled", "length", "legs"):
            assert getattr(copy, name) == getattr(result, name)
    assert len(stored) < len(pickle.dumps(graph.network)) / 4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"graph": "city.gpr"}, r"explorer.load\(\), not str"),
        ({"graph": None}, "not NoneType"),
        ({"method": ["naive"]}, "unknown method"),
        ({"speedup": None}, "unknown speed-up"),
        ({"uturns": np.zeros(2)}, "unknown U-turn policy"),
    ],
)
def test_wrong_arguments_are_explained(arguments, message):
    with pytest.raises(explorer.InputError, match=message):
        explorer.Router(**{"graph": graph_of(STREET), **arguments})


def test_a_hub_takes_little_memory_and_can_be_cancelled():
    leaves, hub = np.arange(1, 10_001), np.zeros(10_000, int)
    ids = np.arange(20_000)
    graph = build_graph(
        Draft(ids, np.append(hub, leaves), np.append(leaves, hub), np.ones(20_000), uturns="never")
    )
    stages = []

    def cancel(stage, share):
        stages.append(stage)
        raise Cancelled

    with pytest.raises(Cancelled):
        statistics(graph, cancel)
    engine = Engine(graph, Options())
    assert stages and engine.working.adapter.turns.forbidden.nbytes < 13e6
    assert engine.query(trip_named(graph, ["n1"], ["n2"])).cost == 2


UNCOMPILED = """
import json, explorer
from explorer.engine.catalogue import METHODS, SPEEDUPS
from tests.engine.test_trips import instance, name_of, route_of
answers = []
for options in [{"method": name} for name in METHODS] + [{"speedup": name} for name in SPEEDUPS]:
    for seed in (1, 16):
        _, graph, trips = instance(seed)
        router = explorer.Router(graph, **options)
        results = [route_of(router, places) for places in trips[:4]]
        names = [*map(name_of, trips[0])]
        answers.append([router.matrix(names, names).tolist(), [(r.cost, r.edges, r.settled, r.relaxed) for r in results]])
print(json.dumps(answers))
"""


def test_kernels_give_the_same_results_uncompiled():
    answers = []
    for disabled in ("0", "1"):
        done = subprocess.run(
            [sys.executable, "-c", UNCOMPILED],
            env=os.environ | {"NUMBA_DISABLE_JIT": disabled},
            cwd=Path(__file__).parents[2],
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        answers.append(json.loads(done.stdout))
    assert answers[0] == answers[1]
