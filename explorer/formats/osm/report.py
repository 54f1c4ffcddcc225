"""The report of all that an import left out or could not apply."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from explorer.formats.osm.access import Access, Undecided
from explorer.formats.osm.extract import Extract, TagSets
from explorer.formats.osm.objects import UNPLACED, Objects, degrees
from explorer.formats.osm.rules.conditions import old_time_limit
from explorer.formats.osm.rules.tags import Ruling
from explorer.graph.graph import CLOSED
from explorer.graph.mapped import Restriction
from explorer.graph.names import one_line
from explorer.graph.report import Report, Skipped
from explorer.support.text import plural


def report_on(extract: Extract, access: Access, restrictions: Mapping[int, Restriction]) -> Report:
    skipped = (
        *_about_relations(access, restrictions),
        *_approaches_without_exit(extract, access, restrictions),
        *_about_conditions("way", extract.survey.ways, extract.way_tags, access.undecided_on_ways),
        *_about_conditions("node", extract.survey.nodes, extract.node_tags, access.undecided_on_nodes),
        *_about_ways(extract, access),
    )
    warnings = extract.survey.warnings
    if access.situation.met_holidays:
        warnings += ("Some rules name holidays, which are not known: the day counts as an ordinary one.",)
    return Report(skipped, warnings)


def _about_relations(access: Access, restrictions: Mapping[int, Restriction]) -> Iterator[Skipped]:
    for each in restrictions.values():
        notes = [each.why_not] if each.why_not else []
        if each.in_force and each.fault:
            notes.append(f"applied, though {each.fault}")
        if each.in_force and (hours := old_time_limit(each.tags)) and access.situation.holds(hours) is None:
            notes.append("applied at all times, though it has time limits")
        for note in notes:
            yield Skipped(f"relation {each.id}", note, each.position)


def _approaches_without_exit(
    extract: Extract, access: Access, restrictions: Mapping[int, Restriction]
) -> Iterator[Skipped]:
    closed: defaultdict[int, dict[int, int]] = defaultdict(dict)  # by approach and exit, the relation
    for restriction in restrictions.values():
        for run in restriction.banned:
            if len(run) == 2:
                closed[run[0] - 1].setdefault(run[1] - 1, restriction.id)
    pieces = extract.pieces
    for approach, relations in closed.items():
        if len(relations) == len(access.exits_after(approach)):
            head = pieces.tail_points(np.array([approach ^ 1]))
            causes = ", ".join(map(str, sorted(set(relations.values()))))
            way = extract.survey.ways.ids[pieces.way[approach >> 1]]
            what = f"way {way} at node {pieces.point_ids[head].item()}, relation {causes}"
            x, y = degrees(pieces.places[head])[0].tolist()
            yield Skipped(what, "the restrictions leave this approach with no exit", (x, y))


def _about_conditions(
    kind: str, objects: Objects, tags: TagSets, undecided: list[Undecided]
) -> Iterator[Skipped]:
    is_unreadable = np.array([bool(each.unreadable) for each in undecided], bool)[tags.of_row]
    for row in np.flatnonzero(is_unreadable).tolist():
        reason = f"its condition '{undecided[tags.of_row[row]].unreadable}' cannot be decided, and is ignored"
        yield Skipped(f"{kind} {objects.ids[row]}", one_line(reason), objects.position(row))
    needs_clock = np.array([each.needs_clock for each in undecided], bool)[tags.of_row]
    if count := int(np.count_nonzero(needs_clock)):
        yield Skipped(plural(count, kind), "rules for certain hours are ignored, since no clock time is set")


def _about_ways(extract: Extract, access: Access) -> Iterator[Skipped]:
    """Entries for closed and incomplete ways. Paths are only counted, as they would drown the rest."""
    tag_set = extract.way_tags.of_row
    closures = list(map(_why_closed, access.roads[::2], access.roads[1::2]))
    is_closed = np.array(list(map(bool, closures)))[tag_set]
    yield from _incomplete_ways(extract, is_closed)
    for row in np.flatnonzero(is_closed & ~extract.is_path).tolist():
        yield extract.report_entry(row, closures[tag_set[row]])
    if paths := int(np.count_nonzero(is_closed & extract.is_path)) + extract.survey.other_paths:
        counted = plural(paths, "path or track", "paths and tracks")
        yield Skipped(counted, f"not for {access.situation.vehicle.plural}")


def _why_closed(*directions: Ruling) -> str:
    """Why the way is closed; empty unless it is closed in both directions."""
    causes = [each.cause for each in directions if each.cause and each.access == CLOSED]
    if len(causes) < len(directions):
        return ""
    cause = min(causes, key=lambda cause: cause.kind == "one-way")
    return cause.tag if cause.kind == "road" else cause.words


def _incomplete_ways(extract: Extract, is_closed: np.ndarray) -> Iterator[Skipped]:
    ways = extract.survey.ways
    has_length = np.zeros(ways.size, bool)
    has_length[extract.pieces.way] = True
    is_incomplete = ways.with_member(ways.member_places[:, 0] == UNPLACED)
    if extract.bbox is None:
        is_incomplete |= ~has_length
    for row in np.flatnonzero(is_incomplete & ~is_closed).tolist():
        if has_length[row]:
            yield extract.report_entry(row, "cut where its nodes are missing from the file")
        else:
            yield extract.report_entry(row, "too few of its nodes are in the file")
