"""The legend: one row under all panes, where it covers nothing."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from explorer.model.search.pane_search import heat_levels
from explorer.model.workspace.focus import DIFFERENCE, HEAT
from explorer.support.text import plural
from explorer.ui.layers.bans import shaping_breaches, shows_all_bans, shows_arrows
from explorer.ui.layers.prices import shows_prices
from explorer.ui.layers.search_notes import is_joined_by_table, meeting_nodes
from explorer.ui.paint import signs, style, symbols
from explorer.ui.paint.frame import Frame
from explorer.ui.widgets.theme import Theme

LEGEND_HEIGHT = 24
_TYPE = 11
_SMALLEST_TYPE = 9
_SWATCH = 24
_GAP = 14
_EDGE = 12


class Entry(NamedTuple):
    swatch: str  # its shape, which tells it from the others without colour; none for a note
    role: str
    text: str


def legend_entries(frames: Sequence[Frame]) -> list[Entry]:
    """The most important first. What cannot be seen from this distance is left out."""
    first = frames[0]
    look, graph = first.look, first.graph
    searched = [frame for frame in frames if frame.run]
    entries = [Entry("route", "route", "Route")] if searched else [Entry("line", "road", "Road")]
    entries += _search_entries(searched) if searched else []
    insights = [frame.run.insight for frame in searched if frame.run and frame.run.insight]
    if repaired := max((insight.repaired_shortcuts for insight in insights), default=0):
        entries.append(Entry("diamond", "important", f"The edit repaired {plural(repaired, 'shortcut')}"))
    if look.explained.ghost:
        entries.append(Entry("dots", "ghost", "The way not taken"))
    if any(shaping_breaches(frame) for frame in searched) and not shows_arrows(first):
        entries.append(Entry("sign", signs.NO_ENTRY, "Ban that shaped the route"))
    elif look.bans and graph.bans.size and shows_all_bans(first):
        entries.append(Entry("sign", signs.NO_ENTRY, "Forbidden turn"))
    if look.policy_uturns:
        entries.append(Entry("sign", "no_u_turn", "U-turn banned by the policy"))
    if shows_prices(first):
        entries.append(Entry("plus", "price", "Turn cost"))
    if look.prepared:
        entries += [Entry("line", "prepared", insight.caption.split(". ")[0]) for insight in insights]
    if len(graph.closed_roads.edge_ids) and any(sheet.kind == "closed" for sheet in style.sheets(first)):
        entries.append(Entry("dashes", "disabled", "Closed to this vehicle"))
    return list(dict.fromkeys(entries))


def _search_entries(frames: Sequence[Frame]) -> list[Entry]:
    first = frames[0]
    runs = frames[0].runs
    if first.view == DIFFERENCE:
        rival = f"B: {runs[1].options.label}" if len(runs) == 2 else "this pane"
        return [
            Entry("line", "only_a", f"Only A: {runs[0].options.label}"),
            Entry("line", "only_b", f"Only {rival}"),
            Entry("line", "both", "Both"),
        ]
    if first.view == HEAT:
        warm, hot = heat_levels(runs)
        return [
            Entry("line", "once", f"Settled {_times(1, warm)}"),
            Entry("dot", "twice", _times(warm, hot).capitalize()),
            Entry("large dot", "often", f"{hot} times or more"),
        ]
    entries = [Entry("line", "forward", "Settled")]
    if any(len(run.reached) > 1 for run in runs):
        entries = [Entry("line", "forward", "From the source"), Entry("line", "backward", "From the target")]
    entries.append(Entry("dot", "forward_frontier", "Waiting in the queue"))
    if any(len(run.shortcuts) for run in runs):
        entries.append(Entry("arc", "forward_fresh", "Shortcut"))
    if any(map(is_joined_by_table, runs)):
        entries.append(Entry("dots", "route", "Joined by table"))
    if any(map(meeting_nodes, runs)):
        entries.append(Entry("ring", "backward_fresh", "Meeting point"))
    return entries


def _times(least: int, below: int) -> str:
    if below - least > 1:
        return "once or twice" if below == 3 else f"{least} to {below - 1} times"
    return {1: "once", 2: "twice"}.get(least, f"{least} times")


def legend_height(type_scale: float = 1.0) -> int:
    return round(LEGEND_HEIGHT * type_scale)


def paint_legend(frames: Sequence[Frame], painter: QPainter, width: float) -> None:
    """At the origin. Where room is short the type shrinks, and then the last entries go."""
    theme = frames[0].theme
    scale = frames[0].look.type_scale
    entries = legend_entries(frames)
    painter.save()
    painter.setRenderHint(symbols.SMOOTH)
    painter.scale(scale, scale)
    room = width / scale - 2 * _EDGE + _GAP
    painter.fillRect(QRectF(0, 0, width / scale, LEGEND_HEIGHT), theme["window"])
    size = next(
        (size for size in range(_TYPE, _SMALLEST_TYPE, -1) if sum(_widths(entries, size)) <= room),
        _SMALLEST_TYPE,
    )
    left = 0.0
    for entry, entry_width in zip(entries, _widths(entries, size), strict=True):
        if left + entry_width > room:
            break
        _draw_swatch(painter, theme, entry, np.array([_EDGE + left + 9, LEGEND_HEIGHT / 2]))
        painter.setFont(symbols.font(size))
        painter.setPen(theme["muted"])
        painter.drawText(QPointF(_EDGE + left + _SWATCH, LEGEND_HEIGHT / 2 + 0.36 * size), entry.text)
        left += entry_width
    painter.restore()


def _widths(entries: Sequence[Entry], size: int) -> list[float]:
    return [_SWATCH + symbols.text_width(entry.text, size) + _GAP for entry in entries]


def _draw_swatch(painter: QPainter, theme: Theme, entry: Entry, centre: np.ndarray) -> None:
    shape = entry.swatch
    role = entry.role
    across = np.array([1, 0])
    if shape == "sign":
        signs.sign(painter, theme, centre, role, 6.5)
    elif shape == "plus":
        symbols.tag(painter, theme, centre, "+", (role, "panel", role), 9, bold=True)
    elif shape == "ring":
        symbols.disc(painter, centre, 4.5, theme["window"], theme[role], 2.5)
    elif shape == "diamond":
        symbols.diamond(painter, theme, centre, role, 5)
    elif shape == "arc":
        painter.setPen(symbols.pen(theme[role], 1.5))
        painter.drawArc(QRectF(centre[0] - 10, centre[1] - 3, 20, 20), 35 * 16, 110 * 16)
    elif shape in ("line", "route", "dashes"):
        painter.setPen(symbols.pen(theme[role], {"route": 4.5, "line": 2.5, "dashes": 1.6}[shape]))
        for start, end in ((-8, -2.5), (2.5, 8)) if shape == "dashes" else ((-8, 8),):
            painter.drawLine(symbols.point(centre + start * across), symbols.point(centre + end * across))
    else:
        radius = {"dots": 1.4, "dot": 2.4, "large dot": 4.2}[shape]
        for shift in (-6, 0, 6) if shape == "dots" else (0,):
            symbols.disc(painter, centre + shift * across, radius, theme[role], theme[role], 1)
