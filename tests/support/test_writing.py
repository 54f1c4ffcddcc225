"""No output destroys an input, and no failure to write goes unnoticed."""

import os
import stat
import subprocess
import sys

import pytest
from click.testing import CliRunner

from explorer.cli.main import commands
from explorer.formats import files
from explorer.support import atomic

GRAPH = "e1: n1 -> n2\n"
posix = pytest.mark.skipif(sys.platform != "linux", reason="devices, limits and modes")
WRITERS = {
    "convert": lambda graph, output: ["convert", graph, output, "--plain"],
    "route": lambda graph, output: ["route", graph, "--from", "n1", "--to", "n2", "--output", output],
    "matrix": lambda graph, output: ["matrix", graph, "--from", "n1", "--to", "n2", "--output", output],
    "check": lambda graph, output: ["check", graph, "--output", output],
    "render": lambda graph, output: ["render", graph, output],
}


@pytest.fixture
def graph(tmp_path):
    (tmp_path / "g.gpr").write_text(GRAPH)
    return tmp_path / "g.gpr"


def invoke(arguments):
    return CliRunner().invoke(commands, list(map(str, arguments)))


def process(*arguments, **options):
    command = [sys.executable, "-m", "explorer", *map(str, arguments)]
    return subprocess.run(command, stderr=subprocess.PIPE, text=True, check=False, **options)


@posix
@pytest.mark.parametrize("command", WRITERS)
@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_an_input_is_not_overwritten_under_any_name(graph, command, link):
    graph = graph.rename(graph.with_suffix(".png" if command == "render" else ".gpr"))
    output = graph.with_stem("other") if link else graph
    if link:
        link(graph, output)
    result = invoke(WRITERS[command](graph, output))
    assert result.exit_code == 2 and "also the input" in result.stderr
    assert graph.read_text() == GRAPH


def test_the_coordinates_beside_a_dimacs_file_are_an_input_too(tmp_path):
    (tmp_path / "g.gr").write_text("p sp 2 1\na 1 2 5\n")
    (tmp_path / "g.co").write_text("v 1 0 0\nv 2 1 1\n")
    assert "also the input" in invoke(["convert", tmp_path / "g.gr", tmp_path / "g.co"]).stderr


def test_gpr_can_be_converted_in_place(graph):
    assert invoke(["convert", graph, graph, "--uturns", "never"]).exit_code == 0
    assert GRAPH in graph.read_text() and "never" in graph.read_text()


@pytest.mark.parametrize("command", WRITERS)
@pytest.mark.parametrize("name", ["missing/out.png", "folder.png", "g.gpr/out.png"])
def test_an_unwritable_output_is_noticed_before_the_work(graph, command, name, monkeypatch):
    (graph.parent / "folder.png").mkdir()
    monkeypatch.setattr(files, "read_graph", lambda *_, **__: pytest.fail("it began to work"))
    result = invoke(WRITERS[command](graph, graph.parent / name))
    assert result.exit_code == 2 and "cannot write" in result.stderr


@posix
def test_dev_stdout_is_appended_to(graph, tmp_path):
    log = tmp_path / "log"
    log.write_text("earlier\n")
    with open(log, "a") as stream:
        assert process("convert", graph, "/dev/stdout", stdout=stream).returncode == 0
    assert log.read_text() == "earlier\n" + GRAPH


@posix
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("command", [["convert", "sample:long-ban", "-"], ["info", "sample:long-ban"]])
def test_output_that_is_cut_short_is_a_failure(tmp_path, command, unbuffered):
    import resource

    with open(tmp_path / "out", "w") as stream:
        done = process(
            *command,
            stdout=stream,
            env=os.environ
            | {"PYTHONUNBUFFERED": unbuffered, "PYTHONDONTWRITEBYTECODE": "1", "NUMBA_DISABLE_JIT": "1"},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
        )
    assert done.returncode in (1, 2) and done.stderr.count("File too large") == 1


@posix
def test_the_folder_is_synced_after_the_rename(graph, monkeypatch):
    synced = []
    monkeypatch.setattr(
        os, "fsync", lambda file: synced.append((stat.S_ISDIR(os.fstat(file).st_mode), graph.read_text()))
    )
    atomic.write_text(graph, "new")
    assert synced[0] == (False, GRAPH) and synced[-1] == (True, "new")


@posix
@pytest.mark.parametrize("nameless", [True, False])
def test_a_file_being_written_is_as_private_as_its_target(graph, monkeypatch, nameless):
    if not nameless:
        monkeypatch.delattr(os, "O_TMPFILE")
    graph.chmod(0o600)
    with atomic.atomic_write(graph) as stream:
        assert stat.S_IMODE(os.fstat(stream.fileno()).st_mode) == 0o600
    assert os.listdir(graph.parent) == ["g.gpr"]


@posix
def test_a_save_removes_what_a_killed_one_left_but_not_a_live_one_s(graph, monkeypatch):
    monkeypatch.delattr(os, "O_TMPFILE")
    graph.with_name(".g.gpr.0123abcd.part").write_text("e9")
    with atomic.atomic_write(graph) as slow:
        slow.write(b"slow")
        slow.flush()
        for partial in graph.parent.glob(".*.part"):
            os.utime(partial, (0, 0))
        atomic.write_text(graph, "quick")
    assert os.listdir(graph.parent) == ["g.gpr"] and graph.read_text() == "slow"
