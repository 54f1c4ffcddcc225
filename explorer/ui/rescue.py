"""Keeps the journal of unsaved edits, and offers back what a crashed window left behind."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile

from explorer.graph.graph import Graph
from explorer.graph.profile import Profile
from explorer.model import recovery
from explorer.model.changes import Change, Message
from explorer.model.document import Document, document_of
from explorer.model.lanes import JOURNAL
from explorer.model.session import Session
from explorer.model.stamps import stamp_of
from explorer.support.progress import Progress
from explorer.support.text import plural
from explorer.ui.banner import Banner
from explorer.ui.files import Files


def _lock(journal: Path) -> QLockFile | None:
    """A lock outlives its process only as a stale one, which tells a crash from another open window."""
    with suppress(OSError):
        journal.parent.mkdir(parents=True, exist_ok=True)
    lock = QLockFile(str(journal.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock if lock.tryLock(0) else None


class Rescue:
    def __init__(self, session: Session, files: Files, banner: Banner) -> None:
        self._session, self._files, self._banner = session, files, banner
        self._journal = recovery.new_journal()
        self._locks = {self._journal: _lock(self._journal)}
        self._written = False
        session.listen(Change.DOCUMENT | Change.SAVED, self._start_afresh)
        session.listen(Change.DOCUMENT | Change.SAVED | Change.EDIT, self._record)

    def _start_afresh(self) -> None:
        if self._written:
            self._written = False
            self._session.jobs.submit(JOURNAL, "", lambda _: recovery.discard(self._journal), lambda _: None)

    def _record(self) -> None:
        document = self._session.document
        if document is None or not document.modified:
            self._start_afresh()
            return
        self._written = True
        stored = document.stored
        entry = (document.title, stored.location, stored.profile.cost, stored.graph, document.graph)

        def failed(error: str) -> None:
            self._session.complain(f"Your edits cannot be kept safe from a crash, so save soon. {error}")

        jobs = self._session.jobs
        jobs.submit(
            JOURNAL,
            "",
            lambda progress: recovery.record(self._journal, *entry, progress),
            lambda _: None,
            failed,
        )

    def offer(self) -> None:
        for journal in recovery.journals():
            if journal not in self._locks and (lock := _lock(journal)):
                self._locks[journal] = lock
                self._offer(journal)
                return

    def _offer(self, journal: Path) -> None:
        misfits: list[int] = []
        edited: list[Graph] = []

        def make(progress: Progress) -> Document:
            found = recovery.recover(journal, progress)
            document = document_of(found.saved, found.location, progress, Profile(found.cost))
            document.stamp = stamp_of(document.path)
            edited.append(found.edited)
            misfits.append(found.misfits)
            return document

        def restored() -> None:
            self._session.edit("the restored edits", lambda _: edited.pop())
            # Queued behind the new journal, so that the edits are never in neither.
            self._session.jobs.submit(
                JOURNAL, "", lambda _: recovery.discard(journal), lambda _: self.offer()
            )
            if misfits[-1]:
                self._session.complain(
                    f"The file has changed since: {plural(misfits[-1], 'edit')} no longer fit it."
                )

        def discard() -> None:
            recovery.discard(journal)
            self.offer()

        offers = (
            (
                "Restore them",
                lambda: self._files.unless_edits_are_lost(
                    lambda: self._session.storage.load(make, then=restored)
                ),
            ),
            ("Discard them", discard),
        )
        self._banner.present(
            Message(
                f"Edits to “{recovery.title_of(journal)}” were not saved last time.",
                offers=offers,
                lasts=journal.exists,
            )
        )

    def close(self) -> None:
        """For after the workers have stopped. The user has saved or given up the edits by now."""
        recovery.discard(self._journal)
        for lock in filter(None, self._locks.values()):
            lock.unlock()
