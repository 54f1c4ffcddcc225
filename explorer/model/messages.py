"""What the session tells the window: that something changed, or a message for the user."""

from collections.abc import Callable
from enum import Flag, auto
from typing import NamedTuple


class Change(Flag):
    DOCUMENT = auto()  # another graph is open
    EDIT = auto()  # the document's graph is another: an edit, or the active pane has another profile
    ROADS = auto()  # with EDIT: nodes and edges have new numbers and a new atlas, so forget the old ones
    SAVED = auto()
    PINS = auto()
    PANES = auto()
    ANSWER = auto()
    REFINED = auto()  # the same answer has gained its routes without bans, or steadier times
    TIME = auto()
    FOCUS = auto()  # what is selected, pointed at or shown


class Message(NamedTuple):
    """It goes at the next change of graph, pins or panes; or, given `lasts`, when that turns false."""

    text: str
    is_error: bool = False
    offers: tuple[tuple[str, Callable[[], None]], ...] = ()
    lasts: Callable[[], bool] | None = None
    topic: str = ""  # it replaces a lasting message on the same topic
