"""Edits leave as changes of relations. Applied by osmium, they give the project's bans for everybody."""

import random
from itertools import pairwise, product
from xml.etree import ElementTree

import osmium
import pytest

import explorer
from explorer.features.mapper.logic.checks import find_problems
from explorer.features.mapper.logic.edit_rows import edit_rows
from explorer.formats.osm.edits.change import change_for
from explorer.formats.osm.edits.change_files import write_for_josm, write_osm_change
from explorer.graph import commands
from explorer.graph.edits.edit_list import edits_of, needless_edits, with_edits
from explorer.graph.source.profile import VEHICLES, Profile
from explorer.graph.source.work import EVERYBODY, Edit, Scope
from explorer.support.progress import silent
from tests.helpers import ban_nodes, edges_through
from tests.mapper.towns import SIDE, node, relation, town, way

RUSH, EVENING = "Mo-Fr 07:00-09:00", "08:30-20:00"
MOMENTS = {
    None: (),
    "2026-03-02 08:00": (RUSH,),
    "2026-03-02 08:45": (RUSH, EVENING),
    "2026-03-02 12:00": (EVENING,),
}
PROFILES = [Profile.of("length", vehicle, at) for vehicle, at in product(VEHICLES, MOMENTS)]
HINT = ("node", 9, "location_hint")
ONLY = relation(2, "only_straight_on", 12, 13, 14, note="a &amp; b", **{"except": "bicycle"})
ONLY[1].append(HINT)
ENTRIES = [
    ("way", way(16, 17), "from"),
    ("way", way(12, 17), "from"),
    ("node", 17, "via"),
    ("way", way(17, 22), "to"),
]
RELATIONS = (
    relation(1, "no_left_turn", 8, 13, 12),
    ONLY,
    relation(3, "no_u_turn", 2, [7, 8], 3),
    relation(4, "only_right_turn", 4, [9, 14], 15),
    relation(5, "no_entry", 0, 0, 0, members=ENTRIES),
)
LONG_WAY = {way(18, 19): [17, 18, 19, 20], way(17, 18): [], way(19, 20): []}


def under(graph, profile):
    return with_edits(graph.work, edits_of(graph), graph.mapped.graph_for(profile))


def edited(graph, ban=(), allow=()):
    return graph.edited(
        ban=[edges_through(graph, *each) for each in ban],
        allow=[edges_through(graph, *each) for each in allow],
    )


def applied_by_osmium(folder):
    changes = osmium.MergeInputReader()
    changes.add_file(str(folder / "edits.osc"))
    (result := folder / "changed.osm").unlink(missing_ok=True)
    reader, writer = osmium.io.Reader(str(folder / "town.osm")), osmium.io.Writer(str(result))
    changes.apply_to_reader(reader, writer, with_history=False)
    reader.close()
    writer.close()
    return explorer.load(result)


@pytest.fixture
def load(load_text):
    return lambda *relations, vehicle=None, **options: load_text(
        town(*relations, **options), "town.osm", vehicle=vehicle
    )


@pytest.fixture
def send(tmp_path):
    """Returns each changed relation's action, id and rule, and the extract with the change applied."""

    def send(graph):
        change = write_osm_change(graph, tmp_path / "edits.osc")
        assert not change.left_out, change.outcomes
        again = applied_by_osmium(tmp_path)
        for profile in PROFILES:
            assert ban_nodes(again.mapped.graph_for(profile)) == ban_nodes(under(graph, profile)), profile
        assert not [each for each in again.restrictions.values() if each.fault]
        rules = [
            (action, each.id, {k: v for k, v in each.tags.items() if k not in ("type", "note")})
            for action, each in change.relations
        ]
        return rules, again

    return send


@pytest.mark.parametrize(
    ("ban", "allow", "expected"),
    [
        ([(18, 19, 14)], [], ("create", -1, "no_right_turn")),
        ([(18, 19, 18)], [], ("create", -1, "no_u_turn")),
        ([(18, 19, 24, 23)], [], ("create", -1, "no_u_turn")),
        ([(18, 19, 18), (18, 19, 14), (18, 19, 20)], [], ("create", -1, "only_left_turn")),
        ([], [(8, 13, 12)], ("delete", 1, "no_left_turn")),
        ([(8, 13, 14)], [(8, 13, 12)], ("modify", 1, "no_right_turn")),
        ([], [(16, 17, 22)], ("modify", 5, "no_entry")),
    ],
)
def test_an_edit_becomes_the_plainest_change(load, send, ban, allow, expected):
    rules, again = send(edited(load(*RELATIONS), ban, allow))
    assert rules == [(*expected[:2], {"restriction": expected[2]})]
    assert not [each for each in find_problems(again, silent) if each.kind.slug in ("angle", "members")]


@pytest.mark.parametrize(
    ("tags", "vehicle", "wish", "expected"),
    [
        ({}, "bicycle", "allow", {"restriction": "no_left_turn", "except": "bicycle"}),
        ({"except": "bicycle;psv"}, "bicycle", "ban", {"restriction": "no_left_turn", "except": "psv"}),
        ({"except": "psv"}, "bus", "ban", {"restriction": "no_left_turn", "except": "taxi"}),
        ({"except": "motorcar"}, "car", "ban", {"restriction": "no_left_turn"}),
        ({"restriction:bicycle": "give_way"}, "car", "allow", {"restriction:bicycle": "give_way"}),
    ],
)
def test_one_vehicle_is_freed_or_bound_on_the_same_relation(load, send, tags, vehicle, wish, expected):
    graph = load(relation(1, "no_left_turn", 8, 13, 12, **tags), vehicle=vehicle)
    assert send(edited(graph, **{wish: [(8, 13, 12)]}))[0] == [("modify", 1, expected)]


def test_a_truck_s_bans_bind_only_trucks(load, send):
    rules, _ = send(edited(load(vehicle="truck"), ban=[(18, 19, 18), (18, 19, 14), (18, 19, 20)]))
    assert sorted(str(tags) for _, _, tags in rules) == [
        str({"restriction:hgv": f"no_{word}"}) for word in ("right_turn", "straight_on", "u_turn")
    ]


def test_a_ban_for_some_hours_is_conditional(load, send):
    graph = edited(load(), ban=[(18, 19, 14)])
    (edit,) = edits_of(graph)
    graph = with_edits(graph.work, [edit._replace(scope=Scope(EVERYBODY - {"bus"}, RUSH))])
    assert send(graph)[0] == [
        ("create", -1, {"restriction:conditional": f"no_right_turn @ ({RUSH})", "except": "bus"})
    ]


@pytest.mark.parametrize(
    "third_exit",
    [
        {
            "relations": [
                relation(1, "", 18, 19, 24, **{"restriction:conditional": f"no_left_turn @ ({RUSH})"})
            ]
        },
        {"tags": {way(19, 24): {"highway": "busway"}}},
        {"tags": {way(19, 24): {"highway": "cycleway"}}},
    ],
)
def test_two_bans_become_no_only_that_would_take_another_s_exit(load, send, third_exit):
    graph = load(*third_exit.get("relations", ()), tags=third_exit.get("tags"))
    rules, _ = send(edited(graph, ban=[(18, 19, 18), (18, 19, 14)]))
    assert sorted(tags["restriction"] for _, _, tags in rules) == ["no_right_turn", "no_u_turn"]


def test_what_is_left_of_an_only_keeps_its_tags_and_members_and_is_told(load, send, tmp_path):
    graph = edited(load(*RELATIONS), allow=[(12, 13, 18)])
    rules, again = send(graph)
    assert sorted(action for action, _, _ in rules) == ["create", "modify"]
    assert {tags["restriction"] for _, _, tags in rules} == {"no_u_turn", "no_right_turn"}
    assert HINT in again.restrictions[2].members
    for each in (2, -1):
        assert again.restrictions[each].tags.items() >= {"note": "a & b", "except": "bicycle"}.items()
    with pytest.warns(UserWarning, match="also forbade the U-turn"):
        explorer.save(graph, tmp_path / "fix.osc")


def test_binding_a_vehicle_to_all_of_an_only_ends_its_exception(load, send):
    graph = edited(load(ONLY, vehicle="bicycle"), ban=[(12, 13, 18), (12, 13, 8), (12, 13, 12)])
    assert send(graph)[0] == [("modify", 2, {"restriction": "only_straight_on"})]


def test_a_way_is_split_and_its_restrictions_follow_their_part(load, send):
    members = [("way", way(18, 19), "from"), ("node", 20, "via"), ("way", way(20, 25), "to")]
    graph = load(relation(1, "no_left_turn", 0, 0, 0, members=members), extra_ways=LONG_WAY)
    _, again = send(edited(graph, ban=[(18, 19, 14)]))
    assert again.mapped.way(way(18, 19)).node_ids == (17, 18, 19)
    assert again.mapped.way(-1).node_ids == (19, 20) and again.mapped.way(-1).tags == {
        "highway": "residential"
    }
    assert again.restrictions[1].members[0].ref == -1


BUS_ROUTE = (9, [("way", way(18, 19), "")], {"type": "route", "route": "bus"})


@pytest.mark.parametrize(
    ("relations", "options", "remark"),
    [
        ([], {"versions": False}, "no versions"),
        (
            [BUS_ROUTE],
            {"extra_ways": LONG_WAY},
            "Way 1819 must be split at node 19 in an editor, as it is part of a route",
        ),
        ([], {"extra_ways": LONG_WAY, "generator": "Overpass API"}, "may lack relations"),
    ],
)
def test_what_cannot_be_sent_says_why_and_offers_the_editor(load, tmp_path, relations, options, remark):
    graph = edited(load(*relations, **options), ban=[(18, 19, 14)])
    (row,) = edit_rows(graph)
    assert row.status == "use an editor" and remark in row.remark and row.subject == ("node", 19)
    with pytest.raises(explorer.InputError, match="Nothing was exported"):
        explorer.save(graph, tmp_path / "fix.osc")


def test_a_lifted_only_is_not_deleted_if_its_other_bans_cannot_be_written(load):
    only = relation(1, "only_straight_on", 14, 19, 24)
    change = change_for(edited(load(only, BUS_ROUTE, extra_ways=LONG_WAY), allow=[(14, 19, 20)]))
    assert not change.relations and len(change.left_out) == 1


def test_other_edits_are_listed_too(load):
    graph = load()
    (row,) = edit_rows(graph.edited(close=edges_through(graph, 18, 19)))
    assert (row.title, row.status, row.subject) == ("Close way 1819", "use an editor", ("way", 1819))


def test_the_file_for_josm_marks_each_relation(load, tmp_path):
    write_for_josm(edited(load(*RELATIONS), ban=[(18, 19, 14)], allow=[(8, 13, 12)]), tmp_path / "edits.osm")
    deleted, created = ElementTree.parse(tmp_path / "edits.osm").getroot()
    assert deleted.attrib == {"id": "1", "version": "3", "action": "delete"}
    assert created.attrib == {"id": "-1", "action": "modify"}
    members = [(each.get("role"), int(each.get("ref"))) for each in created.iter("member")]
    assert members == [("from", way(18, 19)), ("via", 19), ("to", way(14, 19))]


# Random towns

ROADS = [
    {"oneway": "yes"},
    {"oneway": "-1", "oneway:bicycle": "no"},
    {"highway": "cycleway"},
    {"access": "no", "bus": "yes"},
    {"hgv": "no"},
]
RULES = [
    {"restriction": "{}"},
    {"restriction": "{}"},
    {"restriction": "{}", "except": "bicycle"},
    {"restriction": "{}", "except": "psv;motorcar"},
    {"restriction": "{}", "restriction:bicycle": "give_way"},
    {"restriction": "{}", "restriction:conditional": f"none @ ({EVENING})"},
    {"restriction": "{}", "restriction:hgv": "no_straight_on"},
    {"restriction": "{}", "type": "restriction:bus"},
    {"restriction": "{}", "hour_on": "07:00", "hour_off": "08:30"},
    {"restriction:hgv": "{}"},
    {"restriction:conditional": f"{{}} @ ({RUSH})"},
    {"restriction:motor_vehicle:conditional": f"{{}} @ ({EVENING})", "except": "bus"},
]
MIDDLE = [node(column, row) for column in (1, 2, 3) for row in (1, 2)]


def neighbours(here):
    row, column = divmod(here - 1, SIDE)
    steps = ((column - 1, row), (column + 1, row), (column, row - 1), (column, row + 1))
    return [node(*step) for step in steps if min(step) >= 0 and max(step) < SIDE]


def random_walk(dice):
    """Returns the nodes of a turn, or of a run of three edges that passes no node twice."""
    via = dice.choice(MIDDLE)
    nodes = [dice.choice(neighbours(via)), via, dice.choice(neighbours(via))]
    if dice.random() < 0.25 and nodes[0] != nodes[2]:
        nodes.append(dice.choice([each for each in neighbours(nodes[2]) if each != via]))
    return nodes


def random_town(dice):
    walks = [random_walk(dice) for _ in range(7)]
    in_relations = {way(*pair) for walk in walks for pair in pairwise(walk)}
    ways = {}
    for middle in dice.sample(MIDDLE, 4):  # some ways run through a junction
        step = dice.choice([1, SIDE])
        halves = [way(middle - step, middle), way(middle, middle + step)]
        if not (in_relations | ways.keys()) & set(halves):
            ways |= {halves[0]: [middle - step, middle, middle + step], halves[1]: []}
    tags = {way(via, dice.choice(neighbours(via))): dice.choice(ROADS) for via in MIDDLE}
    relations = []
    for number, (start, *via, end) in enumerate(walks, 1):
        value = dice.choice(["no", "only"]) + ("_u_turn" if start == end else "_left_turn")
        rule = {key: text.format(value) for key, text in dice.choice(RULES).items()}
        relations.append(relation(number, "", start, via if len(via) > 1 else via[0], end, **rule))
    return town(*relations, tags=tags, extra_ways=ways)


def random_edits(graph, dice):
    """Returns edits by the nodes of their runs: of mapped bans, of one another, and of other runs."""
    pieces = graph.mapped.extract.pieces
    ids = {graph.mapped.ends_of(arc + 1): arc + 1 for arc in range(len(pieces.tail_ids))}
    runs = sorted({run for profile in PROFILES[2::4] for run in ban_nodes(graph.mapped.graph_for(profile))})
    runs = dice.sample(runs, min(len(runs), 5)) + [tuple(random_walk(dice)) for _ in range(4)]
    edits = []
    for run in dice.choices(runs, k=10):
        vehicles = dice.choice(
            [EVERYBODY, EVERYBODY, EVERYBODY - {dice.choice(VEHICLES)}, {*dice.choices(VEHICLES, k=2)}]
        )
        scope = Scope(frozenset(vehicles), dice.choice(["", "", "", RUSH, EVENING]))
        if all(pair in ids for pair in pairwise(run)):
            kind = dice.choice([commands.Ban, commands.Allow])
            edits.append((run, Edit(kind(tuple(map(ids.get, pairwise(run)))), scope)))
    return edits


@pytest.mark.parametrize("seed", range(25))
def test_random_edits_mean_what_they_say_and_come_back_from_osmium(load_text, tmp_path, seed):
    dice = random.Random(seed)
    graph = load_text(random_town(dice), "town.osm")
    edits = random_edits(graph, dice)
    project = with_edits(graph.work, [edit for _, edit in edits])
    for profile in PROFILES:
        original = graph.mapped.graph_for(profile)
        roads = {original.end_ids(edge) for edge in range(original.edge_count)}
        expected = set(ban_nodes(original))
        hours = MOMENTS[profile.settings().get("at")]
        for run, (command, scope, _) in edits:
            if (
                profile.vehicle in scope.vehicles
                and scope.hours in ("", *hours)
                and roads >= set(pairwise(run))
            ):
                (expected.add if isinstance(command, commands.Ban) else expected.discard)(run)
        assert set(ban_nodes(with_edits(project.work, edits_of(project), original))) == expected, profile

    change = change_for(project)
    sent = with_edits(graph.work, [edit for _, edit in edits if edit not in change.left_out])
    write_osm_change(project, tmp_path / "edits.osc")
    again = applied_by_osmium(tmp_path)
    assert not [each for each in again.restrictions.values() if each.fault]
    for profile in PROFILES:
        assert ban_nodes(again.mapped.graph_for(profile)) == ban_nodes(under(sent, profile)), profile


def test_once_it_is_uploaded_a_project_lists_its_edits_as_contained(load, send, tmp_path):
    graph = edited(
        load(*RELATIONS, extra_ways=LONG_WAY), ban=[(18, 19, 14)], allow=[(8, 13, 12), (12, 13, 18)]
    )
    explorer.save(graph, tmp_path / "work.gprproj")
    send(graph)
    (tmp_path / "changed.osm").replace(tmp_path / "town.osm")
    with pytest.warns(UserWarning, match="The source now contains 3 edits"):
        again = explorer.load(tmp_path / "work.gprproj")
    assert len(needless_edits(again)) == 3 and ban_nodes(again) == ban_nodes(graph)
