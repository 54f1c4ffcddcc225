"""The legend's place under the panes."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from explorer.model.workspace.display import Display
from explorer.ui.layers.legend import legend_entries, legend_height, paint_legend
from explorer.ui.map.camera import Camera
from explorer.ui.map.scenes import Scenes
from explorer.ui.paint.frame import Frame, LegendEntry
from explorer.ui.widgets.guard import guarded


@guarded
class LegendBand(QWidget):
    def __init__(self, scenes: Scenes, camera: Camera, display: Display) -> None:
        super().__init__()
        self.setAccessibleName("Legend")
        self._scenes = scenes
        self._camera = camera
        self._display = display
        self._painted: list[LegendEntry] = []
        self._due = QTimer(self, singleShot=True, interval=50)
        self._due.timeout.connect(self._repaint_if_changed)
        scenes.changed.connect(self._check_soon)
        camera.moved.connect(self._check_soon)  # it leaves out what cannot be seen from this distance
        display.events.connect(self._take_size)
        self.setFixedHeight(legend_height())

    def _take_size(self) -> None:
        self.setFixedHeight(legend_height(self._display.type_scale))
        self.setVisible(self._display.legend)

    def _frames(self) -> list[Frame]:
        scene = self._scenes.current()
        return (
            [Frame(scene, pane, self._camera.viewport()) for pane in range(len(scene.panes))] if scene else []
        )

    def _check_soon(self) -> None:
        if self.isVisible() and not self._due.isActive():
            self._due.start()

    def _repaint_if_changed(self) -> None:
        if (frames := self._frames()) and legend_entries(frames) != self._painted:
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if frames := self._frames():
            self._painted = legend_entries(frames)
            with QPainter(self) as painter:
                paint_legend(frames, painter, self.width())
