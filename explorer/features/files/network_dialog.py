"""Generating a synthetic network."""

from PySide6.QtWidgets import QDialog, QDoubleSpinBox, QFormLayout, QSpinBox, QWidget

from explorer.graph.synthetic.random_bans import USUAL_SHARE
from explorer.support import limits
from explorer.ui.widgets.basics import text_label
from explorer.ui.widgets.dialogs import ok_or_cancel


def ask_for_network(parent: QWidget) -> tuple[int, int, float] | None:
    """Returns the number of nodes, the seed and the share of bans."""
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
