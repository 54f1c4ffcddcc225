"""Messages. They float over the map, so that their coming and going moves nothing."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QBoxLayout, QFrame, QWidget

from explorer.model.messages import Change, Message
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import box, button, set_flag, text_label

_WIDEST = 720
_MARGIN = 12
_CLEAR_OF_BOTTOM = 30  # the scale and the map's credit stay readable
_LONGEST_TEXT = 900
_BANNER_CHANGES = (QEvent.Type.ShowToParent, QEvent.Type.HideToParent, QEvent.Type.LayoutRequest)


class Banner(QFrame):
    """Shows the latest message. One that lasts waits beneath a later one, and then comes back."""

    def __init__(self, stage: Stage, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("banner")
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.hide()
        self._stage = stage
        self._messages: list[Message] = []
        self._shown: Message | None = None
        self._presented_at: tuple = ()
        self.text = text_label(wraps=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._buttons = box()
        self._row = box(None, self._buttons, spacing=0)
        self.setLayout(box(self.text, self._row, margin=10, spacing=8))
        stage.session.listen(~Change.TIME, self._drop_outdated)

    def present(self, message: Message) -> None:
        """A message with no text only clears the last passing one."""
        self._messages = [
            other
            for other in self._messages
            if other.lasts
            and other.text != message.text
            and not (other.topic and other.topic == message.topic)
        ]
        if message.text:
            self._messages.append(message)
        self._presented_at = self._circumstances()
        self._drop_outdated()

    def _circumstances(self) -> tuple:
        session = self._stage.session
        document = session.document
        versions = (document.version, document.saved_version) if document else ()
        return (*map(id, versions), session.trip, *session.panes, self._stage.focus.look.tool)

    def _drop_outdated(self) -> None:
        if self._messages:
            unchanged = self._presented_at == self._circumstances()
            self._messages = [each for each in self._messages if (each.lasts() if each.lasts else unchanged)]
        latest = self._messages[-1] if self._messages else None
        if latest is not self._shown:
            self._show(latest)

    def _answer(self, act: Callable[[], None]) -> None:
        self._messages.pop()
        self._drop_outdated()
        self._stage.map_wanted.emit()
        act()

    def _show(self, message: Message | None) -> None:
        self._shown = message
        while item := self._buttons.takeAt(0):
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()
        if message:
            for title, act in (*message.offers, ("Dismiss", lambda: None)):
                made = button(title, partial(self._answer, act))
                self._buttons.addWidget(made)
                made.show()
            self.text.setText(message.text[:_LONGEST_TEXT] + "…" * (len(message.text) > _LONGEST_TEXT))
            set_flag(self, "error", message.is_error)
        self.setVisible(message is not None)

    def fit(self, room: int) -> None:
        """One line if that fits in this width; otherwise the buttons go below the text."""
        layout = self.layout()
        assert isinstance(layout, QBoxLayout)
        longest = max(map(self.text.fontMetrics().horizontalAdvance, self.text.text().split("\n")))
        buttons = self._buttons.sizeHint().width()
        in_one_line = longest + buttons + 48
        width = min(in_one_line, room)
        beside = in_one_line <= room or buttons < room / 4
        layout.setDirection(QBoxLayout.Direction.LeftToRight if beside else QBoxLayout.Direction.TopToBottom)
        layout.setStretch(0, 1)
        self.resize(width, self.heightForWidth(width))


class Banners(QObject):
    """Stacks the visible banners at the bottom of the area that they float over."""

    def __init__(self, area: QWidget, *banners: Banner) -> None:
        super().__init__(area)
        self._area = area
        self._banners = banners
        for watched in (area, *banners):
            watched.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        causes = (QEvent.Type.Resize,) if watched is self._area else _BANNER_CHANGES
        if event.type() in causes:
            self._place()
        return False

    def _place(self) -> None:
        area = self._area.geometry()
        bottom = area.bottom() - _CLEAR_OF_BOTTOM
        for banner in self._banners:
            if not banner.isHidden():
                banner.fit(min(area.width() - 2 * _MARGIN, _WIDEST))
                banner.move(
                    area.center().x() - banner.width() // 2, max(bottom - banner.height(), area.top())
                )
                banner.raise_()
                bottom = banner.y() - _MARGIN // 2
