import json

import pytest

from explorer.features.cost_map.logic.scales import band_limits, limit_text, round_limits
from tests.cli.test_commands import run

STREET = """coordinates: lonlat
n1 @ 0 0
n2 @ 0.01 0
n3 @ 0.01 0.01
e1 = 100: n1 -> n2 # e3
e2 = 100: n2 -> n1
e3 = 10: n2 -> n3
"""


@pytest.fixture
def street(tmp_path):
    (tmp_path / "street.gpr").write_text(STREET)
    return tmp_path / "street.gpr"


def test_csv_lists_the_nodes_from_or_to_the_place(street):
    def rows(*options):
        return run("within", street, *options).stdout.split()

    assert rows("--from", "n1", "--limit", 500) == ["node,cost", "n1,0.0", "n2,100.0"]
    assert rows("--from", "e1@0.25", "--limit", 100) == ["node,cost", "n2,75.0"]
    assert rows("--to", "n3", "--limit", 500) == ["node,cost", "n3,0.0", "n2,10.0"]


def test_lines_are_cut_where_a_band_ends(street, tmp_path):
    output = tmp_path / "within.geojson"
    run("within", street, "--from", "n1", "--limit", 50, "--bands", 2, "--output", output)
    near, far = json.loads(output.read_text())["features"]
    assert near["geometry"]["coordinates"] == [[0, 0], [0.0025, 0]]
    assert far["geometry"]["coordinates"] == [[0.0025, 0], [0.005, 0]]
    assert far["properties"] == {
        **{"name": "", "edge": "e1", "from_fraction": 0.25, "to_fraction": 0.5},
        **{"from_cost": 25, "to_cost": 50, "band": 50},
    }


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ("--limit 1", "either --from or --to"),
        ("--from n1 --to n2 --limit 1", "either --from or --to"),
        ("--from n1 --limit nan", "finite number"),
        ("--from n1 --limit -1", "0 or more"),
        ("--from n99 --limit 1", "unknown node"),
        ("--from n1 --limit 1 --output TMP/x.gpx", ".geojson or .csv"),
        ("--from n1 --limit 1 --output TMP/x.geojson", "longitude and latitude"),
    ],
)
def test_bad_input_is_explained(options, complaint, tmp_path):
    options = [option.replace("TMP", str(tmp_path)) for option in options.split()]
    assert complaint in run("within", "sample:appendix-b", *options, status=2).stderr


def test_bands_are_round_and_end_at_limits_that_can_be_chosen():
    assert [limit_text(end, "s") for end in band_limits(420, "s")] == ["2 min", "4 min", "6 min", "7 min"]
    assert band_limits(0, "") == [0]
    for least, farthest, unit in [(0.3, 9, ""), (14, 2900, "s"), (200, 4e4, "s"), (1e-290, 7e-289, "m")]:
        limits = round_limits(least, farthest, unit)
        assert limits[-2] < farthest <= limits[-1]
        for limit in limits:
            assert set(band_limits(limit, unit, least_width=least)) <= set(limits)
