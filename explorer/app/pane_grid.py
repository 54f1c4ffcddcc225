"""One map, or up to six side by side, arranged so that they are largest."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from explorer.app.pane_header import PaneHeader, StepSentence
from explorer.engine.catalogue import METHODS
from explorer.model.document.open_document import OpenDocument
from explorer.model.document.setup import Workspace
from explorer.model.search.panes import Panes
from explorer.model.workspace.mode import Mode
from explorer.ui.map.camera import Camera
from explorer.ui.map.view import MapView
from explorer.ui.paint.grid import best_rows, pane_boxes
from explorer.ui.widgets.basics import box
from explorer.ui.widgets.guard import guarded

_SENTENCE_SHARE = 0.2  # of a pane's height, at most


class Pane(QWidget):
    def __init__(self, header: PaneHeader, view: MapView, sentence: StepSentence) -> None:
        super().__init__()
        self.header = header
        self.view = view
        self.sentence = sentence
        layout = box(header, view, sentence, down=True, spacing=0)
        layout.setStretchFactor(view, 1)
        self.setLayout(layout)


@guarded
class PaneGrid(QWidget):
    def __init__(
        self,
        make_pane: Callable[[int], Pane],
        document: OpenDocument,
        panes: Panes,
        mode: Mode,
        camera: Camera,
    ) -> None:
        super().__init__()
        self.setObjectName("panes")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setMinimumSize(400, 200)
        self._make_pane = make_pane
        self._document = document
        self._panes = panes
        self._mode = mode
        self._camera = camera
        self._stands_alone = False
        self._is_presented = False
        self.pane_widgets: list[Pane] = []
        self.arrange()
        for signal in (panes.changed, panes.activated, mode.changed, document.trip_changed):
            signal.connect(self.arrange)
        document.closing.connect(self._release)

    def stand_alone(self, is_alone: bool, is_presented: bool) -> None:
        """With no sidebar to name the method, even a single pane has a header."""
        self._stands_alone = is_alone or is_presented
        self._is_presented = is_presented
        self.arrange()

    def _release(self) -> None:
        for pane in self.pane_widgets:
            pane.view.release()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.arrange()

    def _has_headers(self) -> bool:
        is_baseline = bool(METHODS[self._panes.active.options.method].flaw)
        workspace = self._mode.workspace
        return (
            self._stands_alone
            or workspace is Workspace.COMPARE
            or (workspace is Workspace.TURNS and is_baseline)
        )

    def _has_sentences(self) -> bool:
        """A map's steps are too many to read, so only an audience is told of them."""
        if not (self._document.is_open and self._document.trip.complete):
            return False
        return self._is_presented or (self._panes.side_by_side and self._panes.atlas.is_diagram)

    def arrange(self) -> None:
        count = len(self._panes.rows)
        while len(self.pane_widgets) < count:
            self.pane_widgets.append(self._make_pane(len(self.pane_widgets)))
            self.pane_widgets[-1].setParent(self)
        header = self.pane_widgets[0].header.sizeHint().height()
        bounds = self._panes.atlas.core_bounds if self._document.is_open else np.eye(2)
        rows = best_rows(count, (self.width(), self.height()), header, bounds)
        self._camera.rearrange(rows)
        boxes = pane_boxes(rows, (self.width(), self.height()))
        for pane, place in zip(self.pane_widgets, boxes, strict=False):
            pane.header.setVisible(self._has_headers())
            has_room = pane.sentence.fit(boxes[0][2], _SENTENCE_SHARE * place[3])
            pane.sentence.setVisible(has_room and self._has_sentences())
            pane.setGeometry(*place)
            pane.show()
        for pane in self.pane_widgets[count:]:
            pane.hide()
            pane.view.release()
        self.setFocusProxy(self.pane_widgets[self._panes.active_pane].view)
