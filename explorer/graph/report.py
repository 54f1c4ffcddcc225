"""What an importer left out or had to assume."""

from typing import NamedTuple

OSM_CREDIT = "© OpenStreetMap contributors, ODbL"


class Skipped(NamedTuple):
    what: str  # such as "relation 4711"
    reason: str
    position: tuple[float, float] | None = None


class Report(NamedTuple):
    skipped: tuple[Skipped, ...] = ()
    warnings: tuple[str, ...] = ()  # shown whenever the file is opened
