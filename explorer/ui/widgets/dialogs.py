"""The few things that the window has to ask."""

from collections.abc import Iterable
from importlib.metadata import version

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QMessageBox,
    QSpinBox,
    QWidget,
)

from explorer.graph.random_bans import USUAL_SHARE
from explorer.support import limits
from explorer.ui.widgets.basics import box, text_label
from explorer.ui.widgets.keys import keys_of, with_native_keys
from explorer.ui.widgets.table import Table

_ON_THE_MAP = (
    ("Pan, and show the crosshair", "Arrows; with Shift, finely"),
    ("Click at the crosshair", "Enter or A; also with Shift or Ctrl"),
    ("Add or remove a source", "Shift-click"),
    ("Add or remove a target", "Ctrl-click"),
    ("Add a stop", "Drag the route"),
    ("Zoom in", "Double-click, or the wheel"),
    ("Jump to when a node is settled", "Alt-click"),
)


def ask(parent: QWidget, text: str, buttons: QMessageBox.StandardButton) -> QMessageBox.StandardButton:
    dialog = QMessageBox(QMessageBox.Icon.NoIcon, "GPR Explorer", text, buttons, parent)
    dialog.setTextFormat(Qt.TextFormat.PlainText)
    dialog.deleteLater()
    return QMessageBox.StandardButton(dialog.exec())


def ok_or_cancel(dialog: QDialog) -> QDialogButtonBox:
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def ask_for_network(parent: QWidget) -> tuple[int, int, float] | None:
    """Nodes, seed and share of bans."""
    dialog = QDialog(parent)
    dialog.setWindowTitle("Generate a network")
    nodes = QSpinBox(minimum=2, maximum=limits.GENERATED_NODES, singleStep=100_000)
    nodes.setGroupSeparatorShown(True)
    nodes.setValue(400_000)
    seed = QSpinBox(maximum=2**31 - 1, value=1)
    bans = QDoubleSpinBox(maximum=100, decimals=1, value=100 * USUAL_SHARE, suffix=" % of the nodes")
    form = QFormLayout(dialog)
    form.addRow(text_label("A synthetic country: towns, country roads and motorways.", "muted"))
    for title, field in (("&Nodes", nodes), ("&Bans", bans), ("&Seed", seed)):
        field.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        form.addRow(title, field)
    form.addRow(ok_or_cancel(dialog))
    recipe = (nodes.value(), seed.value(), bans.value() / 100) if dialog.exec() else None
    dialog.deleteLater()
    return recipe


def show_keys(parent: QWidget, actions: Iterable[QAction]) -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle("Keys")
    table = Table("Keys", ("To", "Press"))
    on_the_map = [(purpose, with_native_keys(keys)) for purpose, keys in _ON_THE_MAP]
    commands = [(action.text().replace("&", ""), keys_of(action)) for action in actions if action.shortcuts()]
    table.show_rows([*on_the_map, *commands])
    dialog.setLayout(box(table, margin=8))
    dialog.resize(560, 560)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.show()


def show_about(parent: QWidget) -> None:
    text = (
        f"GPR Explorer {version('gpr-explorer')}\n\nShortest paths under forbidden turns, "
        "after Kirill Müller's thesis "
        "“Berechnung kürzester Pfade unter Beachtung von Abbiegeverboten” (2005).\n\n"
        "The code is under the MIT licence. The Helsinki sample is © OpenStreetMap contributors, ODbL."
    )
    ask(parent, text, QMessageBox.StandardButton.Close)
