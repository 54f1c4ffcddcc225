"""Asking for the day and time at which a trip is made."""

from datetime import datetime

from PySide6.QtCore import QDate, QTime
from PySide6.QtWidgets import QDateEdit, QDialog, QFormLayout, QTimeEdit, QWidget

from explorer.ui.widgets.basics import text_label
from explorer.ui.widgets.dialogs import ok_or_cancel


def ask_for_moment(parent: QWidget, offered: datetime) -> datetime | None:
    dialog = QDialog(parent.window())
    dialog.setWindowTitle("Day and time")
    day = QDateEdit(QDate(offered.year, offered.month, offered.day))
    day.setCalendarPopup(True)
    day.setDisplayFormat("ddd yyyy-MM-dd")
    time = QTimeEdit(QTime(offered.hour, offered.minute))
    time.setDisplayFormat("HH:mm")
    time.setButtonSymbols(QTimeEdit.ButtonSymbols.NoButtons)
    form = QFormLayout(dialog)
    form.addRow(text_label("Some turns and roads are closed only at certain hours.", "muted"))
    form.addRow("&Day", day)
    form.addRow("Local &time", time)
    form.addRow(ok_or_cancel(dialog))
    time.setFocus()
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return None
    date = day.date()
    return datetime(date.year(), date.month(), date.day(), time.time().hour(), time.time().minute())
