"""The study on the open graph. A click on a point opens that query on the map."""

from functools import partial
from pathlib import Path
from typing import Any

import pyqtgraph
from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QFileDialog, QMenu, QPushButton, QSpinBox, QWidget

from explorer.engine.catalogue import SPEEDUPS, Options
from explorer.engine.trip import trip_named
from explorer.features.compare.plots import ThemedPlot
from explorer.graph.source.profile import Profile
from explorer.model.document.open_document import OpenDocument
from explorer.model.lanes import EXPORT
from explorer.model.messages import Message, Messages
from explorer.model.search.glossary import MEANINGS
from explorer.model.search.panes import Panes
from explorer.model.search.summary import profile_title
from explorer.model.workspace.editor import Editor
from explorer.study.experiments import QUERIES, Experiment, compare_methods, ratio
from explorer.support.jobs import Jobs, Lane
from explorer.support.progress import Progress
from explorer.support.text import duration
from explorer.ui.map.camera import Camera
from explorer.ui.widgets.basics import box, button, having, menu_text, text_label, tooltip
from explorer.ui.widgets.table import Table
from explorer.ui.widgets.theme import current_theme

_COLOURS = ("accent", "backward_fresh", "only_a", "only_b", "muted", "warning", "allowed", "text", "often")
_STUDY = Lane("study")
_SYMBOLS = ("o", "s", "t", "d", "+", "x", "t1", "p", "star", "t2", "h")
_PLOTS = {"seconds": ("search time, ms", 1e3), "settled": ("states settled", 1)}
_INTRODUCTION = "Runs all methods, on-line and off-line, on the same random queries in the open graph."
_HEADINGS = ("Method", "Wrong", "Search", "Ratio", "Settled", "Relaxed", "Prepare")
_MEANINGS = {
    **MEANINGS,
    "Wrong": "Queries with an illegal route, a longer one than the best, or none where there is one.",
    "Search": "The mean time of a query.",
    "Ratio": "Search time over node splitting's.",
}


class StudyWindow(QDialog):
    def __init__(
        self,
        parent: QWidget,
        jobs: Jobs,
        messages: Messages,
        document: OpenDocument,
        panes: Panes,
        editor: Editor,
        camera: Camera,
    ) -> None:
        super().__init__(parent)
        having(self, windowTitle="Study")
        self._jobs = jobs
        self._messages = messages
        self._panes = panes
        self._editor = editor
        self._camera = camera
        self._profile = Profile()  # of the graph that is studied
        self._is_thesis_setting = False
        self.experiment: Experiment | None = None
        self.queries = having(
            QSpinBox(minimum=1, maximum=100000, value=QUERIES, suffix=" queries"), accessibleName="Queries"
        )
        self.seed = having(QSpinBox(maximum=2**31 - 1, value=1, prefix="seed "), accessibleName="Seed")
        for field in (self.queries, self.seed):
            field.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        self._chosen: list[str] = []  # speed-ups
        self.speedups = QPushButton("Speed-ups")
        self.speedups.setToolTip(
            tooltip("To run as well, on node splitting. Those that panes combine are offered too.")
        )
        self.speedups.setMenu(menu := QMenu(self, toolTipsVisible=True))
        menu.aboutToShow.connect(lambda: self._offer_speedups(menu))
        self.start = button("Run", self._run)
        self._stop = button("Cancel", lambda: self._jobs.cancel(_STUDY))
        self._save = button("Save the report…", self._save_report)
        self.verdict = text_label(tone="muted", wraps=True)
        self.plots = {column: ThemedPlot(self._draw) for column in _PLOTS}
        self.table = Table("Means", _HEADINGS, numeric=range(2, 7), spare=(6, 5), meanings=_MEANINGS)
        charts = box(*self.plots.values(), spacing=0)
        charts.setStretch(0, 3)
        charts.setStretch(1, 5)
        controls = box(self.queries, self.seed, self.speedups, self.start, self._stop, None, self._save)
        layout = box(controls, self.verdict, charts, self.table, down=True, margin=10)
        layout.setStretch(2, 3)
        layout.setStretch(3, 2)
        self.setLayout(layout)
        self.resize(QSize(1040, 700).boundedTo(self.screen().availableSize() * 0.9))
        document.closing.connect(self._graph_changed)
        document.edited.connect(self._graph_changed)
        self._show(None, _INTRODUCTION)

    def _offer_speedups(self, menu: QMenu) -> None:
        menu.clear()
        in_panes = [contestant.options.speedup for contestant in self._panes.contestants]
        for name in dict.fromkeys([*SPEEDUPS, *in_panes, *self._chosen]):
            if name != "none":
                action = menu.addAction(menu_text(SPEEDUPS[name].title))
                action.setData(name)
                action.setToolTip(tooltip(SPEEDUPS[name].sentence))
                action.setCheckable(True)
                action.setChecked(name in self._chosen)
                action.triggered.connect(partial(self._choose_speedup, name))

    def _choose_speedup(self, name: str, *_: object) -> None:
        self._chosen = (
            [other for other in self._chosen if other != name]
            if name in self._chosen
            else [*self._chosen, name]
        )
        self.speedups.setText(f"Speed-ups ({len(self._chosen)})" if self._chosen else "Speed-ups")

    def _graph_changed(self) -> None:
        outdated = self.experiment is not None or self._jobs.busy(_STUDY)
        self._jobs.cancel(_STUDY)
        self._show(None, "The graph has changed. Run the study again." if outdated else _INTRODUCTION)

    def _run(self) -> None:
        self._profile = self._panes.active.profile
        graph = self._panes.engines_of(self._panes.active).graph
        self._is_thesis_setting = graph is not self._panes.graph
        extra = [Options(speedup=name) for name in self._chosen]
        self._jobs.submit(
            _STUDY,
            "Studying",
            partial(compare_methods, graph, self.queries.value(), self.seed.value(), extra=extra),
            self._finished,
            lambda error: self._show(None, f"The study failed: {error}"),
            lambda: self._show(None, "The study was cancelled."),
        )
        self._show(None, "Running. The main window shows the progress.")

    def _finished(self, experiment: Experiment) -> None:
        agreement = "The exact methods agree on every query. Click a point to see its query on the map."
        verdict = next(iter(experiment.disagreements()), agreement)
        if self._is_thesis_setting:
            verdict = f"In the thesis's setting. {verdict}"
        if self._profile.cost:
            verdict = f"{profile_title(self._profile)}. {verdict}"
        if slow := ", ".join(SPEEDUPS[options.speedup].title for options in experiment.left_out):
            verdict += f" Left out, as too slow to prepare on this graph: {slow}."
        self._show(experiment, verdict)

    def _show(self, experiment: Experiment | None, verdict: str) -> None:
        self.experiment = experiment
        self.verdict.setText(verdict)
        self._save.setEnabled(experiment is not None)
        self._stop.setEnabled(self._jobs.busy(_STUDY))
        self.table.show_rows(_means(experiment) if experiment else [])
        self._draw()

    def _draw(self) -> None:
        theme = current_theme()
        for column, plot in self.plots.items():
            plot.start_afresh()
            plot.setLabel("left", _PLOTS[column][0])
            plot.setLabel("bottom", "states that node splitting settles")
        if self.experiment is None:
            return
        series = self.experiment.series
        plotted = [options for options in series if not options.offline]
        for number, options in enumerate(plotted):
            for column, plot in self.plots.items():
                points = pyqtgraph.ScatterPlotItem(
                    series[Options()].column("settled"),
                    series[options].column(column) * _PLOTS[column][1],
                    symbol=_SYMBOLS[number % len(_SYMBOLS)],
                    size=7,
                    pen=None,
                    brush=theme[_COLOURS[number % len(_COLOURS)]],
                    hoverable=True,
                    hoverSize=12,
                    tip=None,
                )
                points.sigClicked.connect(partial(self._open_query, options))
                plot.addItem(points)
            name = options.label if options.speedup == "none" else SPEEDUPS[options.speedup].title
            self.plots["settled"].add_to_legend(points, name)

    def _open_query(self, options: Options, _points: object, spots: Any, _click: object) -> None:
        panes = self._panes
        rows = [row for row in panes.rows if panes.contestants[row].profile == self._profile]
        if not rows:
            self.verdict.setText(f"To see a query, show a pane for {profile_title(self._profile)} again.")
        elif self.experiment:
            source, target = self.experiment.pairs[spots[0].index()]
            same = [row for row in rows if panes.contestants[row].options == options]
            row = same[0] if same else panes.active_row if panes.active_row in rows else rows[0]
            panes.activate(row)
            panes.choose(row, options)
            self._editor.set_trip(trip_named(panes.graph, [source], [target]))
            self._camera.fit()

    def _save_report(self) -> None:
        experiment = self.experiment  # taken first: another graph may open while the dialog is up
        if not experiment or not (
            folder := QFileDialog.getExistingDirectory(self, "A folder for the report")
        ):
            return

        def write(progress: Progress) -> None:
            from explorer.study.report import write_report  # matplotlib is slow to load

            write_report(Path(folder), [experiment], [], progress)

        self._jobs.submit(
            EXPORT,
            "Writing the report",
            write,
            lambda _: self._tell(Message(f"The report is {Path(folder) / 'report.html'}")),
            lambda error: self._tell(Message(error, is_error=True)),
            lambda: self._tell(Message("Writing the report was cancelled.")),
        )

    def _tell(self, message: Message) -> None:
        """In both windows, since either may cover the other."""
        self.verdict.setText(message.text)
        self._messages.post(message)


def _means(experiment: Experiment) -> list[tuple[str, ...]]:
    reference = experiment.series[Options()].mean("seconds")
    return [
        (
            options.label,
            _mistakes(experiment, options),
            duration(series.mean("seconds")) + ("" if series.compiled else " (uncompiled)"),
            f"{ratio(series.mean('seconds'), reference):.2f}",
            f"{series.mean('settled'):,.0f}",
            f"{series.mean('relaxed'):,.0f}",
            duration(series.preparation_seconds),
        )
        for options, series in experiment.series.items()
    ]


def _mistakes(experiment: Experiment, options: Options) -> str:
    mistakes = experiment.mistakes(options)
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in mistakes._asdict().items() if count)
    return f"{sum(mistakes):,} of {len(experiment.pairs):,}: {kinds}" if kinds else "never"
