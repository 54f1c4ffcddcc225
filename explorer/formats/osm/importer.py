"""An OSM file as a draft, for a car."""

from explorer.formats.osm import loading
from explorer.formats.source import Source
from explorer.graph.draft import Draft
from explorer.graph.profile import Profile
from explorer.support.progress import Progress


def read_osm(source: Source, cost: str | None, progress: Progress) -> Draft:
    graph = loading.read_osm(source, "", Profile(cost), progress, use_cache=False)
    network = graph.network
    draft = graph.mapped._draft(network.edge_ids - 1)  # type: ignore[union-attr]
    draft.access = network.access
    draft.ban_first = graph.bans.first
    draft.ban_edge_ids = network.edge_ids[graph.bans.edges]
    draft.ban_relation = graph.bans.relation
    draft.skipped = list(graph.report.skipped)
    draft.warnings = list(graph.report.warnings)
    return draft
