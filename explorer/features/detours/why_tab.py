"""Why the route is not shorter, and why it does not go another way."""

import numpy as np
from PySide6.QtWidgets import QWidget

from explorer.features.detours.logic.detours import Detours
from explorer.features.detours.logic.finder import Explanation
from explorer.features.detours.logic.obstacles import Obstacle
from explorer.model.search.panes import Panes
from explorer.model.workspace.selection import Hover, Selection
from explorer.ui.map.camera import Camera
from explorer.ui.widgets.basics import box, text_label
from explorer.ui.widgets.section import Section
from explorer.ui.widgets.table import Table


class WhyTab(Section):
    def __init__(
        self,
        detours: Detours,
        panes: Panes,
        selection: Selection,
        hover: Hover,
        camera: Camera,
        why_not: QWidget,
    ) -> None:
        super().__init__(detours.changed)
        self._detours = detours
        self._panes = panes
        self._selection = selection
        self._explanation: Explanation | None = None
        self._verdict = text_label(wraps=True)
        self._table = Table("Obstacles", ("", "In the way"), stretch=1)
        self._table.horizontalHeader().hide()
        self._table.wrap_rows()
        self._table.fit_height(most_rows=5, gives_way=True)
        self._table.pointed.connect(lambda row: hover.light(self._edges_of(row)))
        self._table.selected.connect(self._select)
        self._table.chosen.connect(lambda row: camera.show(self._point_of(row)))
        column = box(self._verdict, self._table, box(why_not, None), None, down=True)
        column.setStretchFactor(self._table, 1)
        self.setLayout(column)
        detours.changed.connect(self._retitle)

    def _retitle(self) -> None:
        self.setWindowTitle("Why this detour?" if self._detours.exists else "Why this way?")

    def refresh(self) -> None:
        explanation = self._detours.explanation
        self._verdict.setText(explanation.sentence if explanation else self._detours.prompt)
        found = explanation.obstacles if explanation else ()
        self._table.setVisible(bool(found))
        if explanation is not self._explanation:
            self._explanation = explanation
            self._table.show_rows([(str(number), _described(each)) for number, each in enumerate(found, 1)])

    def _edges_of(self, row: int) -> tuple[int, ...]:
        """Returns none for a road that the graph lacks."""
        if self._explanation is None or row < 0:
            return ()
        edges = self._panes.graph.find_edges(self._explanation.obstacles[row].edge_ids)
        return tuple(edges.tolist()) if edges.min() >= 0 else ()

    def _point_of(self, row: int) -> np.ndarray:
        assert self._explanation is not None and self._explanation.other_way is not None
        return self._explanation.other_way.obstacles[row : row + 1]

    def _select(self, row: int) -> None:
        edges = self._edges_of(row)
        self._selection.mark(edges, points=None if edges else self._point_of(row))


def _described(obstacle: Obstacle) -> str:
    joint = ", " if obstacle.where.startswith("on ") else ": "
    title = joint.join(filter(None, [obstacle.what, obstacle.where]))
    return "\n".join(filter(None, [title, obstacle.loss, obstacle.source]))
