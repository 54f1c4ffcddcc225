"""Seeded random actions on a real window, in a process of its own: `python -m tests.ui.monkey SEED COUNT`."""

import math
import os
import random
import sys
import tempfile
import threading
import time
import traceback
from datetime import datetime
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QLineEdit,
    QMenu,
    QMessageBox,
    QTabBar,
)

from explorer.app.application import open_window
from explorer.engine.catalogue import METHODS, Options
from explorer.engine.engine import Engine
from explorer.features.compare.study_window import StudyWindow
from explorer.features.files import feature as files_feature
from explorer.features.files import picture_exports
from explorer.ui.layers.stack import place_markers
from explorer.ui.map.view import MapView
from explorer.ui.pickers import profile_picker
from explorer.ui.widgets import dialogs
from explorer.ui.widgets.table import Table
from tests.oracle import random_model
from tests.town import island
from tests.ui.towns import LOW_BRIDGE

os.environ["GPR_EXPLORER_OFFLINE"] = "1"  # a random click must not open a browser
Key = Qt.Key
LEFT = Qt.MouseButton.LeftButton
MODIFIERS = [
    Qt.KeyboardModifier[f"{name}Modifier"] for name in ("No", "No", "No", "No", "Shift", "Control", "Alt")
]
KEYS = [
    Key.Key_Return,
    Key.Key_Backspace,
    Key.Key_Left,
    Key.Key_Delete,
    Key.Key_End,
    Key.Key_Space,
    Key.Key_Escape,
]
OFTEN = ["undo", "redo", "turns", "route", "compare", "cancel", "open"]


class Monkey:
    def __init__(self, seed, folder):
        self.rng = random.Random(seed)
        self.faults = []
        self.checked = 0
        sys.excepthook = lambda *error: self.faults.append("".join(traceback.format_exception(*error)))
        self.answer_dialogs(seed, folder)
        self.window = open_window("sample:helsinki-osm", (), (), [Options()], None)
        self.window.resize(1100, 700)
        self.host = self.window.host
        self.host.messages.changed.connect(self.read_messages)

    def answer_dialogs(self, seed, folder):
        rng = self.rng
        texts = ["oops", "node: n1", "e1 = 0: n1 -> n1", *(random_model(seed + n).text() for n in range(6))]
        contents = {f"{number}.gpr": text for number, text in enumerate(texts)} | {"bridge.osm": LOW_BRIDGE}
        for name, text in contents.items():
            (folder / name).write_text(text)
        self.extracts = [str(folder / "bridge.osm"), str(island(folder)), "sample:helsinki-osm"]
        files = [*(str(folder / name) for name in (*contents, "absent.gpr")), *self.extracts]
        dialogs.ask_for_text = lambda *_: self.rng.choice([None, "", "A <b>caption</b>"])
        dialogs.ask = lambda *_: QMessageBox.StandardButton[
            rng.choice(["Save", "Discard", "Discard", "Cancel", "Yes"])
        ]
        files_feature.ask_for_network = lambda _: (rng.choice([2, 400, 3000]), seed, 0.2)
        profile_picker.ask_for_moment = lambda *_: datetime(2026, 3, 2, rng.randrange(24))
        picture_exports.ask_for_slides = lambda _, size, steps: picture_exports.Slides(
            (400, 300), bool(steps and steps < 10)
        )
        QFileDialog.getOpenFileName = lambda *_: (rng.choice(files), "")
        QFileDialog.getSaveFileName = lambda *arguments: (
            str(folder / f"out{rng.randrange(999)}"),
            rng.choice(arguments[-1].split(";;")),
        )
        QFileDialog.getExistingDirectory = lambda *_: str(folder)

    def read_messages(self):
        self.faults += [message.text for message in self.host.messages.shown if "Unexpected" in message.text]

    def any(self, kind, holder=None):
        widgets = (holder or self.window).findChildren(kind)
        shown = [widget for widget in widgets if widget.isVisible() and widget.isEnabled()]
        return self.rng.choice(shown) if shown else None

    def spot(self, view):
        frame = view.frame()
        place = (self.rng.randrange(view.width()), self.rng.randrange(view.height()))
        if frame and frame.graph.node_count and self.rng.random() < 0.7:
            markers = [marker.spot for marker in place_markers(frame)]
            nodes = self.rng.choices(range(frame.graph.node_count), k=3)
            aims = markers * 2 + [frame.spot(node) for node in nodes] + [np.array(place)]
            if frame.search and len(frame.search.route):
                aims.append(frame.viewport.to_screen(self.rng.choice(frame.search.route)))
            place = self.rng.choice(aims).clip(1, 3000)
        return QPoint(int(place[0]), int(place[1]))

    def do(self, command):
        self.host.commands.actions[command].trigger()

    def settle(self):
        QApplication.processEvents()
        while self.host.jobs.busy():
            QApplication.processEvents()
            time.sleep(0.001)

    # The actions

    def click(self):
        view = self.any(MapView)
        place = self.spot(view)
        QTest.mouseMove(view.viewport(), place)
        QTest.mouseClick(view.viewport(), LEFT, self.rng.choice(MODIFIERS), place)

    def right_click(self):
        view = self.any(MapView)
        place = self.spot(view)
        QApplication.sendEvent(
            view.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, place, place)
        )
        self.pick_from(self.any(QMenu))

    def pick_from(self, menu):
        if menu:
            menu.aboutToShow.emit()
            self.rng.choice(menu.actions()).trigger()
            menu.close()

    def drag(self):
        view = self.any(MapView)
        QTest.mousePress(view.viewport(), LEFT, pos=self.spot(view))
        for _ in range(3):
            QTest.mouseMove(view.viewport(), place := self.spot(view))
            self.command() if self.rng.random() < 0.1 else QApplication.processEvents()
        QTest.mouseRelease(view.viewport(), LEFT, pos=place)

    def command(self):
        self.do(self.rng.choice([name for name in self.host.commands.actions if name != "quit"] + OFTEN * 4))

    def key(self):
        QTest.keyClick(self.any(MapView), self.rng.choice(KEYS))

    def type(self):
        if field := self.any(QLineEdit):
            field.setFocus()
            field.selectAll()
            QTest.keyClicks(field, self.rng.choice(["2", "n1", "katu", "row", "?", " "]))
            QTest.keyClick(field, Key.Key_Return)

    def pick(self, picker=None):
        if (picker := picker or self.any(QComboBox)) and picker.count():
            row = self.rng.randrange(picker.count())
            if picker.model().flags(picker.model().index(row, 0)) & Qt.ItemFlag.ItemIsEnabled:
                picker.setCurrentIndex(row)
                picker.activated.emit(row)

    def sidebar(self):
        sidebar = self.host.sidebar
        if (table := self.any(Table, sidebar)) and table.rows.count:
            cell = table.visualRect(
                table.rows.index(self.rng.randrange(min(table.rows.count, 3)), 0)
            ).center()
            QTest.mouseMove(table.viewport(), cell)
            QTest.mouseClick(table.viewport(), LEFT, pos=cell)
        if button := self.any(QAbstractButton, sidebar):
            menu = button.menu() if hasattr(button, "menu") else None
            self.pick_from(menu) if menu else button.click()
        if self.rng.random() < 0.5 and (tabs := self.any(QTabBar)):
            tabs.setCurrentIndex(self.rng.randrange(tabs.count()))

    def change_vehicle(self):
        if not self.host.profiles.is_possible:
            self.host.files.open(self.rng.choice(self.extracts))
            self.settle()
        if row := self.any(profile_picker.ProfilePicker):
            self.pick(self.any(QComboBox, row))

    def export(self):
        self.do(self.rng.choice([name for name in self.host.commands.actions if name.startswith("export-")]))

    def study(self):
        if self.host.is_open():
            self.do("study")
            study = self.window.findChild(StudyWindow)
            study.queries.setValue(2)
            study.start.click()

    def check(self):
        """Once all is quiet, what is shown answers what is asked."""
        self.settle()
        panes, searches, trip = self.host.panes, self.host.searches, self.host.document.trip
        for contestant in panes.shown if searches.answer else ():
            search, graph = searches.of(contestant), panes.engines_of(contestant).graph
            assert search.graph is graph and searches.answer.trip == trip
            assert (
                search.options == contestant.options
                or "is not prepared" in searches.summary(contestant).warnings[0]
            )
            if not METHODS[contestant.options.method].flaw:
                assert search.result.legal
                assert math.isclose(
                    search.result.cost, Engine(graph, Options()).query(trip).cost, rel_tol=1e-6
                )
        self.checked += searches.answer is not None

    def run(self, count):
        weights = {
            self.click: 24,
            self.command: 24,
            self.sidebar: 14,
            self.pick: 7,
            self.check: 6,
            self.drag: 5,
        }
        weights |= {
            self.change_vehicle: 4,
            self.key: 4,
            self.type: 3,
            self.right_click: 3,
            self.export: 2,
            self.study: 1,
        }
        for act in self.rng.choices(list(weights), list(weights.values()), k=count):
            act()
            QApplication.processEvents()
            for dialog in self.window.findChildren(QDialog):
                dialog.close()
        self.do("swap")  # and close in the middle of a search
        dialogs.ask = lambda *_: QMessageBox.StandardButton.Discard
        self.window.close()
        while self.window.isVisible():
            QApplication.processEvents()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        monkey = Monkey(int(sys.argv[1]), Path(name))
        try:
            monkey.run(int(sys.argv[2]))
        finally:
            sys.excepthook = sys.__excepthook__
            monkey.host.jobs.close()
    assert not monkey.faults, "\n".join(dict.fromkeys(monkey.faults))
    assert threading.active_count() == 1, threading.enumerate()
    print(f"{monkey.checked} answers checked")
