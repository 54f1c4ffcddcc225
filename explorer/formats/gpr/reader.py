"""Reading GPR text into a draft, a chunk at a time."""

from collections import defaultdict

import numpy as np

from explorer.formats.gpr import scanner
from explorer.formats.gpr.headers import Headers, unquoted
from explorer.formats.scanning import CLEAR_COMMAS, DOTS, DOUBTFUL_COMMAS, resolve_deferred
from explorer.formats.source import Names, Source, line_chunks
from explorer.graph.arrays import offsets
from explorer.graph.draft import Draft
from explorer.support.errors import LineError
from explorer.support.progress import Progress

# Comments, so that other readers pass over them; they let ours tell a file that lost its end.
OPENING = '// GPR graph, complete if it has the line "// end"'
CLOSING = "// end"

_COLUMNS = {
    scanner.EDGES: ("edge_ids", "tail_ids", "head_ids", "cost", "edge_line", "road_class", "shape_size"),
    scanner.NODES: ("node_ids", "node_position", "node_line"),
    scanner.POINTS: ("shape_points",),
    scanner.BANS: ("ban_size", "ban_relation", "ban_line"),
    scanner.BAN_EDGES: ("ban_edge_ids",),
}


def read_gpr(source: Source, progress: Progress) -> Draft:
    return read_with_headers(source, progress)[0]


def read_with_headers(source: Source, progress: Progress) -> tuple[Draft, Headers]:
    if source.data.startswith(OPENING.encode()) and source.data.rfind(f"\n{CLOSING}".encode()) < 0:
        raise LineError(source.last_line, f'the file is cut off: its last line, "{CLOSING}", is missing')
    pieces: dict[str, list[np.ndarray]] = defaultdict(list)
    headers, streets, rows, room = Headers(), Names(), scanner.empty_rows(0), 0
    for text in line_chunks(source.data, "Reading", progress):
        if len(text) > room:
            room = len(text) + (1 << 16)
            rows = scanner.empty_rows(room)._replace(counts=rows.counts, tally=rows.tally)
        fault, stops = scanner.scan(text, rows)
        for line, start, end in rows.header[: rows.counts[scanner.HEADERS]].tolist():
            headers.read(line, text[start:end].tobytes().decode())
        if fault:
            cause = scanner.FAULTS[fault]
            raise LineError(rows.counts[scanner.LINE], f"the line is cut off: {cause}" if stops else cause)
        for counter, names in _COLUMNS.items():
            for name in names:
                pieces[name].append(column := getattr(rows, name)[: rows.counts[counter]].copy())
                if column.dtype == np.float64:
                    resolve_deferred(text, column)
        pieces["street"].append(
            _street_numbers(text, rows.street_span[: rows.counts[scanner.EDGES]], streets)
        )
    if rows.tally[DOUBTFUL_COMMAS] and (rows.tally[DOTS] or not rows.tally[CLEAR_COMMAS]):
        cause = "a number such as 1,250 is ambiguous: write 1.25 for a fraction, or 1250 for thousands"
        raise LineError(rows.counts[scanner.DOUBTFUL_LINE], cause)
    if headers.bare_nodes:
        ids, lines = np.array(headers.bare_nodes).T
        pieces["node_ids"].append(ids)
        pieces["node_line"].append(lines)
        pieces["node_position"].append(np.full((len(ids), 2), np.nan))
    columns: dict = {name: np.concatenate(pieces.pop(name)) for name in list(pieces)}
    columns["shape_first"] = offsets(columns.pop("shape_size"))
    columns["ban_first"] = offsets(columns.pop("ban_size"))
    return Draft(**columns, **headers.draft_fields(), street_names=streets.all()), headers


def _street_numbers(text: np.ndarray, spans: np.ndarray, streets: Names) -> np.ndarray:
    numbers = np.zeros(len(spans), np.int32)
    if len(named := np.flatnonzero(spans[:, 1])):
        data = text.tobytes()
        names = [data[start:end] for start, end in zip(*spans[named].T.tolist(), strict=True)]
        known = {name: streets.number(unquoted(name)) for name in dict.fromkeys(names)}
        numbers[named] = list(map(known.__getitem__, names))
    return numbers
