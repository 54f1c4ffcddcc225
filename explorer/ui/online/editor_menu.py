"""The menu that takes an OpenStreetMap object to an editor."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QGuiApplication
from PySide6.QtWidgets import QMenu, QWidget

from explorer.model.lanes import Lane
from explorer.model.messages import Message
from explorer.model.online import web
from explorer.model.online.links import OsmObject, open_in_josm
from explorer.support.errors import InputError
from explorer.ui.online.services import chosen_services

if TYPE_CHECKING:
    from explorer.model.workspace.session import Session

_JOSM = Lane("josm", outlives_graph=True)


def editor_entries(session: "Session", subject: OsmObject | None) -> dict[str, Callable[[], object]]:
    """Titles and actions for a menu; none for what is not in OpenStreetMap."""
    if subject is None:
        return {}
    return {
        f"Open {subject} in JOSM": partial(show_in_josm, session, subject),
        f"Open {subject} in iD": partial(_browse, session, subject.id_editor_url),
        "Show it on openstreetmap.org": partial(_browse, session, subject.page_url),
        f"Copy its id, {subject.short}": lambda: QGuiApplication.clipboard().setText(subject.short),
    }


def fill_editor_menu(menu: QMenu, session: "Session", subject: OsmObject | None) -> None:
    for title, act in editor_entries(session, subject).items():
        menu.addAction(title).triggered.connect(lambda _=False, act=act: act())


def editor_menu(parent: QWidget, session: "Session", subject: OsmObject | None) -> QMenu:
    """For one showing."""
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    fill_editor_menu(menu, session, subject)
    return menu


def show_in_josm(session: "Session", *subjects: OsmObject) -> None:
    def done(_: None) -> None:
        session.on_message(Message(f"JOSM has loaded {', '.join(map(str, subjects))}."))

    session.jobs.submit(_JOSM, "Waiting for JOSM", partial(open_in_josm, subjects, chosen_services()), done)


def _browse(session: "Session", url_from: Callable[[web.Services], str]) -> None:
    try:
        web.require_online()
        url = url_from(chosen_services())
        if not QDesktopServices.openUrl(QUrl(url)):
            raise InputError(f"No browser would open {url}")
    except InputError as error:
        session.complain(str(error))
