"""The mapper's entries in the menus."""

from functools import partial

from explorer.support.errors import InputError
from explorer.support.progress import Progress
from explorer.support.text import plural
from explorer.ui.host.commands import Command, Commands, Section

# Each command's title, and its kind of file.
EXPORTS = {
    "export-osm-change": ("My edits as osm&Change…", {".osc": "osmChange"}),
    "export-josm": ("My edits for &JOSM…", {".osm": "JOSM file"}),
}


def add_commands(commands: Commands) -> None:
    # Imported when asked for, since the libraries for the web would slow every start.
    def download() -> None:
        from explorer.features.files.download_dialog import DownloadDialog

        DownloadDialog(commands).open()

    def addresses() -> None:
        from explorer.ui.online.services import ServicesDialog

        ServicesDialog(commands.window).open()

    tip = "Fetch a town's roads and restrictions from OpenStreetMap."
    commands.add(Section.OPEN, Command("download", "&Download a place…", download, tip=tip))
    tip = "The addresses of Nominatim, Overpass, JOSM and the website."
    commands.add(Section.EDITS, Command("services", "OpenStreetMap ser&vices…", addresses, tip=tip))

    def has_extract() -> bool:
        return commands.is_open() and commands.session.opened.graph.mapped is not None

    tip = "The restrictions that your edits create, change and delete. Nothing is uploaded."
    for name, (title, _) in EXPORTS.items():
        command = Command(name, title, partial(_export, commands, name), enabled=has_extract, tip=tip)
        commands.add(Section.EXPORT, command)
        commands.actions[name].setObjectName(name)


def _export(commands: Commands, name: str) -> None:
    from explorer.features.mapper.logic.fixes import list_fixes
    from explorer.features.mapper.logic.osm_change import write_for_josm, write_osm_change

    saved, graph = commands.session.opened.original, commands.session.opened.graph

    def write(path: str, _: Progress) -> str:
        fixes = list_fixes(saved, graph)
        left_out = [fix for fix in fixes if not fix.relation]
        if len(left_out) == len(fixes):
            raise InputError(
                f"Nothing was exported. {left_out[0].remark if fixes else 'There are no edits.'}"
            )
        (write_for_josm if name == "export-josm" else write_osm_change)(fixes, path)
        remark = f"It changes {plural(len(fixes) - len(left_out), 'relation')}."
        if left_out:
            remark += f" {plural(len(left_out), 'edit')} left out: see Bans → My edits."
        return remark

    commands.files.export("Export my edits", EXPORTS[name][1], write, "-edits")
