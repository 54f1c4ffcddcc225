"""The main window: it puts the parts together, and remembers how they stood."""

from types import ModuleType

from PySide6.QtCore import QByteArray, QSettings, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow

from explorer.model.focus import TURNS
from explorer.model.lanes import SAVE
from explorer.model.session import Change
from explorer.support.folders import state_folder
from explorer.ui.bars import Banner, Status, Transport
from explorer.ui.charting import with_charts
from explorer.ui.commands import Commands
from explorer.ui.docks import Docks
from explorer.ui.files import Files
from explorer.ui.menus import fill_menus
from explorer.ui.panes import Panes
from explorer.ui.rescue import Rescue
from explorer.ui.stage import Stage
from explorer.ui.toolbar import Toolbar
from explorer.ui.widgets import box, having, page


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        having(self, acceptDrops=True)
        self.settings = QSettings(str(state_folder() / "settings.ini"), QSettings.Format.IniFormat)
        self.stage = stage = Stage(self)
        self.session, self.files = stage.session, Files(self, stage, self.settings)
        self.docks = Docks(self, stage)
        self.commands = Commands(self)
        fill_menus(self.commands)
        self.banner, self.rescue_banner, self.panes = Banner(), Banner(), Panes(stage)
        self.transport, self.status = Transport(stage, self.commands.actions), Status(stage)
        self.study: QDialog | None = None
        self._rescue, self._may_close, self._closed = (
            Rescue(self.session, self.files, self.rescue_banner),
            False,
            False,
        )
        self._inspected: tuple = ()
        self._lay_out()
        self.session.on_message = self.banner.present
        self.session.listen(Change.DOCUMENT | Change.EDIT | Change.SAVED, self._retitle)
        self.session.listen(Change.FOCUS, self._follow_inspection)
        stage.map_wanted.connect(lambda: self.panes.maps[self.session.active_pane].setFocus())
        stage.theme_changed.connect(self._dress)
        stage.set_theme(str(self.settings.value("theme", "dark")))
        self._retitle()
        self._rescue.offer()
        self.panes.maps[0].setFocus()

    def _lay_out(self) -> None:
        layout = box(self.rescue_banner, self.banner, self.panes, self.transport, down=True, spacing=0)
        layout.setStretch(2, 1)
        self.setCentralWidget(centre := page(layout, margin=0))
        self.addToolBar(Toolbar(self.stage, self.commands.actions, self.commands.finder))
        self.setStatusBar(self.status)
        centre.setMinimumWidth(480)
        room = self.screen().availableSize()
        self.resize(min(1360, room.width()), min(860, room.height()))
        for key, restore in (("geometry", self.restoreGeometry), ("layout", self.restoreState)):
            if isinstance(stored := self.settings.value(key), QByteArray):
                restore(stored)

    def _dress(self) -> None:
        QApplication.setPalette(self.stage.theme.palette())
        self.setStyleSheet(self.stage.theme.style_sheet())

    def _retitle(self) -> None:
        document = self.session.document
        # Qt takes [*] for the place of its own mark, and a doubled one for the text.
        name = f"{document.title[:120].replace('[*]', '[*][*]')} [*]— " if document else "[*]"
        self.setWindowTitle(f"{name}GPR Explorer")
        self.setWindowModified(bool(document and document.modified))

    def _follow_inspection(self) -> None:
        look = self.stage.focus.look
        inspected = (look.junction,) if look.tool == TURNS and look.junction is not None else ()
        if inspected and inspected != self._inspected:
            self.docks.show("junction")
        self._inspected = inspected

    def show_study(self) -> None:
        def show(module: ModuleType) -> None:
            self.study = self.study or module.StudyWindow(self, self.stage)
            self.study.show()
            self.study.raise_()

        with_charts(self, "explorer.ui.study", show)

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
        if document and (document.modified or self.session.jobs.busy(SAVE)) and not self._may_close:
            event.ignore()
            self.session.storage.after_saving(lambda: self.files.unless_edits_are_lost(self._close_for_good))
        elif not self._closed:
            self._closed = True
            for key, value in (
                ("geometry", self.saveGeometry()),
                ("layout", self.saveState()),
                ("theme", self.stage.theme.name),
            ):
                self.settings.setValue(key, value)
            self.settings.sync()
            self.hide()  # a worker in the middle of compiling takes a moment to stop
            self.status.timer.stop()
            self.stage.close()
            self._rescue.close()

    def _close_for_good(self) -> None:
        self._may_close = True
        QTimer.singleShot(0, self, self.close)
