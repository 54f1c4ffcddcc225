"""The route's streets and turns, why it is not shorter, and why it does not go another way."""

import numpy as np
from PySide6.QtWidgets import QWidget

from explorer.features.detours.logic.finder import Explanation
from explorer.features.detours.logic.obstacles import Obstacle
from explorer.features.detours.logic.other_way import WHY_NOT
from explorer.features.route.logic.directions import Stretch, directions, has_lengths, summary
from explorer.model.geometry.curves import lengths_along, point_at
from explorer.model.lanes import Lane
from explorer.model.messages import Change
from explorer.model.search.pane_search import Run
from explorer.support.text import cost_text, distance
from explorer.ui.panels.panel import Panel
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import box, show_text, text_label
from explorer.ui.widgets.table import Table

_DIRECTIONS = Lane("directions")
_MEANINGS = {
    "Time": "Turn costs included. A stop and the arrival show the total so far.",
    "Cost": "Turn costs included. A stop and the arrival show the total so far.",
    "Turns": "The part of that which is paid for turning.",
}


class DirectionsPanel(Panel):
    def __init__(self, stage: Stage) -> None:
        super().__init__("Directions", stage, Change.ANSWER | Change.PANES | Change.FOCUS)
        self._run: Run | None = None
        self._stretches: list[Stretch] = []
        self._explanation: Explanation | None = None

    def build(self, body: QWidget) -> None:
        self.summary = text_label(tone="heading", wraps=True)
        questions = box(self.command_button("detour"), self.command_button(WHY_NOT))
        self.verdict = text_label(wraps=True)
        self.obstacles = Table("Obstacles", ("", "In the way"), stretch=1)
        self.obstacles.horizontalHeader().hide()
        self.obstacles.wrap_rows()
        self.obstacles.fit_height(most_rows=4)
        self.obstacles.pointed.connect(lambda row: self.focus.light(self._edges_barred(row)))
        self.obstacles.selected.connect(self._select_obstacle)
        self.obstacles.chosen.connect(lambda row: self.stage.camera.show(self._obstacle_point(row)))
        self.streets = Table(
            "Directions",
            ("Turn", "Street", "", "", ""),
            stretch=1,
            numeric=(2, 3, 4),
            spare=(4,),
            meanings=_MEANINGS,
        )
        self.streets.wrap_rows()
        self.streets.pointed.connect(lambda row: self.focus.light(self._edges_driven(row), is_run=False))
        self.streets.selected.connect(self._select_stretch)
        self.streets.chosen.connect(lambda row: self.stage.camera.show(self._points_of(row)))
        parts = (self.summary, questions, self.verdict, self.obstacles, self.streets)
        body.setLayout(layout := box(*parts, down=True, margin=8))
        layout.setStretchFactor(self.streets, 1)
        self.stage.theme_changed.connect(lambda: self._list(self._stretches))
        self.forget()

    def forget(self) -> None:
        self._show_run(None)
        self._show_explanation(None)

    def refresh(self) -> None:
        if (run := self.session.run()) is not self._run:
            self._show_run(run)
        explanation = self.stage.explainer.detours.explanation
        if explanation is not self._explanation:
            self._show_explanation(explanation)
        if explanation is None:
            show_text(self.verdict, self.stage.hint() if self.focus.look.tool == WHY_NOT else "")

    # What is in the way

    def _show_explanation(self, explanation: Explanation | None) -> None:
        self._explanation = explanation
        found = explanation.obstacles if explanation else ()
        show_text(self.verdict, explanation.sentence if explanation else "")
        self.obstacles.setVisible(bool(found))
        self.obstacles.show_rows([(str(number), _described(each)) for number, each in enumerate(found, 1)])

    def _edges_barred(self, row: int) -> tuple[int, ...]:
        """None for a road that the graph lacks."""
        if self._explanation is None or row < 0:
            return ()
        edges = self.session.opened.graph.find_edges(self._explanation.obstacles[row].edge_ids)
        return tuple(edges.tolist()) if edges.min() >= 0 else ()

    def _obstacle_point(self, row: int) -> np.ndarray:
        assert self._explanation is not None and self._explanation.ghost is not None
        return self._explanation.ghost.obstacles[row : row + 1]

    def _select_obstacle(self, row: int) -> None:
        edges = self._edges_barred(row)
        self.focus.select(edges, points=None if edges else self._obstacle_point(row))

    # The streets

    def _show_run(self, run: Run | None) -> None:
        self.session.jobs.cancel(_DIRECTIONS)
        self._run = run
        self._list([])
        self.subject.setText(run.options.label if run else "")
        self.summary.setText(summary(run.graph, run.result) if run else "Place a source and a target first.")
        if run:
            self.session.jobs.submit(
                _DIRECTIONS, "", lambda _: directions(run.graph, run.atlas, run.result), self._list
            )

    def _list(self, stretches: list[Stretch]) -> None:
        self._stretches = stretches
        unit = self._run.graph.unit if self._run else ""
        with_lengths = bool(self._run and has_lengths(self._run.graph))
        with_turns = any(each.turn_cost for each in stretches)
        self.streets.rows.headings = (
            "Turn",
            "Street",
            "Length" if with_lengths else "",
            "Time" if unit == "s" else "Cost",
            "Turns" if with_turns else "",
        )
        rows = [
            (
                each.turn,
                each.street,
                distance(round(each.length)) if with_lengths else "",
                cost_text(each.cost, unit),
                cost_text(each.turn_cost, unit) if each.turn_cost else "",
            )
            for each in stretches
        ]
        self.streets.show_rows(
            rows, [None if each.edges else self.stage.theme["accent"] for each in stretches]
        )

    def _edges_driven(self, row: int) -> tuple[int, ...]:
        return tuple(self._stretches[row].edges) if row >= 0 else ()

    def _points_of(self, row: int) -> np.ndarray:
        assert self._run is not None
        atlas, stretch = self._run.atlas, self._stretches[row]
        if stretch.end is None:
            return atlas.line_of(stretch.edges)
        edge, fraction = stretch.end
        line = atlas.line_of([edge])
        return point_at(line, fraction * lengths_along(line)[-1])[0][None]

    def _select_stretch(self, row: int) -> None:
        edges = self._edges_driven(row)
        self.focus.select(edges, is_run=False, points=None if edges else self._points_of(row))


def _described(obstacle: Obstacle) -> str:
    joint = ", " if obstacle.where.startswith("on ") else ": "
    title = joint.join(filter(None, [obstacle.what, obstacle.where]))
    return "\n".join(filter(None, [title, obstacle.source]))
