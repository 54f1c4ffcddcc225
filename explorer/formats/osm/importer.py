"""An OSM file as a draft, with a report of all that was left out."""

import io
from collections import defaultdict

import numpy as np

from explorer.formats.osm.extract import Relation, read_extract
from explorer.formats.osm.pbf import PbfFile
from explorer.formats.osm.restrictions import Run, banned_runs
from explorer.formats.osm.roads import ClosedWays, Roads, cut_into_edges
from explorer.formats.osm.survey import take_survey
from explorer.formats.osm.tags import NOT_A_ROAD, NotApplied, has_old_time_limit
from explorer.formats.osm.xml_form import read_xml
from explorer.formats.source import Source, one_line
from explorer.graph.arrays import among, offsets
from explorer.graph.bans import BARRIER
from explorer.graph.draft import Draft
from explorer.graph.report import OSM_CREDIT, Skipped
from explorer.support.errors import LineError
from explorer.support.progress import Progress
from explorer.support.text import plural


def read_osm(source: Source, cost: str | None, progress: Progress) -> Draft:
    extract = read_extract(source, progress)
    progress("Finding junctions", None)
    roads = cut_into_edges(extract, cost or "time")
    draft = roads.draft
    if not len(draft.edge_ids):
        raise LineError(1, "the file holds no road that a car may use, or lacks the nodes of its ways")
    bans: dict[Run, int] = {}
    about_relations = []
    for number in sorted(extract.relations):
        progress("Applying restrictions", None)
        relation, note = extract.relations[number], ""
        try:
            for run in banned_runs(relation, roads):
                bans.setdefault(run, number)
            if has_old_time_limit(relation.tags):
                note = "applied at all times, though it has time limits"
        except NotApplied as reason:
            note = one_line(str(reason))
        if note:
            about_relations.append(Skipped(f"relation {number}", note, _place(relation, roads)))
    draft.skipped = [
        *about_relations,
        *_approaches_without_exit(roads, bans),
        *draft.skipped,
        *_about_closed_ways(roads.closed),
    ]
    for approach in np.flatnonzero(among(draft.head_ids, np.fromiter(extract.barriers, np.int64))).tolist():
        for onward in roads.exits(draft.head_ids[approach]):
            if roads.piece[onward] != roads.piece[approach] or onward == approach:
                bans.setdefault((approach, onward), BARRIER)
    draft.ban_first = offsets(np.array([len(run) for run in bans], int))
    draft.ban_edge_ids = draft.edge_ids[[edge for run in bans for edge in run]]
    draft.ban_relation = np.array(list(bans.values()), np.int64)
    file = read_xml(source, progress) if source.is_text else PbfFile(io.BytesIO(source.data))
    draft.background = take_survey(file, None, progress).background
    draft.unit = "m" if cost == "length" else "s"
    draft.attribution, draft.lonlat, draft.uturns, draft.warnings = (
        OSM_CREDIT,
        True,
        "dead-ends",
        extract.warnings,
    )
    return draft


def _place(relation: Relation, roads: Roads) -> tuple[float, float] | None:
    for kind, number, _ in sorted(relation.members, key=lambda member: member[2] != "via"):
        place = roads.place(number) if kind == "n" else None
        if kind == "w" and (edges := roads.edges_of(number)):
            place = roads.place(roads.draft.tail_ids[edges[0]])
        elif kind == "w" and (row := roads.closed.row(number)) is not None:
            place = roads.closed.place(row)
        if place:
            return place
    return None


def _approaches_without_exit(roads: Roads, bans: dict[Run, int]) -> list[Skipped]:
    closed = defaultdict(list)
    for run, relation in bans.items():
        if len(run) == 2:
            closed[run[0]].append(relation)
    found = []
    for approach, relations in closed.items():
        node = roads.draft.head_ids[approach]
        if len(relations) == len(roads.exits(node)):
            causes = ", ".join(map(str, sorted(set(relations))))
            what = f"way {roads.way[approach]} at node {node}, relation {causes}"
            found.append(
                Skipped(what, "the restrictions leave this approach with no exit", roads.place(node))
            )
    return found


def _about_closed_ways(closed: ClosedWays) -> list[Skipped]:
    """Footways and their kin are only counted: they were never roads, and would drown the rest."""
    was_road = np.array([reason != NOT_A_ROAD for reason in closed.reasons])
    listed = [
        Skipped(f"way {closed.ids[row]}", closed.reasons[closed.reason[row]], closed.place(row))
        for row in np.flatnonzero(was_road[closed.reason]).tolist()
    ]
    paths = len(closed.ids) - len(listed)
    return (
        [*listed, Skipped(plural(paths, "path or track", "paths and tracks"), NOT_A_ROAD)]
        if paths
        else listed
    )
