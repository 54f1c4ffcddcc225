"""The compiled scanner for GPR's node and edge lines. Header lines are only located."""

from typing import NamedTuple

import numpy as np

from explorer.formats.scanning import (
    COMMA,
    DOT,
    DOUBTFUL_COMMAS,
    FAILED,
    MINUS,
    NEWLINE,
    TOO_LARGE,
    is_digit,
    is_letter,
    line_ends,
    lower,
    read_integer,
    read_number,
    skip_space,
)
from explorer.graph.bans import BARRIER
from explorer.graph.graph import CLOSED, DESTINATION, ROAD_CLASSES
from explorer.support.jit import inline, kernel

FAULTS = (
    "",
    "expected an edge (e1 = 2: n1 -> n2), a node (n1 @ x y) or a header (name: …)",
    "the id is above 9223372036854775807, which is the limit",
    "expected a cost after '='",
    "expected ':' before the edge's nodes",
    "expected a node such as n1",
    "expected '->' between the edge's nodes",
    "expected an edge such as e1 in the ban",
    "expected '@' and two coordinates after the node",
    "expected two coordinates",
    f"expected a road class ({', '.join(ROAD_CLASSES[1:])}), a quoted name, "
    "'ref', 'destination', 'closed', 'via' or '#'",
    "the quotation mark is never closed",
    "expected the ban's origin as (relation 123) or (barrier)",
    "unexpected text at the end of the line",
    "the cost is ambiguous: write it without thousands separators",
    'expected a road number in quotation marks, as in ref "A4"',
)
(
    _OK,
    _BAD_LINE,
    _BAD_ID,
    _NO_COST,
    _NO_COLON,
    _NO_NODE,
    _NO_ARROW,
    _NO_EDGE,
    _NO_AT,
    _NO_COORDINATES,
    _BAD_WORD,
    _OPEN_QUOTE,
    _BAD_ORIGIN,
    _TRAILING,
    _SEPARATORS,
    _NO_NUMBER,
) = range(len(FAULTS))
EDGES, NODES, POINTS, RUNS, RUN_EDGES, HEADERS, LINE, DOUBTFUL_LINE = range(8)  # places in Rows.counts

_WORDS = ("", *ROAD_CLASSES[1:], "via", "ref", "destination", "closed", "relation", "barrier")
_VIA, _REF, _DESTINATION, _CLOSED, _RELATION, _BARRIER = range(len(ROAD_CLASSES), len(_WORDS))
_LONGEST_WORD = 16
_SPELLINGS = b"".join(word.encode().ljust(_LONGEST_WORD, b"\0") for word in _WORDS)
_WORD_COUNT = len(_WORDS)
_QUOTE = ord('"')


class Rows(NamedTuple):
    """What one chunk of text holds. A span is where a quoted text starts and ends, or two zeros."""

    counts: np.ndarray
    tally: np.ndarray
    line_ends: np.ndarray
    edge_ids: np.ndarray
    tail_ids: np.ndarray
    head_ids: np.ndarray
    cost: np.ndarray
    edge_line: np.ndarray
    road_class: np.ndarray
    access: np.ndarray
    street_span: np.ndarray
    number_span: np.ndarray
    shape_size: np.ndarray
    shape_points: np.ndarray
    shape_ids: np.ndarray
    node_ids: np.ndarray
    node_position: np.ndarray
    node_line: np.ndarray
    label_span: np.ndarray
    run_size: np.ndarray
    run_relation: np.ndarray
    run_is_priced: np.ndarray  # else it is banned
    run_price: np.ndarray
    run_line: np.ndarray
    run_edge_ids: np.ndarray
    header: np.ndarray  # line number, start and end


def empty_rows(text: bytes, counts: np.ndarray, tally: np.ndarray) -> Rows:
    """Rows with room for all that this text can hold: each entry needs a line or a separator of its own."""
    ends = line_ends(text)
    characters = np.frombuffer(text, np.uint8)

    def occurrences(separators: bytes) -> int:
        return sum(int(np.count_nonzero(characters == byte)) for byte in separators if byte in text)

    lines = len(ends)
    points = lines + occurrences(b";")
    runs = occurrences(b"#,")
    run_edges = 2 * runs + occurrences(b">" + "→".encode()[-1:])
    return Rows(
        counts,
        tally,
        ends,
        edge_ids=np.empty(lines, np.int64),
        tail_ids=np.empty(lines, np.int64),
        head_ids=np.empty(lines, np.int64),
        cost=np.empty(lines, np.float64),
        edge_line=np.empty(lines, np.int32),
        road_class=np.zeros(lines, np.uint8),
        access=np.zeros(lines, np.uint8),
        street_span=np.zeros((lines, 2), np.int32),
        number_span=np.zeros((lines, 2), np.int32),
        shape_size=np.zeros(lines, np.int32),
        shape_points=np.empty((points, 2), np.float64),
        shape_ids=np.zeros(points, np.int64),
        node_ids=np.empty(lines, np.int64),
        node_position=np.empty((lines, 2), np.float64),
        node_line=np.empty(lines, np.int32),
        label_span=np.zeros((lines, 2), np.int32),
        run_size=np.empty(runs, np.int32),
        run_relation=np.zeros(runs, np.int64),
        run_is_priced=np.zeros(runs, np.bool_),
        run_price=np.zeros(runs, np.float64),
        run_line=np.empty(runs, np.int32),
        run_edge_ids=np.empty(run_edges, np.int64),
        header=np.empty((lines, 3), np.int32),
    )


@inline
def _ends_here(text: bytes, at: int) -> bool:
    return text[at] == NEWLINE or (text[at] == ord("/") and text[at + 1] == ord("/"))


@kernel
def _read_id(text: bytes, at: int, letter: int) -> tuple[int, int]:
    if lower(text[at]) != letter:
        return FAILED, 0
    at, value = read_integer(text, at + 1)
    return at if at < 0 else skip_space(text, at), value


@inline
def _skip_arrow(text: bytes, at: int) -> int:
    if text[at] == MINUS and text[at + 1] == ord(">"):
        return skip_space(text, at + 2)
    if text[at] == 0xE2 and text[at + 1] == 0x86 and text[at + 2] == 0x92:  # autocorrected to →
        return skip_space(text, at + 3)
    return FAILED


@kernel
def _read_word(text: bytes, at: int) -> tuple[int, int]:
    initial = lower(text[at])
    for word in range(1, _WORD_COUNT):
        start = word * _LONGEST_WORD
        if _SPELLINGS[start] != initial:
            continue
        length = 1
        while _SPELLINGS[start + length] and lower(text[at + length]) == _SPELLINGS[start + length]:
            length += 1
        if not _SPELLINGS[start + length] and not is_letter(text[at + length]):
            return skip_space(text, at + length), word
    return FAILED, 0


@inline
def _quote_size(text: bytes, at: int) -> int:
    if text[at] == 0xE2 and text[at + 1] == 0x80 and 0x9C <= text[at + 2] <= 0x9E:
        return 3
    return int(text[at] == _QUOTE)


@kernel
def read_string(text: bytes, at: int) -> tuple[int, int, int]:
    """The position after a quoted string, and where its contents start and end.

    A doubled quotation mark stands for one. A curly one closes only where no straight one does.
    """
    if not _quote_size(text, at):
        return FAILED, 0, 0
    curly = text[at] != _QUOTE
    start = at = at + _quote_size(text, at)
    last_curly = FAILED
    while text[at] != NEWLINE:
        if text[at] == _QUOTE:
            if text[at + 1] != _QUOTE:
                return skip_space(text, at + 1), start, at
            at += 1
        elif _quote_size(text, at):
            last_curly = at
            if curly and _ends_here(text, skip_space(text, at + 3)):
                break
        at += 1
    return FAILED if last_curly < 0 else skip_space(text, last_curly + 3), start, last_curly


@kernel
def _read_point(text: bytes, at: int, tally: np.ndarray, points: np.ndarray, row: int) -> int:
    end, points[row, 0] = read_number(text, at, tally)
    if end < 0:
        return FAILED
    at = skip_space(text, end)
    if text[at] == COMMA:
        at = skip_space(text, at + 1)
    if at == end and text[at] != MINUS:
        return FAILED
    at, points[row, 1] = read_number(text, at, tally)
    return FAILED if at < 0 else skip_space(text, at)


@inline
def _read_cost(text: bytes, equals_sign: int, tally: np.ndarray) -> tuple[int, int, float]:
    """The position, the fault and the cost."""
    start = skip_space(text, equals_sign + 1)
    at, cost = read_number(text, start, tally)
    if at < 0:
        return start, _NO_COST, 0.0
    at = skip_space(text, at)
    if is_digit(text[at]) or ((text[at] == COMMA or text[at] == DOT) and is_digit(text[at + 1])):
        return at, _SEPARATORS, 0.0
    return at, _OK, cost


@inline
def _read_origin(text: bytes, bracket: int) -> tuple[int, int]:
    at, word = _read_word(text, skip_space(text, bracket + 1))
    relation = BARRIER
    if word == _RELATION:
        at, relation = read_integer(text, at)
    if at < 0 or word < _RELATION or text[skip_space(text, at)] != ord(")"):
        return FAILED, 0
    return skip_space(text, skip_space(text, at) + 1), relation


@kernel
def _read_runs(text: bytes, at: int, rows: Rows, edge_id: int) -> tuple[int, int]:
    """The bans and priced runs after the '#'."""
    count = rows.counts
    while True:
        run = count[RUNS]
        first = count[RUN_EDGES]
        rows.run_edge_ids[first] = edge_id
        size = 1
        following = skip_space(text, at + 1)
        while following >= 0:
            at, rows.run_edge_ids[first + size] = _read_id(text, following, ord("e"))
            if at < 0:
                return following, _BAD_ID if at == TOO_LARGE else _NO_EDGE
            size += 1
            following = _skip_arrow(text, at)
        if text[at] == ord("="):
            rows.run_is_priced[run] = True
            at, fault, rows.run_price[run] = _read_cost(text, at, rows.tally)
            if fault:
                return at, fault
        elif text[at] == ord("("):
            after, rows.run_relation[run] = _read_origin(text, at)
            if after < 0:
                return at, _BAD_ORIGIN
            at = after
        rows.run_size[run] = size
        rows.run_line[run] = count[LINE]
        count[RUNS] = run + 1
        count[RUN_EDGES] = first + size
        if text[at] != COMMA:
            return at, _OK


@inline
def _read_shape(text: bytes, start: int, rows: Rows, edge: int) -> tuple[int, int]:
    point = first = rows.counts[POINTS]
    while True:
        at = _read_point(text, start, rows.tally, rows.shape_points, point)
        if at < 0:
            return start, _NO_COORDINATES
        if lower(text[at]) == ord("n"):
            after, rows.shape_ids[point] = _read_id(text, at, ord("n"))
            if after < 0:
                return at, _BAD_ID if after == TOO_LARGE else _NO_NODE
            at = after
        point += 1
        if text[at] != ord(";"):
            rows.counts[POINTS] = point
            rows.shape_size[edge] = point - first
            return at, _OK
        start = skip_space(text, at + 1)


@inline
def _read_span(text: bytes, at: int, spans: np.ndarray, row: int) -> tuple[int, int]:
    after, spans[row, 0], spans[row, 1] = read_string(text, at)
    return (at, _OPEN_QUOTE) if after < 0 else (after, _OK)


@kernel
def _read_details(text: bytes, at: int, rows: Rows, edge: int) -> tuple[int, int]:
    """Class, street name, road number, access and shape: each at most once, in any order."""
    fault = _OK
    while not fault and not _ends_here(text, at) and text[at] != ord("#"):
        if _quote_size(text, at) and not rows.street_span[edge, 1]:
            at, fault = _read_span(text, at, rows.street_span, edge)
            continue
        after, word = _read_word(text, at)
        if word == _VIA and not rows.shape_size[edge]:
            at, fault = _read_shape(text, after, rows, edge)
        elif word == _REF and not rows.number_span[edge, 1]:
            if not _quote_size(text, after):
                return after, _NO_NUMBER
            at, fault = _read_span(text, after, rows.number_span, edge)
        elif _DESTINATION <= word <= _CLOSED and not rows.access[edge]:
            rows.access[edge] = CLOSED if word == _CLOSED else DESTINATION
            at = after
        elif 0 < word < _VIA and not rows.road_class[edge]:
            rows.road_class[edge] = word
            at = after
        else:
            fault = _BAD_WORD
    return at, fault


@inline
def _read_edge(text: bytes, at: int, rows: Rows, edge_id: int) -> tuple[int, int]:
    edge = rows.counts[EDGES]
    fault = _OK
    cost = 1.0
    if text[at] == ord("="):
        at, fault, cost = _read_cost(text, at, rows.tally)
        if fault:
            return at, fault
    if text[at] != ord(":"):
        return at, _NO_COLON
    start = skip_space(text, at + 1)
    at, rows.tail_ids[edge] = _read_id(text, start, ord("n"))
    if at >= 0:
        start = _skip_arrow(text, at)
        if start < 0:
            return at, _NO_ARROW
        at, rows.head_ids[edge] = _read_id(text, start, ord("n"))
    if at < 0:
        return start, _BAD_ID if at == TOO_LARGE else _NO_NODE
    rows.edge_ids[edge] = edge_id
    rows.cost[edge] = cost
    rows.edge_line[edge] = rows.counts[LINE]
    rows.counts[EDGES] = edge + 1
    if text[at] != NEWLINE:
        at, fault = _read_details(text, at, rows, edge)
    if not fault and text[at] == ord("#"):
        at, fault = _read_runs(text, at, rows, edge_id)
    return at, fault


@inline
def _read_node(text: bytes, at: int, rows: Rows, node_id: int) -> tuple[int, int]:
    node = rows.counts[NODES]
    if text[at] == ord("@"):
        after = _read_point(text, skip_space(text, at + 1), rows.tally, rows.node_position, node)
        if after < 0:
            return at, _NO_COORDINATES
        at = after
    elif _quote_size(text, at):
        rows.node_position[node, 0] = rows.node_position[node, 1] = np.nan
    else:
        return at, _NO_AT
    rows.node_ids[node] = node_id
    rows.node_line[node] = rows.counts[LINE]
    rows.counts[NODES] = node + 1
    return _read_span(text, at, rows.label_span, node) if _quote_size(text, at) else (at, _OK)


@kernel
def scan(text: bytes, rows: Rows) -> tuple[int, bool]:
    """Returns the first fault, and whether the line simply stops there. The count holds its line."""
    count = rows.counts
    count[:LINE] = 0
    at = 0
    for end in rows.line_ends:
        count[LINE] += 1
        at = skip_space(text, at)
        fault = _OK
        if is_letter(text[at]) and is_letter(text[at + 1]):
            header = count[HEADERS]
            rows.header[header, 0] = count[LINE]
            rows.header[header, 1] = at
            rows.header[header, 2] = end
            count[HEADERS] = header + 1
            at = end
        elif not _ends_here(text, at):
            is_edge = lower(text[at]) == ord("e")
            after, number = _read_id(text, at, ord("e") if is_edge else ord("n"))
            if after < 0:
                fault = _BAD_ID if after == TOO_LARGE else _BAD_LINE
            elif is_edge:
                at, fault = _read_edge(text, after, rows, number)
            else:
                at, fault = _read_node(text, after, rows, number)
        if fault or not _ends_here(text, at):
            return fault or _TRAILING, text[at] == NEWLINE
        if rows.tally[DOUBTFUL_COMMAS] and not count[DOUBTFUL_LINE]:
            count[DOUBTFUL_LINE] = count[LINE]
        at = end + 1
    return _OK, False
