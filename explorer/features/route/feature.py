"""The pins and the panes."""

from functools import partial

from PySide6.QtWidgets import QMenu

from explorer.engine.trip import Trip
from explorer.model.document.trip_edits import place_title, with_stop_moved, without_stop
from explorer.model.workspace.session import MOST_PANES, Session
from explorer.ui.host.commands import Command, Commands, Section
from explorer.ui.widgets.basics import menu_text


def add_commands(commands: Commands) -> None:
    session = commands.session

    def has_pins() -> bool:
        return any(session.trip)

    def keep_active_pane() -> None:
        session.close_panes([pane for pane in range(len(session.panes)) if pane != session.active_pane])

    commands.add(
        Section.PINS,
        Command(
            "swap",
            "&Swap source and target",
            lambda: session.set_trip(session.trip.reversed()),
            "X",
            has_pins,
        ),
        Command("clear", "&Clear the pins", lambda: session.set_trip(Trip()), "C", has_pins),
    )
    stops = commands.submenu(Section.PINS, "S&tops")
    stops.aboutToShow.connect(lambda: _list_stops(stops, session))
    commands.add(
        Section.PANES,
        Command(
            "add-pane",
            "&Add a pane",
            session.add_pane,
            "N",
            lambda: commands.is_open() and len(session.panes) < MOST_PANES,
        ),
        Command("one-pane", "Back to &one pane", keep_active_pane, "Shift+N", lambda: len(session.panes) > 1),
    )


def _list_stops(menu: QMenu, session: Session) -> None:
    for submenu in menu.findChildren(QMenu):
        submenu.deleteLater()
    menu.clear()
    trip = session.trip

    def offer(within: QMenu, title: str, changed: Trip) -> None:
        within.addAction(title, partial(session.set_trip, changed, False))

    for stop, place in enumerate(trip.stops):
        submenu = menu.addMenu(f"{stop + 1}  {menu_text(place_title(session.opened.graph, place)[:60])}")
        if stop > 0:
            offer(submenu, "Visit it &earlier", with_stop_moved(trip, stop, stop - 1))
        if stop < len(trip.stops) - 1:
            offer(submenu, "Visit it &later", with_stop_moved(trip, stop, stop + 1))
        offer(submenu, "&Remove it", without_stop(trip, stop))
    if trip.stops:
        offer(menu, "Remove &all", trip._replace(stops=()))
    else:
        menu.addAction("Drag the route to add one").setEnabled(False)
