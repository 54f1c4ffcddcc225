"""The edge ids of release 1.1 name the same roads for good."""

import hashlib
import json
import random

import pytest

import explorer
from explorer.features.files.logic import journal
from explorer.support.progress import silent
from tests.formats.osm.maps import document, objects, tag_xml
from tests.helpers import ban_nodes, real_roads

WAY_TAGS = (
    *("highway=residential", "highway=service", "highway=track", "highway=track", "highway=footway"),
    *("highway=path", "highway=steps", "highway=proposed", "highway=bus_stop", "route=ferry", "name=Nothing"),
)
ACCESS_TAGS = (
    *("access=private", "access=hov", "access=emergency_access", "bicycle=dismount", "bicycle=official"),
    *(
        "bicycle=yes",
        "bicycle=shared",
        "psv=opposite_lane",
        "access:motorcar=no",
        "access:hgv=yes",
        "hgv=bus",
    ),
    *("vehicle=no;yes", "motorcar:conditional=yes @ (Mo); Sa", "area=yes", "opening_hours=08:00-20:00"),
)
NODE_TAGS = (
    *("barrier=gate", "barrier=bollard", "barrier=kerb", "barrier=bus_trap", "locked=yes", "bollard=rising"),
    *(
        "highway=crossing",
        "highway=turning_circle",
        "highway=mini_roundabout",
        "maxaxleload=5",
        "maxweight=20",
    ),
    *("maxweight=7.5t mgw", "maxweight=3,500 kg", "maxheight=2 mt", "maxheight=9'6\"", "maxwidth:physical=2"),
    *("maxheight=5 maxheight:physical=3", "maxweightrating:conditional=3 @ wet", "maxlength:hgv=10"),
)


def tangle():
    """Ways and nodes with the tags on which that release's rules and today's differ."""
    dice = random.Random(1)

    def one_of(choices):
        return choices[int(dice.random() * len(choices))]  # only `random` is the same in every Python

    def some(choices):
        return " ".join(one_of(choices) for _ in range(one_of([0, 1, 1, 2])))

    lines = [
        f'<node id="{n}" lon="{n % 40 / 1000}" lat="{n // 40 / 1000}">{tag_xml(some(NODE_TAGS + ACCESS_TAGS))}</node>'
        for n in range(1, 1600)
        if n % 97
    ]
    for way in range(1, 400):
        first, step = one_of(range(1, 1350)), one_of([1, 40])
        refs = "".join(f'<nd ref="{first + at * step}"/>' for at in range(one_of(range(2, 7))))
        lines.append(f'<way id="{way}">{refs}{tag_xml(f"{one_of(WAY_TAGS)} {some(ACCESS_TAGS)}")}</way>')
    for number, kind in enumerate(["type=restriction", "type=route route=ferry"], 1):
        members = "".join(f'<member type="way" ref="{way}" role=""/>' for way in range(number, 400, 4))
        lines.append(f'<relation id="{number}">{members}{tag_xml(kind)}</relation>')
    return document(lines)


def digest(graph, count):
    """Of the first edges along their ways: each one's way, its first two nodes, and where it ended then."""
    extract = graph.mapped.extract
    pieces = extract.pieces
    rows = [
        [
            extract.survey.ways.ids.item(pieces.way[piece]),
            *pieces.point_ids[pieces.start[piece] : pieces.start[piece] + 2].tolist(),
            pieces.tail_ids.item(pieces.released_parts(2 * piece)[-1] ^ 1),
        ]
        for piece in range(count)
    ]
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest()[:16]


# Each row was made by release 1.1: the number of its edges along their ways, and their digest.
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("name", "bbox", "count", "released"),
    [
        ("", None, 419, "4f59dd9d1caba733"),
        ("", "0.01,0.01,0.02,0.02", 70, "9537a114fe46f684"),
        ("liechtenstein.osm.pbf", None, 8641, "ba2980ba2289f456"),
        ("malta.osm.pbf", None, 32222, "fef9947aff844fb4"),
        ("milan.osm.pbf", None, 71620, "b97b8767683e52c9"),
        ("oslo-east.osm.pbf", None, 12675, "2920a58df51935c1"),
        ("singapore.osm.pbf", None, 303, "7c6e0257db71dc17"),
        ("liechtenstein.osm.pbf", "9.5,47.1,9.56,47.16", 2314, "c7e8b4e9f07549e7"),
    ],
)
def test_released_ids_keep_their_roads(load_text, name, bbox, count, released):
    graph = explorer.load(real_roads(name), bbox=bbox) if name else load_text(tangle(), bbox=bbox)
    assert digest(graph, count) == released


# Release 1.1 had no track. So e1 led from n1 to n2, e3 from n2 to n5, and e5 round the loop.
NEWLY_CUT = document(
    objects([], {1: [10, 7], 2: [1, 10, 2], 3: [2, 5], 4: [2, 6, 7, 3, 2]}, {1: "highway=track"})
)


def test_new_ways_and_later_parts_are_numbered_last(load_text):
    mapped = load_text(NEWLY_CUT).mapped
    along = [mapped.ends_of(edge) for edge in range(1, 13, 2)]
    assert along == [(1, 10), (2, 5), (2, 7), (10, 7), (10, 2), (7, 2)]
    assert mapped.edges_of(2) == [1, 2, 9, 10]


@pytest.mark.parametrize(
    ("run", "nodes"),
    [
        (("e1", "e3"), (10, 2, 5)),
        (("e4", "e2"), (5, 2, 10)),
        (("e1", "e5", "e3"), (10, 2, 7, 2, 5)),
        (("e4", "e6", "e2"), (5, 2, 7, 2, 10)),
        (("e1", "e9"), (1, 10, 2)),
    ],
)
def test_a_program_s_ban_from_a_newly_cut_edge_holds(load_text, run, nodes):
    graph = load_text(NEWLY_CUT)
    banned = graph.edited(ban=[run])
    assert ban_nodes(banned) == [nodes]
    assert ban_nodes(banned.edited(allow=[run])) == []
    assert graph.edited(prices={run: 4}).prices.cost.tolist() == [4]


def test_a_run_that_never_connected_is_refused(load_text):
    with pytest.raises(explorer.InputError, match="not connected: e3"):
        load_text(NEWLY_CUT).edited(ban=[("e3", "e1")])


def test_a_journal_s_edits_on_newly_cut_edges_are_restored(tmp_path):
    (tmp_path / "map.osm").write_text(NEWLY_CUT)
    edits = [{"edit": "Ban", "run": run} for run in ([1, 2], [5, 3])] + [
        {"edit": "SetCost", "edge": 1, "cost": 8}
    ]
    stored = {
        "version": 2,
        "location": str(tmp_path / "map.osm"),
        "profile": {},
        "edits": edits,
        "waiting": [],
    }
    stored["edges"] = [[1, 1, 2], [2, 2, 1], [3, 2, 5], [5, 2, 2]]
    (tmp_path / "journal.json").write_text(json.dumps(stored))
    graph = journal.recover(tmp_path / "journal.json", silent).version.graph
    assert ban_nodes(graph) == [(7, 2, 5), (10, 2, 10)]
    assert graph.network.cost[graph.find_edges([1, 9])].tolist() == pytest.approx([4, 4])
