"""Saving edits into a hand-written file."""

import os
import random
import re
from dataclasses import replace
from pathlib import Path

import pytest

import explorer
from explorer.formats.gpr import patcher
from explorer.graph import commands
from explorer.graph.edits.editing import apply
from explorer.graph.edits.reshaping import empty_graph
from explorer.graph.graph import CLOSED, OPEN
from explorer.graph.source.background import Background, places_of
from tests.formats.graphs import everything, random_edit
from tests.oracle import random_model

pytestmark = pytest.mark.filterwarnings("ignore:.*No coordinates")
RELEASED = Path(__file__).parent / "released"
TYPED = [
    (RELEASED / "everything.gpr").read_text("utf-8"),
    (RELEASED / "everything-2.gpr").read_text("utf-8"),
    'Name: “Mine”\nn1 @ 0,5 1,250\nN2@2 -3“B”\n\tE1=2,500:n1→n2 "closed # // x" Closed#e2=1,5,e3\ne2:n2->n3\ne3\xa0=\xa07 : n2 -> n1',
    'n1 "A"\nnode: n4 "D"\ne1: n1 -> n2\ne2: n2 -> n3',
    "node: none",
]


def saved_text(graph, tmp_path):
    explorer.save(graph, tmp_path / "saved.gpr")
    return (tmp_path / "saved.gpr").read_text("utf-8")


@pytest.mark.parametrize("start", [*range(len(TYPED)), "random"])
def test_random_edits_survive_saving_and_so_do_comments_and_order(load_text, tmp_path, monkeypatch, start):
    monkeypatch.setattr(os, "fsync", lambda _: None)
    monkeypatch.setattr(patcher, "write_gpr", None)  # every edit is patched in, none needs a new file
    for seed in range(int(os.environ.get("FUZZ_ROUNDS", 40))):
        rng = random.Random(seed)
        lines = (random_model(seed).text() if start == "random" else TYPED[start]).splitlines()
        graph = load_text("".join(f"{line} // note {number}\n" for number, line in enumerate(lines)))
        for _ in range(2):
            for _ in range(rng.choice([1, 3, 12])):
                graph = apply(graph, [random_edit(graph, rng)])
            text = saved_text(graph, tmp_path)
            assert re.findall(r"// note (\d+)", text) == [str(number) for number in range(len(lines))]
            loaded = explorer.load(tmp_path / "saved.gpr")
            assert everything(loaded) | {"origins": 0} == everything(graph) | {"origins": 0}, (seed, text)
            graph = rng.choice([graph, loaded])


@pytest.mark.parametrize("ending", [".gpr", ".graphml"])
def test_a_drawing_from_nothing_survives_saving(tmp_path, ending):
    graph, rng = empty_graph("Drawing"), random.Random(1)
    for _ in range(60):
        explorer.save(graph, tmp_path / f"drawing{ending}")
        assert everything(explorer.load(tmp_path / f"drawing{ending}")) == everything(graph)
        graph = apply(graph, [random_edit(graph, rng)])
    assert graph.edge_count


def test_each_edit_touches_only_its_own_line(load_text, tmp_path):
    graph = load_text(
        "// Mine\nn1 @ 0 0  // home\nn2 @ 1 0\nn3 @ 2 0 // goes\n\n// Roads\n"
        "e1  =  2 : n1->n2 #e2, e3   // first\ne2: n2 -> n3 // goes too\ne3: n2 -> n1 closed primary\n// The end\n"
    )
    edits = [
        commands.LabelNode(1, "A"),
        commands.DeleteNode(3),
        commands.AddNode(4, 1, 1.5),
        commands.AddEdge(4, 2, 4, 3),
        commands.SetCost(1, 2.5),
        commands.SetPrice((1, 4), 1.5),
        commands.SetAccess(1, CLOSED),
        commands.SetAccess(3, OPEN),
        commands.SetCost(3, 7),
    ]
    assert saved_text(apply(graph, edits), tmp_path) == (
        '// Mine\nn1 @ 0 0 "A"  // home\nn2 @ 1 0\n// goes\nn4 @ 1 1.5\n\n// Roads\n'
        "e1  =  2.5 : n1->n2 closed # e3, e4 = 1.5   // first\n// goes too\ne3 = 7: n2 -> n1 primary\n"
        "e4 = 3: n2 -> n4\n// The end\n"
    )


def test_a_change_that_is_no_edit_is_saved_too(load_text, tmp_path):
    graph = load_text("n1 @ 0 0 // mine\n")
    graph = replace(graph, name="New", background=Background(places=places_of([("town", "Here", (1, 2), 0)])))
    assert "// mine" in saved_text(graph, tmp_path)
    assert everything(explorer.load(tmp_path / "saved.gpr")) == everything(graph)
