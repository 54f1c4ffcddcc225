"""A pane's method picker and figures: a card over a single map, or a strip above one of several."""

from typing import Any, cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QStandardItemModel
from PySide6.QtWidgets import QComboBox, QFrame, QMenu, QToolButton

from explorer.engine.catalogue import METHODS, SPEEDUPS, Options
from explorer.model.runs import figures
from explorer.model.session import Change
from explorer.support.text import cost_text
from explorer.ui.stage import Stage
from explorer.ui.widgets import ShortLabel, box, having, set_flag, show_text, text_label, tool_button, tooltip

_FLAGS = {
    "offline": "Off-line: build the working graph first",
    "minimised": "Minimised: merge equal split nodes",
    "dummy_nodes": "Dummy nodes for several sources and targets",
}


class Card(QFrame):
    def __init__(self, stage: Stage, pane: int, strip: bool) -> None:
        super().__init__()
        having(self, objectName="card")
        self._stage, self._session, self._pane, self._strip = stage, stage.session, pane, strip
        self.setProperty("strip", strip)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)  # or a click on it would place a pin
        self.method = self._picker(
            "Method", "method", {name: (m.label, m.sentence) for name, m in METHODS.items()}
        )
        self.speedup = self._picker(
            "Speed-up", "speedup", {name: (s.title, s.sentence) for name, s in SPEEDUPS.items()}
        )
        self._more, self._remove = QAction("Options", self), QAction("Close this pane", self)
        self._remove.triggered.connect(lambda: self._session.close_panes([pane]))
        menu, more = QMenu(self, toolTipsVisible=True), tool_button(self._more)
        self.flags = {flag: menu.addAction(title) for flag, title in _FLAGS.items()}
        for flag, action in self.flags.items():
            action.setCheckable(True)
            action.triggered.connect(lambda on, flag=flag: self._choose(**{flag: on}))
        more.setMenu(menu)
        more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.sentence, self.cost = (
            text_label(tone="muted", wraps=True),
            text_label(tone="heading" if strip else "large"),
        )
        self.figures = ShortLabel("muted") if strip else text_label(tone="muted", wraps=True)
        self.warning = ShortLabel("warning") if strip else text_label(tone="warning", wraps=True)
        if strip:
            top = box(
                text_label("ABCD"[pane], "heading"),
                self.method,
                self.speedup,
                more,
                None,
                tool_button(self._remove),
            )
            top.setStretchFactor(self.method, 6)
            top.setStretchFactor(self.speedup, 4)
            self.method.setMaximumWidth(280)
            self.speedup.setMaximumWidth(250)
            below = box(self.cost, self.warning, self.figures, spacing=10)
            below.setStretch(1, 1)
            below.setStretch(2, 1)
            self.setLayout(layout := box(top, below, down=True, spacing=2))
            layout.setContentsMargins(8, 4, 4, 2)
        else:
            self.setFixedWidth(310)
            rows = (
                self.method,
                box(self.speedup, more),
                self.sentence,
                self.cost,
                self.figures,
                self.warning,
            )
            self.setLayout(box(*rows, down=True, margin=12))
        self._session.listen(Change.PANES | Change.ANSWER | Change.DOCUMENT, self._refresh)
        stage.theme_changed.connect(self._dress)
        self._dress()
        self._refresh()

    def _dress(self) -> None:
        self._more.setIcon(self._stage.theme.icon("options"))
        self._remove.setIcon(self._stage.theme.icon("close"))

    def _picker(self, name: str, field: str, choices: dict[str, tuple[str, str]]) -> QComboBox:
        picker = having(QComboBox(maxVisibleItems=20), accessibleName=name, minimumWidth=70)
        for value, (title, sentence) in choices.items():
            picker.addItem(title, value)
            picker.setItemData(picker.count() - 1, tooltip(sentence), Qt.ItemDataRole.ToolTipRole)
        picker.activated.connect(lambda _: self._choose(**{field: picker.currentData()}))
        return picker

    def _choose(self, **change: Any) -> None:
        """What no longer fits the new choice is switched off."""
        before = self._session.panes[self._pane]
        options = Options(before.method)._replace(**change)
        for field, value in before._asdict().items():
            if field not in change and not options._replace(**{field: value}).objection():
                options = options._replace(**{field: value})
        self._session.active_pane = self._pane
        self._session.choose(options)

    def _refresh(self) -> None:
        session = self._session
        if self._pane >= len(session.panes):
            return
        options, run = session.panes[self._pane], session.run(self._pane)
        method, speedup = METHODS[options.method], SPEEDUPS[options.speedup]
        self.method.setCurrentIndex(self.method.findData(options.method))
        self.speedup.setCurrentIndex(self.speedup.findData(options.speedup))
        for row, (name, each) in enumerate(SPEEDUPS.items()):
            item, objection = (
                cast(QStandardItemModel, self.speedup.model()).item(row),
                Options(options.method, name).objection(),
            )
            item.setEnabled(not objection)
            item.setToolTip(tooltip(objection or each.sentence))
        self.speedup.setItemText(0, SPEEDUPS["none"].title if method.static else "No speed-up (dynamic)")
        self.method.setToolTip(tooltip(method.sentence))
        self.speedup.setToolTip(tooltip(Options(options.method, "astar").objection() or speedup.sentence))
        for flag, action in self.flags.items():
            change: dict = {flag: True}
            objection = options._replace(**change).objection()
            action.setChecked(getattr(options, flag))
            action.setEnabled(not objection)
            action.setToolTip(tooltip(objection or _FLAGS[flag]))
        self.sentence.setText(method.sentence + (f" {speedup.sentence}" if speedup.module else ""))
        set_flag(self, "active", self._pane == session.active_pane)
        cost = counts = warning = ""
        if run and session.answer:
            cost, counts = cost_text(run.result.cost, session.answer.graph.unit), figures(run)
            cost = (
                "No route" if not run.result.found else cost if session.answer.graph.unit else f"Cost {cost}"
            )
            warning = " ".join(filter(None, [session.answer.remark(run), session.notice(self._pane)]))
        self.cost.setText(cost or " ")
        self.cost.setVisible(bool(cost) or self._strip)
        show_text(self.figures, counts)
        show_text(self.warning, f"⚠ {warning}" if warning else "")
        for label in (self.figures, self.warning):
            label.setToolTip(tooltip(label.text()) if self._strip else "")
        if not self._strip:
            self.setFixedHeight(self.heightForWidth(self.width()))
