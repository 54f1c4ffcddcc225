"""What happens when another program changes the open file."""

from collections.abc import Callable
from pathlib import Path

from explorer.formats.files import stem
from explorer.formats.project.project import ENDING
from explorer.formats.saving import free_name
from explorer.model.document.document import Document
from explorer.model.document.open_document import OpenDocument
from explorer.model.document.stamps import Stamp, stamp_of
from explorer.model.lanes import SAVE
from explorer.model.messages import Message, Messages
from explorer.model.workspace.storage import Storage
from explorer.support.jobs import Jobs
from explorer.support.progress import Progress


class FileWatch:
    def __init__(self, jobs: Jobs, messages: Messages, document: OpenDocument, storage: Storage) -> None:
        self._jobs = jobs
        self._messages = messages
        self._document = document
        self._storage = storage
        self._seen: Stamp = None  # what the file was at the last look
        document.opened.connect(self._start_afresh)
        document.reloaded.connect(self._start_afresh)
        document.saved.connect(self._start_afresh)
        storage.conflicted.connect(self._offer_choices)

    def _start_afresh(self) -> None:
        self._seen = self._document.current.stamp
        self._messages.drop_outdated()

    def check(self) -> None:
        """Looks in the lane that saves, so that our own writing is never taken for another's."""
        if not self._document.is_open or (document := self._document.current).stamp is None:
            return

        def look(_: Progress) -> tuple[Stamp, bool]:
            stamp = stamp_of(document.path)
            return stamp, stamp == document.stamp

        self._jobs.submit(SAVE, "", look, lambda found: self._react(document, *found))

    def _react(self, document: Document, stamp: Stamp, is_ours: bool) -> None:
        if document is not self._document.current or stamp == self._seen or self._storage.is_loading:
            return
        self._seen = stamp
        if is_ours:
            self._messages.drop_outdated()
        elif stamp is None:
            self._report_loss(document)
        elif document.modified and not document.is_imported:
            self._offer_choices(document)
        else:
            self.reload()

    def _post(self, document: Document, message: Message, holds: Callable[[], bool]) -> None:
        self._messages.post(message._replace(lasts=lambda: self._document.current is document and holds()))

    def _report_loss(self, document: Document) -> None:
        path = document.save_path
        offers = (("Save it again", lambda: self._storage.saver()(path)),) if path else ()
        message = Message(f"{Path(document.path).name} is no longer on disk.", offers=offers)
        self._post(document, message, lambda: self._seen is None)

    def reload(self) -> None:
        document = self._document.current

        def failed(error: str) -> None:
            seen = self._seen
            text = f"The file on disk does not open, so the map shows it as it was. {error}"
            self._post(document, Message(text.strip(), is_error=True), lambda: self._seen == seen)

        self._storage.reload(failed)

    def _offer_choices(self, document: Document, then: Callable[[], None] | None = None) -> None:
        """`then` was to follow a save that was refused, and does once the user's version is saved."""
        own = Path(document.path)
        stamp = document.stamp
        go_on = then or (lambda: None)

        def keep_both() -> None:
            path = free_name(own, f"{stem(own)}-mine", ENDING if document.is_project else ".gpr")

            def saved() -> None:
                self._messages.tell(f"Your version is now {path.name}. {own.name} is as it was on disk.")
                go_on()

            self._storage.saver()(str(path), saved)

        offers = (
            ("Keep both", keep_both),
            ("Reload and lose mine", self.reload),
            ("Overwrite it", lambda: self._storage.saver()(document.path, go_on, overwrite=True)),
        )
        opening = "Not saved: " if then else ""
        text = f"{opening}{own.name} has changed on disk, and differs from your version here."
        message = Message(text, offers=offers, topic="changed on disk")
        self._post(document, message, lambda: document.stamp == stamp)
