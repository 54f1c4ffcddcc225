"""Hands the scene's mouse events to the current tool."""

from collections.abc import Callable
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QWidget

from explorer.ui.map.marker import Marker
from explorer.ui.map.tool import Drag, Pointer
from explorer.ui.paint.frame import Frame
from explorer.ui.stage import Stage
from explorer.ui.widgets.guard import reported


class Mouse:
    def __init__(self, stage: Stage, widget: QWidget, frame: Callable[[], Frame | None]) -> None:
        self._stage = stage
        self._widget = widget
        self._frame = frame
        self._drag: Drag | None = None
        self._tool = ""  # that began the drag; empty while panning

    def abandon_drag(self) -> None:
        self._drag = None

    def pointer(
        self, position: QPointF, modifiers: Qt.KeyboardModifier, marker: Marker | None = None
    ) -> Pointer | None:
        if (frame := self._frame()) is None:
            return None
        return Pointer(frame, self._widget, np.array([position.x(), position.y()]), modifiers, marker)

    def click(self, event: Any, marker: Marker | None = None) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        event.accept()
        with reported():
            if pointer := self.pointer(event.scenePos(), event.modifiers(), marker):
                tool = self._stage.tool_in(pointer.frame)
                (tool.double_click if event.double() else tool.click)(pointer)

    def drag(self, event: Any, marker: Marker | None = None) -> bool:
        """Whether a tool has it."""
        with reported():
            if event.isStart():
                self._begin(event, marker)
            if self._tool:
                event.accept()
                self._continue(event)
        if event.isFinish():
            self._widget.unsetCursor()
            self._stage.session.end_drag()
        return bool(self._tool)

    def _begin(self, event: Any, marker: Marker | None) -> None:
        pointer = self.pointer(event.buttonDownScenePos(), event.modifiers(), marker)
        is_left = event.button() == Qt.MouseButton.LeftButton
        self._drag = self._stage.tool_in(pointer.frame).drag(pointer) if pointer and is_left else None
        self._tool = self._stage.focus.look.tool if self._drag else ""
        self._widget.setCursor(Qt.CursorShape.ClosedHandCursor)

    def _continue(self, event: Any) -> None:
        drag = self._drag
        if event.isFinish():
            self._drag = None
        pointer = self.pointer(event.scenePos(), event.modifiers())
        if drag and pointer and self._tool == self._stage.focus.look.tool:
            (drag.drop if event.isFinish() else drag.move)(pointer)
