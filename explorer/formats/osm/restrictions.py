"""What a restriction relation bans for one vehicle at one time."""

import re
from collections.abc import Iterable

from explorer.formats.osm.access import Access
from explorer.formats.osm.members import AMBIGUOUS, Arcs, Move, sign_of
from explorer.formats.osm.rules.conditions import Situation, Tags, old_time_limit
from explorer.graph.commands import EdgeIds
from explorer.graph.names import one_line
from explorer.graph.source.mapped import Restriction


class _NotInForce(Exception):
    """Why a relation gives no ban."""


def judge(move: Move, access: Access) -> Restriction:
    value = sign_of(move.tags)
    why_not = ""
    try:
        value = _value_in_force(move.tags, access.situation)
    except _NotInForce as reason:
        why_not = str(reason)
    moves, why_not_driven, hitch = _drivable(move, access)
    why_not = why_not or why_not_driven
    if why_not:
        banned = []
    elif value.startswith("no_"):
        banned = moves
    else:
        banned = [run for only in moves for run in _other_ways_out(only, access)]
    return Restriction(
        move.id,
        move.version,
        move.tags,
        move.members,
        value,
        one_line(why_not),
        AMBIGUOUS if hitch == "ambiguous" else move.fault,
        _as_edge_ids(moves),
        _as_edge_ids(banned),
        move.position,
        hitch if hitch == "ambiguous" else move.hitch or hitch,
    )


def _as_edge_ids(runs: Iterable[Arcs]) -> tuple[EdgeIds, ...]:
    return tuple(tuple(arc + 1 for arc in run) for run in runs)


def _value_in_force(tags: Tags, situation: Situation) -> str:
    """The `no_…` or `only_…` value that binds this vehicle now."""
    vehicle = situation.vehicle
    keys = situation.keys_for("restriction")
    if tags["type"].strip() not in keys:
        raise _NotInForce("it is for other vehicles")
    situation.forget_conditions()
    said = situation.ask(tags, keys)
    if said is None:
        if situation.unreadable:
            raise _NotInForce(f"it is only conditional, and '{situation.unreadable[0]}' cannot be decided")
        if situation.needs_clock:
            raise _NotInForce("it is only conditional, and no clock time is set")
        if any(f"{key}:conditional" in tags for key in keys):
            raise _NotInForce("it is only conditional, and its condition does not hold")
        raise _NotInForce("it is for other vehicles" if sign_of(tags) else "it has no restriction value")
    if said.value == "none":
        raise _NotInForce(f"it is lifted by {said.tag}")
    if not said.value.startswith(("no_", "only_")) or said.value.endswith("_on_red"):
        raise _NotInForce(f"its value '{said.value}' forbids no turn")
    if {part.strip() for part in re.split("[;,]", tags.get("except", ""))} & set(vehicle.keys):
        raise _NotInForce(f"{vehicle.plural} are excepted")
    if (hours := old_time_limit(tags)) and situation.holds(hours) is False:
        raise _NotInForce(f"it holds only {hours}")
    return said.value


def _drivable(move: Move, access: Access) -> tuple[list[Arcs], str, str]:
    """The one run for each pair of from and to that has one.

    If none has, the runs that are meant, why they cannot be driven, and the kind of that hitch.
    """
    if not move.readings:
        return [], move.fault, move.hitch
    is_open = access.is_open
    moves = []
    for in_order, in_any_order in move.readings:
        found = [run for run in in_order if all(map(is_open.item, run))]
        found = found or [run for run in in_any_order if all(map(is_open.item, run))]
        if len(found) > 1:
            return [], AMBIGUOUS, "ambiguous"
        moves += found
    if moves:
        return moves, "", ""
    meant = [
        min(in_order or in_any_order, key=lambda run: sum(not is_open[arc] for arc in run))
        for in_order, in_any_order in move.readings
    ]
    for at, arc in enumerate(meant[0]):
        if not (is_open[arc] or is_open[arc ^ 1]):
            role = "from" if at == 0 else "to" if at == len(meant[0]) - 1 else "via"
            return meant, f"its '{role}' way is closed to {access.situation.vehicle.plural}", "closed"
    return meant, "it runs against a one-way", "one-way"


def _other_ways_out(only: Arcs, access: Access) -> list[Arcs]:
    return [
        (*only[:done], other)
        for done in range(1, len(only))
        for other in access.exits_after(only[done - 1])
        if other != only[done]
    ]
