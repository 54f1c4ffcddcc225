"""The menu that takes an OpenStreetMap object to an editor."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, QUrl
from PySide6.QtGui import QDesktopServices, QGuiApplication
from PySide6.QtWidgets import QWidget

from explorer.model.messages import Messages, Offer
from explorer.model.online import web
from explorer.model.online.links import OsmObject, open_in_josm
from explorer.support.errors import InputError
from explorer.support.jobs import Jobs, Lane
from explorer.ui.online.services import chosen_services
from explorer.ui.widgets.basics import pop_up_menu

_JOSM = Lane("josm", outlives_graph=True)


class OsmEditors:
    def __init__(self, jobs: Jobs, messages: Messages) -> None:
        self._jobs = jobs
        self._messages = messages

    def entries(self, subject: OsmObject | None) -> dict[str, Callable[[], object]]:
        """Returns titles and actions for a menu; none for what is not in OpenStreetMap."""
        if subject is None:
            return {}
        return {
            f"Open {subject} in JOSM": partial(self._show_in_josm, subject),
            f"Open {subject} in iD": partial(self._browse, subject.id_editor_url),
            "Show it on openstreetmap.org": partial(self._browse, subject.page_url),
            f"Copy its id, {subject.short}": lambda: QGuiApplication.clipboard().setText(subject.short),
        }

    def offers(self, subject: OsmObject) -> tuple[Offer, ...]:
        """Returns the two editors, as buttons for a message."""
        in_id = partial(self._browse, subject.id_editor_url)
        return ("Open it in iD", in_id), ("Open it in JOSM", partial(self._show_in_josm, subject))

    def offer(self, parent: QWidget, subject: OsmObject | None, place: QPoint | None = None) -> None:
        """Pops up the menu at a place on the screen, or else below `parent`."""
        if subject:
            pop_up_menu(
                parent, [self.entries(subject)], place or parent.mapToGlobal(parent.rect().bottomLeft())
            )

    def _show_in_josm(self, subject: OsmObject) -> None:
        work = partial(open_in_josm, [subject], chosen_services())
        self._jobs.submit(
            _JOSM,
            "Waiting for JOSM",
            work,
            lambda _: self._messages.tell(f"JOSM was asked to load {subject}."),
        )

    def _browse(self, url_from: Callable[[web.Services], str]) -> None:
        try:
            web.require_online()
            url = url_from(chosen_services())
            if not QDesktopServices.openUrl(QUrl(url)):
                raise InputError(f"No browser would open {url}")
        except InputError as error:
            self._messages.complain(str(error))
