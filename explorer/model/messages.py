"""What the window has to tell the user."""

from collections.abc import Callable
from typing import NamedTuple

from psygnal import Signal

Offer = tuple[str, Callable[[], object]]  # a button's title, and what it does


class Message(NamedTuple):
    """A passing message goes with the user's next change. A lasting one goes when `lasts` turns false."""

    text: str
    is_error: bool = False
    offers: tuple[Offer, ...] = ()
    lasts: Callable[[], bool] | None = None
    topic: str = ""  # it replaces a lasting message on the same topic


class Messages:
    changed = Signal()

    def __init__(self) -> None:
        self._lasting: list[Message] = []
        self._passing: list[Message] = []

    @property
    def shown(self) -> list[Message]:
        """The latest lasting message and the passing one. Earlier lasting ones wait their turn."""
        return [*self._lasting[-1:], *self._passing]

    def post(self, message: Message) -> None:
        """Replaces the passing message. One without text only removes it."""
        lasting = [
            other for other in self._lasting if (other.topic or other.text) != (message.topic or message.text)
        ]
        if message.lasts:
            self._set([*lasting, message], [])
        else:
            self._set(lasting, [message] if message.text else [])

    def tell(self, text: str) -> None:
        self.post(Message(text))

    def complain(self, text: str) -> None:
        self.post(Message(text, is_error=True))

    def dismiss(self, message: Message) -> None:
        self._set(*([other for other in kind if other != message] for kind in (self._lasting, self._passing)))

    def drop_passing(self) -> None:
        self._set(self._lasting, [])

    def drop_outdated(self) -> None:
        self._set(self._lasting, self._passing)

    def _set(self, lasting: list[Message], passing: list[Message]) -> None:
        before = self.shown
        self._lasting = [message for message in lasting if message.lasts and message.lasts()]
        self._passing = passing
        if self.shown != before:
            self.changed.emit()
