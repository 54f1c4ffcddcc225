"""A program that rewrites an OSM file as PBF: `python osmium_process.py SOURCE TARGET`.

It imports nothing of ours, so that it starts quickly. If osmium refuses the file, it prints the cause to
standard output and writes no more.
"""

import sys
from contextlib import suppress

import osmium

# With versions and deletions, as in a history file, and with the places that ways may carry.
_FORMAT = "osh.pbf,add_metadata=version,locations_on_ways=true,pbf_compression=none"
_MEMORY_BYTES = 2 << 30


def _limit_memory() -> None:
    """Osmium streams, so it needs little. But one byte of o5m can repeat a string of 250."""
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # a lower limit holds already
            resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_BYTES, _MEMORY_BYTES))


def _rewrite(source: str, target: str) -> None:
    with osmium.SimpleWriter(osmium.io.File(target, _FORMAT)) as writer:
        # A type at a time, because each change of type starts a new block.
        for object_type in (osmium.osm.NODE, osmium.osm.WAY, osmium.osm.RELATION):
            with osmium.io.Reader(source, object_type) as reader:
                osmium.apply(reader, writer)


if __name__ == "__main__":
    _limit_memory()
    try:
        _rewrite(*sys.argv[1:])
    except MemoryError:
        sys.stdout.buffer.write(b"an object is too large")
    except (RuntimeError, ValueError, IndexError, OverflowError, osmium.InvalidLocationError) as error:
        sys.stdout.buffer.write(str(error).encode(errors="replace"))
