"""What is read on screen. A text that is hidden reads as empty."""

import re
from typing import NamedTuple

from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QFrame, QLabel

from explorer.app.playback_bar import PlaybackBar
from explorer.features.route.result_section import ResultSection
from explorer.features.route.trip_section import TripSection
from explorer.features.teach.caption_bar import CaptionBar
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
        return "\n".join(frame.findChild(QLabel).text() for frame in self._messages())

    @property
    def message_is_error(self):
        return any(frame.property("error") for frame in self._messages())

    def _messages(self):
        return [frame for frame in self._visible(QFrame) if frame.objectName() == "message"]

    @property
    def hint(self):
        """What the window says to do next."""
        self._window.statusBar().refresh()
        return _read(self._window.statusBar().hint)

    @property
    def coordinates(self):
        """Those of the pointer."""
        return self._window.statusBar().pointer.text()

    @property
    def summary(self):
        """What the Route workspace says of the route."""
        result = self._part(ResultSection)
        return Summary(*map(_read, (result.cost, result.length, result.figures, result.warning)))

    @property
    def stops(self):
        """The title of each listed stop, and the cost of the leg that leads to it."""
        rows = self._part(TripSection)._stop_rows
        return [(row.field.text(), row.leg.text()) for row in rows if row.isVisible()]

    def pane_title(self, pane):
        return _read(self._window.grid.pane_widgets[pane].header.title)

    def pane_outcome(self, pane):
        """What its header says beside the title."""
        header = self._window.grid.pane_widgets[pane].header
        labels = (header.figures, header.warning, header.place, header.cost)
        return [label.text() for label in labels if label.isVisible() and label.text()]

    def pane_sentence(self, pane):
        return _read(self._window.grid.pane_widgets[pane].sentence.findChild(QLabel))

    @property
    def timeline_text(self):
        """Such as "step 4 of 8"."""
        return _read(self._part(PlaybackBar).place)

    @property
    def lesson(self):
        """A sample's caption."""
        return _read(self._part(CaptionBar).text)

    @property
    def question(self):
        """What a student who predicts is told."""
        return _read(self._part(CaptionBar).question)

    @property
    def code_line(self):
        """The line of the pseudocode that is lit."""
        return self._field("Pseudocode").accessibleDescription()

    @property
    def manual(self):
        return self._field("Manual").toPlainText()

    @property
    def manual_has_pictures(self):
        pages = self._field("Manual")
        name = re.search(r'<img src="([^"]+)"', pages.toHtml())[1]
        picture = pages.document().resource(QTextDocument.ResourceType.ImageResource, QUrl(name))
        return 0 < picture.width() <= pages.viewport().width()

    @property
    def top_of_manual(self):
        """The first paragraph in view."""
        return self._field("Manual").cursorForPosition(QPoint(40, 8)).block().text()

    def follow_link(self, address):
        self._field("Manual").setSource(QUrl(address))
        self.wait()

    def tooltip_at(self, place):
        """What the map says of a closed road there."""
        return self._map().tip_at(self._pixel(place))


def _read(widget):
    return widget.text() if widget.isVisible() else ""
