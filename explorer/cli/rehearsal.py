"""What the window's second process does to get every kernel compiled: use the program, likeliest first."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from pathlib import Path

from explorer.cli.main import commands
from explorer.engine.catalogue import METHODS, SPEEDUPS, Options, clash
from explorer.support.atomic import write_text
from explorer.support.compiler_process import serve
from explorer.support.folders import cache_folder
from explorer.support.progress import silent

Step = Callable[[], object]

_SAMPLE = "sample:helsinki"
_TRIP = ("--from", "@24.94,60.17", "--via", "@24.95,60.168", "--to", "n298408340")
_RASTERED_NODES = "30000"  # enough to be drawn as a large map is
_TREE_NODES = 6000  # with neither coordinates nor classes, and enough for its main roads to be guessed
_OSM = b"n1 x0 y0\nn2 Thighway=stop x0.001 y0\nn3 x0.001 y0.001\nw1 Thighway=residential Nn1,n2,n3\n"
_ESTATE = "e1: n1 -> n2 destination\ne2: n2 -> n3\ne3: n3 -> n2\n"


def steps() -> Iterator[Step]:
    folder = cache_folder() / "rehearsal"
    folder.mkdir(parents=True, exist_ok=True)
    country, picture = str(folder / "country.gpr"), str(folder / "map.png")
    across = (picture, "--from", "n1", "--to", "n900", "--size", "400x300")
    yield _command("route", _SAMPLE, *_TRIP)
    yield _draw_with_kernels
    yield _command("render", _SAMPLE, picture, *_TRIP, "--size", "400x300")
    yield _command("route", _SAMPLE, *_TRIP[:2], *_TRIP[4:], "--alternatives", "3")
    yield partial(_read_other_formats, folder)
    write_text(folder / "estate.gpr", _ESTATE)
    for method in METHODS:
        yield _command("route", _SAMPLE, *_TRIP, "--method", method)
        yield _command("route", str(folder / "estate.gpr"), "--from", "n1", "--to", "n3", "--method", method)
    yield _command("generate", country, "--nodes", _RASTERED_NODES)
    yield _command("render", country, *across, "--speedup", "bidirectional")
    for view in ("difference", "heat"):
        yield _command(
            "render", country, *across, "--method", "naive", "--method", "node-edge", "--view", view
        )
    yield _command("render", str(folder / "tree.gr"), picture, "--size", "400x300")
    yield _command("within", _SAMPLE, *_TRIP[:2], "--limit", "60", "--output", str(folder / "within.geojson"))
    yield _grade_roads
    yield _command("info", _SAMPLE)
    yield _command("check", _SAMPLE, "--rank", "1")
    for options in _variants():
        flags = [f"--{name.replace('_', '-')}" for name, value in options._asdict().items() if value is True]
        yield _command(
            "route", _SAMPLE, *_TRIP, "--method", options.method, "--speedup", options.speedup, *flags
        )
    for speedup in SPEEDUPS:
        yield partial(_show_and_update, Options(speedup=speedup))
    for speedup in ("none", "contraction", "customizable"):
        yield _command("matrix", _SAMPLE, "--from", "e1@0.5,n298408340", "--speedup", speedup)
    for pair in _pairs():
        yield _command("route", _SAMPLE, *_TRIP, "--speedup", pair)


def _command(name: str, *arguments: str) -> Step:
    return partial(commands.commands[name].main, list(arguments), standalone_mode=False)


def _variants() -> Iterator[Options]:
    for method in METHODS:
        forms = [Options(method, speedup) for speedup in SPEEDUPS]
        forms += [Options(method, offline=True), Options(method, minimised=True)]
        forms += [Options(method, dummy_nodes=True), Options(method, offline=True, dummy_nodes=True)]
        yield from (options for options in forms if not options.objection())


def _pairs() -> list[str]:
    """Each combination is code of its own, and there are too many to go beyond pairs."""
    combinable = [name for name, speedup in SPEEDUPS.items() if speedup.role]
    return ["+".join(pair) for pair in combinations(combinable, 2) if not clash(pair)]


def _draw_with_kernels() -> None:
    from explorer.formats.files import load
    from explorer.model.geometry.atlas import Atlas
    from explorer.ui.raster.warm_up import warm_up

    warm_up(Atlas(load(_SAMPLE), silent))


def _grade_roads() -> None:
    from explorer.engine.trip import Place
    from explorer.features.cost_map.logic.colourings import RecentFields, colourings
    from explorer.features.cost_map.logic.questions import Question
    from explorer.formats.files import load
    from explorer.model.geometry.atlas import Atlas

    graph = load(_SAMPLE)
    colourings(
        [Question("", graph, Atlas(graph, silent), Place(edge=1), reverse=True)], RecentFields(), silent
    )


def _show_and_update(options: Options) -> None:
    from explorer.engine.engine import Engine
    from explorer.engine.trip import trip_named
    from explorer.formats.files import load

    graph = load(_SAMPLE)
    engine = Engine(graph, options)
    trip = trip_named(graph, ["e1@0.5"], ["n298408340"])
    engine.traced_query(trip)
    engine.insight(trip)
    Engine(graph.edited(close=["e1"]), options, previous=engine)


def _read_other_formats(folder: Path) -> None:
    import osmium

    from explorer.formats.files import load

    with osmium.SimpleWriter(folder / "road.osm.pbf", overwrite=True) as writer:
        for each in osmium.FileProcessor(osmium.io.FileBuffer(_OSM, "opl")):
            writer.add(each)
    load(folder / "road.osm.pbf", cost="drive")
    arcs = [f"a {node // 2} {node} 1\n" for node in range(2, _TREE_NODES + 1)]
    write_text(folder / "tree.gr", "".join([f"p sp {_TREE_NODES} {len(arcs)}\n", *arcs]))
    load(folder / "tree.gr")
    load("sample:harbour")


if __name__ == "__main__":
    serve(steps())
