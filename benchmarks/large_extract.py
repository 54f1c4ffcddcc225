"""Importing a country's worth of OpenStreetMap data, made of copies of a small extract side by side."""

import re
import sys
import tempfile
from pathlib import Path

import osmium
from common import seconds, verdict
from driver import Driver

from explorer.formats.files import read_graph
from explorer.support import store
from explorer.support.progress import silent


def write_copies(extract: str, copies: int, path: Path) -> None:
    """Through osmium's line format, with a gap in each id and longitude for the copy's number."""
    with osmium.SimpleWriter(path.with_suffix(".opl")) as writer:
        osmium.apply(extract, writer)
    lines = path.with_suffix(".opl").read_text("utf-8").splitlines()
    ranks = {line.partition(" ")[0]: rank for rank, line in enumerate(lines)}

    def renumbered(name: re.Match[str]) -> str:
        return f"{name[0][0]}\0{ranks.setdefault(name[0], len(ranks)):08d}"

    kinds: dict[str, list[str]] = {"n": [], "w": [], "r": []}
    for line in lines:
        fields = re.sub(r"^[nwr]\d+", renumbered, line).split(" ")
        if line[0] == "n":
            fields[-2] = f"x\0.{fields[-2].partition('.')[2] or 0}"
        else:
            fields[-1] = re.sub(r"(?<=[NM,])[nwr]\d+", renumbered, fields[-1])
        kinds[line[0]].append(" ".join(fields) + "\n")
    with osmium.SimpleWriter(path) as writer:
        for text in map("".join, kinds.values()):
            for copy in range(1, copies + 1):
                osmium.apply(osmium.io.FileBuffer(text.replace("\0", str(copy)).encode(), "opl"), writer)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        store.cache_folder = lambda: Path(folder)
        read_graph(sys.argv[1], None, silent, use_cache=False)  # compiles
        rates = []
        for copies in (10, 100):
            path = Path(folder, f"{copies}.osm.pbf")
            write_copies(sys.argv[1], copies, path)
            spent = seconds(lambda path=path: print(read_graph(path, None, silent, use_cache=False)))
            print(f"{path.stat().st_size / 1e6:.0f} MB in {spent:.1f} s")
            rates.append(spent / copies)
        verdict("time a copy, 100 / 10 copies", rates[1] / rates[0], at_most=1.3)
        driver = Driver(str(path))
        verdict("longest stall while opening, ms", driver.stall() * 1e3, at_most=100)
        driver.window.close()


if __name__ == "__main__":
    main()
