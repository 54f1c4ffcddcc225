"""Opening, reloading and saving documents, in the background."""

import os
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from psygnal import Signal

from explorer.formats.networks.columns import UnclearColumns
from explorer.formats.output import file_type
from explorer.formats.project.project import ENDING, MissingSource, refitted
from explorer.formats.saving import write_graph, write_project
from explorer.graph.edits.edit_list import needless_edits
from explorer.graph.graph import Graph
from explorer.graph.source.profile import Profile
from explorer.model.document.document import Document, document_of
from explorer.model.document.open_document import OpenDocument
from explorer.model.document.setup import Contestant, Setup, Workspace
from explorer.model.document.stamps import stamp_of
from explorer.model.document.stored_setup import stored_setup
from explorer.model.document.trip_edits import anchored
from explorer.model.geometry.atlas import Atlas
from explorer.model.lanes import LOAD, SAVE
from explorer.model.messages import Message, Messages
from explorer.model.search.panes import Panes
from explorer.model.search.playback import Playback
from explorer.model.workspace.editor import Editor
from explorer.model.workspace.lessons import lesson_of
from explorer.model.workspace.mode import Mode
from explorer.model.workspace.reading import read_document, read_source
from explorer.support.jobs import Jobs
from explorer.support.progress import Progress

Reader = Callable[[Progress, str], Document]  # it is told where the user found a missing source, if anywhere


class Storage:
    # The file has changed on disk, and so has the document. It carries what was to follow a refused save.
    conflicted = Signal(Document, object)
    source_missing = Signal(MissingSource, object)  # with what tries again, given the source's path
    columns_unclear = Signal(UnclearColumns)

    def __init__(
        self,
        jobs: Jobs,
        messages: Messages,
        document: OpenDocument,
        panes: Panes,
        mode: Mode,
        playback: Playback,
        editor: Editor,
        warm_up: Callable[[Atlas], None],
    ) -> None:
        """`warm_up` runs in the worker before a map is first shown, to compile what draws it."""
        self._jobs = jobs
        self._messages = messages
        self._document = document
        self._panes = panes
        self._mode = mode
        self._playback = playback
        self._editor = editor
        self._warm_up = warm_up
        self.is_asking: Callable[[], bool] = lambda: False  # while a dialog is open, the graph stays
        self.camera_box: Callable[[], tuple[float, ...]] = tuple
        self._held_back: Callable[[], None] | None = None

    def present_setup(self) -> Setup:
        """Returns the setup that leads back to what is shown now."""
        panes, document = self._panes, self._document.current
        return Setup(
            *document.trip.places,
            panes.contestants,
            panes.active_row,
            self._mode.workspace,
            document.caption,
            document.setup.is_paused,
            self.camera_box(),
            panes.uses_thesis_setting,
            self._playback.pace,
            document.trip.turn_at_stops,
        )

    def present_view(self) -> dict[str, Any]:
        """Returns that as a project stores it."""
        return stored_setup(self.present_setup(), self._panes.graph)

    # Opening

    def open(
        self,
        location: str,
        setup: Setup | None = None,
        profile: Profile | None = None,
        then: Callable[[], None] = lambda: None,
        failed: Callable[[str], None] | None = None,
    ) -> None:
        """With no setup, a project has its own. A sample has its lesson's trip unless it is given one."""
        wanted = setup or Setup()
        if (lesson := lesson_of(location)) and not (wanted.sources or wanted.targets):
            setup = replace(wanted, sources=lesson.sources, targets=lesson.targets)

        def read(progress: Progress, located: str) -> Document:
            document = read_document(location, profile or Profile(), progress, located)
            if setup:
                document.setup = setup
                document.caption = document.saved_caption = setup.caption or document.caption
            return document

        self.load(read, then, failed)

    def start(self, make: Callable[[Progress], Graph], setup: Setup | None = None) -> None:
        """Opens the graph that `make` returns, which is in no file."""

        def read(progress: Progress, _: str) -> Document:
            document = document_of(make(progress), progress)
            document.setup = setup or Setup()
            return document

        self.load(read)

    def load(
        self,
        read: Reader,
        then: Callable[[], None] = lambda: None,
        failed: Callable[[str], None] | None = None,
    ) -> None:
        """The open graph stays unless this succeeds."""
        leaving = self._document.current.version if self._document.is_open else None

        def arrived(document: Document) -> None:
            if self._document.modified and (current := self._document.current).version is not leaving:
                text = f"{document.title} is ready, but you have made new edits."
                offers = (("Open it and lose them", lambda: show(document)),)
                self._messages.post(Message(text, False, offers, lambda: self._document.current is current))
            else:
                show(document)

        def show(document: Document) -> None:
            self._show(document)
            then()

        self._read(read, (), arrived, failed)

    def _read(
        self,
        read: Reader,
        profiles: Collection[Profile],
        arrived: Callable[[Document], None],
        failed: Callable[[str], None] | None,
        located: str = "",
    ) -> None:
        """The document arrives with a variant for these profiles, or else for those of its own setup."""

        def work(progress: Progress) -> Document | MissingSource | UnclearColumns:
            try:
                document = read(progress, located)
            except (MissingSource, UnclearColumns) as question:
                return question
            variant = document.variants[document.version.profile]
            wanted = profiles or [each.profile for each in document.setup.contestants if each.profile.cost]
            for profile in set(wanted) - set(document.variants) if document.has_profiles else ():
                document.variants[profile] = variant.under(profile, progress)
            self._warm_up(variant.atlas)
            return document

        def done(found: Document | MissingSource | UnclearColumns) -> None:
            if self.is_asking():
                self._held_back = lambda: done(found)
            elif isinstance(found, UnclearColumns):
                if failed:
                    failed(str(found))
                else:
                    self.columns_unclear.emit(found)
            elif isinstance(found, MissingSource):
                if failed:
                    failed("")
                self.source_missing.emit(found, lambda path: self._read(read, profiles, arrived, None, path))
            else:
                arrived(found)

        self._held_back = None
        self._jobs.submit(LOAD, "Opening", work, done, failed)

    def _show(self, document: Document) -> None:
        graph = document.version.graph
        setup = (
            document.setup if document.setup.contestants else self._with_present_contestants(document.setup)
        )
        contestants = tuple(
            each if each.profile in document.variants else each._replace(profile=document.version.profile)
            for each in setup.contestants
        )
        document.setup = replace(setup, contestants=contestants)
        trip, faults = setup.trip_on(graph)
        document.trip = anchored(trip, graph)
        self._jobs.cancel_where(lambda job: not job.lane.outlives_graph)
        self._document.open(document)
        left_out = [f"A pin was left out: {fault}." for fault in faults[:3]]
        self._messages.post(Message(" ".join([*left_out, *graph.report.warnings]), bool(faults)))

    def _with_present_contestants(self, setup: Setup) -> Setup:
        """The methods that the user chose stay for the next graph. Those that a lesson chose go with it."""
        panes = self._panes
        first = self._document.current.setup if self._document.is_open else Setup()
        ticked = [panes.contestants[row].options for row in panes.ticked_rows]
        if first.caption and ticked == [each.options for each in first.contestants if each.has_pane]:
            return replace(setup, contestants=(Contestant(),))
        methods = dict.fromkeys(each.options for each in panes.contestants)
        contestants = tuple(Contestant(options, has_pane=options in ticked) for options in methods)
        active_row = list(methods).index(panes.active.options)
        workspace = Workspace.COMPARE if panes.side_by_side else Workspace.ROUTE
        return replace(setup, contestants=contestants, active_row=active_row, workspace=workspace)

    @property
    def is_loading(self) -> bool:
        return self._jobs.busy(LOAD) or self._held_back is not None

    def resume(self) -> None:
        """Shows the document that arrived while a dialog was open."""
        if arrive := self._held_back:
            self._held_back = None
            arrive()

    def reload(self, failed: Callable[[str], None] | None = None) -> None:
        """Reads the file again, as a step that can be undone. An imported file keeps its edits."""
        document = self._document.current
        leaving, profiles = document.version, self._panes.profiles
        profile = self._panes.active.profile if document.has_profiles else leaving.source.profile

        def read(progress: Progress, located: str) -> Document:
            if not document.is_imported:
                return read_document(
                    document.location, profile if document.has_profiles else Profile(), progress, located
                )
            stamp = stamp_of(document.path)
            graph = refitted(leaving.graph, read_source(document.location, profile, progress))
            fresh = document_of(graph, progress)
            fresh.stamp = stamp
            if fresh.version.work.edits or fresh.version.work.misfits:
                fresh.saved_version = None
                fresh.has_newer_source = stamp != document.stamp
                needless_edits(graph)
            return fresh

        def arrived(fresh: Document) -> None:
            if document.version is not leaving and not document.is_imported:
                self.conflicted.emit(document, None)
            elif document.version is not leaving or profiles != self._panes.profiles:
                self.reload(failed)
            elif fresh.has_profiles == document.has_profiles and fresh.variants.keys() >= set(profiles):
                self._editor.take_reloaded(fresh)
                text = f"Reloaded {os.path.basename(document.location)}. Undo brings back what you had."
                self._messages.tell(" ".join([text, *fresh.version.graph.report.warnings]))
            else:  # it has become another kind of file
                self._show(fresh)

        self._read(read, profiles, arrived, failed)

    # Saving

    def saver(self) -> Callable[..., None]:
        """Returns what saves the document as it is now, given a path: a project, or else GPR.

        Unless told to `overwrite`, that leaves the document's own file alone if it has changed on disk.
        """
        document, view = self._document.current, self.present_view()
        saved = document.snapshot

        def save(path: str, then: Callable[[], None] = lambda: None, overwrite: bool = False) -> None:
            path = os.path.abspath(path)
            is_own_project = document.is_project and path == document.path
            as_gpr = file_type(path) != ENDING and not is_own_project

            def work(progress: Progress) -> bool:
                is_own = bool(document.path) and os.path.realpath(path) == os.path.realpath(document.path)
                if is_own and not overwrite and stamp_of(path) not in (document.stamp, None):
                    return False
                if as_gpr:
                    write_graph(saved.version.graph, path, progress)
                else:
                    write_project(document.to_store(saved.version), path, progress, view)
                # Set here, so that the next job of this lane sees them.
                document.location = path
                document.stamp = stamp_of(path)
                document.mark_saved(saved, as_gpr)
                return True

            def done(is_saved: bool) -> None:
                if is_saved:
                    self._document.saved.emit()
                    then()
                else:
                    self.conflicted.emit(document, then)

            self._jobs.submit(SAVE, "Saving", work, done)

        return save

    def after_saving(self, act: Callable[[], None]) -> None:
        if self._jobs.busy(SAVE):
            self._jobs.submit(SAVE, "Saving", lambda _: None, lambda _: act())
        else:
            act()
