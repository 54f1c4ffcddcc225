"""Every command takes a table of edges, and places come from tables too."""

import csv
import io
import json

from tests.cli.test_commands import run


def records(*arguments):
    return [json.loads(line) for line in run("route", *arguments, "--json").stdout.splitlines()]


def test_columns_and_side_tables_are_chosen_and_never_overwritten(tmp_path):
    edges, turns = tmp_path / "e.txt", tmp_path / "t.txt"
    edges.write_text("Road;Begin;Finish;Minutes\nx;A;B;1,5\ny;B;C;1\nz;A;C;9\n")
    turns.write_text("from_edge;to_edge\nx;y\n")
    columns = ("--column", "id=road", "--column", "source=begin", "--column", "target=finish")
    trip = (edges, *columns, "--cost", "minutes", "--from", "A", "--to", "C")
    assert [record["cost"] for record in records(*trip)] == [2.5]
    (record,) = records(*trip, "--turns", turns)
    assert (record["cost"], record["source"], record["original_edges"]) == (9, "A", ["z"])
    assert "A C" in run("route", *trip, "--turns", turns).stdout.replace(" -> ", " ")
    run("route", *trip, "--turns", turns, "--output", turns, status=2)


def test_a_table_of_trips_is_answered_in_order_and_a_bad_row_is_named(tmp_path):
    trips = tmp_path / "trips.csv"
    trips.write_text("My trips\n\nFrom;To\n" + "Harbour;Mill\nMill;Harbour\nquay@0.5;Depot\n" * 30)
    assert [record["cost"] for record in records("sample:harbour", "--trips", trips)] == [7, 4, 9.5] * 30
    trips.write_text("source,target\nHarbour,Mill\nMill,Moon\n")
    errors = run("route", "sample:harbour", "--trips", trips, status=2).stderr
    assert "trips.csv:3" in errors and "Moon" in errors


def test_a_matrix_takes_quoted_lines_and_named_points(tmp_path):
    sources, targets = tmp_path / "from.txt", tmp_path / "to.csv"
    sources.write_text('"Harbour"\n"@2,2"\n')
    targets.write_text('name,x,y\n"Shop, east",4.5,0\n')
    written = run("matrix", "sample:harbour", "--from-file", sources, "--to-file", targets).stdout
    rows = list(csv.reader(io.StringIO(written)))
    assert rows[0][1:] == ["Shop, east"] and [float(row[1]) for row in rows[1:]] == [5, 5]
