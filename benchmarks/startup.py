"""From starting the process to the window, and to Helsinki with its route drawn. Needs a screen."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time

from common import verdict

_START = """
import json, sys, time
from explorer.cli.main import commands
from explorer.ui import app
from PySide6.QtCore import QTimer

def watched(window, run=app.run_window):
    seen = {"stall": 0.0}
    def look():
        now = time.time()
        seen["stall"], seen["last"] = max(seen["stall"], now - seen.get("last", now)), now
        if window.windowHandle().isExposed():
            seen.setdefault("window", now)
        if "Compiling" in window.status.activity.text():
            seen.setdefault("compiling", now)
        if window.session.answer:
            window.repaint()
            print(json.dumps({**seen, "drawn": time.time()}))
            timer.stop()
            window.close()
    timer = QTimer(interval=5)
    timer.timeout.connect(look)
    timer.start()
    return run(window)

app.run_window = watched
commands([])
"""


def start(cache: str) -> dict[str, float]:
    environment, started = (
        os.environ | {"GPR_EXPLORER_CACHE": cache, "GPR_EXPLORER_STATE": cache},
        time.time(),
    )
    seen = json.loads(
        subprocess.run(
            [sys.executable, "-c", _START], env=environment, capture_output=True, check=True
        ).stdout
    )
    return {name: value - started * (name != "stall") for name, value in seen.items()}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        first = start(folder)
        print(
            "first: window at {window:.1f} s, notice at {compiling:.1f} s, drawn at {drawn:.1f} s".format(
                **first
            )
        )
        verdict("longest stall while compiling, ms", first["stall"] * 1e3, at_most=100)
        later = [start(folder) for _ in range(5)]
        verdict(
            "later starts, seconds to a drawn Helsinki",
            statistics.median(seen["drawn"] for seen in later),
            at_most=2,
        )
        verdict(
            "longest stall in those, ms",
            statistics.median(seen["stall"] for seen in later) * 1e3,
            at_most=100,
        )
