"""The strip above each of several maps. Its texts shorten as it narrows, and one menu holds its choices."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QFrame, QMenu, QPushButton, QSizePolicy

from explorer.engine.catalogue import METHODS, Options
from explorer.model.messages import Change
from explorer.model.search.summary import FIGURES_EXPLAINED, Summary, summary_of
from explorer.ui.pickers.choices import Choices, fill_menu, profile_words
from explorer.ui.pickers.clock import ask_for_moment
from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import (
    FittingLabel,
    box,
    fitting,
    menu_text,
    set_flag,
    text_label,
    tool_button,
    tooltip,
)

_GAP = 10
_ROOMY = 420
_BESIDE_TITLE = 104  # the letter, the arrow, the close button and the margins


class Strip(QFrame):
    def __init__(self, stage: Stage, pane: int) -> None:
        super().__init__()
        self.setObjectName("strip")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._stage = stage
        self._session = stage.session
        self._pane = pane
        self._choices = Choices(stage.session, pane)
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._list_choices)
        self.title = QPushButton(flat=True)
        self.title.setAccessibleName(f"Method of pane {'ABCD'[pane]}")
        self.title.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.title.setMenu(self.menu)
        self._close = QAction("Close this pane", self)
        self._close.triggered.connect(lambda: self._session.close_panes([pane]))
        self.cost = text_label(tone="heading")
        self.warning = text_label(tone="warning")
        self.figures = FittingLabel("muted")
        top = box(text_label("ABCD"[pane], "heading"), self.title, None, tool_button(self._close), spacing=4)
        below = box(self.cost, self.warning, self.figures, spacing=_GAP)
        below.setStretch(2, 1)
        layout = box(top, below, down=True, spacing=0)
        layout.setContentsMargins(8, 0, 4, 3)
        self.setLayout(layout)
        self._session.listen(Change.PANES | Change.ANSWER | Change.REFINED | Change.DOCUMENT, self._refresh)
        stage.theme_changed.connect(self._set_icons)
        self._set_icons()
        self._refresh()

    def _set_icons(self) -> None:
        self._close.setIcon(self._stage.theme.icon("close"))

    def _list_choices(self) -> None:
        for submenu in self.menu.findChildren(QMenu):
            submenu.deleteLater()
        self.menu.clear()
        fill_menu(self.menu, self._choices.methods())
        self.menu.addSeparator()
        fill_menu(self.menu.addMenu("Speed-up"), self._choices.speedups())
        fill_menu(self.menu.addMenu("Combine speed-ups"), self._choices.partners())
        fill_menu(self.menu.addMenu("Options"), self._choices.options())
        if self._choices.has_profiles:
            self.menu.addSeparator()
            fill_menu(self.menu.addMenu("Vehicle"), self._choices.vehicles())
            fill_menu(self.menu.addMenu("Day and time"), self._choices.moments(partial(ask_for_moment, self)))
            fill_menu(self.menu.addMenu("Cost"), self._choices.costs())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        session = self._session
        if self._pane >= len(session.panes):
            return
        options = session.panes[self._pane]
        profiles = [layout.wanted for layout in session.layouts]
        apart = profile_words(profiles[self._pane], profiles)
        titles = [" · ".join([*apart, title]) for title in _titles(options)]
        beside = round(_BESIDE_TITLE * self._stage.focus.look.type_scale)
        title = fitting(self.title.fontMetrics(), titles, self.width() - beside)
        self.title.setText(menu_text(title))
        self.title.setToolTip(tooltip(f"{titles[0]}. {METHODS[options.method].sentence}"))
        set_flag(self, "active", self._pane == session.active_pane)
        self._show(summary_of(session, self._pane))

    def _show(self, summary: Summary) -> None:
        length = summary.length if self.width() >= _ROOMY else ""
        self.cost.setText(" · ".join(filter(None, [summary.cost, length])) or " ")
        self.cost.setToolTip(tooltip(f"{summary.length} {summary.winners}".strip()))
        metrics = self.warning.fontMetrics()
        least_figures = metrics.horizontalAdvance(summary.figures[-1]) if summary.figures else 0
        room = self.width() - self.cost.sizeHint().width() - least_figures - 4 * _GAP
        self.warning.setText(fitting(metrics, summary.warnings, max(room, 2 * _GAP)))
        self.warning.setVisible(bool(summary.warnings))
        self.warning.setToolTip(tooltip(next(iter(summary.warnings), "")))
        self.figures.offer(*summary.figures)
        self.figures.setToolTip(
            tooltip(f"{summary.figures[0]}. {FIGURES_EXPLAINED}" if summary.figures else "")
        )


def _titles(options: Options) -> list[str]:
    """A baseline is called one however little room there is."""
    method = METHODS[options.method]
    short = f"{method.title} (baseline)" if method.flaw else method.title
    titles = [options.label, " · ".join([short, *options.details])]
    return titles if method.flaw or not options.details else [*titles, " · ".join(options.details)]
