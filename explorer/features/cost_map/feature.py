"""Adds the roads' colours by cost to the map, their limit to the Route workspace, and their export."""

from functools import partial

from explorer.features.cost_map.layers import shadow_layers, within_layer
from explorer.features.cost_map.limit_section import LimitSection
from explorer.features.cost_map.logic.colourings import Shadow
from explorer.features.cost_map.logic.cost_map import CostMap
from explorer.features.cost_map.logic.export import write_shadow, write_within
from explorer.model.document.setup import Workspace
from explorer.ui.host.commands import Command
from explorer.ui.host.host import Host
from explorer.ui.paint.frame import Layer


def register(host: Host) -> None:
    document, panes = host.document, host.panes
    cost_map = CostMap(
        host.jobs, host.messages, document, panes, host.searches, host.mode, host.display, host.selection
    )

    def shadows() -> list[Shadow]:
        return [each for each in cost_map.shown if isinstance(each, Shadow)]

    def layers() -> list[Layer]:
        if within := cost_map.within:
            return [within_layer(within, cost_map.band_ends(within))]
        return shadow_layers(shadows()) if cost_map.shown else []

    def swap() -> None:
        host.editor.set_trip(document.trip.reversed())

    def export() -> None:
        kinds = {".geojson": "GeoJSON of the roads"} if panes.graph.lonlat else {}
        kinds[".csv"] = "CSV of the nodes"
        if within := cost_map.within:
            write, tag = partial(write_within, within.field, cost_map.band_ends(within)), "-within"
        else:
            shadow = min(shadows(), key=lambda each: each.question.pane != panes.active_pane)
            write, tag = partial(write_shadow, shadow.before, shadow.after), "-shadow"
        host.files.export("Export the coloured roads", kinds, write, tag)

    host.commands.add(
        Command(
            "export-costs",
            "Export the coloured roads as GeoJSON or CSV…",
            export,
            enabled=lambda: bool(cost_map.shown),
            tip="What lies within the limit of a lone pin, or in the shadow that is shown.",
        )
    )
    host.sidebar.add_section(Workspace.ROUTE, partial(LimitSection, cost_map, document, host.display, swap))
    host.scenes.add_layers(layers)
    cost_map.changed.connect(host.scenes.redraw)
    cost_map.changed.connect(host.commands.refresh)
