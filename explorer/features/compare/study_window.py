"""The study on the open graph. A click on a point opens that query on the map."""

from functools import partial
from pathlib import Path
from typing import Any

import pyqtgraph
from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QFileDialog, QMenu, QPushButton, QSpinBox, QWidget

from explorer.engine.catalogue import SPEEDUPS, Options
from explorer.engine.trip import trip_named
from explorer.features.compare.queue_chart import add_to_legend, legend_beside, style_plot
from explorer.model.lanes import EXPORT, Lane
from explorer.model.messages import Change, Message
from explorer.model.search.glossary import MEANINGS
from explorer.study.experiments import QUERIES, Experiment, compare_methods, ratio
from explorer.support.progress import Progress
from explorer.support.text import duration
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import box, button, having, menu_text, text_label, tooltip
from explorer.ui.widgets.table import Table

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
    def __init__(self, parent: QWidget, stage: Stage) -> None:
        super().__init__(parent)
        having(self, windowTitle="Study")
        self._stage = stage
        self._session = stage.session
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
        self._stop = button("Cancel", lambda: self._session.jobs.cancel(_STUDY))
        self._save = button("Save the report…", self._save_report)
        self.verdict = text_label(tone="muted", wraps=True)
        self.plots = {column: pyqtgraph.PlotWidget() for column in _PLOTS}
        self._legend = legend_beside(self.plots["settled"])
        self.table = Table("Means", _HEADINGS, numeric=range(2, 7), spare=(6, 5), meanings=_MEANINGS)
        charts = box(*self.plots.values(), spacing=0)
        charts.setStretch(0, 3)
        charts.setStretch(1, 5)
        controls = box(self.queries, self.seed, self.speedups, self.start, self._stop, None, self._save)
        layout = box(controls, self.verdict, charts, self.table, down=True, margin=10)
        layout.setStretch(2, 3)
        layout.setStretch(3, 2)
        self.setLayout(layout)
        self.resize(QSize(1040, 700).boundedTo(self.screen().availableSize()))
        self._session.listen(Change.DOCUMENT | Change.EDIT, self._graph_changed)
        stage.theme_changed.connect(self._draw)
        self._show(None, _INTRODUCTION)

    def _offer_speedups(self, menu: QMenu) -> None:
        menu.clear()
        in_panes = [options.speedup for options in self._session.panes]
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
        outdated = self.experiment is not None or self._session.jobs.busy(_STUDY)
        self._session.jobs.cancel(_STUDY)
        self._show(None, "The graph has changed. Run the study again." if outdated else _INTRODUCTION)

    def _run(self) -> None:
        if document := self._session.document:
            request = (document.graph, self.queries.value(), self.seed.value())
            extra = [Options(speedup=name) for name in self._chosen]
            self._session.jobs.submit(
                _STUDY,
                "Studying",
                lambda progress: compare_methods(*request, progress, extra=extra),
                self._finished,
                lambda error: self._show(None, f"The study failed: {error}"),
                lambda: self._show(None, "The study was cancelled."),
            )
            self._show(None, "Running. The main window shows the progress.")

    def _finished(self, experiment: Experiment) -> None:
        agreement = "The exact methods agree on every query. Click a point to see its query on the map."
        verdict = next(iter(experiment.disagreements()), agreement)
        if slow := ", ".join(SPEEDUPS[options.speedup].title for options in experiment.left_out):
            verdict += f" Left out, as too slow to prepare on this graph: {slow}."
        self._show(experiment, verdict)

    def _show(self, experiment: Experiment | None, verdict: str) -> None:
        self.experiment = experiment
        self.verdict.setText(verdict)
        self._save.setEnabled(experiment is not None)
        self._stop.setEnabled(self._session.jobs.busy(_STUDY))
        self.table.show_rows(_means(experiment) if experiment else [])
        self._draw()

    def _draw(self) -> None:
        theme = self._stage.theme
        self._legend.clear()
        self._legend.setLabelTextColor(theme["text"])
        for column, plot in self.plots.items():
            plot.clear()
            style_plot(plot, theme)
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
            add_to_legend(self._legend, points, name)

    def _open_query(self, options: Options, _points: object, spots: Any, _click: object) -> None:
        if self.experiment and (document := self._session.document):
            source, target = self.experiment.pairs[spots[0].index()]
            self._session.choose(options)
            self._session.set_trip(trip_named(document.graph, [source], [target]))
            self._stage.camera.fit()

    def _save_report(self) -> None:
        experiment = self.experiment  # taken first: another graph may open while the dialog is up
        if not experiment or not (
            folder := QFileDialog.getExistingDirectory(self, "A folder for the report")
        ):
            return

        def write(progress: Progress) -> None:
            from explorer.study.report import write_report  # matplotlib is slow to load

            write_report(Path(folder), [experiment], [], progress)

        self._session.jobs.submit(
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
        self._session.on_message(message)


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
