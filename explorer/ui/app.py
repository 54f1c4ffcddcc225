"""Starting the window, and drawing without one."""

import gc
import os
import signal
import sys
from types import TracebackType

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication

from explorer.engine.catalogue import Options
from explorer.graph.graph import Graph
from explorer.model.atlas import Atlas
from explorer.model.focus import Look
from explorer.model.playback import Playback
from explorer.model.runs import Engines, Pins, answer
from explorer.support.errors import explain
from explorer.support.progress import Progress
from explorer.ui.map.camera import Camera
from explorer.ui.map.frame import Scene
from explorer.ui.picture import CAPTION, Picture, grid_shape
from explorer.ui.theme import dress, theme_named
from explorer.ui.window import Window


def open_window(
    location: str, sources: tuple[str, ...], targets: tuple[str, ...], panes: list[Options], cost: str | None
) -> Window:
    application = QApplication.instance() or QApplication(sys.argv[:1])
    assert isinstance(application, QApplication)
    dress(application)
    # Workers run Python too; the window should not wait 5 ms for each turn, nor for a sweep of all modules.
    sys.setswitchinterval(0.0005)
    gc.freeze()
    gc.set_threshold(50_000)
    gc.enable()
    window = Window()
    window.session.set_panes(panes)
    window.session.storage.open(location, sources, targets, cost)
    window.show()
    return window


def run_window(window: Window) -> int:
    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        window.session.complain(explain(error))

    sys.excepthook = report
    signal.signal(signal.SIGINT, lambda *_: window.close())
    try:
        return QApplication.exec()
    finally:
        window.stage.close()


def render(
    graph: Graph,
    pins: Pins,
    panes: list[Options],
    path: str,
    size: tuple[int, int],
    theme: str,
    look: Look,
    progress: Progress,
) -> None:
    if QGuiApplication.instance() is None:
        if sys.platform not in ("win32", "darwin"):  # there, only the native platform finds the fonts
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        QApplication(sys.argv[:1])
    atlas, playback, camera = Atlas(graph, progress), Playback(), Camera()
    found = answer(Engines(graph), atlas, pins, panes, False, progress) if pins.complete else None
    playback.load(found.runs if found else [], play=False)
    count = len(panes) if found else 1
    columns, rows = grid_shape(count)
    pane_size = (size[0] / columns, size[1] / rows - (CAPTION if found else 0))
    camera.limit_to(atlas.bounds, atlas.typical_length)
    camera.fit(atlas, atlas.bounds, pane_size)
    scene = Scene(graph, atlas, theme_named(theme), look, pins, found, playback, count)
    Picture(scene, camera.viewport(*pane_size)).save(path, progress)
