"""Things to go and look at: what a typed name matches, and a graph's problems."""

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from explorer.engine.catalogue import Options
from explorer.engine.router import working_graph
from explorer.engine.search.working import free_ends
from explorer.engine.speedups.trees import TreeGrower
from explorer.graph.arrays import owners
from explorer.graph.components import strong_components
from explorer.graph.graph import Graph
from explorer.model.atlas import Atlas
from explorer.model.junctions import road_name
from explorer.support.errors import InputError
from explorer.support.limits import LARGEST_ID
from explorer.support.progress import Progress
from explorer.support.text import plural

_MATCHES = 12
_PROBLEMS_OF_A_KIND = 5_000


class Place(NamedTuple):
    title: str
    detail: str
    edges: tuple[int, ...] = ()
    node: int | None = None
    point: tuple[float, float] | None = None  # in the plane

    def points(self, atlas: Atlas) -> np.ndarray:
        if self.edges:
            return np.concatenate(
                [atlas.line_of([edge]) for edge in self.edges[:: len(self.edges) // 50 + 1]]
            )
        return (
            atlas.position[[self.node]]
            if self.node is not None
            else np.array([self.point] if self.point else [])
        )


def folded(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


@lru_cache(maxsize=1)
def _folded_names(names: tuple[str, ...]) -> list[str]:
    return list(map(folded, names))


def find(graph: Graph, text: str) -> list[Place]:
    """Nodes and edges by id, streets by any part of their name, whatever the case and accents."""
    wanted, network, places = folded(text.strip()), graph.network, []
    if (id_ := re.fullmatch(r"([ne]?)(-?[0-9]{1,19})", wanted)) and abs(int(id_[2])) <= LARGEST_ID:
        with suppress(InputError):
            places.append(Place(graph.node_name(node := graph.node_index(wanted)), "node", node=node))
        for edge in np.flatnonzero(network.edge_ids == int(id_[2])).tolist() if id_[1] != "n" else []:
            places.append(Place(graph.edge_name(edge), graph.street_name(edge) or "edge", (edge,)))
    names = _folded_names(graph.street_names)
    streets = [street for street, name in enumerate(names) if wanted and wanted in name]
    streets.sort(
        key=lambda street: (f" {wanted}" not in f" {names[street]}", len(names[street]), names[street])
    )
    for street in streets[:_MATCHES]:
        if len(edges := np.flatnonzero(network.street == street)):
            places.append(Place(graph.street_names[street], "street", tuple(edges.tolist())))
    return places


def problems(graph: Graph, atlas: Atlas, progress: Progress) -> list[Place]:
    """Approaches with no exit, roads that bans put out of reach, and what the importer left out."""
    network, found = graph.network, []
    working = working_graph(graph, Options())
    stored = working.stored
    progress("Looking for problems", None)
    stuck = (np.diff(stored.first_out) == 0) & (np.diff(network.first_out)[stored.state_node] > 0)
    trapped = np.unique(stored.edge[stuck[stored.head]])
    kinds = {"Approach with no exit: bans close every way on": trapped}
    if atlas.in_main.sum() > 1:
        component = strong_components(stored.first_out, stored.head)
        progress("Looking for problems", None)
        main_states = np.flatnonzero(atlas.in_main[stored.state_node])
        roots = main_states[component[main_states] == np.bincount(component[main_states]).argmax()][:1]
        reached = (
            TreeGrower(stored, free_ends(np.array([0, 1], np.int32), roots.astype(np.int32))).grow(0)[0].best
            < np.inf
        )
        closed = atlas.in_main[network.tail]
        closed[stored.edge[reached[owners(stored.first_out)]]] = False
        # A road is out of reach only if its other direction is too.
        usable = atlas.by_road(atlas.in_main[network.tail] & ~closed)
        kinds["Out of reach: bans close every way here from the main network"] = np.flatnonzero(
            closed & ~usable[atlas.edge_road]
        )
    for detail, edges in kinds.items():
        found += [
            Place(road_name(graph, edge), detail, (edge,)) for edge in edges[:_PROBLEMS_OF_A_KIND].tolist()
        ]
        if len(edges) > _PROBLEMS_OF_A_KIND:
            found.append(Place(f"{plural(len(edges) - _PROBLEMS_OF_A_KIND, 'more road')}", detail))
    for what, reason, position in graph.report.skipped:
        point = tuple(atlas.projection.project(np.array(position)).tolist()) if position else None
        found.append(Place(what, f"Import: {reason}", point=point))
    return found
