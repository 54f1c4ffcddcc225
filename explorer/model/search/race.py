"""The panes' searches as a race: the fewer states one settles, the better its place."""

from collections.abc import Sequence

from explorer.model.search.pane_search import PaneSearch

RACE_EXPLAINED = "Place and ratio count the states settled. Baselines take no place."
_PLACES = ("1st", "2nd", "3rd", "4th", "5th", "6th")


def place_text(search: PaneSearch, sound: Sequence[PaneSearch]) -> str:
    """Returns its place among the sound ones, or nothing if it is not one. Equals share a place."""
    if search not in sound:
        return ""
    return _PLACES[sum(other.trace.steps < search.trace.steps for other in sound)]


def ratio_text(search: PaneSearch, first: PaneSearch) -> str:
    """Returns its effort beside that of pane A, as a factor or, if that is small, a fraction."""
    if not (search.trace.steps and first.trace.steps):
        return ""
    ratio = search.trace.steps / first.trace.steps
    if ratio < 0.1:
        return f"1/{1 / ratio:,.0f} of A"
    return f"{ratio:.2f}× A" if ratio < 10 else f"{ratio:,.0f}× A"
