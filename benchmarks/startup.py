"""The first minute: the commands and the window on an empty cache, beside later starts. Needs a screen.

Name `commands`, `program`, `first` or `later` to run only that part. `later` compiles for minutes.
"""

import contextlib
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import finish, verdict

_TRIP = ("--from", "n2195109762", "--to", "n298408340")
_WINDOW = """
import json, sys, time
from explorer.cli.main import commands
from explorer.support import compiler_process
from explorer.app import application as app
from PySide6.QtCore import QTimer

def watched(window, run=app.run_window):
    seen = {"stall": 0.0}
    def drawn(name):
        if name not in seen and window.windowHandle().isExposed():
            window.repaint()
            seen[name] = time.time()
    def look():
        now = time.time()
        seen["stall"], seen["last"] = max(seen["stall"], now - seen.get("last", now)), now
        if window.host.is_open():
            drawn("roads")
        if window.host.has_answer():
            drawn("route")
        if "route" in seen and (not int(sys.argv[1]) or compiler_process.is_rehearsed()):
            print(json.dumps({**seen, "end": time.time()}))
            timer.stop()
            window.close()
    timer = QTimer(interval=5)
    timer.timeout.connect(look)
    timer.start()
    return run(window)

app.run_window = watched
commands(["sample:helsinki"])
"""


def run(cache: str, *arguments: str, quick_start: bool = True) -> tuple[float, float, str]:
    """When it began, how long it took, and what it printed."""
    with tempfile.TemporaryDirectory() as state:
        environment = os.environ | {"GPR_EXPLORER_CACHE": cache, "GPR_EXPLORER_STATE": state}
        environment["GPR_EXPLORER_QUICK_START"] = str(int(quick_start))
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program has its bytecode
        began = time.time()
        done = subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, check=True)
        return began, time.time() - began, done.stdout.decode()


def window(cache: str, until_compiled: bool = False) -> dict[str, float]:
    began, _, printed = run(cache, "-c", _WINDOW, str(int(until_compiled)))
    return {name: value - began * (name != "stall") for name, value in json.loads(printed).items()}


def commands() -> None:
    """A warm run uses the usual cache, and only compiled code."""
    from explorer.support.folders import cache_folder

    with tempfile.TemporaryDirectory() as folder:
        for command, *rest in (("route",), ("render", str(Path(folder) / "map.png"))):
            line = ("-m", "explorer", command, "sample:helsinki", *rest, *_TRIP)
            warm = min(run(str(cache_folder()), *line, quick_start=False)[1] for _ in range(2))
            cold = run(str(Path(folder) / command), *line)[1]
            verdict(f"{command}: {cold:.1f} s on an empty cache, over {warm:.1f} s", cold / warm, at_most=4)


def program() -> None:
    """The manual's first example."""
    from explorer.support.folders import cache_folder

    manual = (Path(__file__).parents[1] / "docs" / "python.md").read_text("utf-8")
    example = manual.split("```python")[1].split("```")[0]
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        warm = min(run(str(cache_folder()), "-c", example, quick_start=False)[1] for _ in range(2))
        cold = run(folder, "-c", example)[1]
    verdict(f"a program: {cold:.1f} s on an empty cache, over {warm:.1f} s", cold / warm, at_most=2)


def first() -> None:
    with tempfile.TemporaryDirectory() as cache:
        seen = window(cache)
    verdict("first start, seconds to the roads", seen["roads"], at_most=3)
    verdict("first start, seconds to the route", seen["route"], at_most=10)


def later() -> None:
    with tempfile.TemporaryDirectory() as cache:
        seen = window(cache, until_compiled=True)
        print(f"all is compiled after {seen['end']:.0f} s")
        verdict("longest stall until then, ms", seen["stall"] * 1e3, at_most=100)
        starts = [window(cache) for _ in range(5)]
    verdict("later starts, seconds to the route", statistics.median(s["route"] for s in starts), at_most=1.5)
    verdict("longest stall in those, ms", max(s["stall"] for s in starts) * 1e3, at_most=100)


if __name__ == "__main__":
    for part in (commands, program, first, later):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
    finish()
