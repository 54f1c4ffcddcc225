"""The main window: a frame that the features fill."""

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QLineEdit,
    QMainWindow,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from explorer.app.edit_commands import add_edit_commands
from explorer.app.features import FEATURES
from explorer.app.help_commands import add_help_commands
from explorer.app.legend_band import LegendBand
from explorer.app.menus import fill_menus
from explorer.app.message_area import MessageArea
from explorer.app.pane_grid import Pane, PaneGrid
from explorer.app.pane_header import PaneHeader, StepSentence
from explorer.app.playback_bar import PlaybackBar
from explorer.app.playback_commands import add_playback_commands
from explorer.app.presentation import Presentation
from explorer.app.resume import remember
from explorer.app.status_bar import StatusBar
from explorer.app.tab_order import next_tab_stop
from explorer.app.toolbar import FindField, toolbar
from explorer.app.view_commands import add_view_commands
from explorer.model.lanes import SAVE
from explorer.ui.host.commands import Command
from explorer.ui.host.host import Host
from explorer.ui.map.mouse import Mouse
from explorer.ui.map.view import MapView
from explorer.ui.widgets.basics import box, focus_map, page
from explorer.ui.widgets.guard import guarded
from explorer.ui.widgets.theme import current_theme, use_theme

_LAYOUT_VERSION = 3  # Qt ignores a stored layout of another version, whose panels no longer exist
_USUAL_SIZE = QSize(1360, 860)
_FRAME = QSize(8, 40)  # room for the title bar and the borders, whose size is not known before they are shown


@guarded
class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)  # Qt's own would hide the toolbar
        self.host = host = Host(self)
        self._regions: tuple[QWidget, ...] = ()  # in the order of Tab
        self._may_close = False
        self._is_closed = False
        use_theme(host.settings.text("theme", "dark"))
        self._mouse = Mouse(host.tools, host.camera, host.panes, host.editor, host.hover)
        self.grid = PaneGrid(self._make_pane, host.document, host.panes, host.mode, host.camera)
        self._messages = MessageArea(host.messages)
        self._find = FindField(host.jobs, host.document, host.panes, host.editor, host.selection, host.camera)
        for add_commands in (add_edit_commands, add_view_commands, add_playback_commands, add_help_commands):
            add_commands(host)
        for feature in FEATURES:
            feature.register(host)
        self._add_own_commands()
        self._lay_out()
        self._connect()
        self._apply_style()
        self._retitle()
        host.sidebar.show_workspace()
        host.commands.refresh()
        focus_map(self)

    def _make_pane(self, pane: int) -> Pane:
        host = self.host
        return Pane(
            PaneHeader(pane, host.panes, host.searches),
            MapView(pane, host.scenes, host.camera, self._mouse, host.jobs),
            StepSentence(pane, host.panes, host.searches, host.playback),
        )

    def _lay_out(self) -> None:
        host = self.host
        tools = toolbar(host.commands, self._find)
        legend = LegendBand(host.scenes, host.camera, host.display)
        timeline = PlaybackBar(host.commands, host.playback, host.panes, host.searches)
        status = StatusBar(host.jobs, host.workers, host.document, host.panes, host.tools, host.hover)
        self._below_maps = box(down=True, spacing=0)
        centre = page(host.above_maps, self.grid, self._below_maps, legend, timeline, margin=0, spacing=0)
        self.grid.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        centre.setFocusProxy(self.grid)
        host.sidebar.bottom.addWidget(self._messages)
        fill_menus(self.menuBar(), host.commands)
        self.setCentralWidget(centre)
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, host.sidebar)
        self.addToolBar(tools)
        self.setStatusBar(status)
        self._regions = (tools, host.sidebar, centre)
        self.resize(_USUAL_SIZE.boundedTo(self.screen().availableSize() - _FRAME))
        self.restoreGeometry(host.settings.data("geometry"))
        self.restoreState(host.settings.data("layout"), _LAYOUT_VERSION)
        host.sidebar.show()
        self.presentation = Presentation(
            self, host.display, host.sidebar, (self.menuBar(), tools, timeline, status)
        )

    def _add_own_commands(self) -> None:
        self.host.commands.add(
            Command("find", "&Find", self._start_finding, "Ctrl+F /", self.host.is_open),
            Command(
                "cancel", "Cancel", self._escape, "Esc", tip="Ends a tool, a selection, or work in progress."
            ),
            Command(
                "light",
                "&Light theme",
                self._flip_theme,
                "Ctrl+T",
                checked=lambda: current_theme().name == "light",
            ),
            Command(
                "sidebar",
                "Side&bar",
                self._flip_sidebar,
                "F9",
                checked=lambda: not self.host.sidebar.isHidden(),
            ),
            Command(
                "present",
                "Pr&esentation",
                lambda: self.presentation.toggle(),
                "F11",
                checked=lambda: self.presentation.is_on,
                tip="The whole screen, in large type. Esc ends it.",
            ),
            Command("quit", "&Quit", self.close, "Ctrl+Q"),
        )

    def _connect(self) -> None:
        document = self.host.document
        self.host.storage.is_asking = lambda: QApplication.activeModalWidget() is not None
        for signal in (document.opened, document.edited, document.captioned, document.saved):
            signal.connect(self._retitle)
        self.presentation.changed.connect(self._apply_style)
        self.presentation.changed.connect(self._follow_sidebar)

    def _apply_style(self) -> None:
        self.setStyleSheet(current_theme().style_sheet() + self.presentation.style_sheet())

    def _flip_theme(self) -> None:
        use_theme("dark" if current_theme().name == "light" else "light")
        self._apply_style()
        self.host.scenes.redraw()

    def _flip_sidebar(self) -> None:
        self.host.sidebar.setVisible(self.host.sidebar.isHidden())
        self._follow_sidebar()

    def _follow_sidebar(self) -> None:
        is_hidden = self.host.sidebar.isHidden()
        (self._below_maps if is_hidden else self.host.sidebar.bottom).addWidget(self._messages)
        self._messages.setVisible(bool(self.host.messages.shown))
        self.grid.stand_alone(is_hidden, self.presentation.is_on)
        focus_map(self)

    def _start_finding(self) -> None:
        self.presentation.end()
        self._find.setFocus()
        self._find.selectAll()

    def _escape(self) -> None:
        """Takes back the innermost thing under way."""
        host = self.host
        if host.mode.tool:
            host.mode.use("")
        elif isinstance(QApplication.focusWidget(), QLineEdit):
            pass  # leaving the field is all
        elif not host.selection.is_empty:
            host.selection.clear()
        elif host.jobs.shown():
            host.jobs.interrupt()
        else:
            self.presentation.end()
        focus_map(self)

    def _retitle(self) -> None:
        document = self.host.document
        # Qt takes [*] for the place of its own mark, and a doubled one for the text.
        name = f"{document.current.title[:120].replace('[*]', '[*][*]')} [*]— " if document.is_open else "[*]"
        self.setWindowTitle(f"{name}GPR Explorer")
        self.setWindowModified(document.modified)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.WindowUnblocked:
            QTimer.singleShot(0, self, self.host.storage.resume)
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Space belongs to playback, so Enter works the button or the picker that has the focus."""
        focused = QApplication.focusWidget()
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_enter and isinstance(focused, QToolButton) and focused.menu():
            focused.showMenu()
        elif is_enter and isinstance(focused, QAbstractButton):
            focused.click()
        elif is_enter and isinstance(focused, QComboBox):
            focused.showPopup()

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Qt also calls it when the focused part is hidden. The map then gets the focus, not some field."""
        stop = next_tab_stop(self._regions, self.focusWidget(), forward) or self.grid
        stop.setFocus(Qt.FocusReason.TabFocusReason)
        self.host.sidebar.scroll_to(stop)
        return True

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]:
            event.acceptProposedAction()
            self.host.files.open(paths[0])

    def closeEvent(self, event: QCloseEvent) -> None:
        host = self.host
        is_saving = any(job.lane == SAVE for job in host.jobs.shown())
        if (host.document.modified or is_saving) and not self._may_close:
            event.ignore()
            host.storage.after_saving(lambda: host.files.unless_edits_are_lost(self._close_for_good))
        elif not self._is_closed:
            self._is_closed = True
            self.presentation.end()
            host.settings.store("geometry", self.saveGeometry())
            host.settings.store("layout", self.saveState(_LAYOUT_VERSION))
            host.settings.store("theme", current_theme().name)
            remember(host)
            self.hide()  # a worker in the middle of compiling takes a moment to stop
            host.jobs.close()

    def _close_for_good(self) -> None:
        self._may_close = True
        QTimer.singleShot(0, self, self.close)
