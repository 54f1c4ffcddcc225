"""Restored edits that the file has no roads for any more. Each is named, and can be looked up on the map."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from explorer.graph.report import Skipped
from explorer.model.document.open_document import OpenDocument
from explorer.model.messages import Message, Messages
from explorer.model.search.panes import Panes
from explorer.model.workspace.selection import Selection
from explorer.support.text import plural
from explorer.ui.map.camera import Camera
from explorer.ui.widgets.basics import box, having, text_label
from explorer.ui.widgets.table import Table


def offer_misfits(
    window: QWidget,
    messages: Messages,
    document: OpenDocument,
    panes: Panes,
    selection: Selection,
    camera: Camera,
    lost: Sequence[Skipped],
) -> None:
    restored = document.current

    def show_on_map(row: int) -> None:
        if (position := lost[row].position) and document.current is restored:
            points = panes.atlas.projection.project(np.array([position], float))
            camera.show(points)
            selection.mark(points=points)

    def list_them() -> None:
        dialog = having(QDialog(window), windowTitle="Edits that were not restored")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        table = Table("Edits that were not restored", ("Edit", "Why not"))
        table.show_rows([(row.what, row.reason) for row in lost])
        table.chosen.connect(show_on_map)
        advice = text_label(
            "Click one to see where it was." * any(row.position is not None for row in lost), "muted"
        )
        dialog.setLayout(box(advice, table, down=True, margin=8))
        dialog.resize(640, 280)
        dialog.show()

    verb = "fits" if len(lost) == 1 else "fit"
    named = lost[0].what + (", and more" if len(lost) > 1 else "")
    text = f"{plural(len(lost), 'edit')} no longer {verb} this graph, and could not be restored: {named}."
    messages.post(Message(text, True, (("Show which", list_them),), lambda: document.current is restored))
