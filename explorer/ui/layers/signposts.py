"""The layer of the bans that matter to a route: those that shaped it, and those that a baseline breaks."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from explorer.graph import rules
from explorer.model.geometry.curves import sampled_within
from explorer.model.search.pane_search import PaneSearch
from explorer.support.memo import memo_by
from explorer.ui.layers.bans import paint_ban, shaping_breaches, shows_each_ban
from explorer.ui.paint import signs, symbols
from explorer.ui.paint.frame import Frame
from explorer.ui.widgets.theme import Theme

_RADIUS = 8.5
_STEM = 13
_GAP = 64  # points between two posts; the others appear on zooming in
_REACH = 50  # points around a post in which the route is looked for
_PIN_HEIGHT = 21  # of a pin's middle above the route's end
_DIRECTIONS = np.array([(math.cos(turn), math.sin(turn)) for turn in np.arange(-1, 7) * math.pi / 4])


@dataclass
class _Post:
    breach: rules.Breach
    point: np.ndarray
    is_broken: bool
    direction: int | None = None  # chosen when it first comes into view


def paint_signposts(frame: Frame, painter: QPainter) -> None:
    search, view, size = frame.search, frame.viewport, frame.display.type_scale
    if search is None or frame.route_share < 1:
        return
    if not (posts := _posts(frame, search)):
        return
    spots = view.to_screen(np.array([post.point for post in posts]))
    is_close = shows_each_ban(frame)
    for at in np.flatnonzero(view.shows(spots, 60)).tolist():
        post, spot = posts[at], spots[at]
        if post.is_broken:
            ring = frame.node_radius + 15 * size
            symbols.disc(painter, spot, ring, frame.theme.faded("ban", 0.14), frame.theme["ban"], 1.5)
        if not is_close:
            _paint_post(frame, painter, search, post, spot)
        elif post.breach.ban == rules.POLICY or not frame.display.bans:  # the layer of bans has the others
            paint_ban(frame, painter, post.breach.edges, 3.2)


def _posts(frame: Frame, search: PaneSearch) -> list[_Post]:
    step = math.floor(2 * math.log2(frame.viewport.scale))
    gap = 0.0 if shows_each_ban(frame) else _GAP * frame.display.type_scale / 2 ** (step / 2)
    return _spaced_posts(search, shaping_breaches(frame), gap)


@memo_by(lambda shaping, gap: (len(shaping), gap), keep=64)
def _spaced_posts(search: PaneSearch, shaping: list[rules.Breach], gap: float) -> list[_Post]:
    """Returns posts that are at least `gap` apart in the plane. Broken bans come first."""
    posts: dict[tuple[int, ...], _Post] = {}
    points: list[list[float]] = []
    for number, breach in enumerate([*search.result.breaches, *shaping]):
        point = search.atlas.position[search.graph.network.head[breach.edges[-2]]]
        place = point.tolist()
        if breach.edges not in posts and all(math.dist(place, other) >= gap for other in points[-40:]):
            posts[breach.edges] = _Post(breach, point, number < len(search.result.breaches))
            points.append(place)
    return list(posts.values())


def _paint_post(frame: Frame, painter: QPainter, search: PaneSearch, post: _Post, spot: np.ndarray) -> None:
    """Paints a sign beside the route that points at its junction. It is red whatever the real one is."""
    radius = _RADIUS * frame.display.type_scale
    if post.direction is None:
        post.direction = _freest_direction(frame.viewport.to_screen(search.route) - spot, radius + _STEM)
    half = math.ceil(2 * radius + _STEM + 2)
    drawn = (frame.theme, post.direction, radius, half)
    symbols.stamp(painter, spot[0] - half, spot[1] - half, (2 * half, 2 * half), _draw_post, *drawn)
    frame.taken.append(symbols.box_around(spot + _DIRECTIONS[post.direction] * (radius + _STEM), radius + 1))


def _freest_direction(route: np.ndarray, distance: float) -> int:
    """Returns the direction farthest from the route, whose points are measured from the junction."""
    if not len(route):
        return 0
    near = sampled_within(route + _REACH, (2 * _REACH, 2 * _REACH), 4) - _REACH
    obstacles = np.vstack([near, route[[0, -1]] - (0, _PIN_HEIGHT)])
    gaps = np.linalg.norm(_DIRECTIONS[:, None] * distance - obstacles, axis=2).min(axis=1)
    return int(gaps.clip(0, distance - 2).argmax())


def _draw_post(painter: QPainter, theme: Theme, direction: int, radius: float, half: int) -> None:
    painter.translate(half, half)
    place = _DIRECTIONS[direction] * (radius + _STEM)
    painter.setPen(symbols.pen(theme["ban"], 1.6))
    painter.drawLine(QPointF(0, 0), symbols.point(place))
    symbols.disc(painter, np.zeros(2), 2.8, theme["ban"], theme["casing"], 1)
    painter.translate(symbols.point(place - radius - 1))
    signs.draw_sign(painter, theme, signs.NO_ENTRY, False, radius)
