"""Retakes the pictures in docs/images from the real window. Needs a screen of 1280x760 or more."""

import os
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtWidgets import QApplication, QWidget

from explorer.engine.catalogue import Options
from explorer.graph.generator import generate
from explorer.model.runs import Pins
from explorer.model.session import document_of
from explorer.ui.app import open_window

IMAGES = Path(__file__).parent / "images"


class Shoot:
    def __init__(self) -> None:
        self.window = open_window("sample:helsinki", (), (), [Options()], None)
        self.window.resize(1280, 760)
        self.session, self.stage = self.window.session, self.window.stage
        self.wait()

    def wait(self) -> None:
        quiet = 0
        while quiet < 30:
            QApplication.processEvents()
            time.sleep(0.005)
            quiet = 0 if self.session.jobs.busy() else quiet + 1

    def do(self, *commands: str) -> None:
        for command in commands:
            self.window.commands.actions[command].trigger()
            self.wait()

    def scene(self, sample: str | None, *panes: Options) -> None:
        for dock in self.window.docks.values():
            dock.hide()
        self.session.set_panes([*panes])
        if sample:
            self.session.open(f"sample:{sample}")
        self.wait()
        self.do("route", "end")

    def take(self, name: str, widget: QWidget | None = None) -> None:
        self.wait()
        path = IMAGES / f"{name}.png"
        (widget or self.window).grab().save(str(path))
        Image.open(path).convert("RGB").save(path, optimize=True)


def helsinki(shoot: Shoot) -> None:
    shoot.do("detour")
    shoot.take("helsinki")
    ban = shoot.session.answer.blind._verdict.breaches[0].edges
    shoot.do("detour")
    shoot.scene(None, Options())
    shoot.stage.show_run(ban)
    shoot.stage.focus.inspect(int(shoot.session.opened.graph.network.head[ban[0]]), ban[0])
    shoot.do("light")
    shoot.take("junction")
    shoot.do("light")


def teaching(shoot: Shoot) -> None:
    shoot.scene("naive-fails", Options(), Options("dijkstra"), Options("naive"))
    shoot.do("compare-panel")
    shoot.take("compare")
    shoot.scene("appendix-b", Options("multi-label"))
    shoot.do("inside-panel", "start", "blocked")
    shoot.take("multi-label")
    for method in ("node-splitting", "edge-graph"):
        shoot.scene("round-the-block", Options(method))
        shoot.do("inside-panel")
        shoot.window.docks["inside"].tabs.setCurrentIndex(1)
        shoot.take(method)
    shoot.scene("long-ban", Options())
    shoot.take("long-ban", shoot.window.panes)


def speedups(shoot: Shoot) -> None:
    shoot.session.load(lambda progress: document_of(generate(60_000, seed=1), "", progress))
    shoot.wait()
    atlas = shoot.session.opened.atlas
    source, target = (
        atlas.nearest_node(atlas.bounds[0] + np.ptp(atlas.bounds, axis=0) * at)
        for at in ((0.25, 0.4), (0.75, 0.6))
    )
    shoot.session.set_pins(Pins((source,), (target,)))
    shoot.do("bans", "legend")
    shoot.scene(
        None, *(Options(speedup=name) for name in ("bidirectional", "landmarks", "multi-level", "highway"))
    )
    shoot.stage.show(shoot.session.run().route)
    shoot.take("speed-ups")
    shoot.do("study")
    shoot.window.study.start.click()
    shoot.take("study", shoot.window.study)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as settings:
        os.environ["GPR_EXPLORER_STATE"] = settings
        shoot = Shoot()
        for series in (helsinki, teaching, speedups):
            series(shoot)
        shoot.window.close()
