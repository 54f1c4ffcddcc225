"""The checks of restriction relations as they are mapped."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from explorer.features.mapper.logic.problems import Problem, ProblemKind
from explorer.graph.graph import Graph
from explorer.graph.mapped import Mapped, Member, Restriction
from explorer.model.online.links import OsmObject
from explorer.model.rules.angles import move_lines, turning
from explorer.model.rules.restrictions import OLD_HOURS, ROLES
from explorer.support.errors import printable
from explorer.support.progress import Progress

Finding = tuple[ProblemKind, str]

_DIRECTIONS = ("left_turn", "right_turn", "straight_on", "u_turn")
VALUES = {
    *(f"{verb}_{direction}" for verb in ("no", "only") for direction in _DIRECTIONS),
    *("no_entry", "no_exit", "no_left_turn_on_red", "no_right_turn_on_red", "no_straight_on_red"),
    *("none", "give_way", "stop"),  # in use for cyclists at red lights
}
_NOT_YET_ROADS = ("construction", "proposed")
# A user group, the weather or a comparison is a sound condition, though a router cannot decide it.
_SOUND_CONDITION = re.compile(r"[a-z_:]+( ?[<>=]=? ?[\w. ]+)?")
_MOST_FOR_STRAIGHT = 60
_LEAST_FOR_A_U_TURN = 80
# At a fork or a merge, both branches may bend a little to one side.
_WRONG_SIDE_FROM = 20
# Beyond this a turn is a reversal, which may be drawn to either side.
_WRONG_SIDE_UP_TO = 160
_REACHES = (1.0, 15.0, 50.0)  # metres; a sign is doubted only if it is wrong over all of them
# By the importer's name for what keeps a relation from being applied. Any other concerns the members.
_HITCHES = {
    "outside": ProblemKind.INCOMPLETE,
    "no road": ProblemKind.INCOMPLETE,
    "unconnected": ProblemKind.DISCONNECTED,
    "leftover": ProblemKind.DISCONNECTED,
    "ambiguous": ProblemKind.UNSPLIT_WAY,
}


def relation_problems(graph: Graph, restrictions: list[Restriction], progress: Progress) -> Iterator[Problem]:
    for done, restriction in enumerate(restrictions):
        progress("Checking restrictions", done / len(restrictions))
        findings = [*_of_tags(restriction), *_of_members(graph, restriction)]
        if not any(kind.severity == "error" for kind, _ in findings):
            findings += [*_of_one_ways(graph, restriction), *_of_angle(graph, restriction)]
        for kind, fault in dict(reversed(findings)).items():
            yield _problem(kind, restriction, fault)
    yield from _of_pairs(restrictions)


def _problem(kind: ProblemKind, restriction: Restriction, fault: str) -> Problem:
    subject = OsmObject("relation", restriction.id)
    sign = f" ({printable(restriction.value, 40)})" if restriction.value else ""
    return Problem(
        kind, f"Relation {restriction.id}{sign}: {fault}.", str(subject), restriction.position, subject
    )


def _of_tags(restriction: Restriction) -> Iterator[Finding]:
    tags = restriction.tags
    plain = {k: v for k, v in tags.items() if k.split(":")[0] == "restriction" and k.count(":") < 2}
    if not restriction.value:
        yield ProblemKind.UNKNOWN_VALUE, "it has no restriction tag"
    elif restriction.value not in VALUES:
        yield ProblemKind.UNKNOWN_VALUE, "its value is not a known one"
    for key, value in plain.items():
        if key.partition(":")[2] in ("hgv", "motorcar", "bus", "bicycle", "") and value.strip() not in VALUES:
            yield ProblemKind.UNKNOWN_VALUE, f"{printable(f'{key}={value}', 60)} is not a known value"
    if old := [key for key in OLD_HOURS if key in tags]:
        yield ProblemKind.OLD_TAGS, f"{', '.join(old)} should give way to restriction:conditional"
    if names_a_garbled_condition(restriction.why_not):
        yield ProblemKind.CONDITION, printable(restriction.why_not)


def names_a_garbled_condition(reason: str) -> bool:
    quoted = re.search(r"'(.*)' cannot be decided", reason)
    parts = re.split(r" AND | and |;", quoted[1]) if quoted else []
    return not all(_SOUND_CONDITION.fullmatch(part.strip("() ")) for part in parts)


def _of_members(graph: Graph, restriction: Restriction) -> Iterator[Finding]:
    mapped, fault = graph.mapped, restriction.fault
    members = [member for member in restriction.members if member.role in ROLES]
    for member, count in Counter(members).items():
        if count > 1:
            named = f"its '{member.role}' {member.type} {member.ref}"
            yield ProblemKind.MEMBERS, f"{named} is listed {count} times"
    if mapped and (unsplit := _unsplit_way(mapped, members)):
        doubt = ", so it can be read in more than one way" if restriction.hitch == "ambiguous" else ""
        yield ProblemKind.UNSPLIT_WAY, unsplit + doubt
    if fault:
        kind = _HITCHES.get(restriction.hitch, ProblemKind.MEMBERS)
        if mapped and kind is not ProblemKind.MEMBERS:
            yield from _explained(mapped, members, kind, fault)
        else:
            yield kind, fault


def _explained(mapped: Mapped, members: list[Member], kind: ProblemKind, fault: str) -> Iterator[Finding]:
    """Names the member at fault. At the rim of an extract sound relations lose some, which is no error."""
    via_nodes = [member.ref for member in members if member.role == "via" and member.type == "node"]
    for member in (member for member in members if member.type == "way"):
        way, named = mapped.way(member.ref), f"its '{member.role}' way {member.ref}"
        if way is None or (not mapped.edges_of(way.id) and np.isnan(way.points).any()):
            yield ProblemKind.INCOMPLETE, f"{named} is not in this file"
        elif via_nodes and via_nodes[0] not in way.node_ids:
            yield ProblemKind.DISCONNECTED, f"{named} does not touch the via"
        elif mapped.edges_of(way.id):
            continue
        elif way.tags.get("highway") not in _NOT_YET_ROADS and "railway" not in way.tags:
            yield ProblemKind.MEMBERS, f"{named} is no road for any vehicle"
        return
    yield kind, fault


def _unsplit_way(mapped: Mapped, members: list[Member]) -> str:
    vias = [member for member in members if member.role == "via"]
    if len(vias) != 1 or vias[0].type != "node":
        return ""
    for member in members:
        way = mapped.way(member.ref) if member.type == "way" else None
        if way and vias[0].ref in way.node_ids and not way.ends_at(vias[0].ref):
            return f"its '{member.role}' way {way.id} runs through the via, where it should be split"
    return ""


def _of_one_ways(graph: Graph, restriction: Restriction) -> Iterator[Finding]:
    if not graph.mapped or not restriction.moves:
        return
    mapped, move = graph.mapped, restriction.moves[0]
    tags = restriction.tags
    if tags.get("type") != "restriction" or not tags.keys() & {"restriction", "restriction:conditional"}:
        return  # it binds only some vehicles
    if restriction.hitch == "one-way":
        wrong = [at for at, edge_id in enumerate(move) if mapped.closure(edge_id)]
        role = "from" if wrong[0] == 0 else "via" if wrong[0] < len(move) - 1 else "to"
        way = mapped.way_of(move[wrong[0]])
        named = f"its '{role}' way {way.id if way else ''}"
        if restriction.value == "no_u_turn" and _turns_back(move):
            yield ProblemKind.IMPLIED, "nobody can turn back on a one-way anyway"
        elif role == "to" and restriction.value.startswith("no_"):
            yield ProblemKind.IMPLIED, f"{named} is a one-way that cannot be entered there anyway"
        else:
            yield ProblemKind.AGAINST_ONE_WAY, f"{named} is a one-way in the other direction"
    elif restriction.in_force and not restriction.banned:
        yield ProblemKind.IMPLIED, "its 'to' way is the only way on anyway"


def _turns_back(move: tuple[int, ...]) -> bool:
    """Returns whether it is a U-turn. An odd edge id and the next are the two directions of one road."""
    return len(move) == 2 and min(move) % 2 == 1 and max(move) == min(move) + 1


def _of_angle(graph: Graph, restriction: Restriction) -> Iterator[Finding]:
    direction = restriction.value.partition("_")[2]
    if direction not in _DIRECTIONS or len(restriction.moves) != 1 or not graph.lonlat:
        return
    if not (lines := move_lines(graph, restriction.moves[0])):
        return
    if len(lines) == 2 and np.array_equal(lines[0], lines[1][::-1]):
        if direction != "u_turn":
            yield ProblemKind.ANGLE, "its members make a U-turn on one way"
        return
    angles = [turning(lines, reach) for reach in _REACHES]
    if all(_contradicts(direction, degrees) for degrees in angles):
        degrees = angles[1]
        side = "left" if degrees > 0 else "right"
        yield ProblemKind.ANGLE, f"its members turn {abs(degrees):.0f}° to the {side}"


def _contradicts(direction: str, degrees: float) -> bool:
    if direction == "straight_on":
        return abs(degrees) > _MOST_FOR_STRAIGHT
    if direction == "u_turn":
        return abs(degrees) < _LEAST_FOR_A_U_TURN
    to_the_wrong_side = -degrees if direction == "left_turn" else degrees
    return _WRONG_SIDE_FROM < to_the_wrong_side < _WRONG_SIDE_UP_TO


def _of_pairs(restrictions: list[Restriction]) -> Iterator[Problem]:
    by_approach = defaultdict(list)
    for restriction in restrictions:
        if restriction.in_force:
            for approach in {move[0] for move in restriction.moves}:
                by_approach[approach].append(restriction)
    for rivals in by_approach.values():
        for older, newer in combinations(sorted(rivals, key=lambda each: each.id), 2):
            if _forbids(older, newer) or _forbids(newer, older):
                clash = "requires another move" if _is_only(older) == _is_only(newer) else "says the opposite"
                fault = f"relation {older.id} ({printable(older.value, 40)}) {clash} from the same road"
                yield _problem(ProblemKind.CONTRADICTION, newer, fault)
            elif older.moves == newer.moves and _condition_tags(older) == _condition_tags(newer):
                yield _problem(ProblemKind.REDUNDANT, newer, f"relation {older.id} says the same")


def _is_only(restriction: Restriction) -> bool:
    return restriction.value.startswith("only_")


def _forbids(restriction: Restriction, other: Restriction) -> bool:
    """Returns whether it bans the one move that the other leaves."""
    return _is_only(other) and any(
        move[: len(run)] == run for move in other.moves for run in restriction.banned
    )


def _condition_tags(restriction: Restriction) -> dict[str, str]:
    return {k: v for k, v in restriction.tags.items() if k.startswith(("restriction:", "except", *OLD_HOURS))}
