"""Small widgets that the window's parts share. None of them ever reads text as markup."""

import html
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from PySide6.QtCore import QEvent, QPoint, QSize, Qt, QTimer
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QLabel,
    QMainWindow,
    QMenu,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from explorer.ui.widgets.guard import guarded
from explorer.ui.widgets.theme import current_theme, themed_icon

Widget = TypeVar("Widget", bound=QWidget)


def having(widget: Widget, **properties: object) -> Widget:
    """Returns the widget with these properties set. Qt's type stubs refuse them in constructors."""
    for name, value in properties.items():
        widget.setProperty(name, value)
    return widget


def text_label(text: str = "", tone: str = "", wraps: bool = False) -> QLabel:
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wraps)
    label.setProperty("tone", tone)
    return label


def show_text(label: QLabel, text: str) -> None:
    label.setText(text)
    label.setVisible(bool(text))


def tooltip(text: str) -> str:
    """Returns markup that says just this text, since Qt guesses whether a tooltip is markup."""
    return f"<qt>{html.escape(text)}</qt>" if text else ""


def menu_text(text: str) -> str:
    return text.replace("&", "&&").replace("\t", " ")


def set_flag(widget: QWidget, name: str, value: bool) -> None:
    """Set a property that the style sheet looks at."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def set_height(widget: QWidget, height: int, least: int | None = None) -> None:
    """It may be called while the widget is being laid out, when its layout would not notice."""
    if height != widget.maximumHeight():
        widget.setFixedHeight(height)
        widget.setMinimumHeight(height if least is None else least)
        QTimer.singleShot(0, widget, widget.updateGeometry)


def button(title: str, act: Callable[[], object]) -> QPushButton:
    made = QPushButton(title)
    made.clicked.connect(lambda: act())
    return made


@guarded
class IconButton(QToolButton):
    """Its icon follows the theme."""

    def __init__(self, icon: str, title: str, act: Callable[[], object] | None = None) -> None:
        super().__init__()
        self._icon = icon
        self.setText(title)
        self.setToolTip(tooltip(title))
        self.setIconSize(QSize(18, 18))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.show_icon(icon)
        if act:
            self.clicked.connect(lambda: act())

    def show_icon(self, icon: str) -> None:
        self._icon = icon
        self.setIcon(themed_icon(current_theme(), icon))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.StyleChange:
            self.show_icon(self._icon)


def focus_map(part: QWidget) -> None:
    """Gives the keyboard back to the active map of the window that this part is in."""
    if isinstance(window := part.window(), QMainWindow) and (maps := window.centralWidget()):
        maps.setFocus()


def pop_up_menu(parent: QWidget, groups: Sequence[Mapping[str, Callable[[], object]]], place: QPoint) -> None:
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for group in groups:
        menu.addSeparator()
        for title, act in group.items():
            menu.addAction(menu_text(title)).triggered.connect(lambda _=False, act=act: act())
    menu.popup(place)


def box(
    *parts: QWidget | QBoxLayout | None, down: bool = False, margin: int = 0, spacing: int = 6
) -> QBoxLayout:
    """Returns a row, or a column. None is stretchable space."""
    layout = QBoxLayout(QBoxLayout.Direction.TopToBottom if down else QBoxLayout.Direction.LeftToRight)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch()
        elif isinstance(part, QWidget):
            layout.addWidget(part)
        else:
            layout.addLayout(part)
    return layout


def page(*parts: QWidget | QBoxLayout | None, margin: int = 8, spacing: int = 6) -> QWidget:
    widget = QWidget()
    widget.setLayout(box(*parts, down=True, margin=margin, spacing=spacing))
    return widget


@guarded
class ShortLabel(QLabel):
    """Text of so many lines that is cut short instead of widening the window."""

    def __init__(self, tone: str = "", lines: int = 1) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setProperty("tone", tone)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._lines = lines

    def set_lines(self, lines: int) -> None:
        self._lines = lines
        self.updateGeometry()

    def sizeHint(self) -> QSize:
        return QSize(0, self._lines * self.fontMetrics().lineSpacing())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics, text = self.fontMetrics(), self.text()
        flags = self.alignment() | Qt.TextFlag.TextWordWrap
        if self._lines == 1:
            flags = self.alignment() | Qt.TextFlag.TextSingleLine
            text = fitting(metrics, [text], self.width())
        elif metrics.boundingRect(self.rect(), flags, text).height() > self.height() + 1:
            room = round(0.9 * self._lines * self.width())  # breaks waste some
            text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room)
        with QPainter(self) as painter:
            painter.drawText(self.rect(), flags, text)


def fitting(metrics: QFontMetrics, wordings: Sequence[str], width: int) -> str:
    """Returns the first wording that fits, or else the last one cut short."""
    for wording in wordings:
        if metrics.horizontalAdvance(wording) <= width:
            return wording
    return metrics.elidedText(wordings[-1], Qt.TextElideMode.ElideRight, width) if wordings else ""


@guarded
class FittingLabel(ShortLabel):
    """One line that takes a shorter wording instead of being cut."""

    def __init__(self, tone: str = "") -> None:
        super().__init__(tone)
        self._wordings: Sequence[str] = ()

    def offer(self, *wordings: str) -> None:
        self._wordings = wordings
        self.setText(fitting(self.fontMetrics(), wordings, self.width()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.offer(*self._wordings)
