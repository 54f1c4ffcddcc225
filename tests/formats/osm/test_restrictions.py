import pytest

import explorer
from explorer.graph.source.mapped import Member
from tests.formats.osm.maps import TURN, banned_walks, document, objects
from tests.helpers import real_roads


@pytest.mark.parametrize(
    ("text", "members", "expected"),
    [
        ("restriction=no_left_turn", TURN, ["1-2-5"]),
        ("restriction=no_right_turn", TURN + " location_hint:n9", ["1-2-5"]),
        ("restriction=only_left_turn", TURN, ["1-2-1", "1-2-3", "1-2-6"]),
        ("restriction=only_left_turn restriction:motorcar=no_left_turn", TURN, ["1-2-5"]),
        ("restriction=no_left_turn except=bicycle", TURN, ["1-2-5"]),
        ("restriction=no_u_turn", "from:w23 via:n3 to:w23", ["2-3-2"]),
        ("restriction=no_entry", "from:w12 from:w26 via:n2 to:w25", ["1-2-5", "6-2-5"]),
        ("restriction=no_right_turn", "from:w12 via:w23 to:w37", ["1-2-3-7"]),
        ("restriction=no_left_turn", "from:w37 via:w23 to:w12", ["7-3-2-1"]),
        ("restriction=no_left_turn", "from:w12 via:w34 via:w23 to:w48", ["1-2-3-4-8"]),
        (
            "restriction=only_right_turn",
            "from:w12 via:w23 to:w37",
            ["1-2-1", "1-2-3-2", "1-2-3-4", "1-2-5", "1-2-6"],
        ),
        ("type=restriction:motorcar restriction=no_left_turn", TURN, ["1-2-5"]),
        ("restriction:conditional=no_left_turn @ (Mo-Su 00:00-23:59)", TURN, ["1-2-5"]),
        ("restriction=no_exit", "from:w12 via:n2 to:w25 to:w26", ["1-2-5", "1-2-6"]),
        ("restriction=no_exit", "from:w12 from:w26 via:n2 to:w25", "several 'from'"),
        ("restriction=no_entry", "from:w12 via:n2 to:w25 to:w26", "several 'to'"),
        ("restriction=no_left_turn except=bicycle, motorcar", TURN, "excepted"),
        ("restriction=no_left_turn except=psv;motorcar", TURN, "excepted"),
        ("restriction=no_right_turn_on_red", TURN, "forbids no turn"),
        ("restriction:conditional=no_left_turn", TURN, "conditional"),
        ("type=restriction:hgv restriction=no_left_turn", TURN, "other vehicles"),
        ("restriction=no_left_turn", "from:w12 from:w26 via:n2 to:w25", "several 'from'"),
        ("restriction=only_left_turn", "from:w12 via:n2 to:w99", "missing"),
        ("restriction=only_left_turn", "from:w12 via:n2 to:w48", "do not connect"),
        ("restriction=only_left_turn", "from:w12 to:w25", "no 'via'"),
    ],
)
def test_restrictions(load_text, text, members, expected):
    graph = load_text(document(objects([(text, members)])), "map.osm")
    if isinstance(expected, str):
        (entry,) = graph.report.skipped
        assert (
            (graph.bans.size, entry.what) == (0, "relation 1") and expected in entry.reason and entry.position
        )
    else:
        assert banned_walks(graph) == expected
        assert graph.bans.origin(0) == "OSM relation 1"


def test_a_via_node_inside_a_way_needs_one_reading(load_text):
    ways, relation = {13: [1, 2, 3], 25: [2, 5]}, [("restriction=no_left_turn", "from:w13 via:n2 to:w25")]
    assert "more than one way" in load_text(document(objects(relation, ways))).report.skipped[0].reason
    assert banned_walks(load_text(document(objects(relation, ways, {13: "oneway=yes"})))) == ["1-2-5"]
    assert (
        "against a one-way"
        in load_text(document(objects(relation, ways, {25: "oneway=-1"}))).report.skipped[0].reason
    )


def test_contradictions_and_time_limits_hold_and_are_reported(load_text):
    graph = load_text(
        document(
            objects([("restriction=only_left_turn", TURN), ("restriction=no_left_turn hour_on=7", TURN)])
        )
    )
    assert len(banned_walks(graph)) == 4
    assert ["time limits" in graph.report.skipped[0].reason, "no exit" in graph.report.skipped[1].reason] == [
        True,
        True,
    ]


def test_real_restrictions_are_all_applied_or_reported():
    graph = explorer.load(real_roads("singapore.osm.pbf"))
    reported = {
        int(entry.what.split()[1]) for entry in graph.report.skipped if entry.what.startswith("relation")
    }
    assert len(reported | set(graph.bans.relation.tolist())) == 40
    assert graph.bans.lengths.max() > 2


@pytest.mark.filterwarnings("ignore:.*holidays")
@pytest.mark.parametrize(
    ("text", "choices", "in_force"),
    [
        ("restriction:hgv=no_left_turn", {"vehicle": "truck"}, True),
        ("restriction:hgv=no_left_turn", {"vehicle": "bus"}, False),
        ("type=restriction:psv restriction=no_left_turn", {"vehicle": "bus"}, True),
        ("restriction=no_left_turn except=psv", {"vehicle": "bus"}, False),
        ("restriction=no_left_turn except=psv", {"vehicle": "bicycle"}, True),
        ("restriction:conditional=no_left_turn @ (weight > 5.5)", {"vehicle": "truck"}, True),
        ("restriction:conditional=no_left_turn @ (weight > 5.5)", {}, False),
        ("restriction:conditional=no_left_turn @ (15:00-18:00)", {"at": "2026-03-02 15:00"}, True),
        ("restriction:conditional=no_left_turn @ (15:00-18:00)", {"at": "2026-03-02 18:00"}, False),
        ("restriction:conditional=no_left_turn @ (15:00-18:00)", {}, False),
        (
            "restriction=no_left_turn restriction:conditional=none @ (Sa,Su)",
            {"at": "2026-03-01 12:00"},
            False,
        ),
        ("restriction=no_left_turn restriction:conditional=none @ (Sa,Su)", {"at": "2026-03-02 12:00"}, True),
        (
            "restriction=no_left_turn day_on=Monday day_off=Friday hour_on=07:30 hour_off=09:30",
            {"at": "2026-03-02 08:00"},
            True,
        ),
        (
            "restriction=no_left_turn day_on=Monday day_off=Friday hour_on=07:30 hour_off=09:30",
            {"at": "2026-03-01 08:00"},
            False,
        ),
        ("restriction=no_left_turn hour_on=07:30-09:30,17:30-19:30", {"at": "2026-03-02 18:00"}, True),
        ("restriction=no_left_turn hour_on=07:30-09:30,17:30-19:30", {"at": "2026-03-02 12:00"}, False),
        ("restriction=no_left_turn hour_on=6;15 hour_off=9;18", {"at": "2026-03-02 12:00"}, False),
        ("restriction=no_left_turn hour_on=22:00 hour_off=06:00", {"at": "2026-03-02 02:00"}, True),
    ],
)
def test_who_a_restriction_binds_and_when(load_text, text, choices, in_force):
    graph = load_text(document(objects([(text, TURN)])), **choices)
    assert banned_walks(graph) == ["1-2-5"] * in_force
    restriction = graph.restrictions[1]
    assert (restriction.in_force, restriction.value) == (in_force, "no_left_turn")
    assert [[graph.mapped.ends_of(edge) for edge in move] for move in restriction.moves] == [[(1, 2), (2, 5)]]


def test_a_stale_member_is_dropped_and_reported(load_text):
    graph = load_text(document(objects([("restriction=no_left_turn", "from:w49 " + TURN)])))
    assert banned_walks(graph) == ["1-2-5"]
    assert graph.report.skipped[0].reason == "applied, though its 'from' way 49 does not touch the via"


def test_no_entry_holds_for_the_approaches_that_are_open(load_text):
    relation = ("restriction=no_entry", "from:w12 from:w26 via:n2 to:w25")
    assert banned_walks(load_text(document(objects([relation], way_tags={26: "access=no"})))) == ["1-2-5"]


@pytest.mark.parametrize(
    ("members", "way_tags", "hitch"),
    [
        (TURN, {}, ""),
        ("from:w12 to:w25", {}, "members"),
        ("from:n1 via:n2 to:w25", {}, "members"),
        ("from:w12 via:n2 to:w99", {}, "outside"),
        (TURN, {25: "highway=footway"}, "no road"),
        ("from:w12 via:n2 to:w48", {}, "unconnected"),
        ("from:w49 " + TURN, {}, "leftover"),
        (TURN, {25: "oneway=-1"}, "one-way"),
        (TURN, {25: "access=no"}, "closed"),
    ],
)
def test_the_kind_of_each_hitch(load_text, members, way_tags, hitch):
    graph = load_text(document(objects([("restriction=no_left_turn", members)], way_tags=way_tags)))
    assert graph.restrictions[1].hitch == hitch


def test_restrictions_and_ways_are_kept_as_mapped(load_text):
    lines = objects(
        [("restriction=no_left_turn note=a sign", TURN + " location_hint:n9")], {12: [1, 10, 2], 25: [2, 5]}
    )
    text = (
        document(lines).replace("<relation ", '<relation version="7" ').replace("<way ", '<way version="3" ')
    )
    graph = load_text(text)
    restriction = graph.restrictions[1]
    assert (restriction.version, restriction.position) == (7, (0.001, 0))
    assert restriction.tags == {"type": "restriction", "restriction": "no_left_turn", "note": "a sign"}
    assert restriction.members[1::2] == (Member("node", 2, "via"), Member("node", 9, "location_hint"))
    ((approach, onward),) = restriction.banned
    way = graph.mapped.way_of(approach)
    assert way[:4] == (12, 3, {"highway": "residential"}, (1, 10, 2))
    assert way.ends_at(2) and not way.ends_at(10)
    assert list(graph.mapped.edges_of(25)) == [onward, onward + 1]
    assert graph.mapped.node_position(10) == (0.0005, 0.0002)
    assert graph.mapped.way_of(-1) is graph.mapped.way(99) is graph.mapped.closure(10**6) is None
