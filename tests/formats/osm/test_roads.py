from datetime import datetime
from pathlib import Path

import pytest

import explorer
from explorer.formats.osm.rules import hours, measures
from explorer.formats.osm.rules.conditions import Situation
from explorer.formats.osm.rules.passages import read_node
from explorer.formats.osm.rules.speeds import read_pace
from explorer.formats.osm.rules.tags import read_road
from explorer.formats.osm.rules.vehicles import VEHICLES
from explorer.graph.graph import CLOSED, DESTINATION, OPEN
from tests.formats.osm.maps import TURN, banned_walks, document, edge_between, objects, tag_xml, tags
from tests.helpers import contents

FAULTS = Path(__file__).parent / "faults"
MARKS = {OPEN: "+", DESTINATION: "d", CLOSED: "-"}
MONDAY_AT_8 = datetime(2026, 3, 2, 8)


def marks(text, vehicle, at=None):
    """Forward and backward: + is open, d destination-only, - closed."""
    rulings = read_road(tags("highway=residential " + text), Situation(VEHICLES[vehicle], at))
    return "".join(MARKS[ruling.access] for ruling in rulings)


@pytest.mark.parametrize(
    "row", (FAULTS / "expected.tsv").read_text().splitlines()[1:], ids=lambda row: row.split()[1]
)
def test_files_that_were_misread(row):
    _, name, source, target, right = row.split("\t")
    result = explorer.Router(explorer.load(FAULTS / name)).route(source, target)
    kind, *expected = right.split()
    assert result.found
    if kind == "nodes":
        assert [node for node in result.nodes if node != "n7"] == expected
    if kind == "cost":
        assert result.cost == float(expected[0])


@pytest.mark.parametrize(
    ("text", "car", "truck", "bus", "bicycle"),
    [
        ("", "++", "++", "++", "++"),
        ("highway=motorway", "+-", "+-", "+-", "--"),
        ("highway=motorway oneway=no bicycle=yes", "++", "++", "++", "++"),
        ("highway=trunk motorroad=yes", "++", "++", "++", "--"),
        ("oneway=-1", "-+", "-+", "-+", "-+"),
        ("junction=roundabout", "+-", "+-", "+-", "+-"),
        ("oneway=yes oneway:motorcar=no oneway:psv=no", "++", "+-", "++", "+-"),
        ("oneway=yes cycleway=opposite_lane", "+-", "+-", "+-", "++"),
        ("oneway=yes oneway:bicycle=unknown", "+-", "+-", "+-", "+-"),
        ("oneway=reversible", "--", "--", "--", "--"),
        ("access=private", "dd", "dd", "dd", "dd"),
        ("access=no motorcar=destination", "dd", "--", "--", "--"),
        ("access=agricultural;customers", "dd", "dd", "dd", "dd"),
        ("access=psv", "--", "--", "++", "--"),
        ("access=motor_vehicle", "++", "++", "++", "--"),
        ("access=military", "--", "--", "--", "--"),
        ("motor_vehicle=no bus=yes hgv=delivery", "--", "dd", "++", "++"),
        ("motor_vehicle:backward=no", "+-", "+-", "+-", "++"),
        ("service=emergency_access", "--", "--", "--", "--"),
        ("area=yes", "--", "--", "--", "--"),
        ("highway=construction motorcar=yes", "--", "--", "--", "--"),
        ("construction=secondary", "--", "--", "--", "--"),
        ("construction=minor", "++", "++", "++", "++"),
        ("highway=razed motor_vehicle=yes", "--", "--", "--", "--"),
        ("highway=steps bicycle=yes", "--", "--", "--", "--"),
        ("highway=track access=yes", "--", "--", "--", "++"),
        ("highway=track motor_vehicle=yes", "++", "++", "++", "++"),
        ("highway=track access=forestry", "--", "--", "--", "--"),
        ("highway=footway bicycle=dismount", "--", "--", "--", "++"),
        ("highway=footway bicycle=official", "--", "--", "--", "++"),
        ("access=official", "--", "--", "--", "--"),
        ("access=hov", "--", "--", "--", "--"),
        ("smoothness=impassable", "--", "--", "--", "--"),
        ("smoothness=very_horrible", "--", "--", "--", "++"),
        ("4wd_only=yes", "--", "--", "--", "++"),
        ("highway=service service=driveway", "dd", "dd", "dd", "++"),
        ("highway=service service=drive-through hgv=no", "dd", "--", "dd", "++"),
        ("oneway=yes cycleway:left=lane cycleway:left:oneway=-1", "+-", "+-", "+-", "++"),
        ("oneway=-1 cycleway:both:oneway=no", "-+", "-+", "-+", "++"),
        ("oneway=yes cycleway:right:oneway=yes", "+-", "+-", "+-", "+-"),
        ("oneway=yes cycleway:left=separate cycleway:left:oneway=no", "+-", "+-", "+-", "+-"),
        ("oneway=yes cycleway=opposite oneway:bicycle=yes", "+-", "+-", "+-", "+-"),
        ("oneway=yes busway:left=opposite_lane", "+-", "+-", "++", "+-"),
        ("oneway=yes psv=opposite_lane", "+-", "+-", "++", "+-"),
        ("oneway=yes psv:backward=yes bicycle:backward=no", "+-", "+-", "++", "+-"),
        ("highway=footway motor_vehicle=unknown bicycle=yes", "--", "--", "--", "++"),
        ("highway=pedestrian motorcar=permit", "dd", "--", "--", "--"),
        ("highway=cycleway", "--", "--", "--", "++"),
        ("highway=path bicycle=no", "--", "--", "--", "--"),
        ("highway=busway", "--", "--", "++", "--"),
        ("highway= route=ferry", "++", "++", "++", "++"),
        ("highway= route=ferry foot=yes", "--", "--", "--", "--"),
        ("highway= route=ferry ferry=footway", "--", "--", "--", "++"),
        ("highway= route=ferry ferry=primary foot=yes hgv=no", "++", "--", "++", "++"),
        ("highway= route=ferry motorcar=yes", "++", "--", "--", "++"),
        ("highway= route=ferry motor_vehicle=yes bicycle=no", "++", "++", "++", "--"),
        ("highway= route=ferry motorcar=yes bicycle=yes", "++", "--", "--", "++"),
        ("maxheight=3,5 m", "++", "--", "++", "++"),
        ("maxheight=default maxweight=none", "++", "++", "++", "++"),
        ("maxheight=4", "++", "++", "++", "++"),
        ("maxwidth=2.2", "++", "--", "--", "++"),
        ("maxlength:forward=12", "++", "-+", "++", "++"),
        ("maxweight=3t maxweight:bus=none", "++", "--", "++", "++"),
        ("maxweight=7.5 maxweight:conditional=none @ destination", "++", "dd", "dd", "++"),
        ("maxweightrating=16", "++", "--", "++", "++"),
        ("maxweightrating:hgv=7.5 maxweight=40", "++", "--", "++", "++"),
        ("maxaxleload=8 maxaxleload:bus=10", "++", "--", "++", "++"),
        ("maxheight=4.5 maxheight:physical=3.8", "++", "--", "++", "++"),
        ("maxweight=5 maxweight:hgv:conditional=none @ (delivery; permit_holder)", "++", "dd", "--", "++"),
        ("maxweight=5 maxweight:conditional=16 @ delivery", "++", "--", "dd", "++"),
        ("maxweight=5 maxweight:destination=none", "++", "dd", "dd", "++"),
        ("maxlength=10 maxlength:except=delivery", "++", "dd", "dd", "++"),
        ("maxweight=3.5 hgv=destination", "++", "dd", "--", "++"),
        ("maxweight=5 vehicle:conditional=delivery @ (weight>5)", "++", "dd", "dd", "++"),
        ("maxweight=12 vehicle:conditional=delivery @ (weight>5)", "++", "--", "--", "++"),
        ("maxweight=5 access=destination", "dd", "--", "--", "dd"),
        ("maxweight=5 maxweight:conditional=none @ delivery maxheight=3.5", "++", "--", "dd", "++"),
        ("motor_vehicle:conditional=no @ (weight>16)", "++", "--", "++", "++"),
    ],
)
def test_who_may_drive(text, car, truck, bus, bicycle):
    assert [marks(text, vehicle) for vehicle in VEHICLES] == [car, truck, bus, bicycle]


@pytest.mark.parametrize(
    ("text", "without_clock", "monday_at_8"),
    [
        ("access:conditional=no @ (07:00-10:00); no @ (15:00-18:00)", "++", "--"),
        ("access:conditional=no @ (Mo-Fr); destination @ 07:00-10:00", "++", "dd"),
        ("access:conditional=no @ Sa 07:00-10:00; Mo 07:00-09:00", "++", "--"),
        ("access=no motorcar:conditional=yes @ (Mo-Sa 07:30-09:00; PH off)", "--", "++"),
        ("motorcar=yes access:conditional=no @ (24/7)", "++", "++"),
        ("access:motorcar:conditional=no @ (24/7)", "--", "--"),
        ("access:conditional=no @ (Mo-Su 00:00-23:59)", "--", "--"),
        ("access:conditional=no @ (24/7; PH off)", "++", "--"),
        ("access:conditional=no @ (Nov-Apr)", "++", "--"),
        ("access:conditional=no @ (2020 Jan 1-2030 Dec 31)", "++", "--"),
        ("motor_vehicle:forward:conditional=no @ (06:00-09:00)", "++", "-+"),
        ("oneway=yes oneway:conditional=-1 @ (Mo-Fr 06:00-09:00)", "+-", "-+"),
        ("access:conditional=no @ (Mo 07:00-10:00 AND weight > 1)", "++", "--"),
        ("access:conditional=no @ (Mo 07:00-10:00) AND (weight > 3)", "++", "++"),
        ("access:conditional=no @ wet", "++", "++"),
        ("access:conditional=no @ Sa 07:00-10:00; Mo", "++", "--"),
        ("access:conditional=no @ (Sa 07:00-10:00); (Mo 7-9)", "++", "--"),
        ("opening_hours=09:00-17:00", "++", "--"),
        ("opening_hours=Mo-Fr 07:00-17:00", "++", "++"),
        ("opening_hours=closed", "--", "--"),
        ("opening_hours=by appointment", "++", "++"),
        ("access:conditional=no @ (25:99-", "++", "++"),
    ],
)
def test_conditions(text, without_clock, monday_at_8):
    assert [marks(text, "car", at) for at in (None, MONDAY_AT_8)] == [without_clock, monday_at_8]


@pytest.mark.parametrize(
    ("written", "standard"),
    [
        ("22-06", "22:00-06:00"),
        ("Mo-Fr 7-9,16.30-18h", "Mo-Fr 07:00-09:00,16:30-18:00"),
        ("1900-2300", "19:00-23:00"),
        ("10:30:00-12:30:00", "10:30-12:30"),
        ("07:00-09:00 16:00-18:00", "07:00-09:00,16:00-18:00"),
        ("2026-03-01-2026-04-15", "2026 Mar 01-2026 Apr 15"),
        ("2026-03-01 - 2026-04-15 22:00-05:00", "2026 Mar 01-2026 Apr 15 22:00-05:00"),
        ("15.03.-15.09.", "Mar 15-Sep 15"),
        ("Aug 10-Dec", "Aug 10-Dec 31"),
        ("Nov-Mar 15", "Nov 1-Mar 15"),
        *(
            (text, text)
            for text in ("2020-2025", "Aug 10-20", "week 10-20", "Su[1-2]", "Nov-Apr 07:00-09:00")
        ),
        *((text, "") for text in ('"when flooded"', "unknown", 'Mo; "or so"', "Feb 30", "2026 Feb 29", "")),
        *((text, "") for text in ("2026-13-01", "Nov 1-Apr 31", "25-99", "0000-02-01")),
    ],
)
def test_hours_as_mappers_write_them(written, standard):
    assert hours.readable(written) == standard
    assert hours.are_hours(written) == (written == standard != "")


@pytest.mark.parametrize(
    ("condition", "at", "in_milan", "in_oslo"),
    [
        ("PH", "2026-06-02 10:00", True, False),
        ("PH", "2026-05-14 10:00", False, True),
        ("sunset-sunrise", "2026-06-21 22:00", True, False),
        ("sunset-sunrise", "2026-12-21 16:00", False, True),
        ("sunset-sunrise", "2026-03-29 02:30", True, True),  # a time that the clocks skip
    ],
)
def test_holidays_and_the_sun_are_those_of_the_place(condition, at, in_milan, in_oslo):
    for position, expected in (((9.19, 45.46), in_milan), ((10.75, 59.91), in_oslo)):
        situation = Situation(VEHICLES["car"], datetime.fromisoformat(at), position)
        assert situation.holds(condition) == expected and not situation.met_unknown_holidays


def test_tags_that_are_not_applied_are_counted(load_text):
    way_tags = {
        12: "turn:lanes=left|through maxheight=low toll=no",
        23: "turn:lanes=left|right maxspeed=DE:zone30 maxweight=none",
        34: "maxspeed:conditional=30 @ wet access:hgv=no",
    }
    skipped = load_text(document(objects(way_tags=way_tags, node_tags={2: "access=maybe"}))).report.skipped
    assert [entry[:2] for entry in skipped] == [
        ("way 34", "its condition 'wet' cannot be decided, and is ignored"),
        ("1 way", "the tag access:hgv is not applied"),
        ("1 way", "the tag maxheight=low cannot be read"),
        ("2 ways", "the tag turn:lanes is not applied"),
        ("1 node", "the tag access=maybe cannot be read"),
    ]


def test_conditions_on_nodes_are_applied_or_reported(load_text):
    node_tags = {2: "access:conditional=no @ snow", 3: "barrier=gate access:conditional=no @ (06:00-09:00)"}
    text = document(objects(node_tags=node_tags))
    assert [entry.what for entry in load_text(text).report.skipped] == ["node 2", "1 node"]
    assert list(load_text(text, at=MONDAY_AT_8).mapped.barriers) == [3]


def test_conditions_that_are_not_applied_are_reported(load_text):
    text = document(
        objects(way_tags={12: "access:conditional=no @ wet", 23: "access:conditional=no @ (Su; PH)"})
    )
    undecided, timed = load_text(text).report.skipped
    assert undecided.what == "way 12" and "'wet'" in undecided.reason
    assert timed.what == "1 way" and "no clock time" in timed.reason
    with pytest.warns(UserWarning, match="holidays"):
        assert load_text(text, at=MONDAY_AT_8).report.skipped == (undecided,)


@pytest.mark.parametrize(
    ("text", "vehicle", "free_flow", "driving"),
    [
        ("", "car", 25, 25),
        ("highway=trunk_link", "car", 40, 40),
        ("highway=ice_road", "car", 15, 15),
        ("highway=track motor_vehicle=yes", "car", 10, 10),
        ("maxspeed=30mph", "car", 48.28032, 38.624256),
        ("maxspeed=none", "car", 130, 104),
        ("maxspeed=none", "truck", 90, 90),
        ("maxspeed=50", "bicycle", 18, 18),
        ("maxspeed=DE:urban;70", "car", 50, 40),
        ("maxspeed=GB:nsl_single", "car", 96.56064, 77.248512),
        ("maxspeed=GB:zone20", "car", 32.18688, 25.749504),
        ("maxspeed=RU:urban", "car", 60, 48),
        ("maxspeed:type=NO:zone30", "car", 25, 24),
        ("maxspeed=80 maxspeed:hgv=60", "truck", 60, 48),
        ("maxspeed=80 maxspeed:hgv=60", "car", 80, 64),
        ("maxspeed:hgv=60", "truck", 25, 25),
        ("maxspeed=80 maxspeed:conditional=50 @ (weight>7.5)", "bus", 50, 40),
        ("maxspeed=80 maxspeed:hgv=60 maxspeed:conditional=30 @ (Mo 7-9)", "truck", 30, 24),
        ("bicycle=dismount", "bicycle", 6, 6),
        ("maxspeed=signals", "car", 25, 25),
        ("maxspeed=0 maxspeed:forward=walk", "car", 6, 4.8),
        ("source:maxspeed=IT:urban", "car", 25, 40),
        ("maxspeed=50 surface=cobblestone", "car", 50, 30),
        ("highway= route=shuttle_train", "car", 10, 10),
    ],
)
def test_speeds(text, vehicle, free_flow, driving):
    situation = Situation(VEHICLES[vehicle], MONDAY_AT_8)
    found = [
        read_pace(tags("highway=residential " + text), situation, is_driving).forward
        for is_driving in (False, True)
    ]
    assert found == pytest.approx([free_flow, driving])


def test_a_single_track_slows_only_two_way_traffic(load_text):
    way_tags = {23: "lanes=1", 34: "lanes=1 oneway=yes", 49: "width=3.5 m"}
    graph = load_text(document(objects(way_tags=way_tags)), cost="drive")
    costs = graph.network.cost[[edge_between(graph, *ends) for ends in [(1, 2), (2, 3), (3, 4), (4, 9)]]]
    assert costs / costs[0] == pytest.approx([1, 1.25, 1, 1.25], abs=1e-3)


def test_measures():
    lengths = {"2,75 m": 2.75, "13' 10\"": 4.2164, "6ft": 1.8288, "3;2.5": 2.5, "none": None, "0": None}
    assert {text: measures.size("height", text) for text in lengths} == pytest.approx(lengths)
    weights = {"12 t": 12, "3t": 3, "3,500 kg": 3.5, "7,5": 7.5, "default": None}
    weights |= {"10 st": 9.0718474, "10 long tons": 10.160469, "10,000 lbs": 4.5359237, "7.5t mgw": 7.5}
    assert {text: measures.size("weight", text) for text in weights} == pytest.approx(weights)
    durations = {
        "25": 1500,
        "01:30": 5400,
        "0:01:30": 90,
        "PT1H15M": 4500,
        "P1D": 86400,
        "soon": None,
        "0": None,
    }
    assert {text: measures.duration(text) for text in durations} == durations


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("barrier=gate", "++++"),
        ("barrier=gate locked=yes", "----"),
        ("barrier=gate access=private", "dddd"),
        ("barrier=bollard", "---+"),
        ("barrier=bollard bollard=rising", "++++"),
        ("barrier=block motorcar=yes", "+--+"),
        ("barrier=bus_trap", "--++"),
        ("barrier=kerb kerb=lowered", "++++"),
        ("barrier=kerb highway=crossing", "++++"),
        ("barrier=fence sensory=audible", "++++"),
        ("barrier=fence", "----"),
        ("barrier=border_control", "++++"),
        ("barrier=height_restrictor maxheight=2.1", "+--+"),
        ("motor_vehicle=no", "---+"),
        ("highway=crossing bicycle=no", "++++"),
    ],
)
def test_who_may_pass_a_node(text, expected):
    rulings = (read_node(tags(text), Situation(vehicle, None)).ruling for vehicle in VEHICLES.values())
    assert "".join(MARKS[ruling.access] for ruling in rulings) == expected


def test_a_private_gate_serves_what_lies_behind_it_and_is_no_short_cut(load_text):
    ways = {1: [1, 10, 2], 2: [1, 6, 7, 2]}
    graph = load_text(document(objects([], ways, node_tags={10: "barrier=gate access=private"})))
    assert explorer.Router(graph).route("n1", "n2").nodes == ["n1", "n2"]
    assert (
        graph.mapped.destination_only_tag(graph.network.edge_ids[edge_between(graph, 10, 2)])
        == "access=private"
    )
    behind = load_text(document(objects([], {1: ways[1]}, node_tags={10: "barrier=gate access=private"})))
    assert explorer.Router(behind).route("n1", "n2").nodes == ["n1", "n10", "n2"]


def test_a_ferrys_duration_is_shared_out_by_length(load_text):
    graph = load_text(
        document(objects([], {1: [1, 2, 3, 4], 2: [2, 5]}, {1: "route=ferry motorcar=yes duration=00:30"}))
    )
    assert graph.network.cost[[edge_between(graph, 1, 2), edge_between(graph, 4, 2)]].tolist() == [600, 1200]


def test_a_ferry_s_relation_gives_its_ways_access_and_their_share_of_the_duration(load_text):
    lines = objects([], {1: [1, 2], 2: [2, 3, 4], 3: [4, 9]}, {1: "highway= route=ferry", 2: "hgv=no"})
    lines[-2] = lines[-2].replace(tag_xml("highway=residential"), "")
    lines[-3] = lines[-3].replace(tag_xml("highway="), "")
    members = "".join(f'<member type="way" ref="{way}" role=""/>' for way in (1, 2, 3))
    for number, text in enumerate(["motor_vehicle=yes duration=00:30", "motor_vehicle=no duration=5"], 1):
        lines.append(
            f'<relation id="{number}">{members}{tag_xml("type=route route=ferry " + text)}</relation>'
        )
    graph = load_text(document(lines))
    costs = graph.network.cost[[edge_between(graph, *ends) for ends in [(1, 2), (4, 2), (4, 9)]]]
    assert costs == pytest.approx([600, 1200, 16], abs=0.02)
    assert edge_between(load_text(document(lines), vehicle="truck"), 2, 4) is None


@pytest.mark.parametrize("kind", ["turning_circle", "turning_loop", "mini_roundabout"])
@pytest.mark.parametrize("ending", [".gpr", ".graphml"])
def test_a_route_turns_round_at_a_turning_place_also_after_converting(load_text, tmp_path, kind, ending):
    ways = {12: [1, 2], 25: [2, 5], 23: [2, 3, 4, 9]}
    graph = load_text(
        document(objects([("restriction=no_left_turn", TURN)], ways, {}, {3: f"highway={kind}"}))
    )
    explorer.save(graph, tmp_path / f"map{ending}")
    for each in (graph, explorer.load(tmp_path / f"map{ending}")):
        result = explorer.Router(each).route("n1", "n5")
        assert result.legal and result.nodes == ["n1", "n2", "n3", "n2", "n5"]


def test_road_numbers_and_the_nodes_inside_a_way(load_text):
    graph = load_text(document(objects([], {1: [1, 10, 2, 3]}, {1: "name=Main ref=A4"})))
    there, back = edge_between(graph, 1, 3), edge_between(graph, 3, 1)
    assert (graph.street_name(there), graph.road_number(there)) == ("Main", "A4")
    assert sorted(graph.find_bends(10)) == sorted([(there, 0), (back, 1)])


def test_shapes_costs_barriers_and_missing_nodes(load_text):
    text = document(
        objects([], {1: [1, 10, 2, 3, 4, 99, 8, 9]}, {1: "maxspeed=36 name=Main"}, {3: "barrier=bollard"})
    )
    graph = load_text(text)
    edges = {edge[:2]: edge[2:] for edge in contents(graph)["edges"].values()}
    assert set(edges) == {
        (f"n{a}", f"n{b}") for pair in [(1, 3), (3, 4), (8, 9)] for a, b in (pair, pair[::-1])
    }
    assert edges["n3", "n1"][1:] == ("residential", "Main", [[0.001, 0], [0.0005, 0.0002]])
    assert edges["n3", "n4"][0] == pytest.approx(11.12, abs=0.001)
    assert (graph.unit, graph.uturns, banned_walks(graph)) == ("s", "dead-ends", ["1-3-4", "4-3-1"])
    assert "cut where" in graph.report.skipped[0].reason
    assert explorer.Router(load_text(text, cost="length")).route("n3", "n4").cost == pytest.approx(
        111.2, abs=0.01
    )
