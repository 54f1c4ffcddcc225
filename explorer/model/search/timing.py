"""Times that can be compared. A single reading of a short search may be off fivefold."""

from statistics import median

from explorer.engine.engine import Engine
from explorer.engine.result import Result
from explorer.engine.trip import Trip
from explorer.support.progress import Progress
from explorer.support.text import duration

UNTIMED = "…"  # stands for a time until it is a median
_SHORT_SECONDS = 0.05


def median_seconds(engine: Engine, trip: Trip, first: Result, progress: Progress) -> float:
    """Returns the median of five timings, or of three long ones. An uncompiled search is not repeated."""
    if not first.compiled:
        return first.seconds
    readings = [first.seconds]
    for _ in range(4 if first.seconds < _SHORT_SECONDS else 2):
        progress("Timing", None)
        readings.append(engine.query(trip, progress).seconds)
    return median(readings)


def time_text(result: Result) -> str:
    return duration(result.seconds) + ("" if result.compiled else " (uncompiled)")


def rough_duration(seconds: float) -> str:
    """Returns an estimate in its largest unit, such as "3 min"."""
    for unit, length in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 1.5 * length:
            return f"{round(seconds / length):,} {unit}"
    return f"{round(seconds)} s"
