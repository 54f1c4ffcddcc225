"""The legend: one row under all panes, where it covers nothing."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from explorer.model.search.pane_search import heat_levels
from explorer.model.workspace.display import View
from explorer.support.text import plural
from explorer.ui.layers.bans import ban_arrows, shaping_breaches, shows_all_bans, shows_arrows
from explorer.ui.layers.prices import shows_prices
from explorer.ui.layers.search import is_joined_by_table, meeting_nodes
from explorer.ui.paint import signs, style, symbols
from explorer.ui.paint.frame import Frame, LegendEntry
from explorer.ui.widgets.theme import Theme

LEGEND_HEIGHT = 22
_TYPE = 11
_SMALLEST_TYPE = 9
_SWATCH = 24
_GAP = 14
_EDGE = 12


def legend_entries(frames: Sequence[Frame]) -> list[LegendEntry]:
    """Returns the entries for what can be seen from this distance, the most important first."""
    first = frames[0]
    display, graph = first.display, first.graph
    searched = [frame for frame in frames if frame.search]
    entries = [LegendEntry("route", "route", "Route")] if searched else [LegendEntry("line", "road", "Road")]
    if first.scene.is_thesis_setting:  # here, so that a picture says it too
        entries.insert(0, LegendEntry("zero", "price", "No turn costs, U-turns anywhere"))
    if first.scene.shows_bands:
        entries = entries if searched else []
        entries += [entry for frame in frames if frame.bands for entry in frame.bands.legend]
    elif searched and display.search:
        entries += _search_entries(searched)
    insights = [frame.search.insight for frame in searched if frame.search and frame.search.insight]
    if repaired := max((insight.repaired_shortcuts for insight in insights), default=0):
        entries.append(
            LegendEntry("diamond", "important", f"The edit repaired {plural(repaired, 'shortcut')}")
        )
    entries += [
        layer.legend
        for frame in frames
        for layer in frame.feature_layers
        if layer.legend and layer.shown(frame)
    ]
    if any(shaping_breaches(frame) for frame in searched) and not shows_arrows(first):
        entries.append(LegendEntry("sign", signs.NO_ENTRY, "Ban that shaped the route"))
    elif display.bans and graph.bans.size and shows_all_bans(first):
        entries.append(LegendEntry("sign", signs.NO_ENTRY, "Forbidden turn"))
    if display.bans and shows_arrows(first) and any(arrow.role == "mandatory" for arrow in ban_arrows(first)):
        entries.append(LegendEntry("sign", "only_straight_on", "The only move allowed"))
    if display.policy_uturns:
        entries.append(LegendEntry("grey sign", "no_u_turn", "U-turn banned by the policy"))
    if shows_prices(first) and (first.selection.approach is None or first.atlas.is_diagram):
        entries.append(LegendEntry("plus", "price", "Turn cost"))
    if display.prepared:
        entries += [LegendEntry("line", "prepared", insight.caption.split(". ")[0]) for insight in insights]
    if len(graph.closed_roads.edge_ids) and "closed" in (each.kind for each in style.scenery_styles(first)):
        entries.append(LegendEntry("dashes", "disabled", "Closed to this vehicle"))
    return list(dict.fromkeys(entries))


def _search_entries(frames: Sequence[Frame]) -> list[LegendEntry]:
    first = frames[0]
    searches = first.scene.searches
    if first.view == View.DIFFERENCE:
        rival = f"B: {searches[1].options.label}" if len(searches) == 2 else "this pane"
        return [
            LegendEntry("line", "only_a", f"Only A: {searches[0].options.label}"),
            LegendEntry("line", "only_b", f"Only {rival}"),
            LegendEntry("line", "both", "Both"),
        ]
    if first.view == View.HEAT:
        warm, hot = heat_levels(searches)
        return [
            LegendEntry("line", "once", f"Settled {_times(1, warm)}"),
            LegendEntry("dot", "twice", _times(warm, hot).capitalize()),
            LegendEntry("large dot", "often", f"{hot} times or more"),
        ]
    entries = [LegendEntry("line", "forward", "Settled")]
    if any(search.is_two_sided for search in searches):
        entries = [
            LegendEntry("line", "forward", "From the source"),
            LegendEntry("line", "backward", "From the target"),
        ]
    if any(len(search.shortcuts) for search in searches):
        entries.append(LegendEntry("arc", "forward_fresh", "Shortcut"))
    if all(frame.search_opacity < 1 for frame in frames):
        return entries
    entries.append(LegendEntry("dot", "forward_frontier", "Waiting in the queue"))
    if any(map(is_joined_by_table, searches)):
        entries.append(LegendEntry("dots", "route", "Joined by the core table"))
    if any(map(meeting_nodes, searches)):
        entries.append(LegendEntry("ring", "backward_fresh", "Meeting point"))
    return entries


def _times(least: int, below: int) -> str:
    if below - least > 1:
        return "once or twice" if below == 3 else f"{least} to {below - 1} times"
    return {1: "once", 2: "twice"}.get(least, f"{least} times")


def legend_height(type_scale: float = 1.0) -> int:
    return round(LEGEND_HEIGHT * type_scale)


def paint_legend(frames: Sequence[Frame], painter: QPainter, width: float) -> None:
    """Paints it at the origin. Where room is short the type shrinks, and then the last entries go."""
    theme = frames[0].theme
    scale = frames[0].scene.display.type_scale
    entries = legend_entries(frames)
    painter.save()
    painter.setRenderHint(symbols.SMOOTH)
    painter.scale(scale, scale)
    room = width / scale - 2 * _EDGE + _GAP
    painter.fillRect(QRectF(0, 0, width / scale, LEGEND_HEIGHT), theme["window"])
    fitting = (size for size in range(_TYPE, _SMALLEST_TYPE, -1) if sum(_widths(entries, size)) <= room)
    size = next(fitting, _SMALLEST_TYPE)
    left = 0.0
    for entry, entry_width in zip(entries, _widths(entries, size), strict=True):
        if left + entry_width > room:
            break
        if entry.swatch:
            _draw_swatch(painter, theme, entry, np.array([_EDGE + left + 9, LEGEND_HEIGHT / 2]))
        painter.setFont(symbols.font(size))
        painter.setPen(theme["muted" if entry.swatch else entry.role])
        start = _EDGE + left + _SWATCH * bool(entry.swatch)
        painter.drawText(QPointF(start, LEGEND_HEIGHT / 2 + 0.36 * size), entry.text)
        left += entry_width
    painter.restore()


def _widths(entries: Sequence[LegendEntry], size: int) -> list[float]:
    return [_SWATCH * bool(entry.swatch) + symbols.text_width(entry.text, size) + _GAP for entry in entries]


def _draw_swatch(painter: QPainter, theme: Theme, entry: LegendEntry, centre: np.ndarray) -> None:
    shape = entry.swatch
    role = entry.role
    across = np.array([1, 0])
    if shape in ("sign", "grey sign"):
        signs.sign(painter, theme, centre, role, 6.5, greyed=shape != "sign")
    elif shape in ("plus", "zero"):
        symbols.tag(
            painter, theme, centre, "+" if shape == "plus" else "0", (role, "panel", role), 9, bold=True
        )
    elif shape == "ring":
        symbols.disc(painter, centre, 4.5, theme["window"], theme[role], 2.5)
    elif shape == "diamond":
        symbols.diamond(painter, theme, centre, role, 5)
    elif shape == "arc":
        painter.setPen(symbols.pen(theme[role], 1.5))
        painter.drawArc(QRectF(centre[0] - 10, centre[1] - 3, 20, 20), 35 * 16, 110 * 16)
        symbols.disc(painter, centre + np.array([8, 1]), 1.8, theme[role], theme[role], 1)
    elif shape in ("line", "route", "dashes"):
        painter.setPen(symbols.pen(theme[role], {"route": 4.5, "line": 2.5, "dashes": 1.6}[shape]))
        for start, end in ((-8, -2.5), (2.5, 8)) if shape == "dashes" else ((-8, 8),):
            painter.drawLine(symbols.point(centre + start * across), symbols.point(centre + end * across))
    else:
        radius = {"dots": 1.4, "dot": 2.4, "large dot": 4.2}[shape]
        for shift in (-6, 0, 6) if shape == "dots" else (0,):
            symbols.disc(painter, centre + shift * across, radius, theme[role], theme[role], 1)
