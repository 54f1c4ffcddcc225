"""Reading GraphML, cleaned as in section 5.1 of the thesis.

Undirected edges become two, parallel edges stay, and bans that match no edges are reported.
"""

import re
from typing import NamedTuple

import numpy as np

from explorer.formats.gpr.headers import read_profile
from explorer.formats.graphml.crs import is_lonlat
from explorer.formats.graphml.elements import Elements, Table
from explorer.formats.graphml.runs import add_runs
from explorer.formats.graphml.values import (
    ends_near,
    ids_of_bends,
    line_string,
    merged_values,
    numbered_edges,
    own_ids,
    stored_map,
    stored_report,
)
from explorer.formats.osm.rules.tags import is_link, is_roundabout, is_tunnel, road_class
from explorer.formats.source import Names, Source
from explorer.graph.arrays import flattened
from explorer.graph.draft import Draft
from explorer.graph.graph import ACCESS_WORDS
from explorer.graph.names import one_line
from explorer.graph.policies import UTURN_POLICIES
from explorer.graph.source.mapped import Recorded, RoadLayout
from explorer.graph.source.own_ids import OwnIds
from explorer.graph.source.report import OSM_CREDIT, Skipped
from explorer.graph.space.projected import to_lonlat
from explorer.support.errors import InputError, LineError, printable
from explorer.support.limits import ID_BYTES
from explorer.support.progress import Progress
from explorer.support.text import plural

_COST_COLUMNS = {
    None: ("cost", "weight", "travel_time", "length"),
    "time": ("travel_time",),
    "length": ("length",),
}
_UNITS = {"travel_time": "s", "length": "m"}
_NUMBER = re.compile(r"\d+([.,]\d+)?")


class _Nodes(NamedTuple):
    ids: np.ndarray
    position: np.ndarray
    row_of: dict[str, int]  # by the name that edges use


class _Directed(NamedTuple):
    """The file's edges, followed by the reverses of those that go both ways."""

    row: np.ndarray
    tail: np.ndarray  # a node's row
    head: np.ndarray
    is_turned: np.ndarray  # it runs from the row's target to its source


def read_graphml(source: Source, cost: str | None, progress: Progress) -> Draft:
    return _Reader(Elements(source, progress)).draft(cost)


def _own(ids: np.ndarray, names: list[str], rows: np.ndarray, letter: str) -> OwnIds:
    """The file's names as own ids, unless some repeat or they are just ours. `rows` has each id's name."""
    is_usable = all(names) and len(set(names)) == len(names) and max(map(len, names), default=0) <= ID_BYTES
    texts = [names[row] for row in rows.tolist()]
    if not is_usable or texts == [f"{letter}{each}" for each in ids.tolist()]:
        return OwnIds()
    return OwnIds(are_numbers=True) if texts == list(map(str, ids.tolist())) else OwnIds.of(ids, texts)


class _Reader:
    def __init__(self, elements: Elements) -> None:
        self._elements = elements
        self._nodes = elements.nodes
        self._edges = elements.edges
        self._line = elements.graph.lines[0]
        self._warnings: list[str] = []
        self._is_ours = bool(self._about("uturns"))

    def _about(self, name: str) -> str:
        return one_line(self._elements.graph.column(name)[0])

    def draft(self, cost: str | None) -> Draft:
        nodes = self._read_nodes()
        edges = self._directed(nodes)
        names, are_inferred = self._edge_names()
        costs, unit = self._costs(cost)
        draft = Draft(
            numbered_edges(names, len(edges.row)),
            nodes.ids[edges.tail],
            nodes.ids[edges.head],
            costs[edges.row],
            np.array(self._edges.lines, np.int32)[edges.row],
            node_ids=nodes.ids,
            node_position=nodes.position,
            node_line=np.array(self._nodes.lines, np.int32),
            labels=self._labels(nodes.ids),
            unit=(cost and unit) or self._about("unit") or unit,
            warnings=self._warnings,
            may_be_empty=self._is_ours,
        )
        draft.own_nodes = _own(nodes.ids, self._node_names(), np.arange(len(nodes.ids)), "n")
        draft.own_edges = OwnIds() if are_inferred else _own(draft.edge_ids, names, edges.row, "e")
        self._add_details(draft, edges.row)
        self._add_shapes(draft, nodes, edges)
        self._add_graph_attributes(draft)
        add_runs(draft, self._edges, names, edges.row, are_inferred)
        self._say_what_is_ignored(draft)
        return draft

    def _read_nodes(self) -> _Nodes:
        table = self._nodes
        names = table.column("@id")
        row_of: dict[str, int] = {}
        for row, name in enumerate(names):
            if not name or row_of.setdefault(name, row) != row:
                cause = f"node '{name}' is defined twice" if name else "the node has no id"
                raise LineError(table.lines[row], cause)
        # igraph numbers the nodes afresh, and keeps the ids that it read as an attribute.
        renumbered = table.has("id") and names == [f"n{row}" for row in range(len(names))]
        ids = own_ids(table.column("id"), "n") if renumbered else None
        if ids is None and (ids := own_ids(names, "n", every=True)) is None:
            ids = np.arange(1, len(names) + 1)
        columns = (("x", "lon", "longitude", "yed:x"), ("y", "lat", "latitude", "yed:y"))
        position = np.column_stack([table.numbers(np.nan, *choices) for choices in columns])
        position[np.isnan(position).any(axis=1)] = np.nan
        return _Nodes(ids, position, row_of)

    def _node_names(self) -> list[str]:
        """Each node's id in the file. igraph numbers them afresh, and keeps what it read as an attribute."""
        names = self._nodes.column("@id")
        is_renumbered = self._nodes.has("id") and names == [f"n{row}" for row in range(len(names))]
        return [name.strip() for name in self._nodes.column("id")] if is_renumbered else names

    def _labels(self, ids: np.ndarray) -> dict[int, str]:
        """The node's label or name, else an id that is no number."""
        table = self._nodes
        names = table.column("name")
        numbered = own_ids(names, "n", every=True) if table.has("name") else None
        if numbered is not None:
            if not np.array_equal(numbered, ids):
                self._warnings.append(
                    f"The nodes' 'name' is ignored, and they go by their ids: "
                    f"the one named {names[0]} is n{ids[0]}."
                )
            names = [""] * len(ids)
        own = table.column("id" if table.has("id") else "@id")
        own = own if own_ids(own, "n") is None else [""] * len(ids)
        choices = zip(table.column("label"), table.column("yed:label"), names, own, strict=True)
        texts = (one_line(next(filter(str.strip, choice), "")).strip() for choice in choices)
        labelled = zip(ids.tolist(), texts, strict=True)
        return {node: text for node, text in labelled if text and (self._is_ours or text != str(node))}

    def _end_rows(self, end: str, nodes: _Nodes) -> np.ndarray:
        names = self._edges.column(f"@{end}")
        for line, name in zip(self._edges.lines, names, strict=True):
            if name not in nodes.row_of:
                raise LineError(line, f"the edge's {end} '{name}' is not a node of the graph")
        return np.array([nodes.row_of[name] for name in names], int)

    def _directed(self, nodes: _Nodes) -> _Directed:
        table = self._edges
        source, target = self._end_rows("source", nodes), self._end_rows("target", nodes)
        default = "false" if self._about("@edgedefault").lower() == "undirected" else "true"
        two_way = np.array(
            [(flag or default).lower() in ("false", "0") for flag in table.column("@directed")], bool
        )
        turned = np.zeros(len(source), bool)
        mirrored_loops = np.zeros(len(source), bool)
        if two_way.any() and table.has("oneway"):
            one_way = two_way & np.isin(
                [t.strip().lower() for t in table.column("oneway")], ("true", "yes", "1")
            )
            turned = self._runs_backwards(one_way, source, target, nodes)
            two_way &= ~one_way
            mirrored_loops = two_way  # a street that returns to its start may be driven either way round
        if table.has("yed:arrows"):
            arrows = np.array(table.column("yed:arrows"))
            two_way |= (arrows == "none") | (arrows == "source target")
            turned |= arrows == "source"
        mirrored = np.flatnonzero(two_way & ((source != target) | mirrored_loops))
        row = np.concatenate([np.arange(len(source)), mirrored])
        is_turned = np.concatenate([turned, ~turned[mirrored]])
        tail = np.where(is_turned, target[row], source[row])
        head = np.where(is_turned, source[row], target[row])
        return _Directed(row, tail, head, is_turned)

    def _runs_backwards(
        self, one_way: np.ndarray, source: np.ndarray, target: np.ndarray, nodes: _Nodes
    ) -> np.ndarray:
        """Which one-way edges of an undirected graph run backwards, by OSMnx's `from` or their shape."""
        table = self._edges
        starts, geometries = table.column("from"), table.column("geometry")
        table.used.add("to")
        backwards = np.zeros(len(source), bool)
        unknown = 0
        for row in np.flatnonzero(one_way & (source != target)).tolist():
            start = nodes.row_of.get(starts[row].strip())
            if start in (source[row], target[row]):
                backwards[row] = start == target[row]
            elif points := line_string(geometries[row], table.lines[row]):
                backwards[row] = ends_near(points, nodes.position[source[row]])
            else:
                unknown += 1
        if unknown:
            self._warnings.append(
                f"The direction of {plural(unknown, 'one-way edge')} is not stated: taken as written."
            )
        return backwards

    def _edge_names(self) -> tuple[list[str], bool]:
        """Each edge's id in the file, and whether those are only inferred from the order.

        NetworkX and igraph move the ids that they read to an attribute, and OSMnx's own ids repeat.
        """
        ours, own, moved = (
            [name.strip() for name in self._edges.column(key)] for key in ("edge_id", "@id", "id")
        )
        node_names = self._nodes.column("id")[: len(moved)]
        # igraph 1.0 fills that attribute with the ids of the nodes. It does keep the edges' order.
        overwritten = any(moved) and moved == node_names + [""] * (len(moved) - len(node_names))
        if any(ours):
            return ours, False
        if overwritten:
            return [f"e{row + 1}" for row in range(len(moved))], True
        return max(own, moved, key=lambda names: len(set(names) - {""})), False

    def _costs(self, cost: str | None) -> tuple[np.ndarray, str]:
        table = self._edges
        if cost == "drive" or self._about("imported"):  # no choice of column; the caller checks the rest
            cost = None
        column = next(filter(table.has, _COST_COLUMNS[cost]), "")
        if cost and not column:
            raise LineError(1, f"the edges have no '{_COST_COLUMNS[cost][0]}' to take as their cost")
        if not column:
            return self._drawn_costs(), ""
        costs = table.numbers(np.nan, column)
        for row in np.flatnonzero(np.isnan(costs))[:1]:
            raise LineError(table.lines[row], f"the edge has no '{column}', though others have")
        offered = [name for name in ("time", "length") if table.has(_COST_COLUMNS[name][0])]
        if offered and column not in _UNITS and not self._is_ours and np.all(costs == 1):
            self._warnings.append(
                f"Every edge's '{column}' is 1, and its '{_COST_COLUMNS[offered[0]][0]}' is ignored: "
                f"choose the cost '{offered[0]}' to use that."
            )
        return costs, _UNITS.get(column, "")

    def _drawn_costs(self) -> np.ndarray:
        """Each edge's cost from the number that a drawing labels it with, else 1."""
        table = self._edges
        labels = [label.strip() for label in table.column("yed:label", "label")]
        drawn = Table(table.lines, {"label": [text if _NUMBER.fullmatch(text) else None for text in labels]})
        costs = drawn.numbers(np.nan, "label")
        if missing := int(np.isnan(costs).sum()):
            self._warnings.append(
                "The edges have no cost, weight, travel_time or length: each costs 1."
                if missing == len(costs)
                else f"{plural(missing, 'edge')} of {len(costs):,} without a number as label: each costs 1."
            )
        return np.where(np.isnan(costs), 1.0, costs)

    def _add_details(self, draft: Draft, rows: np.ndarray) -> None:
        table = self._edges

        def numbered(texts: list[str]) -> tuple[np.ndarray, tuple[str, ...]]:
            names = Names()
            joined = texts if self._is_ours else [" / ".join(merged_values(text)) for text in texts]
            return np.array([names.number(text) for text in joined], np.int32)[rows], names.all()

        labels = ["" if _NUMBER.fullmatch(text) else text for text in table.column("yed:label")]
        draft.street, draft.street_names = numbered(table.column("name") if table.has("name") else labels)
        draft.road_number, draft.road_numbers = numbered(table.column("ref"))
        keys = ("highway", "junction", "tunnel")
        ways = [
            {key: merged_values(text)[0] for key, text in zip(keys, texts, strict=True)}
            for texts in zip(*map(table.column, keys), strict=True)
        ]
        draft.road_class = np.array([road_class(way["highway"]) for way in ways], np.uint8)[rows]
        roundabouts, links, tunnels = (
            np.sort(draft.edge_ids[np.array(list(map(rule, ways)), bool)[rows]])
            for rule in (is_roundabout, is_link, is_tunnel)
        )
        draft.recorded = Recorded(layout=RoadLayout(roundabouts, links, tunnels))
        words = [word.strip().lower() for word in table.column("passage")]
        for line, word in zip(table.lines, words, strict=True):
            if word not in ACCESS_WORDS:
                raise LineError(line, "the edge's 'passage' must be destination or closed")
        draft.access = np.array([ACCESS_WORDS.index(word) for word in words], np.uint8)[rows]

    def _add_shapes(self, draft: Draft, nodes: _Nodes, edges: _Directed) -> None:
        table = self._edges
        geometries, listed_ids = table.column("geometry"), table.column("shape_nodes")
        shapes, ids = [], []
        for row, tail, head, is_turned in zip(*(column.tolist() for column in edges), strict=True):
            points = line_string(geometries[row], table.lines[row])
            bends = points[1:-1] or self._elements.bends.get(row, [])
            bend_ids = ids_of_bends(listed_ids[row], len(bends), table.lines[row])
            against_row = bool(points) and ends_near(points, nodes.position[head if is_turned else tail])
            step = -1 if against_row != is_turned else 1
            shapes.append(bends[::step])
            ids += bend_ids[::step]
        draft.shape_first, all_bends = flattened(shapes, float)
        draft.shape_points = all_bends.reshape(-1, 2)
        draft.shape_ids = np.array(ids, np.int64)

    def _add_graph_attributes(self, draft: Draft) -> None:
        about = self._about
        if about("uturns") not in ("", *UTURN_POLICIES):
            raise LineError(self._line, f"'uturns' must be one of {', '.join(UTURN_POLICIES)}")
        draft.name = about("name")
        draft.uturns = about("uturns") or "anywhere"
        draft.attribution = about("attribution") or (OSM_CREDIT if self._is_from_osmnx() else "")
        named_in_degrees = not self._nodes.has("x") and (
            self._nodes.has("lon") or self._nodes.has("longitude")
        )
        draft.lonlat = named_in_degrees or is_lonlat(about("crs"), draft.node_position)
        if not draft.lonlat:
            self._unproject(draft, about("crs"))
        draft.skipped = stored_report(about("skipped"), self._line)
        draft.profile = read_profile(self._line, about("imported")) if about("imported") else None
        if self._is_ours:
            fields = stored_map(self._elements.graph.column("map")[0], self._line).draft_fields(draft.lonlat)
            draft.background, draft.recorded = fields["background"], fields["recorded"]
            draft.turning_places = fields["turning_places"]
            draft.own_nodes, draft.own_edges = fields["own_nodes"], fields["own_edges"]

    def _unproject(self, draft: Draft, crs: str) -> None:
        if crs.strip().lower() in ("", "none") or np.isnan(draft.node_position).all():
            return
        try:
            converted = to_lonlat(crs, draft.node_position), to_lonlat(crs, draft.shape_points)
        except InputError as error:
            self._warnings.append(f"It is drawn as a plane, since {error}.")
        else:
            draft.node_position, draft.shape_points = converted
            draft.lonlat, draft.crs = True, crs

    def _is_from_osmnx(self) -> bool:
        return "osmnx" in self._about("created_with").lower()

    def _say_what_is_ignored(self, draft: Draft) -> None:
        if self._is_ours:  # these only repeat the weight, the shape and the ends for OSMnx
            self._edges.used |= {"length", "travel_time", "oneway"}
        for kind, table in (("node", self._nodes), ("edge", self._edges)):
            if unused := table.unused():
                names = printable(", ".join(unused), 1000)
                draft.skipped.append(Skipped(f"{kind} attributes", f"ignored: {names}"))
        if len(draft.ban_first) == 1 and not self._is_ours:
            why = ": OSMnx does not import them" if self._is_from_osmnx() else ""
            self._warnings.append(f"This file holds no turn bans{why}.")
