import math
from datetime import datetime
from itertools import permutations

import pytest

import explorer
from explorer.formats.osm.released import released_runs
from explorer.graph.source.mapped import Closure
from explorer.graph.source.profile import VEHICLES, Profile
from tests.formats.osm.maps import TURN, document, edge_between, objects
from tests.helpers import contents

MIXED = document(
    objects(
        [("restriction:hgv=no_left_turn", TURN)],
        way_tags={
            23: "maxheight=3",
            26: "highway=cycleway",
            34: "oneway=yes",
            37: "motor_vehicle:conditional=no @ (07:00-10:00)",
        },
        node_tags={4: "barrier=bollard"},
    )
)


def price(graph, *nodes):
    return graph.price_of([edge_between(graph, *nodes[:2]), edge_between(graph, *nodes[1:])])


def test_another_profile_needs_no_file_and_keeps_the_edge_ids(load_text, tmp_path):
    choices = [
        {"vehicle": vehicle, "cost": cost, "at": at}
        for vehicle in VEHICLES
        for cost, at in (("length", None), ("drive", "2026-03-02 08:00"))
    ]
    loaded = [load_text(MIXED, "map.osm", **each) for each in choices]
    (tmp_path / "map.osm").unlink()
    ends = {}
    for each, expected in zip(choices, loaded, strict=True):
        switched = loaded[0].mapped.graph_for(Profile.of(**each))
        assert contents(switched) == contents(expected)
        assert switched.profile == Profile.of(**each)
        for edge, (tail, head, *_) in contents(switched)["edges"].items():
            assert ends.setdefault(edge, (tail, head)) == (tail, head)
    assert len({graph.edge_count for graph in loaded}) > 2


def test_each_closed_road_and_barrier_names_its_tag(load_text):
    graph = load_text(MIXED, vehicle="truck", at="2026-03-02 08:00")
    mapped, closed = graph.mapped, graph.closed_roads
    causes = {mapped.ends_of(edge): mapped.closure(edge) for edge in closed.edge_ids.tolist()}
    too_low = Closure("limit", "maxheight=3", "too low for trucks")
    too_early = Closure(
        "hour", "motor_vehicle:conditional=no @ (07:00-10:00)", "closed to trucks at this time"
    )
    one_way = Closure("one-way", "oneway=yes", "one-way")
    assert causes == {(2, 3): too_low, (3, 2): too_low, (4, 3): one_way, (3, 7): too_early, (7, 3): too_early}
    assert [closed.closures[number] for number in closed.closure] == list(causes.values())
    assert closed.reverse_is_open.tolist() == [cause == one_way for cause in causes.values()]
    assert closed.points[closed.first[2] : closed.first[3]].tolist() == [[0.003, 0], [0.002, 0]]
    assert {node: cause.tag for node, cause in mapped.barriers.items()} == {4: "barrier=bollard"}

    assert not explorer.Router(graph).route("n9", "n1").found
    assert explorer.Router(mapped.opened()).route("n9", "n1").nodes == ["n9", "n4", "n3", "n2", "n1"]


def test_turns_cost_by_angle_and_side(load_text):
    text = document(objects())
    graph = load_text(text, cost="drive")
    assert [price(graph, 1, 2, onward) for onward in (6, 5, 3)] == pytest.approx([2.1, 7.3, 0], abs=0.05)
    assert price(graph, 1, 2, 1) == pytest.approx(29.5, abs=0.05)
    assert price(graph, 2, 1, 2) == 20
    on_the_left = load_text(text, cost="drive", left_hand=True)
    assert [price(on_the_left, 1, 2, onward) for onward in (6, 5)] == [
        price(graph, 1, 2, 5),
        price(graph, 1, 2, 6),
    ]
    assert load_text(text).prices.size == 0


def test_a_turn_is_taken_across_pieces_of_no_length(load_text):
    """Nodes 21 and 22 lie on node 2, and each has one of the crossing's roads."""
    twins = [f'<node id="{n}" lon="0.001" lat="0"/>' for n in (21, 22)]
    ways = {1: [1, 2], 2: [2, 21], 3: [21, 22], 4: [2, 6], 5: [21, 3], 6: [22, 5]}
    apart = explorer.Router(load_text(document([*twins, *objects([], ways)]), cost="drive"))
    joined = explorer.Router(load_text(document(objects()), cost="drive"))
    for trip in permutations(("n1", "n3", "n5", "n6"), 2):
        assert apart.route(*trip).cost == pytest.approx(joined.route(*trip).cost)


def test_a_bend_costs_nothing_even_where_a_cycleway_joins(load_text):
    graph = load_text(document(objects([], {1: [1, 2, 5], 2: [2, 3]}, {2: "highway=cycleway"})), cost="drive")
    assert price(graph, 1, 2, 5) == 0


@pytest.mark.parametrize(
    ("text", "there", "back"),
    [
        ("highway=traffic_signals", 2, 2),
        ("highway=traffic_signals traffic_signals:direction=backward", 0, 2),
        ("highway=stop direction=forward", 2, 0),
        ("highway=give_way", 1, 1),
        ("barrier=lift_gate", 60, 60),
        ("barrier=lift_gate access=yes", 0, 0),
    ],
)
@pytest.mark.parametrize("ways", [{1: [1, 2, 3]}, {1: [1, 2], 2: [2, 3]}], ids=["inside", "between"])
def test_signs_and_gates_delay_those_who_pass(load_text, ways, text, there, back):
    def seconds(node_tags):
        router = explorer.Router(load_text(document(objects([], ways, node_tags=node_tags)), cost="drive"))
        return router.route("n1", "n3").cost, router.route("n3", "n1").cost

    plain, _ = seconds({})
    assert seconds({2: text}) == pytest.approx((plain + there, plain + back))


@pytest.mark.parametrize(("turning", "keeps_left"), [(1, False), (-1, True)])
def test_roundabouts_tell_on_which_side_traffic_keeps(load_text, turning, keeps_left):
    angles = [turning * step * math.tau / 40 for step in range(40)]
    nodes = [
        f'<node id="{100 + n}" lon="{1 + math.cos(a) / 1e3}" lat="{math.sin(a) / 1e3}"/>'
        for n, a in enumerate(angles)
    ]
    ring = objects([], {90: [*range(100, 140), 100]}, {90: "junction=roundabout"})[-1]
    graph = load_text(document([*objects(), *nodes, ring]), cost="drive")
    assert (price(graph, 1, 2, 5) < price(graph, 1, 2, 6)) == keeps_left


@pytest.mark.parametrize(("oncoming_east", "keeps_left"), [(-1, False), (1, True)])
def test_without_roundabouts_divided_roads_tell_the_side(load_text, oncoming_east, keeps_left):
    nodes, ways = [], {}
    for step in range(13):
        nodes.append(f'<node id="{100 + step}" lon="1" lat="{step / 1e3}"/>')
        nodes.append(f'<node id="{200 + step}" lon="{1 + oncoming_east / 1e4}" lat="{step / 1e3}"/>')
    for step in range(12):
        ways[100 + step] = [100 + step, 101 + step]  # northbound
        ways[200 + step] = [201 + step, 200 + step]
    divided = objects([], ways, dict.fromkeys(ways, "highway=primary oneway=yes"))[-len(ways) :]
    graph = load_text(document([*objects(), *nodes, *divided]), cost="drive")
    assert (price(graph, 1, 2, 5) < price(graph, 1, 2, 6)) == keeps_left


def test_the_first_releases_edge_ids_are_translated(load_text):
    """It had no edge for way 1 nor against way 3, and no node where the cycleway meets way 2."""
    ways = {1: [2, 6], 2: [1, 10, 2], 3: [2, 5], 4: [10, 7]}
    graph = load_text(
        document(objects([], ways, {1: "access=private", 3: "oneway=yes", 4: "highway=cycleway"}))
    )
    translate = released_runs(graph)
    assert [graph.mapped.ends_of(edge) for edge in translate([[1, 1, 2], [3, 2, 5]])] == [(10, 2), (2, 5)]
    there_and_back = translate([[1, 1, 2], [2, 2, 1], [1, 1, 2]])
    assert [graph.mapped.ends_of(edge) for edge in there_and_back] == [(10, 2), (2, 10), (10, 1), (1, 10)]
    assert translate([[1, 1, 2], [3, 2, 6]]) is translate([[1, 1, 2], [9, 2, 5]]) is None


def test_a_profile_survives_as_settings():
    profile = Profile.of("drive", "bus", "2026-03-02T08:00+01:00", True, "1,2,3.5,4")
    assert profile.at == datetime(2026, 3, 2, 8)
    assert Profile.of(**profile.settings()) == profile
    assert Profile().settings() == {}


@pytest.mark.parametrize(
    "choice",
    [
        {"vehicle": "tank"},
        {"cost": 3},
        {"at": "2026-03-02"},
        {"at": "soon"},
        {"bbox": (1, 2, 3)},
        {"bbox": "1,4,3,2"},
        {"bbox": "1,2,nan,4"},
    ],
)
def test_bad_choices_are_refused(choice):
    with pytest.raises(explorer.InputError):
        Profile.of(**choice)


def test_only_a_table_has_costs_of_any_name():
    with pytest.raises(explorer.InputError, match=r"cost.*fuel"):
        explorer.load("sample:helsinki", cost="fuel")
