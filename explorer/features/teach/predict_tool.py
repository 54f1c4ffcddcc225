"""Clicking what the search settles next."""

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.features.teach.working_layer import sketch_in
from explorer.ui.map.tool import Pointer, Tool

_ON_NODE = 10  # points beyond its outline


class PredictTool(Tool):
    def hint(self) -> str:
        return f"{self.stage.explainer.predictor.prompt()} Esc ends this."

    def click(self, pointer: Pointer) -> None:
        frame = pointer.frame
        self.session.activate_pane(frame.pane)
        if (shown := sketch_in(frame)) and shown.states:
            places = shown.places_at(1.0)
            nearest = int(np.hypot(*(places - pointer.point).T).argmin())
            state = shown.states[nearest]
            self._guess(places[nearest], state.node, None if state.edge == NONE else state.edge)
            return
        if not frame.graph.node_count:
            return
        node, edge = frame.atlas.nearest_node(pointer.point), pointer.edge()
        if edge is None or np.hypot(*(frame.spot(node) - pointer.spot)) < frame.node_radius + _ON_NODE:
            self._guess(frame.atlas.position[node], node, None)
        elif frame.atlas.is_diagram:
            self._guess(pointer.point, frame.graph.network.head.item(edge), edge)
        else:
            self._guess(frame.atlas.position[node], node, None)

    def double_click(self, pointer: Pointer) -> None:
        """Quick guesses are no wish to zoom."""

    def _guess(self, point: np.ndarray, node: int, edge: int | None) -> None:
        self.stage.explainer.predictor.guess(point, node, edge)
