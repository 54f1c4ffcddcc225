"""The report of all that an import left out or could not apply."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from explorer.formats.osm.access import Access, Undecided
from explorer.formats.osm.extract import Extract
from explorer.formats.osm.objects import UNPLACED, Objects, degrees, distinct
from explorer.formats.osm.rules.conditions import old_time_limit
from explorer.formats.osm.rules.ignored import bears_on_routes, why_ignored
from explorer.formats.osm.rules.rulings import Ruling
from explorer.graph.arrays import owners
from explorer.graph.graph import CLOSED
from explorer.graph.names import one_line
from explorer.graph.source.mapped import Restriction
from explorer.graph.source.report import Report, Skipped
from explorer.support.memo import memo
from explorer.support.text import plural


def report_on(extract: Extract, access: Access, restrictions: Mapping[int, Restriction]) -> Report:
    skipped = (
        *_about_relations(access, restrictions),
        *_approaches_without_exit(extract, access, restrictions),
        *_about_conditions("way", extract.survey.ways, access.undecided_on_ways),
        *_about_conditions("node", extract.survey.nodes, access.undecided_on_nodes),
        *_about_ways(extract, access),
        *_about_ignored_tags(extract),
    )
    warnings = extract.survey.warnings
    if access.situation.met_unknown_holidays:
        warnings += ("Some rules name holidays that are not known: the day counts as an ordinary one.",)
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


def _about_conditions(kind: str, objects: Objects, undecided: list[Undecided]) -> Iterator[Skipped]:
    needs_clock = np.zeros(objects.size, bool)
    for tags, set_needs_clock, unreadable in undecided:
        needs_clock |= np.array(set_needs_clock, bool)[tags.of_row]
        is_unreadable = np.array(list(map(bool, unreadable)), bool)[tags.of_row]
        for row in np.flatnonzero(is_unreadable).tolist():
            reason = f"its condition '{unreadable[tags.of_row[row]]}' cannot be decided, and is ignored"
            yield Skipped(f"{kind} {objects.ids[row]}", one_line(reason), objects.position(row))
    if count := int(np.count_nonzero(needs_clock)):
        yield Skipped(plural(count, kind), "rules for certain hours are ignored, since no clock time is set")


@memo
def _about_ignored_tags(extract: Extract) -> tuple[Skipped, ...]:
    """Returns the counts of the tags that bear on routes and are not applied. They hold for all profiles."""
    survey = extract.survey
    counted = (
        ("way", _ignored_tags(survey.ways, survey.strings, extract.has_edges)),
        ("node", _ignored_tags(survey.nodes, survey.strings, np.ones(survey.nodes.size, bool))),
    )
    return tuple(
        Skipped(plural(count, kind), one_line(f"the tag {reason}"))
        for kind, counts in counted
        for reason, count in sorted(counts.items())
    )


def _ignored_tags(objects: Objects, strings: tuple[str, ...], is_counted: np.ndarray) -> Counter[str]:
    matters = np.zeros(len(strings), bool)
    matters[[key for key in distinct(objects.keys).tolist() if bears_on_routes(strings[key])]] = True
    chosen = matters[objects.keys] & is_counted[owners(objects.first_tag)]
    pairs = np.sort(objects.keys[chosen].astype(np.int64) << 32 | objects.values[chosen])
    kinds = distinct(pairs)
    counts: Counter[str] = Counter()
    for pair, count in zip(
        kinds.tolist(), np.diff(pairs.searchsorted(kinds), append=len(pairs)), strict=True
    ):
        if reason := why_ignored(strings[pair >> 32], strings[pair & 0xFFFFFFFF]):
            counts[reason] += int(count)
    return counts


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
