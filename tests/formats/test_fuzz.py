"""Seeded damage to good files gives a graph that works, or an error with a place. Never anything else."""

import os
import random
import re
from pathlib import Path

import pytest

import explorer
from tests.formats import test_exchange, test_gpr
from tests.formats.graphs import everything

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 400))
SEEDS = {
    "a.gpr": test_gpr.EVERYTHING.read_text("utf-8"),
    "c.gpr": test_gpr.EVERYTHING.with_name("everything-2.gpr").read_text("utf-8"),
    "c.graphml": test_gpr.EVERYTHING.with_name("everything-2.graphml").read_text("utf-8"),
    "yed.graphml": (test_gpr.EVERYTHING.parent.parent / "others" / "yed-drawing.graphml").read_text("utf-8"),
    "b.gpr": test_gpr.CLEAN,
    "a.gr": test_exchange.ARCS,
    "a.graphml": test_exchange.OSMNX,
    "b.graphml": test_exchange.OSMNX.replace("directed", "undirected")
    .replace("k_name", "k_bans")
    .replace("epsg", "")
    .replace("Rue A", ",1,0"),
    "a.osm": (Path(__file__).parent.parent / "model" / "released" / "town.osm").read_text("utf-8"),
}
PIECES = [
    *[
        "0",
        "1",
        "-",
        ".",
        ",",
        ";",
        ":",
        "#",
        "@",
        '"',
        "“",
        "”",
        "//",
        "->",
        "(",
        ")",
        "<",
        ">",
        "&",
        "e",
        "n",
        "e1",
        "n1",
        "via",
        "nan",
        "inf",
        "1e999",
        "1e-999",
        "١",
        "²",
        "é",
        "\\",
    ],
    " ",
    "\n",
    "\r",
    "\xa0",
    "9" * 19,
    "9" * 5000,
    "",
]
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def damaged(text, rng):
    tokens = re.findall(r"\w+|\W", text)
    for _ in range(rng.choice([1, 1, 2, 4])):
        at = rng.randrange(len(tokens))
        if rng.random() < 0.5:  # most damage to XML's syntax is caught at once, so aim at values too
            at = rng.choice([i for i, token in enumerate(tokens) if token[-1:].isdigit()] or [at])
        tokens[at : at + rng.choice([0, 1, 1, 1, 3])] = [rng.choice(rng.choice([PIECES, tokens]))]
    data = "".join(tokens).encode()
    return data[: rng.randrange(len(data))] if rng.random() < 0.05 else data


def check(load_text, tmp_path, data, name):
    try:
        graph = load_text(data, name)
    except explorer.InputError as error:
        assert re.match(rf".*{name}:\d+: \S", str(error)), data
        return False
    if graph.node_count:
        assert (
            explorer.Router(graph).route(graph.node_name(0), graph.node_name(graph.node_count - 1)).legal
        ), data
    explorer.save(graph, tmp_path / "copy.gpr")
    unsaid = {"barred": None}  # of an extract's closed edges, only those that are drawn are written
    assert everything(explorer.load(tmp_path / "copy.gpr")) | unsaid == everything(graph) | unsaid, data
    return True


@pytest.mark.parametrize("name", SEEDS)
def test_damaged_files(load_text, tmp_path, name, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: None)
    opened = [
        check(load_text, tmp_path, damaged(SEEDS[name], random.Random(seed)), name) for seed in range(ROUNDS)
    ]
    assert any(opened) and not all(opened)
