"""Restored edits that the file has no roads for any more. Each is named, and can be looked up on the map."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from explorer.graph.report import Skipped
from explorer.model.messages import Message
from explorer.support.text import plural
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import box, text_label
from explorer.ui.widgets.table import Table


def report_misfits(stage: Stage, lost: Sequence[Skipped]) -> None:
    session = stage.session
    document = session.opened
    verb = "fits" if len(lost) == 1 else "fit"
    named = lost[0].what + (", and more" if len(lost) > 1 else "")
    text = f"{plural(len(lost), 'edit')} no longer {verb} this graph, and could not be restored: {named}."
    offer = ("Show which", lambda: Misfits(stage, lost).show())
    session.on_message(Message(text, True, (offer,), lambda: session.document is document))


class Misfits(QDialog):
    def __init__(self, stage: Stage, lost: Sequence[Skipped]) -> None:
        window = stage.parent()
        super().__init__(window if isinstance(window, QWidget) else None)
        self.setWindowTitle("Edits that were not restored")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._stage = stage
        self._lost = lost
        self.table = Table("Edits", ("Edit", "Why not"))
        self.table.show_rows([(row.what, row.reason) for row in lost])
        self.table.chosen.connect(self._show_on_map)
        advice = text_label("Click one to see where it was.", "muted")
        advice.setVisible(any(row.position for row in lost))
        self.setLayout(box(advice, self.table, down=True, margin=8))
        self.resize(640, 280)
        stage.document_changed.connect(self.close)

    def _show_on_map(self, row: int) -> None:
        if position := self._lost[row].position:
            points = self._stage.session.opened.atlas.projection.project(np.array([position], float))
            self._stage.camera.show(points)
            self._stage.focus.select(points=points)
