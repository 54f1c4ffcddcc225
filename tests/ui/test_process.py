"""The window in a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from explorer.model import recovery
from explorer.ui import system

ROOT = Path(__file__).resolve().parents[2]
DRIVEN = """
import os, sys
from PySide6.QtCore import QTimer
from explorer.cli.main import main
from explorer.ui import app

def driven(window, run=app.run_window):
    session, timer = window.session, QTimer(interval=5)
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


def test_random_use_ends_cleanly():
    done = python("-m", "tests.ui.monkey", 1, 3000)
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr[-4000:]
    assert int(done.stdout.split()[0]) > 20


def test_closing_in_mid_search_exits_with_zero():
    look = "session.jobs.busy('search') and (print(window.panes.maps[1].frame().viewport.density), timer.stop(), window.close())"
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


def test_a_start_with_the_charts_open_loads_them_in_the_window_s_thread(user):
    user.do("compare-panel")
    user.window.close()
    watch = "import sys, threading\nsys.addaudithook(lambda e, a: e == 'import' and a[0] == 'pyqtgraph.Qt' and print(threading.current_thread().name))\n"
    look = "window.docks['compare'].chart and (timer.stop(), window.close())"
    done = python("-c", watch + DRIVEN.format(look), "sample:round-the-block")
    assert (done.returncode, done.stdout.split()) == (0, ["MainThread"])


@pytest.mark.parametrize("meanwhile", ["window.commands.actions['study'].trigger()", "window.close()"])
def test_the_window_responds_while_the_charts_load(meanwhile):
    half_loaded = "'pyqtgraph' in sys.modules and not hasattr(sys.modules['pyqtgraph'], 'PlotWidget')"
    look = f"""session.answer and window.isVisible() and window.docks['compare'].show()
        if {half_loaded} and not window.property('asked'):
            window.setProperty('asked', True), print('responded'), {meanwhile}
        if window.docks['compare'].chart and (window.study or not window.property('asked')):
            window.close()"""
    every_slice = "from explorer.ui import charting\ncharting._SLICE_SECONDS = 0\n"
    done = python("-c", every_slice + DRIVEN.format(look), "sample:round-the-block")
    assert (done.returncode, done.stdout.split()) == (0, ["responded"]) and "Traceback" not in done.stderr


def test_a_killed_window_leaves_its_edits_for_the_next(new_user):
    look = (
        "session.document and (session.set_policy('anywhere'), session.jobs.busy('journal') or os._exit(9))"
    )
    assert python("-c", DRIVEN.format(look), "sample:round-the-block").returncode == 9
    user = new_user()
    assert user.window.rescue_banner.isVisible()
    user.push(user.window.rescue_banner, "Discard them")
    assert not recovery.journals()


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
