"""The journal of unsaved edits, and edits under another profile."""

import json
import random
from pathlib import Path

import pytest

import explorer
from explorer.features.files.logic import journal
from explorer.graph import commands
from explorer.graph.difference import difference
from explorer.graph.editing import apply
from explorer.graph.profile import Profile
from explorer.graph.reshaping import empty_graph
from explorer.model.document import edits
from explorer.support.progress import silent
from tests.formats.graphs import everything, priced_runs, random_edit
from tests.helpers import ban_runs

RELEASED = Path(__file__).parent / "released"


def ban_nodes(graph):
    runs = map(graph.bans.run, range(graph.bans.size))
    return sorted((graph.end_ids(run[0])[0], *(graph.end_ids(edge)[1] for edge in run)) for run in runs)


def edge(graph, tail, head):
    return next(e for e in range(graph.edge_count) if graph.end_ids(e) == (tail, head))


@pytest.fixture
def beside_the_town(monkeypatch):
    monkeypatch.chdir(RELEASED)


@pytest.mark.parametrize("location", ["", "sample:long-ban", str(RELEASED / "town.osm")])
def test_every_kind_of_edit_is_restored(tmp_path, location):
    saved = explorer.load(location) if location else empty_graph()
    for seed in range(25):
        graph, rng, path = saved, random.Random(seed), tmp_path / f"{seed}.json"
        for _ in range(20):
            graph = apply(graph, [random_edit(graph, rng)])
        journal.record(path, "Mine", location, None, saved, graph, silent)
        found = journal.recover(path, silent)
        assert everything(found.edited) | {"origins": 0} == everything(graph) | {"origins": 0}
        assert not found.lost


def test_the_first_releases_journal_for_an_extract(beside_the_town):
    found = journal.recover(RELEASED / "town-journal-1.json", silent)
    assert ban_nodes(found.saved) == [(5, 2, 1)]
    assert ban_nodes(found.edited) == [(2, 5, 7, 3, 4)]
    assert found.lost == (("ban n1 → n2 → n3", "one of its roads is closed now", (10.001, 50.0)),)
    bus = found.saved.mapped.graph_for(Profile(vehicle="bus"))
    assert (1, 2, 3) in ban_nodes(edits.carry_over(found.saved, found.edited, bus, found.waiting)[0])


def test_the_first_releases_journal_for_the_helsinki_sample():
    entry = json.loads((RELEASED / "helsinki-journal-1.json").read_text())
    found = journal.recover(RELEASED / "helsinki-journal-1.json", silent)
    made = difference(found.saved, found.edited)
    assert len(made) == len(entry["added"]) + len(entry["removed"]) and not found.lost


def test_the_second_version(beside_the_town):
    found = journal.recover(RELEASED / "town-journal-2.json", silent)
    graph = found.edited
    assert (found.profile, found.lost, graph.uturns) == (Profile("length", "bus"), (), "never")
    assert ban_nodes(graph) == [(1, 2, 3)] and priced_runs(graph) == {("e3", "e9"): 1.5}
    assert graph.labels == {-1: "Depot", 2: "Corner"} and everything(graph)["nodes"][4] == [10.005, 50]
    assert graph.find_node(9) is None and graph.end_ids(graph.find_edge(-1)) == (4, -1)
    assert graph.search_cost[graph.find_edges([3, 4])].tolist() == [7, float("inf")]
    assert found.waiting == (edits.Waiting(commands.SetCost(3, 30), "s"),)


def test_ids_that_mean_something_else_now_are_not_edited(load_text, tmp_path):
    saved = load_text("n1 @ 0 0\nn2 @ 1 0\ne1: n1 -> n2\ne2: n2 -> n1\n")
    made = [
        commands.AddNode(3, 5, 5),
        commands.AddEdge(3, 2, 3),
        commands.SetCost(1, 4),
        commands.SetCost(2, 9),
    ]
    journal.record(
        tmp_path / "j.json", "Mine", str(tmp_path / "city.gpr"), None, saved, apply(saved, made), silent
    )
    changed = load_text("n1 @ 0 0\nn2 @ 1 0\nn3 @ 2 0\ne1: n1 -> n2\ne2: n2 -> n3\n")
    found = journal.recover(tmp_path / "j.json", silent)
    assert difference(changed, found.edited) == [commands.SetCost(1, 4)]
    assert [entry.what for entry in found.lost] == [
        "add n3",
        "add e3 from n2 to n3",
        "set the cost of e2 to 9",
    ]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "newer version"),
        ({"edits": [{"edit": "Paint"}]}, "damaged"),
        ({"edits": [{"edit": "Ban", "run": 1}]}, "damaged"),
    ],
)
def test_a_journal_that_cannot_be_read_says_so(beside_the_town, tmp_path, change, message):
    (tmp_path / "j.json").write_text(
        json.dumps(json.loads((RELEASED / "town-journal-2.json").read_text()) | change)
    )
    with pytest.raises(explorer.InputError, match=message):
        journal.recover(tmp_path / "j.json", silent)


def test_edits_wait_while_a_profile_has_no_use_for_them():
    bus = explorer.load(RELEASED / "town.osm", vehicle="bus")
    edited = edits.ban(bus, [edge(bus, 1, 2), edge(bus, 2, 3)])
    edited = edits.set_cost(edits.close(edited, [edge(bus, 3, 4)]), [edge(bus, 1, 2)], 30)
    car = bus.mapped.graph_for(Profile("length"))
    edited_car, waiting = edits.carry_over(bus, edited, car)
    assert [type(edit) for edit in difference(car, edited_car)] == [
        commands.SetAccess
    ]  # seconds are no metres
    edited_car = edits.reopen(edited_car, [edge(car, 3, 4)])
    back, waiting = edits.carry_over(car, edited_car, bus, waiting)
    assert ban_runs(back) == ban_runs(edited) and not waiting
    assert everything(back) == everything(edits.reopen(edited, [edge(bus, 3, 4)]))
