"""Directions: a step wherever a driver must choose, and none where the road merely bends."""

import json
import math
import pickle
import random

import pytest

import explorer
from explorer.graph.source.profile import VEHICLES
from explorer.graph.synthetic.generator import generate
from tests.helpers import graph_of
from tests.town import Town, at

STREET = {"highway": "residential"}
ONE_WAY = {**STREET, "oneway": "yes"}
MOTORWAY = {"highway": "motorway", "ref": "A 1"}
RAMP = {"highway": "motorway_link", "oneway": "yes"}


@pytest.fixture
def town():
    return Town()


@pytest.fixture
def drive(town, tmp_path):
    """The route through some places, which are in blocks of 111 m."""

    def drive(source, *others, turn_at_stops=False, **profile):
        graph = explorer.load(town.write(tmp_path / "town.osm"), **profile)
        source, *via, target = ("@{:.7f},{:.7f}".format(*at(*place)) for place in (source, *others))
        return explorer.Router(graph).route(source, target, via=via, turn_at_stops=turn_at_stops)

    return drive


def texts(result):
    return [step["text"] for step in result.steps]


def moves(result):
    return [(step["type"], step["modifier"]) for step in result.steps[1:-1]]


def roundabout(town, clockwise=False, **east_arm):
    """A ring around (0, 0) with four arms, each named for its direction."""
    angles = [math.radians(-degrees if clockwise else degrees) for degrees in range(0, 360, 30)]
    ring = [(round(0.2 * math.cos(angle), 4), round(0.2 * math.sin(angle), 4)) for angle in angles]
    town.way(*ring, ring[0], junction="roundabout", **STREET)
    for name, (x, y) in {"East": (1, 0), "North": (0, 1), "West": (-1, 0), "South": (0, -1)}.items():
        tags = {**STREET, "name": name, **(east_arm if name == "East" else {})}
        town.way((0.2 * x, 0.2 * y), (3 * x, 3 * y), **tags)


@pytest.mark.parametrize(
    ("east_arm", "vehicle", "number"),
    [
        ({}, "car", "3rd"),
        ({"oneway": "-1"}, "car", "2nd"),
        ({"highway": "service"}, "car", "2nd"),
        ({"hgv": "no"}, "car", "3rd"),
        ({"hgv": "no"}, "truck", "2nd"),
    ],
)
def test_a_roundabout_is_one_step_that_counts_the_exits_one_can_take(town, drive, east_arm, vehicle, number):
    roundabout(town, **east_arm)
    result = drive((0, -3), (-3, 0), vehicle=vehicle)
    assert texts(result)[1:] == [f"At the roundabout, take the {number} exit onto West", "Arrive on West"]
    assert moves(result) == [("roundabout", "left")] and not result.manoeuvres[1].clockwise


def test_a_roundabout_where_traffic_keeps_left(town, drive):
    roundabout(town, clockwise=True)
    first, third = drive((0, -3), (-3, 0)).manoeuvres[1], drive((0, -3), (3, 0)).manoeuvres[1]
    assert (first.exit, first.modifier, third.exit, third.modifier) == (1, "left", 3, "right")
    assert third.clockwise


def test_pins_on_a_roundabout(town, drive):
    roundabout(town)
    assert texts(drive((0, -3), (0.1, 0.1732), (-3, 0)))[1:-1] == [
        "Enter the roundabout",
        "Stop 1, then head west",
        "At the roundabout, take the 2nd exit onto West",
    ]


def test_a_ring_that_does_not_close_has_no_exits_to_count(town, drive):
    town.way((0, -3), (0, 0), name="South", **STREET)
    town.way((0, 0), (0.3, 0.3), (0, 0.6), junction="roundabout", **STREET)
    town.way((0, 0.6), (0, 3), name="North", **STREET)
    assert [kind for kind, _ in moves(drive((0, -3), (0, 3)))] == ["new name"]


def test_bends_and_side_streets_are_passed_in_silence(town, drive):
    town.way((0, 0), (0, 2), (0, 4), name="Main", **STREET)
    town.way((0, 4), (3, 4), (5, 5), name="Main", **STREET)
    town.way((-2, 2), (0, 2), (2, 2), name="Cross", **STREET)
    town.way((0, 4), (0, 5), highway="service")
    town.way((3, 4), (3, 2), name="Side", **STREET)
    assert texts(drive((0, 0), (5, 5))) == ["Head north on Main", "Arrive on Main"]
    assert texts(drive((0, 0), (2, 2)))[1] == "Turn right onto Cross"
    assert texts(drive((0, 0), (0, 5)))[1:] == ["Go straight", "Arrive"]


def test_a_street_that_turns_off_at_a_junction_is_told(town, drive):
    town.way((0, 0), (0, 2), (2, 2), name="Main", **STREET)
    town.way((0, 2), (0, 4), name="Lane", **STREET)
    assert texts(drive((0, 0), (2, 2)))[1] == "Turn right to stay on Main"
    assert texts(drive((0, 0), (0, 4)))[1] == "Go straight onto Lane"


def test_a_new_name_is_told_unless_it_is_soon_over(town, drive):
    for start, end, name in ((0, 2, "First"), (2, 2.4, "Square"), (2.4, 5, "Second")):
        town.way((0, start), (0, end), name=name, **STREET)
    result = drive((0, 0), (0, 5))
    assert moves(result) == [("new name", "straight")] and texts(result)[1] == "Continue onto Second"


@pytest.mark.parametrize(("east", "near", "far"), [(1, "right", "left"), (-1, "left", "right")])
def test_onto_a_motorway_and_off_it_however_shallow_the_angle(town, drive, east, near, far):
    town.way((0, 0), (0, 5), (0, 10), (0, 20), **MOTORWAY)
    town.way((east, 0), (east, 2), (east, 4), name="Feeder", highway="primary")
    town.way((east, 2), (0.1 * east, 4), (0, 5), **RAMP)
    town.way((0, 10), (0.1 * east, 13), (east, 14), **RAMP)
    town.way((east, 14), (4 * east, 17), name="Outlet", highway="primary")
    result = drive((east, 0), (4 * east, 17))
    assert texts(result)[1:4] == [
        f"Take the ramp on the {far} towards A 1",
        f"Merge {far} onto A 1",
        f"Take the exit on the {near} towards Outlet",
    ]
    assert [kind for kind, _ in moves(result)[:3]] == ["on ramp", "merge", "off ramp"]
    assert (result.steps[2]["name"], result.steps[2]["ref"]) == ("", "A 1")
    assert moves(drive((0, 0), (0, 20))) == []


def test_a_branch_of_a_fork_is_named_by_its_neighbour_and_not_by_its_angle(town, drive):
    town.way((0, 0), (0, 5), (0.5, 10), **MOTORWAY)
    town.way((0, 5), (2, 10), **MOTORWAY)
    assert moves(drive((0, 0), (0.5, 10))) == [("fork", "slight left")]


@pytest.mark.parametrize("west", [-0.12, 0.12])
def test_two_turns_through_a_median_are_one_uturn(town, drive, west):
    town.way((0, -3), (0, 0), (0, 3), name="Avenue", **ONE_WAY)
    town.way((west, 3), (west, 0), (west, -3), name="Avenue", **ONE_WAY)
    town.way((0, 0), (west, 0), (20 * west, 0), name="Cross", **STREET)
    result = drive((0, -3), (west, -3))
    assert moves(result) == [("turn", "uturn")] and result.manoeuvres[1].clockwise == (west > 0)
    assert moves(drive((0, -3), (20 * west, 0))) == [("turn", "left" if west < 0 else "right")]


def test_the_end_of_a_divided_road_is_a_uturn_but_a_mountain_hairpin_only_bends(town, drive):
    town.way((0, 0), (0, 2.5), (-0.06, 3), name="Avenue", **ONE_WAY)
    town.way((-0.06, 3), (-0.12, 2.5), (-0.12, 0), name="Avenue", **ONE_WAY)
    town.way((5, 0), (5.1, 3), name="Pass", **STREET)
    town.way((5.1, 3), (5.2, 0), name="Pass", **STREET)
    assert moves(drive((0, 0), (-0.12, 0))) == [("turn", "uturn")]
    assert moves(drive((5, 0), (5.2, 0))) == []


def test_a_ferry_is_boarded_and_left(town, drive):
    town.way((0, 0), (2, 0), name="Quay", **STREET)
    town.way((2, 0), (9, 0), route="ferry", motorcar="yes", name="Strait line")
    town.way((9, 0), (12, 0), name="Port Road", **STREET)
    assert texts(drive((0, 0), (12, 0)))[1:3] == [
        "Take the ferry: Strait line",
        "Leave the ferry onto Port Road",
    ]
    assert [step["type"] for step in drive((2, 0), (9, 0)).steps] == ["depart", "ferry", "arrive"]


def test_a_turn_at_a_stop_is_not_lost(town, drive):
    town.way((0, 0), (0, 2), (0, 4), name="Main", **STREET)
    town.way((0, 2), (2, 2), name="Side", **STREET)
    assert texts(drive((0, 0.5), (0, 1), (0, 2), (1, 2))) == [
        "Head north on Main",
        "Stop 1, then head north on Main",
        "Stop 2 on Main",
        "Turn right onto Side",
        "Arrive on Side",
    ]


@pytest.mark.parametrize("stop", [(0, 1), (0, 2)], ids=["on a road", "at a junction"])
def test_turning_round_at_a_stop_is_told_where_it_happens(town, drive, stop):
    town.way((0, 0), (0, 2), (0, 4), name="Main", **STREET)
    town.way((0, 2), (2, 2), name="Side", **STREET)
    result = drive((0, 0.5), stop, (0, 0.2), turn_at_stops=True)
    assert texts(result)[1:] == ["Stop 1 on Main", "Make a U-turn onto Main", "Arrive on Main"]
    assert result.steps[2]["location"] == pytest.approx(at(*stop), abs=1e-6)


def test_a_diagram_is_told_by_its_ids_with_turn_costs_where_they_are_paid():
    result = explorer.Router(explorer.load("sample:turn-costs")).route("e1@0.5", "e4@0.25", via=["e1@0.75"])
    assert [(each.text, each.cost, each.turn_cost) for each in result.manoeuvres] == [
        ("Head east on e1", 0.5, 0),
        ("Stop 1, then head east on e1", 0.5, 0),
        ("Turn left onto e4", 4.5, 4),
        ("Arrive on e4", 0, 0),
    ]


def test_without_coordinates_there_are_no_sides_and_no_lengths():
    router = explorer.Router(graph_of("e1: n1 -> n2\ne2: n2 -> n3\ne3: n3 -> n4\ne4: n3 -> n5\ne5: n6 -> n1"))
    result = router.route("n1", "n4")
    assert texts(result) == ["From n1, set off on e1 → e2", "At n3, go onto e3", "Arrive at n4"]
    assert {(step["modifier"], step["length"], step["location"]) for step in result.steps} == {(None,) * 3}
    assert texts(router.route("n2", "n2", via=["n2"])) == ["Start at n2", "Stop 1 at n2", "Arrive at n2"]
    assert router.route("n1", "n6").steps == []


def random_results(graph, count):
    router, chance = explorer.Router(graph), random.Random(1)

    def place():
        if chance.random() < 0.5:
            return graph.node_name(chance.randrange(graph.node_count))
        return f"{graph.edge_name(chance.randrange(graph.edge_count))}@{chance.choice([0, 0.3, 0.8, 1])}"

    trips = ((place(), place(), [place() for _ in range(chance.randrange(3))]) for _ in range(count))
    results = [
        (router.route(source, target, via, turn_at_stops=chance.random() < 0.5), len(via))
        for source, target, via in trips
    ]
    return [(result, stops) for result, stops in results if result.found]


GRAPHS = {
    **{
        each: lambda each=each: explorer.load("sample:helsinki-osm", vehicle=each, cost="drive")
        for each in VEHICLES
    },
    "plane": lambda: generate(300, seed=1),
    "diagram": lambda: explorer.load("sample:round-the-block"),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_steps_add_up_to_the_route_and_survive_pickling(name):
    results = random_results(GRAPHS[name](), 40)
    assert len(results) > 5
    for result, stops in results:
        steps = pickle.loads(pickle.dumps(result)).steps
        assert steps == json.loads(json.dumps(result.steps, allow_nan=False))
        assert sum(step["cost"] for step in steps) == pytest.approx(result.cost)
        assert sum(step["length"] for step in steps) == pytest.approx(result.length)
        types = [step["type"] for step in steps]
        assert (types[0], types.count("stop"), types[-1]) == ("depart", stops, "arrive")
        assert steps[0]["location"] == pytest.approx(result.points[0].tolist())
        assert steps[-1]["location"] == pytest.approx(result.points[-1].tolist())


@pytest.mark.parametrize("ending", ["gpr", "graphml"])
def test_a_converted_file_gives_the_steps_of_its_extract(town, tmp_path, ending):
    roundabout(town, clockwise=True)
    town.way((0, -9), (0, -6), (1, 9), **MOTORWAY)
    town.way((0, -6), (0, -3), **RAMP)
    extract = explorer.load(town.write(tmp_path / "town.osm"), left_hand=True)
    explorer.save(extract, tmp_path / f"town.{ending}")
    graphs = extract, explorer.load(tmp_path / f"town.{ending}")
    ends = [f"n{town.node(*place)}" for place in ((0, -9), (3, 0))]
    first, second = (explorer.Router(graph).route(*ends).manoeuvres for graph in graphs)
    assert [each.as_step() for each in first] == [each.as_step() for each in second]
    assert {"off ramp", "roundabout"} < {each.type for each in first} and graphs[1].road_layout.keeps_left
