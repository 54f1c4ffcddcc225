"""Who may pass a node, and how long that takes."""

import re
from typing import NamedTuple

from explorer.formats.osm.rules.conditions import Situation, Tags, depends_on_time, value_of
from explorer.formats.osm.rules.limits import by_limits
from explorer.formats.osm.rules.rulings import Ruling, by_access_tag, by_opening_hours, closed_by, strictest
from explorer.formats.osm.rules.tags import SHARED_KEYS
from explorer.formats.osm.rules.vehicles import VEHICLES, Vehicle
from explorer.graph.graph import OPEN

_SIGN_SECONDS = {"traffic_signals": 2.0, "stop": 2.0, "give_way": 1.0}
_GATE_SECONDS = 60.0
TURNING_PLACES = ("turning_circle", "turning_loop", "mini_roundabout")

_GATES = {"gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate"}
_PASSABLE = {*_GATES, "toll_booth", "cattle_grid", "entrance", "no", "border_control", "sally_port", "arch"}
_PASSABLE |= {"height_restrictor"}
_ALSO_PASSABLE = {
    "bicycle": {"bollard", "block", "cycle_barrier", "motorcycle_barrier", "kerb", "bus_trap", "sump_buster"},
    "bus": {"bus_trap", "sump_buster"},
}

is_node_key = re.compile(
    f"({SHARED_KEYS})(:|$)|(barrier|bollard|kerb|locked|sensory|railway|opening_hours|(traffic_signals:)?direction)$"
).match


class Passage(NamedTuple):
    ruling: Ruling
    seconds: tuple[float, float]  # lost in each direction along its way


def read_node(tags: Tags, situation: Situation) -> Passage:
    vehicle = situation.vehicle
    barrier = value_of(tags, "barrier")
    said = situation.ask(tags, situation.keys_for("access"))
    is_crossing = value_of(tags, "highway") == "crossing" or value_of(tags, "railway") == "crossing"
    if said and said.key == "bicycle" and is_crossing and not barrier:
        said = None  # it says who may cross the road here, not who may ride along it
    if said or not barrier:
        ruling = by_access_tag(said, vehicle)
    elif value_of(tags, "locked") == "yes":
        ruling = closed_by("barrier", "locked=yes", "a locked barrier")
    elif _lets_through(barrier, tags, vehicle):
        ruling = Ruling()
    else:
        ruling = closed_by("barrier", f"barrier={barrier}", f"a barrier that {vehicle.plural} cannot pass")

    stands_open = said is not None and ruling.access == OPEN  # mappers tag it so to say that all may pass
    if barrier not in ("", "toll_booth"):  # a booth's hours are those of its staff
        ruling = strictest(ruling, by_opening_hours(tags, situation))

    at_sign = _SIGN_SECONDS.get(value_of(tags, "highway"), 0.0)
    at_gate = _GATE_SECONDS if barrier in _GATES and not stands_open else 0.0
    facing = value_of(tags, "traffic_signals:direction") or value_of(tags, "direction")
    forward = at_gate + (at_sign if facing != "backward" else 0)
    backward = at_gate + (at_sign if facing != "forward" else 0)
    return Passage(strictest(ruling, by_limits(tags, situation)), (forward, backward))


def _lets_through(barrier: str, tags: Tags, vehicle: Vehicle) -> bool:
    if barrier in _PASSABLE or barrier in _ALSO_PASSABLE.get(vehicle.keys[0], ()):
        return True
    if barrier == "kerb":
        return value_of(tags, "kerb") in ("lowered", "flush", "no") or value_of(tags, "highway") == "crossing"
    if barrier == "fence":
        return value_of(tags, "sensory") in ("audible", "audio")
    return barrier == "bollard" and value_of(tags, "bollard") == "rising"


def is_turning_place(tags: Tags) -> bool:
    return value_of(tags, "highway") in TURNING_PLACES


def restricts_access(tags: Tags) -> bool:
    """Whether a node is closed or destination-only for any profile."""
    return depends_on_time(tags) or any(
        read_node(tags, Situation(vehicle, None)).ruling.access != OPEN for vehicle in VEHICLES.values()
    )
