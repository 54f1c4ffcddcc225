"""The study on the open graph. A click on a point opens that query on the map."""

from pathlib import Path
from typing import Any

import pyqtgraph
import PySide6  # noqa: F401  (first, so that pyqtgraph picks it)
from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QFileDialog, QSpinBox, QWidget

from explorer.engine.catalogue import METHODS, Options
from explorer.engine.trip import trip_named
from explorer.model.changes import Change, Message
from explorer.model.glossary import MEANINGS
from explorer.model.lanes import EXPORT, Lane
from explorer.study.experiments import QUERIES, Experiment, compare_methods, ratio
from explorer.support.progress import Progress
from explorer.support.text import duration
from explorer.ui.panels.queue_chart import add_to_legend, legend_beside, style_plot
from explorer.ui.panels.table import Table
from explorer.ui.stage import Stage
from explorer.ui.widgets import box, button, having, text_label

_COLOURS = dict(
    zip(METHODS, ("accent", "backward_fresh", "only_a", "only_b", "muted", "twice"), strict=False)
)
_STUDY = Lane("study")
_SYMBOLS = "ostd+x"
_PLOTS = {"seconds": ("search time, ms", 1e3), "settled": ("states settled", 1)}
_INTRODUCTION = "Runs all methods, on-line and off-line, on the same random queries in the open graph."
_HEADINGS = ("Method", "Search", "Ratio", "Settled", "Relaxed", "Prepare")
_MEANINGS = {**MEANINGS, "Search": "The mean time of a query.", "Ratio": "Search time over node splitting's."}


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
        self.start = button("Run", self._run)
        self._stop = button("Cancel", lambda: self._session.jobs.cancel(_STUDY))
        self._save = button("Save the report…", self._save_report)
        self.verdict = text_label(tone="muted", wraps=True)
        self.plots = {column: pyqtgraph.PlotWidget() for column in _PLOTS}
        self._legend = legend_beside(self.plots["settled"])
        self.table = Table("Means", _HEADINGS, numeric=range(1, 6), spare=(5, 4), meanings=_MEANINGS)
        charts = box(*self.plots.values(), spacing=0)
        charts.setStretch(0, 3)
        charts.setStretch(1, 5)
        controls = box(self.queries, self.seed, self.start, self._stop, None, self._save)
        layout = box(controls, self.verdict, charts, self.table, down=True, margin=10)
        layout.setStretch(2, 3)
        layout.setStretch(3, 2)
        self.setLayout(layout)
        self.resize(QSize(1040, 660).boundedTo(self.screen().availableSize()))
        self._session.listen(Change.DOCUMENT | Change.EDIT, self._graph_changed)
        stage.theme_changed.connect(self._draw)
        self._show(None, _INTRODUCTION)

    def _graph_changed(self) -> None:
        outdated = self.experiment is not None or self._session.jobs.busy(_STUDY)
        self._session.jobs.cancel(_STUDY)
        self._show(None, "The graph has changed. Run the study again." if outdated else _INTRODUCTION)

    def _run(self) -> None:
        if document := self._session.document:
            request = (document.graph, self.queries.value(), self.seed.value())
            self._session.jobs.submit(
                _STUDY,
                "Studying",
                lambda progress: compare_methods(*request, progress),
                self._finished,
                lambda error: self._show(None, f"The study failed: {error}"),
                lambda: self._show(None, "The study was cancelled."),
            )
            self._show(None, "Running. The main window shows the progress.")

    def _finished(self, experiment: Experiment) -> None:
        agreement = "The exact methods agree on every query. Click a point to see its query on the map."
        self._show(experiment, next(iter(experiment.disagreements()), agreement))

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
        for number, method in enumerate(METHODS):
            for column, plot in self.plots.items():
                points = pyqtgraph.ScatterPlotItem(
                    series[Options()].column("settled"),
                    series[Options(method)].column(column) * _PLOTS[column][1],
                    symbol=_SYMBOLS[number % len(_SYMBOLS)],
                    size=7,
                    pen=None,
                    brush=theme[_COLOURS.get(method, "text")],
                    hoverable=True,
                    hoverSize=12,
                    tip=None,
                )
                points.sigClicked.connect(lambda _, spots, __, method=method: self._open_query(method, spots))
                plot.addItem(points)
            add_to_legend(self._legend, points, METHODS[method].label)

    def _open_query(self, method: str, spots: Any) -> None:
        if self.experiment and (document := self._session.document):
            source, target = self.experiment.pairs[spots[0].index()]
            self._session.choose(Options(method))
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
            duration(series.mean("seconds")),
            f"{ratio(series.mean('seconds'), reference):.2f}",
            f"{series.mean('settled'):,.0f}",
            f"{series.mean('relaxed'):,.0f}",
            duration(series.preparation_seconds),
        )
        for options, series in experiment.series.items()
    ]
