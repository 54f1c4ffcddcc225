"""Drawing without a window."""

import os
import sys

import numpy as np
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication

from explorer.engine.catalogue import Options
from explorer.engine.trip import Trip
from explorer.features.files.picture import CAPTION, PageLayout, Picture, for_a_room, rows_beside_board
from explorer.features.files.picture_files import save_picture
from explorer.graph.graph import Graph
from explorer.model.document.engines import Engines
from explorer.model.geometry.atlas import Atlas
from explorer.model.search.answer import Request, answer_for, ban_free_route
from explorer.model.search.playback import Playback
from explorer.model.workspace.display import Display
from explorer.support.progress import Progress
from explorer.ui.paint.frame import PaneContent, Scene
from explorer.ui.paint.grid import best_rows
from explorer.ui.paint.viewport import Subject, fitting
from explorer.ui.widgets.theme import Theme, theme_named


def render(
    graph: Graph,
    trip: Trip,
    panes: list[Options],
    path: str,
    size: tuple[int, int],
    theme: str,
    display: Display,
    every_step: bool,
    progress: Progress,
    explains: bool = False,
) -> str:
    """Returns a remark on what was written."""
    if QGuiApplication.instance() is None:
        if sys.platform not in ("win32", "darwin"):  # there, only the native platform finds the fonts
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        QApplication(sys.argv[:1])
    scene = scene_of(graph, trip, panes, theme_named(theme), display, progress)
    atlas = scene.active.atlas
    # The bounds leave out a map's stray ends, but a route to one of them must be seen.
    reached = np.vstack([atlas.core_bounds, *(search.route for search in scene.searches)])
    bounds = np.array([reached.min(axis=0), reached.max(axis=0)])
    rows = best_rows(len(scene.panes), size, CAPTION, bounds)
    if explains:
        scene = for_a_room(scene, size)
        rows = rows_beside_board(scene, size, bounds)
    layout = PageLayout.of(scene, rows, every_step or explains, explains)
    view = fitting(atlas, Subject(bounds), layout.pane_size(size), scene.display.type_scale)
    return save_picture(Picture(scene, view, layout, size), path, progress, every_step)


def scene_of(
    graph: Graph, trip: Trip, panes: list[Options], theme: Theme, display: Display, progress: Progress
) -> Scene:
    """Returns the panes at the end of their searches; without a whole trip, one pane of roads."""
    atlas = Atlas(graph, progress)
    playback = Playback()
    if not trip.complete:
        return Scene((PaneContent(graph, atlas),), theme, display, trip, None, playback)
    engines = Engines(graph)
    answer = answer_for(
        trip, {pane: Request(engines, atlas, each) for pane, each in enumerate(panes)}, progress
    )
    if graph.bans.size and graph not in answer.ban_free_routes:  # it tells which bans shaped the route
        answer.ban_free_routes[graph] = ban_free_route(engines, trip, progress)
    playback.load(list(answer.searches.values()), play=False)
    contents = tuple(PaneContent(graph, atlas, search) for search in answer.searches.values())
    return Scene(contents, theme, display, trip, answer, playback)
