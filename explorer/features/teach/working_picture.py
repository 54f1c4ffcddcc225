"""One picture of a working graph: its states and arcs, and how far the search has come on them."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from explorer.engine.locating import locate
from explorer.engine.search.labels import NONE
from explorer.features.teach.logic.working_graph import Arc, State
from explorer.features.teach.logic.working_layout import WorkingLayout
from explorer.model.rules.junctions import node_title
from explorer.model.search.pane_search import PaneSearch
from explorer.model.steps.entries import EntryKind
from explorer.model.steps.step_facts import cost_and_exits, live_labels
from explorer.model.steps.steps import ExitOutcome, step_at
from explorer.support.text import number
from explorer.ui.paint import signs, symbols
from explorer.ui.paint.frame import Frame

_DOT = 5.5  # half the size of a state without a name, in points
_FEW_STATES = 16  # up to which the type is large
_FEW_ARCS = 20  # up to which every cost is written, even if that is tight


class WorkingPicture:
    def __init__(
        self, frame: Frame, painter: QPainter, search: PaneSearch, shown: WorkingLayout, morph: float
    ) -> None:
        self._frame = frame
        self._painter = painter
        self._search = search
        self._layout = shown
        self._theme = frame.theme
        self._morph = morph
        largest = 13 if len(shown.states) <= _FEW_STATES else 10
        self._size = min(max(frame.closeness / 11, 9), largest) * frame.display.type_scale
        self._has_text = frame.closeness > 45
        self._spots = frame.viewport.to_screen(shown.places_at(morph))
        self._halves = self._half_sizes(frame.viewport.to_screen(shown.places_at(1.0)))
        self._step = step_at(search, frame.position) if frame.position else None
        self._shows_route = frame.route_share > 0
        self._written = [*zip(self._spots, self._halves, strict=True)]  # what a cost must not cover

    def paint(self) -> None:
        view, painter = self._frame.viewport, self._painter
        veil = self._theme.faded("map", min(2.5 * self._morph, 1))
        painter.fillRect(QRectF(0, 0, view.width, view.height), veil)
        painter.setOpacity(min(4 * self._morph, 1))
        self._paint_ground()
        arcs = sorted(self._arcs(), key=lambda each: self._style(each[0])[1])
        for arc, line in arcs:
            self._paint_arrow(line, *self._style(arc))
        self._paint_starts()
        self._paint_refusals()
        for state, spot, half in zip(self._layout.states, self._spots, self._halves, strict=True):
            self._paint_state(state, spot, half)
        self._paint_pins()
        if self._has_text:
            for state, spot, half in zip(self._layout.states, self._spots, self._halves, strict=True):
                self._paint_cost_so_far(state, spot, half, [line for _, line in arcs])
            for arc, line in reversed(arcs):
                self._paint_arc_cost(arc, line)
        painter.setOpacity(1)

    def _paint_pins(self) -> None:
        """Paints the sources and targets, which cannot be dragged here."""
        frame = self._frame
        assert frame.scene.answer is not None
        trip = frame.scene.answer.trip
        lift = np.array([0, 1.25 * self._size if frame.atlas.is_diagram and self._has_text else 5])
        for role, places in (("source", trip.sources), ("target", trip.targets)):
            for place in places:
                spot = locate(frame.graph, place)[0]
                if spot.edge == NONE:
                    tip = frame.spot(spot.node) - lift
                    symbols.pin(self._painter, self._theme, tip, role)
                    self._written.append((tip - (0, 17), np.array([11.0, 17.0])))

    def _name(self, state: State) -> str:
        """Returns its caption; on a map without the node's long id, since a dotted line shows the node."""
        if self._frame.atlas.is_diagram or state.kind == EntryKind.ROAD:
            return symbols.shortened(state.name)
        return symbols.shortened(state.name.removeprefix(node_title(self._frame.graph, state.node)))

    def _half_sizes(self, spots: np.ndarray) -> np.ndarray:
        """Returns half of each state's size: that of its name if it covers no other, otherwise a dot's."""
        halves = np.full((len(spots), 2), _DOT)
        for at, state in enumerate(self._layout.states if self._has_text else ()):
            height = self._size * (1.25 if state.kind == EntryKind.NODE else 0.95)
            half = (max(symbols.text_width(self._name(state), self._size) / 2 + 6, height), height)
            covered = (np.abs(spots - spots[at]) < halves + half + 1).all(axis=1)
            if self._name(state) and covered.sum() == 1:
                halves[at] = half
        return halves

    def _paint_ground(self) -> None:
        """Paints faint roads where the arcs do not follow them, and ties each copy to its node."""
        frame, painter, theme = self._frame, self._painter, self._theme
        painter.setPen(symbols.quick_pen(theme.faded("road", 0.16), 9))
        if not frame.atlas.is_diagram or any(state.kind == EntryKind.ROAD for state in self._layout.states):
            roads = slice(None) if frame.atlas.is_diagram else frame.close_roads
            for edge in frame.atlas.road_edge[roads].tolist():
                painter.drawPolyline(symbols.polyline(frame.line([edge])))
        tether = symbols.pen(theme["muted"], 1)
        tether.setStyle(Qt.PenStyle.DotLine)
        painter.setPen(tether)
        for state, spot in zip(self._layout.states, self._spots, strict=True):
            if state.kind in (EntryKind.COPY, EntryKind.LABEL):
                painter.drawLine(symbols.point(frame.spot(state.node)), symbols.point(spot))
        if frame.atlas.is_diagram and self._has_text:
            plain = {state.node for state in self._layout.states if state.kind == EntryKind.NODE}
            for node in set(range(frame.graph.node_count)) - plain:
                name = node_title(frame.graph, node)
                symbols.label(painter, theme, frame.spot(node), name, "disabled", self._size)

    def _arcs(self) -> Iterator[tuple[Arc, np.ndarray]]:
        lines = self._frame.viewport.to_screen(self._layout.lines_at(self._morph))
        for arc, line in zip(self._layout.arcs, lines, strict=True):
            line = self._up_to(self._up_to(line[::-1], arc.tail)[::-1], arc.head)
            if len(line) > 1 and self._frame.viewport.shows(line, 60).any():
                yield arc, line

    def _up_to(self, line: np.ndarray, state: int) -> np.ndarray:
        """Returns a line that ends in a state, cut where it meets the state's outline."""
        power = 2 if self._layout.states[state].kind == EntryKind.NODE else 6
        offsets = np.abs(line - self._spots[state]) / (self._halves[state] + 2)
        reach = (offsets**power).sum(axis=1) ** (1 / power)
        if not len(outside := np.flatnonzero(reach > 1)):
            return line[:0]
        if (last := outside[-1]) + 1 == len(line):
            return line
        share = (reach[last] - 1) / (reach[last] - reach[last + 1])
        return np.vstack([line[: last + 1], line[last] + share * (line[last + 1] - line[last])])

    def _style(self, arc: Arc) -> tuple[str, float]:
        """Returns the arc's colour and width."""
        trace, position = self._search.trace, self._frame.position
        if arc.on_route and self._shows_route:
            return "route", 3.4
        for label in arc.labels:
            side = self._search.side_of(label)
            if trace.queued_at[label] == position:
                return f"{side}_frontier", 3.0
            if trace.settled_at[label] <= position:
                return f"{side}_fresh", 2.4
            if trace.queued_at[label] < position < trace.left_at[label]:
                return side, 2.0
        return "road", 1.5

    def _paint_arrow(self, line: np.ndarray, role: str, width: float) -> None:
        painter, colour = self._painter, self._theme[role]
        size = (6 + 2 * width) * self._size / 13
        behind = np.hypot(*(line - line[-1]).T) > size
        heading = line[-1] - line[behind][-1] if behind.any() else line[-1] - line[0]
        heading = heading / max(np.hypot(*heading), 1e-9)
        painter.setPen(symbols.quick_pen(colour, width))
        painter.drawPolyline(symbols.polyline(np.vstack([line[behind], line[-1] - 0.8 * size * heading])))
        symbols.fill(painter, symbols.arrowhead(line[-1], heading, size), colour)

    def _paint_starts(self) -> None:
        """Paints arrows from the source to its roads, where the source itself is no state."""
        trace, route = self._search.trace, self._search.result.edge_numbers
        for at, state in enumerate(self._layout.states):
            is_start = (trace.parent[state.labels] == NONE) & ~trace.backward[state.labels]
            if state.kind == EntryKind.ROAD and (is_start & (trace.edge[state.labels] >= 0)).any():
                start = self._frame.spot(self._frame.graph.network.tail[state.edge])
                line = self._up_to(np.linspace(start, self._spots[at], 25)[2:], at)
                on_route = self._shows_route and state.edge in route[:1]
                if len(line) > 1:
                    style = ("route", 3.4) if on_route else ("forward", 1.8)
                    self._paint_arrow(line, *style)

    @cached_property
    def _current(self) -> int | None:
        """The state that the latest step took."""
        states = enumerate(self._layout.states)
        return next((at for at, state in states if self._step and self._step.label in state.labels), None)

    def _paint_refusals(self) -> None:
        """Paints the arcs that the latest step would have followed, but for a ban."""
        if self._step is None or self._current is None:
            return
        frame, painter = self._frame, self._painter
        dashed = symbols.pen(self._theme["ban"], 2)
        dashed.setStyle(Qt.PenStyle.DashLine)
        for tried in self._step.tried:
            if tried.outcome == ExitOutcome.REFUSED:
                states = enumerate(self._layout.states)
                own = next((at for at, state in states if state.edge == tried.edge), None)
                end = frame.spot(frame.graph.network.head[tried.edge]) if own is None else self._spots[own]
                sign = self._spots[self._current] + 0.55 * (end - self._spots[self._current])
                painter.setPen(dashed)
                painter.drawLine(symbols.point(self._spots[self._current]), symbols.point(sign))
                signs.sign(painter, self._theme, sign, signs.NO_ENTRY, 8)
                self._written.append((sign, np.array([8.0, 8.0])))

    def _best_label(self, state: State) -> int | None:
        labels = live_labels(self._search, state.labels, self._frame.position) if len(state.labels) else []
        return min(labels, key=lambda label: self._search.trace.settled_at.item(label), default=None)

    def _paint_state(self, state: State, spot: np.ndarray, half: np.ndarray) -> None:
        trace, painter, theme = self._search.trace, self._painter, self._theme
        fill, rim, width = "panel", "road", 1.3
        if (label := self._best_label(state)) is not None:
            side = self._search.side_of(label)
            if trace.settled_at[label] <= self._frame.position:
                fill, rim, width = side, f"{side}_fresh", 1.5
            else:
                rim, width = f"{side}_frontier", 2.4
        box = QRectF(*(spot - half), *(2 * half))
        corner = half[1] if state.kind == EntryKind.NODE else 0.3 * half[1]
        if self._step and self._step.label in state.labels:
            painter.setPen(symbols.pen(theme["lit"], 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRoundedRect(box.adjusted(-4, -4, 4, 4), corner + 4, corner + 4)
        painter.setPen(symbols.pen(theme[rim], width))
        painter.setBrush(theme[fill])
        painter.drawRoundedRect(box, corner, corner)
        if half[0] > _DOT:
            ink = theme["text" if fill == "panel" else "on_sign"]
            symbols.centred_text(painter, spot, self._name(state), ink, self._size)

    def _paint_cost_so_far(
        self, state: State, spot: np.ndarray, half: np.ndarray, lines: list[np.ndarray]
    ) -> None:
        if (label := self._best_label(state)) is None:
            return
        text = cost_and_exits(self._search, label, self._frame.position)
        own = np.array(symbols.label_size(symbols.shortened(text), self._size, True)) / 2
        sides = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (0.8, 0.8), (-0.8, 0.8)])
        places = spot + sides * (half + own + 3)
        crossed = np.zeros(len(places))
        if lines and self._frame.atlas.is_diagram:
            crossed = (np.abs(np.concatenate(lines)[:, None] - places) < own + 4).all(axis=2).any(axis=0)
        overlaps = self._overlaps(places, own)
        if overlaps.min() and half[0] <= _DOT:
            return
        view = self._frame.viewport
        cut_off = ~(view.shows(places - own) & view.shows(places + own))
        place = places[np.argmin(4 * cut_off + 3 * overlaps + crossed)]
        self._written.append((place, own))
        role = f"{self._search.side_of(label)}_frontier"
        symbols.label(self._painter, self._theme, place, text, role, self._size, bold=True)

    def _paint_arc_cost(self, arc: Arc, line: np.ndarray) -> None:
        if np.hypot(*(line[0] - line[len(line) // 2])) < 22:
            return
        text = number(arc.cost)
        if self._frame.atlas.is_diagram and self._layout.states[arc.head].kind != EntryKind.ROAD:
            text = f"{self._frame.graph.edge_name(arc.edge)} = {text}"
        size = max(self._size - 2, 9)
        own = np.array(symbols.tag_size(text, size)) / 2
        places = line[(np.array([0.5, 0.38, 0.62, 0.26, 0.72]) * len(line)).astype(int)]
        overlaps = self._overlaps(places, own)
        if overlaps.min() == 0 or (self._frame.atlas.is_diagram and len(self._layout.arcs) <= _FEW_ARCS):
            place = places[overlaps.argmin()]
            self._written.append((place, own))
            ink = "muted" if self._style(arc)[0] == "road" else "text"
            symbols.tag(self._painter, self._theme, place, text, (ink, "panel", "border"), size)

    def _overlaps(self, places: np.ndarray, half: np.ndarray) -> np.ndarray:
        """Returns how many of the things written so far a box would cover at each place."""
        middles, halves = (np.array(column) for column in zip(*self._written, strict=True))
        return (np.abs(places[:, None] - middles) < halves + half).all(axis=2).sum(axis=1)
