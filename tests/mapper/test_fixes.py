"""Edits leave as changes of relations: applied to the extract by osmium, they give the edited bans."""

import random
from itertools import pairwise
from xml.etree import ElementTree

import osmium
import pytest

import explorer
from explorer.features.mapper.logic.checks import find_problems
from explorer.features.mapper.logic.fixes import ban_runs, list_fixes
from explorer.features.mapper.logic.osm_change import write_for_josm, write_osm_change
from explorer.support.progress import silent
from tests.mapper.towns import relation, town, way

HINT = ("node", 9, "location_hint")
ONLY = relation(2, "only_straight_on", 12, 13, 14, note="a &amp; b", **{"except": "bicycle"})
ONLY[1].append(HINT)
NO_ENTRY = relation(
    5,
    "no_entry",
    0,
    0,
    0,
    members=[
        ("way", way(16, 17), "from"),
        ("way", way(12, 17), "from"),
        ("node", 17, "via"),
        ("way", way(17, 22), "to"),
    ],
)
RELATIONS = (
    relation(1, "no_left_turn", 8, 13, 12),
    ONLY,
    relation(3, "no_u_turn", 2, [7, 8], 3),
    relation(4, "only_right_turn", 4, [9, 14], 15),
    NO_ENTRY,
)


def run(graph, *nodes):
    by_ends = {graph.end_ids(edge): graph.edge_name(edge) for edge in range(graph.edge_count)}
    return [by_ends[pair] for pair in pairwise(nodes)]


@pytest.fixture
def graph(load_text):
    return load_text(town(*RELATIONS), "town.osm")


@pytest.fixture
def send(graph, tmp_path):
    def send(edited):
        fixes = list_fixes(graph, edited)
        assert all(fix.relation for fix in fixes), [fix.remark for fix in fixes]
        write_osm_change(fixes, str(tmp_path / "edits.osc"))
        changes = osmium.MergeInputReader()
        changes.add_file(str(tmp_path / "edits.osc"))
        (result := tmp_path / "changed.osm").unlink(missing_ok=True)
        reader, writer = osmium.io.Reader(str(tmp_path / "town.osm")), osmium.io.Writer(str(result))
        changes.apply_to_reader(reader, writer, with_history=False)
        reader.close()
        writer.close()
        again = explorer.load(result)
        assert ban_runs(again) == ban_runs(edited)
        assert not [each for each in find_problems(again, silent) if each.kind.slug in ("angle", "members")]
        return [(fix.action, fix.relation.id, fix.relation.tags["restriction"]) for fix in fixes], again

    return send


@pytest.mark.parametrize(
    ("ban", "allow", "expected"),
    [
        ([(18, 19, 14)], [], [("create", 0, "no_right_turn")]),
        ([(18, 19, 18)], [], [("create", 0, "no_u_turn")]),
        ([(18, 19, 24, 23)], [], [("create", 0, "no_u_turn")]),
        ([(18, 19, 18), (18, 19, 14), (18, 19, 20)], [], [("create", 0, "only_left_turn")]),
        ([], [(8, 13, 12)], [("delete", 1, "no_left_turn")]),
        ([(8, 13, 14)], [(8, 13, 12)], [("modify", 1, "no_right_turn")]),
        ([(12, 13, 14)], [(12, 13, 18)], [("modify", 2, "only_left_turn")]),
        ([], [(16, 17, 22)], [("modify", 5, "no_entry")]),
    ],
)
def test_an_edit_becomes_the_plainest_change(graph, send, ban, allow, expected):
    edited = graph.edited(
        ban=[run(graph, *each) for each in ban], allow=[run(graph, *each) for each in allow]
    )
    assert send(edited)[0] == expected


def test_what_is_left_of_an_only_keeps_its_other_tags_and_members(graph, send):
    changes, again = send(graph.edited(allow=[run(graph, 12, 13, 18)]))
    assert sorted(action for action, _, _ in changes) == ["create", "modify"]
    assert {value for _, _, value in changes} == {"no_u_turn", "no_right_turn"}
    assert HINT in again.restrictions[2].members
    assert all(
        again.restrictions[each].tags.items() >= {"note": "a & b", "except": "bicycle"}.items()
        for each in (2, -1)
    )


@pytest.mark.parametrize("seed", range(12))
def test_random_edits_come_back_from_osmium(graph, send, seed):
    dice, network = random.Random(seed), graph.network
    banned = [[graph.edge_name(edge) for edge in graph.bans.run(ban)] for ban in range(graph.bans.size)]
    near = [graph.edge_index(each[0]) for each in banned] + list(range(0, graph.edge_count, 9))
    turns = [[graph.edge_name(a), graph.edge_name(b)] for a in near for b in graph.exits(network.head[a])]
    send(graph.edited(allow=dice.sample(banned, 4)).edited(ban=dice.sample(turns, 8)))


def test_the_file_for_josm_marks_each_relation(graph, tmp_path):
    edited = graph.edited(ban=[run(graph, 18, 19, 14)], allow=[run(graph, 8, 13, 12)])
    write_for_josm(list_fixes(graph, edited), str(tmp_path / "edits.osm"))
    deleted, created = ElementTree.parse(tmp_path / "edits.osm").getroot()
    assert deleted.attrib == {"id": "1", "version": "3", "action": "delete"}
    assert created.attrib == {"id": "-1", "action": "modify"}
    members = [(each.get("role"), int(each.get("ref"))) for each in created.iter("member")]
    assert members == [("from", way(18, 19)), ("via", 19), ("to", way(14, 19))]


@pytest.mark.parametrize(
    ("options", "remark"),
    [
        ({"versions": False}, "no versions"),
        ({"extra_ways": {way(18, 19): [18, 19, 20], way(19, 20): []}}, "Way 1819 must be split at node 19"),
    ],
)
def test_what_cannot_be_sent_says_why_and_offers_the_editor(load_text, options, remark):
    graph = load_text(town(**options), "town.osm")
    (fix,) = list_fixes(graph, graph.edited(ban=[run(graph, 18, 19, 14)]))
    assert fix.relation is None and remark in fix.remark and fix.subject == ("node", 19)


def test_other_edits_are_listed_too(graph):
    (fix,) = list_fixes(graph, graph.edited(close=run(graph, 18, 19)))
    assert fix.relation is None and fix.subject == ("way", way(18, 19))
