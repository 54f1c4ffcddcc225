"""What an importer left out or had to assume."""

import warnings
from typing import NamedTuple

OSM_CREDIT = "© OpenStreetMap contributors, ODbL"


class Skipped(NamedTuple):
    what: str  # such as "relation 4711"
    reason: str
    position: tuple[float, float] | None = None


class Report(NamedTuple):
    skipped: tuple[Skipped, ...] = ()
    warnings: tuple[str, ...] = ()  # shown whenever the file is opened

    def warn(self, prefix: str = "") -> None:
        """Gives the warnings to the program that called a public function, which called this."""
        for warning in self.warnings:
            warnings.warn(prefix + warning, stacklevel=3)
