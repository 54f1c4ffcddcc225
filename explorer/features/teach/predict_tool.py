"""Clicking what the search settles next, and the mark that says whether it was right."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtGui import QPainter

from explorer.engine.search.labels import NONE
from explorer.features.teach.logic.predictor import Guess, Predictor
from explorer.features.teach.working_layer import layout_in
from explorer.model.search.panes import Panes
from explorer.ui.map.tool import Pointer, Tool
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame, Layer

_ON_NODE = 10  # points beyond its outline
_BADGE = 10


class PredictTool(Tool):
    needs_roads = False

    def __init__(self, predictor: Predictor, panes: Panes) -> None:
        self._predictor = predictor
        self._panes = panes

    def hint(self) -> str:
        return "Click your guess in the active pane. Esc ends this."

    def layers(self) -> Iterator[Layer]:
        if guess := self._predictor.last_guess:
            yield Layer("guess", partial(_paint_guess, guess), pane=self._panes.active_pane)

    def click(self, pointer: Pointer) -> None:
        frame = pointer.frame
        if (layout := layout_in(frame)) and layout.states:
            places = layout.places_at(1.0)
            nearest = int(np.hypot(*(places - pointer.point).T).argmin())
            state = layout.states[nearest]
            self._predictor.guess(places[nearest], state.node, None if state.edge == NONE else state.edge)
        elif frame.graph.node_count:
            node, edge = frame.atlas.nearest_node(pointer.point), pointer.edge()
            is_on_node = math.dist(frame.spot(node), pointer.spot) < frame.node_radius + _ON_NODE
            if edge is not None and frame.atlas.is_diagram and not is_on_node:
                self._predictor.guess(pointer.point, frame.graph.network.head.item(edge), edge)
            else:
                self._predictor.guess(frame.atlas.position[node], node)

    def double_click(self, pointer: Pointer) -> bool:
        return True  # quick guesses are no wish to zoom


def _paint_guess(guess: Guess, frame: Frame, painter: QPainter) -> None:
    theme = frame.theme
    badge = frame.viewport.to_screen(guess.point) - (frame.node_radius * 0.7 + 9)
    symbols.disc(painter, badge, _BADGE, theme["allowed" if guess.is_right else "ban"], theme["casing"])
    painter.setPen(symbols.pen(theme["on_sign"], 2.2))
    tick = [[(-4.5, 0), (-1.5, 3.5), (4.5, -3.5)]]
    cross = [[(-4.0, -4.0), (4.0, 4.0)], [(-4.0, 4.0), (4.0, -4.0)]]
    for stroke in tick if guess.is_right else cross:
        painter.drawPolyline(symbols.polyline(badge + np.array(stroke)))
