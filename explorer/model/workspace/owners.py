"""The owners of the window's state, built in the order in which they must hear of a change."""

from collections.abc import Callable

from explorer.model.document.open_document import OpenDocument
from explorer.model.geometry.atlas import Atlas
from explorer.model.messages import Messages
from explorer.model.search.expected_waits import ExpectedWaits
from explorer.model.search.panes import Panes
from explorer.model.search.playback import Playback
from explorer.model.search.preparation import Preparation
from explorer.model.search.profiles import ProfileSwitch
from explorer.model.search.searches import Searches
from explorer.model.workspace.display import Display
from explorer.model.workspace.editor import Editor
from explorer.model.workspace.mode import Mode
from explorer.model.workspace.selection import Hover, Selection, clear_together
from explorer.model.workspace.storage import Storage
from explorer.support.jobs import Jobs


class Owners:
    """It only wires them together. A part is handed the owners that it uses, and never this."""

    def __init__(self, wake: Callable[[], None], warm_up: Callable[[Atlas], None] = lambda _: None) -> None:
        self.messages = messages = Messages()
        self.jobs = jobs = Jobs(wake, messages.complain)
        self.document = document = OpenDocument()
        self.panes = panes = Panes(document)
        self.mode = Mode(document, panes)
        self.display = Display()
        self.selection = Selection()
        self.hover = Hover()
        self.playback = Playback()
        self.profiles = ProfileSwitch(jobs, messages, document, panes)
        self.preparation = Preparation(jobs, messages, document, panes)
        self.expected_waits = ExpectedWaits(jobs, document, panes)
        self.searches = Searches(jobs, messages, document, panes, self.preparation, self.playback)
        self.editor = Editor(messages, document, panes)
        self.storage = Storage(
            jobs, messages, document, panes, self.mode, self.playback, self.editor, warm_up
        )
        document.opened.connect(lambda: self.playback.set_pace(document.current.setup.pace))
        for numbers_end in (document.closing, panes.renumbered):
            numbers_end.connect(lambda: clear_together(self.selection, self.hover))
        self.mode.changed.connect(self.selection.leave_junction)
        self.mode.changed.connect(self.hover.clear)
        for user_acted in (
            document.edited,
            document.saved,
            document.trip_changed,
            panes.changed,
            self.mode.changed,
        ):
            user_acted.connect(messages.drop_passing)
