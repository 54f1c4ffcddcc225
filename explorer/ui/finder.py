"""The box in which streets, nodes and edges are found by typing."""

from PySide6.QtCore import QModelIndex, QStringListModel, Qt
from PySide6.QtWidgets import QApplication, QCompleter, QLineEdit

from explorer.model.places import Place, find
from explorer.model.session import Change, Message
from explorer.ui.stage import Stage
from explorer.ui.widgets import having


class Finder(QLineEdit):
    def __init__(self, stage: Stage) -> None:
        super().__init__(placeholderText="Find a street, node or edge", clearButtonEnabled=True)
        having(self, accessibleName="Find")
        self.setToolTip("Enter shows it. Shift+Enter makes it the source, Ctrl+Enter the target.")
        self.setFixedWidth(240)
        self._stage, self._titles = stage, QStringListModel(self)
        self._places: list[Place] = []
        self._completer = QCompleter(
            self._titles, self, completionMode=QCompleter.CompletionMode.UnfilteredPopupCompletion
        )
        self._completer.setWidget(self)
        self._completer.setMaxVisibleItems(14)
        self._completer.activated[QModelIndex].connect(lambda index: self._go(index.row()))  # type: ignore[index]
        self.textEdited.connect(lambda _: self._look_up(go=False))
        self.returnPressed.connect(self._entered)
        stage.session.listen(Change.DOCUMENT, self._reset)

    def _reset(self) -> None:
        self._stage.session.jobs.cancel("find")
        self.clear()
        self._offer([])

    def _entered(self) -> None:
        popup = self._completer.popup()
        if not (popup and popup.isVisible() and popup.currentIndex().isValid()):
            self._look_up(go=True)

    def _look_up(self, go: bool) -> None:
        if document := self._stage.session.document:
            graph, text, modifiers = document.graph, self.text(), QApplication.keyboardModifiers()

            def done(places: list[Place]) -> None:
                self._offer(places)
                if go and places:
                    self._go(0, modifiers)
                elif go:
                    self._stage.session.on_message(Message(f"Nothing here is called “{text}”."))

            self._stage.session.jobs.submit("find", "", lambda _: find(graph, text), done)

    def _offer(self, places: list[Place]) -> None:
        self._places = places
        self._titles.setStringList([f"{place.title}  ({place.detail})" for place in places])
        if places and self.hasFocus():
            self._completer.complete()
        elif popup := self._completer.popup():
            popup.hide()

    def _go(self, row: int, modifiers: Qt.KeyboardModifier | None = None) -> None:
        stage, place = self._stage, self._places[row]
        document = stage.session.opened
        self._offer([])
        self.setText(place.title)
        stage.show(place.points(document.atlas))
        stage.focus.light(place.edges, is_run=False)
        stage.focus.set(junction=place.node, approach=None)
        node = (
            place.node
            if place.node is not None
            else int(document.graph.network.tail[place.edges[len(place.edges) // 2]])
        )
        modifiers = QApplication.keyboardModifiers() if modifiers is None else modifiers
        for modifier, role in (
            (Qt.KeyboardModifier.ShiftModifier, "sources"),
            (Qt.KeyboardModifier.ControlModifier, "targets"),
        ):
            if modifier in modifiers:
                stage.focus.place_pin(node, role)
        stage.map_wanted.emit()
