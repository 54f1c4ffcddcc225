"""Workspaces, tabs, buttons, pickers and fields."""

from typing import NamedTuple

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QAbstractButton, QCheckBox, QComboBox, QLabel, QMenu, QTabBar, QWidget

from explorer.features.compare.contestant_details import ContestantDetails
from explorer.features.compare.contestant_list import ContestantList, ContestantRow
from tests.ui.user.base import Base

_WORKSPACES = {"Route": "route", "Compare": "compare", "Turns": "turns"}
_TABS = {
    "Directions": ("Route", 0),
    "Why": ("Route", 1),
    "Contestants": ("Compare", 0),
    "Steps": ("Compare", 1),
    "Crossing": ("Turns", 0),
    "Bans": ("Turns", 1),
    "Problems": ("Turns", 2),
    "Edits": ("Turns", 3),
}


class Button(NamedTuple):
    enabled: bool
    checked: bool


class Choice(NamedTuple):
    title: str
    enabled: bool
    tip: str
    chosen: bool


class Controls(Base):
    # Workspaces and tabs

    @property
    def workspace(self):
        (title,) = [title for title in _WORKSPACES if self.button(title).checked]
        return title

    def show(self, title):
        """Go to a workspace, or to one of its tabs."""
        workspace, number = _TABS.get(title, (title, None))
        if self.workspace != workspace:
            self.push(workspace)
        if number is not None:
            (bar,) = self._visible(QTabBar)
            self._click_on(bar, bar.tabRect(number).center())

    def shows(self, tab):
        workspace, number = _TABS[tab]
        bars = self._visible(QTabBar)
        return self.is_on(_WORKSPACES[workspace]) and [bar.currentIndex() for bar in bars] == [number]

    def tab_title(self, tab):
        """The title as it stands, with any count."""
        (bar,) = self._visible(QTabBar)
        return bar.tabText(_TABS[tab][1])

    @property
    def menu_entries(self):
        """The titles of all that can be chosen in the menus."""
        menus = self._window.menuBar().actions()
        return [title for menu in menus for title in _leaves(menu.menu())]

    # Buttons

    def _buttons(self, title):
        return [button for button in self._visible(QAbstractButton) if _plain(button.text()) == title]

    def push(self, title):
        """The first visible button with this title."""
        buttons = self._buttons(title)
        assert buttons, f"no button {title!r} is visible"
        self._click_on(buttons[0], buttons[0].rect().center())

    def button(self, title):
        """The state of the first visible button with this title, or None."""
        states = (Button(button.isEnabled(), button.isChecked()) for button in self._buttons(title))
        return next(states, None)

    @property
    def ticks(self):
        """For each visible check box, by its title, whether it is ticked."""
        return {
            _plain(box.text()) or box.accessibleName(): box.isChecked() for box in self._visible(QCheckBox)
        }

    def read_menu(self):
        """The entries of the menu that is open. This closes it."""
        (menu,) = self._visible(QMenu)
        titles = [_plain(action.text()) for action in _entries(menu)]
        menu.close()
        return titles

    def pick_from_menu(self, words):
        """Click the first entry of the open menu that has these words."""
        (menu,) = self._visible(QMenu)
        action = next(action for action in _entries(menu) if words in action.text())
        self._click_on(menu, menu.actionGeometry(action).center())

    # Pickers

    def _picker(self, name, pane):
        """A combo box, or a menu that is filled as if it were open. With a pane, the one in its row."""
        holder = self._window if pane is None else self._open_row(self._host.panes.rows[pane])
        for box in holder.findChildren(QComboBox):
            if box.accessibleName() == name and box.isVisible():
                return box
        (button,) = self._buttons(name)
        button.menu().aboutToShow.emit()
        return button.menu()

    def choices(self, name, pane=None):
        """What a picker, or a button with a menu, offers: by value, or by title where there is none."""
        return _choices_of(self._picker(name, pane))

    def chosen(self, name, pane=None):
        """The value that a picker shows."""
        (value,) = [value for value, choice in self.choices(name, pane).items() if choice.chosen]
        return value

    def choose(self, name, value, pane=None):
        """The choice with this value, or else the first with these words in its title."""
        picker = self._picker(name, pane)
        choices = _choices_of(picker)
        if value not in choices:
            value = next(each for each, choice in choices.items() if value in choice.title)
        assert choices[value].enabled
        row = list(choices).index(value)
        if isinstance(picker, QComboBox):
            picker.setCurrentIndex(row)
            picker.activated.emit(row)
        else:
            _entries(picker)[row].trigger()
        self.wait()

    # Contestants

    def _open_row(self, row):
        self.show("Contestants")
        details = self._part(ContestantDetails)
        if not (details.isVisible() and details.row == row):
            unfold = self._part(ContestantList).rows[row].unfold
            self._click_on(unfold, unfold.rect().center())
        return details

    def tick(self, title):
        """Click the box of the first contestant with this title."""
        box = next(box for box in self._visible(QCheckBox) if box.accessibleName().startswith(title))
        self._click_on(box, QPoint(7, box.height() // 2))

    def figures_of(self, row):
        """What a contestant's row shows once it is opened, by heading; also the "Verdict"."""
        details = self._open_row(row)
        return {name: label.text() for name, label in details.values.items()} | {
            "Verdict": details._verdict.text()
        }

    @property
    def contestants(self):
        """Letter, title, cost and mark of each row."""
        rows = self._visible(ContestantRow)
        return [
            tuple(label.text() for label in (row.letter, row.title, row.figure, row.verdict)) for row in rows
        ]

    @property
    def places(self):
        """Each row's place and ratio."""
        return [row.mark for row in self._visible(ContestantRow)]

    @property
    def bars(self):
        """How far each row's bar is filled, as a share of the longest."""
        return [row._bar[0] for row in self._visible(ContestantRow)]

    # Fields

    def _field(self, name):
        named = [widget for widget in self._visible(QWidget) if widget.accessibleName() == name]
        labelled = [label.buddy() for label in self._visible(QLabel) if _plain(label.text()) == name]
        (field,) = {*named, *filter(None, labelled)}
        return field

    def type_into(self, name, text, enter=True):
        """In place of what the field holds."""
        field = self._field(name)
        field.setFocus()
        field.selectAll()
        self._type(field, text, enter)

    def slide(self, name, notches):
        """Move a slider to the right, or to the left."""
        slider = self._field(name)
        slider.setValue(slider.value() + notches)
        self.wait()

    def focus(self, name):
        self._field(name).setFocus()

    @property
    def focused(self):
        """The name of what has the keyboard."""
        part = self._window.focusWidget()
        return part.accessibleName() or _plain(part.property("text") or type(part).__name__)

    def suggestions(self, name):
        """The title and the kind of each entry in the list under this field."""
        popup = self._field(name).suggestions
        return [
            tuple(row.split("\t")) for row in popup.model().sourceModel().stringList()
        ] * popup.isVisible()

    def pick_suggestion(self, name, row):
        popup = self._field(name).suggestions
        self._click_on(popup.viewport(), popup.visualRect(popup.model().index(row, 0)).center())

    def field(self, name):
        """The text in this field."""
        return self._field(name).text()


def _plain(title):
    return "&".join(part.replace("&", "") for part in title.split("&&"))


def _entries(menu):
    return [action for action in menu.actions() if not action.isSeparator()]


def _leaves(menu):
    menu.aboutToShow.emit()
    for action in _entries(menu):
        yield from _leaves(action.menu()) if action.menu() else [_plain(action.text())]


def _choices_of(picker):
    if isinstance(picker, QMenu):
        return {
            action.data() or _plain(action.text()): Choice(
                _plain(action.text()), action.isEnabled(), action.toolTip(), action.isChecked()
            )
            for action in _entries(picker)
        }
    return {
        picker.itemData(row) or picker.itemText(row): Choice(
            picker.itemText(row),
            bool(picker.model().flags(picker.model().index(row, 0)) & Qt.ItemFlag.ItemIsEnabled),
            picker.itemData(row, Qt.ItemDataRole.ToolTipRole) or "",
            row == picker.currentIndex(),
        )
        for row in range(picker.count())
    }
