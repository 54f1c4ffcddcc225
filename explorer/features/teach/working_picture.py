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
from explorer.model.steps.entries import EntryKind, distinct_node_title
from explorer.model.steps.step_facts import cost_and_exits, live_labels
from explorer.model.steps.steps import ExitOutcome, step_at
from explorer.support.text import number
from explorer.ui.paint import signs, symbols
from explorer.ui.paint.frame import Frame

_DOT = 5.5  # half the size of a state without a name, in points
_FEW_STATES = 16  # up to which the type is large
_LEAST_CLOSENESS = 45  # for any text
_ALONG_AN_ARC = np.array([0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8])
_PIN = np.array([11.0, 17.0])  # half its size
_PIN_RISES = np.outer(range(0, 60, 6), (0, 1))  # to clear a state that has taken its place
_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])


def _type_size(frame: Frame, layout: WorkingLayout) -> float:
    largest = 13 if len(layout.states) <= _FEW_STATES else 10
    return min(max(frame.closeness / 11, 9), largest * frame.display.type_scale)


def _name(frame: Frame, state: State) -> str:
    """Returns its caption; on a map without the node's long id, since a dotted line shows the node."""
    if frame.atlas.is_diagram or state.kind == EntryKind.ROAD:
        return symbols.shortened(state.name)
    return symbols.shortened(state.name.replace(distinct_node_title(frame.graph, state.node), "", 1))


def name_boxes(frame: Frame, layout: WorkingLayout) -> np.ndarray | None:
    """Returns half the size of each state with its name, in points; None if no names can be read."""
    if frame.closeness <= _LEAST_CLOSENESS:
        return None
    size = _type_size(frame, layout)
    heights = [size * (1.25 if state.kind == EntryKind.NODE else 0.95) for state in layout.states]
    widths = [symbols.text_width(_name(frame, state), size) / 2 + 6 for state in layout.states]
    return np.column_stack([np.maximum(widths, heights), heights])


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
        self._size = _type_size(frame, shown)
        self._has_text = frame.closeness > _LEAST_CLOSENESS
        self._spots = frame.viewport.to_screen(shown.places_at(morph))
        self._halves = self._half_sizes(frame.viewport.to_screen(shown.places_at(1.0)))
        self._step = step_at(search, frame.position) if frame.position else None
        self._shows_route = frame.route_share > 0
        self.written = [*zip(self._spots, self._halves, strict=True)]  # middles and half sizes of all texts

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
        states = zip(self._layout.states, self._spots, strict=True)
        plain = {state.node: spot for state, spot in states if state.kind == EntryKind.NODE}
        for role, places in (("source", trip.sources), ("target", trip.targets)):
            for place in places:
                spot = locate(frame.graph, place)[0]
                if spot.edge == NONE:
                    tips = plain.get(spot.node, frame.spot(spot.node)) - lift - _PIN_RISES
                    tip = tips[self._overlaps(tips - (0, _PIN[1]), _PIN).argmin()]
                    symbols.pin(self._painter, self._theme, tip, role)
                    self.written.append((tip - (0, _PIN[1]), _PIN))

    def _half_sizes(self, spots: np.ndarray) -> np.ndarray:
        """Returns half of each state's size: that of its name if it covers no other, otherwise a dot's."""
        halves = np.full((len(spots), 2), _DOT)
        named = name_boxes(self._frame, self._layout)
        for at, half in enumerate(() if named is None else named):
            covered = (np.abs(spots - spots[at]) < halves + half + 1).all(axis=1)
            if _name(self._frame, self._layout.states[at]) and covered.sum() == 1:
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
                name, spot = node_title(frame.graph, node), frame.spot(node)
                half = np.array(symbols.label_size(name, self._size)) / 2
                if not self._overlaps(spot[None], half).any():
                    self.written.append((spot, half))
                    symbols.label(painter, theme, spot, name, "disabled", self._size)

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
                self.written.append((sign, np.array([8.0, 8.0])))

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
            symbols.centred_text(painter, spot, _name(self._frame, state), ink, self._size)

    def _paint_cost_so_far(
        self, state: State, spot: np.ndarray, half: np.ndarray, lines: list[np.ndarray]
    ) -> None:
        if (label := self._best_label(state)) is None:
            return
        text = cost_and_exits(self._search, label, self._frame.position)
        own = np.array(symbols.label_size(symbols.shortened(text), self._size, True)) / 2
        places = spot + _SIDES * (half + own + 1)
        crossed = np.zeros(len(places))
        if lines and self._frame.atlas.is_diagram:
            crossed = (np.abs(np.concatenate(lines)[:, None] - places) < own + 4).all(axis=2).any(axis=0)
        overlaps = self._overlaps(places, own)
        if overlaps.min():
            return
        view = self._frame.viewport
        cut_off = ~(view.shows(places - own) & view.shows(places + own))
        place = places[np.argmin(8 * overlaps + 4 * cut_off + crossed)]
        self.written.append((place, own))
        role = f"{self._search.side_of(label)}_frontier"
        symbols.label(self._painter, self._theme, place, text, role, self._size, bold=True)

    def _paint_arc_cost(self, arc: Arc, line: np.ndarray) -> None:
        if np.hypot(*(line[0] - line[len(line) // 2])) < 22:
            return
        texts = [number(arc.cost)]
        if self._frame.atlas.is_diagram and self._layout.states[arc.head].kind != EntryKind.ROAD:
            texts.insert(0, f"{self._frame.graph.edge_name(arc.edge)} = {texts[0]}")
        size = max(self._size - 2, 9)
        places = line[(_ALONG_AN_ARC * len(line)).astype(int)]
        for text in texts:
            own = np.array(symbols.tag_size(text, size)) / 2
            overlaps = self._overlaps(places, own)
            if not overlaps.min():
                self.written.append((places[overlaps.argmin()], own))
                ink = "muted" if self._style(arc)[0] == "road" else "text"
                symbols.tag(
                    self._painter, self._theme, self.written[-1][0], text, (ink, "panel", "border"), size
                )
                return

    def _overlaps(self, places: np.ndarray, half: np.ndarray) -> np.ndarray:
        """Returns how many of the things written so far a box would cover at each place."""
        middles, halves = np.reshape(self.written, (-1, 2, 2)).transpose(1, 0, 2)
        return (np.abs(places[:, None] - middles) < halves + half).all(axis=2).sum(axis=1)
