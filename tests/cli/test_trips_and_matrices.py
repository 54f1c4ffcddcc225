import csv
import io
import json

from tests.cli.test_commands import run
from tests.engine.test_alternatives import THREE_WAYS
from tests.engine.test_places import STREET


def street(tmp_path):
    (tmp_path / "street.gpr").write_text(STREET)
    return tmp_path / "street.gpr"


def test_a_route_with_a_stop_names_its_legs_and_who_won(tmp_path):
    trip = ("route", street(tmp_path), "--from", "@2,1,n3", "--via", "Station", "--to", "e3@0.5")
    record = json.loads(run(*trip, "--json").stdout)
    assert (record["cost"], record["length"], record["leg_costs"]) == (16.5, 13, [4, 12.5])
    assert (record["source"], record["chosen_source"], record["via"]) == (["@2,1", "n3"], "@2,1", ["n1"])
    assert 0 <= record["cpu_seconds"] < 1
    assert "leg costs: 4 + 12.5" in run(*trip).stdout


def test_random_queries_may_have_one_end_fixed(tmp_path):
    for flag, fixed, free in (("--from", "source", "target"), ("--to", "target", "source")):
        lines = run("route", street(tmp_path), "--random", 20, flag, "n2", "--json").stdout.splitlines()
        assert {json.loads(line)[fixed] for line in lines} == {"n2"}
        assert {json.loads(line)[free] for line in lines} == {"n1", "n3"}
    run("route", street(tmp_path), "--random", 2, "--from", "n1", "--to", "n2", status=2)


def test_the_study_fixes_an_end_and_records_cpu_time(tmp_path, monkeypatch):
    monkeypatch.setattr("explorer.study.figures.CHARTS", {})
    run("study", street(tmp_path), "--output", tmp_path, "--queries", 4, "--to", "Station")
    rows = list(csv.DictReader(io.StringIO((tmp_path / "queries.csv").read_text())))
    assert {row["target"] for row in rows} == {"n1"} and all(float(row["cpu_seconds"]) >= 0 for row in rows)


def test_a_matrix_is_a_grid_with_gaps_for_no_route(tmp_path):
    (tmp_path / "places").write_text("n3\n\ne3@0.5\n")
    written = run(
        "matrix", street(tmp_path), "--from", "n1", "--from-file", tmp_path / "places", "--uturns", "never"
    )
    assert list(csv.reader(io.StringIO(written.stdout))) == [
        ["source", "n1", "n3", "e3@0.5"],
        ["n1", "0.0", "15.5", "12.5"],
        ["n3", "22.0", "0.0", ""],
        ["e3@0.5", "", "3.0", "0.0"],
    ]
    (tmp_path / "places").write_text("n3\nn9\n")
    assert (
        "places:2: unknown node"
        in run("matrix", street(tmp_path), "--from-file", tmp_path / "places", status=2).stderr
    )


def test_no_output_destroys_the_graph(tmp_path):
    path = street(tmp_path)
    for command in ("route", "matrix"):
        assert (
            "also the input"
            in run(command, path, "--from", "n1", "--to", "n2", "--output", path, status=2).stderr
        )
    assert path.read_text() == STREET


def test_alternatives_follow_their_route(tmp_path):
    (tmp_path / "ways.gpr").write_text(THREE_WAYS)
    trip = ("route", tmp_path / "ways.gpr", "--from", "n1", "--to", "n5")
    records = map(json.loads, run(*trip, "--alternatives", 2, "--json").stdout.splitlines())
    assert [(each["alternative"], each["cost"], each["legal"]) for each in records] == [
        (0, 100, True),
        (1, 110, True),
    ]
    assert "n1 -> n5, alternative 2: cost 125, legal" in run(*trip, "--alternatives", 3).stdout
    assert "alternative" not in run(*trip, "--json").stdout
    baseline = run(*trip, "--alternatives", 3, "--method", "naive")
    assert "alternative" not in baseline.stdout and "A baseline has no alternatives" in baseline.stderr
    run(*trip, "--alternatives", 3, "--via", "n2", status=2)
