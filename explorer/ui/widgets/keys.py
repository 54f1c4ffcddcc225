"""Keys as this platform names them."""

import re

from PySide6.QtGui import QAction, QKeySequence

_KEY_WORDS = re.compile(r"\b(Ctrl|Alt|Shift|Enter|Backspace|Esc|Delete)\b(?! (?:the|a|an|this|it)\b)")
_MODIFIERS = ("Ctrl", "Alt", "Shift")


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
