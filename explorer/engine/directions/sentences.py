"""Cues in words."""

from collections.abc import Sequence

from explorer.engine.directions.joining import Course
from explorer.engine.directions.manoeuvre import Cue
from explorer.engine.directions.roads import Road
from explorer.graph.graph import Graph

_TURNS = {
    None: "Go",
    "straight": "Go straight",
    "slight left": "Bear left",
    "slight right": "Bear right",
    "uturn": "Make a U-turn",
}
_ORDINAL_ENDINGS = {1: "st", 2: "nd", 3: "rd"}
_MOST_EDGES_NAMED = 3


def title_of(road: Road) -> str:
    """Returns the road's name and number, such as "Main Street (A4)"; empty if it has neither."""
    ref = ", ".join(road.numbers)
    if road.name:
        return f"{road.name} ({ref})" if ref else road.name
    return f"road {ref}" if ref[:1].isdigit() else ref


def edges_title(graph: Graph, edges: Sequence[int]) -> str:
    """Returns what a diagram calls a stretch without a name, such as "e1 → e2"."""
    if len(edges) > _MOST_EDGES_NAMED:
        return f"{graph.edge_name(edges[0])} → … → {graph.edge_name(edges[-1])}"
    return " → ".join(map(graph.edge_name, edges))


def setting_off(compass: str, title: str) -> str:
    """Returns the start of a leg, such as "head north on Main Street"."""
    return _phrase(f"head {compass}" if compass else "set off", "on", title)


def at_pin(words: str, place: str, title: str) -> str:
    """Returns such as "Arrive at Station", or "Arrive on Main Street" where the place has no name."""
    return _phrase(words, "at", place) if place else _phrase(words, "on", title)


def sentence_for(cue: Cue, course: Course, before: Road, title: str) -> str:
    """`before` is the road that was last named, and `title` what the one after the cue is called."""
    approach, road = course.roads[cue.first - 1], course.roads[cue.onto]
    if cue.type == "ferry":
        return _ferry(title)
    if approach.is_ferry and cue.modifier != "uturn":
        return _phrase("Leave the ferry", "onto", title)
    action = _action(cue)
    if cue.type == "roundabout" and cue.exit is None:
        return action
    if road.is_link and (not title or cue.type.endswith("ramp")):
        return _phrase(action, "towards", title_of(course.roads[course.beyond_links(cue.onto)]) or title)
    is_choice = cue.type in ("turn", "fork", "roundabout") and cue.modifier != "uturn"
    stays = is_choice and road.shares_name(before) and road.is_called_as(before)
    return _phrase(action, "to stay on" if stays else "onto", title)


def _ferry(title: str) -> str:
    return f"Take the ferry: {title}" if title else "Take the ferry"


def _action(cue: Cue) -> str:
    side = "" if cue.modifier in (None, "straight") else str(cue.modifier).split()[-1]
    match cue.type:
        case "roundabout" if cue.exit:
            return f"At the roundabout, take the {_ordinal(cue.exit)} exit"
        case "roundabout":
            return "Enter the roundabout"
        case "on ramp" | "off ramp":
            return _phrase(f"Take the {'ramp' if cue.type == 'on ramp' else 'exit'}", "on the", side)
        case "fork":
            return f"Keep {side or 'to the middle'}"
        case "merge":
            return f"Merge {side}"
        case "new name":
            return f"Continue {side}" if side and "slight" not in str(cue.modifier) else "Continue"
    return _TURNS.get(cue.modifier, f"Turn {cue.modifier}")


def _phrase(action: str, preposition: str, what: str) -> str:
    return f"{action} {preposition} {what}" if what else action


def _ordinal(number: int) -> str:
    return f"{number}{'th' if number % 100 // 10 == 1 else _ORDINAL_ENDINGS.get(number % 10, 'th')}"
