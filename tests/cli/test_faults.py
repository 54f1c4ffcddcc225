"""Files that were once misread, each with a command and the right answer.

A row of `tests/faults/expected.tsv` is run as `gpr-explorer COMMAND FILE OPTIONS --json`. The first word of its
last column names one of the `CHECKS`, and the rest is what that expects.
"""

import json
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import explorer
from explorer.cli.main import commands
from tests.helpers import ban_runs

FAULTS = Path(__file__).parent.parent / "faults"
ROWS = [line.split("\t") for line in (FAULTS / "expected.tsv").read_text("utf-8").splitlines()[1:]]
QUICK_SECONDS = 15


class Case:
    def __init__(self, name, arguments):
        command, *options = shlex.split(arguments)
        self.path = FAULTS / name
        self.arguments = [command, str(self.path), *options, "--json"]

    def run(self):
        return CliRunner().invoke(commands, self.arguments, catch_exceptions=False)

    def records(self):
        result = self.run()
        assert result.exit_code in (0, 1), result.output
        return [json.loads(line) for line in result.stdout.splitlines()]

    def route(self):
        (record,) = self.records()
        assert record["found"] and record["legal"]
        return record

    def is_refusal(self, status, errors):
        return status == 2 and f"{self.path.name}:" in errors and "Traceback" not in errors


def costs(case, cost):
    assert case.route()["cost"] == pytest.approx(float(cost), rel=0.02)


def finds_a_route(case, _):
    case.route()


def finds_no_route(case, _):
    assert [record["found"] for record in case.records()] == [False]


def warns(case, word):
    warnings = [case.run().stderr, *case.route().get("warnings", ())]
    assert word in " ".join(warnings).replace(str(case.path), "")


def has_step(case, pairs):
    expected = dict(pair.split("=") for pair in pairs.split(","))
    after_departing = case.route()["steps"][1]
    assert {key: str(after_departing.get(key)) for key in expected} == expected


def has_only_notes(case, _):
    assert [problem for problem in case.records() if problem["severity"] != "note"] == []


def is_refused(case, _):
    result = case.run()
    assert case.is_refusal(result.exit_code, result.stderr), result.output


def ends_quickly(case, _):
    case.run()  # so that compiling does not count
    command = [sys.executable, "-m", "explorer", *case.arguments]
    result = subprocess.run(command, capture_output=True, text=True, timeout=QUICK_SECONDS)
    assert result.returncode == 0 or case.is_refusal(result.returncode, result.stderr), result.stderr


def has_the_bans_of(case, name):
    assert case.records()
    assert ban_runs(explorer.load(case.path)) == ban_runs(explorer.load(FAULTS / name)) != []


CHECKS = {
    "cost": costs,  # X: the route costs that, within 2%
    "found": finds_a_route,
    "none": finds_no_route,
    "warns": warns,  # WORD: there is a route, and a warning with that word
    "step": has_step,  # KEY=VALUE,…: the step after `depart` has these values
    "clean": has_only_notes,
    "refused": is_refused,  # exit status 2, and an error that names the file
    "quick": ends_quickly,  # an answer or that error
    "like": has_the_bans_of,  # FILE
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("topic", "name", "arguments", "right"), ROWS, ids=[f"{row[0]}-{row[1]}" for row in ROWS]
)
def test_a_fault_stays_mended(topic, name, arguments, right):
    kind, _, expected = right.partition(" ")
    CHECKS[kind](Case(name, arguments), expected)
