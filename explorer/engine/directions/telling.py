"""From a route's edges to its manoeuvres."""

import statistics
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from explorer.engine.directions import sentences
from explorer.engine.directions.choices import cues_in_a_diagram, cues_on_a_map
from explorer.engine.directions.joining import Course, joined
from explorer.engine.directions.manoeuvre import Cue, Manoeuvre, Part
from explorer.engine.directions.roads import Junction, Road, Roads
from explorer.engine.locating import edge_part
from explorer.graph.graph import Graph
from explorer.graph.space.geometry import compass_point, heading_of

# A plane's units may be anything, so its route's middling edge is taken to be this long.
_USUAL_EDGE_METRES = 100
_SETTING_OFF_METRES = 20


def manoeuvres_of(graph: Graph, legs: Sequence[Sequence[Part]], first_node: int) -> list[Manoeuvre]:
    """Returns the directions for these legs. `first_node` is where a route without any edge stays."""
    return list(_Teller(graph, legs, first_node).manoeuvres())


def _is_diagram(graph: Graph) -> bool:
    """Returns whether ids are all that its roads are known by, or it has no angles to judge them by."""
    is_map = graph.lonlat or len(graph.street_names) > 1 or graph.network.road_class.any()
    return not (graph.has_coordinates and is_map)


class _Teller:
    def __init__(self, graph: Graph, legs: Sequence[Sequence[Part]], first_node: int) -> None:
        self._graph = graph
        self._legs = legs
        self._first_node = first_node
        self._is_diagram = _is_diagram(graph)
        lengths = [part.length / (part.end - part.start) for leg in legs for part in leg if part.length]
        self._metre = 1.0 if graph.lonlat or not lengths else statistics.median(lengths) / _USUAL_EDGE_METRES
        self._roads = Roads(graph, self._metre)

    def manoeuvres(self) -> Iterator[Manoeuvre]:
        # Each leg begins with the edge that its pin is on, so that a turn at a stop is told like any other.
        first = next((leg[0] for leg in self._legs if leg), None)
        pin = first and Part(first.edge, first.start, first.start, 0.0, 0.0, 0.0)
        for number, leg in enumerate(self._legs):
            if pin is None:
                yield self._at_rest("stop" if number else "depart", number)
                continue
            goes_on = leg and (leg[0].edge, leg[0].start) == (pin.edge, pin.start)
            parts = list(leg) if goes_on else [pin, *leg]
            yield from self._of_leg(number, parts)
            pin = Part(parts[-1].edge, parts[-1].end, parts[-1].end, 0.0, 0.0, 0.0)
        yield self._at_rest("arrive", 0) if pin is None else self._arrival(pin)

    def _of_leg(self, number: int, parts: list[Part]) -> Iterator[Manoeuvre]:
        groups = self._by_road(parts)
        roads = [road for road, _ in groups]
        metres = (sum(part.length for part in group) / self._metre for _, group in groups)
        course = Course(roads, list(accumulate(metres, initial=0.0)))
        cues = self._cues(course)
        ends = [cue.first for cue in cues] + [len(roads)]

        def between(first: int, end: int) -> list[Part]:
            return [part for _, group in groups[first:end] for part in group]

        if roads[0].is_ferry and course.metres(0, ends[0]):
            yield self._departure(number, roads[0], parts[0], [])
            yield self._told(Cue(0, 0, "ferry"), course, roads[0], between(0, ends[0]), ())
        else:
            yield self._departure(number, roads[0], parts[0], between(0, ends[0]))
        told = roads[0]
        for cue, end in zip(cues, ends[1:], strict=True):
            run = (roads[cue.first - 1].edge, *(part.edge for part in between(cue.first, cue.onto + 1)))
            yield self._told(cue, course, told, between(cue.first, end), run)
            told = roads[cue.onto]

    def _by_road(self, parts: list[Part]) -> list[tuple[Road, list[Part]]]:
        """Returns each road that has a length, with its part and the pieces of no length that lead to it."""
        groups: list[tuple[Road, list[Part]]] = []
        waiting: list[Part] = []
        for part in parts:
            waiting.append(part)
            if self._roads[part.edge].has_length:
                groups.append((self._roads[part.edge], waiting))
                waiting = []
        if not groups:
            return [(self._roads[parts[0].edge], waiting)]
        groups[-1][1].extend(waiting)
        return groups

    def _cues(self, course: Course) -> list[Cue]:
        junctions = [Junction(self._roads, *pair) for pair in pairwise(course.roads)]
        if self._is_diagram:
            return list(cues_in_a_diagram(junctions, self._graph.has_coordinates))
        return joined(course, cues_on_a_map(junctions, self._graph.road_layout.keeps_left))

    def _told(
        self, cue: Cue, course: Course, before: Road, stretch: list[Part], run: tuple[int, ...]
    ) -> Manoeuvre:
        road = course.roads[cue.onto]
        text = sentences.sentence_for(cue, course, before, self._title(road, stretch))
        if not self._graph.has_coordinates and (place := self._place_name(stretch[0])):
            text = f"At {place}, {text[0].lower()}{text[1:]}"
        manoeuvre = self._manoeuvre(cue, road, text, stretch[0], stretch)
        return manoeuvre if stretch[0].start else manoeuvre._replace(run=run)

    def _departure(self, number: int, road: Road, pin: Part, stretch: list[Part]) -> Manoeuvre:
        """Returns the manoeuvre at the source, or at the stop with this number."""
        is_driven = any(part.end > part.start for part in stretch)
        title, place = self._title(road, stretch), self._place_name(pin)
        onward = sentences.setting_off(self._compass(road, pin), title)
        if number:
            text = sentences.at_pin(f"Stop {number}", place, "" if is_driven else title)
            text += f", then {onward}" if is_driven else ""
        elif is_driven:
            text = f"From {place}, {onward}" if place else onward[0].upper() + onward[1:]
        else:
            text = sentences.at_pin("Start", place, "" if road.is_ferry else title)
        return self._manoeuvre(Cue(0, 0, "stop" if number else "depart"), road, text, pin, stretch)

    def _arrival(self, pin: Part) -> Manoeuvre:
        road = self._roads[pin.edge]
        text = sentences.at_pin("Arrive", self._place_name(pin), self._title(road, [pin]))
        return self._manoeuvre(Cue(0, 0, "arrive"), road, text, pin, [])

    def _at_rest(self, kind: str, number: int) -> Manoeuvre:
        """Returns a manoeuvre of a route that never leaves its node."""
        graph, node = self._graph, self._first_node
        words = {"depart": "Start", "stop": f"Stop {number}", "arrive": "Arrive"}[kind]
        text = sentences.at_pin(words, self._node_title(node), "")
        location = graph.network.position[node].tolist() if graph.has_coordinates else None
        length = 0.0 if graph.has_coordinates else None
        return Manoeuvre(kind, None, None, "", "", length, 0.0, text, location, 0.0, False, (), (), None)

    def _manoeuvre(self, cue: Cue, road: Road, text: str, at: Part, stretch: list[Part]) -> Manoeuvre:
        graph = self._graph
        return Manoeuvre(
            cue.type,
            cue.modifier,
            cue.exit,
            road.name,
            road.ref,
            sum((part.length for part in stretch), 0.0) if graph.has_coordinates else None,
            sum((part.cost for part in stretch), 0.0),
            text,
            edge_part(graph, at.edge, at.start, at.start)[0].tolist() if graph.has_coordinates else None,
            sum((part.turn_cost for part in stretch), 0.0),
            cue.clockwise,
            tuple(part.edge for part in stretch if part.end > part.start),
            (),
            (at.edge, at.start),
        )

    def _title(self, road: Road, stretch: list[Part]) -> str:
        if road.is_named or not self._is_diagram:
            return sentences.title_of(road)
        edges = [part.edge for part in stretch if part.end > part.start]
        return sentences.edges_title(self._graph, edges or [road.edge])

    def _place_name(self, pin: Part) -> str:
        """Returns the name of the node at which this part starts, if it starts at one that has a name."""
        network = self._graph.network
        if 0 < pin.start < 1:
            return ""
        return self._node_title((network.head if pin.start else network.tail).item(pin.edge))

    def _node_title(self, node: int) -> str:
        return self._graph.node_label(node) or (self._graph.node_name(node) if self._is_diagram else "")

    def _compass(self, road: Road, pin: Part) -> str:
        if not (self._graph.has_coordinates and road.has_length):
            return ""
        line = edge_part(self._graph, road.edge, pin.start if pin.edge == road.edge else 0.0, 1.0)
        return compass_point(heading_of(road.in_metres(line), _SETTING_OFF_METRES))
