"""Colours, style sheet and icons, from `resources`."""

import json
from functools import cache
from string import Template

from PySide6.QtCore import QByteArray, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from explorer.support.folders import bundled

_ICONS = bundled("resources") / "icons"
_THEMES = bundled("resources") / "themes"
_ICON_COLOURS = {QIcon.Mode.Normal: "text", QIcon.Mode.Selected: "text", QIcon.Mode.Disabled: "disabled"}
_PALETTE = {
    "window": ("Window",),
    "panel": ("Base", "ToolTipBase"),
    "field": ("Button", "AlternateBase"),
    "text": ("WindowText", "Text", "ButtonText", "ToolTipText", "HighlightedText"),
    "muted": ("PlaceholderText",),
    "selected": ("Highlight",),
    "accent": ("Link", "Accent"),
}


class Theme:
    def __init__(self, name: str) -> None:
        self.name = name
        self._colours = json.loads((_THEMES / f"{name}.json").read_text("utf-8"))
        self.regions = [QColor(value) for value in self._colours.pop("regions")]
        self._parsed = {role: QColor(value) for role, value in self._colours.items()}

    def __getitem__(self, role: str) -> QColor:
        return QColor(self._parsed[role])

    def faded(self, role: str, opacity: float) -> QColor:
        colour = self[role]
        colour.setAlphaF(opacity)
        return colour

    def palette(self) -> QPalette:
        palette = QPalette(self["field"], self["window"])
        for colour, roles in _PALETTE.items():
            for role in roles:
                palette.setColor(QPalette.ColorRole[role], self[colour])
        for role in _PALETTE["text"]:
            palette.setColor(QPalette.ColorGroup.Disabled, QPalette.ColorRole[role], self["disabled"])
        return palette

    def style_sheet(self) -> str:
        return Template((_THEMES / "style.qss").read_text("utf-8")).substitute(
            self._colours, icons=_ICONS.as_posix()
        )


@cache
def themed_icon(theme: Theme, name: str) -> QIcon:
    return svg_icon(theme, (_ICONS / f"{name}.svg").read_text("utf-8"))


@cache
def svg_icon(theme: Theme, source: str) -> QIcon:
    icon = QIcon()
    for mode, role in _ICON_COLOURS.items():
        renderer = QSvgRenderer(QByteArray(source.replace("currentColor", theme[role].name()).encode()))
        for size in (18, 36, 54):
            pixmap = QPixmap(size, size)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                renderer.render(painter, QRectF(0, 0, size, size))
            icon.addPixmap(pixmap, mode)
    return icon


@cache
def theme_named(name: str) -> Theme:
    return Theme("light" if name == "light" else "dark")


def current_theme() -> Theme:
    """Like Qt's palette, it belongs to the application."""
    application = QApplication.instance()
    return theme_named(application.property("theme") if application else "dark")


def use_theme(name: str) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    application.setProperty("theme", theme_named(name).name)
    application.setPalette(current_theme().palette())


def set_up_application(application: QApplication) -> None:
    application.setApplicationName("GPR Explorer")
    application.setStyle("Fusion")  # the one style that follows a palette on every system
    application.setWindowIcon(QIcon(str(_ICONS / "app.svg")))
