"""The window in a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from explorer.app import system
from explorer.support import log

ROOT = Path(__file__).resolve().parents[2]
DRIVEN = """
import os, sys
from PySide6.QtCore import QTimer
from explorer.cli.main import main
from explorer.model.lanes import SEARCH
from explorer.app import application as app

def driven(window, run=app.run_window):
    host, timer = window.host, QTimer(interval=5)
    def look():
        {}
    timer.timeout.connect(look)
    timer.start()
    return run(window)

app.run_window = driven
main()
"""


def python(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(
        command,
        cwd=ROOT,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=400,
        check=False,
    )


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_random_use_ends_cleanly(seed):
    done = python("-m", "tests.ui.monkey", seed, 450)
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr[-4000:]
    assert int(done.stdout.split()[0]) > 5


def test_closing_in_mid_search_exits_with_zero():
    look = "host.jobs.busy(SEARCH) and (print(window.grid.pane_widgets[1].view.frame().viewport.density), timer.stop(), window.close())"
    done = python(
        "-c",
        DRIVEN.format(look),
        "sample:helsinki",
        "--method",
        "naive",
        "--method",
        "edge-graph",
        QT_SCALE_FACTOR="2",
    )
    assert (done.returncode, done.stdout.strip()) == (0, "2.0") and "Traceback" not in done.stderr


def test_a_start_with_no_graph_goes_on_where_the_last_window_left_off():
    look = "host.has_answer() and (print(host.document.current.location, *host.document.trip.stops, len(host.panes.rows)), timer.stop(), window.close())"
    trip = ("--from", "n1", "--to", "n3", "--via", "e4@0.5", "--method", "naive", "--method", "edge-graph")
    for arguments in (("sample:round-the-block", *trip), ()):
        done = python("-c", DRIVEN.format(look), *arguments)
        assert done.stdout.split() == ["sample:round-the-block", "e4@0.5", "2"], done.stderr


def test_a_crash_leaves_its_stack_in_the_log():
    look = "host.is_open() and os.kill(os.getpid(), 11)"
    assert python("-c", DRIVEN.format(look), "sample:round-the-block").returncode != 0
    assert "Segmentation fault" in log.diagnostics() and "in look" in log.diagnostics()


def test_a_killed_window_leaves_its_edits_for_the_next(new_user):
    look = "host.is_open() and (host.editor.set_policy('anywhere'), host.jobs.busy() or os._exit(9))"
    assert python("-c", DRIVEN.format(look), "sample:round-the-block").returncode == 9
    user = new_user()
    assert "were not saved" in user.message
    user.push("Discard them")
    assert not user.journals


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a screen")
def test_with_no_screen_it_says_what_to_do():
    done = python("-m", "explorer", QT_QPA_PLATFORM="", DISPLAY="", WAYLAND_DISPLAY="")
    assert done.returncode == 1 and "no screen" in done.stderr and "gpr-explorer render" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the wheel brings all it needs")
def test_a_missing_library_is_named_with_the_command(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr(system, "_loads", lambda library: "icccm" not in library)
    assert system.obstacle(window=True).endswith("sudo apt-get install libxcb-icccm4")
    assert not system.obstacle(window=False)


@pytest.mark.skipif(sys.platform != "linux", reason="Wayland")
@pytest.mark.parametrize("platform", ["", "wayland"])
def test_a_stale_wayland_screen_gets_advice(tmp_path, platform):
    done = python(
        "-m", "explorer", QT_QPA_PLATFORM=platform, DISPLAY="", WAYLAND_DISPLAY=str(tmp_path / "gone")
    )
    assert done.returncode == 1 and "WAYLAND_DISPLAY" in done.stderr and "gpr-explorer render" in done.stderr
