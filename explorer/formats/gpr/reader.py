"""Reading GPR text into a draft, a chunk at a time."""

import re
from collections import defaultdict

import numpy as np

from explorer.formats.gpr import scanner
from explorer.formats.gpr.headers import Headers
from explorer.formats.gpr.words import unquoted, without_comment
from explorer.formats.scanning import CLEAR_COMMAS, DOTS, DOUBTFUL_COMMAS, resolve_deferred
from explorer.formats.source import Names, Source, line_chunks
from explorer.graph.arrays import offsets, select_lists
from explorer.graph.draft import Draft
from explorer.support.errors import LineError
from explorer.support.progress import Progress

# Comments, so that other readers pass over them; they let ours tell a file that lost its end.
OPENING = '// GPR graph, complete if it has the line "// end"'
CLOSING = "// end"

_COLUMNS = {
    scanner.EDGES: (
        *("edge_ids", "tail_ids", "head_ids", "cost"),
        *("edge_line", "road_class", "access", "shape_size"),
    ),
    scanner.NODES: ("node_ids", "node_position", "node_line"),
    scanner.POINTS: ("shape_points", "shape_ids"),
    scanner.RUNS: ("run_size", "run_relation", "run_is_priced", "run_price", "run_line"),
    scanner.RUN_EDGES: ("run_edge_ids",),
}
_NAME = r'"?([^\W_][\w .\'-]{0,40}?)"?'
_INFORMAL_EDGE = re.compile(
    rf"(?P<id>e\d+\s*(?:=[^:]*)?:\s*)?{_NAME}\s*(?:<?-+>|→|↔|--)\s*{_NAME}(?:[\s:=,(\[]+(\d[\d.]*).*|;)?",
    re.I,
)
_NODE = re.compile(r"n-?\d+\b.*", re.IGNORECASE)


def read_gpr(source: Source, progress: Progress) -> Draft:
    return read_with_headers(source, progress)[0]


def read_with_headers(source: Source, progress: Progress) -> tuple[Draft, Headers]:
    if source.data.startswith(OPENING.encode()) and source.data.rfind(f"\n{CLOSING}".encode()) < 0:
        raise LineError(source.last_line, f'the file is cut off: its last line, "{CLOSING}", is missing')
    reading = _Reading()
    try:
        for text in line_chunks(source.data, "Reading", progress):
            reading.read(text)
    except LineError as error:
        raise LineError(error.line, _how_to_write(source.line(error.line)) or error.cause) from None
    return reading.draft(), reading.headers


def _how_to_write(line: str) -> str:
    """Advice for an edge that is written as in a textbook, such as `A -> B`."""
    if not (found := _INFORMAL_EDGE.fullmatch(without_comment(line))):
        return ""
    has_id, tail, head, cost = found.groups()
    if _NODE.fullmatch(tail) and _NODE.fullmatch(head):
        return "" if has_id else f"an edge needs an id: write e1 = {cost or 1}: {tail} -> {head}"
    if has_id and (_NODE.fullmatch(tail) or _NODE.fullmatch(head)):
        return ""
    return (
        f"edges and nodes go by number: write e1 = {cost or 1}: n1 -> n2, and name the nodes "
        f'on lines of their own, n1 "{tail}" and n2 "{head}"'
    )


class _Reading:
    def __init__(self) -> None:
        self.headers = Headers()
        self._pieces: dict[str, list[np.ndarray]] = defaultdict(list)
        self._streets = Names()
        self._road_numbers = Names()
        self._counts = np.zeros(scanner.DOUBTFUL_LINE + 1, np.int64)
        self._tally = np.zeros(3, np.int64)

    def read(self, text: bytes) -> None:
        counts, pieces = self._counts, self._pieces
        rows = scanner.empty_rows(text, counts, self._tally)
        fault, stops = scanner.scan(text, rows)
        for line, start, end in rows.header[: counts[scanner.HEADERS]].tolist():
            self.headers.read(line, text[start:end].decode())
        if fault:
            cause = scanner.FAULTS[fault]
            raise LineError(counts[scanner.LINE], f"the line is cut off: {cause}" if stops else cause)
        for counter, names in _COLUMNS.items():
            for name in names:
                pieces[name].append(column := getattr(rows, name)[: counts[counter]])
                if column.dtype == np.float64:
                    resolve_deferred(text, column)
        edges = counts[scanner.EDGES]
        pieces["street"].append(_numbered(text, rows.street_span[:edges], self._streets))
        pieces["road_number"].append(_numbered(text, rows.number_span[:edges], self._road_numbers))
        for node in np.flatnonzero(rows.label_span[: counts[scanner.NODES], 1]).tolist():
            if label := unquoted(text[slice(*rows.label_span[node])]).strip():
                self.headers.labels[rows.node_ids.item(node)] = label

    def draft(self) -> Draft:
        tally, pieces = self._tally, self._pieces
        if tally[DOUBTFUL_COMMAS] and (tally[DOTS] or not tally[CLEAR_COMMAS]):
            cause = "a number such as 1,250 is ambiguous: write 1.25 for a fraction, or 1250 for thousands"
            raise LineError(self._counts[scanner.DOUBTFUL_LINE], cause)
        if self.headers.bare_nodes:
            ids, lines = np.array(self.headers.bare_nodes).T
            pieces["node_ids"].append(ids)
            pieces["node_line"].append(lines)
            pieces["node_position"].append(np.full((len(ids), 2), np.nan))
        columns: dict = {name: _joined(pieces.pop(name)) for name in list(pieces)}
        runs = {name: columns.pop(name) for name in list(columns) if name.startswith("run_")}
        columns["shape_first"] = offsets(columns.pop("shape_size"))
        draft = Draft(**columns, **self.headers.draft_fields())
        draft.street_names = self._streets.all()
        draft.road_numbers = self._road_numbers.all()
        _add_runs(draft, runs)
        return draft


def _joined(pieces: list[np.ndarray]) -> np.ndarray:
    """The pieces as one column. One that the file does not use is untouched zeros, which take no memory."""
    if pieces[0].ndim == 1 and not any(piece.any() for piece in pieces):
        return np.zeros(sum(map(len, pieces)), pieces[0].dtype)
    return np.concatenate(pieces)


def _add_runs(draft: Draft, runs: dict[str, np.ndarray]) -> None:
    first = offsets(runs["run_size"])
    bans, prices = np.flatnonzero(~runs["run_is_priced"]), np.flatnonzero(runs["run_is_priced"])
    draft.ban_first, positions = select_lists(first, bans)
    draft.ban_edge_ids = runs["run_edge_ids"][positions]
    draft.ban_relation = runs["run_relation"][bans]
    draft.ban_line = runs["run_line"][bans]
    draft.price_first, positions = select_lists(first, prices)
    draft.price_edge_ids = runs["run_edge_ids"][positions]
    draft.price_cost = runs["run_price"][prices]
    draft.price_line = runs["run_line"][prices]


def _numbered(text: bytes, spans: np.ndarray, known_names: Names) -> np.ndarray:
    numbers = np.zeros(len(spans), np.int32)
    if len(named := np.flatnonzero(spans[:, 1])):
        names = [text[start:end] for start, end in zip(*spans[named].T.tolist(), strict=True)]
        known = {name: known_names.number(unquoted(name)) for name in dict.fromkeys(names)}
        numbers[named] = list(map(known.__getitem__, names))
    return numbers
