"""Thousands of seeded random actions on a real window, in a process of its own: `python -m tests.ui.monkey SEED COUNT`."""

import math
import os
import random
import sys
import tempfile
import threading
import time
import traceback
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QFileDialog, QMessageBox, QPushButton, QTabWidget

from explorer.app.application import open_window
from explorer.engine.catalogue import METHODS, Options
from explorer.engine.engine import Engine
from explorer.formats.samples import SAMPLES
from explorer.ui.host import files
from explorer.ui.map.markers import place_markers
from explorer.ui.widgets.table import Table
from tests.oracle import random_model

os.environ["GPR_EXPLORER_OFFLINE"] = "1"  # a random click must not open a browser
LEFT_ALONE = {"quit", "about", "keys", "study", "export-replay", "export-slides"}
MODIFIERS = [
    Qt.KeyboardModifier[f"{name}Modifier"] for name in ("No", "No", "No", "No", "Shift", "Control", "Alt")
]


class Monkey:
    def __init__(self, seed, folder):
        self.rng, self.faults, self.checked = random.Random(seed), [], 0
        sys.excepthook = lambda *error: self.faults.append("".join(traceback.format_exception(*error)))
        self.places = [f"sample:{name}" for name in SAMPLES] + [str(folder / "absent.gpr")]
        for number, text in enumerate(
            ["oops", "node: n1", "e1 = 0: n1 -> n1", *(random_model(seed + n).text() for n in range(8))]
        ):
            (folder / f"{number}.gpr").write_text(text)
            self.places.append(str(folder / f"{number}.gpr"))
        files.ask = lambda *_: QMessageBox.StandardButton[
            self.rng.choice(["Save", "Discard", "Discard", "Cancel"])
        ]
        files.ask_for_network = lambda _: (self.rng.choice([2, 400, 3000]), seed, 0.2)
        QFileDialog.getOpenFileName = lambda *_: (self.rng.choice(self.places), "")
        QFileDialog.getSaveFileName = lambda *_: (str(folder / f"out{self.rng.randrange(999)}"), "")
        self.window = open_window("sample:helsinki", (), (), [Options()], None)
        self.window.resize(1100, 700)
        self.session, present = self.window.session, self.window.banner.present

        def watch(message):
            if "Unexpected" in message.text:
                self.faults.append(message.text)
            present(message)

        self.session.on_message = watch

    def any(self, kind):
        shown = [
            widget for widget in self.window.findChildren(kind) if widget.isVisible() and widget.isEnabled()
        ]
        return self.rng.choice(shown) if shown else None

    def spot(self):
        view = self.rng.choice(self.window.panes.maps[: len(self.session.panes)])
        frame, place = view.frame(), (self.rng.randrange(view.width()), self.rng.randrange(view.height()))
        if frame and frame.graph.node_count and self.rng.random() < 0.7:
            markers = [marker.spot for marker in place_markers(frame)]
            nodes = self.rng.choices(range(frame.graph.node_count), k=3)
            aims = markers * 2 + [frame.spot(node) for node in nodes] + [np.array(place)]
            if frame.run and len(frame.run.route):
                aims.append(frame.viewport.to_screen(self.rng.choice(frame.run.route)))
            place = self.rng.choice(aims).clip(1, 3000)
        return view.viewport(), QPoint(int(place[0]), int(place[1]))

    def click(self):
        view, place = self.spot()
        QTest.mouseMove(view, place)
        QTest.mouseClick(view, Qt.MouseButton.LeftButton, self.rng.choice(MODIFIERS), place)

    def drag(self):
        view, place = self.spot()
        QTest.mousePress(view, Qt.MouseButton.LeftButton, pos=place)
        for _ in range(3):
            QTest.mouseMove(view, place := self.spot()[1])
            self.command() if self.rng.random() < 0.1 else QApplication.processEvents()
        QTest.mouseRelease(view, Qt.MouseButton.LeftButton, pos=place)

    def command(self):
        names = [name for name in self.window.commands.actions if name not in LEFT_ALONE]
        self.window.commands.actions[
            self.rng.choice(names + ["undo", "redo", "turns", "route", "cancel", "open"] * 4)
        ].trigger()

    def key(self):
        QTest.keyClick(
            self.spot()[0].parent(),
            self.rng.choice([Qt.Key.Key_Return, Qt.Key.Key_Backspace, Qt.Key.Key_Left]),
        )

    def pick(self):
        if (picker := self.any(QComboBox)) and picker.count():
            row = self.rng.randrange(picker.count())
            if picker.model().flags(picker.model().index(row, 0)) & Qt.ItemFlag.ItemIsEnabled:
                picker.setCurrentIndex(row)
                picker.activated.emit(row)

    def panel(self):
        if (table := self.any(Table)) and table.rows.count:
            cell = table.visualRect(
                table.rows.index(self.rng.randrange(min(table.rows.count, 3)), 0)
            ).center()
            QTest.mouseMove(table.viewport(), cell)
            QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=cell)
        if button := self.any(QPushButton):
            button.click()
        if tabs := self.any(QTabWidget):
            tabs.setCurrentIndex(self.rng.randrange(2))

    def check(self):
        """Once all is quiet, what is shown answers what is asked."""
        session = self.session
        while session.jobs.busy():
            QApplication.processEvents()
            time.sleep(0.001)
        if answer := session.answer:
            assert answer.graph is session.document.graph and answer.trip == session.trip
            best = Engine(answer.graph, Options()).query(session.trip).cost
            for pane, (asked, run) in enumerate(zip(session.panes, answer.runs, strict=True)):
                assert run.options == asked or "is not prepared" in session.preparation.notice(pane)
                assert METHODS[asked.method].flaw or (
                    run.result.legal and math.isclose(run.result.cost, best)
                )
            self.checked += 1

    def run(self, count):
        acts = (
            [self.click] * 6
            + [self.command] * 6
            + [self.drag, self.key, self.pick, self.pick, self.panel, self.panel, self.check]
        )
        for _ in range(count):
            self.rng.choice(acts)()
            QApplication.processEvents()
        self.window.commands.actions["swap"].trigger()  # and close in the middle of a search
        files.ask = lambda *_: QMessageBox.StandardButton.Discard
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
            monkey.window.stage.close()
    assert not monkey.faults, "\n".join(dict.fromkeys(monkey.faults))
    assert threading.active_count() == 1, threading.enumerate()
    print(f"{monkey.checked} answers checked")
