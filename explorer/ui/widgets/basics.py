"""Small widgets that the window's parts share. None of them ever reads text as markup."""

import html
from collections.abc import Callable, Sequence
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QFontMetrics, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QWidget,
)

Widget = TypeVar("Widget", bound=QWidget)


def having(widget: Widget, **properties: object) -> Widget:
    """Qt's constructors take inherited properties too, but their type stubs do not."""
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
    """Qt guesses whether a tooltip is markup, so make it markup that says just this."""
    return f"<qt>{html.escape(text)}</qt>" if text else ""


def menu_text(text: str) -> str:
    return text.replace("&", "&&").replace("\t", " ")


def set_flag(widget: QWidget, name: str, value: bool) -> None:
    """Set a property that the style sheet looks at."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def button(title: str, act: Callable[[], object]) -> QPushButton:
    made = QPushButton(title)
    made.clicked.connect(lambda: act())
    return made


def tool_button(action: QAction) -> QToolButton:
    made = QToolButton()
    made.setDefaultAction(action)
    made.setIconSize(QSize(18, 18))
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return made


def box(
    *parts: QWidget | QBoxLayout | None, down: bool = False, margin: int = 0, spacing: int = 6
) -> QBoxLayout:
    """A row, or a column. None is stretchable space."""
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


class ShortLabel(QLabel):
    """One line that is cut short instead of widening the window."""

    def __init__(self, tone: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setProperty("tone", tone)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), text)


def fitting(metrics: QFontMetrics, wordings: Sequence[str], width: int) -> str:
    """The first wording that fits, or else the last one cut short."""
    for wording in wordings:
        if metrics.horizontalAdvance(wording) <= width:
            return wording
    return metrics.elidedText(wordings[-1], Qt.TextElideMode.ElideRight, width) if wordings else ""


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
