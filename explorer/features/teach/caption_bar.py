"""A lesson's caption, above the maps."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame

from explorer.model.document.open_document import OpenDocument
from explorer.model.search.playback import Playback
from explorer.model.search.searches import Searches
from explorer.ui.widgets.basics import IconButton, box, text_label


class CaptionBar(QFrame):
    def __init__(
        self, document: OpenDocument, searches: Searches, playback: Playback, show_steps: Callable[[], None]
    ) -> None:
        super().__init__()
        self.setObjectName("caption")
        self.hide()
        self._document = document
        self._searches = searches
        self._playback = playback
        self._show_steps = show_steps
        self._must_rewind = False
        self.text = text_label(wraps=True)
        layout = box(self.text, IconButton("close", "Hide the caption", self.hide))
        layout.setContentsMargins(10, 2, 4, 2)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        document.opened.connect(self._begin)
        searches.changed.connect(self._rewind)

    def _begin(self) -> None:
        setup = self._document.current.setup
        self._must_rewind = setup.is_paused
        self.text.setText(setup.caption)
        self.setVisible(bool(setup.caption))
        if setup.is_paused:
            self._show_steps()

    def _rewind(self) -> None:
        if self._must_rewind and self._searches.answer:
            self._must_rewind = False
            self._playback.seek(0)
