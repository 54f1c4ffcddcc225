"""What a feature's `register(host)` is given."""

from PySide6.QtWidgets import QMainWindow

from explorer.model.workspace.owners import Owners
from explorer.ui.host.commands import Commands
from explorer.ui.host.files import Files
from explorer.ui.host.settings import Settings
from explorer.ui.host.sidebar import Sidebar
from explorer.ui.host.workers import Workers
from explorer.ui.map.camera import Camera
from explorer.ui.map.player import Player
from explorer.ui.map.scenes import Scenes
from explorer.ui.map.tool import Tools
from explorer.ui.online.editor_menu import OsmEditors
from explorer.ui.raster.warm_up import warm_up
from explorer.ui.widgets.basics import box


class Host(Owners):
    """The owners of state, and where a feature adds its parts. Only `register` and `app` see it."""

    def __init__(self, window: QMainWindow) -> None:
        self.window = window
        self.workers = Workers(window)
        super().__init__(self.workers.woken.emit, warm_up)
        jobs, document, panes, searches = self.jobs, self.document, self.panes, self.searches
        self.workers.serve(jobs, document)
        self.settings = Settings()
        self.camera = Camera(document, panes, searches, self.display)
        self.storage.camera_box = self.camera.chosen_box
        self.player = Player(window, self.playback, searches, self.selection, self.messages, self.camera)
        self.files = Files(
            window, self.settings, jobs, self.messages, document, panes, self.storage, self.camera
        )
        self.osm_editors = OsmEditors(jobs, self.messages)

        # The places to add to.
        self.commands = Commands(window)
        self.sidebar = Sidebar(document, self.mode)
        self.tools = Tools(self.mode)
        self.scenes = Scenes(
            window, jobs, document, panes, searches, self.playback, self.display, self.selection, self.hover
        )
        self.above_maps = box(down=True, spacing=0)

        jobs.closed.connect(self.player.stop)
        of_the_document = (
            document.opened,
            document.edited,
            document.saved,
            document.captioned,
            document.trip_changed,
        )
        of_the_window = (self.mode.changed, self.display.events, self.sidebar.tab_changed)
        for signal in (*of_the_document, *of_the_window, panes.changed, panes.activated, searches.changed):
            signal.connect(self.commands.refresh, priority=-1)  # after the features have heard of it

    # Rules that many commands share

    def is_open(self) -> bool:
        return self.document.is_open

    def has_answer(self) -> bool:
        return bool(self.searches.shown)
