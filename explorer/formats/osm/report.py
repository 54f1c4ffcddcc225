"""The report of all that an import left out or could not apply."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from explorer.formats.osm.access import Access
from explorer.formats.osm.conditions import old_time_limit
from explorer.formats.osm.extract import Extract
from explorer.formats.osm.objects import UNPLACED, degrees
from explorer.graph.graph import CLOSED
from explorer.graph.mapped import Closure, Restriction
from explorer.graph.names import one_line
from explorer.graph.report import Report, Skipped
from explorer.support.text import plural

_UNDECIDED = "cannot be decided, and is ignored"


def report_on(extract: Extract, access: Access, restrictions: Mapping[int, Restriction]) -> Report:
    skipped = (
        *_about_relations(access, restrictions),
        *_approaches_without_exit(extract, access, restrictions),
        *_about_ways(extract, access),
    )
    warnings = extract.survey.warnings
    if access.situation.met_holidays:
        warnings += ("Some rules name holidays, which are not known: the day counts as an ordinary one.",)
    return Report(skipped, warnings)


def is_about_a_condition(entry: Skipped) -> bool:
    """Whether it is about a way whose condition cannot be read, which a mapper may want to mend."""
    return entry.reason.endswith(_UNDECIDED)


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


def _about_ways(extract: Extract, access: Access) -> Iterator[Skipped]:
    """Footways and their kin are only counted: they were never roads, and would drown the rest."""
    ways, tag_set = extract.survey.ways, extract.way_tags.of_row
    vehicles = access.situation.vehicle.plural
    verdicts = access.roads
    is_shut = np.array([each.access == CLOSED for each in verdicts], bool)
    is_closed = (is_shut[::2] & is_shut[1::2])[tag_set]

    def entry(row: int, reason: str) -> Skipped:
        return Skipped(f"way {ways.ids[row]}", one_line(reason), ways.position(row))

    has_length = np.zeros(ways.size, bool)
    has_length[extract.pieces.way] = True
    lacks_nodes = ways.with_member(ways.member_places[:, 0] == UNPLACED)
    is_incomplete = lacks_nodes | (~has_length & (extract.bbox is None))
    for row in np.flatnonzero(is_incomplete & ~is_closed).tolist():
        is_cut = has_length[row]
        yield entry(
            row,
            "cut where its nodes are missing from the file"
            if is_cut
            else "too few of its nodes are in the file",
        )
    for row in np.flatnonzero(np.array(list(map(bool, access.unreadable)), bool)[tag_set]).tolist():
        yield entry(row, f"its condition '{access.unreadable[tag_set[row]]}' {_UNDECIDED}")
    for row in np.flatnonzero(is_closed & ~extract.is_path).tolist():
        causes = [
            verdict.cause for verdict in verdicts[2 * tag_set[row] : 2 * tag_set[row] + 2] if verdict.cause
        ]
        yield entry(row, _reason(min(causes, key=lambda cause: cause.kind == "one-way")))
    if timed := np.count_nonzero(np.array(access.needs_clock, bool)[tag_set]):
        yield Skipped(
            plural(int(timed), "way"), "rules for certain hours are ignored, since no clock time is set"
        )
    if paths := np.count_nonzero(is_closed & extract.is_path) + extract.survey.other_paths:
        yield Skipped(plural(int(paths), "path or track", "paths and tracks"), f"not for {vehicles}")


def _reason(cause: Closure) -> str:
    return cause.tag if cause.kind == "road" else cause.words
