"""The window that all parts of the user share, and waiting for it."""

import time
from contextlib import contextmanager
from functools import cache

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from explorer.app.window import Window
from explorer.ui.widgets.section import Section
from explorer.ui.widgets.theme import set_up_application


@cache
def _set_up_once():
    """Setting the style again would restyle every widget that is still alive."""
    set_up_application(QApplication.instance())


class Base:
    def __init__(self, qtbot, monkeypatch):
        _set_up_once()
        self._qtbot = qtbot
        self._monkeypatch = monkeypatch
        self._hurries = False
        self._window = Window()
        self._host = self._window.host
        self._window.resize(1280, 720)
        self._window.show()
        self._window.activateWindow()
        qtbot.waitUntil(self._window.isActiveWindow)

    @property
    def graph(self):
        """The active pane's graph, with the edits."""
        return self._host.panes.graph

    def edge(self, name):
        """The number of this edge in `graph`."""
        return self.graph.network.edge_ids.tolist().index(int(name[1:]))

    def wait(self):
        """Until all background work is done. Every action ends with this."""
        deadline = time.monotonic() + 200
        quiet = 0
        while quiet < 4 and not self._hurries:
            assert time.monotonic() < deadline, self._host.jobs.running()
            QApplication.processEvents()
            busy = self._host.jobs.busy() or self._is_about_to_change()
            quiet = 0 if busy else quiet + 1
            time.sleep(0.002)

    def wait_until(self, condition):
        self._qtbot.waitUntil(lambda: bool(condition()), timeout=20_000)

    @contextmanager
    def hurrying(self):
        """Actions follow each other at once, and the wait comes after the last."""
        self._hurries = True
        try:
            yield
        finally:
            self._hurries = False
        self.wait()

    def _is_about_to_change(self):
        """Whether a click waits for its double, or the sidebar for its turn to be refreshed."""
        timers = (
            section.findChild(QTimer, options=Qt.FindChildOption.FindDirectChildrenOnly)
            for section in self._visible(Section)
        )
        is_playing = self._host.playback.playing
        return getattr(self._host.tools.current, "next_target", None) or (
            not is_playing and any(timer.isActive() for timer in timers)
        )

    def _maps(self):
        return [pane.view for pane in self._window.grid.pane_widgets]

    def _map(self, pane=0):
        return self._maps()[pane]

    def _search(self, pane=0):
        return self._host.searches.of(self._host.panes.shown[pane])

    def _part(self, kind):
        (part,) = self._window.findChildren(kind)
        return part

    def _frame(self, pane=0):
        return self._map(pane).frame()

    def _visible(self, kind):
        """The widgets of this kind that are on screen, also in dialogs."""
        return [widget for widget in self._window.findChildren(kind) if widget.isVisible()]
