"""Pixels, and what is drawn on the map."""

from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QLabel

from explorer.features.compare.queue_chart import QueueChart
from explorer.features.mapper.logic.spots import NO_SPOTS
from explorer.features.teach.morphs import Morphs
from explorer.features.teach.working_layer import layout_in
from explorer.ui.layers.legend import legend_entries
from explorer.ui.layers.pins import pins
from explorer.ui.widgets.theme import current_theme
from tests.ui.user.base import Base


class Pin(NamedTuple):
    spot: np.ndarray
    won: bool | None  # None unless it is one of several, and the search has ended


class Selection(NamedTuple):
    edges: list[str]
    points: list[tuple[float, float]]


class Findings(NamedTuple):
    points: np.ndarray
    severities: tuple[str, ...]
    labels: tuple[str, ...]


class Chart(NamedTuple):
    curves: int
    cursor: float
    pixels: np.ndarray


class Eyes(Base):
    def colour(self, role):
        """Red, green and blue of a colour of the theme."""
        return current_theme()[role].getRgb()[:3]

    def pixels(self, pane=0):
        """Rows of red, green and blue."""
        return _pixels_of(self._map(pane))

    def patch(self, left, top, right, bottom, moved=(0, 0)):
        """The pixels between these shares of the map, taken so many pixels further right and down."""
        left, top = (self.on_map(left, top) + moved).astype(int)
        right, bottom = (self.on_map(right, bottom) + moved).astype(int)
        return self.pixels()[top:bottom, left:right]

    def count(self, role, around=None, pane=0, radius=4):
        """How many pixels of the map have this colour of the theme; or how many near a place."""
        pixels = self.pixels(pane)
        if around is not None:
            x, y = self._pixel(around).toTuple()
            pixels = pixels[max(y - radius, 0) : y + radius + 1, max(x - radius, 0) : x + radius + 1]
            assert pixels.size, "that place is out of view"
        return int((np.abs(pixels - self.colour(role)).max(axis=2) <= 12).sum())

    def wait_for_labels(self):
        """They are asked for by the first painting."""
        for _ in range(2):
            self.pixels()
            self.wait()

    @property
    def legend(self):
        """The texts of its entries."""
        return [entry.text for entry in legend_entries([self._frame()])]

    def drawn_pins(self, role):
        """Those of the "sources", "targets" or "stops"."""
        return [Pin(pin.spot, pin.won) for pin in pins(self._frame()) if pin.role == role]

    def drawn_route(self):
        """The spots of its line."""
        return self._frame().viewport.to_screen(self._frame().search.route)

    @property
    def selection(self):
        """What stays marked on the map."""
        selected = self._host.selection.marked
        return Selection([self.graph.edge_name(edge) for edge in selected.edges], list(selected.points))

    @property
    def findings(self):
        """The marks of problems, or of ranked bans."""
        spots = next(
            (layer.paint.args[0] for layer in self._frame().feature_layers if layer.name == "spots"), NO_SPOTS
        )
        return Findings(spots.points, spots.severities, spots.labels)

    @property
    def sees_guess(self):
        """Whether a student's prediction is marked on the map."""
        return any(layer.name == "guess" for layer in self._frame().feature_layers)

    @property
    def sees_sign(self):
        """Whether a traffic sign stands beside the texts."""
        return any(not label.pixmap().isNull() for label in self._visible(QLabel))

    def working_graph(self, pane=0):
        """The spot of each drawn state, by its name. None while the pane shows roads."""
        frame = self._frame(pane)
        if (layout := layout_in(frame)) is None:
            return None
        places = zip(layout.states, layout.places_at(1), strict=True)
        return {state.name: frame.viewport.to_screen(point) for state, point in places}

    def wait_for_morph(self):
        """Until the roads have become the working graph, or are back."""
        self.wait_until(lambda: not self._part(Morphs)._clock.isActive())
        self.wait()

    @property
    def chart(self):
        """The chart of queue sizes."""
        chart = self._field("Queue size over the timeline")
        return Chart(
            len(chart.listDataItems()), self._part(QueueChart).cursor_line.value(), _pixels_of(chart)
        )


def _pixels_of(widget):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].astype(int)
