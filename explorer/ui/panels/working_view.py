"""The working graph around a junction, seen at a slant so that a node's copies stand above it."""

from collections import Counter

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from explorer.engine.catalogue import METHODS
from explorer.engine.search.labels import NONE
from explorer.model.curves import beginning, bow, lengths_along
from explorer.model.neighbourhood import Neighbourhood, neighbourhood
from explorer.model.runs import Run
from explorer.ui.map import symbols
from explorer.ui.stage import Stage
from explorer.ui.widgets import having

_KEY = "Filled: settled. Bright ring: queued. Choose a junction with the Turns tool."
_RADIUS = 8
_TEXT_HEIGHT = 58


class WorkingView(QWidget):
    def __init__(self, stage: Stage) -> None:
        super().__init__()
        having(self, accessibleName="Working graph", minimumHeight=220)
        self._stage = stage
        self._asked: tuple = ()
        self.shown: Neighbourhood | None = None
        self._run: Run | None = None
        stage.repaint_wanted.connect(self.update)

    def refresh(self) -> None:
        session, chosen = self._stage.session, self._stage.focus.look.junction
        run = session.run()
        if self._asked == (run, chosen):
            return
        self._asked, self._run, self.shown = (run, chosen), run, None
        session.jobs.cancel("working")
        if run and session.document:
            atlas = session.document.atlas
            session.jobs.submit("working", "", lambda _: neighbourhood(run, atlas, chosen), self._arrived)

    def _arrived(self, found: Neighbourhood | None) -> None:
        self.shown = found
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, run, shown = self._stage.theme, self._run, self.shown
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), theme["map"])
            if run and shown and run is self._stage.session.run():
                what = (
                    "Each state is an edge; each arc an allowed turn."
                    if shown.of_edges
                    else "Each level is a copy, for one way of arriving."
                )
                text = f"Around {run.engine.graph.node_name(shown.junction)}. {what} {_KEY}"
                self._paint_graph(painter, run, shown)
            elif run and not METHODS[run.options.method].static:
                text = "A dynamic method has no working graph. Choose node splitting or the edge graph."
            else:
                text = ""
            painter.setFont(symbols.font(11))
            painter.setPen(theme["muted"])
            painter.drawText(QRectF(10, 8, self.width() - 20, _TEXT_HEIGHT), Qt.TextFlag.TextWordWrap, text)

    def _places(self, run: Run, shown: Neighbourhood) -> tuple[dict[int, np.ndarray], dict[int, np.ndarray]]:
        """Of the nodes on the ground, and of the states. Neighbours keep their bearing, at one distance."""
        document = self._stage.session.opened
        network, position = run.engine.graph.network, document.atlas.position
        nodes = {state.node for state in shown.states.values()}
        nodes |= {int(network.tail[state.edge]) for state in shown.states.values() if shown.of_edges}
        others = sorted(
            nodes - {shown.junction},
            key=lambda node: float(np.arctan2(*(position[node] - position[shown.junction])[::-1])),
        )
        true = np.array([np.arctan2(*(position[node] - position[shown.junction])[::-1]) for node in others])
        even = np.arange(len(others)) * 2 * np.pi / max(len(others), 1)
        angles = (true + even + (true - even).mean()) / 2 if others else true
        if not shown.of_edges and others:  # turned so that no neighbour hides behind the junction's levels
            angles = angles + max(
                np.linspace(-0.7, 0.7, 15),
                key=lambda turn: np.abs(np.cos(angles + turn)).min() - 0.1 * abs(turn),
            )
        room, levels = (
            self.height() - _TEXT_HEIGHT - 50,
            max((state.level for state in shown.states.values()), default=0),
        )
        rise = 22 if shown.of_edges else min(105, 0.62 * room / max(levels, 1))
        across = self.width() / 2 - 42
        down = min((room - rise * levels) / 2, across * (1.3 if shown.of_edges else 0.55))
        middle = np.array([self.width() / 2, _TEXT_HEIGHT + 22 + (room + rise * levels) / 2])
        ground = {
            node: middle + np.array([across * np.cos(a), -down * np.sin(a)])
            for node, a in zip(others, angles, strict=True)
        }
        ground[shown.junction] = middle
        places, bundles = {}, Counter[tuple[int, int]]()
        for number, state in shown.states.items():
            places[number] = ground[state.node] - (0, rise * state.level)
            if shown.of_edges:
                tail = int(network.tail[state.edge])
                span = ground[state.node] - ground[tail] if tail != state.node else np.array([1.0, 0.0])
                bundles[tail, state.node] += 1
                aside = (
                    np.array([-span[1], span[0]]) / np.hypot(*span) * (30 * bundles[tail, state.node] - 10)
                )
                places[number] = (
                    0.3 * middle + 0.7 * ground[state.node if tail == shown.junction else tail] + aside
                )
        return ground, places

    def _paint_graph(self, painter: QPainter, run: Run, shown: Neighbourhood) -> None:
        theme, graph, position = (
            self._stage.theme,
            run.engine.graph,
            self._stage.session.playback.position(run),
        )
        ground, places = self._places(run, shown)
        for place in ground.values():
            painter.setPen(symbols.pen(theme["border"], 9))
            painter.drawLine(symbols.point(ground[shown.junction]), symbols.point(place))
        for number, state in shown.states.items():
            if state.level and not shown.of_edges:
                painter.setPen(QPen(theme["road"], 1, Qt.PenStyle.DotLine))
                painter.drawLine(symbols.point(ground[state.node]), symbols.point(places[number]))
        for tail, head in shown.arcs:
            line = bow(places[tail], places[head], -0.06)
            line = beginning(line, max(lengths_along(line)[-1] - _RADIUS - 2, 1.0))
            symbols.arrow(
                painter,
                theme,
                line,
                "forward_fresh" if shown.states[tail].settled_at <= position else "road",
                1.5,
            )
        for number, state in shown.states.items():
            settled, queued = state.settled_at <= position, state.queued_at <= position
            rim = "forward_fresh" if settled else "forward_frontier" if queued else "road"
            symbols.disc(
                painter,
                places[number],
                _RADIUS,
                theme["forward" if settled else "map"],
                theme[rim],
                2.5 if queued else 1.5,
            )
        for number, state in shown.states.items():
            plain = state.edge == NONE
            name = (
                graph.node_name(state.node)
                if plain
                else f"{'' if shown.of_edges else 'via '}{graph.edge_name(state.edge)}"
            )
            symbols.label(
                painter, theme, places[number] + (0, 17 if plain else -17), name, "text" if plain else "muted"
            )
