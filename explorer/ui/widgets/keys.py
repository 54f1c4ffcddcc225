"""Keys as this platform names them, and who gets a key that is also a shortcut."""

import re

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QApplication, QComboBox

_KEY_WORDS = re.compile(r"\b(Ctrl|Alt|Shift|Enter|Backspace|Esc|Delete)\b(?! (?:the|a|an|this|it)\b)")
_MODIFIERS = ("Ctrl", "Alt", "Shift")
_MOVING_KEYS = (Qt.Key.Key_Home, Qt.Key.Key_End, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


def _native(keys: str) -> str:
    return QKeySequence(keys).toString(QKeySequence.SequenceFormat.NativeText)


def _key_name(word: str) -> str:
    if word in _MODIFIERS:
        return _native(f"{word}+A").removesuffix("A").removesuffix("+")
    return word if _native("Ctrl+A") == "Ctrl+A" else _native("Return" if word == "Enter" else word)


def with_native_keys(text: str) -> str:
    """Our own hints are written with a PC's keys; a Mac's user reads ⌘ for Ctrl."""
    return _KEY_WORDS.sub(lambda match: _key_name(match[1]), text)


def keys_of(action: QAction) -> str:
    return " or ".join(keys.toString(QKeySequence.SequenceFormat.NativeText) for keys in action.shortcuts())


class KeysForLists(QObject):
    """Installed on the window: in a focused list, End and the like move in the list, not on the timeline."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        focused = QApplication.focusWidget()
        if event.key() in _MOVING_KEYS and isinstance(focused, QAbstractItemView | QComboBox):
            event.accept()
            return True
        return False
