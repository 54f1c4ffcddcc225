"""Answers and working graphs in the forms that leave the program."""

from typing import Any

from explorer.engine.catalogue import METHODS, Options
from explorer.engine.engine import Engine
from explorer.engine.export import as_plain_graph
from explorer.engine.result import Result
from explorer.engine.trip import Trip, place_name
from explorer.formats.graphml.writer import write_graphml
from explorer.formats.output import file_type, write_pieces
from explorer.formats.routes import Track
from explorer.graph.graph import Graph
from explorer.support.errors import InputError
from explorer.support.progress import Progress


def record_of(engine: Engine, result: Result, trip: Trip, alternative: int | None = None) -> dict[str, Any]:
    """Returns the fields of a route in CSV. An end is a place's name, or a list if there are several.

    Where there may be alternatives, each route has a number, and the best has 0.
    """
    sources, targets, stops = (
        [place_name(engine.graph, place) for place in places] for places in trip.places
    )
    return {
        "source": sources[0] if len(sources) == 1 else sources,
        "target": targets[0] if len(targets) == 1 else targets,
        "method": engine.options.method,
        "speedup": engine.options.speedup,
        "baseline": bool(METHODS[engine.options.method].flaw),
        "found": result.found,
        "cost": result.cost if result.found else None,
        "nodes": result.nodes,
        "edges": result.edges,
        "legal": result.legal,
        "broken_bans": result.broken_bans,
        "settled": result.settled,
        "relaxed": result.relaxed,
        "seconds": result.seconds,
        "cpu_seconds": result.cpu_seconds,
        "compiled": result.compiled,
        "length": result.length,
        "via": stops,
        "leg_costs": [leg.cost for leg in result.legs],
        "chosen_source": None if result.source_index is None else sources[result.source_index],
        "chosen_target": None if result.target_index is None else targets[result.target_index],
        "original_nodes": result.original_nodes,
        "original_edges": result.original_edges,
        **({} if alternative is None else {"alternative": alternative}),
    }


def record_with_steps(
    engine: Engine, result: Result, trip: Trip, alternative: int | None = None
) -> dict[str, Any]:
    """Returns the fields of `route --json`. The directions take longer than the rest, so text has none."""
    return {**record_of(engine, result, trip, alternative), "steps": result.steps}


def track_of(engine: Engine, result: Result, trip: Trip, alternative: int | None = None) -> Track:
    title = f"Alternative {alternative}" if alternative else engine.options.label
    return Track(title, result.points, record_with_steps(engine, result, trip, alternative))


def write_working_graph(graph: Graph, options: Options, path: str, progress: Progress) -> None:
    if file_type(path) != ".graphml":
        raise InputError(
            f"{path}: a working graph is written as .graphml, which can say what each state stands for"
        )
    plain, node_columns, edge_columns = as_plain_graph(graph, options)
    write_pieces(path, write_graphml(plain, progress, node_columns, edge_columns))
