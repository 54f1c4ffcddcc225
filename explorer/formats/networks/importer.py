"""The one importer: from a table of edges, and those of turns and nodes, to a graph (docs/networks.md)."""

from dataclasses import dataclass, field

import numpy as np

from explorer.formats.networks.columns import NODE_ID, edge_columns
from explorer.formats.networks.ids import as_texts, first_repeat, our_ids
from explorer.formats.networks.placing import Directions, add_positions
from explorer.formats.networks.turns import Turns, with_turns
from explorer.formats.osm.rules.tags import road_class
from explorer.formats.source import Names
from explorer.formats.tables.table import Table
from explorer.graph.draft import Draft, build_graph
from explorer.graph.graph import ACCESS_WORDS, Graph
from explorer.graph.policies import UTURN_POLICIES
from explorer.graph.source.own_ids import OwnIds
from explorer.graph.source.profile import Profile
from explorer.graph.source.report import Skipped
from explorer.support import limits
from explorer.support.errors import LineError, printable
from explorer.support.progress import Progress
from explorer.support.text import plural

_UNITS = {"travel_time": "s", "cost_s": "s", "seconds": "s", "minutes": "min", "length_m": "m"}
_YES = ("yes", "true", "1")


@dataclass
class Tables:
    """What an adapter hands over."""

    edges: Table
    turns: Turns | None = None
    nodes: Table | None = None
    crs: str = ""  # in place of what the tables say
    unit: str = ""
    uturns: str = ""  # in place of the policy that the table of edges suggests
    name: str = ""
    attribution: str = ""
    warnings: list[str] = field(default_factory=list)


def graph_from(tables: Tables, profile: Profile, progress: Progress) -> Graph:
    """Of the profile, only the cost and the choices for tables count. Raises InputError."""
    progress("Building the graph", None)
    importer = _Importer(tables, profile)
    try:
        graph = build_graph(importer.draft())
    except LineError as error:
        rows = np.flatnonzero(tables.edges.rows == error.line)
        if len(rows):
            raise tables.edges.fault(rows[0], "", error.cause) from None
        raise tables.edges.general_fault(error.cause) from None
    return with_turns(graph, tables.turns, importer.own_ids_of_rows, progress) if tables.turns else graph


class _Importer:
    def __init__(self, tables: Tables, profile: Profile) -> None:
        self._tables = tables
        self._edges = edges = tables.edges
        self._crs = profile.tables.crs or tables.crs
        self._is_reverse_chosen = "reverse_cost" in dict(profile.tables.columns)
        self._columns = edge_columns(edges, profile)
        if not len(edges) and not tables.nodes:
            raise edges.general_fault("the table has no rows")
        self.own_ids_of_rows = (
            edges.ids(self._columns["id"]) if self._columns["id"] else np.arange(1, len(edges) + 1)
        )

    def draft(self) -> Draft:
        tables, edges, columns = self._tables, self._edges, self._columns
        ends = (edges.ids(columns["source"]), edges.ids(columns["target"]))
        (listed, source, target), own_nodes = our_ids(self._listed_nodes(), *ends)
        forward, backward = self._costs()
        row = np.concatenate([np.flatnonzero(_is_open(forward)), np.flatnonzero(_is_open(backward))])
        is_reverse = np.arange(len(row)) >= np.count_nonzero(_is_open(forward))
        has_reverses = bool(is_reverse[-1:].any())
        edge_ids, own_edges = self._edge_ids(row, is_reverse, source, target)
        draft = Draft(
            edge_ids,
            np.where(is_reverse, target[row], source[row]) if has_reverses else source[row],
            np.where(is_reverse, source[row], target[row]) if has_reverses else target[row],
            np.where(is_reverse, backward[row], forward[row]) if has_reverses else forward[row],
            edges.rows[row].astype(np.int32),
            name=tables.name,
            unit=tables.unit or self._constant("unit") or _UNITS.get(columns["cost"], ""),
            attribution=tables.attribution or self._constant("attribution"),
            uturns=self._policy(),
            own_nodes=own_nodes,
            own_edges=own_edges,
            warnings=list(tables.warnings),
        )
        directions = Directions(source, target, row, is_reverse)
        draft.crs = add_positions(
            draft, edges, columns["geometry"], tables.nodes, listed, directions, self._crs
        )
        self._add_details(draft, row, is_reverse)
        self._add_node_details(draft, listed)
        self._add_report(draft, len(edges) - np.count_nonzero(_is_open(forward) | _is_open(backward)))
        return draft

    def _listed_nodes(self) -> np.ndarray:
        if not (nodes := self._tables.nodes):
            return np.zeros(0, np.int64)
        if not (heading := nodes.find(*NODE_ID)):
            raise nodes.general_fault("a table of nodes needs a column 'id'")
        ids = nodes.ids(heading)
        if repeat := first_repeat(our_ids(ids)[0][0]):
            raise nodes.fault(repeat[0], heading, f"row {nodes.rows[repeat[1]]} has this id too")
        return ids

    def _costs(self) -> tuple[np.ndarray, np.ndarray]:
        """Returns each row's cost in both directions. A negative, infinite or absent one removes that."""
        edges, columns = self._edges, self._columns
        forward = self._checked_costs(columns["cost"]) if columns["cost"] else np.ones(len(edges))
        own_reverse = "" if self._is_reverse_chosen else edges.find(f"reverse_{columns['cost']}")
        reverse = own_reverse or columns["reverse_cost"]
        if not reverse:
            return forward, np.full(len(edges), np.nan)
        columns["reverse_cost"] = reverse
        backward = self._checked_costs(reverse, may_be_absent=True)
        if self._is_reverse_chosen or own_reverse or columns["cost"] == "cost" or not edges.find("cost"):
            return forward, backward
        # Another column was chosen, for which `cost` and `reverse_cost` only tell which directions exist.
        exists = _is_open(edges.numbers("cost", may_be_absent=True)) & _is_open(forward)
        return np.where(exists, forward, np.nan), np.where(_is_open(backward), np.abs(forward), np.nan)

    def _checked_costs(self, heading: str, may_be_absent: bool = False) -> np.ndarray:
        costs = self._edges.numbers(heading, may_be_absent)
        for row in np.flatnonzero((costs > limits.COST) & (costs < np.inf))[:1]:
            raise self._edges.fault(row, heading, f"the cost is above {limits.COST:g}, which is the limit")
        return costs

    def _edge_ids(
        self, row: np.ndarray, is_reverse: np.ndarray, source: np.ndarray, target: np.ndarray
    ) -> tuple[np.ndarray, OwnIds]:
        own = self.own_ids_of_rows
        (ids,), own_edges = our_ids(own)
        is_shared = self._has_rows_for_both_directions(ids, source, target)
        has_reverses = bool(is_reverse[-1:].any())
        if own_edges.are_numbers and not is_shared and not (has_reverses and ids.min() <= 0):
            edge_ids = np.where(is_reverse, -ids[row], ids[row]) if has_reverses else ids[row]
            return edge_ids, OwnIds(are_numbers=True, reverses_are_negative=has_reverses)
        # A number stays our id too, so that e7 and 7 are one edge. Other ids follow the highest.
        is_first = ~is_reverse & (is_shared is False or np.isin(row, np.unique(ids, return_index=True)[1]))
        highest = int(ids.max(initial=0))
        if highest > limits.LARGEST_ID - len(row):
            ids, highest = np.arange(1, len(ids) + 1), len(ids)
        edge_ids = np.where(is_first, ids[row], highest + np.cumsum(~is_first))
        return edge_ids, OwnIds.of(edge_ids, as_texts(own)[row])

    def _has_rows_for_both_directions(self, ids: np.ndarray, source: np.ndarray, target: np.ndarray) -> bool:
        """An id may stand in two rows only if they are one road, there and back."""
        if first_repeat(ids) is None:
            return False
        earlier: dict[int, int] = {}
        paired = set()
        for row, edge in enumerate(ids.tolist()):
            if (other := earlier.setdefault(edge, row)) != row:
                if edge in paired or (source[row], target[row]) != (target[other], source[other]):
                    cause = f"row {self._edges.rows[other]} has this id too"
                    raise self._edges.fault(row, self._columns["id"], cause)
                paired.add(edge)
        return True

    def _constant(self, heading: str) -> str:
        """Returns what a column that speaks of the whole table says."""
        return next(filter(None, self._edges.texts(heading)), "") if self._edges.find(heading) else ""

    def _policy(self) -> str:
        """pgRouting, whose tables have a reverse cost, never turns back on an edge."""
        stated = self._constant("uturns").lower()
        if stated not in ("", *UTURN_POLICIES):
            raise self._edges.fault(0, "uturns", f"it must be one of {', '.join(UTURN_POLICIES)}")
        return stated or self._tables.uturns or ("never" if self._columns["reverse_cost"] else "anywhere")

    def _add_details(self, draft: Draft, row: np.ndarray, is_reverse: np.ndarray) -> None:
        edges = self._edges

        def numbered(heading: str) -> tuple[np.ndarray, tuple[str, ...]]:
            names = Names()
            texts = (" / ".join(map(str, v)) if isinstance(v, list) else v for v in edges.values(heading))
            numbers = [names.number(text if isinstance(text, str) else "") for text in texts]
            return np.array(numbers, np.int32)[row], names.all()

        if self._columns["name"]:
            draft.street, draft.street_names = numbered(self._columns["name"])
        if edges.find("ref"):
            draft.road_number, draft.road_numbers = numbered("ref")
        if edges.find("highway"):
            numbers, kinds = numbered("highway")
            draft.road_class = np.array([road_class(each.split(" / ")[0]) for each in kinds], np.uint8)[
                numbers
            ]
        if edges.find("passage"):
            backward = self._access(edges.find("reverse_passage", "passage"))
            draft.access = np.where(is_reverse, backward[row], self._access("passage")[row])

    def _access(self, heading: str) -> np.ndarray:
        words = [word.lower() for word in self._edges.texts(heading)]
        for row, word in enumerate(words):
            if word not in ACCESS_WORDS:
                raise self._edges.fault(row, heading, "it must be destination, closed or empty")
        return np.array([ACCESS_WORDS.index(word) for word in words], np.uint8)

    def _add_node_details(self, draft: Draft, listed: np.ndarray) -> None:
        if nodes := self._tables.nodes:
            labels = zip(listed.tolist(), nodes.texts(nodes.find("name", "label")), strict=True)
            draft.labels = {node: printable(label, 1000) for node, label in labels if label}
            turns_round = [word.lower() in _YES for word in nodes.texts(nodes.find("turning_place"))]
            draft.turning_places = np.sort(listed[turns_round])

    def _add_report(self, draft: Draft, without_direction: int | np.integer) -> None:
        edges = self._edges
        if not self._columns["cost"]:
            draft.warnings.append("The edges have no column of costs: each costs 1.")
        if without_direction and not self._tables.uturns:
            draft.skipped.append(
                Skipped(plural(int(without_direction), "edge"), "a negative cost removes each direction")
            )
        if unused := [heading for plain, heading in edges.headings.items() if plain not in edges.used]:
            draft.skipped.append(Skipped("edge columns", f"ignored: {printable(', '.join(unused), 1000)}"))


def _is_open(costs: np.ndarray) -> np.ndarray:
    return (costs >= 0) & (costs < np.inf)
