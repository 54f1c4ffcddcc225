"""Former name, until its users have moved."""

from typing import Any

from explorer.ui.cards import card
from explorer.ui.cards.strip import Strip
from explorer.ui.stage import Stage


def Card(stage: Stage, pane: int, strip: bool) -> Any:
    return Strip(stage, pane) if strip else card.Card(stage)
