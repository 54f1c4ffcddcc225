"""Drawing without a window."""

import os
import sys

import numpy as np
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication

from explorer.engine.catalogue import Options
from explorer.engine.trip import Trip
from explorer.features.files.picture import Picture, Sheet
from explorer.features.files.picture_files import save_picture
from explorer.graph.graph import Graph
from explorer.model.document.engines import Engines
from explorer.model.geometry.atlas import Atlas
from explorer.model.search.answer import Request, answer_for, blind_route
from explorer.model.search.playback import Playback
from explorer.model.workspace.focus import Look
from explorer.support.progress import Progress
from explorer.ui.paint.frame import Scene
from explorer.ui.paint.viewport import Subject, fitting
from explorer.ui.widgets.theme import theme_named


def render(
    graph: Graph,
    trip: Trip,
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
    found = None
    if trip.complete:
        engines = Engines(graph)
        found = answer_for(trip, [Request(engines, atlas, options) for options in panes], progress)
        if graph.bans.size and graph not in found.blinds:
            found.blinds[graph] = blind_route(engines, trip, progress)  # it tells which bans shaped the route
    playback = Playback()
    playback.load(found.runs if found else [], play=False)
    scene = Scene(graph, atlas, theme_named(theme), look, trip, found, playback, len(panes) if found else 1)
    subject = Subject.whole(atlas)
    # The bounds leave out a map's stray ends, but a route to one of them must be seen.
    reached = np.vstack([subject.bounds, *(run.route for run in (found.runs if found else []))])
    subject = subject._replace(bounds=np.array([reached.min(axis=0), reached.max(axis=0)]))
    sheet = Sheet.of(scene, narrates=every_step)
    view = fitting(atlas, subject, sheet.pane_size(size)).snapped()
    return save_picture(Picture(scene, view, sheet), path, progress, every_step)
