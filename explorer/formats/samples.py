"""The graphs that come with the program."""

from pathlib import Path

from explorer.support.errors import InputError, printable
from explorer.support.folders import bundled

PREFIX = "sample:"
# Title, and a query that shows what the sample is about.
SAMPLES = {
    "helsinki": ("Central Helsinki", "n2195109762", "n298408340"),
    "helsinki-osm": ("Helsinki's extract: vehicles and hours", "n947965948", "n1371624233"),
    "round-the-block": ("Round the block", "n1", "n3"),
    "naive-fails": ("The naive method's wrong answer", "n1", "n5"),
    "long-ban": ("A long ban", "n1", "n6"),
    "appendix-b": ("The thesis's Appendix B", "n1", "n4"),
    "roads-as-nodes": ("Edge graph: roads become nodes", "n1", "n6"),
    "second-label": ("Multi-label: a second label", "n1", "n5"),
    "node-or-edge": ("Node-edge: one road in the queue", "n1", "n6"),
    "split-node": ("Node splitting: a copy remembers", "n1", "n4"),
    "equal-copies": ("Minimising: equal copies merge", "n1", "n6"),
    "turn-costs": ("Turn costs: a dear left turn", "n1", "n4"),
}


def sample_path(location: str) -> Path:
    name = location.removeprefix(PREFIX).lower()
    if name not in SAMPLES:
        raise InputError(f"unknown sample '{printable(name)}'; choose from {', '.join(SAMPLES)}")
    return bundled("sample_graphs") / ("helsinki.osm.pbf" if name == "helsinki-osm" else f"{name}.gpr")


def path_of(location: str) -> Path:
    """The file that a location names, which for a sample is the bundled one."""
    return sample_path(location) if location.startswith(PREFIX) else Path(location)
