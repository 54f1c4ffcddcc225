"""The legend's place under the panes."""

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from explorer.model.changes import Change
from explorer.ui.map.legend import legend_height, paint_legend
from explorer.ui.stage import Stage


class LegendBand(QWidget):
    def __init__(self, stage: Stage) -> None:
        super().__init__()
        self._stage = stage
        self.setAccessibleName("Legend")
        stage.session.listen(~Change.TIME, self._refresh)
        stage.theme_changed.connect(self.update)

    def _refresh(self) -> None:
        look = self._stage.focus.look
        self.setFixedHeight(legend_height(look.type_scale))
        self.setVisible(look.legend and self._stage.session.document is not None)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if scene := self._stage.scene():
            view = self._stage.camera.viewport(*self._stage.camera.size)
            with QPainter(self) as painter:
                paint_legend([scene.frame(pane, view) for pane in range(scene.panes)], painter, self.width())
