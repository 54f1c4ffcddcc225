"""What no person sees, for the few tests of how the window is built."""

from typing import NamedTuple

import numpy as np

from explorer.model.document.engines import Engines
from explorer.model.geometry.curves import lengths_along, points_at
from explorer.model.search import timing
from explorer.ui.layers.labels import LabelLayer
from explorer.ui.layers.stack import place_markers
from explorer.ui.map.items import MarkerItem
from explorer.ui.paint.frame import Layer
from explorer.ui.paint.label_space import CELL, label_space_of
from explorer.ui.paint.manoeuvres import arrow_offsets, manoeuvre
from explorer.ui.widgets import keys


class Label(NamedTuple):
    text: str
    cells: np.ndarray  # the spot in the middle of each cell that it covers


class Internals:
    label_cell = CELL
    engine_cache = Engines
    time_text = staticmethod(timing.time_text)
    with_native_keys = staticmethod(keys.with_native_keys)

    def __init__(self, window, monkeypatch):
        self._window = window
        self._host = window.host
        self._monkeypatch = monkeypatch

    @property
    def maps(self):
        """The pyqtgraph views, each with its `box` and its `raster`."""
        return [pane.view for pane in self._window.grid.pane_widgets]

    @property
    def atlas(self):
        """The geometry that the map is drawn from."""
        return self._host.panes.atlas

    def marker_items(self):
        """The visible ones in the first map's scene."""
        return [
            item for item in self.maps[0].scene().items() if isinstance(item, MarkerItem) and item.isVisible()
        ]

    def restore_camera(self, state):
        self._host.camera.restore(state)

    def select(self, edges, point):
        self._host.selection.mark(edges, points=point)

    def light(self, edges):
        self._host.hover.light(edges)

    def break_a_layer(self, paint):
        self._host.scenes.add_layers(lambda: [Layer("broken", paint)])

    def break_the_tool(self, hover, click):
        self._monkeypatch.setattr(self._host.tools.current, "hover", hover)
        self._monkeypatch.setattr(self._host.tools.current, "click", click)

    def native_key(self, key):
        """The platform's name for it."""
        return keys._native(key)

    def rename_keys(self, names):
        self._monkeypatch.setattr(keys, "_native", names.get)

    def _frame_with_labels(self):
        frame = self.maps[0].frame()
        place_markers(frame)
        return frame, LabelLayer(None, lambda: None).place(frame, label_space_of(frame))

    def labels(self):
        """Those placed in the present view."""
        labels = []
        for placed in self._frame_with_labels()[1]:
            rows, columns = np.nonzero(placed.label.cells)
            cells = np.column_stack([placed.left + CELL * (columns + 0.5), placed.top + CELL * (rows + 0.5)])
            labels.append(Label(placed.label.text, cells))
        return labels

    def obstacles_to_labels(self):
        """Arrays of spots: one along the route, and one with the middle of each marker."""
        frame, _ = self._frame_with_labels()
        line = frame.viewport.to_screen(frame.search.route)
        along = lengths_along(line)
        middles = [np.array([(x + width / 2, y + height / 2)]) for x, y, width, height in frame.taken]
        return [points_at(line, along, np.arange(0, along[-1], 2)), *middles]

    def ban_lines(self, runs):
        """The spots of the line that is drawn for each of these long bans."""
        frame = self.maps[0].frame()
        return [
            manoeuvre(frame, run, offset)
            for run, offset in zip(runs, arrow_offsets(frame.atlas, runs), strict=True)
        ]

    def zoom_to_loneliest_closed_road(self):
        """Returns the tag that closes it."""
        atlas = self.atlas
        closed = self._host.panes.graph.closed_roads
        middles = [atlas.closed.points[first : first + 2].mean(axis=0) for first in atlas.closed.first[:-1]]
        line = max(range(len(middles)), key=lambda line: atlas.nearest_road(middles[line]).distance)
        self._host.camera.show(middles[line][None])
        return closed.closures[closed.closure[atlas.closed_index[line]]].tag
