"""Time and memory of importing a country's worth of OSM data: copies of a small extract in a grid."""

import argparse
import re
import resource
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import osmium
from common import finish, seconds, verdict

from explorer.formats.files import read_graph
from explorer.graph.source.profile import Profile
from explorer.support import store
from explorer.support.progress import silent

_COLUMNS = 50
_ID, _LONGITUDE, _LATITUDE = "\0\1\2"  # gaps in the text, for each copy to fill


def in_a_new_process(work: Callable[..., Any], *arguments: Any) -> Any:
    """A process inherits its parent's peak of memory, so the parent must stay small."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(work, *arguments).result()


def copies_file(extract: Path, copies: int) -> Path:
    """Written once, and kept among the temporary files."""
    path = Path(tempfile.gettempdir()) / f"gpr-explorer-{copies}-times-{extract.name}"
    if not path.exists():
        with tempfile.TemporaryDirectory() as folder:
            in_a_new_process(write_copies, extract, copies, Path(folder, "copies.osm.pbf"))
            Path(folder, "copies.osm.pbf").rename(path)
    return path


def write_copies(extract: Path, copies: int, path: Path) -> None:
    """Through osmium's line format. Each copy lies in a square degree of its own."""
    with osmium.SimpleWriter(path.with_suffix(".opl")) as writer:
        osmium.apply(extract, writer)
    lines = path.with_suffix(".opl").read_text("utf-8").splitlines()
    ranks = {line.partition(" ")[0]: rank for rank, line in enumerate(lines)}

    def renumbered(name: re.Match[str]) -> str:
        return f"{name[0][0]}{_ID}{ranks.setdefault(name[0], len(ranks)):08d}"

    kinds: dict[str, list[str]] = {"n": [], "w": [], "r": []}
    for line in lines:
        fields = re.sub(r"^[nwr]\d+", renumbered, line).split(" ")
        if line[0] == "n":
            fields[-2] = f"x{_LONGITUDE}.{fields[-2].partition('.')[2] or 0}"
            fields[-1] = f"y{_LATITUDE}.{fields[-1].partition('.')[2] or 0}"
        else:
            fields[-1] = re.sub(r"(?<=[NM,])[nwr]\d+", renumbered, fields[-1])
        kinds[line[0]].append(" ".join(fields) + "\n")
    with osmium.SimpleWriter(path) as writer:
        for text in map("".join, kinds.values()):
            for copy in range(copies):
                row, column = divmod(copy, _COLUMNS)
                filled = text.replace(_ID, str(copy + 1)).replace(_LONGITUDE, str(column))
                filled = filled.replace(_LATITUDE, str(30 + row))
                osmium.apply(osmium.io.FileBuffer(filled.encode(), "opl"), writer)


def timed_import(small: Path, path: Path, profile: Profile) -> tuple[float, float]:
    """Seconds, and the peak of this process in GB."""
    read_graph(small, profile.cost, silent, use_cache=False)  # compiles
    spent = seconds(lambda: print(read_graph(path, profile, silent, use_cache=False), flush=True))
    return spent, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def measure(what: str, small: Path, path: Path, profile: Profile) -> float:
    spent, peak = in_a_new_process(timed_import, small, path, profile)
    print(f"{path.stat().st_size / 1e6:,.0f} MB, {what}: {spent:.1f} s, {peak:.2f} GB", flush=True)
    return spent


def time_the_window(path: Path) -> None:
    from driver import Driver  # needs a screen

    with tempfile.TemporaryDirectory() as folder:
        store.cache_folder = lambda: Path(folder)
        driver = Driver(str(path))
        verdict("longest stall while opening, ms", driver.stall() * 1e3, at_most=100)
        driver.window.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extract", type=Path, help="an .osm.pbf file within one square degree")
    parser.add_argument("--copies", type=int, nargs="+", default=[100, 1000])
    parser.add_argument("--window", action="store_true", help="also open the first size in the window")
    arguments = parser.parse_args()
    rates = []
    for copies in arguments.copies:
        path = copies_file(arguments.extract, copies)
        rates.append(measure("whole", arguments.extract, path, Profile("drive")) / copies)
        measure("a box around one copy", arguments.extract, path, Profile("drive", bbox=(0, 30, 1, 31)))
    if len(rates) > 1:
        verdict("time a copy, most / fewest copies", rates[-1] / rates[0], at_most=1.3)
    if arguments.window:
        time_the_window(copies_file(arguments.extract, arguments.copies[0]))
    finish()


if __name__ == "__main__":
    main()
