import bz2
import gzip
import random
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import explorer
from explorer.formats import source
from explorer.graph.bans import BARRIER
from explorer.model.document import edits
from explorer.support import limits
from tests.helpers import ban_runs, contents, graph_of, sample_trip
from tests.oracle import random_model

EVERYTHING = Path(__file__).parent / "released" / "everything.gpr"
CLEAN = 'name: "Töölö // west"\nunit: "m"\nn1 @ 0.5 1\nn2 @ 2 -3\nn3 @ 4 5\ne1 = 2.5: n1 -> n2 "Rue d\'Été" # e2, e3 -> e2\ne2 = 1500: n2 -> n3\ne3: n2 -> n2\n'


def test_the_released_format_opens_whole():
    last = "n9223372036854775807"
    assert contents(explorer.load(EVERYTHING)) == {
        "about": ('Two "junctions" // and more', "s", "© Nobody", True, "dead-ends"),
        "nodes": {1: [24.9384, 60.1699], -3: [24.94, 60.17], 2**63 - 1: [24.941, 60.171], 8: [24.95, 60.18]},
        "edges": {
            "e1": ("n1", "n-3", 2.5, "primary", "Iso # katu", [[24.939, 60.1695], [24.9395, 60.1697]]),
            "e5": ("n-3", last, 1, "", "Kuja", []),
            "e6": ("n-3", last, 0, "service", "", []),
            "e9": (last, "n1", 0.1234567890123456789, "", "", []),
        },
        "bans": [("e1", "e5"), ("e1", "e6", "e9"), ("e5", "e9")],
        "origins": [BARRIER, 0, 4711],
        "skipped": (
            ("relation 12", "it runs against a one-way", (24.9, 60.1)),
            ("way 13", "closed to cars", None),
        ),
    }


@pytest.mark.parametrize("ending", [".gpr", ".gpr.gz", ".GPR.BZ2", ".graphml", ".graphml.xz"])
def test_saving_and_loading_gives_the_same_graph(tmp_path, ending):
    graphs = [
        explorer.load(EVERYTHING),
        explorer.load("sample:helsinki"),
        *(graph_of(random_model(s).text()) for s in range(15)),
    ]
    for graph in graphs:
        graph = replace(graph, name=graph.name or "<b>x</b> & =1+1", source_text=b"")
        explorer.save(graph, tmp_path / f"copy{ending}")
        assert contents(explorer.load(tmp_path / f"copy{ending}")) == contents(graph)


@given(st.floats(0, 1e100), st.sampled_from(["{!r}", "{:.3f}", "{:.17E}", "{:.30f}"]))
def test_costs_are_read_exactly(cost, form):
    text = form.format(cost)
    assert graph_of(f"e1 = {text}: n1 -> n2").network.cost[0] == float(text)


VARIANTS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(" = ", "\t=\t").replace(": ", ":\t").replace("\n", "\t\n\t"),
    "no-break spaces": CLEAN.replace(" -> ", "\xa0->\u202f")
    .replace(": ", "\xa0:\xa0")
    .replace(" 1\n", "\xa01\n"),
    "no spaces": CLEAN.replace(" = ", "=")
    .replace(": ", ":")
    .replace(" -> ", "->")
    .replace(" # ", "#")
    .replace(", ", ",")
    .replace(" @ ", "@"),
    "capitals": CLEAN.replace("e1", "E1")
    .replace("e2", "E2")
    .replace("n3", "N3")
    .replace("name", "Name")
    .replace("unit", "UNIT"),
    "decimal comma": CLEAN.replace(".5", ",5"),
    "decimal comma, told by the others": CLEAN.replace("2.5", "2,500").replace(".5", ",5"),
    "exponent": CLEAN.replace("1500", "1.5E+3").replace("2.5", "25e-1"),
    "curly quotes": CLEAN.replace('"T', "“T").replace('t"', "t”").replace('"R', "„R").replace('é"', "é“"),
    "comments above": "// about\n\n  // more\n" + CLEAN.replace("\n", ' // a "note"\n'),
    "any order": "\n".join(reversed(CLEAN.splitlines())),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "bzip2": bz2.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_files_as_people_save_them(load_text, variant):
    assert contents(load_text(VARIANTS[variant], "mon réseau.GPR")) == contents(graph_of(CLEAN))


def test_a_code_page_that_is_not_western_is_not_guessed_silently(load_text):
    assert not load_text(VARIANTS["windows-1252"]).report.warnings
    for name, encoding in (("Москва", "cp1251"), ("Müller", "gbk")):
        with pytest.warns(UserWarning, match="Windows-1252"):
            load_text(f'name: "{name}"\ne1: n1 -> n2'.encode(encoding))


def test_chunks_do_not_change_the_graph_or_the_line_numbers(load_text, monkeypatch):
    whole = contents(explorer.load("sample:helsinki"))
    monkeypatch.setattr(source, "_CHUNK", 997)
    assert contents(explorer.load("sample:helsinki")) == whole
    with pytest.raises(explorer.InputError, match=r"city\.gpr:501: .*\n    e500 = x"):
        load_text("".join(f"e{n}: n1 -> n2\n" for n in range(500)) + "e500 = x")


GOOD = "e1: n1 -> n2\n"
FAULTS = [
    (GOOD + "e2 = -1: n2 -> n3", 2, "negative"),
    (GOOD + "e2 = inf: n2 -> n3", 2, "not finite"),
    (GOOD + "e2 = NaN: n2 -> n3", 2, "not finite"),
    (GOOD + "e2 = 1e999: n2 -> n3", 2, "not finite"),
    (GOOD + "e2 = 1e200: n2 -> n3", 2, "above 1e+100"),
    (GOOD + "e2 = 1,250: n2 -> n3", 2, "ambiguous"),
    (GOOD + "e2 = 1,250.5: n2 -> n3", 2, "ambiguous"),
    (GOOD + "e2 = 1 250: n2 -> n3", 2, "ambiguous"),
    (GOOD + "\ne1: n2 -> n3", 3, "e1 is defined twice, first on line 1"),
    ("n1 @ 0 0\nn1 @ 1 1", 2, "n1 is defined twice"),
    (GOOD + "e2: n2 -> n3 # e7", 2, "unknown edge e7"),
    (GOOD + "e2: n2 -> n3 # e1", 2, "e2 ends at n3, but e1 starts at n1"),
    (GOOD + "e2: n2 -> n1 # e1 -> e1", 2, "not connected"),
    (GOOD + "e2: n2 ->", 2, "cut off"),
    (GOOD + "e2: n2 -> n3 # e1,", 2, "cut off"),
    (GOOD + "n2 @ 1", 2, "two coordinates"),
    (GOOD + "n2 @ 1.2.3", 2, "two coordinates"),
    (GOOD + "n2 @ nan 1", 2, "out of range"),
    (GOOD + "e2: n2 -> n3 n4", 2, "expected a road class"),
    (GOOD + "e9223372036854775808: n2 -> n3", 2, "above 9223372036854775807"),
    ("coordinates: lonlat\nn1 @ 24 91", 2, "out of range"),
    ("coordinates: lonlat\nn1 @ 0 0\nn2 @ 1 1\ne1: n1 -> n2 via 181 0", 4, "out of range"),
    (GOOD + "e2: n2 -> n3 via 1 1", 2, "no node has coordinates"),
    ('name: "open\n' + GOOD, 1, "never closed"),
    ("uturns: maybe\n" + GOOD, 1, "must be one of"),
    ("uturn: never\n" + GOOD, 1, "unknown header"),
    ("uturns: never\nuturns: anywhere\n" + GOOD, 2, "given twice"),
    (GOOD + "e2: n2 -> n1 # e1 = -1", 2, "turn or run is negative"),
    (GOOD + "e2: n2 -> n1 # e1 =", 2, "expected a cost"),
    (GOOD + "e2: n2 -> n1 # e2 = 1", 2, "priced run's edges are not connected"),
    (GOOD + "e2: n2 -> n1 ref A4", 2, "road number in quotation marks"),
    (GOOD + 'n1 @ 0 0 "open', 2, "never closed"),
    (GOOD + "area: lava 0 0; 1 1", 2, "expected sea, water"),
    (GOOD + "area: sea 0 0 by 1 2 3", 2, "expected points"),
    (GOOD + "line: rail 0 0;", 2, "two coordinates"),
    ("coordinates: lonlat\nn1 @ 0 0\nline: rail 0 89 by 0 20000000", 3, "out of range"),
    (GOOD + 'place: town "A" 1 2', 2, "expected @"),
    (GOOD + "imported: vehicle boat", 2, "unknown vehicle"),
    ("A -> B", 1, 'write e1 = 1: n1 -> n2, and name the nodes on lines of their own, n1 "A" and n2 "B"'),
    (
        GOOD + "Station → Old Town: 2.5",
        2,
        'e1 = 2.5: n1 -> n2, and name the nodes on lines of their own, n1 "Station" and n2 "Old Town"',
    ),
    (GOOD + "e2 = 3: A -> B", 2, 'n1 "A" and n2 "B"'),
    (GOOD + "n2 -> n3", 2, "an edge needs an id: write e1 = 1: n2 -> n3"),
    ("// only this", 1, "no edges"),
    ("e1: n1 -> n1 # " + " -> ".join(["e1"] * 1000), 1, "longer than 1,000 edges"),
    ("".join(f"e{n}: n0 -> n{n}\n" for n in range(10_001)), 10_001, "more than 10,000 exits"),
]


@pytest.mark.parametrize(("text", "line", "cause"), FAULTS, ids=[cause for _, _, cause in FAULTS])
def test_a_fault_names_file_line_and_cause_and_shows_the_line(load_text, tmp_path, text, line, cause):
    with pytest.raises(explorer.InputError) as caught:
        load_text(text)
    first, shown = str(caught.value).split("\n")
    assert first.startswith(f"{tmp_path / 'city.gpr'}:{line}: ") and cause in first
    assert shown.strip().startswith(text.split("\n")[line - 1][:100])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "1: the file is empty"),
        (b"\xef\xbb\xbf \r\n", "1: the file is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "1: this is a binary file"),
        (gzip.compress(CLEAN.encode())[:-12], "compressed file is cut off"),
        (CLEAN.encode("utf-16")[:-1], "8: the file begins as UTF-16"),
        ('name: "Töölö"\n'.encode() + 'unit: "ö"\n'.encode("cp1252"), "2: the file mixes UTF-8"),
        (gzip.compress(b"\n" * (70 << 20)), "unpacks to more than"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_are_no_text(load_text, data, cause):
    with pytest.raises(explorer.InputError, match=cause):
        load_text(data)


def test_a_file_of_ours_that_lost_its_end_is_noticed(load_text, tmp_path):
    explorer.save(graph_of(CLEAN), tmp_path / "whole.gpr")
    with pytest.raises(explorer.InputError, match="the file is cut off"):
        load_text("".join((tmp_path / "whole.gpr").read_text("utf-8").splitlines(keepends=True)[:-2]))


def test_a_line_has_a_limit(load_text, monkeypatch):
    monkeypatch.setattr(limits, "LINE_BYTES", 1000)
    with pytest.raises(explorer.InputError, match=":2: the line is longer than 1,000 bytes"):
        load_text(GOOD + "//" + "x" * 1000)


def test_missing_files_folders_and_samples(tmp_path):
    for location in (tmp_path / "absent.gpr", tmp_path, "sample:atlantis", "a\0b"):
        with pytest.raises(explorer.InputError):
            explorer.load(location)


def test_control_characters_in_a_bad_line_are_not_echoed(load_text):
    with pytest.raises(explorer.InputError) as caught:
        load_text("\x1b[2J oops")
    assert "\x1b" not in str(caught.value)


def test_missing_coordinates_are_completed_with_a_warning(load_text):
    with pytest.warns(UserWarning, match="No coordinates for 2 nodes of 4"):
        nodes = contents(load_text("n1 @ 0 0\nn3 @ 10 0\ne1: n1 -> n2\ne2: n2 -> n3\nnode: n4"))["nodes"]
    assert (nodes[1], nodes[3]) == ([0, 0], [10, 0])
    assert 1 < nodes[2][0] < 9 and len(set(map(tuple, nodes.values()))) == 4


def test_saving_a_hand_written_file_changes_only_what_was_edited(load_text, tmp_path):
    lines = [
        "// Mine",
        'Name: "A"',
        "",
        'E1=2,5 : n1->n2 "a # b // c"  #e2   // why',
        "e2: n2 -> n3  // left",
        "e3: n2 -> n1 # e1",
        "",
    ]
    graph = load_text("\r\n".join(lines))
    e1, e2, e3 = (graph.network.edge_ids.tolist().index(n) for n in (1, 2, 3))
    edited = edits.changed(graph, add=[(e1, e3), (e3, e1, e2)], remove=[(e1, e2), (e3, e1)])
    explorer.save(edited.with_bans(edited.bans, "never"), tmp_path / "city.gpr")
    lines[3], lines[5] = 'E1=2,5 : n1->n2 "a # b // c" # e3   // why', "e3: n2 -> n1 # e1 -> e2"
    assert (tmp_path / "city.gpr").read_bytes().decode() == "\r\n".join(
        [*lines[:2], "uturns: never", *lines[2:]]
    )


def test_any_edit_of_a_commented_file_survives_saving(load_text, tmp_path):
    for seed in range(25):
        graph, rng = load_text(random_model(seed).text().replace("\n", " // note\n")), random.Random(seed)
        turns = [
            (edge, onward)
            for edge in range(graph.edge_count)
            for onward in graph.exits(graph.network.head[edge])
        ]
        edited = edits.changed(
            graph, turns[::3], [graph.bans.run(b) for b in range(graph.bans.size) if rng.random() < 0.5]
        )
        explorer.save(edited, tmp_path / "saved.gpr")
        assert ban_runs(explorer.load(tmp_path / "saved.gpr")) == ban_runs(edited)
        assert (tmp_path / "saved.gpr").read_text().count("// note") == graph.source_text.count(b"// note")


def test_the_samples_show_what_they_promise():
    costs = {}
    for name in ("appendix-b", "helsinki", "long-ban", "naive-fails", "round-the-block"):
        source_node, target = sample_trip(name)
        graph = explorer.load(f"sample:{name}")
        costs[name] = [
            explorer.Router(graph, m).route(source_node, target).cost
            for m in ("dijkstra", "node-splitting", "naive")
        ]
        assert costs[name][0] < costs[name][1]
    assert costs["naive-fails"] == [4, 5, 9]
    assert "OpenStreetMap contributors" in explorer.load("sample:helsinki").attribution
