"""What the panels have in common: one heading, and no cost in time or memory unless they are shown."""

from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QPoint, QSize, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDockWidget, QFrame, QMainWindow, QPushButton, QScrollArea, QWidget

from explorer.model.messages import Change
from explorer.model.online.links import OsmObject
from explorer.ui.online.editor_menu import editor_menu
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import ShortLabel, box, having, text_label, tool_button

if TYPE_CHECKING:
    from explorer.app.window import Window

_PLAYING_REFRESH_MS = 120


class _Scroller(QScrollArea):
    """In a low window a panel scrolls, so that its parts never overlap."""

    def __init__(self, body: QWidget) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWidget(body)

    def sizeHint(self) -> QSize:
        return QSize(372, 170)

    def minimumSizeHint(self) -> QSize:
        return QSize(310, 90)


class Panel(QDockWidget):
    def __init__(self, title: str, stage: Stage, changes: Change) -> None:
        super().__init__(title)
        having(self, objectName=title)
        self.stage = stage
        self.session = stage.session
        self.focus = stage.focus
        self._built = False
        self._throttle = QTimer(self, singleShot=True, interval=_PLAYING_REFRESH_MS)
        self._throttle.timeout.connect(self._refresh_if_shown)
        self.setFeatures(
            QDockWidget.DockWidgetFeature.DockWidgetClosable | QDockWidget.DockWidgetFeature.DockWidgetMovable
        )
        self._body = QWidget()
        self.setWidget(_Scroller(self._body))
        self._make_heading(title)
        self.visibilityChanged.connect(self._visibility_changed)
        self.dockLocationChanged.connect(lambda _: self._displace_others())
        self.session.listen(Change.DOCUMENT, self._forget_if_built)
        self.session.listen(changes & ~Change.TIME | Change.DOCUMENT, self._refresh_if_shown)
        self.session.listen(changes & Change.TIME, self._time_passed)
        stage.theme_changed.connect(self._theme_changed)

    def _make_heading(self, title: str) -> None:
        """`subject` says what the panel is showing, and `tools` takes a few controls."""
        self._close = QAction(f"Close {title}", self)
        self._close.triggered.connect(self.close)
        self.subject = ShortLabel("muted")
        self.tools = box()
        row = box(
            text_label(title, "heading"), self.subject, self.tools, tool_button(self._close), spacing=10
        )
        row.setContentsMargins(10, 3, 4, 1)
        row.setStretchFactor(self.subject, 1)
        heading = QWidget()
        heading.setLayout(row)
        self.setTitleBarWidget(heading)

    @property
    def on_screen(self) -> bool:
        return bool(self.property("on_screen"))

    def _visibility_changed(self, shown: bool) -> None:
        self.setProperty("on_screen", shown)
        if not shown:
            if self.isHidden():  # and not just minimised with the window
                self._forget_if_built()
            return
        QTimer.singleShot(0, self, self._displace_others)
        if not self._built:
            self._built = True
            self.build(self._body)
        self._refresh_if_shown()

    def _displace_others(self) -> None:
        """Panels that share a place take turns in it. Tabs would repeat the heading and the toolbar."""
        window = self.parentWidget()
        if self.on_screen and isinstance(window, QMainWindow):
            for other in window.tabifiedDockWidgets(self):
                other.hide()

    def _theme_changed(self) -> None:
        self._close.setIcon(self.stage.theme.icon("close"))
        self._refresh_if_shown()

    def _time_passed(self) -> None:
        if not self.session.playback.playing:
            self._refresh_if_shown()
        elif not self._throttle.isActive():
            self._throttle.start()

    def _refresh_if_shown(self) -> None:
        if self.on_screen:
            self.refresh()

    def _forget_if_built(self) -> None:
        if self._built:
            self.forget()

    def command_button(self, name: str, title: str = "") -> QPushButton:
        """It does what one of the window's commands does, and shows whether that is on."""
        action = cast("Window", self.window()).commands.actions[name]
        made = having(QPushButton(title or action.iconText()), checkable=True, toolTip=action.toolTip())

        def follow() -> None:
            made.setChecked(action.isChecked())
            made.setEnabled(action.isEnabled())

        made.clicked.connect(action.trigger)
        made.clicked.connect(follow)
        action.changed.connect(follow)
        follow()
        return made

    def offer_editors(self, subject: OsmObject | None, place: QPoint) -> None:
        """A menu that opens it in an OpenStreetMap editor, if it comes from there."""
        if subject:
            editor_menu(self, self.session, subject).popup(place)

    def build(self, body: QWidget) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        raise NotImplementedError

    def forget(self) -> None:
        """Let go of the graph and of all that was made from it: the panel or the graph has been closed."""
