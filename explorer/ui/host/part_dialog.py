"""Asking whether to open all of a large OSM file, or only a box of it."""

from pathlib import Path

from PySide6.QtWidgets import QDialog, QLineEdit, QRadioButton, QWidget

from explorer.graph.source.profile import Box, Profile
from explorer.support.errors import InputError
from explorer.ui.widgets.basics import box, button, show_text, text_label
from explorer.ui.widgets.dialogs import ok_or_cancel
from explorer.ui.widgets.guard import guarded


@guarded
class PartDialog(QDialog):
    """Once accepted, `profile` is the one to read the file with."""

    def __init__(self, parent: QWidget, path: Path, in_view: Box | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Open a large extract")
        self.profile = Profile()
        self.whole = QRadioButton("The &whole file")
        self.whole.setChecked(True)
        self.part = QRadioButton("Only the roads in this &box:")
        self.corners = QLineEdit(placeholderText="west, south, east, north, such as 9.1, 45.4, 9.3, 45.5")
        self.corners.setAccessibleName("West, south, east, north")
        self.corners.setMinimumWidth(380)
        self.corners.textChanged.connect(lambda _: self.part.setChecked(True))
        view_text = ", ".join(f"{side:.5f}" for side in in_view or ())
        take_view = button("Take the current &view", lambda: self.corners.setText(view_text))
        take_view.setAutoDefault(False)
        take_view.setEnabled(in_view is not None)
        self.fault = text_label(tone="warning", wraps=True)
        self.fault.hide()
        size = (
            f"{path.name} has {path.stat().st_size / 1e6:,.0f} MB. A part of it needs less time and memory."
        )
        rows = (text_label(size, "muted", wraps=True), self.whole, self.part, box(self.corners, take_view))
        self.setLayout(box(*rows, self.fault, ok_or_cancel(self), down=True, margin=12, spacing=8))

    def accept(self) -> None:
        try:
            self.profile = Profile.of(bbox=self.corners.text() if self.part.isChecked() else None)
        except InputError as error:
            show_text(self.fault, f"{str(error)[:1].upper()}{str(error)[1:]}.")
        else:
            super().accept()
