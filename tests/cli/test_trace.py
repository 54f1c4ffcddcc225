"""`route --trace` writes steps that another program can check its own against."""

import json

import pytest

from tests.cli.test_commands import B, run


def traced(tmp_path, *arguments):
    run("route", *arguments, "--trace", tmp_path / "steps.jsonl")
    return [json.loads(line) for line in (tmp_path / "steps.jsonl").read_text().splitlines()]


def test_appendix_b_step_by_step(tmp_path):
    start, *steps, end = traced(tmp_path, *B, "--method", "multi-label")
    source = {"side": "forward", "entry": "n1", "node": "n1", "cost": 0, "exits": ["e1", "e2", "e3"]}
    assert start == {"event": "start", "leg": 1, "queue": [source]}
    assert [(step["step"], step["node"], step["cost"], step["exits"]) for step in steps] == [
        (1, "n1", 0, ["e1", "e2", "e3"]),
        (2, "n2", 1, ["e4"]),
        (3, "n3", 2, ["e6", "e7"]),
        (4, "n3", 3, ["e5"]),
        (5, "n4", 5, []),
    ]
    assert steps[3]["arcs"] == [
        {"edge": "e5", "outcome": "queued", "entry": "n4 via e5", "node": "n4", "cost": 5, "exits": []},
        {"edge": "e6", "outcome": "refused"},
        {"edge": "e7", "outcome": "not_its_exit"},
    ]
    assert end == {"event": "end", "cost": 5, "edges": ["e2", "e5"]}


def test_each_leg_has_a_start_and_two_sides_keep_the_best_meeting(tmp_path):
    records = traced(tmp_path, *B, "--via", "n2", "--speedup", "bidirectional")
    assert [record["leg"] for record in records if record["event"] == "start"] == [1, 2]
    assert {entry["side"] for entry in records[0]["queue"]} == {"forward", "backward"}
    assert records[-2]["best"] == records[-1]["cost"] == 5


@pytest.mark.parametrize("source", ["n4", "n1"])
def test_a_trip_without_a_route_or_without_a_search(tmp_path, source):
    run("route", B[0], "--from", source, "--to", "n1", "--method", "edge-graph", "--trace", tmp_path / "a")
    end = json.loads((tmp_path / "a").read_text().splitlines()[-1])
    assert end["cost"] == (0 if source == "n1" else None)


def test_a_trace_is_of_one_search_and_overwrites_no_other_file(tmp_path):
    trace = ("--trace", tmp_path / "a.jsonl")
    assert "one trip" in run("route", B[0], "--random", 2, *trace, status=2).output
    assert (
        "one method" in run("route", *B, "--method", "naive", "--method", "dijkstra", *trace, status=2).output
    )
    assert "of its own" in run("route", *B, *trace, "--output", trace[1], status=2).output
    (tmp_path / "a.gpr").write_text("e1: n1 -> n4")
    run("route", tmp_path / "a.gpr", *B[1:], "--trace", tmp_path / "a.gpr", status=2)
    assert (tmp_path / "a.gpr").read_text() == "e1: n1 -> n4" and not trace[1].exists()
