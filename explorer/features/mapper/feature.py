"""Adds the lists of bans, problems and edits to the Turns workspace, and the ways back to OpenStreetMap."""

from functools import cache, partial
from importlib import import_module
from typing import Any

from explorer.features.mapper.logic.edit_advice import EditAdvice
from explorer.formats.project.project import summary_of_fit
from explorer.graph.edits.edit_list import needless_edits
from explorer.graph.graph import Graph
from explorer.model.document.setup import Workspace
from explorer.model.lanes import patience_for
from explorer.model.messages import Message
from explorer.model.online.links import road_object
from explorer.support.jobs import Lane
from explorer.support.progress import Progress
from explorer.ui.host.commands import Command
from explorer.ui.host.host import Host
from explorer.ui.map.tool import MenuEntries, Pointer
from explorer.ui.online.services import ServicesDialog

_EXPORTS = {
    "export-osm-change": ("Export my edits as osmChange…", {".osc": "osmChange"}),
    "export-josm": ("Export my edits for JOSM…", {".osm": "JOSM file"}),
}
_IMPORTING = Lane("importing", outlives_graph=True)


def _import_tabs() -> None:
    for name in ("ban_tab", "edit_tab", "problem_tab"):
        import_module(f"explorer.features.mapper.{name}")


def register(host: Host) -> None:
    panes, sidebar = host.panes, host.sidebar

    @cache
    def tabs() -> dict[str, Any]:
        # Imported now, so that the mapper's checks cost other users no time at the start.
        from explorer.features.mapper.ban_tab import BanTab
        from explorer.features.mapper.edit_tab import EditTab
        from explorer.features.mapper.list_tab import ListContext
        from explorer.features.mapper.problem_tab import ProblemTab

        context = ListContext(host.jobs, panes, host.mode, host.selection, host.camera, host.osm_editors)
        made = {
            "Bans": BanTab(context, host.editor, host.hover, host.messages),
            "Problems": ProblemTab(context, host.document, host.messages),
            "Edits": EditTab(context, host.editor, [host.commands.actions[name] for name in _EXPORTS]),
        }
        for tab in made.values():
            tab.listed.connect(host.scenes.redraw)
            host.scenes.add_layers(tab.layers)
        return made

    def import_ahead() -> None:
        """On a large graph the window has enough to do when Turns is first entered."""
        if patience := patience_for(panes.graph):
            host.jobs.submit(_IMPORTING, "", lambda _: _import_tabs(), patience=4 * patience)

    host.document.opened.connect(import_ahead)

    def menu(pointer: Pointer) -> MenuEntries:
        edge = pointer.edge()
        return host.osm_editors.entries(None if edge is None else road_object(panes.graph, edge))

    def export(name: str) -> None:
        write = partial(_write_edits, name, panes.graph)
        host.files.export("Export my edits", _EXPORTS[name][1], write, "-edits")

    def report_fit() -> None:
        """Tells how stored edits fit a source that has changed."""
        document, work = host.document.current, panes.variant.version.work
        needless = needless_edits(document.version.graph) if work.edits else ()
        fit = summary_of_fit(len(work.misfits), len(needless))
        if fit or (document.has_newer_source and work.edits):
            opening = "The source has changed since these edits were made. " * document.has_newer_source
            offers = (("Show the edits", partial(sidebar.show_tab, "Edits")),)
            version = document.version
            text = opening + (fit or "They all still fit.")
            message = Message(text, bool(work.misfits), offers, topic="fit")
            host.messages.post(message._replace(lasts=lambda: host.document.current.version is version))

    advice = EditAdvice(host.jobs, host.messages, host.document, host.editor, host.osm_editors.offers)
    host.document.edited.connect(lambda: advice.follow_edit())  # a signal would hold a method only weakly
    host.document.opened.connect(report_fit)
    host.document.reloaded.connect(report_fit)
    for title in ("Bans", "Problems", "Edits"):
        sidebar.add_tab(Workspace.TURNS, title, partial(lambda title: tabs()[title], title))
    tip = "The restrictions that your edits create, change and delete. Nothing is uploaded."
    for name, (title, _) in _EXPORTS.items():
        host.commands.add(
            Command(name, title, partial(export, name), "", lambda: host.profiles.is_possible, tip=tip)
        )
    tip = "The addresses of Nominatim, Overpass, JOSM and the website."
    host.commands.add(
        Command("services", "OpenStreetMap services…", lambda: ServicesDialog(host.window).open(), tip=tip)
    )
    host.tools.add_menu(menu)
    sidebar.tab_changed.connect(host.scenes.redraw)


def _write_edits(name: str, graph: Graph, path: str, _: Progress) -> str:
    """Returns a remark on what was written."""
    from explorer.formats.osm.edits.change_files import write_for_josm, write_osm_change

    change = (write_for_josm if name == "export-josm" else write_osm_change)(graph, path)
    advice = " See Turns → Edits." if change.left_out else ""
    return f"{change.summary}{advice} Open it in an editor such as JOSM to check and upload it."
