"""The order in which Tab visits the window. Qt's own follows the order of building, which is no help here."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractScrollArea, QLayout, QWidget


def next_tab_stop(regions: Sequence[QWidget], current: QWidget | None, forward: bool) -> QWidget | None:
    """Returns None if `current` is no stop, as when it has just been hidden or disabled."""
    stops = [stop for region in regions for part in _parts(region) for stop in _stops(part)]
    if current not in stops:
        return None
    return stops[(stops.index(current) + (1 if forward else -1)) % len(stops)]


def _stops(widget: QWidget) -> Iterator[QWidget]:
    if not (widget.isVisible() and widget.isEnabled()):
        return
    if widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
        yield widget
    else:
        proxy = widget.focusProxy()
        for part in [proxy] if proxy else _parts(widget):
            yield from _stops(part)


def _parts(widget: QWidget) -> list[QWidget]:
    if layout := widget.layout():
        return list(_laid_out(layout, _children(widget)))
    return _children(widget.viewport() if isinstance(widget, QAbstractScrollArea) else widget)


def _children(holder: QWidget) -> list[QWidget]:
    return [child for child in holder.children() if isinstance(child, QWidget)]


def _laid_out(layout: QLayout, widgets: Sequence[QWidget]) -> Iterator[QWidget]:
    """Avoids `itemAt`: PySide does not notice the end of its items, and mistakes other objects for them."""
    inner_layouts = [child for child in layout.children() if isinstance(child, QLayout)]
    parts: dict[int, QWidget | QLayout] = {layout.indexOf(widget): widget for widget in widgets}
    parts |= {layout.indexOf(inner): inner for inner in inner_layouts}
    for index, part in sorted(parts.items()):
        if index >= 0:
            yield from _laid_out(part, widgets) if isinstance(part, QLayout) else [part]
