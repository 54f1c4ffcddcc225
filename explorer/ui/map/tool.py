"""What a tool is. The one named by `Look.tool` gets the map's clicks, drags and keys."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from explorer.engine.trip import Place
from explorer.model.geometry.places import place_at
from explorer.ui.map.marker import Marker
from explorer.ui.paint.frame import Frame

if TYPE_CHECKING:
    from explorer.ui.stage import Stage

_MAIN_NETWORK_PULL = 40  # points by which a stray fragment must be nearer to win
_ON_ROAD = 9  # points
_SNAP = 6  # points within which a junction takes the pin


@dataclass(frozen=True, eq=False)
class Pointer:
    frame: Frame
    widget: QWidget  # the pane
    spot: np.ndarray  # on the screen
    modifiers: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier
    marker: Marker | None = None

    @property
    def point(self) -> np.ndarray:
        """In the plane."""
        return self.frame.viewport.to_plane(*self.spot)

    @property
    def shift(self) -> bool:
        return Qt.KeyboardModifier.ShiftModifier in self.modifiers

    @property
    def control(self) -> bool:
        return Qt.KeyboardModifier.ControlModifier in self.modifiers

    @property
    def alt(self) -> bool:
        return Qt.KeyboardModifier.AltModifier in self.modifiers

    def nearest_node(self) -> int:
        """Like `edge`, it is numbered as in the open graph, even if this pane shows another vehicle's."""
        return self.frame.scene.atlas.nearest_node(self.point, _MAIN_NETWORK_PULL / self.frame.viewport.scale)

    def place(self) -> Place:
        """Where a pin would stand."""
        frame, scale = self.frame, self.frame.viewport.scale
        return place_at(frame.graph, frame.atlas, self.point, _SNAP / scale, _MAIN_NETWORK_PULL / scale)

    def edge(self, within: float = _ON_ROAD) -> int | None:
        """The edge under the pointer: of a two-way road, the direction that leads to the nearer end."""
        atlas = self.frame.scene.atlas
        hit = atlas.nearest_road(self.point)
        if hit is None or hit.distance * self.frame.viewport.scale >= within:
            return None
        return atlas.directions(hit.road)[0 if hit.along >= 0.5 else -1]


class Drag(NamedTuple):
    move: Callable[[Pointer], None]
    drop: Callable[[Pointer], None] = lambda _: None


class Tool:
    """One of each serves all panes. It is only called while a graph is open."""

    needs_roads = False  # then it rests in a pane that shows its working graph

    def __init__(self, stage: "Stage") -> None:
        self.stage = stage
        self.session = stage.session
        self.focus = stage.focus

    def hint(self) -> str:
        """For the status bar, which gives keys the platform's names."""
        return ""

    def click(self, pointer: Pointer) -> None:
        pass

    def double_click(self, pointer: Pointer) -> None:
        """It follows a `click` at the same place."""
        self.stage.camera.zoom(0.5 if pointer.shift else 2.0, pointer.point)

    def drag(self, pointer: Pointer) -> Drag | None:
        """The pointer is where the button went down. With no `Drag`, the map pans."""
        return None

    def hover(self, pointer: Pointer) -> Qt.CursorShape:
        self.focus.set(pointed_edge=pointer.edge())
        return Qt.CursorShape.ArrowCursor

    def press(self, key: Qt.Key, pointer: Pointer) -> bool:
        """Whether it used the key. The pointer is at the crosshair, where Enter otherwise clicks."""
        return False

    def menu(self, pointer: Pointer) -> dict[str, Callable[[], object]]:
        """The context menu's entries."""
        from explorer.model.online.links import road_object  # these load urllib, which would slow the start
        from explorer.ui.online.editor_menu import editor_entries

        graph, edge = pointer.frame.scene.graph, pointer.edge()
        node, place, focus = pointer.nearest_node(), pointer.place(), self.focus
        return {
            "Route from here": lambda: focus.place_pin(place, "sources"),
            "Route to here": lambda: focus.place_pin(place, "targets"),
            "Add a stop": lambda: focus.place_pin(place, "stops", add=True),
            "Add a source": lambda: focus.place_pin(place, "sources", add=True),
            "Add a target": lambda: focus.place_pin(place, "targets", add=True),
            f"Inspect the turns at {graph.node_name(node)}": lambda: focus.inspect(node),
            "Jump to when it is settled": lambda: self.stage.player.jump_to_settling(node),
            **editor_entries(self.session, None if edge is None else road_object(graph, edge)),
        }
