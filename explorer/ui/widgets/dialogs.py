"""The few things that the window has to ask."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QInputDialog,
    QMessageBox,
    QPlainTextEdit,
    QWidget,
)


def ask(parent: QWidget, text: str, buttons: QMessageBox.StandardButton) -> QMessageBox.StandardButton:
    dialog = QMessageBox(QMessageBox.Icon.NoIcon, "GPR Explorer", text, buttons, parent)
    dialog.setTextFormat(Qt.TextFormat.PlainText)
    dialog.deleteLater()
    return QMessageBox.StandardButton(dialog.exec())


def ask_for_text(parent: QWidget, title: str, text: str) -> str | None:
    """Returns nothing if the user cancels."""
    dialog = QInputDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setOption(QInputDialog.InputDialogOption.UsePlainTextEditForTextInput)
    dialog.setLabelText(f"&{title}")
    dialog.setTextValue(text)
    for field in dialog.findChildren(QPlainTextEdit):
        field.setLineWrapMode(QPlainTextEdit.LineWrapMode.WidgetWidth)
    dialog.resize(520, 180)
    answer = dialog.textValue() if dialog.exec() else None
    dialog.deleteLater()
    return answer


def ok_or_cancel(dialog: QDialog) -> QDialogButtonBox:
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def confirm(parent: QWidget, question: str) -> bool:
    yes = QMessageBox.StandardButton.Yes
    return ask(parent, question, yes | QMessageBox.StandardButton.Cancel) == yes
