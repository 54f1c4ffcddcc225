"""The addresses of the OpenStreetMap services, as settings."""

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from explorer.model.online.web import Services, checked_address
from explorer.support.errors import InputError
from explorer.support.folders import state_folder
from explorer.ui.widgets.basics import show_text, text_label
from explorer.ui.widgets.dialogs import ok_or_cancel
from explorer.ui.widgets.guard import guarded

_TITLES = {
    "nominatim": "&Search (Nominatim)",
    "overpass": "&Download (Overpass)",
    "josm": "&JOSM's remote control",
    "website": "&Website and iD",
}


def _settings() -> QSettings:
    return QSettings(str(state_folder() / "settings.ini"), QSettings.Format.IniFormat)


def chosen_services() -> Services:
    settings = _settings()
    stored = {name: settings.value(f"services/{name}") for name in Services._fields}
    return Services(
        **{name: address for name, address in stored.items() if address and isinstance(address, str)}
    )


def choose_services(services: Services) -> None:
    """Only what differs from the usual is stored, so that a later version can change the usual."""
    settings = _settings()
    for name, address, usual in zip(Services._fields, services, Services(), strict=True):
        if address == usual:
            settings.remove(f"services/{name}")
        else:
            settings.setValue(f"services/{name}", address)
    settings.sync()


@guarded
class ServicesDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("OpenStreetMap services")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(540)
        self.fields: dict[str, QLineEdit] = {}
        self.fault = text_label(tone="error", wraps=True)
        form = QFormLayout(self)
        form.addRow(text_label("Each is contacted only when you ask. Empty means the usual one.", "muted"))
        for name, address, usual in zip(Services._fields, chosen_services(), Services(), strict=True):
            self.fields[name] = QLineEdit("" if address == usual else address, placeholderText=usual)
            form.addRow(_TITLES[name], self.fields[name])
        form.addRow(self.fault)
        form.addRow(ok_or_cancel(self))
        self.fault.hide()

    def accept(self) -> None:
        typed = {name: field.text().strip() for name, field in self.fields.items()}
        try:
            choose_services(Services(**{name: checked_address(text) for name, text in typed.items() if text}))
        except InputError as error:
            show_text(self.fault, str(error))
        else:
            super().accept()
