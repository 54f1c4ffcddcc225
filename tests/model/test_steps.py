"""Sentence, pseudocode, queues and sums are true of every method and speed-up."""

import os
import random
from functools import cache
from itertools import pairwise
from pathlib import Path

import pytest

from explorer.engine.catalogue import METHODS, SPEEDUPS, Options
from explorer.engine.trip import trip_named
from explorer.model.document.engines import Engines
from explorer.model.geometry.atlas import Atlas
from explorer.model.search.answer import Request, answer_for
from explorer.model.steps.board import board_at
from explorer.model.steps.entries import title
from explorer.model.steps.queues import queue_tables
from explorer.model.steps.steps import ExitOutcome
from explorer.support.progress import silent
from tests.engine.test_trips import graph_for
from tests.helpers import graph_of
from tests.model.student import Student
from tests.model.test_explanations import search_on, sentences
from tests.oracle import Model, name_of, priced_model, random_trips

SEEDS = int(os.environ.get("STEP_SEEDS", 4))
STATIC = ("node-splitting", "edge-graph")
VARIANTS = [
    *map(Options, METHODS),
    *(Options(method, speedup) for method in STATIC for speedup in SPEEDUPS if speedup != "none"),
    *(Options(method, dummy_nodes=True) for method in STATIC),
    Options(offline=True),
    Options(minimised=True),
    Options(speedup="bidirectional", minimised=True),
    Options(speedup="bidirectional+astar"),
    Options(speedup="contraction", core_table=True),
    Options("edge-graph", "bidirectional+multi-level"),
    Options("edge-graph", "contraction", dummy_nodes=True),
    Options("dijkstra", "bidirectional"),
    Options("dijkstra", "customizable"),
]


@cache
def instance(seed):
    """A small town whose costs often tie. Its runs overlap, and two seeds in three have turn costs."""
    rng, side = random.Random(seed), 3 + seed % 2
    nodes = list(range(1, side * side + 1))
    pairs = [(n, n + 1) for n in nodes if n % side] + [(n, n + side) for n in nodes[:-side]]
    pairs += [(b, a) for a, b in pairs if rng.random() < 0.8]
    pairs += [tuple(rng.choices(nodes, k=2)) for _ in range(3)]
    edges = {at + 1: (*pair, rng.choice([0, 1, 1, 2, 2, 3, 5.5])) for at, pair in enumerate(pairs)}
    places = {n: divmod(n - 1, side) for n in nodes}
    model = Model(nodes, edges, set(), rng.choice(["anywhere", "anywhere", "dead-ends", "never"]), places)
    runs = []
    for _ in range(len(edges) // 2):
        run = list(rng.choice(runs)[1:]) if runs and rng.random() < 0.3 else [rng.choice(list(edges))]
        length = rng.choice([2, 2, 3, 3, 4])
        while len(run) < length and (onward := model.exits(edges[run[-1]][1])):
            run.append(rng.choice(onward))
        if len(run) > 1 and tuple(run) not in runs:
            runs.append(tuple(run))
    model.prices = {run: rng.choice([0.5, 1, 4]) for run in runs if seed % 3 and rng.random() < 0.5}
    model.bans = set(runs) - model.prices.keys()
    graph = graph_of(model.text())
    return model, Engines(graph), Atlas(graph, silent)


def boards_of(seed, options, source, target, stops=()):
    _, engines, atlas = instance(seed)
    trip = trip_named(engines.graph, [source], [target], stops)
    search = answer_for(trip, {0: Request(engines, atlas, options)}, silent).searches[0]
    boards = [board_at(search, position, 999) for position in range(search.trace.steps + 1)]
    for board in boards:
        assert {board.narration.current, *board.narration.ran} <= {line.part for line in board.code}
    return boards, search.result.cost


@pytest.mark.parametrize("options", VARIANTS, ids=lambda options: options.label)
def test_a_student_can_follow_every_step(options):
    for seed in range(SEEDS):
        model, rng = instance(seed)[0], random.Random(seed)
        for source, target in [(1, model.nodes[-1]), rng.sample(model.nodes, 2)]:
            boards, cost = boards_of(seed, options, f"n{source}", f"n{target}")
            student = Student(model, boards[0], target)
            for before, after in pairwise(boards):
                student.step(before, after)
                student.check_queues(after)
            if not METHODS[options.method].flaw:
                assert student.answer() == cost == model.best_trip([source], [], [target])[1]
            assert False in student.may_go_on()


@pytest.mark.parametrize(
    "options",
    [Options(), Options("node-edge"), Options(speedup="bidirectional"), Options("edge-graph", "contraction")],
    ids=lambda options: options.label,
)
def test_and_so_with_a_stop_and_places_inside_roads(options):
    for seed in range(SEEDS):
        model, rng = instance(seed)[0], random.Random(seed)
        source, target = (f"e{edge}@0.5" for edge in rng.sample(list(model.edges), 2))
        boards, _ = boards_of(seed, options, source, target, [f"n{rng.choice(model.nodes)}"])
        student = Student(model, boards[0])
        for before, after in pairwise(boards):
            student.step(before, after)
            if after.narration.sentence.endswith("begins."):
                student.begin(after)
            student.check_queues(after)


@pytest.mark.parametrize(
    ("method", "told"),
    [
        ("edge-graph", "Take road e3 at 3.5: queue road e4 after e3 at 5.5 and road e5 after e3 at 6.5."),
        ("multi-label", "Take B via e2 at 1.5: queue copy C via e3 at 3.5."),
        ("node-edge", "Take B at 1.5: queue copy C via e3 at 3.5."),
    ],
)
def test_the_copies_that_a_long_ban_makes_are_named(method, told):
    graph = graph_of((Path(__file__).parents[1] / "faults" / "long-ban-steps.gpr").read_text())
    search = search_on(graph, Options(method), "A", "G")
    assert told in sentences(search) and board_at(search, 0, 1).code[0].text.startswith("copy the")


def test_nodes_with_one_label_are_told_apart():
    graph = graph_of('n2 @ 1 0 "Mill"\nn3 @ 1 1 "Mill"\nn1 @ 0 0\ne1 = 1: n1 -> n2\ne2 = 2: n1 -> n3\n')
    [queue] = queue_tables(search_on(graph, Options(), "n1", "n3"), 1, 9)
    assert queue.rows == [("1", "Mill (n2)"), ("2", "Mill (n3)")]


def test_a_description_is_of_the_search_that_runs():
    assert "Dijkstra" not in Options(speedup="astar").sentence and "crow" in Options(speedup="astar").sentence
    assert Options(speedup="customizable").sentence.startswith("Searches the edge graph")
    assert Options("dijkstra", "customizable").sentence.startswith(METHODS["dijkstra"].sentence)


@pytest.mark.parametrize("options", VARIANTS, ids=lambda options: options.label)
def test_odd_trips_over_private_and_closed_roads_are_told_whole(options):
    for seed in range(1, 2 * SEEDS, 3):
        engines, atlas, trips = odd_instance(seed)
        for source, *stops, target in trips:
            trip = trip_named(engines.graph, [source], [target], stops)
            search = answer_for(trip, {0: Request(engines, atlas, options)}, silent).searches[0]
            for position in range(min(search.trace.steps, 40) + 1):
                check_against_the_trace(search, position)


@cache
def odd_instance(seed):
    model = priced_model(seed)
    graph = graph_for(model)
    return (
        Engines(graph),
        Atlas(graph, silent),
        [[*map(name_of, trip)] for trip in random_trips(model, seed, 2)],
    )


def check_against_the_trace(search, position):
    trace, board = search.trace, board_at(search, position, 999)
    assert {board.narration.current, *board.narration.ran} <= {line.part for line in board.code}
    assert all(len({row[1] for row in queue.rows}) == queue.size for queue in board.queues)
    if position < trace.steps:
        [queue] = [queue for queue in board.queues if queue.is_next]
        assert queue.rows[0][1] == title(search, trace.taken[position])
    queued = [tried.label for tried in board.narration.tried if tried.outcome == ExitOutcome.QUEUED]
    assert not position or queued == list(trace.children(position))
