"""Asking which columns of a table are which, and for its turns and nodes."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QComboBox, QDialog, QFileDialog, QFormLayout, QLineEdit, QWidget

from explorer.formats.networks.reading import likely_beside, own_beside
from explorer.graph.source.profile import TableChoices
from explorer.ui.widgets.basics import box, button, text_label
from explorer.ui.widgets.dialogs import ok_or_cancel

_PARTS = {"id": "Id", "source": "From node", "target": "To node", "cost": "Cost", "reverse_cost": "Cost back"}
_WITHOUT = {"id": "Number the rows", "cost": "Each costs 1", "reverse_cost": "All are one-way"}


class TableQuestion(NamedTuple):
    location: str
    choices: TableChoices  # so far
    headings: Sequence[str] = ()  # none if the columns are clear
    found: Mapping[str, str] = {}  # by their parts


def ask_about_table(parent: QWidget, question: TableQuestion) -> TableChoices | None:
    """Returns nothing if the user cancels."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(f"Open {Path(question.location).name}")
    form = QFormLayout(dialog)
    if question.headings:
        form.addRow(text_label("Each row is an edge between two nodes. Which column is which?", "muted"))
    pickers = {part: _picker(question, part, title) for part, title in _PARTS.items() if question.headings}
    for part, picker in pickers.items():
        form.addRow(_PARTS[part], picker)
    fields = {
        kind: QLineEdit(_file_of(question, kind), placeholderText="None") for kind in ("turns", "nodes")
    }
    for kind, field in fields.items():
        title = f"Table of {kind}"
        field.setAccessibleName(title)
        field.setMinimumWidth(300)
        browse = button("Choose…", partial(_browse, dialog, title, field, question))
        browse.setAutoDefault(False)
        form.addRow(title, box(field, browse))
    form.addRow(ok_or_cancel(dialog))
    is_accepted = dialog.exec()
    dialog.deleteLater()
    if not is_accepted:
        return None
    columns = tuple(sorted((part, picker.currentData()) for part, picker in pickers.items()))
    turns, nodes = (_absolute(fields[kind].text().strip(), question) for kind in ("turns", "nodes"))
    return question.choices._replace(turns=turns, nodes=nodes, columns=columns or question.choices.columns)


def _absolute(path: str, question: TableQuestion) -> str:
    return path and str(Path(question.location).absolute().parent / path)


def _file_of(question: TableQuestion, kind: str) -> str:
    chosen = getattr(question.choices, kind)
    return (
        own_beside(question.location, kind) or likely_beside(question.location, kind)
        if chosen is None
        else chosen
    )


def _picker(question: TableQuestion, part: str, title: str) -> QComboBox:
    picker = QComboBox()
    picker.setAccessibleName(title)
    if part in _WITHOUT:
        picker.addItem(f"({_WITHOUT[part]})", "")
    for heading in question.headings:
        picker.addItem(heading[:60], heading)
    picker.setCurrentIndex(max(picker.findData(question.found.get(part, "")), 0))
    return picker


def _browse(dialog: QDialog, title: str, field: QLineEdit, question: TableQuestion) -> None:
    folder = str(Path(question.location).parent)
    if path := QFileDialog.getOpenFileName(
        dialog, title, folder, "Tables (*.csv *.tsv *.txt);;All files (*)"
    )[0]:
        field.setText(path)
