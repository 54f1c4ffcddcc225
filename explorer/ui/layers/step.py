"""The layers that explain a step: the roads that it tried, the turn that it refused, and the nodes' costs."""

import numpy as np
from PySide6.QtGui import QPainter

from explorer.model.geometry.curves import between, length_of, point_at
from explorer.model.search.pane_search import SIDES
from explorer.model.steps.entries import labels_by_node
from explorer.model.steps.step_facts import NodeCost, StepFacts, node_costs, step_facts
from explorer.model.workspace.display import View
from explorer.ui.layers.bans import paint_ban
from explorer.ui.paint import style, symbols
from explorer.ui.paint.background_memos import BackgroundMemos
from explorer.ui.paint.frame import Frame
from explorer.ui.paint.label_space import LabelSpace, label_space_of, solid
from explorer.ui.raster.canvas import VectorCanvas

_QUICKLY_INDEXED = 300_000  # labels
# In metres a point: from where a paused search shows its step, all its costs, and a running or ended one too.
_STEP_WITHIN = 3.0
_ALL_COSTS_WITHIN = 0.9
_COSTS_WITHIN = 0.2
_MOST_NODES = 70
_MOST_COSTS = 6  # on one node
_MOST_TRIED = 30
_REFUSAL_ROLES = ("on_sign", "ban", "casing")
_RINGS = (0, 9, 20)  # how much farther out a box may stand, in points
_LEADER_RINGS = (*_RINGS, 34, 50)  # if a line ties it to its place
_TEXT_WEIGHT = 4
_AROUND = np.array([(1, -1), (-1, -1), (1, 1), (-1, 1), (0, -1), (0, 1), (1, 0), (-1, 0)])


def _is_between_steps(frame: Frame) -> bool:
    """Returns whether to explain the step: paused and close up, or on a diagram, which plays slowly."""
    search = frame.search
    if search is None or frame.view != View.SEARCH or not 0 < frame.position < search.trace.steps:
        return False
    if not frame.search_opacity:
        return False
    if frame.atlas.is_diagram:
        return frame.node_radius > 5
    return not frame.scene.playback.playing and style.metres_a_point(frame) < _STEP_WITHIN


def _facts(frame: Frame) -> StepFacts:
    search = frame.search if _is_between_steps(frame) else None
    return step_facts(search, frame.position) if search else StepFacts()


def paint_tried_roads(frame: Frame, painter: QPainter) -> None:
    """Paints them thick where the step found a cheaper way, and dotted where it did not."""
    facts = _facts(frame)
    theme = frame.theme
    scale = frame.display.type_scale
    if (search := frame.search) is None or facts.node is None:
        return
    canvas = VectorCanvas(frame, painter)
    role = f"{search.side_of(search.trace.taken[frame.position - 1])}_frontier"
    for edge in (*facts.useless[:_MOST_TRIED], *facts.relaxed[:_MOST_TRIED]):
        line = frame.atlas.line_of([edge])
        length = length_of(line)
        point = 1 / frame.viewport.scale
        clear = (frame.node_radius + 2) * point
        if length <= 2 * clear:
            continue
        tip, heading = point_at(line, length - clear + point)
        size = min(18 * scale, (length - 2 * clear) / point)
        shaft = between(line, clear, length - clear - 0.7 * size * point)
        if edge in facts.useless:
            canvas.line(shaft, "map", 5 * scale)
            canvas.line(shaft, role, 3.2 * scale, dots=7 * scale)
        else:
            canvas.line(shaft, role, 5.5 * scale)
            head = symbols.arrowhead(frame.viewport.to_screen(tip), heading * (1, -1), size)
            symbols.fill(painter, head, theme[role])


def paint_refused_turns(frame: Frame, painter: QPainter) -> None:
    facts = _facts(frame)
    size = 10 * frame.display.type_scale
    for edges in facts.refused[:_MOST_TRIED]:
        line = paint_ban(frame, painter, edges, 4.2)
        text = "ban ignored" if facts.ignored else "refused"
        tip, heading = point_at(line, length_of(line))
        extent = np.array(symbols.tag_size(text, size, True))
        spot = _Room(frame).best_corner(tip + 6 * heading, 4, extent, _RINGS) + extent / 2
        frame.taken.append(symbols.tag(painter, frame.theme, spot, text, _REFUSAL_ROLES, size, True))


class _Room:
    """What is taken in a pane. Covering a text or a sign is far worse than crossing a road."""

    def __init__(self, frame: Frame) -> None:
        self._texts = LabelSpace(frame.viewport, frame.taken)
        self._all = label_space_of(frame)
        for edge in frame.close_roads.tolist() if frame.atlas.is_diagram else ():
            self._all.block_line(frame.line([edge]), 1)

    def covered(self, corner: np.ndarray, extent: np.ndarray) -> int:
        cells = solid(tuple(extent))
        return self._all.overlap(corner, cells) + _TEXT_WEIGHT * self._texts.overlap(corner, cells)

    def block(self, corner: np.ndarray, extent: np.ndarray) -> None:
        for space in (self._texts, self._all):
            space.block((corner[0], corner[1], extent[0], extent[1]))

    def best_corner(
        self, spot: np.ndarray, gap: float, extent: np.ndarray, rings: tuple[int, ...]
    ) -> np.ndarray:
        """Returns the corner of a box beside the spot; farther out only if that covers much less."""
        directions = _AROUND / np.hypot(*_AROUND.T)[:, None]
        corners = [spot + directions * (gap + out) + (_AROUND - 1) * extent / 2 for out in rings]
        scores = [
            [self.covered(corner, extent) + 5 * ring for corner in own] for ring, own in enumerate(corners)
        ]
        return np.concatenate(corners)[np.argmin(scores)]


def paint_costs(memos: BackgroundMemos, frame: Frame, painter: QPainter) -> None:
    search = frame.search
    nodes = _nodes_with_costs(frame)
    if search is None or not len(nodes):
        return
    if len(search.trace.state) > _QUICKLY_INDEXED and not memos.fetch(labels_by_node, search):
        return
    costs = node_costs(search, frame.position, nodes)
    if not frame.atlas.is_diagram and style.metres_a_point(frame) > _ALL_COSTS_WITHIN:
        costs = {node: own for node, own in costs.items() if any(cost.fresh for cost in own)}
    elif len(costs) > _MOST_NODES:
        costs = {node: own for node, own in costs.items() if any(c.fresh or not c.settled for c in own)}
    # Room is kept for what a node has in the end, so that its costs do not jump about.
    final = node_costs(search, search.trace.steps, costs) if frame.atlas.is_diagram else {}
    room = _Room(frame)
    rings = _LEADER_RINGS if frame.atlas.is_diagram else _RINGS
    size = (11 if frame.atlas.is_diagram else 9) * frame.display.type_scale
    fresh_first = sorted(costs.items(), key=lambda entry: not any(cost.fresh for cost in entry[1]))
    for node, own in costs.items() if frame.atlas.is_diagram else fresh_first[:_MOST_NODES]:
        extent = np.maximum(_extent(own, size), _extent(final.get(node, own), size))
        spot = frame.spot(node)
        corner = room.best_corner(spot, frame.node_radius + 5, extent, rings)
        if not frame.atlas.is_diagram:
            if room.covered(corner, extent):
                continue
            symbols.disc(
                painter, spot, 2.6, frame.theme["map"], frame.theme[f"{SIDES[own[0].backward]}_frontier"]
            )
        unused = extent - _extent(own, size)
        shown_corner = corner + unused * (corner + extent / 2 < spot - 1)
        if frame.atlas.is_diagram:
            _paint_leader(frame, painter, spot, shown_corner + _extent(own[:1], size) / 2)
        _paint_stack(frame, painter, own, shown_corner, size)
        room.block(corner, extent)


def _paint_leader(frame: Frame, painter: QPainter, spot: np.ndarray, middle: np.ndarray) -> None:
    """Ties costs to their node, since they may have had to stand nearer to another."""
    rim = spot + (middle - spot) * frame.node_radius / np.hypot(*(middle - spot))
    painter.setPen(symbols.pen(frame.theme["muted"], 1))
    painter.drawLine(symbols.point(rim), symbols.point(middle))


def _nodes_with_costs(frame: Frame) -> np.ndarray:
    atlas, view = frame.atlas, frame.viewport
    if frame.search is None or frame.view != View.SEARCH or not frame.search_opacity:
        return np.zeros(0, int)
    if atlas.is_diagram:
        nodes = np.arange(len(atlas.position) * (frame.node_radius > 7))
    else:
        is_close = frame.search_opacity == 1 and style.metres_a_point(frame) < _COSTS_WITHIN
        if not (is_close or _is_between_steps(frame)):
            return np.zeros(0, int)
        edges = atlas.road_edge[frame.close_roads]
        nodes = np.union1d(atlas.network.tail[edges], atlas.network.head[edges])
    nodes = nodes[view.shows(view.to_screen(atlas.position[nodes]))]
    if len(nodes) > 2 * _MOST_NODES:  # only the frontier, and the node of this step
        trace = frame.search.trace
        open_labels = np.append(trace.queue_at(frame.position), trace.taken[: frame.position][-1:])
        return np.intersect1d(nodes, trace.node[open_labels])[: 2 * _MOST_NODES]
    return nodes


def _texts(costs: list[NodeCost]) -> list[str]:
    texts = [symbols.shortened(cost.text, 30) for cost in costs]
    if len(texts) > _MOST_COSTS:
        texts[_MOST_COSTS - 1 :] = [f"and {len(texts) - _MOST_COSTS + 1} more"]
    return texts


def _extent(costs: list[NodeCost], size: float) -> np.ndarray:
    sizes = np.array([symbols.tag_size(text, size, True) for text in _texts(costs)])
    return np.array([sizes[:, 0].max(), (sizes[:, 1] + 1).sum()])


def _paint_stack(
    frame: Frame, painter: QPainter, costs: list[NodeCost], corner: np.ndarray, size: float
) -> None:
    """Paints a node's costs: settled ones filled, waiting ones outlined, and this step's in bold."""
    left, top = corner
    under_way = frame.search is not None and frame.position < frame.search.trace.steps
    for cost, text in zip(costs, _texts(costs), strict=False):
        side = SIDES[cost.backward]
        fresh = cost.fresh and under_way
        roles = (f"{side}_frontier", "map", f"{side}_frontier")
        if cost.settled:
            roles = ("on_search", side, "route" if fresh else side)
        width, height = symbols.tag_size(text, size, fresh)
        middle = np.array([left + width / 2, top + height / 2])
        frame.taken.append(symbols.tag(painter, frame.theme, middle, text, roles, size, fresh))
        top += height + 1
