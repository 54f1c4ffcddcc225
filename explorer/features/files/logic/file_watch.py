"""What happens when another program changes the open file."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

from explorer.formats.files import stem
from explorer.model.document.document import Document
from explorer.model.document.open_document import OpenDocument
from explorer.model.document.stamps import Stamp, stamp_of
from explorer.model.lanes import SAVE
from explorer.model.messages import Message, Messages
from explorer.model.search.panes import Panes
from explorer.model.workspace.storage import Storage, read_document
from explorer.support.jobs import Jobs
from explorer.support.progress import Progress


class FileWatch:
    def __init__(
        self, jobs: Jobs, messages: Messages, document: OpenDocument, panes: Panes, storage: Storage
    ) -> None:
        self._jobs = jobs
        self._messages = messages
        self._document = document
        self._panes = panes
        self._storage = storage
        self._seen: Stamp = None  # what the file was at the last look
        document.opened.connect(self._start_afresh)
        document.saved.connect(self._start_afresh)
        storage.conflicted.connect(self._refuse_to_save)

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
        elif document.modified:
            self._offer_choices(document)
        else:
            self.reload()

    def _post(self, document: Document, message: Message, holds: Callable[[], bool]) -> None:
        self._messages.post(message._replace(lasts=lambda: self._document.current is document and holds()))

    def _save(self, path: str, then: Callable[[], None] = lambda: None, overwrite: bool = False) -> None:
        self._storage.save(self._document.current, self._panes.active.profile, path, then, overwrite)

    def _report_loss(self, document: Document) -> None:
        path = document.save_path(self._panes.active.profile)
        offers = (("Save it again", lambda: self._save(path)),) if path else ()
        message = Message(f"{Path(document.path).name} is no longer on disk.", offers=offers)
        self._post(document, message, lambda: self._seen is None)

    def reload(self) -> None:
        """Keeps the pins, the panes and the camera. Unsaved edits are lost."""
        document = self._document.current
        read = partial(read_document, document.location, document.file_profile(self._panes.active.profile))

        def failed(error: str) -> None:
            seen = self._seen
            text = f"The file on disk does not open, so the map shows it as it was. {error}"
            self._post(document, Message(text, is_error=True), lambda: self._seen == seen)

        self._storage.load(
            read, lambda: replace(self._storage.present_setup(), is_reload=True), failed=failed
        )

    def _refuse_to_save(self, document: Document, then: Callable[[], None]) -> None:
        self._offer_choices(document, "Not saved: ", then)

    def _offer_choices(
        self, document: Document, opening: str = "", then: Callable[[], None] = lambda: None
    ) -> None:
        """`then` follows once the user's version is saved."""
        name = Path(document.path).name
        stamp = document.stamp

        def keep_both() -> None:
            path = _free_name_beside(Path(document.path))

            def saved() -> None:
                self._messages.tell(f"Your version is now {path.name}. {name} is as it was on disk.")
                then()

            self._save(str(path), saved)

        offers = [("Keep both", keep_both), ("Reload and lose mine", self.reload)]
        if document.save_path(self._panes.active.profile):
            offers.append(("Overwrite it", lambda: self._save(document.path, then, overwrite=True)))
        text = f"{opening}{name} has changed on disk, and differs from your version here."
        message = Message(text, offers=tuple(offers), topic="changed on disk")
        self._post(document, message, lambda: document.stamp == stamp)


def _free_name_beside(path: Path) -> Path:
    names = (f"{stem(path)}-mine{f'-{number}' if number > 1 else ''}.gpr" for number in count(1))
    return next(path.with_name(name) for name in names if not path.with_name(name).exists())
