"""The errors that users are meant to see."""

from collections.abc import Iterable

_SHOWN_CHARACTERS = 160
_SHOWN_OF_A_FAILURE = 500


class InputError(ValueError):
    """A bad file, or an unknown node or option. The message is complete and fit to show."""


class LineError(Exception):
    """A fault in the file being read. `load` adds the file's name and the text of the line."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = int(line)
        self.cause = cause


def printable(text: str, limit: int = _SHOWN_CHARACTERS) -> str:
    """Text from a file, shortened and with no control character that a terminal would obey."""
    shown = "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text[:limit])
    return shown + ("…" if len(text) > limit else "")


def explain(error: BaseException) -> str:
    """A message for any failure. The traceback of an unexpected one goes to the log, which it names."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for this."
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    from explorer.support import log  # most runs never need it

    message = f"Unexpected {type(error).__name__}: {printable(str(error), _SHOWN_OF_A_FAILURE)}"
    return f"{message} (details are in {log.path()})" if log.record(message, error) else message


def require_choice(kind: str, value: object, choices: Iterable[str]) -> None:
    known = list(choices)
    if not isinstance(value, str) or value not in known:
        raise InputError(f"unknown {kind} '{printable(str(value))}'; choose from {', '.join(known)}")
