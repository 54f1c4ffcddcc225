"""Whatever we write loads again, and whatever a release wrote still does."""

import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

import explorer
from explorer.formats import packing
from explorer.graph.graph import CLOSED, DESTINATION, OPEN, Graph
from explorer.graph.source.mapped import Closure, Member, Restriction
from explorer.graph.source.profile import Profile
from explorer.graph.source.report import Report, Skipped
from explorer.support import limits
from tests.formats.graphs import everything, graphs
from tests.helpers import graph_of

RELEASED = Path(__file__).parent / "released"
TOWN = Path(__file__).parent.parent / "model" / "released" / "town.osm"


def reloaded(graph, path, **options):
    explorer.save(replace(graph, source_text=b""), path, **options)
    return explorer.load(path)


@pytest.mark.parametrize("name", ["turning.gpr", "turning.graphml"])
def test_a_stored_turning_place_is_used_under_dead_ends_only(name):
    graph = explorer.load(RELEASED / name)
    result = explorer.Router(graph).route("n1", "n4")
    assert result.legal and result.nodes == ["n1", "n2", "n3", "n2", "n4"]
    assert not explorer.Router(graph, uturns="never").route("n1", "n4").found


@pytest.mark.parametrize("name", ["own-ids.gpr", "own-ids.graphml", "own-ids.csv", "own-ids.geojson"])
def test_stored_own_ids_name_the_same_route(name):
    result = explorer.Router(explorer.load(RELEASED / name)).route("depot", "n1")
    assert (result.cost, result.original_edges) == (8.5, ["a", "b 2", "c"])
    assert result.original_nodes == ["depot", "mill", "Öd", "n1"]


@pytest.mark.parametrize("name", ["everything-2.gpr", "everything-2.graphml"])
def test_the_second_version_opens_whole(name):
    found = everything(explorer.load(RELEASED / name))
    assert found["labels"] == {1: 'Station "West"', 3: "B"}
    assert found["bans"] == [("e1", "e3")]
    assert found["prices"] == {("e1", "e5"): 1.5, ("e1", "e5", "e6"): 4}
    assert found["edges"]["e3"][3] == "ferry"
    assert found["edge details"] == {
        "e1": ("E 75", OPEN, [77, 0]),
        "e3": ("", CLOSED, []),
        "e5": ("", DESTINATION, []),
        "e6": ("", OPEN, []),
    }
    assert found["profile"] == Profile.of("drive", "truck", "2026-03-02 08:00", True, (24.9, 60.1, 25, 60.2))
    members = (Member("way", 1, "from"), Member("node", 2, "via"), Member("way", 2, "to"))
    assert found["restrictions"] == {
        5: Restriction(
            5, 3, {"except": "bus"}, members, "no_left_turn", "", "", ((1, 3),), ((1, 3),), (24.94, 60.16)
        ),
        6: Restriction(
            6,
            0,
            {},
            (Member("relation", 9, "to"),),
            "",
            "not at this hour",
            "it has no via",
            (),
            (),
            None,
            "unconnected",
        ),
    }
    assert found["barred"] == {
        9: (Closure("limit", "maxheight=3.5", "too low for trucks"), [[24.95, 60.16], [24.95, 60.161]])
    }
    assert found["places"] == [(0, [24.94, 60.17], 650000, "Helsinki"), (6, [24.96, 60.15], 0, "Luoto")]
    assert found["lines"] == [
        (0, [[24.93, 60.15], [24.94, 60.15], [24.95, 60.1499995]]),
        (2, [[24.93, 60.17], [24.931234567891, 60.18]]),
    ]
    assert found["areas"] == [
        (
            1,
            [
                [[24.93, 60.14], [24.95, 60.14], [24.94, 60.15]],
                [[24.94, 60.142], [24.9401, 60.142], [24.9401, 60.1421]],
            ],
        ),
        (4, [[[24.941, 60.161], [24.94101, 60.161], [24.94101, 60.16101]]]),
    ]


@pytest.mark.parametrize("name", ["layout.gpr", "layout.graphml"])
def test_roundabouts_links_and_the_driving_side_open_whole(name):
    graph = explorer.load(RELEASED / name)
    assert everything(graph)["layout"] == [[1, 2, 3], [4], True]
    assert everything(packing.unpack(packing.pack(graph.work.original), Graph)) == everything(graph)


def test_the_first_releases_graphml_opens_whole_and_is_still_written_so(tmp_path):
    graph = explorer.load(RELEASED / "everything.gpr")
    assert everything(explorer.load(RELEASED / "everything.graphml")) == everything(graph)
    explorer.save(graph, tmp_path / "again.graphml")
    ids_for_igraph = rb'<key id="edge_edge_id".*\n|<data key="edge_edge_id">e\d</data>'  # as they have gaps
    assert (
        re.sub(ids_for_igraph, b"", (tmp_path / "again.graphml").read_bytes())
        == (RELEASED / "everything.graphml").read_bytes()
    )


@settings(max_examples=int(os.environ.get("FUZZ_ROUNDS", 120)))
@given(graphs())
def test_any_graph_loads_again(tmp_path_factory, graph):
    folder = tmp_path_factory.getbasetemp()
    expected = everything(graph)
    assert everything(reloaded(graph, folder / "any.gpr")) == expected
    assert everything(reloaded(graph, folder / "any.graphml")) == expected
    assert everything(packing.unpack(packing.pack(graph), Graph)) == expected
    from_osmnx_form = everything(reloaded(graph, folder / "any.graphml", osmnx=True))
    assert from_osmnx_form == expected


def test_the_cache_holds_what_a_conversion_recorded():
    graph = explorer.load(RELEASED / "everything-2.gpr")
    assert everything(packing.unpack(packing.pack(graph.work.original), Graph)) == everything(graph)


def test_a_report_of_300_000_entries_loads_again(tmp_path):
    report = tuple(
        Skipped(f"way {way}", "closed to cars by its access tag", (9.1234567, 45.5)) for way in range(300_000)
    )
    graph = replace(graph_of("e1: n1 -> n2"), report=Report(report))
    assert reloaded(graph, tmp_path / "long.graphml").report.skipped == report
    assert (tmp_path / "long.graphml").stat().st_size > limits.XML_TEXT_BYTES


@pytest.mark.parametrize("ending", [".gpr", ".graphml"])
def test_an_edge_with_30_000_bends_loads_again(tmp_path, ending):
    bends = np.random.default_rng(1).uniform(0, 1, (30_000, 2))
    graph = graph_of(
        "n1 @ 0 0\nn2 @ 1 1\ne1: n1 -> n2 via " + "; ".join(f"{x!r} {y!r}" for x, y in bends.tolist())
    )
    assert np.array_equal(reloaded(graph, tmp_path / f"bent{ending}").shape(0), bends)


def test_a_file_beyond_our_limits_is_not_written(tmp_path, monkeypatch):
    graph = replace(graph_of("e1: n1 -> n2"), report=Report((Skipped("a", "b"),) * 20_000))
    monkeypatch.setattr(limits, "UNPACK_GRACE_BYTES", 1000)
    with pytest.raises(explorer.InputError, match="save it uncompressed"):
        explorer.save(graph, tmp_path / "a.gpr.xz")
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(explorer.InputError, match="would not open again"):
        explorer.save(graph, tmp_path / "a.gpr")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("ending", [".gpr", ".graphml"])
def test_a_converted_extract_routes_as_it_did_and_records_its_settings(tmp_path, ending):
    choices = {"cost": "drive", "vehicle": "truck", "at": "2026-03-02 08:00"}
    extract, path = explorer.load(TOWN, **choices), tmp_path / f"town{ending}"
    converted = reloaded(extract, path)
    assert everything(converted) | {"barred": None} == everything(extract) | {"barred": None}
    assert converted.prices.size and converted.restrictions[1].value == "no_right_turn"
    assert "access=psv" in {closure.tag for closure, _ in everything(converted)["barred"].values()}
    for target in ("n4", "n9", "n3"):
        assert (
            explorer.Router(converted).route("n5", target).cost
            == explorer.Router(extract).route("n5", target).cost
        )
    assert explorer.load(path, **choices).profile == extract.profile
    for other in ({"vehicle": "bus"}, {"vehicle": "car"}, {"cost": "length"}):
        with pytest.raises(
            explorer.InputError, match="converted with 'cost drive; vehicle truck; at 2026-03-02 08:00'"
        ):
            explorer.load(path, **other)


def test_only_an_extract_takes_a_vehicle(load_text):
    for choice in ({"vehicle": "bus"}, {"cost": "drive"}, {"at": "2026-03-02 08:00"}, {"bbox": (0, 0, 1, 1)}):
        with pytest.raises(explorer.InputError, match="only OpenStreetMap data"):
            load_text("e1: n1 -> n2", **choice)
        with pytest.raises(explorer.InputError, match="only OpenStreetMap data"):
            explorer.load(RELEASED / "everything.graphml", **choice)
