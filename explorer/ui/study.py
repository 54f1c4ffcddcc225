"""The study on the open graph. A click on a point opens that query on the map."""

from pathlib import Path
from typing import Any

import pyqtgraph
import PySide6  # noqa: F401  (first, so that pyqtgraph picks it)
from PySide6.QtWidgets import QDialog, QFileDialog, QSpinBox, QWidget

from explorer.engine.catalogue import METHODS, Options
from explorer.model.runs import Pins
from explorer.model.session import Change, Message
from explorer.study.experiments import QUERIES, Experiment, compare_methods, ratio
from explorer.support.progress import Progress
from explorer.support.text import duration
from explorer.ui.panels.queue_chart import dress_plot
from explorer.ui.stage import Stage
from explorer.ui.widgets import Table, box, button, having, text_label

_COLOURS = dict(
    zip(METHODS, ("accent", "backward_fresh", "only_a", "only_b", "muted", "twice"), strict=False)
)
_SYMBOLS = "ostd+x"
_PLOTS = {"seconds": ("search time, ms", 1e3), "settled": ("states settled", 1)}


class StudyWindow(QDialog):
    def __init__(self, parent: QWidget, stage: Stage) -> None:
        super().__init__(parent)
        having(self, windowTitle="Study")
        self._stage, self._session = stage, stage.session
        self.experiment: Experiment | None = None
        self.queries = having(
            QSpinBox(minimum=1, maximum=100000, value=QUERIES, suffix=" queries"), accessibleName="Queries"
        )
        self.seed = having(QSpinBox(maximum=2**31 - 1, value=1, prefix="seed "), accessibleName="Seed")
        for field in (self.queries, self.seed):
            field.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        self.start, self._save = button("Run", self._run), button("Save the report…", self._save_report)
        self.verdict = text_label(tone="muted", wraps=True)
        self.plots = {column: pyqtgraph.PlotWidget() for column in _PLOTS}
        self.table = Table(
            "Means",
            ("Method", "Search", "/ node splitting", "Settled", "Relaxed", "Prepare"),
            numeric=range(1, 6),
        )
        layout = box(
            box(self.queries, self.seed, self.start, None, self._save),
            self.verdict,
            box(*self.plots.values()),
            self.table,
            down=True,
            margin=10,
        )
        layout.setStretch(2, 3)
        layout.setStretch(3, 2)
        self.setLayout(layout)
        self.resize(940, 660)
        self._session.listen(Change.DOCUMENT | Change.BANS, self._forget)
        stage.theme_changed.connect(lambda: self._show(self.experiment))
        self._show(None)

    def _forget(self) -> None:
        self._session.jobs.cancel("study")
        self._show(None)

    def _run(self) -> None:
        if document := self._session.document:
            request = (document.graph, self.queries.value(), self.seed.value())
            self._show(None)
            self.verdict.setText("Running. The main window shows the progress, and can cancel.")
            self._session.jobs.submit(
                "study", "Studying", lambda progress: compare_methods(*request, progress), self._show
            )

    def _show(self, experiment: Experiment | None) -> None:
        self.experiment, theme = experiment, self._stage.theme
        self._save.setEnabled(experiment is not None)
        for column, plot in self.plots.items():
            plot.clear()
            dress_plot(plot, theme)
            plot.setLabel("left", _PLOTS[column][0])
            plot.setLabel("bottom", "states that node splitting settles")
            plot.addLegend(offset=(8, 4), verSpacing=-6).setLabelTextColor(theme["text"])
        if experiment is None:
            self.verdict.setText(
                "Runs all methods, on-line and off-line, on the same random queries in the open graph."
            )
            self.table.show_rows([])
            return
        faults, reference = experiment.disagreements(), experiment.series[Options()]
        self.verdict.setText(
            faults[0]
            if faults
            else "The exact methods agree on every query. Click a point to see its query on the map."
        )
        for number, method in enumerate(METHODS):
            for column, plot in self.plots.items():
                values, colour = (
                    experiment.series[Options(method)].column(column) * _PLOTS[column][1],
                    theme[_COLOURS.get(method, "text")],
                )
                style = {
                    "symbol": _SYMBOLS[number % len(_SYMBOLS)],
                    "size": 7,
                    "pen": None,
                    "brush": colour,
                    "name": METHODS[method].label,
                }
                points = pyqtgraph.ScatterPlotItem(
                    reference.column("settled"), values, hoverable=True, hoverSize=12, tip=None, **style
                )
                points.sigClicked.connect(lambda _, spots, __, method=method: self._open_query(method, spots))
                plot.addItem(points)
        self.table.show_rows(
            [
                (
                    options.label,
                    duration(series.mean("seconds")),
                    f"{ratio(series.mean('seconds'), reference.mean('seconds')):.2f}",
                    *(f"{series.mean(column):,.0f}" for column in ("settled", "relaxed")),
                    duration(series.preparation_seconds),
                )
                for options, series in experiment.series.items()
            ]
        )

    def _open_query(self, method: str, spots: Any) -> None:
        if self.experiment and (document := self._session.document):
            source, target = map(document.graph.node_index, self.experiment.pairs[spots[0].index()])
            self._session.choose(Options(method))
            self._session.set_pins(Pins((source,), (target,)))
            self._stage.fit()

    def _save_report(self) -> None:
        if (experiment := self.experiment) and (
            folder := QFileDialog.getExistingDirectory(self, "A folder for the report")
        ):

            def write(progress: Progress) -> None:
                from explorer.study.report import write_report  # matplotlib is slow to load

                write_report(Path(folder), [experiment], [], progress)

            done = Message(f"The report is {Path(folder) / 'report.html'}")
            self._session.jobs.submit(
                "export", "Writing the report", write, lambda _: self._session.on_message(done), replace=False
            )
