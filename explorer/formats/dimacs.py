"""The 9th DIMACS challenge's shortest-path format: arcs in a .gr file, coordinates in a .co file."""

import re
from pathlib import Path

import numpy as np

from explorer.formats.scanning import (
    CLEAR_COMMAS,
    DOUBTFUL_COMMAS,
    NEWLINE,
    line_ends,
    lower,
    read_number,
    resolve_deferred,
    skip_space,
)
from explorer.formats.source import Source, line_chunks
from explorer.graph.draft import Draft
from explorer.support import limits
from explorer.support.errors import LineError
from explorer.support.jit import kernel
from explorer.support.progress import Progress

_PROBLEM = re.compile(
    rb"^[ \t]*p(?:\s|\xc2\xa0)+sp(?:\s|\xc2\xa0)+(\d{1,18})(?:\s|\xc2\xa0)+(\d{1,18})", re.I | re.M
)
_MICRODEGREES = 1e6


def coordinate_file(path: Path) -> Path | None:
    """The coordinate file beside a graph: city.co or city.co.gz for city.gr or city.gr.gz, in any case.

    The challenge has coordinates only with its distance graphs: USA-road-t.NY.gr takes USA-road-d.NY.co.
    """
    stem = re.fullmatch(r"(.*)\.gr(\.gz|\.bz2|\.xz)?", path.name, re.IGNORECASE)
    if not stem:
        return None
    beside = sorted(path.parent.iterdir())
    for name in (stem[1], re.sub(r"(?i)-t(?=\.|$)", "-d", stem[1])):
        wanted = re.compile(re.escape(name) + r"\.co(\.gz|\.bz2|\.xz)?", re.IGNORECASE)
        if found := [other for other in beside if wanted.fullmatch(other.name)]:
            return min(found, key=lambda other: not other.name.startswith(name))
    return None


@kernel
def _scan(
    text: bytes,
    ends: np.ndarray,
    letter: int,
    values: np.ndarray,
    lines: np.ndarray,
    line: int,
    tally: np.ndarray,
) -> tuple[int, int, bool]:
    """Lines of a letter and three numbers. Returns the rows read, the last line, and whether it is bad."""
    at = rows = 0
    for end in ends:
        line += 1
        at = skip_space(text, at)
        if lower(text[at]) == letter:
            at += 1
            for column in range(3):
                at, values[rows, column] = read_number(text, skip_space(text, at), tally)
                if at < 0:
                    return rows, line, True
            if text[skip_space(text, at)] != NEWLINE:
                return rows, line, True
            lines[rows] = line
            rows += 1
        elif text[at] != NEWLINE and lower(text[at]) != ord("c") and lower(text[at]) != ord("p"):
            return rows, line, True
        at = end + 1
    return rows, line, False


def _read_rows(source: Source, form: str, progress: Progress) -> tuple[np.ndarray, np.ndarray]:
    all_values, all_lines, line, tally = [], [], 0, np.zeros(3, np.int64)
    for text in line_chunks(source.data, "Reading", progress):
        ends = line_ends(text)
        values = np.empty((len(ends), 3))
        lines = np.empty(len(ends), np.int32)
        rows, line, bad = _scan(text, ends, ord(form[0]), values, lines, line, tally)
        if bad:
            raise LineError(line, f"expected '{form}', or a comment that starts with 'c'")
        resolve_deferred(text, values[:rows])
        all_values.append(values[:rows])
        all_lines.append(lines[:rows])
    if tally[DOUBTFUL_COMMAS] and not tally[CLEAR_COMMAS]:
        found = re.search(rb"^\s*[av]\b.*\d,\d", source.data, re.I | re.M)
        line = source.data.count(b"\n", 0, found.end() if found else 0) + 1
        raise LineError(line, "a number such as 1,250 is ambiguous: write it without the comma")
    return np.concatenate(all_values), np.concatenate(all_lines)


def _node_ids(column: np.ndarray, lines: np.ndarray, nodes: int) -> np.ndarray:
    for row in np.flatnonzero((column < 1) | (column > nodes) | (column != np.floor(column)))[:1]:
        raise LineError(lines[row], f"node {column[row]:g} is not one of the nodes 1 to {nodes:,}")
    return column.astype(np.int64)


def read_dimacs(source: Source, coordinates: Source | None, progress: Progress) -> Draft:
    problem = _PROBLEM.search(source.data)
    if not problem:
        raise LineError(
            1, "the line 'p sp NODES ARCS' is missing; for a .co file, open the .gr file beside it"
        )
    nodes, arcs = int(problem[1]), int(problem[2])
    problem_line = source.data.count(b"\n", 0, problem.end()) + 1
    values, lines = _read_rows(source, "a FROM TO COST", progress)
    if len(values) < arcs:
        raise LineError(source.last_line, f"the file is cut off: it has {len(values):,} of {arcs:,} arcs")
    if len(values) > arcs:
        raise LineError(
            lines[arcs], f"there are more arcs than the {arcs:,} that line {problem_line} announces"
        )
    if nodes > 2 * arcs + limits.ISOLATED_NODES:
        raise LineError(
            problem_line, f"over {limits.ISOLATED_NODES:,} nodes would have no arc, which is the limit"
        )
    tail, head = (_node_ids(values[:, column], lines, nodes) for column in (0, 1))
    draft = Draft(np.arange(1, arcs + 1), tail, head, values[:, 2], lines, node_ids=np.arange(1, nodes + 1))
    draft.node_position = np.full((nodes, 2), np.nan)
    if coordinates is not None:
        with coordinates.locating_faults():
            coordinates.unpack(progress)
            coordinates.decode()
            _add_coordinates(draft, coordinates, progress)
    return draft


def _add_coordinates(draft: Draft, source: Source, progress: Progress) -> None:
    values, lines = _read_rows(source, "v NODE X Y", progress)
    ids, position = _node_ids(values[:, 0], lines, len(draft.node_ids)), values[:, 1:]
    for node in np.flatnonzero(np.bincount(ids) > 1)[:1]:
        raise LineError(lines[np.flatnonzero(ids == node)[1]], f"node {node} is defined twice")
    for row in np.nonzero(np.abs(position) > limits.PLANE_COORDINATE)[0][:1]:
        raise LineError(lines[row], "the coordinates are out of range")
    # The challenge's road files hold microdegrees; small or fractional numbers cannot be those.
    on_globe = np.all(np.abs(position) <= np.array([180, 90]) * _MICRODEGREES) and np.all(position % 1 == 0)
    draft.lonlat = bool(on_globe and np.abs(position).max(initial=0) > _MICRODEGREES / 10)
    draft.node_position[ids - 1] = position / _MICRODEGREES if draft.lonlat else position
