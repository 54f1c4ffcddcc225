"""Panels, buttons, pickers and fields."""

from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QCheckBox, QComboBox, QLabel, QMenu, QWidget

from tests.ui.user.base import Base

_DOCKS = {
    "Directions": "route",
    "Why": "route",
    "Compare": "compare",
    "Chart": "compare",
    "Steps": "inside",
    "Crossing": "junction",
    "Bans": "bans",
    "Problems": "bans",
    "Edits": "bans",
}
_TABS = ("Bans", "Problems", "Edits")


class Button(NamedTuple):
    enabled: bool
    checked: bool


class Choice(NamedTuple):
    title: str
    enabled: bool
    tip: str
    chosen: bool


class Controls(Base):
    # Panels

    def show(self, panel):
        """Bring up a panel or a tab. "Route" is the plain view, and "Compare" gives a lone pane a second."""
        docks = self._window.docks
        if panel == "Route":
            for dock in docks.values():
                dock.close()
        elif not docks.shows(_DOCKS[panel]):
            self._window.commands.actions[f"{_DOCKS[panel]}-panel"].trigger()
        self.wait()
        if panel in _TABS:
            bar = docks["bans"].tabs.tabBar()
            self._click_on(bar, bar.tabRect(_TABS.index(panel)).center())

    def shows(self, panel):
        """Whether this panel or tab is on screen."""
        dock = self._window.docks[_DOCKS[panel]]
        return dock.isVisible() and (panel not in _TABS or dock.tabs.currentIndex() == _TABS.index(panel))

    def tab_title(self, tab):
        """The title, with its count."""
        return self._window.docks["bans"].tabs.tabText(_TABS.index(tab))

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
        return {_plain(box.text()): box.isChecked() for box in self._visible(QCheckBox)}

    def read_menu(self):
        """The entries of the menu that is open. This closes it."""
        (menu,) = self._visible(QMenu)
        titles = [_plain(action.text()) for action in menu.actions()]
        menu.close()
        return titles

    # Pickers

    def _picker(self, name, pane):
        """A combo box, or a menu that is filled as if it were open."""
        strip = self._window.panes.strips[pane]
        if name in ("Method", "Speed-up", "Vehicle", "Day and time", "Cost") and strip.isVisible():
            strip.menu.aboutToShow.emit()
            submenus = {action.text(): action for action in strip.menu.actions()}
            return strip.menu if name == "Method" else submenus[name].menu()
        for box in self._visible(QComboBox):
            if box.accessibleName() == name:
                return box
        (button,) = self._buttons(name)
        button.menu().aboutToShow.emit()
        return button.menu()

    def choices(self, name, pane=0):
        """What a picker, or a button with a menu, offers: by value, or by title where there is none."""
        return _choices_of(self._picker(name, pane))

    def chosen(self, name, pane=0):
        """The value that a picker shows."""
        (value,) = [value for value, choice in self.choices(name, pane).items() if choice.chosen]
        return value

    def choose(self, name, value, pane=0):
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

    def field(self, name):
        """The text in this field."""
        return self._field(name).text()


def _plain(title):
    return "&".join(part.replace("&", "") for part in title.split("&&"))


def _entries(menu):
    return [action for action in menu.actions() if not action.isSeparator()]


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
            picker.model().item(row).isEnabled(),
            picker.itemData(row, Qt.ItemDataRole.ToolTipRole) or "",
            row == picker.currentIndex(),
        )
        for row in range(picker.count())
    }
