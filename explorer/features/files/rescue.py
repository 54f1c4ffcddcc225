"""Keeps the journal of unsaved edits, and offers back what a crashed window left behind."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject

from explorer.features.files.logic import journal
from explorer.graph.report import Skipped
from explorer.model.document.document import Document, document_of
from explorer.model.document.open_document import OpenDocument
from explorer.model.document.stamps import stamp_of
from explorer.model.messages import Message, Messages
from explorer.model.search.panes import Panes
from explorer.model.workspace.editor import Editor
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
        editor: Editor,
        storage: Storage,
        files: Files,
        report_misfits: Callable[[Sequence[Skipped]], None],
    ) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self._messages = messages
        self._document = document
        self._panes = panes
        self._editor = editor
        self._storage = storage
        self._files = files
        self._report_misfits = report_misfits
        self._path = journal.new_journal()
        self._locks = {self._path: _lock(self._path)}
        self._is_written = False
        document.opened.connect(self._discard)
        document.saved.connect(self._discard)
        document.saved.connect(self._record)
        document.edited.connect(self._record)
        jobs.closed.connect(self._close)
        self._offer_next()

    def _discard(self) -> None:
        if self._is_written:
            self._is_written = False
            self._jobs.submit(_JOURNAL, "", lambda _: journal.discard(self._path))

    def _record(self) -> None:
        if not self._document.modified:
            self._discard()
            return
        self._is_written = True
        document, version = self._document.current, self._panes.variant.version
        entry = (document.title, *document.stored(version.profile), version.graph)

        def failed(error: str) -> None:
            self._messages.complain(f"Your edits cannot be kept safe from a crash, so save soon. {error}")

        work = partial(journal.record, self._path, *entry, waiting=version.waiting)
        self._jobs.submit(_JOURNAL, "", work, failed=failed)

    def _offer_next(self) -> None:
        for path in journal.journals():
            if path not in self._locks and (lock := _lock(path)):
                self._locks[path] = lock
                self._offer(path)
                return

    def _offer(self, path: Path) -> None:
        recovered: list[journal.Recovered] = []

        def read(progress: Progress) -> Document:
            found = journal.recover(path, progress)
            document = document_of(found.saved, found.location, progress, found.profile)
            document.stamp = stamp_of(document.path)
            recovered.append(found)
            return document

        def apply_edits() -> None:
            found = recovered.pop()
            version = replace(self._panes.variant.version, graph=found.edited, waiting=found.waiting)
            self._editor.apply("the restored edits", version)
            # Queued behind the new journal, so that the edits are never in neither.
            self._jobs.submit(_JOURNAL, "", lambda _: journal.discard(path), lambda _: self._offer_next())
            if found.lost:
                self._report_misfits(found.lost)

        def restore() -> None:
            self._files.unless_edits_are_lost(lambda: self._storage.load(read, then=apply_edits))

        def discard() -> None:
            journal.discard(path)
            self._offer_next()

        text = f"Edits to “{journal.title_of(path)}” were not saved last time."
        self._messages.post(
            Message(text, False, (("Restore them", restore), ("Discard them", discard)), path.exists)
        )

    def _close(self) -> None:
        """The workers have stopped, and the user has saved or given up the edits."""
        journal.discard(self._path)
        for lock in filter(None, self._locks.values()):
            lock.unlock()
