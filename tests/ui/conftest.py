import threading
import time

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QMouseEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QPushButton

from explorer.model.curves import lengths_along, point_at
from explorer.ui import files
from explorer.ui.map.handles import handles
from explorer.ui.theme import set_up_application
from explorer.ui.window import Window

NO_MODIFIER = Qt.KeyboardModifier.NoModifier


class User:
    """Works the window with mouse and keys, and looks at its pixels."""

    def __init__(self, qtbot):
        self.qtbot, self.window = qtbot, Window()
        self.session, self.stage, self.look = (
            self.window.session,
            self.window.stage,
            self.window.stage.focus.look,
        )
        self.window.resize(1280, 720)
        self.window.show()
        self.window.activateWindow()
        qtbot.waitUntil(self.window.isActiveWindow)

    @property
    def graph(self):
        return self.session.document.graph

    @property
    def map(self):
        return self.window.panes.maps[0]

    @property
    def result(self):
        return self.session.run(0).result

    def wait(self):
        deadline, quiet = time.monotonic() + 200, 0
        while quiet < 4:
            assert time.monotonic() < deadline, self.session.jobs.running()
            QApplication.processEvents()
            quiet = 0 if self.session.jobs.busy() or self.look.next_source is not None else quiet + 1
            time.sleep(0.002)

    def open(self, location):
        self.window.files.open(str(location))
        self.wait()

    def do(self, name):
        assert self.window.commands.actions[name].isEnabled()
        self.window.commands.actions[name].trigger()
        self.wait()

    def press(self, key, modifier=NO_MODIFIER):
        self.qtbot.keyClick(self.window.focusWidget() or self.map, key, modifier)
        self.wait()

    def edge(self, name):
        return self.graph.network.edge_ids.tolist().index(int(name[1:]))

    def spot(self, name, share=0.25):
        """Of a node, or part of the way along an edge."""
        frame = self.map.frame()
        if name[0] == "n":
            return frame.spot(self.graph.node_index(name))
        line = frame.line([self.edge(name)])
        return point_at(line, share * lengths_along(line)[-1])[0]

    def handle(self, name):
        return next(handle.spot for handle in handles(self.map.frame()) if handle.edge == self.edge(name))

    def click(self, place, modifier=NO_MODIFIER, widget=None):
        place = self.spot(place) if isinstance(place, str) else place
        self.qtbot.mouseClick(
            widget or self.map.viewport(), Qt.MouseButton.LeftButton, modifier, point(place)
        )
        self.wait()

    def double_click(self, place):
        """As the window system sends it: a click, and then the second press as a double one."""
        for act in (self.qtbot.mouseClick, self.qtbot.mouseDClick, self.qtbot.mouseRelease):
            act(self.map.viewport(), Qt.MouseButton.LeftButton, NO_MODIFIER, point(place))
        self.wait()

    def _move(self, place, held, modifier):
        view, spot = self.map.viewport(), QPointF(point(place))
        pressed = Qt.MouseButton.NoButton
        move = QMouseEvent(QEvent.Type.MouseMove, spot, view.mapToGlobal(spot), pressed, held, modifier)
        QApplication.sendEvent(view, move)

    def hover(self, place):
        self._move(place, Qt.MouseButton.NoButton, NO_MODIFIER)
        self.wait()

    def drag(self, start, end, modifier=NO_MODIFIER):
        view, left = self.map.viewport(), Qt.MouseButton.LeftButton
        self.qtbot.mousePress(view, left, modifier, point(start))
        for share in (0.3, 0.6, 1):
            self._move(start + share * (end - start), left, modifier)
        self.qtbot.mouseRelease(view, left, modifier, point(end))
        self.wait()

    def pick(self, picker, value):
        picker.setCurrentIndex(picker.findData(value))
        picker.activated.emit(picker.currentIndex())
        self.wait()

    def click_row(self, table, row):
        centre = table.visualRect(table.rows.index(row, 0)).center()
        self.click((centre.x(), centre.y()), widget=table.viewport())

    def push(self, widget, title):
        button = next(b for b in widget.findChildren(QPushButton) if b.text() == title and b.isVisible())
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
        self.wait()

    def pixels(self, widget=None):
        image = (widget or self.map).grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
        return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].astype(int)

    def count(self, role, around=None, pane=0):
        """Pixels of a theme's colour, leaving out the card."""
        self.window.panes.card.hide()
        pixels = self.pixels(self.window.panes.maps[pane])
        self.window.panes.card.setVisible(len(self.session.panes) == 1)
        if around is not None:
            x, y = np.round(self.spot(around) if isinstance(around, str) else around).astype(int)
            pixels = pixels[y - 4 : y + 5, x - 4 : x + 5]
        return int((np.abs(pixels - self.stage.theme[role].getRgb()[:3]).max(axis=2) <= 12).sum())

    def leave(self):
        self.window._may_close = True
        self.window.close()
        self.window.deleteLater()


def point(place):
    return QPoint(round(place[0]), round(place[1]))


def rows_of(table):
    return [tuple(table.rows.cells(row)) for row in range(table.rows.count)]


@pytest.fixture
def new_user(qtbot, qapp):
    set_up_application(qapp)
    users = []
    yield lambda: users.append(User(qtbot)) or users[-1]
    for user in users:
        user.leave()
    assert [
        thread.name for thread in threading.enumerate() if thread.name.startswith(("explorer", "prepare"))
    ] == []


@pytest.fixture
def user(new_user):
    return new_user()


@pytest.fixture
def answer_with(monkeypatch):
    """Sets what the user will say to the next questions; returns the questions as they come."""

    def prepare(button="Cancel", path=""):
        asked = []
        monkeypatch.setattr(
            files,
            "ask",
            lambda parent, text, buttons: asked.append(text) or QMessageBox.StandardButton[button],
        )
        for dialog in ("getSaveFileName", "getOpenFileName"):
            monkeypatch.setattr(QFileDialog, dialog, lambda *_: (str(path), ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(path))
        return asked

    return prepare
