"""The checks of restriction relations as they are mapped, for every vehicle that they could bind."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from explorer.features.mapper.logic.angle_check import DIRECTIONS, angle_fault
from explorer.features.mapper.logic.problems import Problem, ProblemKind
from explorer.features.mapper.logic.traffic import Traffic, reverse_of
from explorer.formats.osm.rules.vehicles import VEHICLES
from explorer.graph.graph import Graph
from explorer.graph.source.mapped import Mapped, Member, Restriction
from explorer.model.online.links import OsmObject
from explorer.model.rules.restrictions import OLD_HOURS, ROLES
from explorer.support.errors import printable
from explorer.support.progress import Progress

Finding = tuple[ProblemKind, str]

VALUES = {
    *(f"{verb}_{direction}" for verb in ("no", "only") for direction in DIRECTIONS),
    *("no_entry", "no_exit", "no_left_turn_on_red", "no_right_turn_on_red", "no_straight_on_red"),
    *("none", "give_way", "stop"),  # in use for cyclists at red lights
}
_NOT_YET_ROADS = ("construction", "proposed")
# A user group, the weather or a comparison is a sound condition, though a router cannot decide it.
_SOUND_CONDITION = re.compile(r"[a-z_:]+( ?[<>=]=? ?[\w. ]+)?")
# By the importer's name for what keeps a relation from being applied. Any other concerns the members.
_HITCHES = {
    "outside": ProblemKind.INCOMPLETE,
    "no road": ProblemKind.INCOMPLETE,
    "unconnected": ProblemKind.DISCONNECTED,
    "leftover": ProblemKind.DISCONNECTED,
    "ambiguous": ProblemKind.UNSPLIT_WAY,
}


def relation_problems(
    graph: Graph, traffic: Traffic, restrictions: list[Restriction], progress: Progress
) -> Iterator[Problem]:
    for done, restriction in enumerate(restrictions):
        progress("Checking restrictions", done / len(restrictions))
        findings = [*_of_tags(traffic, restriction), *_of_members(graph, restriction)]
        if not any(kind.severity == "error" for kind, _ in findings):
            findings += _of_one_ways(traffic, restriction)
            if fault := angle_fault(graph, traffic, restriction):
                findings.append((ProblemKind.ANGLE, fault))
        for kind in dict(findings):
            faults = dict.fromkeys(fault for each, fault in findings if each is kind)
            yield _problem(kind, restriction, "; ".join(faults))
    yield from _of_pairs(restrictions)
    for vehicle, in_force in traffic.others_restrictions():
        progress("Checking restrictions", None)
        yield from _of_pairs(in_force, f", for {VEHICLES[vehicle].plural}")
        yield from _dead_ends(graph, traffic, vehicle, in_force)


def _problem(kind: ProblemKind, restriction: Restriction, fault: str) -> Problem:
    subject = OsmObject("relation", restriction.id)
    sign = f" ({printable(restriction.value, 40)})" if restriction.value else ""
    return Problem(
        kind, f"Relation {restriction.id}{sign}: {fault}.", str(subject), restriction.position, subject
    )


def _of_tags(traffic: Traffic, restriction: Restriction) -> Iterator[Finding]:
    tags = restriction.tags
    plain = {k: v for k, v in tags.items() if k.split(":")[0] == "restriction" and k.count(":") < 2}
    if not restriction.value:
        yield ProblemKind.UNKNOWN_VALUE, "it has no restriction tag"
    elif restriction.value not in VALUES:
        yield ProblemKind.UNKNOWN_VALUE, "its value is not a known one"
    for key, value in plain.items():
        is_for_a_profile = key.partition(":")[2] in ("hgv", "motorcar", "bus", "bicycle", "")
        if is_for_a_profile and restriction.value and value.strip() not in {*VALUES, restriction.value}:
            yield ProblemKind.UNKNOWN_VALUE, f"{printable(f'{key}={value}', 60)} is not a known value"
    if old := [key for key in OLD_HOURS if key in tags]:
        yield ProblemKind.OLD_TAGS, f"{', '.join(old)} should give way to restriction:conditional"
    for each in (restriction, *(view.restrictions[restriction.id] for view in traffic.views_bound_by(tags))):
        if names_a_garbled_condition(each.why_not):
            yield ProblemKind.CONDITION, printable(each.why_not)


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
    roles = {member.role.strip() for member in restriction.members}
    if fault and (absent := [f"no '{role}'" for role in ROLES if role not in roles]):
        yield ProblemKind.MEMBERS, f"it has {' and '.join(absent)} member"
    elif fault:
        kind = _HITCHES.get(restriction.hitch, ProblemKind.MEMBERS)
        of_ways = list(_of_ways(mapped, members)) if mapped and kind is not ProblemKind.MEMBERS else []
        yield from filter(None, of_ways) if of_ways else [(kind, fault)]


def _of_ways(mapped: Mapped, members: list[Member]) -> Iterator[Finding | None]:
    """Yields a finding for each way that keeps the relation from being applied; None if that is no fault."""
    via_nodes = [member.ref for member in members if member.role == "via" and member.type == "node"]
    for member in (member for member in members if member.type == "way"):
        way, named = mapped.way(member.ref), f"its '{member.role}' way {member.ref}"
        if way is None or (not mapped.edges_of(way.id) and np.isnan(way.points).any()):
            yield ProblemKind.INCOMPLETE, f"{named} is not in this file"
        elif via_nodes and via_nodes[0] not in way.node_ids:
            yield ProblemKind.DISCONNECTED, f"{named} does not touch the via"
        elif not mapped.edges_of(way.id):
            is_excused = way.tags.get("highway") in _NOT_YET_ROADS or "railway" in way.tags
            yield None if is_excused else (ProblemKind.MEMBERS, f"{named} is no road for any vehicle")


def _unsplit_way(mapped: Mapped, members: list[Member]) -> str:
    vias = [member for member in members if member.role == "via"]
    if len(vias) != 1 or vias[0].type != "node":
        return ""
    for member in members:
        way = mapped.way(member.ref) if member.type == "way" else None
        if way and vias[0].ref in way.node_ids and not way.ends_at(vias[0].ref):
            return f"its '{member.role}' way {way.id} runs through the via, where it should be split"
    return ""


def _of_one_ways(traffic: Traffic, restriction: Restriction) -> Iterator[Finding]:
    """A move is wrong, or a ban needless, only if it is so for every vehicle that has these roads."""
    views = traffic.views_bound_by(restriction.tags)
    judged = [(view, view.restrictions[restriction.id]) for view in views]
    judged = [(view, each) for view, each in judged if each.moves and each.hitch != "closed"]
    if not judged:
        return
    if all(each.hitch == "one-way" for _, each in judged):
        view, move = judged[0][0], judged[0][1].moves[0]
        wrong = [at for at, edge_id in enumerate(move) if _is_wrong_way(traffic, view, edge_id)]
        if not wrong:
            return
        role = "from" if wrong[0] == 0 else "via" if wrong[0] < len(move) - 1 else "to"
        way = view.way_of(move[wrong[0]])
        named = f"its '{role}' way {way.id if way else ''}"
        if restriction.value == "no_u_turn" and move[1:] == (reverse_of(move[0]),):
            yield ProblemKind.IMPLIED, "nobody can turn back on a one-way anyway"
        elif role == "to" and restriction.value.startswith("no_"):
            yield ProblemKind.IMPLIED, f"{named} is a one-way that cannot be entered there anyway"
        else:
            yield ProblemKind.AGAINST_ONE_WAY, f"{named} is a one-way in the other direction"
    is_idle = any(each.in_force for _, each in judged) and not any(each.banned for _, each in judged)
    if is_idle and not traffic.lies_beyond_bounds(restriction):
        yield ProblemKind.IMPLIED, "its 'to' way is the only way on anyway"


def _is_wrong_way(traffic: Traffic, view: Mapped, edge_id: int) -> bool:
    return bool(view.closure(edge_id)) and not (
        traffic.contraflow_user(edge_id) or traffic.depends_on_time(edge_id)
    )


def _dead_ends(
    graph: Graph, traffic: Traffic, vehicle: str, in_force: list[Restriction]
) -> Iterator[Problem]:
    """Yields the approaches without an exit that the chosen vehicle's graph cannot show."""
    view = traffic.views[vehicle]
    banned = {run for each in in_force for run in each.banned}
    # An `only_…` whose own move is banned is a contradiction, and listed as that.
    ordered = {move[0] for each in in_force if _is_only(each) for move in each.moves}
    own = (each for each in in_force if not graph.restrictions[each.id].in_force)
    by_approach = {run[0]: each for each in own for run in each.banned if run[0] not in ordered}
    for approach, restriction in by_approach.items():
        back = [] if view.closure(reverse_of(approach)) else [reverse_of(approach)]
        exits = [*traffic.usable(traffic.exits(approach, with_paths=True)), *back]
        if all((approach, each) in banned for each in exits) and not traffic.lies_beyond_bounds(restriction):
            yield _problem(
                ProblemKind.NO_EXIT, restriction, f"it leaves {VEHICLES[vehicle].plural} no way on"
            )


def _of_pairs(restrictions: list[Restriction], for_whom: str = "") -> Iterator[Problem]:
    by_approach = defaultdict(list)
    for restriction in restrictions:
        if restriction.in_force:
            for approach in {move[0] for move in restriction.moves}:
                by_approach[approach].append(restriction)
    for rivals in by_approach.values():
        for older, newer in combinations(sorted(rivals, key=lambda each: each.id), 2):
            if _forbids(older, newer) or _forbids(newer, older):
                clash = "requires another move" if _is_only(older) == _is_only(newer) else "says the opposite"
                fault = (
                    f"relation {older.id} ({printable(older.value, 40)}) {clash} from the same road{for_whom}"
                )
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
