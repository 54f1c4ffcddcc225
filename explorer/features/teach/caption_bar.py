"""Opens a sample set up for its point, and shows its caption above the map."""

from dataclasses import replace

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame

from explorer.engine.catalogue import Options
from explorer.model.document.setup import Setup
from explorer.model.messages import Change
from explorer.model.workspace.lessons import Lesson, lesson_of
from explorer.ui.docks import Docks
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import box, text_label, tool_button


class LessonBar(QFrame):
    def __init__(self, stage: Stage, docks: Docks) -> None:
        super().__init__()
        self.setObjectName("lesson")
        self.hide()
        self._stage = stage
        self._session = stage.session
        self._docks = docks
        self._lesson: Lesson | None = None
        self._must_rewind = False
        self.point = text_label(tone="heading", wraps=True)
        self.advice = text_label(tone="muted", wraps=True)
        self._close = QAction("Hide the caption", self)
        self._close.triggered.connect(self.hide)
        layout = box(box(self.point, self.advice, down=True, spacing=1), tool_button(self._close))
        layout.setContentsMargins(12, 6, 4, 6)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self._session.storage.adjust_setup = self._without_lesson
        self._session.listen(Change.DOCUMENT, self._end)
        self._session.listen(Change.ANSWER, self._rewind)
        stage.theme_changed.connect(lambda: self._close.setIcon(stage.theme.icon("close")))

    def open(self, location: str) -> None:
        """Any other location opens plainly."""
        if (lesson := lesson_of(location)) is None:
            self._session.storage.open(location)
        else:
            setup = Setup(panes=lesson.panes, working=lesson.working)
            self._session.storage.open(location, setup, then=lambda: self._begin(lesson))

    def _begin(self, lesson: Lesson) -> None:
        self._lesson = lesson
        self._must_rewind = lesson.paused
        self._session.activate_pane(0)
        self.point.setText(lesson.caption[0])
        self.advice.setText(lesson.caption[1])
        self.show()
        if lesson.panel:
            self._docks.show(lesson.panel)

    def _rewind(self) -> None:
        if self._must_rewind and self._session.answer:
            self._must_rewind = False
            self._stage.player.control(lambda playback: playback.seek(0))

    def _without_lesson(self, setup: Setup) -> Setup:
        """The panes that a lesson chose go with it; those that the user chose stay for the next graph."""
        is_untouched = self._lesson is not None and tuple(self._session.panes) == self._lesson.panes
        return replace(setup, panes=(Options(),)) if is_untouched and not setup.panes else setup

    def _end(self) -> None:
        self._lesson = None
        self._must_rewind = False
        self.hide()
