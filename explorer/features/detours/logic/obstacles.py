"""What forbids a way: each ban, closed road, limit, hour and one-way on it, with the tag that says so."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from explorer.engine.search.checker import check_route
from explorer.graph import rules
from explorer.graph.bans import BARRIER
from explorer.graph.graph import Graph
from explorer.graph.source.mapped import Closure
from explorer.model.rules.closures import BY_EDIT, DESTINATION_ONLY, closure_of
from explorer.model.rules.junctions import is_street_map, road_name, run_place
from explorer.model.rules.restrictions import restriction_of, sign_title

_NO_ENTRY = "no_entry"
_ONE_WAY = Closure("one-way", "", "one-way")  # where the file keeps no tags


class Obstacle(NamedTuple):
    kind: str  # "ban", "destination-only", "edit", or a closure's kind
    what: str
    where: str
    source: str  # the tag that says so, or the ban's origin
    at: int  # the position in the path of the edge that it bars
    edge_ids: tuple[int, ...]
    is_at_junction: bool = False  # and not along the road
    sign: str = ""  # only for a ban that an edit can lift: its restriction's value, or else "no_entry"
    loss: str = ""  # what it costs the route, in words; only where several causes are listed


def obstacles(graph: Graph, opened: Graph, path: np.ndarray) -> list[Obstacle]:
    """Returns what forbids a path through `opened`, in order."""
    ids = opened.network.edge_ids[path["edge"]].tolist()
    edges = graph.find_edges(ids).tolist()
    found = []
    closures = _binding(list(map(partial(_closure, graph), ids, edges)), path["served"])
    for closure, group in groupby(range(len(ids)), closures.__getitem__):
        stretch = list(group)
        if closure:
            edge = path["edge"].item(stretch[0])
            name = (
                (opened.street_name(edge) or opened.road_number(edge))
                if graph.lonlat
                else road_name(opened, edge)
            )
            where = f"on {name or 'an unnamed road'}"
            found.append(closed_road(closure, where, stretch[0], tuple(ids[at] for at in stretch)))
    for is_present, group in groupby(range(len(ids)), lambda at: edges[at] >= 0):
        stretch = list(group)
        if is_present:
            part = path[stretch]
            turned = {at: not part["start"][at] for at in np.flatnonzero(part["turned"]).tolist()}
            for breach in check_route(graph, [edges[at] for at in stretch], turned).breaches:
                found.append(_ban(graph, breach, stretch[0] + breach.start + 1))
    return sorted(found, key=lambda obstacle: obstacle.at)


def _binding(closures: list[Closure | None], served: np.ndarray) -> list[Closure | None]:
    """Returns the closures without each stretch of destination-only roads that serves a place of the trip."""
    is_private = np.array([each is not None and each.kind == DESTINATION_ONLY for each in closures], bool)
    stretch = np.cumsum(~is_private)
    is_waived = is_private & np.isin(stretch, stretch[is_private & served])
    return [None if waived else each for each, waived in zip(closures, is_waived, strict=True)]


def closed_road(closure: Closure, where: str, at: int, edge_ids: tuple[int, ...]) -> Obstacle:
    what = closure.words[:1].upper() + closure.words[1:]
    return Obstacle(closure.kind, what, where, closure.tag, at, edge_ids)


def _closure(graph: Graph, edge_id: int, edge: int) -> Closure | None:
    if edge < 0:
        return (graph.mapped.closure(edge_id) or BY_EDIT) if graph.mapped else _ONE_WAY
    return closure_of(graph, edge)


def _place_of(graph: Graph, run: Sequence[int]) -> str:
    names = [graph.street_name(edge) or graph.road_number(edge) for edge in run]
    if all(names) or not is_street_map(graph):
        return run_place(graph, run)
    return " → ".join(name or "unnamed road" for name in names)


def _ban(graph: Graph, breach: rules.Breach, at: int) -> Obstacle:
    ids = tuple(graph.network.edge_ids[list(breach.edges)].tolist())
    what = "Banned turn" if len(ids) == 2 else "Long ban"
    origin = rules.origin(graph, breach.ban)
    found = Obstacle("ban", what, _place_of(graph, breach.edges), origin, at, ids, True)
    if breach.ban == rules.POLICY:
        return found._replace(what="No U-turn", source=f"U-turn policy “{graph.uturns}”")
    if graph.bans.relation[breach.ban] == BARRIER:
        node_id = graph.end_ids(breach.edges[0])[1]
        closure = graph.mapped.barriers.get(node_id) if graph.mapped else None
        if closure is None:
            return found._replace(kind="barrier", what="Barrier")
        return found._replace(kind=closure.kind, what=closure.words.capitalize(), source=closure.tag)
    if restriction := restriction_of(graph, breach.ban):
        keys = ("restriction", "day_o", "hour_o")
        tags = [f"{key}={value}" for key, value in restriction.tags.items() if key.startswith(keys)]
        source = f"{'; '.join(tags)} ({found.source})" if tags else found.source
        return found._replace(
            what=f"Against “{sign_title(restriction.value)}”",
            source=source,
            sign=restriction.value or _NO_ENTRY,
        )
    return found._replace(sign=_NO_ENTRY)
