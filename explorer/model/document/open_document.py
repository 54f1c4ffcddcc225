"""Which document is open, and the signals that tell of its changes."""

from enum import Enum, auto

from psygnal import Signal

from explorer.engine.trip import Trip
from explorer.model.document.document import Document


class TripChange(Enum):
    PLACED = auto()  # a new search is replayed
    DRAGGED = auto()  # more moves will follow
    ADJUSTED = auto()  # the route appears without a replay


class OpenDocument:
    closing = Signal()  # let go of all that belongs to the present document
    opened = Signal()
    edited = Signal()
    reloaded = Signal()  # after `edited`
    captioned = Signal()
    saved = Signal()
    trip_changed = Signal(TripChange)

    def __init__(self) -> None:
        self._current: Document | None = None

    @property
    def is_open(self) -> bool:
        """Once it is true, it stays so."""
        return self._current is not None

    @property
    def current(self) -> Document:
        assert self._current is not None
        return self._current

    @property
    def trip(self) -> Trip:
        return self._current.trip if self._current else Trip()

    @property
    def modified(self) -> bool:
        return self._current is not None and self._current.modified

    def open(self, document: Document) -> None:
        self.closing.emit()
        self._current = document
        self.opened.emit()
