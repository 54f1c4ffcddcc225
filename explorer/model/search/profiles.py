"""Changes the contestants' vehicle, time and cost, without reading the file again."""

from dataclasses import replace
from typing import Any, NamedTuple

from psygnal import Signal

from explorer.engine.catalogue import Options
from explorer.graph.source.profile import Profile
from explorer.model.document.open_document import OpenDocument
from explorer.model.document.setup import Contestant
from explorer.model.document.variants import Variant
from explorer.model.lanes import PROFILE, SEARCH
from explorer.model.messages import Messages
from explorer.model.search.panes import Panes
from explorer.support.jobs import Jobs
from explorer.support.progress import Progress

_A_CITY_SEARCH_SECONDS = 0.04


class _Change(NamedTuple):
    fields: dict[str, Any]
    row: int | None
    like: Profile  # with no row, it is for all that agree with this one in those fields

    def is_for(self, row: int, profile: Profile) -> bool:
        if self.row is not None:
            return row == self.row
        return all(getattr(profile, name) == getattr(self.like, name) for name in self.fields)


class ProfileSwitch:
    """A contestant keeps its profile until the new one's graph is ready."""

    changed = Signal()  # what is being waited for

    def __init__(self, jobs: Jobs, messages: Messages, document: OpenDocument, panes: Panes) -> None:
        self._jobs = jobs
        self._messages = messages
        self._document = document
        self._panes = panes
        self._pending: list[_Change] = []
        self._row_count = 0
        panes.changed.connect(self._follow_rows)

    @property
    def is_possible(self) -> bool:
        return self._document.is_open and self._document.current.has_profiles

    def wanted(self) -> list[Profile]:
        """Returns each row's profile as it will be once the switch is done."""
        profiles = [contestant.profile for contestant in self._panes.contestants]
        for change in self._pending:
            for row, profile in enumerate(profiles):
                if change.is_for(row, profile):
                    profiles[row] = replace(profile, **change.fields)
        return profiles

    def change(self, row: int | None = None, **fields: Any) -> None:
        """Sets fields of one row's profile; with no row, of all that agree with the active one in them."""
        if self.is_possible:
            change = _Change(fields, row, self.wanted()[self._panes.active_row])
            self._pending = [*self._pending, change]
            self._jobs.cancel(PROFILE)
            self._go_on()

    def _follow_rows(self) -> None:
        """Once a row has gone, the others have other numbers, so the changes for single rows are dropped."""
        count_before, self._row_count = self._row_count, len(self._panes.contestants)
        if self._row_count < count_before and self._pending:
            self._pending[:] = [change for change in self._pending if change.row is None]
            self.changed.emit()

    def _go_on(self) -> None:
        rows = zip(self._panes.contestants, self.wanted(), strict=True)
        contestants = [contestant._replace(profile=profile) for contestant, profile in rows]
        variants = self._document.current.variants
        if missing := [contestant for contestant in contestants if contestant.profile not in variants]:
            self._build(missing)
            self.changed.emit()
        else:
            self._pending = []
            self._panes.set(contestants)
            self.changed.emit()
            self._jobs.await_briefly(SEARCH, _A_CITY_SEARCH_SECONDS)

    def _build(self, contestants: list[Contestant]) -> None:
        document = self._document.current
        version = document.version
        pending = self._pending
        model = self._panes.variant
        shown = {contestant.options.method for contestant in self._panes.shown}

        def work(progress: Progress) -> dict[Profile, Variant]:
            variants = {
                profile: model.under(profile, progress) for profile in {c.profile for c in contestants}
            }
            for contestant in contestants:  # here, so that the new map and its route arrive together
                if contestant.options.method in shown:
                    variants[contestant.profile].engines.get(Options(contestant.options.method), progress)
            return variants

        def done(variants: dict[Profile, Variant]) -> None:
            was_edited = document.version is not version
            for profile, variant in variants.items():
                document.variants[profile] = variant.at(document.version) if was_edited else variant
            self._go_on()

        def give_up() -> None:
            if self._pending is pending:  # otherwise a further change has taken these along
                self._pending = []
                self.changed.emit()

        def failed(error: str) -> None:
            give_up()
            self._messages.complain(error)

        self._jobs.submit(PROFILE, "Applying the rules", work, done, failed, give_up)
