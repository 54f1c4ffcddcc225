"""A project holds a source's edits for every profile, and finds their roads again in a newer download."""

import json
import random
import shutil
import warnings
from pathlib import Path

import pytest

import explorer
from explorer.graph import commands
from explorer.graph.edits.difference import difference
from explorer.graph.edits.edit_list import edits_of, needless_edits, with_edits
from explorer.graph.edits.editing import apply
from explorer.graph.edits.reshaping import empty_graph
from explorer.graph.source.profile import Profile
from tests.formats.graphs import everything, priced_runs, random_edit
from tests.helpers import ban_nodes, edges_through
from tests.mapper.towns import relation, town, way

RELEASED = Path(__file__).parent.parent / "model" / "released"
STORED = Path(__file__).parent / "stored"


@pytest.fixture
def project(tmp_path):
    return tmp_path / "work.gprproj"


def quietly(path, **options):
    with warnings.catch_warnings(action="ignore"):
        return explorer.load(path, **options)


def alike(graph, other):
    return everything(graph) | {"origins": 0} == everything(other) | {"origins": 0}


@pytest.mark.parametrize("location", ["", "sample:long-ban", RELEASED / "town.osm"])
def test_every_kind_of_edit_comes_back_over_several_days(project, location):
    for seed in range(20):
        graph, dice = explorer.load(location) if location else empty_graph(), random.Random(seed)
        for _ in range(3):
            for _ in range(8):
                graph = apply(graph, [random_edit(graph, dice)])
            explorer.save(graph, project)
            again = quietly(project)
            assert alike(again, graph) and not again.work.misfits
            graph = again


def test_edits_that_undo_each_other_leave_nothing(load_text, project):
    graph = load_text(town(relation(1, "no_left_turn", 8, 13, 12)), "town.osm")
    new, mapped = edges_through(graph, 18, 19, 14), edges_through(graph, 8, 13, 12)
    explorer.save(graph.edited(ban=[new], allow=[mapped], close=new[:1]), project)
    explorer.save(explorer.load(project).edited(allow=[new], ban=[mapped], reopen=new[:1]), project)
    assert json.loads(project.read_text())["edits"] == []


def test_edits_of_all_vehicles_and_units_are_kept(load_text, project):
    bicycle = load_text(town(tags={way(18, 19): {"highway": "cycleway"}}), "town.osm", vehicle="bicycle")
    turns = [edges_through(bicycle, 18, 19, 14), edges_through(bicycle, 1, 2, 3)]
    explorer.save(bicycle.edited(ban=turns), project)
    car = explorer.load(project)
    road = edges_through(car, 1, 2)[0]
    explorer.save(car.edited(costs={road: 77}, ban=[edges_through(car, 2, 3, 4)]), project)
    explorer.save(explorer.load(project, cost="length"), project)

    assert ban_nodes(explorer.load(project, vehicle="bicycle")) == [(1, 2, 3), (2, 3, 4), (18, 19, 14)]
    assert ban_nodes(explorer.load(project, vehicle="truck")) == [(2, 3, 4)]
    by_time, by_length = explorer.load(project), explorer.load(project, cost="length")
    assert by_time.network.cost[by_time.edge_index(road)] == 77
    assert by_length.network.cost[by_length.edge_index(road)] == pytest.approx(111.2, abs=0.1)


def edited_town(load_text, project):
    graph = load_text(
        town(relation(1, "no_left_turn", 8, 13, 12), extra_ways={1819: [17, 18, 19], 1718: []}), "town.osm"
    )
    runs = [edges_through(graph, *nodes) for nodes in ((18, 19, 14), (1, 2, 3, 4))]
    graph = graph.edited(
        ban=runs, allow=[edges_through(graph, 8, 13, 12)], costs={edges_through(graph, 2, 3)[0]: 100}
    )
    explorer.save(graph, project)


def with_nodes(text, **nodes):
    added = (f'<node id="{name[1:]}" version="1" lat="{y}" lon="{x}"/>' for name, (x, y) in nodes.items())
    return text.replace("<way ", "".join(added) + "<way ", 1)


def test_edits_follow_their_roads_into_a_newer_download(load_text, project):
    edited_town(load_text, project)
    # A driveway renumbers all edges and cuts one. One way is split, and one is reversed.
    ways = {
        1: [50, 51],
        way(2, 3): [2, 50, 3],
        1819: [17, 18],
        5000: [18, 19],
        1718: [],
        way(14, 19): [19, 14],
    }
    newer = town(relation(1, "no_left_turn", 8, 13, 12), extra_ways=ways)
    (project.parent / "town.osm").write_text(with_nodes(newer, n50=(0.00125, 0), n51=(0.00125, -0.001)))
    graph = explorer.load(project)
    assert ban_nodes(graph) == [(1, 2, 50, 3, 4), (18, 19, 14)]
    costs = [graph.network.cost[graph.edge_index(name)] for name in edges_through(graph, 2, 50, 3)]
    assert costs == pytest.approx([25, 75])


def test_an_edit_that_no_longer_fits_is_told_and_kept(load_text, project):
    edited_town(load_text, project)
    source = project.parent / "town.osm"
    old = source.read_text()
    source.write_text(town(extra_ways={way(14, 19): []}))
    with pytest.warns(UserWarning, match="1 edit no longer fits.*now contains 1 edit.*way 1419 is gone"):
        graph = explorer.load(project)
    assert ban_nodes(graph) == [(1, 2, 3, 4)] and graph.work.misfits[0].position == (0.003, 0.003)
    assert [type(edit.command) for edit in needless_edits(graph)] == [commands.Allow]
    explorer.save(graph, project)
    source.write_text(old)
    assert ban_nodes(explorer.load(project)) == [(1, 2, 3, 4), (18, 19, 14)]


def test_ids_that_mean_something_else_now_are_not_edited(load_text, project):
    saved = load_text("n1 @ 0 0\nn2 @ 1 0\ne1: n1 -> n2\ne2: n2 -> n1\ne4: n1 -> n1\ne5: n1 -> n1")
    made = [
        commands.AddNode(3, 5, 5),
        commands.AddEdge(3, 2, 3),
        *(commands.SetCost(e, 4) for e in (1, 2, 4)),
    ]
    explorer.save(apply(saved, made), project)
    changed = load_text("n1 @ 0 0\nn2 @ 1 0\nn3 @ 2 0\ne7: n1 -> n2\ne2: n2 -> n3\ne5: n1 -> n1")
    graph = quietly(project)
    assert difference(changed, graph) == [commands.SetCost(7, 4)]
    assert {each.reason for each in graph.work.misfits} == {
        "the source has another n3 now",
        "n3 could not be added",
        "e2 is gone",
        "e4 has changed, and cannot be told from others with the same ends",
    }


def test_the_source_is_found_relative_first_then_absolute_then_beside(load_text, project, tmp_path):
    explorer.save(load_text("e1: n1 -> n2").edited(costs={"e1": 5}), project)
    moved = tmp_path / "moved"
    moved.mkdir()
    shutil.copy(project, moved)
    assert explorer.load(moved / project.name).edge_count == 1
    (moved / "city.gpr").write_text("e1: n1 -> n2\ne2: n2 -> n1")
    assert explorer.load(moved / project.name).edge_count == 2
    (tmp_path / "city.gpr").unlink()
    with pytest.raises(explorer.InputError, match=r"work.gprproj:4: its source .*city.gpr is missing"):
        explorer.load(project)


def test_a_project_keeps_its_box_and_its_lesson(load_text, project):
    graph = load_text(town(), "town.osm", bbox=(-0.0005, -0.0005, 0.0015, 0.0015))
    explorer.save(graph, project)
    project.write_text(json.dumps(json.loads(project.read_text()) | {"caption": "Look"}), "utf-16")
    again = explorer.load(project)
    explorer.save(again, project)
    assert again.edge_count == graph.edge_count and json.loads(project.read_text())["caption"] == "Look"


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ('"version": 1', '"version": 2', ":1: a newer version"),
        ('"set cost"', '"paint"', r":\d\d: unknown edit 'paint'"),
        ("5.0", "-5", r":\d\d: a cost must be a number from 0"),
        ("5.0", "NaN", r":\d\d: 'cost' must be finite"),
        ("5.0", '5, "hours": "rush hour"', "“rush hour” are no hours"),
        ("5.0", '5, "vehicles": ["tram"]', "unknown vehicle 'tram'"),
        ("[1, 2]", '[1, "n2"]', "each entry of 'nodes' must be a whole number"),
        ('"edits": [', '"edits": [,', r":\d+: this is not valid JSON"),
        ('"path"', '"paths"', ":4: 'path' is missing"),
    ],
)
def test_a_damaged_project_names_its_line_and_cause(load_text, project, old, new, fault):
    explorer.save(load_text("e1: n1 -> n2\ne2: n2 -> n1").edited(costs={"e1": 5, "e2": 6}), project)
    project.write_text(project.read_text().replace(old, new, 1))
    with pytest.raises(explorer.InputError, match=fault):
        explorer.load(project)


def test_no_change_to_a_project_gives_anything_but_a_graph_or_a_clear_error(tmp_path, project):
    shutil.copy(STORED / "town.osm", tmp_path)
    text, dice = (STORED / "project-1.gprproj").read_text(), random.Random(1)
    for _ in range(150):
        fields = holder = json.loads(text)
        while True:
            key = dice.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not (isinstance(holder[key], dict | list) and holder[key] and dice.random() < 0.85):
                break
            holder = holder[key]
        holder[key] = dice.choice([None, -1, 0, 3, 2**70, 1e308, "", "\0", [], [[]], {}, True])
        project.write_text(json.dumps(fields))
        try:
            explorer.save(quietly(project), tmp_path / "again.gprproj")
        except explorer.InputError as error:
            assert ":" in str(error)


def test_version_1_still_opens():
    graph = explorer.load(STORED / "project-1.gprproj", cost="length", vehicle="bus", at="2026-03-02 08:00")
    assert graph.uturns == "never" and ban_nodes(graph) == [(1, 2, 3)]
    assert priced_runs(graph) == {("e3", "e9"): 1.5} and graph.labels == {-1: "Depot", 2: "Corner"}
    assert graph.find_node(9) is None and graph.end_ids(graph.find_edge(-1)) == (4, -1)
    assert graph.search_cost[graph.find_edges([3, 4])].tolist() == [7, float("inf")]
    at_noon = with_edits(
        graph.work, edits_of(graph), graph.mapped.graph_for(Profile.of("length", "bus", "2026-03-02 12:00"))
    )
    assert ban_nodes(at_noon) == []


def test_saving_over_another_program_s_graphml_warns_of_what_it_drops(tmp_path):
    path = Path(shutil.copy(RELEASED / "undirected.graphml", tmp_path))
    graph = quietly(path)
    with pytest.warns(UserWarning, match="drops its attributes created_with, from, length, oneway, to"):
        explorer.save(graph, path)
    with warnings.catch_warnings(action="error"):
        explorer.save(graph, path)
