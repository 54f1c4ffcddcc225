"""Adds the trip, the Route workspace and its tool to the window."""

from functools import partial

from explorer.engine.trip import Trip
from explorer.features.route.directions_tab import DirectionsTab
from explorer.features.route.logic.far_pins import warn_of_far_pins
from explorer.features.route.map_menu import pin_menu, place_menu
from explorer.features.route.pin_tool import PinTool
from explorer.features.route.result_section import ResultSection
from explorer.features.route.stop_tool import NEW_STOP, StopTool
from explorer.features.route.trip_section import TripSection
from explorer.model.document.setup import Workspace
from explorer.ui.host.commands import Command
from explorer.ui.host.host import Host
from explorer.ui.pickers.method_picker import MethodPicker
from explorer.ui.pickers.place_field import PlaceField
from explorer.ui.widgets.basics import IconButton


def register(host: Host) -> None:
    document, panes, editor, searches = host.document, host.panes, host.editor, host.searches
    host.commands.add(
        Command(
            "swap",
            "&Swap source and target",
            lambda: editor.set_trip(document.trip.reversed()),
            "X",
            lambda: any(document.trip.places),
        ),
        Command(
            "clear",
            "&Clear the pins",
            lambda: editor.set_trip(Trip(turn_at_stops=document.trip.turn_at_stops)),
            "C",
            lambda: any(document.trip.places),
        ),
    )
    for signal in (document.opened, document.trip_changed, panes.graph_changed):
        signal.connect(lambda: warn_of_far_pins(host.messages, document, panes))
    fields = partial(PlaceField, jobs=host.jobs, document=document, panes=panes)
    swap = host.commands.bind("swap", IconButton("swap", "Swap"))
    trip = TripSection(document, panes, editor, searches, host.mode, host.camera, host.profiles, fields, swap)
    host.sidebar.top.addWidget(trip)
    host.sidebar.add_section(
        Workspace.ROUTE, lambda: MethodPicker(host.expected_waits, panes, lambda: panes.active_row)
    )
    host.sidebar.add_section(Workspace.ROUTE, lambda: ResultSection(document, panes, searches))
    host.sidebar.add_tab(
        Workspace.ROUTE,
        "Directions",
        lambda: DirectionsTab(host.jobs, panes, searches, host.selection, host.hover, host.camera),
    )
    tool = PinTool(host.window, host.jobs, document, editor, searches, host.player)
    tool.changed.connect(host.scenes.redraw)
    host.mode.changed.connect(tool.leave)
    host.tools.add(tool, Workspace.ROUTE, Workspace.COMPARE)
    host.tools.add(StopTool(document, editor, host.mode), NEW_STOP)
    host.tools.add_menu(partial(pin_menu, document, editor))
    host.tools.add_menu(partial(place_menu, document, editor, host.player))
    host.scenes.add_layers(tool.layers)
