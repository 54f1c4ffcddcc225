"""What the window's second process does to get every kernel compiled: use the program, likeliest first."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from explorer.cli.main import commands
from explorer.engine.catalogue import METHODS, SPEEDUPS, Options
from explorer.support.compiler_process import serve
from explorer.support.errors import InputError
from explorer.support.folders import cache_folder

_SAMPLE = "sample:helsinki"
_RASTERED_NODES = "30000"  # enough to be drawn as a large map is


def command_lines(folder: Path) -> Iterator[list[str]]:
    country = str(folder / "country.gpr")
    picture = [
        "render",
        country,
        str(folder / "map.png"),
        "--from",
        "n1",
        "--to",
        "n900",
        "--size",
        "400x300",
    ]
    yield _route(_SAMPLE)
    yield ["generate", country, "--nodes", _RASTERED_NODES]
    yield picture
    for method in METHODS:
        yield _route(_SAMPLE, "--method", method)
    for view in ("difference", "heat"):
        yield [*picture, "--method", "edge-graph", "--method", "multi-label", "--view", view]
    yield ["info", _SAMPLE]
    for options in _variants():
        flags = [f"--{name.replace('_', '-')}" for name, value in options._asdict().items() if value is True]
        yield _route(_SAMPLE, "--method", options.method, "--speedup", options.speedup, *flags)
    yield [*picture, "--speedup", "contraction"]


def _route(graph: str, *options: str) -> list[str]:
    return ["route", graph, "--random", "2", *options]


def _variants() -> Iterator[Options]:
    for method in METHODS:
        forms = [Options(method, speedup) for speedup in SPEEDUPS]
        forms += [Options(method, offline=True), Options(method, minimised=True)]
        forms += [Options(method, dummy_nodes=True), Options(method, offline=True, dummy_nodes=True)]
        for options in forms:
            try:
                yield options.checked()
            except InputError:
                continue


def steps() -> Iterator[Callable[[], object]]:
    folder = cache_folder() / "rehearsal"
    folder.mkdir(parents=True, exist_ok=True)
    for name, *arguments in command_lines(folder):
        yield partial(commands.commands[name].main, arguments, standalone_mode=False)


if __name__ == "__main__":
    serve(steps())
