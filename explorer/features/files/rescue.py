"""Keeps the journal of unsaved work, and offers back what a crashed window left behind."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject

from explorer.features.files.logic import journal
from explorer.model.document.open_document import OpenDocument, TripChange
from explorer.model.messages import Message, Messages
from explorer.model.search.panes import Panes
from explorer.model.workspace.storage import Storage
from explorer.support.jobs import Jobs, Lane
from explorer.support.progress import Progress
from explorer.ui.host.files import Files

_JOURNAL = Lane("journal", queues=True, must_finish=True, outlives_graph=True)


def _lock(path: Path) -> QLockFile | None:
    """A lock outlives its process only as a stale one, which tells a crash from another open window."""
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock if lock.tryLock(0) else None


class Rescue(QObject):
    def __init__(
        self,
        parent: QObject,
        jobs: Jobs,
        messages: Messages,
        document: OpenDocument,
        panes: Panes,
        storage: Storage,
        files: Files,
    ) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self._messages = messages
        self._document = document
        self._storage = storage
        self._files = files
        self._path = journal.new_journal()
        self._locks = {self._path: _lock(self._path)}
        self._is_written = False
        self._latest: object = None  # of several records that wait, only this one is written
        self._restored: Path | None = None  # it stays until its work is in our own journal, or saved
        for signal in (document.opened, document.saved, document.edited, document.captioned, panes.changed):
            signal.connect(self._record, priority=-1)  # once the panes have followed the document
        document.trip_changed.connect(self._follow_trip)
        jobs.closed.connect(self._close)
        self._offer_journals()

    def _follow_trip(self, change: TripChange) -> None:
        if change is not TripChange.DRAGGED:
            self._record()

    def _record(self) -> None:
        self._latest = ticket = object()
        if not self._document.modified:
            self._discard()
            return
        self._is_written = True
        document = self._document.current
        graph = document.to_store(document.version)
        view = journal.about(document) | self._storage.present_view()
        restored = self._restored

        def work(progress: Progress) -> bool:
            if is_latest := self._latest is ticket:
                journal.record(self._path, graph, view, progress)
            return is_latest

        def done(is_written: bool) -> None:
            if is_written and restored:
                self._forget(restored)

        def failed(error: str) -> None:
            self._messages.complain(f"Your edits cannot be kept safe from a crash, so save soon. {error}")

        self._jobs.submit(_JOURNAL, "", work, done, failed)

    def _discard(self) -> None:
        if self._is_written:
            self._is_written = False
            self._jobs.submit(_JOURNAL, "", lambda _: journal.discard(self._path))
        if self._restored:
            self._forget(self._restored)

    def _forget(self, path: Path) -> None:
        journal.discard(path)
        self._restored = None

    def _offer_journals(self) -> None:
        """Offers all that no window holds, so that one which does not open hides no other."""
        for path in journal.journals():
            if path not in self._locks and (lock := _lock(path)):
                self._locks[path] = lock
                self._offer(path)

    def _offer(self, path: Path) -> None:
        def restored() -> None:
            self._restored = path
            self._record()

        def failed(error: str) -> None:
            if error:
                self._messages.complain(f"The unsaved edits are kept, but they do not open. {error}")

        def restore() -> None:
            read = partial(journal.recover, path)
            self._files.unless_edits_are_lost(lambda: self._storage.load(read, restored, failed))

        offers = (("Restore them", restore), ("Discard them", lambda: journal.discard(path)))
        text = f"Edits to “{journal.title_of(path)}” were not saved last time."
        self._messages.post(Message(text, False, offers, path.exists, topic=str(path)))

    def _close(self) -> None:
        """The workers have stopped, and the user has saved or given up the edits."""
        journal.discard(self._path)
        for lock in filter(None, self._locks.values()):
            lock.unlock()
