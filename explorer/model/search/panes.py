"""The contestants, which of them have a pane, and which pane is active."""

from collections.abc import Collection, Sequence

from psygnal import Signal

from explorer.engine.catalogue import METHODS, Options
from explorer.graph.graph import Graph
from explorer.graph.source.profile import Profile
from explorer.model.document.engines import Engines
from explorer.model.document.open_document import OpenDocument
from explorer.model.document.setup import MOST_PANES, Contestant, Workspace
from explorer.model.document.variants import Variant
from explorer.model.geometry.atlas import Atlas
from explorer.model.search.thesis_setting import in_thesis_setting

_FIRST_PANES = ("node-splitting", "edge-graph", "multi-label", "node-edge", "dijkstra")


class Panes:
    """A row is a place in the list of contestants. The sidebar and the tools work on the active row."""

    changed = Signal()  # the contestants, their setting, or which of them are shown
    activated = Signal()
    graph_changed = Signal()  # the active graph is another: opened, edited, or of another profile
    renumbered = Signal()  # just before that, if its nodes and edges have other numbers

    def __init__(self, document: OpenDocument) -> None:
        self._document = document
        self.contestants: tuple[Contestant, ...] = (Contestant(),)
        self.active_row = 0
        self.side_by_side = False  # otherwise only the active contestant is shown
        self.uses_thesis_setting = False  # while they are side by side
        self._announced: Variant | None = None
        document.opened.connect(self._take_setup)
        document.edited.connect(self._follow_graph)

    @property
    def rows(self) -> list[int]:
        """The row of each pane on the screen."""
        return self.ticked_rows if self.side_by_side else [self.active_row]

    @property
    def ticked_rows(self) -> list[int]:
        return [row for row, contestant in enumerate(self.contestants) if contestant.has_pane]

    @property
    def shown(self) -> list[Contestant]:
        return [self.contestants[row] for row in self.rows]

    @property
    def active(self) -> Contestant:
        return self.contestants[self.active_row]

    @property
    def active_pane(self) -> int:
        return self.rows.index(self.active_row)

    @property
    def profiles(self) -> list[Profile]:
        return list(dict.fromkeys(contestant.profile for contestant in self.contestants))

    @property
    def has_room(self) -> bool:
        return len(self.ticked_rows) < MOST_PANES

    def variant_of(self, contestant: Contestant) -> Variant:
        return self._document.current.variants[contestant.profile]

    def engines_of(self, contestant: Contestant) -> Engines:
        """Returns those that it searches with. In the thesis's setting, their graph is not the document's."""
        engines = self.variant_of(contestant).engines
        return in_thesis_setting(engines) if self.side_by_side and self.uses_thesis_setting else engines

    @property
    def variant(self) -> Variant:
        return self.variant_of(self.active)

    @property
    def graph(self) -> Graph:
        return self.variant.graph

    @property
    def atlas(self) -> Atlas:
        return self.variant.atlas

    def activate(self, row: int) -> None:
        if row != self.active_row and self.contestants[row].has_pane:
            self.active_row = row
            self._follow_graph()
            if not self.side_by_side:  # the one pane now shows another contestant
                self.changed.emit()
            self.activated.emit()

    def show_side_by_side(self, wanted: bool) -> None:
        """The first time, the thesis's methods and a baseline get a pane each.

        But a method with a speed-up or an option stands beside its plain form alone, which comes first.
        """
        if wanted == self.side_by_side:
            return
        self.side_by_side = wanted
        plain = Options(self.active.options.method)
        if not wanted:
            self.set(self.contestants)
        elif len(self.contestants) > 1:
            self.set(_with_every_method(self.contestants, self.active.profile))
        elif self.active.options == plain:
            self.set(_with_every_method(self.contestants, self.active.profile, _FIRST_PANES))
        else:
            pair = [Contestant(plain, self.active.profile), self.active]
            self.set(_with_every_method(pair, self.active.profile), active_row=1)

    def use_thesis_setting(self, wanted: bool) -> None:
        self.uses_thesis_setting = wanted
        self.changed.emit()

    def choose(self, row: int, options: Options) -> None:
        """A hidden row that had these options takes the old ones, so that no method leaves the list."""
        contestants = list(self.contestants)
        old = contestants[row]
        for other, contestant in enumerate(contestants):
            if not self.side_by_side and contestant.query == (options, old.profile):
                contestants[other] = contestant._replace(options=old.options)
        contestants[row] = old._replace(options=options.checked())
        self.set(contestants)

    def tick(self, row: int, has_pane: bool) -> None:
        """The last pane stays, and none is added beyond the limit."""
        if self.has_room if has_pane else self.ticked_rows != [row]:
            self._replace(row, self.contestants[row]._replace(has_pane=has_pane))

    def show_working_graph(self, row: int, wanted: bool) -> None:
        self._replace(row, self.contestants[row]._replace(shows_working_graph=wanted))

    def add_copy(self) -> None:
        """Adds the active contestant once more, for the user to give it another vehicle or speed-up."""
        copy = Contestant(*self.active.query, has_pane=self.has_room)
        self.set([*self.contestants, copy], len(self.contestants) if copy.has_pane else None)

    def remove(self, row: int) -> None:
        if self.ticked_rows != [row]:
            active_row = self.active_row - (row < self.active_row)
            self.set([*self.contestants[:row], *self.contestants[row + 1 :]], active_row)

    def untick_others(self) -> None:
        rows = enumerate(self.contestants)
        self.set([contestant._replace(has_pane=row == self.active_row) for row, contestant in rows])

    def set(self, contestants: Sequence[Contestant], active_row: int | None = None) -> None:
        """The document must have a variant for each one's profile."""
        self.contestants = tuple(contestants)
        wanted = self.active_row if active_row is None else active_row
        self.active_row = min(self.ticked_rows, key=lambda row: abs(row - wanted))
        if self._document.is_open:
            self._document.current.keep_variants(self.profiles)
            self._follow_graph()
        self.changed.emit()

    def _replace(self, row: int, contestant: Contestant) -> None:
        self.set([*self.contestants[:row], contestant, *self.contestants[row + 1 :]])

    def _take_setup(self) -> None:
        setup = self._document.current.setup
        self.side_by_side = setup.workspace is Workspace.COMPARE
        self.contestants = _within_limits(setup.contestants)
        self.active_row = setup.active_row
        self.uses_thesis_setting = setup.uses_thesis_setting
        self.set(
            _with_every_method(self.contestants, self.active.profile)
            if self.side_by_side
            else self.contestants
        )

    def _follow_graph(self) -> None:
        if not self._document.is_open or self.variant is self._announced:
            return
        before, self._announced = self._announced, self.variant
        if before is None or before.atlas is not self.atlas:
            self.renumbered.emit()
        self.graph_changed.emit()


def _with_every_method(
    contestants: Sequence[Contestant], profile: Profile, ticked: Collection[str] = ()
) -> list[Contestant]:
    present = {contestant.options for contestant in contestants}
    missing = [name for name in METHODS if Options(name) not in present]
    return [*contestants, *(Contestant(Options(name), profile, name in ticked) for name in missing)]


def _within_limits(contestants: Sequence[Contestant]) -> tuple[Contestant, ...]:
    """Returns them with at least one pane, and none beyond the limit."""
    ticked = [row for row, contestant in enumerate(contestants) if contestant.has_pane][:MOST_PANES] or [0]
    return tuple(contestant._replace(has_pane=row in ticked) for row, contestant in enumerate(contestants))
