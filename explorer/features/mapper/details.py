"""What is said about the selected row, beneath its list."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QScrollArea

from explorer.graph.source.mapped import Restriction
from explorer.model.online.links import OsmObject
from explorer.model.rules.restrictions import sign_title, tags_text, terms
from explorer.support.errors import printable
from explorer.ui.online.editor_menu import OsmEditors
from explorer.ui.paint.signs import sign_icon
from explorer.ui.widgets.basics import box, button, page, show_text, text_label
from explorer.ui.widgets.theme import current_theme

_SIGN = 36
_LINES = 8
_MOST_CHARACTERS = 1500


class Details(QScrollArea):
    """It keeps its height from row to row, so that the list does not move under the pointer."""

    def __init__(self, osm_editors: OsmEditors) -> None:
        super().__init__(widgetResizable=True)
        self._subject: OsmObject | None = None
        self.sign = QLabel(alignment=Qt.AlignmentFlag.AlignTop)
        self.text = text_label(wraps=True)
        self.terms = text_label(wraps=True)
        self.tags = text_label(tone="muted", wraps=True)
        for label in (self.text, self.terms, self.tags):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        about = box(self.sign, box(self.terms, self.tags, None, down=True, spacing=2), spacing=8)
        about.setStretch(1, 1)
        self.setWidget(page(self.text, about, None, margin=2))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedHeight(_LINES * self.fontMetrics().height() + 8)
        self.editors: QPushButton = button("Open in…", lambda: osm_editors.offer(self.editors, self._subject))
        self.clear()

    def clear(self) -> None:
        self.hide()
        self._offer(None)

    def present(self, text: str, subject: OsmObject | None, restriction: Restriction | None = None) -> None:
        show_text(self.text, text)
        self.sign.setVisible(restriction is not None)
        show_text(self.terms, _headline(restriction) if restriction else "")
        show_text(self.tags, _as_mapped(restriction) if restriction else "")
        if restriction:
            icon = sign_icon(current_theme(), restriction.value, greyed=not restriction.in_force)
            self.sign.setPixmap(icon.pixmap(QSize(_SIGN, _SIGN), self.devicePixelRatioF()))
        self.setVisible(bool(text or restriction))
        self._offer(subject)

    def _offer(self, subject: OsmObject | None) -> None:
        self._subject = subject
        self.editors.setEnabled(subject is not None)


def _headline(restriction: Restriction) -> str:
    return printable(" · ".join(filter(None, [sign_title(restriction.value), terms(restriction)])), 400)


def _as_mapped(restriction: Restriction) -> str:
    version = f", version {restriction.version}" if restriction.version else ""
    members = [f"{member.role or 'no role'}: {member.type} {member.ref}" for member in restriction.members]
    lines = [tags_text(restriction), ", ".join(members), f"relation {restriction.id}{version}"]
    return "\n".join(lines)[:_MOST_CHARACTERS]
