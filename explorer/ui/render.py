"""Drawing without a window."""

import os
import sys

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication

from explorer.engine.catalogue import Options
from explorer.graph.graph import Graph
from explorer.model.atlas import Atlas
from explorer.model.engines import Engines
from explorer.model.focus import Look
from explorer.model.playback import Playback
from explorer.model.runs import Pins, answer
from explorer.support.progress import Progress
from explorer.ui.map.frame import Scene
from explorer.ui.map.viewport import fitting
from explorer.ui.picture import Picture, Sheet
from explorer.ui.picture_files import save_picture
from explorer.ui.theme import theme_named


def render(
    graph: Graph,
    pins: Pins,
    panes: list[Options],
    path: str,
    size: tuple[int, int],
    theme: str,
    look: Look,
    every_step: bool,
    progress: Progress,
) -> str:
    """Returns a remark on what was written."""
    if QGuiApplication.instance() is None:
        if sys.platform not in ("win32", "darwin"):  # there, only the native platform finds the fonts
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        QApplication(sys.argv[:1])
    atlas = Atlas(graph, progress)
    found = answer(Engines(graph), atlas, pins, panes, False, progress) if pins.complete else None
    playback = Playback()
    playback.load(found.runs if found else [], play=False)
    scene = Scene(graph, atlas, theme_named(theme), look, pins, found, playback, len(panes) if found else 1)
    sheet = Sheet.of(scene)
    view = fitting(atlas, atlas.bounds, sheet.pane_size(size)).snapped()
    return save_picture(Picture(scene, view, sheet), path, progress, every_step)
