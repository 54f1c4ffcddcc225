import subprocess
import sys

import pytest
from click.testing import CliRunner

from explorer.cli.main import commands
from explorer.formats import files
from explorer.support import log
from explorer.support.errors import InputError, explain


def test_an_unexpected_failure_names_the_log_that_holds_its_traceback(monkeypatch):
    def broken_reader(*_, **__):
        raise KeyError("oops")

    monkeypatch.setattr(files, "read_graph", broken_reader)
    result = CliRunner().invoke(commands, ["info", "sample:long-ban"])
    assert result.exit_code == 1 and str(log.path()) in result.stderr and "Traceback" not in result.stderr
    assert "in broken_reader" in log.path().read_text()
    assert all(
        fact in log.diagnostics(graph="tiny") for fact in ("numba: 0.", "graph: tiny", "in broken_reader")
    )


def test_bad_input_is_not_logged():
    assert explain(InputError("line 3")) == "line 3" and not log.path().exists()


def test_the_log_is_bounded_and_keeps_the_latest():
    for number in range(60):
        log.record(f"{'x' * 100_000} failure {number}")
    assert sum(path.stat().st_size for path in log.path().parent.iterdir()) <= 2 * log.FILE_BYTES
    assert "failure 59" in log.path().read_text()


def test_a_log_that_cannot_be_written_is_not_named(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("GPR_EXPLORER_STATE", str(tmp_path / "file"))
    assert explain(ValueError("odd")) == "Unexpected ValueError: odd"


CRASH = """
import gc, os, sys, threading, time
from explorer.support import log

if sys.platform != "win32":
    import resource
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

def bystander():
    started.set()
    time.sleep(60)

def culprit():
    os.abort()

log.record_crashes()
gc.collect()
for _ in range(int(sys.argv[1])):
    log.record("x" * 100_000)
started = threading.Event()
threading.Thread(target=bystander, daemon=True).start()
started.wait()
print("running", flush=True)
culprit()
"""


def crash(entries=0):
    return subprocess.run([sys.executable, "-c", CRASH, str(entries)], capture_output=True, text=True)


@pytest.mark.parametrize("entries", [0, 30], ids=["in a new log", "after the log has overflowed"])
def test_a_crash_shows_in_the_diagnostics_with_every_thread(entries):
    assert crash(entries).returncode
    assert all(fact in log.diagnostics() for fact in ("Fatal Python error", "in culprit", "in bystander"))


def test_the_program_runs_on_where_crashes_cannot_be_recorded(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("GPR_EXPLORER_STATE", str(tmp_path / "file"))
    assert crash().stdout == "running\n"
