"""On road-like graphs, where the hierarchies have several levels."""

import random
import subprocess
import sys
from dataclasses import replace

import pytest

import explorer
from explorer.engine import estimates
from explorer.engine.catalogue import SPEEDUPS, Options
from explorer.engine.engine import Engine
from explorer.engine.estimates import preparation_warning
from explorer.engine.queries import random_pairs
from explorer.engine.speedups import contraction
from explorer.engine.trip import trip_named
from explorer.graph.region import region_of
from explorer.graph.synthetic.generator import generate
from explorer.model.document import edits
from explorer.support.progress import Cancelled, silent
from tests.helpers import graph_of

GAINS = {"bidirectional": 1.1, "astar": 1.05, "reach": 1.5}


@pytest.fixture(scope="module")
def country():
    graph = generate(2500, seed=2, ban_share=0.2)
    return graph.with_bans(graph.bans, "dead-ends")


@pytest.mark.parametrize("method", ["node-splitting", "edge-graph"])
@pytest.mark.parametrize("speedup", [name for name in SPEEDUPS if name != "none"])
def test_exact_and_settles_fewer_states(country, method, speedup):
    plain, fast = Engine(country, Options(method)), Engine(country, Options(method, speedup))
    pairs = random_pairs(country, 150, 3)
    queries = [([s], [t]) for s, t in pairs] + [
        ([s for s, _ in pairs[:3]], [t for _, t in pairs[i : i + 12]]) for i in range(0, 120, 12)
    ]
    results = [(plain.route(*query), fast.route(*query)) for query in queries]
    for expected, result in results:
        assert result.cost == pytest.approx(expected.cost, rel=1e-12)
        assert result.legal
        assert not result.found or result.true_cost() == pytest.approx(result.cost, rel=1e-12)
    assert sum(r.settled for r, _ in results) > GAINS.get(speedup, 3) * sum(r.settled for _, r in results)


FRESH_PROCESS = """
import sys
from numba.core.dispatcher import Dispatcher
from explorer.engine.building import load_code
from explorer.engine.engine import Engine
from explorer.engine.catalogue import SPEEDUPS, Options
from explorer.engine.trip import trip_named
from explorer.graph.synthetic.generator import generate

def loaded():
    modules = [module for name, module in sys.modules.items() if name.startswith("explorer.")]
    return {(k.__name__, s) for m in modules for k in vars(m).values() if isinstance(k, Dispatcher) for s in k.signatures}

graph = generate(800, seed=1)
for speedup in SPEEDUPS:
    load_code(Options(speedup=speedup), must_compile=False)
    before = loaded()
    Engine(graph, Options(speedup=speedup)).route([0], [799])
    print(speedup, sorted({name for name, _ in loaded() - before} - {"_bind", "_bound_answer"}))  # bound untimed
"""


def test_no_reported_time_includes_loading_or_compiling_code():
    done = subprocess.run([sys.executable, "-c", FRESH_PROCESS], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines() == [f"{speedup} []" for speedup in SPEEDUPS]


def test_contraction_climbs_by_rank_to_a_meeting_point_unless_the_table_is_chosen(country):
    published, tabled = (
        Engine(country, Options(speedup="contraction", core_table=on)) for on in (False, True)
    )
    rank = published._searcher._query.hierarchy.rank
    router = explorer.Router(country, speedup="contraction")
    joined_by_table = 0
    for source, target in random_pairs(country, 20, 1):
        result, trace = published.traced_route([source], [target])
        quick, quick_trace = tabled.traced_route([source], [target])
        assert result.cost == pytest.approx(quick.cost)
        assert router.route(*map(country.node_name, (source, target))).settled == quick.settled
        children = trace.parent >= 0
        assert (rank[trace.state[children]] > rank[trace.state[trace.parent[children]]]).all()
        if result.found:
            assert trace.meeting_node in result.node_numbers
            assert set(result.links.tolist()) <= set(trace.edge.tolist())
            joined_by_table += quick_trace.meeting_node < 0
    assert joined_by_table > 10
    assert "Only contraction" in Options(speedup="reach", core_table=True).objection()


def test_prepared_data_is_reused_rebuilt_when_damaged_and_never_outdated(country, own_folders, monkeypatch):
    options, builds, build = Options(speedup="contraction"), [], contraction.contract
    query = ([3], [country.node_count - 3])
    first = Engine(country, options).route(*query)
    monkeypatch.setattr(contraction, "contract", lambda *arguments: builds.append(1) or build(*arguments))
    assert Engine(country, options).route(*query).edges == first.edges
    assert not builds

    (stored,) = own_folders.glob("cache/arrays/*.npz")
    data = bytearray(stored.read_bytes())
    data[len(data) // 2] ^= 1
    stored.write_bytes(data)
    assert Engine(country, options).route(*query).cost == first.cost
    assert len(builds) == 1

    middle = len(first.edges) // 2
    edited = edits.ban(country, first.edge_numbers[middle : middle + 2].tolist())
    detour = Engine(edited, options).route(*query)
    assert len(builds) == 2
    assert (
        detour.legal
        and detour.cost == pytest.approx(Engine(edited, Options()).route(*query).cost) != first.cost
    )


@pytest.mark.parametrize(
    "speedup", ["containers", "reach", "multi-level", "highway", "contraction", "landmarks", "arc-flags"]
)
def test_a_cancelled_preparation_leaves_nothing_behind(country, own_folders, speedup):
    def cancel(stage, share):
        raise Cancelled

    with pytest.raises(Cancelled):
        Engine(country, Options(speedup=speedup), cancel)
    assert not list(own_folders.glob("cache/arrays/*"))


def test_quadratic_preparations_warn_until_they_are_cached(country, monkeypatch):
    assert not preparation_warning(country, Options(speedup="reach"))
    monkeypatch.setattr("explorer.engine.estimates._WARN_FROM_SECONDS", 0.025)
    assert not preparation_warning(country, Options(speedup="contraction"))
    with pytest.warns(UserWarning, match=r"quadratically.*roughly \d"):
        explorer.Router(country, speedup="reach")
    assert not preparation_warning(country, Options(speedup="reach-landmarks"))


def test_a_combination_shows_what_each_of_its_parts_has_prepared(country):
    trip = trip_named(country, ["n1"], ["n900"])
    insight = Engine(country, Options(speedup="landmarks+arc-flags")).insight(trip)
    assert len(insight.marked_nodes) > 0
    assert len(insight.edge_region) == len(insight.edge_weight) == country.edge_count
    assert "landmarks" in insight.caption and "regions" in insight.caption


def test_landmarks_behind_very_dear_roads_still_tell_close_routes_apart():
    rng, side = random.Random(1), 12
    nodes = range(side * side)
    pairs = [(a, a + 1) for a in nodes if (a + 1) % side] + [(a, a + side) for a in nodes[:-side]]
    roads = [(*ends, 1 + rng.random() / 1000) for pair in pairs for ends in (pair, pair[::-1])]
    roads += [(*ends, 1e12) for a in nodes for ends in ((a, 1000 + a), (1000 + a, a))]
    graph = graph_of("\n".join(f"e{at} = {cost}: n{a} -> n{b}" for at, (a, b, cost) in enumerate(roads)))
    plain, guided = explorer.Router(graph), explorer.Router(graph, speedup="bidirectional+landmarks")
    for _ in range(500):
        trip = f"n{rng.choice(nodes)}", f"n{rng.choice(nodes)}"
        assert guided.route(*trip).cost == pytest.approx(plain.route(*trip).cost, rel=1e-13)


def test_the_estimate_follows_a_sample_and_the_cache(country, monkeypatch):
    """A sample that takes the square of its nodes in microseconds predicts just that of the whole."""
    monkeypatch.setattr(estimates, "SAMPLED_FROM_SECONDS", 0)
    monkeypatch.setattr(estimates, "_SAMPLE_SECONDS", 0.03)
    monkeypatch.setattr(estimates, "_LEAST_NODES", 10)
    monkeypatch.setattr(estimates, "_seconds_on", lambda region, *_: region.node_count**2 / 1e6)
    country, options = replace(country), Options(speedup="reach")  # a copy, as samples are remembered
    assert estimates.expected_seconds(country, options, silent) == pytest.approx(6.25, rel=0.05)
    Engine(country, options)
    assert estimates.expected_seconds(country, options, silent) == 0


def test_a_region_keeps_the_rules_inside_it(country):
    region = region_of(country, 600)
    assert 600 <= region.node_count < 620 and region.uturns == country.uturns
    kept = {tuple(region.network.edge_ids[list(region.bans.run(ban))]) for ban in range(region.bans.size)}
    edges = set(region.network.edge_ids.tolist())
    assert (
        kept == {run for run in map(country.bans.run, range(country.bans.size)) if edges >= set(run)} != set()
    )
