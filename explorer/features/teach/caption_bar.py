"""Above the maps: a lesson's caption, or what a student who predicts is asked."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame

from explorer.features.teach.logic.predictor import Predictor
from explorer.model.document.open_document import OpenDocument
from explorer.model.search.panes import Panes
from explorer.model.search.playback import Playback
from explorer.model.search.searches import Searches
from explorer.ui.widgets.basics import IconButton, ShortLabel, box, show_text, text_label


class CaptionBar(QFrame):
    def __init__(
        self,
        document: OpenDocument,
        panes: Panes,
        searches: Searches,
        playback: Playback,
        predictor: Predictor,
        show_steps: Callable[[], None],
    ) -> None:
        super().__init__()
        self.setObjectName("caption")
        self.hide()
        self._document = document
        self._panes = panes
        self._searches = searches
        self._playback = playback
        self._predictor = predictor
        self._show_steps = show_steps
        self._caption = ""
        self._must_rewind = False
        self.text = text_label(wraps=True)
        self.question = ShortLabel("warning", lines=2)  # of one height, so that the maps hold still
        self._close = IconButton("close", "Hide the caption", lambda: self._set_caption(""))
        layout = box(self.text, self.question, self._close)
        layout.setContentsMargins(10, 2, 4, 2)
        layout.setStretch(0, 1)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        document.opened.connect(self._begin)
        document.captioned.connect(self._follow_caption)
        searches.changed.connect(self._rewind)
        predictor.changed.connect(self._refresh)

    def _begin(self) -> None:
        setup = self._document.current.setup
        self._must_rewind = setup.is_paused
        self._follow_caption()
        if setup.is_paused:
            self._show_steps()

    def _follow_caption(self) -> None:
        self._set_caption(self._document.current.caption)

    def _set_caption(self, caption: str) -> None:
        self._caption = caption
        self._refresh()

    def _refresh(self) -> None:
        predictor = self._predictor
        score = f" ({predictor.game.score})" if predictor.game.score else ""
        asked = predictor.prompt() + score if predictor.is_on else ""
        show_text(self.question, asked)
        show_text(self.text, "" if asked else self._caption)
        self._close.setVisible(not asked)
        self.setVisible(bool(asked or self._caption))

    def _rewind(self) -> None:
        if self._must_rewind and self._searches.answer:
            # While a speed-up is prepared, a plain search stands in for it, and another answer follows.
            searched = [search.options for search in self._searches.shown]
            self._must_rewind = searched != [contestant.options for contestant in self._panes.shown]
            self._playback.seek(0)
