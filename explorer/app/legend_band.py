"""The legend's place under the panes."""

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from explorer.model.messages import Change
from explorer.ui.layers.legend import legend_entries, legend_height, paint_legend
from explorer.ui.paint.frame import Frame
from explorer.ui.stage import Stage


class LegendBand(QWidget):
    def __init__(self, stage: Stage) -> None:
        super().__init__()
        self._stage = stage
        self._painted: object = None
        self.setAccessibleName("Legend")
        stage.session.listen(~Change.TIME, self._refresh)
        stage.theme_changed.connect(self.update)
        stage.camera.moved.connect(self._follow_camera)

    def _refresh(self) -> None:
        look = self._stage.focus.look
        self.setFixedHeight(legend_height(look.type_scale))
        self.setVisible(look.legend and self._stage.session.document is not None)
        self.update()

    def _frames(self) -> list[Frame]:
        if (scene := self._stage.scene()) is None:
            return []
        view = self._stage.camera.viewport(*self._stage.camera.size)
        return [scene.frame(pane, view) for pane in range(scene.panes)]

    def _follow_camera(self) -> None:
        """The legend leaves out what cannot be seen from this distance."""
        if self.isVisible() and (frames := self._frames()) and legend_entries(frames) != self._painted:
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if frames := self._frames():
            self._painted = legend_entries(frames)
            with QPainter(self) as painter:
                paint_legend(frames, painter, self.width())
