"""What the user will say in the dialogs that block."""

from PySide6.QtCore import QDate, QTime, QTimer
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QDateEdit,
    QDialog,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QTimeEdit,
)

from explorer.features.files import picture_exports
from explorer.ui.widgets import dialogs
from tests.ui.user.base import Base


class Dialogs(Base):
    def answer_with(self, button="Cancel", path="", meanwhile=lambda: None):
        """Returns the questions as they come. `meanwhile` runs while a path is being chosen."""
        asked = []

        def answer(parent, text, buttons):
            asked.append(text)
            return QMessageBox.StandardButton[button]

        def choose_path(*_):
            meanwhile()
            return str(path)

        self._monkeypatch.setattr(dialogs, "ask", answer)
        self._monkeypatch.setattr(QFileDialog, "getExistingDirectory", choose_path)
        for dialog in ("getSaveFileName", "getOpenFileName"):
            self._monkeypatch.setattr(QFileDialog, dialog, lambda *_: (choose_path(), ""))
        return asked

    def answer_with_slides(self, size, every_step, explains=False):
        self._monkeypatch.setattr(
            picture_exports, "ask_for_slides", lambda *_: picture_exports.Slides(size, every_step, explains)
        )

    def answer_with_moment(self, moment):
        def fill_in():
            dialog = QApplication.activeModalWidget()
            dialog.findChild(QDateEdit).setDate(QDate(moment.year, moment.month, moment.day))
            dialog.findChild(QTimeEdit).setTime(QTime(moment.hour, moment.minute))
            dialog.accept()

        self.in_next_dialog(fill_in)

    def answer_with_columns(self, columns, turns):
        """The dialog comes only after the file has been read."""

        def fill_in(dialog):
            for picker in dialog.findChildren(QComboBox):
                picker.setCurrentText(columns.get(picker.accessibleName(), picker.currentText()))
            dialog.findChildren(QLineEdit)[0].setText(turns)
            return True

        self._monkeypatch.setattr(QDialog, "exec", fill_in)

    def in_next_dialog(self, act):
        """`act` runs once the dialog is up. If it leaves the dialog open, that is cancelled."""

        def run():
            dialog = QApplication.activeModalWidget()
            try:
                act()
            finally:
                if dialog.isVisible():
                    dialog.reject()

        QTimer.singleShot(0, run)

    def keep_a_dialog_open(self, meanwhile):
        """Returns as soon as the dialog has closed, without waiting."""
        self.in_next_dialog(meanwhile)
        QDialog(self._window).exec()
