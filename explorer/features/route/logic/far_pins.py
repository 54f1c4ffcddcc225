"""Telling the user of a pin that stands far from where it was asked for."""

from explorer.engine.pins import far_warnings
from explorer.model.document.open_document import OpenDocument
from explorer.model.messages import Message, Messages
from explorer.model.search.panes import Panes
from explorer.support.errors import InputError


def warn_of_far_pins(messages: Messages, document: OpenDocument, panes: Panes) -> None:
    """The message lasts for as long as it is true."""

    def warnings() -> list[str]:
        try:
            return far_warnings(panes.graph, document.trip)
        except InputError:  # the search says which place this graph lacks
            return []

    messages.drop_outdated()
    if text := next(iter(warnings()), ""):
        messages.post(Message(text, lasts=lambda: text in warnings(), topic="far pin"))
