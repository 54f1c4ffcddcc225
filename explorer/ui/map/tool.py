"""What the mouse does on the map. Each workspace has its tool, and a feature may lend another until Esc."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from explorer.engine.trip import Place
from explorer.model.geometry.places import place_at
from explorer.model.workspace.mode import Mode
from explorer.ui.paint.frame import Frame, Marker

_ON_ROAD = 9  # points
_SNAP = 6  # points within which a junction takes the pin

MenuEntries = dict[str, Callable[[], object]]


@dataclass(frozen=True, eq=False)
class Pointer:
    frame: Frame
    widget: QWidget  # the pane
    spot: np.ndarray  # on the screen
    modifiers: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier
    marker: Marker | None = None

    @property
    def point(self) -> np.ndarray:
        """Where it is in the plane."""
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
        """Returns a node of the active graph, even if this pane shows another vehicle's."""
        return self.frame.scene.active.atlas.nearest_node(self.point)

    def place(self) -> Place:
        """Returns where a pin would stand."""
        frame, scale = self.frame, self.frame.viewport.scale
        return place_at(frame.graph, frame.atlas, self.point, _SNAP / scale)

    def edge(self, within: float = _ON_ROAD) -> int | None:
        """Returns the active graph's edge under it: of a two-way road, the one towards the nearer end."""
        atlas = self.frame.scene.active.atlas
        hit = atlas.nearest_road(self.point)
        if hit is None or hit.distance * self.frame.viewport.scale >= within:
            return None
        return atlas.directions(hit.road)[0 if hit.along >= 0.5 else -1]

    def is_near_network(self, within: float) -> bool:
        """Returns whether a road or a node of this pane is within so many points."""
        frame = self.frame
        hit = frame.atlas.nearest_road(self.point)
        if hit and hit.distance * frame.viewport.scale < within:
            return True
        if not frame.graph.node_count:
            return False
        return (
            math.dist(frame.spot(frame.atlas.nearest_node(self.point)), self.spot)
            < within + frame.node_radius
        )


class Drag(NamedTuple):
    move: Callable[[Pointer], None]
    drop: Callable[[Pointer], None] = lambda _: None


class Tool:
    """One of each serves all panes. It is only called while a graph is open."""

    needs_roads = True  # so it rests in a pane that shows its working graph

    def hint(self) -> str:
        """Returns the next step, for the status bar."""
        return ""

    def clicks_in_any_pane(self) -> bool:
        """Returns false if a click in another pane than the active one only activates that."""
        return False

    def click(self, pointer: Pointer) -> None:
        pass

    def double_click(self, pointer: Pointer) -> bool:
        """It follows a `click` at the same place. Returns whether it was used; if not, the map zooms."""
        return False

    def drag(self, pointer: Pointer) -> Drag | None:
        """The pointer is where the button went down. With no `Drag`, the map pans."""
        return None

    def hover(self, pointer: Pointer) -> Qt.CursorShape:
        return pointer.marker.cursor if pointer.marker else Qt.CursorShape.ArrowCursor

    def leave(self) -> None:
        """The pointer has left the map."""

    def press(self, key: Qt.Key, pointer: Pointer) -> bool:
        """Returns whether it used the key. The pointer is at the crosshair, where Enter otherwise clicks."""
        return False


class Tools:
    def __init__(self, mode: Mode) -> None:
        self._mode = mode
        self._tools: dict[str, Tool] = {}
        self._menus: list[Callable[[Pointer], MenuEntries]] = []
        self._gestures: list[Callable[[Pointer], Drag | None]] = []
        self._links: list[Callable[[Pointer], Callable[[], None] | None]] = []
        self._resting = Tool()

    def add(self, tool: Tool, *names: str) -> None:
        """A name is that of a workspace, or one that `Mode.use` will be given."""
        self._tools.update(dict.fromkeys(names, tool))

    def add_menu(self, entries: Callable[[Pointer], MenuEntries]) -> None:
        self._menus.append(entries)

    def add_gesture(self, drag: Callable[[Pointer], Drag | None]) -> None:
        """It is offered each drag before the current tool is."""
        self._gestures.append(drag)

    def add_link(self, action_at: Callable[[Pointer], Callable[[], None] | None]) -> None:
        """Where it returns an action, a click does that and does not reach the tool."""
        self._links.append(action_at)

    def link_at(self, pointer: Pointer) -> Callable[[], None] | None:
        return next(filter(None, (action_at(pointer) for action_at in self._links)), None)

    def drag(self, pointer: Pointer) -> Drag | None:
        offered = (*self._gestures, self.in_frame(pointer.frame).drag)
        return next(filter(None, (take(pointer) for take in offered)), None)

    @property
    def current(self) -> Tool:
        return self._tools[self._mode.tool or self._mode.workspace]

    def in_frame(self, frame: Frame) -> Tool:
        return self._resting if self.current.needs_roads and not frame.shows_roads else self.current

    def menu(self, pointer: Pointer) -> list[MenuEntries]:
        """Returns the groups of the map's context menu."""
        if not (pointer.frame.shows_roads and pointer.frame.graph.node_count):
            return []
        return [group for entries in self._menus if (group := entries(pointer))]
