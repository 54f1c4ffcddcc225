"""Reading GraphML, cleaned as in section 5.1 of the thesis.

Undirected edges become two, parallel edges stay, and bans that match no edges are reported.
"""

import json
import re
from collections import defaultdict

import numpy as np

from explorer.formats.graphml.elements import Elements, Table
from explorer.formats.osm.tags import road_class
from explorer.formats.source import Names, Source, one_line
from explorer.graph.arrays import offsets
from explorer.graph.bans import BARRIER
from explorer.graph.draft import Draft
from explorer.graph.policies import UTURN_POLICIES
from explorer.graph.report import OSM_CREDIT, Skipped
from explorer.support.errors import LineError
from explorer.support.limits import BAN_EDGES, LARGEST_ID
from explorer.support.progress import Progress
from explorer.support.text import plural

_COST_COLUMNS = {
    None: ("cost", "weight", "travel_time", "length"),
    "time": ("travel_time",),
    "length": ("length",),
}
_UNITS = {"travel_time": "s", "length": "m"}
_BAN_COLUMNS = ("bans", "forbidden", "restrictions", "restriction")
_ORIGIN = re.compile(r"\((?:relation (-?\d{1,18})|barrier)\)\s*$")


def read_graphml(source: Source, cost: str | None, progress: Progress) -> Draft:
    elements = Elements(source, progress)
    nodes, edges = elements.nodes, elements.edges
    about = defaultdict(
        str, {name: one_line(elements.graph.column(name)[0]) for name in elements.graph.columns}
    )
    from_osmnx = "osmnx" in about["created_with"].lower()
    warnings: list[str] = []

    node_names = nodes.column("@id")
    row_of: dict[str, int] = {}
    for row, name in enumerate(node_names):
        if not name or row_of.setdefault(name, row) != row:
            raise LineError(
                nodes.lines[row], f"node '{name}' is defined twice" if name else "the node has no id"
            )
    if (node_ids := _own_ids(node_names, "n")) is None:
        node_ids = np.arange(1, len(node_names) + 1)
        warnings.append("The node ids are not numbers: the nodes are now n1, n2, … in the file's order.")
    tail, head = (_end_rows(edges, end, row_of) for end in ("@source", "@target"))
    position = np.column_stack([_numbers(nodes, np.nan, *names) for names in (("x", "lon"), ("y", "lat"))])
    position[np.isnan(position).any(axis=1)] = np.nan

    default = "false" if about["@edgedefault"].lower() == "undirected" else "true"
    undirected = np.array(
        [(flag or default).lower() in ("false", "0") for flag in edges.column("@directed")], bool
    )
    mirrored = np.flatnonzero(undirected & (tail != head))
    rows = np.concatenate([np.arange(len(tail)), mirrored])
    edge_ids = _own_ids(edges.column("@id"), "e")
    if edge_ids is None or edge_ids.max(initial=0) > LARGEST_ID - len(mirrored):
        edge_ids = np.arange(1, len(tail) + 1)
    edge_ids = np.concatenate([edge_ids, edge_ids.max(initial=0) + np.arange(1, len(mirrored) + 1)])
    shapes = [
        _shape(text, edges.lines[r], position[tail[r]]) for r, text in enumerate(edges.column("geometry"))
    ]
    shapes += [shapes[row][::-1] for row in mirrored]
    tail, head = np.concatenate([tail, head[mirrored]]), np.concatenate([head, tail[mirrored]])

    cost_column = next(filter(edges.has, _COST_COLUMNS[cost]), "")
    if cost and not cost_column:
        raise LineError(1, f"the edges have no '{_COST_COLUMNS[cost][0]}' to take as their cost")
    if not cost_column and len(rows):
        warnings.append("The edges have no cost, weight, travel_time or length: each costs 1.")
    costs = _numbers(edges, np.nan if cost_column else 1.0, cost_column)
    for row in np.flatnonzero(np.isnan(costs))[:1]:
        raise LineError(edges.lines[row], f"the edge has no '{cost_column}', though others have")
    if about["uturns"] not in ("", *UTURN_POLICIES):
        raise LineError(elements.graph.lines[0], f"'uturns' must be one of {', '.join(UTURN_POLICIES)}")

    streets = Names()
    draft = Draft(
        edge_ids, node_ids[tail], node_ids[head], costs[rows], np.array(edges.lines, np.int32)[rows]
    )
    draft.road_class = np.array([road_class(_items(text)[0]) for text in edges.column("highway")], np.uint8)[
        rows
    ]
    draft.street = np.array([streets.number(" / ".join(_items(text))) for text in edges.column("name")], int)[
        rows
    ]
    draft.street_names, draft.warnings = streets.all(), warnings
    draft.shape_first = offsets(np.array([len(shape) for shape in shapes], int))
    draft.shape_points = np.array([point for shape in shapes for point in shape], float).reshape(-1, 2)
    draft.node_ids, draft.node_position, draft.node_line = node_ids, position, np.array(nodes.lines, np.int32)
    draft.name, draft.uturns = about["name"], about["uturns"] or "anywhere"
    draft.unit = about["unit"] or _UNITS.get(cost_column, "")
    draft.attribution = about["attribution"] or (OSM_CREDIT if from_osmnx else "")
    draft.lonlat = bool(re.search(r"4326|longlat|crs84", about["crs"].lower())) or (
        nodes.has("lon") and not nodes.has("x")
    )
    draft.skipped = _stored_report(about["skipped"], elements.graph.lines[0])
    _match_bans(draft, edges, rows)
    if len(draft.ban_first) == 1 and not about["uturns"]:
        warnings.append(
            f"This file holds no turn bans{': OSMnx does not import them' if from_osmnx else ''}."
        )
    return draft


def _own_ids(names: list[str], letter: str) -> np.ndarray | None:
    """The file's ids, if all are distinct numbers, bare or after the letter."""
    pattern = re.compile(rf"{letter}?(-?[0-9]{{1,19}})", re.IGNORECASE)
    ids = [int(match[1]) for name in names if (match := pattern.fullmatch(name))]
    usable = len(set(ids)) == len(names) and all(abs(number) <= LARGEST_ID for number in ids)
    return np.array(ids, np.int64) if usable else None


def _end_rows(edges: Table, end: str, row_of: dict[str, int]) -> np.ndarray:
    names = edges.column(end)
    for line, name in zip(edges.lines, names, strict=True):
        if name not in row_of:
            raise LineError(line, f"the edge's {end[1:]} '{name}' is not a node of the graph")
    return np.array([row_of[name] for name in names], int)


def _numbers(table: Table, absent: float, *names: str) -> np.ndarray:
    values = []
    for line, text in zip(table.lines, map(str.strip, table.column(*names)), strict=True):
        if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text):
            raise LineError(
                line, f"{text} is ambiguous: write a fraction with a point, and thousands without a comma"
            )
        try:
            value = float(text.replace(",", ".")) if text else absent
        except ValueError:
            raise LineError(line, f"the {names[0]} '{text}' is not a number") from None
        values.append(np.inf if text and value != value else value)
    return np.array(values, float)


def _items(text: str) -> list[str]:
    """OSMnx writes the values of merged ways as a Python list."""
    if text.startswith(("['", '["')) and text.endswith("]"):
        return [a or b for a, b in re.findall(r"""'([^']*)'|"([^"]*)\"""", text)] or [text]
    return [text]


def _shape(text: str, line: int, start: np.ndarray) -> list[tuple[float, float]]:
    """The points between the ends of a WKT line, from the edge's source on."""
    if not text.strip():
        return []
    found = re.fullmatch(r"\s*LINESTRING\s*Z?\s*\((.*)\)\s*", text, re.IGNORECASE | re.DOTALL)
    try:
        points = [(float(x), float(y)) for x, y, *_ in map(str.split, (found[1] if found else "").split(","))]
    except ValueError:
        raise LineError(line, "the edge's geometry is not a LINESTRING of coordinates") from None
    x, y = start.tolist()
    first_gap, last_gap = (abs(end[0] - x) + abs(end[1] - y) for end in (points[0], points[-1]))
    return points[-2:0:-1] if last_gap < first_gap else points[1:-1]


def _stored_report(text: str, line: int) -> list[Skipped]:
    try:
        return [
            Skipped(one_line(what), one_line(reason), (float(at[0]), float(at[1])) if at else None)
            for what, reason, at in json.loads(text or "[]")
        ]
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
        raise LineError(line, "the import report under 'skipped' is damaged") from None


def _match_bans(draft: Draft, edges: Table, rows: np.ndarray) -> None:
    """An edge's id in the file may stand for two directions; just one reading of a ban must connect."""
    names, directed = edges.column("@id"), defaultdict(list)
    for edge, row in enumerate(rows.tolist()):
        directed[names[row]].append(edge)
    runs, relations, lines, unmatched = [], [], [], 0
    for row, listed in enumerate(edges.column(*_BAN_COLUMNS)):
        for text in filter(None, map(str.strip, re.split("[,;]", listed))):
            origin = _ORIGIN.search(text)
            following = [name.strip() for name in _ORIGIN.sub("", text).split("->")]
            if len(following) >= BAN_EDGES:
                raise LineError(
                    edges.lines[row], f"the ban is longer than {BAN_EDGES:,} edges, which is the limit"
                )
            readings = [[edge] for edge in directed[names[row]] if rows[edge] == row]
            for name in following:
                steps = ((run, edge) for run in readings[:8] for edge in directed.get(name, []))
                readings = [
                    [*run, edge] for run, edge in steps if draft.head_ids[run[-1]] == draft.tail_ids[edge]
                ]
            if len(readings) == 1:
                runs.append(readings[0])
                lines.append(-edges.lines[row])
                relations.append(0 if not origin else int(origin[1]) if origin[1] else BARRIER)
            else:
                unknown = any(name not in directed for name in following)
                reason = (
                    "names an unknown edge" if unknown else "is ambiguous" if readings else "is not connected"
                )
                draft.skipped.append(Skipped(one_line(f"ban {names[row]} -> {text}"), f"the ban {reason}"))
                unmatched += 1
    draft.ban_first = offsets(np.array([len(run) for run in runs], int))
    draft.ban_edge_ids = draft.edge_ids[[edge for run in runs for edge in run]]
    draft.ban_relation, draft.ban_line = np.array(relations, np.int64), np.array(lines, np.int32)
    if unmatched:
        draft.warnings.append(
            f"{plural(unmatched, 'ban')} could not be matched to edges: see the import report."
        )
