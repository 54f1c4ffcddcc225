import json
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import explorer
from explorer.cli.main import commands
from explorer.features.mapper.logic.checks import find_problems
from explorer.features.mapper.logic.ticks import Ticks
from explorer.support.folders import state_folder
from explorer.support.progress import silent
from tests.helpers import real_roads
from tests.mapper.towns import relation, town, way

# Node 13 is the middle of the town, with 8 to its south, 12 west, 14 east and 18 north.
FROM, VIA, LEFT = ("way", way(8, 13), "from"), ("node", 13, "via"), ("way", way(12, 13), "to")
ONE_WAY, BACKWARDS = {"oneway": "yes"}, {"oneway": "-1"}
CYCLISTS = {"oneway:bicycle": "no"}
CORNER = {"tags": {way(1, 2): BACKWARDS}}
FUNNEL = {way(1, 2): BACKWARDS, way(2, 3): BACKWARDS, way(2, 7): BACKWARDS}
BUS_GATE = {way(2, 3): ONE_WAY, way(3, 8): {"access": "no", "bus": "yes"}}


def left(number=1, value="no_left_turn", **more):
    return relation(number, value, 8, 13, 12, **more)


def for_trucks(number, value):
    return left(number, "", **{"restriction:hgv": value})


def kinds(graph):
    return [problem.kind.slug for problem in find_problems(graph, silent)]


@pytest.mark.parametrize(
    ("relations", "options", "expected"),
    [
        (
            [left(), relation(2, "only_straight_on", 12, 13, 14), relation(3, "no_u_turn", 7, [12, 13], 8)],
            {},
            [],
        ),
        ([relation(1, "no_u_turn", 8, 13, 8), left(2, **{"except": "motorcar"})], {}, []),
        ([], {"tags": {way(8, 13): {"access": "no"}, way(1, 2): {"access:conditional": "no @ wet"}}}, []),
        ([left(members=[FROM, LEFT])], {}, ["members"]),
        ([left(members=[FROM, FROM, VIA, LEFT])], {}, ["members"]),
        ([left(members=[("node", 8, "from"), VIA, LEFT])], {}, ["members"]),
        ([left()], {"tags": {way(12, 13): {"highway": "steps"}}}, ["members"]),
        ([left(members=[FROM, VIA, ("way", way(1, 2), "to")])], {}, ["disconnected"]),
        ([left(members=[FROM, VIA, ("way", 9999, "to")])], {}, ["incomplete"]),
        ([left(value="no_left")], {}, ["unknown-value"]),
        ([left(value="")], {}, ["unknown-value"]),
        ([left()], {"tags": {way(8, 13): BACKWARDS}}, ["against-one-way"]),
        ([left(value="only_left_turn")], {"tags": {way(12, 13): ONE_WAY}}, ["against-one-way"]),
        ([left()], {"tags": {way(12, 13): ONE_WAY}}, ["implied"]),
        ([relation(1, "no_u_turn", 8, 13, 8)], {"tags": {way(8, 13): BACKWARDS}}, ["implied"]),
        ([relation(1, "only_left_turn", 2, 1, 6)], {"tags": {way(1, 2): BACKWARDS}}, ["angle", "implied"]),
        ([left(value="no_right_turn")], {}, ["angle"]),
        ([left(value="no_straight_on")], {}, ["angle"]),
        ([relation(1, "no_u_turn", 8, 13, 18)], {}, ["angle"]),
        ([left(hour_on="07:00", hour_off="09:00")], {}, ["old-tags"]),
        (
            [left(value="", **{"restriction:conditional": "no_left_turn @ (Mo-Fr 7.00 bis 9)"})],
            {},
            ["condition"],
        ),
        ([relation(1, "no_left_turn", 8, 13, 18)], {}, ["angle"]),
        ([relation(1, "only_right_turn", 8, 13, 18)], {}, ["angle"]),
        ([relation(1, "only_right_turn", 10, 15, 20)], {}, []),  # nothing lies further right
        ([left()], {"tags": {way(8, 13): BACKWARDS | {"oneway:bus": "no"}}}, []),
        ([left()], {"tags": {way(8, 13): BACKWARDS | {"oneway:taxi": "no"}}}, []),
        ([for_trucks(1, "no_left_turn")], {"tags": {way(8, 13): BACKWARDS | CYCLISTS}}, ["against-one-way"]),
        ([for_trucks(1, "no_left_turn"), for_trucks(2, "only_left_turn")], {}, ["contradiction"]),
        ([relation(1, "", 2, 1, 6, **{"restriction:hgv": "no_right_turn"})], CORNER, ["no-exit"]),
        ([relation(1, "no_right_turn", 2, 1, 6)], {"tags": {way(1, 2): BACKWARDS | CYCLISTS}}, ["no-exit"]),
        ([relation(1, "no_straight_on", 2, 3, 4)], {"tags": BUS_GATE}, ["cut-off"]),
        (
            [
                relation(1, "no_straight_on", 2, 3, 4),
                relation(2, "", 2, 3, 8, **{"restriction:bus": "no_left_turn"}),
            ],
            {"tags": BUS_GATE},
            ["no-exit", "no-exit"],
        ),
        ([left(value="", **{"restriction:hgv:conditional": "no_left_turn @ (7 bis 9)"})], {}, ["condition"]),
        # The only way on from node 2 leads into a long ban; the same ban is harmless to who can turn off.
        ([relation(1, "no_right_turn", 3, [2, 1], 6)], {"tags": FUNNEL}, ["no-exit"]),
        ([relation(1, "no_right_turn", 3, [2, 1], 6)], CORNER, []),
        ([left(), left(2)], {}, ["redundant"]),
        ([left(), left(2, "only_left_turn")], {}, ["contradiction"]),
        ([left(1, "only_left_turn"), relation(2, "only_right_turn", 8, 13, 14)], {}, ["contradiction"]),
        ([relation(1, "no_right_turn", 2, 1, 6)], {"tags": {way(1, 2): BACKWARDS}}, ["no-exit"]),
        (
            [left()],
            {"extra_ways": {way(8, 13): [3, 8, 13, 18], way(3, 8): [], way(13, 18): []}},
            ["unsplit-way"],
        ),
    ],
)
def test_each_fault_is_found_once_and_sound_mapping_is_left_alone(load_text, relations, options, expected):
    assert kinds(load_text(town(*relations, **options), "town.osm")) == expected


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ([VIA], "it has no 'from' and no 'to' member."),
        (
            [("way", 98, "from"), VIA, ("way", 99, "to")],
            "way 98 is not in this file; its 'to' way 99 is not in",
        ),
    ],
)
def test_each_missing_member_is_named(load_text, members, words):
    (problem,) = find_problems(load_text(town(left(members=members)), "town.osm"), silent)
    assert words in problem.message


@pytest.mark.parametrize(
    ("city", "sound", "faulty"),
    [
        ("milan", {3574221, 3589569, 3609526, 3752573, 3831673, 2825487}, {2237450, 3848351, 2337739}),
        ("oslo-east", {4236700, 5147443, 4236701, 4659954}, set()),
        ("singapore", {66, 69, 91, 94, 106}, set()),
    ],
)
def test_real_relations_are_judged_rightly(city, sound, faulty):
    problems = find_problems(explorer.load(real_roads(f"{city}.osm.pbf")), silent)
    flagged = {problem.relation for problem in problems if problem.kind.severity != "note"}
    assert flagged >= faulty and not flagged & sound


RING = "e1: n1 -> n2 {}\ne2: n2 -> n3\ne3: n3 -> n1\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (RING.format("") + "e4: n2 -> n4\n", []),
        (RING.format("# e4") + "e4: n2 -> n4\ne5: n4 -> n3\n", ["out-of-reach"]),
        (RING.format("") + "e4: n2 -> n4\ne5: n4 -> n3 # e3\n", ["no-exit"]),
        (
            RING.format("") + "e4: n2 -> n4\ne5: n4 -> n5 # e7\ne6: n5 -> n4\ne7: n5 -> n1\n",
            ["out-of-reach", "no-way-back"],
        ),
        ("e1: n1 -> n2 # e2\ne2: n2 -> n3\n", ["no-exit", "out-of-reach"]),
        (
            RING.format("# e4, e4 -> e5") + "e4: n2 -> n4\ne5: n4 -> n3\ne6: n4 -> n2\ne7: n3 -> n4\n",
            ["redundant"],
        ),
    ],
)
def test_any_graph_can_be_checked(load_text, text, expected):
    assert kinds(load_text(text)) == expected


def test_a_lifted_ban_takes_its_problems_with_it(load_text):
    graph = load_text(town(left(value="no_right_turn")), "town.osm")
    assert kinds(graph.edited(allow=[[graph.edge_name(edge) for edge in graph.bans.run(0)]])) == []


def test_a_tick_lasts_until_the_relation_changes(load_text):
    text = town(left(value="no_right_turn"))
    graph = load_text(text, "town.osm")
    (problem,) = find_problems(graph, silent)
    Ticks(graph, "town.osm").set(problem, True)
    assert problem in Ticks(graph, "another download.osm")
    assert problem not in Ticks(load_text(text.replace('version="3"', 'version="4"'), "town.osm"), "town.osm")


def check(*arguments, status=0):
    result = CliRunner().invoke(commands, ["check", *map(str, arguments)])
    assert result.exit_code == status, result.output
    return result.output


def test_check_prints_text_json_and_geojson(tmp_path):
    (path := tmp_path / "town.osm").write_text(town(left(7, "no_right_turn")))
    message = "Relation 7 (no_right_turn): its members turn 90° to the left."
    record = {
        "kind": "angle",
        "severity": "warning",
        "message": message,
        "relation": 7,
        "x": 0.002,
        "y": 0.002,
    }
    assert json.loads(check(path, "--json")) == record
    assert (
        check(path)
        == f"warning: Signs that contradict the angle (1)\n  {message}  @0.002,0.002\n\n1 warning\n"
    )
    check(path, "--output", tmp_path / "found.geojson")
    (feature,) = json.loads((tmp_path / "found.geojson").read_text())["features"]
    assert (
        feature["geometry"] == {"type": "Point", "coordinates": [0.002, 0.002]}
        and feature["properties"] == record
    )


def test_check_needs_no_coordinates_but_for_geojson(tmp_path):
    (path := tmp_path / "g.gpr").write_text("e1: n1 -> n2 # e2\ne2: n2 -> n3\n")
    record = json.loads(check(path, "--json").splitlines()[0])
    assert (record["kind"], record["relation"], record["x"]) == ("no-exit", None, None)
    assert "GeoJSON needs" in check(path, "--geojson", status=2)
    assert check("sample:round-the-block") == "No problems found.\n"


def test_stored_ticks_of_version_1_still_hold(load_text):
    state_folder().mkdir()
    shutil.copy(Path(__file__).with_name("ticked-1.json"), state_folder() / "ticked.json")
    for name, text in (
        ("town.osm", town(left(value="no_right_turn"))),
        ("g.gpr", "e1: n1 -> n2 # e2\ne2: n2 -> n3"),
    ):
        graph = load_text(text, name)
        assert find_problems(graph, silent)[0] in Ticks(graph, name)


def test_the_sample_s_signs_fit_their_angles():
    assert "angle" not in check("sample:helsinki", "--json")
