"""Exporting the route and the graph for other programs."""

from functools import partial

from PySide6.QtWidgets import QWidget

from explorer.engine.catalogue import Options
from explorer.features.files.logic.reports import track_of, write_working_graph
from explorer.formats.gpr.writer import reduced_to_plain, write_plain
from explorer.formats.output import write_pieces
from explorer.formats.routes import write_tracks
from explorer.formats.saving import write_graph
from explorer.model.search.panes import Panes
from explorer.model.search.searches import Searches
from explorer.support.progress import Progress
from explorer.support.text import plural
from explorer.ui.host.files import Files
from explorer.ui.widgets import dialogs

_GRAPHML = {".graphml": "GraphML"}


class DataExports:
    def __init__(self, window: QWidget, files: Files, panes: Panes, searches: Searches) -> None:
        self._window = window
        self._files = files
        self._panes = panes
        self._searches = searches

    def route(self) -> None:
        answer = self._searches.answer
        shown = list(filter(None, map(self._searches.followed, self._panes.shown)))
        if answer is None:
            return

        def write(path: str, _: Progress) -> None:
            tracks = [
                track_of(search.engine, search.result, answer.trip, search.alternative or None)
                for search in shown
            ]
            write_tracks(shown[0].graph, tracks, path)

        self._files.export("Export the route", {".geojson": "GeoJSON", ".gpx": "GPX"}, write)

    def graph(self) -> None:
        self._files.export(
            "Export the graph",
            {".gpr": "GPR graph", **_GRAPHML, ".csv": "Tables", ".geojson": "GeoJSON"},
            partial(write_graph, self._panes.graph),
        )

    def for_osmnx(self) -> None:
        self._files.export(
            "Export for OSMnx", _GRAPHML, partial(write_graph, self._panes.graph, osmnx=True), "-osmnx"
        )

    def plain(self) -> None:
        graph = self._panes.graph
        long = int((graph.bans.lengths > 2).sum())
        question = f"Appendix C cannot say this graph's {plural(long, 'long ban')}. Export without?"
        if long and not dialogs.confirm(self._window, question):
            return

        def write(path: str, progress: Progress) -> str:
            plain, notes = reduced_to_plain(graph, drop_long_bans=True)
            write_pieces(path, write_plain(plain, progress))
            return " ".join(notes)

        self._files.export("Export as plain Appendix C", {".gpr": "GPR graph"}, write, "-plain")

    def working_graph(self, method: str) -> None:
        write = partial(write_working_graph, self._panes.graph, Options(method))
        self._files.export("Export the working graph", _GRAPHML, write, f"-{method}")
