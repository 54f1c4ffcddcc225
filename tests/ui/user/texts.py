"""What is read on screen. A text that is hidden reads as empty."""

from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from tests.ui.user.base import Base


class Summary(NamedTuple):
    cost: str
    length: str
    figures: str
    warning: str


class Texts(Base):
    @property
    def texts(self):
        """The texts of all visible labels."""
        return [label.text() for label in self._visible(QLabel)]

    def reads(self, *parts):
        """Whether one visible label holds all of these."""
        return any(all(part in text for part in parts) for text in self.texts)

    def reads_literally(self, part):
        """Whether labels hold this, and none of them takes it for markup."""
        labels = [label for label in self._window.findChildren(QLabel) if part in label.text()]
        return bool(labels) and all(label.textFormat() == Qt.TextFormat.PlainText for label in labels)

    @property
    def title(self):
        return self._window.windowHandle().title()

    @property
    def message(self):
        """The messages that are shown, one a line."""
        banners = (self._window.banner, self._window.rescue_banner)
        return "\n".join(banner.text.text() for banner in banners if banner.isVisible())

    @property
    def message_is_error(self):
        return self._window.banner.isVisible() and self._window.banner.property("error")

    @property
    def hint(self):
        """What the window says to do next."""
        return _read(self._window.status.hint)

    @property
    def coordinates(self):
        """Those of the pointer."""
        return self._window.status.pointer.text()

    @property
    def summary(self):
        """What is said of a lone pane's route."""
        card = self._window.panes.card
        return Summary(*map(_read, (card.cost, card.length, card.figures, card.warning)))

    @property
    def stops(self):
        """The title of each listed stop, and the cost of the leg that leads to it."""
        rows = self._window.panes.card.stops.rows
        return [(row.title.text(), row.leg.text()) for row in rows if row.isVisible()]

    def pane_title(self, pane):
        return _read(self._window.panes.strips[pane].title)

    @property
    def verdicts(self):
        """Cost, verdict and settled states of each compared method, by its label."""
        return {row[0]: row[1:4] for row in self.rows("All methods")}

    @property
    def timeline_text(self):
        """Such as "step 4 of 8"."""
        return _read(self._window.transport.place)

    @property
    def lesson(self):
        """The first line of a sample's caption."""
        return _read(self._window.lesson.point)

    @property
    def question(self):
        """What a student who predicts is told."""
        return _read(self._window.docks["inside"].question)

    @property
    def code_line(self):
        """The line of the pseudocode that is lit."""
        return self._field("Pseudocode").accessibleDescription()

    def tooltip_at(self, place):
        """What the map says of a closed road there."""
        return self._map().closure_at(self._pixel(place))


def _read(widget):
    return widget.text() if widget.isVisible() else ""
