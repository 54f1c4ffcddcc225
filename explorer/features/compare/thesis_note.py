"""Says when turn costs or the U-turn policy make the methods look alike, and offers the thesis's setting."""

from PySide6.QtWidgets import QCheckBox

from explorer.features.compare.logic.standings import Standings
from explorer.model.search.panes import Panes
from explorer.ui.widgets.basics import box, show_text, text_label, tooltip
from explorer.ui.widgets.section import Section

_EFFECT = "No turn costs, and U-turns anywhere. This holds only here, and is no edit."


class ThesisNote(Section):
    def __init__(self, panes: Panes, standings: Standings) -> None:
        super().__init__(standings.changed)
        self._panes = panes
        self._standings = standings
        self._tick = QCheckBox("The thesis's setting: bans alone")
        self._tick.setToolTip(tooltip(_EFFECT))
        self._tick.clicked.connect(lambda: panes.use_thesis_setting(self._tick.isChecked()))
        self._reason = text_label(tone="muted", wraps=True)
        self.setLayout(box(self._tick, self._reason, down=True, spacing=0))

    def refresh(self) -> None:
        is_on = self._panes.uses_thesis_setting
        self._tick.setChecked(is_on)
        self._tick.setVisible(is_on or bool(self._standings.blur))
        show_text(self._reason, _EFFECT if is_on else self._standings.blur)
