"""The graphs that come with the program."""

from pathlib import Path

from explorer.support.errors import InputError, printable
from explorer.support.folders import bundled

PREFIX = "sample:"
# Their titles. Each has a graph, and a project of the same name as its lesson.
SAMPLES = {
    "helsinki": "Central Helsinki",
    "helsinki-osm": "Helsinki's extract: vehicles and hours",
    "round-the-block": "Round the block",
    "naive-fails": "The naive method's wrong answer",
    "long-ban": "A long ban",
    "appendix-b": "The thesis's Appendix B",
    "roads-as-nodes": "Edge graph: roads become nodes",
    "second-label": "Multi-label: a second label",
    "node-or-edge": "Node-edge: one road in the queue",
    "split-node": "Node splitting: a copy remembers",
    "equal-copies": "Minimising: equal copies merge",
    "turn-costs": "Turn costs: a dear left turn",
    "harbour": "A table of edges, with its turns",
    "both-ends": "Bidirectional: from both ends",
    "as-the-crow-flies": "A*: as the crow flies",
    "landmark": "Landmarks: round the river",
    "climbing": "Contraction: climbing to a meeting",
}
_OTHER_FORMATS = {"helsinki-osm": "helsinki.osm.pbf", "harbour": "harbour.csv"}


def sample_path(location: str) -> Path:
    name = location.removeprefix(PREFIX).lower()
    if name not in SAMPLES:
        raise InputError(f"unknown sample '{printable(name)}'; choose from {', '.join(SAMPLES)}")
    return bundled("sample_graphs") / _OTHER_FORMATS.get(name, f"{name}.gpr")


def lesson_path(location: str) -> Path:
    return sample_path(location).with_name(f"{location.removeprefix(PREFIX).lower()}.gprproj")


def path_of(location: str) -> Path:
    """The file that a location names, which for a sample is the bundled one."""
    return sample_path(location) if location.startswith(PREFIX) else Path(location)
