"""What the panels say, checked against the trace and the graph."""

from pathlib import Path

import numpy as np
import pytest

import explorer
from explorer.engine.catalogue import METHODS, Options
from explorer.engine.trip import Trip, trip_named
from explorer.features.compare.logic.comparison import blur, compare
from explorer.features.teach.logic.prediction import Prediction
from explorer.features.teach.logic.working_layout import lay_out
from explorer.formats.samples import SAMPLES
from explorer.model.document.engines import Engines
from explorer.model.geometry.atlas import Atlas
from explorer.model.search.answer import Answer, Request, answer_for
from explorer.model.search.summary import summary_of
from explorer.model.search.thesis_setting import in_thesis_setting
from explorer.model.steps import narration
from explorer.model.steps.board import board_at
from explorer.model.steps.pseudocode import CodePart, pseudocode
from explorer.model.steps.step_facts import node_costs, step_facts
from explorer.model.steps.steps import ExitOutcome, SearchEnd, step_at
from explorer.support.progress import silent
from tests.helpers import LESSONS, sample_trip

TEACHING = [name for name in SAMPLES if not name.startswith("helsinki")]
VARIANTS = [
    *map(Options, METHODS),
    Options(minimised=True),
    Options(dummy_nodes=True),
    Options(speedup="bidirectional"),
    Options("edge-graph", "bidirectional"),
    Options(speedup="astar"),
    Options(speedup="contraction"),
    Options(speedup="customizable"),
]


def search_on(graph, options, source, target, stops=()):
    request = Request(Engines(graph), Atlas(graph, silent), options)
    return answer_for(trip_named(graph, [source], [target], stops), {0: request}, silent).searches[0]


def sample_search(name, options=None):
    options = Options(options) if isinstance(options, str) else options or Options()
    return search_on(explorer.load(f"sample:{name}"), options, *sample_trip(name))


def sentences(search):
    return [narration.narrate(search, position).sentence for position in range(search.trace.steps + 1)]


def summary(search):
    answer = Answer(Trip(), legal_costs={search.graph: search.result.cost})
    return summary_of(answer, search, "")


def written(tmp_path, text):
    (tmp_path / "a.gpr").write_text(text)
    return explorer.load(tmp_path / "a.gpr")


def test_appendix_b_in_words():
    search = sample_search("appendix-b", "multi-label")
    assert sentences(search) == [
        "The queue starts with n1 at 0.",
        "Take n1 at 0: queue n3 via e1 at 2, n3 via e2 at 3 and n2 via e3 at 1.",
        "Take n2 via e3 at 1: e4 gives no new exit.",
        "Take n3 via e1 at 2: going on by e5 is banned; e6 and e7 give no new exit.",
        "Take n3 via e2 at 3: going on by e6 is banned; e7 belongs to another label; queue n4 via e5 at 5.",
        "Take n4 via e5 at 5: it is at the target, so the search stops.",
    ]
    lit = [narration.narrate(search, position).current for position in range(6)]
    assert lit == [
        CodePart.START,
        CodePart.QUEUE,
        CodePart.DISCARD,
        CodePart.SKIP,
        CodePart.SKIP,
        CodePart.ARRIVE,
    ]
    n3 = search.graph.node_index("n3")
    assert [cost.text for cost in node_costs(search, 1, [n3])[n3]] == ["2 → e6 e7", "3 → e5"]
    assert [list(map(search.graph.edge_name, ban)) for ban in step_facts(search, 3).refused] == [["e1", "e5"]]


def test_the_baselines_are_told_as_they_are():
    assert "the ban on e4 is ignored" in " ".join(sentences(sample_search("naive-fails", "dijkstra")))
    assert sentences(sample_search("round-the-block", "naive"))[-1].endswith("so no route is found.")


def test_turn_costs_and_copies_are_named():
    assert "Take C via e1 at 2: queue D at 8 (4 of it for the turn) and E at 4." in sentences(
        sample_search("turn-costs")
    )
    assert any(text.startswith("Take n3 via e1 e2 at 2") for text in sentences(sample_search("long-ban")))


def trips():
    for name in TEACHING:
        yield explorer.load(f"sample:{name}"), *sample_trip(name), ()
    for path in sorted((Path(__file__).parents[1] / "cases").glob("*.gpr"))[:10]:
        if expected := [
            line.split() for line in path.read_text().splitlines() if line.startswith("// expect n")
        ]:
            yield explorer.load(path), *expected[0][2:4], ()
    block = explorer.load("sample:round-the-block")
    yield block, "n1", "n3", ("n2",)
    yield block, "e1@0.5", "e2@0.5", ("e5@0.25",)
    yield block, "e3@0.2", "e3@0.8", ()
    yield block, "n2", "n2", ()
    yield block, "n3", "n1", ()


@pytest.mark.parametrize("options", VARIANTS, ids=lambda options: options.label)
def test_every_step_accounts_for_what_the_trace_did(options):
    for graph, source, target, stops in trips():
        search = search_on(graph, options, source, target, stops)
        trace, parts = search.trace, {line.part for line in pseudocode(search)}
        for position in range(trace.steps + 1):
            board = board_at(search, position, 99)
            told = board.narration
            assert {told.current, *told.ran} <= parts and told.sentence.endswith(".")
            assert sum(len(queue.rows) for queue in board.queues) == trace.queue_sizes[position]
            node_costs(search, position, range(graph.node_count))
            if not position:
                continue
            step = step_at(search, position)
            assert len(board.exits) == len(step.tried)
            assert step.ending != SearchEnd.GOES_ON or position < trace.steps
            queued = [tried for tried in step.tried if tried.outcome == ExitOutcome.QUEUED]
            assert METHODS[options.method].ignores_bans or not any(tried.ban for tried in queued)
            for tried in queued:
                if tried.edge >= 0 and not trace.backward[step.label]:
                    cost = trace.cost[step.label] + tried.turn_cost + graph.network.cost[tried.edge]
                    assert trace.cost[tried.label] == pytest.approx(cost)


@pytest.mark.parametrize("options", VARIANTS, ids=lambda options: options.label)
def test_the_route_is_a_path_of_the_working_graph(options):
    for graph, source, target, stops in trips():
        search = search_on(graph, options, source, target, stops)
        drawn = lay_out(search, range(graph.node_count))
        assert np.isfinite(drawn.lines).all() and np.isfinite(drawn.places).all()
        if "@" not in source and not stops:
            edges = search.result.edge_numbers.tolist()[options.queues == "edges" :]
            assert sorted(arc.edge for arc in drawn.arcs if arc.on_route) == sorted(edges)


def named_arcs(search):
    drawn = lay_out(search, range(search.graph.node_count))
    return {(drawn.states[arc.tail].name, drawn.states[arc.head].name): arc.cost for arc in drawn.arcs}


def test_working_graphs_have_names_and_costs():
    split = named_arcs(sample_search("split-node"))
    assert split["A", "C via e1"] == 2 and ("C", "D") in split and ("C via e1", "D") not in split
    roads = named_arcs(sample_search("roads-as-nodes", "edge-graph"))
    assert roads["e3", "e4"] == 1 and ("e1", "e5") in roads and ("e1", "e4") not in roads
    assert ("D via e3 or e4", "E") in named_arcs(sample_search("equal-copies", Options(minimised=True)))
    assert named_arcs(sample_search("turn-costs"))["C via e1", "D"] == 6


@pytest.mark.parametrize("name", TEACHING)
def test_no_two_states_are_drawn_on_one_spot(name):
    for method in METHODS:
        search = sample_search(name, method)
        places = lay_out(search, range(search.graph.node_count)).places_at(1.0)
        apart = np.linalg.norm(places[:, None] - places, axis=2) + np.eye(len(places)) * 1e9
        assert apart.min() > 0.15 * search.atlas.typical_length


def test_each_sample_shows_what_its_caption_says():
    assert all(LESSONS.values())
    shown = {
        name: [sample_search(name, each.options).result for each in LESSONS[name].contestants]
        for name in TEACHING
    }
    assert {name: [result.cost for result in results] for name, results in shown.items()} == {
        "round-the-block": [10, np.inf],
        "naive-fails": [9, 5],
        "long-ban": [5, 5],
        "appendix-b": [5, 5, 5, 5, np.inf],
        "roads-as-nodes": [7, 7],
        "second-label": [7, 10],
        "node-or-edge": [6, 6],
        "split-node": [6, 6],
        "equal-copies": [8, 8],
        "turn-costs": [6, 8],
        "both-ends": [9, 9],
        "as-the-crow-flies": [10, 10],
        "landmark": [13, 13],
        "climbing": [12, 12],
        "harbour": [9],
    }
    assert shown["node-or-edge"][0].settled < shown["node-or-edge"][1].settled
    assert shown["equal-copies"][0].settled == shown["equal-copies"][1].settled + 1
    search = sample_search("second-label", "multi-label")
    c = search.graph.node_index("C")
    labels = [[cost.text for cost in node_costs(search, position, [c])[c]] for position in (1, 2)]
    assert labels == [["5 → e4 e5"], ["3 → e5", "5 → e4"]]


def lesson_searches(name):
    return [sample_search(name, each.options) for each in LESSONS[name].contestants]


def nodes_of(search, labels):
    return "".join(map(search.graph.node_label, search.trace.node[labels]))


def test_the_first_meeting_of_the_bidirectional_lesson_is_not_the_best():
    both, one = lesson_searches("both-ends")
    board = board_at(both, 2, 1)
    assert board.best == "Best meeting: M, 5 + 5 = 10"
    assert sum(float(queue.rows[0][0]) for queue in board.queues) < 10
    assert both.result.nodes == ["n1", "n2", "n3", "n5"] and (both.trace.steps, one.trace.steps) == (5, 8)


def test_a_star_keeps_to_the_way_of_the_crow_in_its_lesson():
    steered, plain = lesson_searches("as-the-crow-flies")
    assert nodes_of(steered, steered.trace.taken) == "SBAT" and plain.trace.steps == 8
    assert nodes_of(steered, steered.trace.queue_at(4)) == "WY" and "n3" not in steered.result.nodes


def test_a_landmark_sees_the_river_that_a_star_does_not():
    landmarks, astar = lesson_searches("landmark")
    assert nodes_of(astar, astar.trace.taken).startswith("SAB")
    assert nodes_of(landmarks, landmarks.trace.taken) == "SCDT"
    assert "K" in map(landmarks.graph.node_label, landmarks.insight.marked_nodes)
    assert [explorer.Router(landmarks.graph).route(node, "K").cost for node in "AT"] == [18, 3]
    assert board_at(landmarks, 4, 1).queues[0].rows == [("3", "A", "15", "18")]


def test_the_sides_of_the_contraction_lesson_climb_to_its_highest_node():
    search, _ = lesson_searches("climbing")
    trace, name = search.trace, search.graph.node_label
    climbed = trace.parent >= 0
    assert (trace.rank[trace.state[climbed]] > trace.rank[trace.state[trace.parent[climbed]]]).all()
    assert set("SABCDEFGT") - set(nodes_of(search, slice(None))) == set("CE")
    assert name(trace.meeting_node) == name(trace.rank.argmax()) == "D" and len(search.result.edges) == 8


def test_predicting():
    search, game = sample_search("naive-fails"), Prediction()
    node = search.graph.node_index
    assert not game.guess(search, 1, node("n3")) and "n3 via e1 waits at 2" in game.remark
    assert not game.guess(search, 1, node("n1")) and "settled already" in game.remark
    assert not game.guess(search, 1, node("n5")) and "not in the queue" in game.remark
    assert game.guess(search, 1, node("n2")) and game.guess(search, 2, node("n3"))
    assert (game.right, game.asked) == (1, 2)


def test_either_entry_of_a_tie_is_a_right_guess():
    search = sample_search("split-node")
    assert all(Prediction().guess(search, 1, search.graph.node_index(name)) for name in "BC")


def test_baselines_are_judged_at_their_true_cost():
    graph = explorer.load("sample:turn-costs")
    rows = {
        row.options.method: row
        for row in compare(
            Engines(graph), trip_named(graph, ["A"], ["D"]), list(map(Options, METHODS)), silent
        )
    }
    assert (rows["dijkstra"].result.cost, rows["dijkstra"].verdict) == (8, "Longer than the best by 2")
    assert [row.result.cost for row in rows.values() if not row.flawed] == [6] * 4


def test_what_blurs_the_methods(tmp_path):
    roads = "e1: n1 -> n2{}\ne2: n2 -> n1\ne3: n2 -> n3\ne4: n3 -> n2\n"
    assert blur(written(tmp_path, roads.format(" # e3"))) == ""
    both = written(tmp_path, "uturns: never\n" + roads.format(" # e3 = 2"))
    assert blur(both).startswith("Here turn costs and U-turn bans bind 100%")
    assert blur(in_thesis_setting(Engines(both)).graph) == blur(explorer.load("sample:turn-costs")) == ""
