"""Where pins land, and turning round at stops, by example."""

import math
import warnings
from pathlib import Path

import numpy as np
import pytest

import explorer
from explorer.engine.catalogue import METHODS
from explorer.engine.pins import landed
from explorer.engine.trip import Trip
from explorer.graph.space.geometry import EARTH_RADIUS
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.places import place_at
from explorer.support.progress import silent
from tests.helpers import graph_of

FAULTS = Path(__file__).parent.parent / "faults"
METRE = math.degrees(1 / EARTH_RADIUS)  # at the equator


def at(east, north):
    return f"@{east * METRE!r},{north * METRE!r}"


def high_street(more):
    """Ten blocks of 100 m, two-way, from n0 eastwards; and further lines, with positions in metres."""
    lines = ["coordinates: lonlat", "uturns: dead-ends"]
    lines += [f"n{node} @ {100 * node * METRE} 0" for node in range(11)]
    lines += [
        f"e{2 * n + 1} = 100: n{n} -> n{n + 1}\ne{2 * n + 2} = 100: n{n + 1} -> n{n}" for n in range(10)
    ]
    for line in more.split("; "):
        node, _, position = line.partition(" @ ")
        lines.append(
            f"{node} @ {' '.join(str(float(x) * METRE) for x in position.split())}" if position else line
        )
    return graph_of("\n".join(lines))


@pytest.mark.parametrize("kind", ["\ntunnel: e31 e32", ""])
@pytest.mark.parametrize("north", [45, 55])
def test_a_road_within_50_m_goes_before_a_nearer_tunnel(kind, north):
    graph = high_street(f"n20 @ 0 60; e30: n0 -> n20; n21 @ 1000 60; e31: n20 -> n21; e32: n21 -> n20{kind}")
    last_edge = explorer.Router(graph).route("n0", at(450, north)).edges[-1]
    assert last_edge == ("e9" if kind and north < 50 else "e31")


@pytest.mark.parametrize("name", ["layout.gpr", "layout.graphml"])
def test_stored_files_keep_their_tunnels(name):
    assert explorer.load(FAULTS.parent / "formats" / "released" / name).road_layout.tunnels.tolist() == [4]


def test_a_road_goes_before_a_nearer_ferry():
    graph = high_street("n20 @ 450 30; e30: n0 -> n20")
    graph.network.road_class[graph.edge_index("e30")] = 8
    assert explorer.Router(graph).route("n0", at(350, 25)).cost == pytest.approx(350)


RAMP = "n20 @ 500 900; e30 = 900: n5 -> n20"  # it can be reached, but not left
ISLAND = "n20 @ 200 300; n21 @ 400 300; e30 = 200: n20 -> n21; e31 = 200: n21 -> n20"


@pytest.mark.parametrize(
    ("more", "places", "cost"),
    [
        (RAMP, ["n0", at(510, 300)], 800),
        (RAMP, [at(510, 300), "n0"], 510),
        (RAMP, [at(510, 600), "n0"], math.inf),  # no other road within 500 m
        (RAMP, ["e30@0.1", "n0"], math.inf),  # only coordinates move
        (RAMP, [at(510, 100), at(510, 300)], 200),
        (RAMP, [at(510, 300), at(510, 100)], 110),
        (RAMP, ["n0", at(510, 300), "n10"], 1000),
        (ISLAND, [at(250, 300), at(350, 300)], 100),
        (ISLAND, [at(250, 300), "n21"], 150),
        (ISLAND, [at(250, 300), at(950, 10)], 700),
        (ISLAND, [at(250, 300), at(350, 300), "n10"], 750),  # the stop moves, and so the source must
    ],
)
def test_a_pin_leaves_a_road_that_cuts_it_off(more, places, cost):
    source, *stops, target = places
    assert explorer.Router(high_street(more)).route(source, target, stops).cost == pytest.approx(cost)


@pytest.mark.parametrize("more", [RAMP, ISLAND])
def test_a_matrix_lands_each_pair_as_a_route_does(more):
    places = ["n0", "n20", at(510, 100), at(510, 300), at(510, 600), at(250, 300), at(350, 300), at(950, 10)]
    router = explorer.Router(high_street(more))
    routes = [[router.route(source, target).cost for target in places] for source in places]
    with warnings.catch_warnings(action="error"):
        assert router.matrix(places, places) == pytest.approx(np.array(routes))


@pytest.mark.parametrize("name", ["snap-tunnel.osm", "snap-garage-ramp.osm", "snap-behind-bollard.osm"])
def test_a_click_and_a_converted_file_land_as_coordinates_on_the_extract_do(name, tmp_path):
    graph = explorer.load(FAULTS / name, cost="length")
    explorer.save(graph, tmp_path / "converted.gpr")
    routers = [explorer.Router(each) for each in (graph, explorer.load(tmp_path / "converted.gpr"))]
    atlas, rng = Atlas(graph, silent), np.random.default_rng(1)
    middle = (10.007, 50.0) if "tunnel" in name else (10.0028, 50.0001)
    for points in middle + rng.normal(0, 3e-4, (20, 2, 2)):
        names = [f"@{x!r},{y!r}" for x, y in points.tolist()]
        source, target = (place_at(graph, atlas, point, 0.0) for point in atlas.projection.project(points))
        clicked = landed(graph, Trip((source,), (target,)))
        costs = [router.route(*names).cost for router in routers]
        costs.append(routers[0].route(str(clicked.sources[0]), str(clicked.targets[0])).cost)
        assert costs == pytest.approx([costs[0]] * 3, abs=0.1) and costs[0] < math.inf


def test_a_far_pin_is_warned_of_and_a_swap_is_suggested_only_where_it_fits():
    router = explorer.Router(explorer.load("sample:helsinki"))
    with pytest.warns(UserWarning, match=r"km from the nearest road.*swapped.*@24.94,60.17$") as caught:
        router.route("@60.17,24.94", "@24.945,60.17")
    assert [each.filename for each in caught] == [__file__]
    with pytest.warns(UserWarning, match="where its pin lands.$"):
        router.matrix("@24.94,60.3", "@24.945,60.17")


STREET = """uturns: never
n1 @ 0 0
n2 @ 8 0
n3 @ 8 6
e1 = 8: n1 -> n2
e2 = 16: n2 -> n1
e3 = 6: n2 -> n3
e4 = 6: n3 -> n2
"""


@pytest.mark.parametrize("method", METHODS)
def test_a_route_turns_round_on_the_road(method):
    result = explorer.Router(graph_of(STREET), method).route("n1", "e2@0.5", "e3@0.5", turn_at_stops=True)
    assert (result.cost, result.length, result.legal) == (22, 18, True)
    assert (result.edges, result.nodes) == (["e1", "e3", "e4", "e2"], ["n1", "n2", "n2"])
    assert result.points.tolist() == [[0, 0], [8, 0], [8, 3], [8, 0], [4, 0]]
    assert [(leg.cost, leg.length) for leg in result.legs] == [(11, 11), (11, 7)]


@pytest.mark.parametrize(("rule", "cost"), [("", 24), (" # e2 = 5", 29), (" # e2", math.inf)])
def test_at_a_junction_only_the_policy_gives_way(rule, cost):
    router = explorer.Router(graph_of(STREET.replace("n1 -> n2", f"n1 -> n2{rule}")))
    assert router.route("n1", "n1", "n2", turn_at_stops=True).cost == cost
    assert not router.route("n1", "n1", "n2").found
