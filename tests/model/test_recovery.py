"""The journal of unsaved work, and those of earlier releases."""

import json
import shutil
from pathlib import Path

import pytest

import explorer
from explorer.features.files.logic import journal
from explorer.graph.edits.difference import difference
from explorer.graph.source.profile import Profile
from explorer.support.progress import silent
from tests.formats.graphs import everything, priced_runs
from tests.helpers import ban_nodes

RELEASED = Path(__file__).parent / "released"


@pytest.fixture
def recover(tmp_path, monkeypatch):
    """Restores a stored journal, whose source has been copied to the working folder."""
    monkeypatch.chdir(shutil.copytree(RELEASED, tmp_path / "files"))

    def recover(name, **changes):
        (tmp_path / name).write_text(json.dumps(json.loads((RELEASED / name).read_text()) | changes))
        return journal.recover(tmp_path / name, silent).version

    return recover


def test_the_first_release_s_journal_for_an_extract(recover):
    version = recover("town-journal-1.json")
    assert ban_nodes(version.original) == [(5, 2, 1)]
    assert ban_nodes(version.graph) == [(2, 5, 7, 3, 4)]
    assert (1, 2, 3) in ban_nodes(version.for_profile(Profile(vehicle="bus"), silent).graph)


def test_the_first_release_s_journal_for_the_helsinki_sample(recover):
    entry = json.loads((RELEASED / "helsinki-journal-1.json").read_text())
    version = recover("helsinki-journal-1.json")
    made = difference(version.original, version.graph)
    assert len(made) == len(entry["added"]) + len(entry["removed"]) and not version.work.misfits


def test_the_first_release_s_journal_for_graphml_whose_edges_have_other_ids_now(recover):
    assert ban_nodes(recover("old-journal.json").graph) == [(4, 3, 2)]


def test_the_second_version(recover):
    version = recover("town-journal-2.json")
    graph = version.graph
    assert (version.profile, version.work.misfits, graph.uturns) == (Profile("length", "bus"), (), "never")
    assert ban_nodes(graph) == [(1, 2, 3)] and priced_runs(graph) == {("e3", "e9"): 1.5}
    assert graph.labels == {-1: "Depot", 2: "Corner"} and everything(graph)["nodes"][4] == [10.005, 50]
    assert graph.find_node(9) is None and graph.end_ids(graph.find_edge(-1)) == (4, -1)
    assert graph.search_cost[graph.find_edges([3, 4])].tolist() == [7, float("inf")]
    by_time = version.for_profile(Profile("time", "bus"), silent).graph
    assert by_time.network.cost[by_time.find_edge(3)] == 30


@pytest.mark.parametrize("name", ["town-journal-1.json", "town-journal-2.json"])
def test_an_old_journal_survives_a_new_driveway(recover, name):
    before = ban_nodes(recover(name).graph)
    driveway = '<node id="99" lat="50.1" lon="10"/><way id="-5"><nd ref="4"/><nd ref="99"/><tag k="highway" v="service"/></way>'
    Path("town.osm").write_text(Path("town.osm").read_text().replace("<way ", driveway + "<way ", 1))
    version = recover(name)
    assert ban_nodes(version.graph) == before and not version.work.misfits


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "newer version"),
        ({"edits": [{"edit": "Paint"}]}, "damaged"),
        ({"edits": [{"edit": "Ban", "run": 1}]}, "damaged"),
    ],
)
def test_a_journal_that_cannot_be_read_says_so(recover, change, message):
    with pytest.raises(explorer.InputError, match=message):
        recover("town-journal-2.json", **change)
