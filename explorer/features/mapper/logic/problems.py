"""What the checks can find."""

from enum import Enum
from typing import NamedTuple

from explorer.model.online.links import OsmObject

ERROR, WARNING, NOTE = "error", "warning", "note"


class ProblemKind(Enum):
    """In the order in which they are listed. The name, with hyphens, is what `check` prints."""

    CONTRADICTION = (ERROR, "Restrictions that contradict each other")
    NO_EXIT = (ERROR, "Approaches with no exit")
    OUT_OF_REACH = (ERROR, "Roads put out of reach")
    NO_WAY_BACK = (ERROR, "Roads with no way back")
    MEMBERS = (ERROR, "Missing, repeated or wrong members")
    DISCONNECTED = (ERROR, "Members that do not connect")
    UNKNOWN_VALUE = (ERROR, "Missing or unknown values")
    UNSPLIT_WAY = (WARNING, "Ways that do not end at the via")
    AGAINST_ONE_WAY = (WARNING, "Moves against a one-way")
    ANGLE = (WARNING, "Signs that contradict the angle")
    CONDITION = (WARNING, "Conditions that cannot be read")
    OLD_TAGS = (WARNING, "Outdated tags for hours")
    CUT_OFF = (NOTE, "Cut off, but not by bans alone")
    IMPLIED = (NOTE, "Already implied by one-ways")
    REDUNDANT = (NOTE, "Already said by another ban")
    INCOMPLETE = (NOTE, "Not wholly in this file")
    IMPORT = (NOTE, "Left out on reading")

    def __init__(self, severity: str, title: str) -> None:
        self.severity = severity
        self.title = title

    @property
    def slug(self) -> str:
        return self.name.lower().replace("_", "-")


class Problem(NamedTuple):
    kind: ProblemKind
    message: str  # one sentence
    name: str  # such as "relation 12" or "e5"; with the kind, it tells this problem from all others
    position: tuple[float, float] | None  # in the file's coordinates
    subject: OsmObject | None = None  # what to open in an editor
    edges: tuple[int, ...] = ()  # the roads to mark, by number
    node: int | None = None  # where it is on a graph without coordinates

    @property
    def relation(self) -> int | None:
        return self.subject.id if self.subject and self.subject.type == "relation" else None

    @property
    def key(self) -> str:
        """What is cut off is named by the key that it would have as an error, so one tick serves both."""
        return self.name if self.kind is ProblemKind.CUT_OFF else f"{self.kind.slug} {self.name}"
