"""Adds the contestants, their chart, the table's export and the study to the Compare workspace."""

from functools import cache, partial

from PySide6.QtWidgets import QWidget

from explorer.features.compare.contestant_details import ContestantDetails
from explorer.features.compare.contestant_list import ContestantList
from explorer.features.compare.logic.comparison import as_csv
from explorer.features.compare.logic.standings import Standings
from explorer.features.compare.queue_chart import QueueChart
from explorer.features.compare.thesis_note import ThesisNote
from explorer.model.document.setup import Workspace
from explorer.model.workspace.display import View
from explorer.support.atomic import write_text
from explorer.support.progress import Progress
from explorer.ui.host.commands import Command
from explorer.ui.host.host import Host
from explorer.ui.pickers.picker import Choice, Picker
from explorer.ui.widgets.basics import box, page

_TAB = "Contestants"
_VIEWS = {
    View.SEARCH: ("Colour by search", "1", "Each pane shows what its own search has settled."),
    View.DIFFERENCE: (
        "Colour by difference",
        "2",
        "Shows the roads that only one of two panes has searched; or where another vehicle or time loses.",
    ),
    View.HEAT: ("Colour by heat", "3", "Shows how often each junction was settled."),
}
_FOR_EXCEL = "\ufeff"  # without a byte-order mark, it misreads all but ASCII


def register(host: Host) -> None:
    panes, mode, display, searches = host.panes, host.mode, host.display, host.searches
    standings = Standings(host.jobs, host.document, panes, searches)

    def show_view(view: View) -> None:
        if view is not View.SEARCH and mode.workspace is not Workspace.COMPARE:
            mode.enter(Workspace.COMPARE)
        display.view = view

    def shows(view: View) -> bool:
        return display.view is view

    def views() -> list[Choice]:
        return [
            Choice(view.value, title, sentence, shows(view), partial(show_view, view), is_possible(view))
            for view, (title, _, sentence) in _VIEWS.items()
        ]

    def is_possible(view: View) -> bool:
        return view is not View.DIFFERENCE or len(panes.rows) > 1

    def end_view() -> None:
        if not (panes.side_by_side and is_possible(display.view)):
            display.view = View.SEARCH

    def end_view_with_graph() -> None:
        display.view = View.SEARCH

    def add_pane() -> None:
        host.sidebar.show_tab(_TAB)
        panes.add_copy()
        if not panes.contestants[-1].has_pane:
            host.messages.tell("Six panes are the most. Untick a contestant to make room for the new one.")

    def contestant_list() -> QWidget:
        view = Picker("View", views)
        display.events.view.connect(view.refresh)
        view.refresh()
        controls = box(
            host.commands.button("add-pane", "Add"), view, host.commands.button("study", "Study…"), spacing=4
        )
        controls.setStretch(1, 1)
        details = partial(ContestantDetails, host.expected_waits, panes, host.profiles, searches, standings)
        chart = QueueChart(panes, searches, host.playback)
        return page(
            ThesisNote(panes, standings),
            ContestantList(panes, searches, host.playback, standings, details),
            controls,
            chart,
            margin=0,
        )

    @cache
    def study_window() -> QWidget:
        from explorer.features.compare.study_window import StudyWindow  # the experiments are slow to load

        return StudyWindow(
            host.window, host.jobs, host.messages, host.document, panes, host.editor, host.camera
        )

    def show_study() -> None:
        study_window().show()
        study_window().raise_()

    def export_table() -> None:
        table = standings.table()

        def write(path: str, progress: Progress) -> None:
            write_text(path, _FOR_EXCEL + as_csv(table(progress)))

        host.files.export("Export the table", {".csv": "CSV"}, write)

    for view, (title, key, tip) in _VIEWS.items():
        choose = partial(show_view, view)
        host.commands.add(Command(view, title, choose, key, host.is_open, partial(shows, view), tip))
    host.commands.add(
        Command(
            "add-pane",
            "Add a contestant",
            add_pane,
            "N",
            host.is_open,
            tip="A copy of the active one, to be given another vehicle, speed-up or method.",
        ),
        Command(
            "one-pane",
            "Untick the other contestants",
            panes.untick_others,
            "Shift+N",
            lambda: len(panes.rows) > 1,
        ),
        Command(
            "study", "Run the study…", show_study, "", host.is_open, tip="All methods on many random trips."
        ),
        Command("export-table", "Export the table of methods as CSV…", export_table, enabled=host.has_answer),
    )
    host.sidebar.add_tab(Workspace.COMPARE, _TAB, contestant_list)
    panes.changed.connect(end_view)
    host.document.opened.connect(end_view_with_graph)
