"""What happens when another program changes the open file."""

from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from explorer.formats.files import stem
from explorer.model.document.document import Document
from explorer.model.document.setup import Setup
from explorer.model.document.stamps import Stamp, stamp_of
from explorer.model.lanes import SAVE
from explorer.model.messages import Change, Message
from explorer.model.workspace.storage import read_document
from explorer.support.progress import Progress

if TYPE_CHECKING:
    from explorer.model.workspace.session import Session


class Watch:
    def __init__(self, session: "Session") -> None:
        self._session = session
        self._seen: Stamp = None  # what the file was at the last look
        # Called just before a reload; what it returns is called just after, to put the camera back.
        self.keep_view: Callable[[], Callable[[], None]] = lambda: lambda: None
        session.listen(Change.DOCUMENT | Change.SAVED, self._start_afresh)

    def _start_afresh(self) -> None:
        self._seen = self._session.opened.stamp

    def check(self) -> None:
        """Looks in the lane that saves, so that our own writing is never taken for another's."""
        document = self._session.document
        if document is None or document.stamp is None:
            return

        def look(_: Progress) -> tuple[Stamp, bool]:
            stamp = stamp_of(document.path)
            return stamp, stamp == document.stamp

        self._session.jobs.submit(SAVE, "", look, lambda found: self._react(document, *found))

    def _react(self, document: Document, stamp: Stamp, is_ours: bool) -> None:
        session = self._session
        if document is not session.document or stamp == self._seen or session.storage.is_loading:
            return
        self._seen = stamp
        if is_ours:
            session.announce(Change.SAVED)
        elif stamp is None:
            self._report_loss(document)
        elif document.modified:
            self.offer_choices(document)
        else:
            self.reload()

    def _report_loss(self, document: Document) -> None:
        session = self._session
        offers = (("Save it again", lambda: session.storage.save(document, document.save_path)),)
        session.on_message(
            Message(
                f"{Path(document.path).name} is no longer on disk.",
                offers=offers if document.save_path else (),
                lasts=lambda: session.document is document and self._seen is None,
            )
        )

    def reload(self) -> None:
        """Keeps the pins, the panes and the camera. Unsaved edits are lost."""
        session = self._session
        document = session.opened
        restore_view: list[Callable[[], None]] = []

        def setup() -> Setup:
            restore_view.append(self.keep_view())
            return session.setup()

        def failed(error: str) -> None:
            seen = self._seen
            text = f"The file on disk does not open, so the map shows it as it was. {error}"
            session.on_message(
                Message(
                    text, is_error=True, lasts=lambda: session.document is document and self._seen == seen
                )
            )

        session.storage.load(
            lambda progress: read_document(document.location, document.file_profile, progress),
            setup,
            lambda: restore_view.pop()(),
            failed,
        )

    def offer_choices(
        self, document: Document, opening: str = "", then: Callable[[], None] = lambda: None
    ) -> None:
        """`then` follows once the user's version is saved."""
        session = self._session
        storage = session.storage
        name = Path(document.path).name
        stamp = document.stamp

        def keep_both() -> None:
            path = _free_name_beside(Path(document.path))

            def saved() -> None:
                session.on_message(Message(f"Your version is now {path.name}. {name} is as it was on disk."))
                then()

            storage.save(document, str(path), saved)

        offers = [("Keep both", keep_both), ("Reload and lose mine", self.reload)]
        if document.save_path:
            offers.append(
                ("Overwrite it", lambda: storage.save(document, document.path, then, overwrite=True))
            )
        session.on_message(
            Message(
                f"{opening}{name} has changed on disk, and differs from your version here.",
                offers=tuple(offers),
                lasts=lambda: session.document is document and document.stamp == stamp,
                topic="changed on disk",
            )
        )


def _free_name_beside(path: Path) -> Path:
    names = (f"{stem(path)}-mine{f'-{number}' if number > 1 else ''}.gpr" for number in count(1))
    return next(path.with_name(name) for name in names if not path.with_name(name).exists())
