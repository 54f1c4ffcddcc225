"""What the right button offers for the trip."""

from functools import partial

from explorer.model.document.open_document import OpenDocument
from explorer.model.document.trip_edits import with_new_place, with_only, with_stop_moved, without_place
from explorer.model.workspace.editor import Editor
from explorer.ui.layers.pins import Pin
from explorer.ui.map.player import Player
from explorer.ui.map.tool import MenuEntries, Pointer


def pin_menu(document: OpenDocument, editor: Editor, pointer: Pointer) -> MenuEntries:
    if not isinstance(pin := pointer.marker, Pin):
        return {}
    trip = document.trip
    trips = {}
    for title, to in (("Visit it earlier", pin.number - 1), ("Visit it later", pin.number + 1)):
        if pin.role == "stops" and 0 <= to < len(trip.stops):
            trips[title] = with_stop_moved(trip, pin.number, to)
    trips[f"Remove this {pin.role.removesuffix('s')}"] = without_place(trip, pin.role, pin.number)
    if pin.role == "stops" and len(trip.stops) > 1:
        trips["Remove all stops"] = trip._replace(stops=())
    return {title: partial(editor.set_trip, changed) for title, changed in trips.items()}


def place_menu(document: OpenDocument, editor: Editor, player: Player, pointer: Pointer) -> MenuEntries:
    trip, place = document.trip, pointer.place()
    trips = {
        "From here": with_only(trip, "sources", place),
        "To here": with_only(trip, "targets", place),
        "Stop here": with_new_place(trip, "stops", place),
        "Add a source": with_new_place(trip, "sources", place),
        "Add a target": with_new_place(trip, "targets", place),
    }
    entries: MenuEntries = {title: partial(editor.set_trip, changed) for title, changed in trips.items()}
    if pointer.frame.search:
        entries["Jump to when it is settled"] = partial(player.jump_to_settling, pointer.nearest_node())
    return entries
