"""Says when turn costs or the U-turn policy make the methods look alike, and offers the thesis's setting."""

from explorer.features.compare.logic.comparison import as_in_the_thesis
from explorer.features.compare.logic.standings import Standings
from explorer.model.search.panes import Panes
from explorer.model.search.profiles import ProfileSwitch
from explorer.model.workspace.editor import Editor
from explorer.ui.widgets.basics import box, button, having, show_text, text_label, tooltip
from explorer.ui.widgets.section import Section


class ThesisNote(Section):
    def __init__(self, panes: Panes, editor: Editor, profiles: ProfileSwitch, standings: Standings) -> None:
        super().__init__(standings.changed)
        self._panes = panes
        self._editor = editor
        self._profiles = profiles
        self._standings = standings
        self._blur = text_label(tone="muted", wraps=True)
        self._offer = having(button("Use the thesis's setting", self._use_thesis_setting), objectName="link")
        self._offer.setToolTip(tooltip("Bans alone: no turn costs, and U-turns anywhere."))
        self.setLayout(box(self._blur, box(self._offer, None), down=True, spacing=0))

    def refresh(self) -> None:
        show_text(self._blur, self._standings.blur)
        self._offer.setVisible(bool(self._standings.blur))

    def _use_thesis_setting(self) -> None:
        if self._profiles.is_possible and self._panes.active.profile.cost == "drive":
            self._editor.set_policy("anywhere")
            self._profiles.change(cost="time")
        else:
            self._editor.edit("the thesis's setting", as_in_the_thesis)
