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
from explorer.features.compare.study_window import StudyWindow
from explorer.features.files.picture_exports import PictureExports, Slides
from explorer.features.files.picture_files import save_picture
from explorer.features.mapper.problem_tab import ProblemTab
from explorer.graph.synthetic.generator import generate
from explorer.model.document import edits
from explorer.model.document.setup import Contestant, Setup, Workspace
from explorer.model.workspace.selection import Junction
from explorer.support.progress import silent

IMAGES = Path(__file__).parent / "images"
SIZE = (1280, 760)
REPLAY_SIZE = (880, 520)


class Shoot:
    def __init__(self) -> None:
        self.window = open_window("sample:helsinki", (), (), [Options()], None)
        self.window.resize(*SIZE)
        self.host = self.window.host
        self.wait()

    def wait(self) -> None:
        quiet = 0
        while quiet < 60:
            QApplication.processEvents()
            time.sleep(0.005)
            quiet = 0 if self.host.jobs.busy() else quiet + 1

    def do(self, *commands: str) -> None:
        for command in commands:
            self.host.commands.actions[command].trigger()
            self.wait()

    def click(self, widget: QWidget, spot: QPoint) -> None:
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=spot)
        self.wait()

    def sample(self, name: str, *contestants: Contestant) -> None:
        workspace = Workspace.COMPARE if len(contestants) > 1 else Workspace.ROUTE
        setup = Setup(contestants=contestants or (Contestant(),), workspace=workspace)
        self.host.storage.open(f"sample:{name}", setup)
        self.wait()
        self.do("end")

    def take(self, name: str, widget: QWidget | None = None) -> None:
        self.wait()
        path = IMAGES / f"{name}.png"
        (widget or self.window).grab().save(str(path))
        Image.open(path).convert("RGB").save(path, optimize=True)


def helsinki(shoot: Shoot) -> None:
    host = shoot.host
    shoot.do("sample:helsinki-osm", "end", "detour")
    shoot.take("helsinki")
    shoot.sample("helsinki")
    graph = host.panes.graph
    ban = host.searches.answer.ban_free_routes[graph].breaches[0].edges
    shoot.do("turns", "light")
    host.camera.show_run(ban)
    host.selection.junction = Junction(int(graph.network.head[ban[0]]), ban[0])
    shoot.take("junction")
    shoot.do("light")


def replay(shoot: Shoot) -> None:
    host = shoot.host
    shoot.sample("helsinki", Contestant(), Contestant(Options(speedup="bidirectional")))
    host.camera.show_route()
    exports = PictureExports(shoot.window, host.files, host.scenes, host.camera)
    picture = exports.picture(slides=Slides(REPLAY_SIZE, every_step=False), is_replay=True)
    save_picture(picture, str(IMAGES / "replay.gif"), silent)


def problems(shoot: Shoot) -> None:
    shoot.sample("helsinki")
    shoot.do("clear", "fit")
    shoot.host.sidebar.show_tab("Problems")
    shoot.wait()
    table = shoot.window.findChild(ProblemTab).table
    for row in range(2):  # the first kind of problem, and then the first of that kind
        shoot.click(table.viewport(), table.visualRect(table.rows.index(row, 0)).center())
    shoot.take("problems")


def teaching(shoot: Shoot) -> None:
    shoot.sample("naive-fails")
    shoot.do("compare")
    shoot.host.panes.tick(5, True)
    shoot.wait()
    shoot.do("end")
    shoot.take("compare")
    shoot.do("sample:appendix-b", "one-pane", "blocked")
    shoot.take("multi-label")
    for name, method in (("split-node", "node-splitting"), ("roads-as-nodes", "edge-graph")):
        shoot.sample(name, Contestant(Options(method)), Contestant(Options(method), shows_working_graph=True))
        shoot.take(method, shoot.window.grid)
    shoot.sample("long-ban")
    shoot.take("long-ban", shoot.window.grid)


def drawing(shoot: Shoot) -> None:
    shoot.sample("naive-fails")
    shoot.host.editor.edit("labels", lambda graph: edits.label_node(graph, graph.node_index("n1"), "Station"))
    shoot.do("draw")
    view = shoot.window.grid.pane_widgets[0].view
    line = view.frame().line([shoot.host.panes.graph.edge_index("e2")])
    shoot.click(view.viewport(), QPoint(*line[len(line) // 2].astype(int)))
    shoot.take("drawing")
    shoot.do("route", "undo")


def speedups(shoot: Shoot) -> None:
    host = shoot.host
    names = ("bidirectional", "landmarks", "highway", "contraction")
    setup = Setup(
        contestants=tuple(Contestant(Options(speedup=name)) for name in names), workspace=Workspace.COMPARE
    )
    host.storage.start(lambda _: generate(60_000, seed=1), setup)
    shoot.wait()
    graph, atlas = host.panes.graph, host.panes.atlas
    source, target = (
        node_place(graph, atlas.nearest_node(atlas.bounds[0] + np.ptp(atlas.bounds, axis=0) * shares))
        for shares in ((0.25, 0.4), (0.75, 0.6))
    )
    host.editor.set_trip(Trip((source,), (target,)))
    shoot.wait()
    shoot.do("show-bans", "end", "fit-route")
    shoot.take("speed-ups")
    shoot.do("show-bans", "study")
    study = shoot.window.findChild(StudyWindow)
    study.start.click()
    shoot.take("study", study)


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
            shoot.host.jobs.close()
