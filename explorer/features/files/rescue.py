"""Keeps the journal of unsaved edits, and offers back what a crashed window left behind."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QLockFile

from explorer.app.message_area import Banner
from explorer.features.files.logic import journal
from explorer.features.files.misfits import report_misfits
from explorer.model.document.document import Document, document_of
from explorer.model.document.stamps import stamp_of
from explorer.model.lanes import JOURNAL
from explorer.model.messages import Change, Message
from explorer.support.progress import Progress
from explorer.ui.host.files import Files
from explorer.ui.stage import Stage


def _lock(path: Path) -> QLockFile | None:
    """A lock outlives its process only as a stale one, which tells a crash from another open window."""
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock if lock.tryLock(0) else None


class Rescue:
    def __init__(self, stage: Stage, files: Files, banner: Banner) -> None:
        self._stage = stage
        self._session = session = stage.session
        self._files = files
        self._banner = banner
        self._journal = journal.new_journal()
        self._locks = {self._journal: _lock(self._journal)}
        self._written = False
        session.listen(Change.DOCUMENT | Change.SAVED, self._start_afresh)
        session.listen(Change.DOCUMENT | Change.SAVED | Change.EDIT, self._record)

    def _start_afresh(self) -> None:
        if self._written:
            self._written = False
            self._session.jobs.submit(JOURNAL, "", lambda _: journal.discard(self._journal), lambda _: None)

    def _record(self) -> None:
        document = self._session.document
        if document is None or not document.modified:
            self._start_afresh()
            return
        self._written = True
        entry = (document.title, *document.stored, document.graph)
        waiting = document.variant.version.waiting

        def failed(error: str) -> None:
            self._session.complain(f"Your edits cannot be kept safe from a crash, so save soon. {error}")

        jobs = self._session.jobs
        jobs.submit(
            JOURNAL,
            "",
            lambda progress: journal.record(self._journal, *entry, progress, waiting),
            lambda _: None,
            failed,
        )

    def offer(self) -> None:
        for path in journal.journals():
            if path not in self._locks and (lock := _lock(path)):
                self._locks[path] = lock
                self._offer(path)
                return

    def _offer(self, path: Path) -> None:
        recovered: list[journal.Recovered] = []

        def make(progress: Progress) -> Document:
            found = journal.recover(path, progress)
            document = document_of(found.saved, found.location, progress, found.profile)
            document.stamp = stamp_of(document.path)
            recovered.append(found)
            return document

        def restored() -> None:
            found = recovered.pop()
            session = self._session
            session.apply(
                "the restored edits", replace(session.opened.edited(found.edited), waiting=found.waiting)
            )
            # Queued behind the new journal, so that the edits are never in neither.
            session.jobs.submit(JOURNAL, "", lambda _: journal.discard(path), lambda _: self.offer())
            if found.lost:
                report_misfits(self._stage, found.lost)

        def discard() -> None:
            journal.discard(path)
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
                f"Edits to “{journal.title_of(path)}” were not saved last time.",
                offers=offers,
                lasts=path.exists,
            )
        )

    def close(self) -> None:
        """For after the workers have stopped. The user has saved or given up the edits by now."""
        journal.discard(self._journal)
        for lock in filter(None, self._locks.values()):
            lock.unlock()
