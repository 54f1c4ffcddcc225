"""Whom an edit of an extract binds, and when."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton, QSizePolicy, QWidget

from explorer.graph.edits.edit_list import SCOPED
from explorer.graph.source.work import PLURALS, Edit, Scope
from explorer.model.workspace.editor import Editor
from explorer.ui.widgets.basics import box, tooltip


class ScopePicker(QWidget):
    """It is hidden while it has no edit."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        self._edits: list[Edit] = []
        self._vehicles = QPushButton()
        self._vehicles.setAccessibleName("Vehicles of the edit")
        self._vehicles.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._vehicles.setMenu(QMenu(self))
        self._ticks = {}
        for vehicle, plural in PLURALS.items():
            self._ticks[vehicle] = tick = self._vehicles.menu().addAction(plural.capitalize())
            tick.setCheckable(True)
            tick.triggered.connect(partial(self._flip, vehicle))
        self._hours = QLineEdit(placeholderText="At all hours")
        self._hours.setAccessibleName("Hours of the edit")
        self._hours.setToolTip("When it holds, such as Mo-Fr 07:00-09:00. Enter sets it.")
        self._hours.editingFinished.connect(self._set_hours)
        layout = box(self._vehicles, self._hours, spacing=4)
        layout.setStretch(0, 1)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.hide()

    def show_edits(self, edits: Sequence[Edit]) -> None:
        """They have one scope, and are changed together."""
        self._edits = [edit for edit in edits if isinstance(edit.command, SCOPED)]
        self.setVisible(bool(self._edits))
        scope = edits[0].scope if edits else Scope()
        who = str(scope._replace(hours="")).replace("vehicles except", "but").capitalize()
        self._vehicles.setText(who)
        self._vehicles.setToolTip(tooltip(f"It holds for {scope}."))
        for vehicle, tick in self._ticks.items():
            tick.setChecked(vehicle in scope.vehicles)
            tick.setEnabled(scope.bound != [vehicle])  # an edit must bind somebody that we route for
        self._hours.setText(scope.hours)
        self._hours.setCursorPosition(0)

    def _flip(self, vehicle: str, *_: object) -> None:
        if self._edits:
            scope = self._edits[0].scope
            self._editor.set_scope(self._edits, scope._replace(vehicles=scope.vehicles ^ {vehicle}))

    def _set_hours(self) -> None:
        if self._edits and self._hours.isModified():
            self._hours.setModified(False)
            self._editor.set_scope(self._edits, self._edits[0].scope._replace(hours=self._hours.text()))
