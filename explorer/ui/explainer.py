"""The parts that explain a search, held together for the window."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from explorer.ui.stage import Stage


class Explainer:
    def __init__(self, stage: "Stage") -> None:
        self._stage = stage

    def stop(self) -> None:
        """The window is closing."""
