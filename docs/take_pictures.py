"""Retakes the pictures in docs/images from the real window. Needs a screen of 1280x760 or more.

With names of series as arguments, it retakes only those.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from explorer.app.application import open_window
from explorer.engine.catalogue import Options
from explorer.engine.trip import Trip, node_place
from explorer.features.files.picture_exports import Layout, picture_of
from explorer.features.files.picture_files import save_picture
from explorer.graph.generator import generate
from explorer.model.document import edits
from explorer.model.document.document import document_of
from explorer.model.document.setup import Setup
from explorer.support.progress import silent

IMAGES = Path(__file__).parent / "images"
SIZE = (1280, 760)
REPLAY_SIZE = (880, 520)


class Shoot:
    def __init__(self) -> None:
        self.window = open_window("sample:helsinki", (), (), [Options()], None)
        self.window.resize(*SIZE)
        self.session = self.window.session
        self.stage = self.window.stage
        self.wait()

    def wait(self) -> None:
        quiet = 0
        while quiet < 30:
            QApplication.processEvents()
            time.sleep(0.005)
            is_morphing = any(0 < share < 1 for share in self.stage.focus.look.explained.morph.values())
            quiet = 0 if self.session.jobs.busy() or is_morphing else quiet + 1

    def do(self, *commands: str) -> None:
        for command in commands:
            self.window.commands.actions[command].trigger()
            self.wait()

    def click(self, widget: QWidget, spot: QPoint) -> None:
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=spot)
        self.wait()

    def close_panels(self) -> None:
        for dock in self.window.docks.values():
            dock.hide()

    def sample(self, name: str, *panes: Options, working: tuple[int, ...] = ()) -> None:
        self.close_panels()
        self.session.storage.open(f"sample:{name}", Setup(panes=panes or (Options(),), working=working))
        self.wait()
        self.do("end")

    def take(self, name: str, widget: QWidget | None = None) -> None:
        self.wait()
        path = IMAGES / f"{name}.png"
        (widget or self.window).grab().save(str(path))
        Image.open(path).convert("RGB").save(path, optimize=True)


def helsinki(shoot: Shoot) -> None:
    shoot.sample("helsinki")
    shoot.do("detour")
    shoot.stage.camera.pan(90, 0)
    shoot.take("helsinki")
    graph = shoot.session.opened.graph
    ban = shoot.session.answer.blinds[graph].breaches[0].edges
    shoot.sample("helsinki")
    shoot.stage.camera.show_run(ban)
    shoot.stage.focus.select()
    shoot.stage.focus.inspect(int(graph.network.head[ban[0]]), ban[0])
    shoot.do("light")
    shoot.take("junction")
    shoot.do("light")


def replay(shoot: Shoot) -> None:
    shoot.sample("helsinki", Options(), Options(speedup="bidirectional"))
    shoot.stage.camera.show_route()
    picture = picture_of(shoot.stage, layout=Layout(REPLAY_SIZE, every_step=False))
    save_picture(picture, str(IMAGES / "replay.gif"), silent)


def problems(shoot: Shoot) -> None:
    shoot.sample("helsinki")
    shoot.do("clear", "bans-panel", "fit")
    panel = shoot.window.docks["bans"]
    panel.tabs.setCurrentWidget(panel.problem_tab)
    shoot.wait()
    for row in range(2):  # the first kind of problem, and then the first of that kind
        shoot.click(
            panel.problems.viewport(), panel.problems.visualRect(panel.problems.rows.index(row, 0)).center()
        )
    shoot.take("problems")


def teaching(shoot: Shoot) -> None:
    shoot.sample("naive-fails", Options(), Options("dijkstra"), Options("naive"))
    shoot.do("compare-panel")
    shoot.take("compare")
    shoot.sample("appendix-b", Options("multi-label"))
    shoot.do("inside-panel", "start", "blocked")
    shoot.take("multi-label")
    for name, method in (("split-node", "node-splitting"), ("roads-as-nodes", "edge-graph")):
        shoot.sample(name, Options(method), Options(method), working=(1,))
        shoot.take(method, shoot.window.panes)
    shoot.sample("long-ban")
    shoot.take("long-ban", shoot.window.panes)


def drawing(shoot: Shoot) -> None:
    shoot.sample("naive-fails")
    shoot.session.edit("labels", lambda graph: edits.label_node(graph, graph.node_index("n1"), "Station"))
    shoot.do("draw")
    view = shoot.window.panes.maps[0]
    line = view.frame().line([shoot.session.opened.graph.edge_index("e2")])
    shoot.click(view.viewport(), QPoint(*line[len(line) // 2].astype(int)))
    shoot.take("drawing")
    shoot.do("route", "undo")


def speedups(shoot: Shoot) -> None:
    shoot.close_panels()
    session = shoot.session
    session.storage.load(lambda progress: document_of(generate(60_000, seed=1), "", progress))
    shoot.wait()
    graph, atlas = session.opened.graph, session.opened.atlas
    source, target = (
        node_place(graph, atlas.nearest_node(atlas.bounds[0] + np.ptp(atlas.bounds, axis=0) * shares))
        for shares in ((0.25, 0.4), (0.75, 0.6))
    )
    session.set_trip(Trip((source,), (target,)))
    session.set_panes(
        [Options(speedup=name) for name in ("bidirectional", "landmarks", "highway", "contraction")]
    )
    shoot.wait()
    shoot.do("bans", "end", "fit-route")
    shoot.take("speed-ups")
    shoot.do("bans", "study")
    shoot.window.study.start.click()
    shoot.take("study", shoot.window.study)


SERIES = {series.__name__: series for series in (helsinki, replay, problems, teaching, drawing, speedups)}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as settings:
        os.environ["GPR_EXPLORER_STATE"] = settings
        os.environ["GPR_EXPLORER_OFFLINE"] = "1"
        shoot = Shoot()
        try:
            for name in sys.argv[1:] or SERIES:
                SERIES[name](shoot)
        finally:
            shoot.stage.close()
