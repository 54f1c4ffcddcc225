"""Every contestant's figures for the present trip, whether it has a pane or not."""

from collections.abc import Callable
from typing import NamedTuple

from psygnal import Signal

from explorer.engine.catalogue import METHODS, Options
from explorer.engine.trip import Trip
from explorer.features.compare.logic.comparison import Figures, blur, compare
from explorer.graph.graph import Graph
from explorer.model.document.engines import Engines
from explorer.model.document.open_document import OpenDocument
from explorer.model.document.setup import Contestant
from explorer.model.lanes import SEARCH, patience_for
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.panes import Panes
from explorer.model.search.searches import Searches
from explorer.model.search.timing import UNTIMED
from explorer.support.jobs import Jobs, Lane
from explorer.support.progress import Progress
from explorer.support.text import cost_text, duration

_STANDINGS = Lane("standings")

FIGURE_NAMES = ("Cost", "Settled", "Relaxed", "Queue", "Search", "Prepare", "States", "Arcs")


class Reading(NamedTuple):
    """One figure of one contestant."""

    value: float = 0
    text: str = ""


class Standings:
    changed = Signal()

    def __init__(self, jobs: Jobs, document: OpenDocument, panes: Panes, searches: Searches) -> None:
        self._jobs = jobs
        self._document = document
        self._panes = panes
        self._searches = searches
        self._figures: dict[tuple[Graph, Options], Figures] = {}
        self._trip = Trip()  # that the figures are of
        self.blur = ""  # why the methods look alike on the active graph
        self.failure = ""  # why some have no figures
        for signal in (searches.changed, panes.changed, panes.graph_changed):
            signal.connect(self.update)

    def of(self, contestant: Contestant) -> Figures | None:
        if not self._document.is_open or self._trip != self._document.trip:
            return None
        figures = self._figures.get((self._panes.engines_of(contestant).graph, contestant.options))
        search = self._search_of(contestant)
        is_of_another_run = figures and search and search.result is not figures.result
        return None if is_of_another_run else figures

    def _search_of(self, contestant: Contestant) -> PaneSearch | None:
        return self._searches.of(contestant) if contestant.has_pane else None

    def table(self) -> Callable[[Progress], list[Figures]]:
        """Returns the job that lists every method and pane on the active graph, with the figures shown."""
        panes, trip = self._panes, self._document.trip
        engines = panes.engines_of(panes.active)
        searches = [search for search in self._searches.shown if search.graph is engines.graph]
        variants = list(dict.fromkeys([*map(Options, METHODS), *(search.options for search in searches)]))
        listed = (self.of(each) for each in panes.contestants if panes.engines_of(each) is engines)
        known = {figures.options: figures for figures in listed if figures}

        def work(progress: Progress) -> list[Figures]:
            lacking = [options for options in variants if options not in known]
            found = known | {row.options: row for row in compare(engines, trip, lacking, progress, searches)}
            return [found[options] for options in variants]

        return work

    def readings(self, contestant: Contestant) -> dict[str, Reading]:
        """Returns those of its final figures that are known by now, by name."""
        figures, search = self.of(contestant), self._search_of(contestant)
        if (known := search or figures) is None:
            return {}
        result, answer = known.result, self._searches.answer
        counts = {"Settled": result.settled, "Relaxed": result.relaxed}
        times = {"Search": result.seconds}
        if figures:
            counts |= {"Queue": figures.largest_queue, "States": figures.states, "Arcs": figures.arcs}
            times["Prepare"] = figures.preparation_seconds
        mark = "" if result.compiled else "*"
        unit = self._panes.variant_of(contestant).graph.unit
        readings = {
            "Cost": Reading(result.cost, cost_text(result.cost, unit)),
            **{name: Reading(count, f"{count:,}") for name, count in counts.items()},
            **{name: Reading(seconds, duration(seconds) + mark) for name, seconds in times.items()},
        }
        if search and answer and search not in answer.timed:
            readings["Search"] = Reading(text=UNTIMED)
        return readings

    def warning(self, contestant: Contestant) -> str:
        """Returns what is wrong with its answer. A pane does not give that away while it is replayed."""
        if self._search_of(contestant):
            return "".join(self._searches.live_summary(contestant).warnings[:1])
        figures = self.of(contestant)
        return f"⚠ {figures.verdict}." if figures and figures.flawed else ""

    def update(self) -> None:
        """Forgets what is out of date, and has a worker find what is lacking."""
        self._jobs.cancel(_STANDINGS)
        self.failure = ""
        if not self._document.is_open:
            return
        panes, answer = self._panes, self._searches.answer
        graphs = {panes.engines_of(contestant).graph for contestant in panes.contestants}
        is_same_trip = answer is not None and self._trip == self._document.trip
        self._figures = {
            key: kept for key, kept in self._figures.items() if is_same_trip and key[0] in graphs
        }
        self._trip = self._document.trip
        if panes.side_by_side and not self._jobs.busy(SEARCH):
            self._submit(list(answer.searches.values()) if answer else [])
        self.changed.emit()

    def _submit(self, known: list[PaneSearch]) -> None:
        trip, graph = self._trip, self._panes.graph
        lacking: dict[Engines, list[Options]] = {}
        for contestant in self._panes.contestants if known else ():
            engines = self._panes.engines_of(contestant)
            if self.of(contestant) is None and not engines.must_wait(contestant.options):
                lacking.setdefault(engines, []).append(contestant.options)

        def work(progress: Progress) -> tuple[dict[tuple[Graph, Options], Figures], str]:
            found = {
                (engines.graph, figures.options): figures
                for engines, variants in lacking.items()
                for figures in compare(engines, trip, variants, progress, known)
            }
            return found, blur(graph)

        def done(found: tuple[dict[tuple[Graph, Options], Figures], str]) -> None:
            self._figures |= found[0]
            self.blur = found[1]
            self.changed.emit()

        def stopped(reason: str) -> None:
            self.failure = reason
            self.changed.emit()

        self._jobs.submit(
            _STANDINGS,
            "Comparing the methods" if lacking else "",
            work,
            done,
            lambda error: stopped(f"The comparison failed: {error}"),
            lambda: stopped("The comparison was cancelled."),
            patience_for(graph),
        )
