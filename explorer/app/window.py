"""The main window: it puts the parts together."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow, QSizePolicy

from explorer.app.message_area import Banner, Banners
from explorer.app.pane_grid import Panes
from explorer.app.playback_bar import Transport
from explorer.app.presentation import Presentation
from explorer.app.resume import remember
from explorer.app.status_bar import Status
from explorer.app.toolbar import Toolbar
from explorer.features.files.file_watcher import FileWatcher
from explorer.features.files.rescue import Rescue
from explorer.features.teach.caption_bar import LessonBar
from explorer.model.lanes import SAVE
from explorer.model.messages import Change
from explorer.model.workspace.focus import TURNS
from explorer.ui.docks import Docks
from explorer.ui.host.commands import Commands
from explorer.ui.host.files import Files
from explorer.ui.host.settings import Settings
from explorer.ui.menus import fill_menus
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import page
from explorer.ui.widgets.keys import KeysForLists

_USUAL_SIZE = (1360, 860)
_NARROWEST_MAP = 440


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.settings = Settings()
        self.stage = Stage(self)
        self.session = self.stage.session
        self.files = Files(self, self.stage, self.settings)
        self.docks = Docks(self, self.stage)
        self.panes = Panes(self.stage)
        self.lesson = LessonBar(self.stage, self.docks)
        self.presentation = Presentation(self)
        self.commands = Commands(self)
        fill_menus(self.commands)
        self.toolbar = Toolbar(self.stage, self.commands.actions, self.commands.finder)
        self.transport = Transport(self.stage, self.commands.actions)
        self.status = Status(self.stage)
        self._centre = page(self.lesson, self.panes, self.transport, margin=0, spacing=0)
        self._lay_out()
        self.banner = Banner(self.stage, self._centre)
        self.rescue_banner = Banner(self.stage, self._centre)
        Banners(self.panes, self.banner, self.rescue_banner)
        self.study: QDialog | None = None
        self._watcher = FileWatcher(self, self.stage)
        self._rescue = Rescue(self.stage, self.files, self.rescue_banner)
        self._may_close = False
        self._closed = False
        self._inspected: int | None = None
        self._connect()
        self.stage.set_theme(self.settings.text("theme", "dark"))
        self._retitle()
        self._rescue.offer()
        self.panes.maps[0].setFocus()

    def _lay_out(self) -> None:
        self.panes.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        self._centre.setMinimumWidth(_NARROWEST_MAP)
        self.setCentralWidget(self._centre)
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)
        room = self.screen().availableSize()
        self.resize(min(_USUAL_SIZE[0], room.width()), min(_USUAL_SIZE[1], room.height()))
        self.restoreGeometry(self.settings.data("geometry"))
        self.restoreState(self.settings.data("layout"))

    def _connect(self) -> None:
        self.installEventFilter(self)
        self.installEventFilter(KeysForLists(self))
        self.session.on_message = self.banner.present
        self.session.storage.is_asking = lambda: QApplication.activeModalWidget() is not None
        self.session.listen(Change.DOCUMENT | Change.EDIT | Change.SAVED, self._retitle)
        self.session.listen(Change.FOCUS, self._follow_inspection)
        self.stage.map_wanted.connect(lambda: self.panes.maps[self.session.active_pane].setFocus())
        self.panes.card.detour_asked.connect(self.commands.actions["detour"].trigger)
        self.stage.theme_changed.connect(self._apply_theme)

    def _apply_theme(self) -> None:
        QApplication.setPalette(self.stage.theme.palette())
        self.setStyleSheet(self.stage.theme.style_sheet() + self.presentation.style_sheet())

    def _retitle(self) -> None:
        document = self.session.document
        # Qt takes [*] for the place of its own mark, and a doubled one for the text.
        name = f"{document.title[:120].replace('[*]', '[*][*]')} [*]— " if document else "[*]"
        self.setWindowTitle(f"{name}GPR Explorer")
        self.setWindowModified(bool(document and document.modified))

    def _follow_inspection(self) -> None:
        look = self.stage.focus.look
        inspected = look.junction if look.tool == TURNS else None
        if inspected not in (None, self._inspected):
            self.docks.show("junction")
        self._inspected = inspected

    def show_study(self) -> None:
        from explorer.features.compare.study_window import StudyWindow  # the experiments are slow to load

        self.study = self.study or StudyWindow(self, self.stage)
        self.study.show()
        self.study.raise_()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Not an override of `event`: PySide crashes when an exception leaves one override inside another."""
        if event.type() == QEvent.Type.WindowUnblocked:
            QTimer.singleShot(0, self, self.session.storage.resume)
        elif event.type() == QEvent.Type.WindowActivate and not self._closed:
            self._watcher.look()
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Space is no shortcut, so that it still presses a button that has the focus."""
        if event.key() == Qt.Key.Key_Space:
            self.commands.actions["play"].trigger()
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]:
            event.acceptProposedAction()
            self.files.open(paths[0])

    def closeEvent(self, event: QCloseEvent) -> None:
        document = self.session.document
        saving = any(job.lane == SAVE for job in self.session.jobs.shown())
        if document and (document.modified or saving) and not self._may_close:
            event.ignore()
            self.session.storage.after_saving(lambda: self.files.unless_edits_are_lost(self._close_for_good))
        elif not self._closed:
            self._closed = True
            self.presentation.end()
            self.settings.store("geometry", self.saveGeometry())
            self.settings.store("layout", self.saveState())
            self.settings.store("theme", self.stage.theme.name)
            remember(self.stage, self.settings)
            self.hide()  # a worker in the middle of compiling takes a moment to stop
            self.status.timer.stop()
            self.stage.close()
            self._rescue.close()

    def _close_for_good(self) -> None:
        self._may_close = True
        QTimer.singleShot(0, self, self.close)
