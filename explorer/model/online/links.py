"""Showing an OpenStreetMap object in the editors and on the website."""

from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import urlencode

from explorer.graph.bans import BARRIER
from explorer.graph.graph import Graph
from explorer.graph.source.report import OSM_CREDIT
from explorer.model.online import web
from explorer.support.errors import InputError, printable
from explorer.support.progress import Progress

# JOSM may ask its user before it answers.
_JOSM_SECONDS = 120
_MOST_BYTES = 1 << 16


class OsmObject(NamedTuple):
    type: str  # "node", "way" or "relation"
    id: int

    def __str__(self) -> str:
        return f"{self.type} {self.id}"

    @property
    def short(self) -> str:
        """Such as "r123", which the search fields of JOSM and iD both take."""
        return f"{self.type[0]}{self.id}"

    def page_url(self, services: web.Services) -> str:
        return f"{web.checked_address(services.website)}/{self.type}/{self.id}"

    def id_editor_url(self, services: web.Services) -> str:
        return f"{web.checked_address(services.website)}/edit?editor=id&{self.type}={self.id}"


def is_from_osm(graph: Graph) -> bool:
    return graph.profile is not None or graph.attribution == OSM_CREDIT


def node_object(graph: Graph, node: int) -> OsmObject | None:
    node_id = graph.network.node_ids.item(node)
    return OsmObject("node", node_id) if node_id > 0 and is_from_osm(graph) else None


def junction_object(graph: Graph, edge_id: int) -> OsmObject | None:
    """Returns the node at which an edge ends, even if this vehicle's graph lacks the edge."""
    if graph.mapped and (ends := graph.mapped.ends_of(edge_id)):
        return OsmObject("node", ends[1])
    edge = graph.find_edge(edge_id)
    return None if edge is None else node_object(graph, graph.network.head.item(edge))


def road_object(graph: Graph, edge: int) -> OsmObject | None:
    """Returns the edge's way. A converted file knows no ways, so there it is the edge's head."""
    way = graph.mapped.way_of(graph.network.edge_ids.item(edge)) if graph.mapped else None
    if way and way.id > 0:
        return OsmObject("way", way.id)
    return node_object(graph, graph.network.head.item(edge))


def ban_object(graph: Graph, ban: int) -> OsmObject | None:
    """Returns the ban's relation; for a barrier or a new ban, the node at which it begins."""
    relation = graph.bans.relation.item(ban)
    if relation != BARRIER and relation > 0:
        return OsmObject("relation", relation)
    return node_object(graph, graph.network.head.item(graph.bans.run(ban)[0]))


def open_in_josm(objects: Sequence[OsmObject], services: web.Services, progress: Progress) -> None:
    """Asks JOSM to load them, with their referrers, as splitting a way changes its relations.

    JOSM answers once it has queued the download, so whether that succeeds is never known here.
    """
    fields = {"objects": ",".join(each.short for each in objects), "relation_members": "true"}
    if any(each.type != "relation" for each in objects):
        fields["referrers"] = "true"
    url = f"{web.checked_address(services.josm)}/load_object?{urlencode(fields, safe=',')}"
    try:
        web.fetch_whole(url, "Waiting for JOSM", progress, _JOSM_SECONDS, _MOST_BYTES)
    except web.Unreachable:
        advice = "Start it, and enable Remote Control in its preferences."
        raise InputError(f"JOSM does not answer at {printable(services.josm)}. {advice}") from None
    except web.Refused as refusal:
        raise InputError(
            f"JOSM refused the request ({refusal.status}). See its Remote Control settings."
        ) from None
