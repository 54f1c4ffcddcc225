"""Commands, the keys, and the mouse on the map. A place is a spot, or the name of a node or an edge."""

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QDialog, QLineEdit, QPushButton

from tests.ui.user.base import Base

NO_MODIFIER = Qt.KeyboardModifier.NoModifier
LEFT = Qt.MouseButton.LeftButton
NO_BUTTON = Qt.MouseButton.NoButton


class Hands(Base):
    def do(self, command):
        assert self.can(command)
        self._host.commands.actions[command].trigger()
        self.wait()

    def can(self, command):
        """Whether the command is enabled."""
        return self._host.commands.actions[command].isEnabled()

    def is_on(self, command):
        """Whether the command's tool, view or switch is on."""
        return self._host.commands.actions[command].isChecked()

    def cancel_work(self):
        """Press the button beside the progress bar, without waiting for it to appear."""
        self._window.statusBar().findChild(QPushButton).click()
        self.wait()

    # The keys

    def _key_target(self):
        front = [self._window, *self._visible(QDialog)][-1]
        return QApplication.activePopupWidget() or front.focusWidget() or self._map()

    def press(self, key, modifier=NO_MODIFIER):
        self._qtbot.keyClick(self._key_target(), key, modifier)
        self.wait()

    def type(self, text, enter=True):
        """Into the field that has the keyboard."""
        field = self._key_target()
        assert isinstance(field, QLineEdit) and field.hasFocus()
        self._type(field, text, enter)

    def _type(self, field, text, enter, modifier=NO_MODIFIER):
        self._qtbot.keyClicks(field, text)
        if enter:
            self._qtbot.keyClick(field, Qt.Key.Key_Return, modifier)
        self.wait()

    def find(self, text, modifier=NO_MODIFIER):
        """Type into Find, and press Enter with this modifier."""
        self.do("find")
        self._type(self._field("Find"), text, True, modifier)

    def return_to_map(self):
        """Give the keyboard to the map, as a press of the mouse does."""
        self._map().setFocus(Qt.FocusReason.MouseFocusReason)

    # The mouse

    def _pixel(self, place):
        x, y = self.spot(place) if isinstance(place, str) else place
        return QPoint(round(x), round(y))

    def _click_on(self, widget, pixel, modifier=NO_MODIFIER):
        self._qtbot.mouseClick(widget, LEFT, modifier, pixel)
        self.wait()

    def click(self, place, modifier=NO_MODIFIER, pane=0):
        """A place is measured on the first map, and clicked at the same point of this pane's."""
        shift = self._map(pane).rect().center() - self._map().rect().center()
        self._click_on(self._map(pane).viewport(), self._pixel(place) + shift, modifier)

    def double_click(self, place):
        """As the window system sends it: a click, and then the second press as a double one."""
        pixel = self._pixel(place)
        for act in (self._qtbot.mouseClick, self._qtbot.mouseDClick, self._qtbot.mouseRelease):
            act(self._map().viewport(), LEFT, NO_MODIFIER, pixel)
        self.wait()

    def right_click(self, place, entry):
        """Open the map's menu there, and choose this entry."""
        view = self._map().viewport()
        pixel = self._pixel(place)
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, pixel, view.mapToGlobal(pixel))
        QApplication.sendEvent(view, event)
        self.pick_from_menu(entry)

    def _move(self, place, held, modifier):
        view = self._map().viewport()
        spot = QPointF(self._pixel(place))
        move = QMouseEvent(QEvent.Type.MouseMove, spot, view.mapToGlobal(spot), NO_BUTTON, held, modifier)
        QApplication.sendEvent(view, move)

    def hover(self, place):
        self._move(place, NO_BUTTON, NO_MODIFIER)
        self.wait()

    def hover_over_edge(self, name):
        """Over just this direction of its road, however short it is on screen."""
        self._host.hover.edge = self.edge(name)

    def drag(self, start, end, modifier=NO_MODIFIER):
        """From one spot to another."""
        view = self._map().viewport()
        self._qtbot.mousePress(view, LEFT, modifier, self._pixel(start))
        for share in (0.3, 0.6, 1):
            self._move(start + share * (end - start), LEFT, modifier)
        self._qtbot.mouseRelease(view, LEFT, modifier, self._pixel(end))
        self.wait()

    def turn_wheel(self, place, notches):
        view = self._map().viewport()
        spot = QPointF(self._pixel(place))
        angle = QPoint(0, 120 * notches)
        phase = Qt.ScrollPhase.NoScrollPhase
        wheel = QWheelEvent(
            spot, view.mapToGlobal(spot), QPoint(), angle, NO_BUTTON, NO_MODIFIER, phase, False
        )
        QApplication.sendEvent(view, wheel)
        self.wait()
