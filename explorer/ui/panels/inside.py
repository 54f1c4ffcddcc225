"""Inside a method: the current step, and the working graph around a junction."""

from PySide6.QtWidgets import QTabWidget, QWidget

from explorer.model.changes import Change
from explorer.model.steps import Step, describe_step
from explorer.support.text import plural
from explorer.ui.panels.panel import Panel
from explorer.ui.panels.table import Table
from explorer.ui.panels.working_view import WorkingView
from explorer.ui.stage import Stage
from explorer.ui.widgets import box, button, page, text_label

_QUEUE = ("Cost", "Node", "Came by")


class InsidePanel(Panel):
    def __init__(self, stage: Stage) -> None:
        super().__init__("Inside", stage, Change.ANSWER | Change.TIME | Change.FOCUS | Change.PANES)
        self._described: tuple = ()
        self._step = Step(None, [], [], 0)

    def build(self, body: QWidget) -> None:
        self.heading, self.taken = (
            text_label(tone="muted", wraps=True),
            text_label(tone="heading", wraps=True),
        )
        self.exits, self.queue_title = (
            Table("Exits", ("Exit", "What happened"), stretch=1),
            text_label(tone="heading"),
        )
        self.exits.wrap_rows()
        self.exits.pointed.connect(self._light)
        self.queue = Table("Queue", (*_QUEUE, ""), stretch=3, numeric=(0,))
        self.working = WorkingView(self.stage)
        self.taken.setContentsMargins(0, 8, 0, 0)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.tabBar().setDrawBase(False)
        self.tabs.addTab(page(self.taken, self.exits, self.queue_title, self.queue, margin=0), "Step")
        self.tabs.addTab(self.working, "Working graph")
        self.tabs.currentChanged.connect(lambda _: self.refresh())
        blocked = button("Next blocked turn", self.stage.jump_to_blocked_turn)
        self._settling = button(
            "When is it settled?", lambda: self.stage.jump_to_settling(self.focus.look.junction or 0)
        )
        self._settling.setToolTip("For the chosen junction. Alt-click or right-click any node does the same.")
        body.setLayout(box(self.heading, self.tabs, box(blocked, self._settling), down=True, margin=8))

    def _light(self, row: int) -> None:
        tried = self._step.tried[row] if row >= 0 else None
        self.focus.light((tried.refused or (tried.edge,)) if tried and tried.edge >= 0 else ())

    def refresh(self) -> None:
        run, theme = self.session.run(), self.stage.theme
        position = self.session.playback.position(run) if run else 0
        self._settling.setEnabled(run is not None and self.focus.look.junction is not None)
        if self.tabs.currentWidget() is self.working:
            self.working.refresh()
        if self._described == (run, position, theme):
            return
        self._described = (run, position, theme)
        self._step = step = describe_step(run, position) if run else Step(None, [], [], 0)
        self.heading.setText(
            f"{run.options.label}, step {position:,} of {run.trace.steps:,}"
            if run
            else "Place a source and a target first."
        )
        taken = step.taken
        exits = f"\nAllowed exits: {taken.allowed}" if taken and taken.allowed else ""
        self.taken.setText(
            f"Took {taken.node} at cost {taken.cost} ({taken.via}){exits}" if taken else "Nothing taken yet"
        )
        names = (
            [
                run.engine.graph.edge_name(tried.edge) if tried.edge >= 0 else "shortcut"
                for tried in step.tried
            ]
            if run
            else []
        )
        rows = [
            (f"⊘ {name}" if tried.refused else name, tried.outcome)
            for name, tried in zip(names, step.tried, strict=True)
        ]
        self.exits.show_rows(rows, [theme["error"] if tried.refused else None for tried in step.tried])
        self.queue_title.setText(f"Queue: {plural(step.queue_size, 'entry', 'entries')}")
        self.queue.rows.headings = (*_QUEUE, "Allowed exits" if run and run.trace.allowed_exits else "")
        self.queue.show_rows(step.queue)
