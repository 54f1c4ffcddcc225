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
    end_of_line,
    is_digit,
    is_letter,
    lower,
    read_integer,
    read_number,
    skip_space,
)
from explorer.graph.bans import BARRIER
from explorer.graph.graph import ROAD_CLASSES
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
    f"expected a road class ({', '.join(ROAD_CLASSES[1:])}), a quoted name, 'via' or '#'",
    "the quotation mark is never closed",
    "expected the ban's origin as (relation 123) or (barrier)",
    "unexpected text at the end of the line",
    "the cost is ambiguous: write it without thousands separators",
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
) = range(len(FAULTS))
EDGES, NODES, POINTS, BANS, BAN_EDGES, HEADERS, LINE, DOUBTFUL_LINE = range(8)  # places in Rows.counts

_WORDS = ("", *ROAD_CLASSES[1:], "via", "relation", "barrier")
_VIA, _RELATION, _BARRIER = range(len(ROAD_CLASSES), len(_WORDS))
_SPELLINGS = np.array([list(word.encode().ljust(16, b"\0")) for word in _WORDS], np.uint8)
_QUOTE = ord('"')


class Rows(NamedTuple):
    """What one chunk of text holds."""

    counts: np.ndarray
    tally: np.ndarray
    edge_ids: np.ndarray
    tail_ids: np.ndarray
    head_ids: np.ndarray
    cost: np.ndarray
    edge_line: np.ndarray
    road_class: np.ndarray
    street_span: np.ndarray
    shape_size: np.ndarray
    shape_points: np.ndarray
    node_ids: np.ndarray
    node_position: np.ndarray
    node_line: np.ndarray
    ban_size: np.ndarray
    ban_relation: np.ndarray
    ban_line: np.ndarray
    ban_edge_ids: np.ndarray
    header: np.ndarray  # line number, start and end


def empty_rows(size: int) -> Rows:
    """Room for the most that `size` bytes can say."""

    def column(shortest_entry: int, dtype: type, *width: int) -> np.ndarray:
        return np.empty((size // shortest_entry + 2, *width), dtype)

    return Rows(
        counts=np.zeros(8, np.int64),
        tally=np.zeros(3, np.int64),
        edge_ids=column(8, np.int64),
        tail_ids=column(8, np.int64),
        head_ids=column(8, np.int64),
        cost=column(8, np.float64),
        edge_line=column(8, np.int32),
        road_class=column(8, np.uint8),
        street_span=column(8, np.int32, 2),
        shape_size=column(8, np.int32),
        shape_points=column(3, np.float64, 2),
        node_ids=column(6, np.int64),
        node_position=column(6, np.float64, 2),
        node_line=column(6, np.int32),
        ban_size=column(3, np.int32),
        ban_relation=column(3, np.int64),
        ban_line=column(3, np.int32),
        ban_edge_ids=column(1, np.int64),
        header=column(2, np.int32, 3),
    )


@inline
def _ends_here(text: np.ndarray, at: int) -> bool:
    return text[at] == NEWLINE or (text[at] == ord("/") and text[at + 1] == ord("/"))


@kernel
def _read_id(text: np.ndarray, at: int, letter: int) -> tuple[int, int]:
    if lower(text[at]) != letter:
        return FAILED, 0
    at, value = read_integer(text, at + 1)
    return at if at < 0 else skip_space(text, at), value


@inline
def _skip_arrow(text: np.ndarray, at: int) -> int:
    if text[at] == MINUS and text[at + 1] == ord(">"):
        return skip_space(text, at + 2)
    if text[at] == 0xE2 and text[at + 1] == 0x86 and text[at + 2] == 0x92:  # autocorrected to →
        return skip_space(text, at + 3)
    return FAILED


@kernel
def _read_word(text: np.ndarray, at: int) -> tuple[int, int]:
    for word in range(1, len(_SPELLINGS)):
        length = 0
        while _SPELLINGS[word, length] and lower(text[at + length]) == _SPELLINGS[word, length]:
            length += 1
        if not _SPELLINGS[word, length] and not is_letter(text[at + length]):
            return skip_space(text, at + length), word
    return FAILED, 0


@inline
def _quote_size(text: np.ndarray, at: int) -> int:
    if text[at] == 0xE2 and text[at + 1] == 0x80 and 0x9C <= text[at + 2] <= 0x9E:
        return 3
    return int(text[at] == _QUOTE)


@kernel
def read_string(text: np.ndarray, at: int) -> tuple[int, int, int]:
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
def _read_point(text: np.ndarray, at: int, tally: np.ndarray, points: np.ndarray, row: int) -> int:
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


@kernel
def _read_bans(text: np.ndarray, at: int, rows: Rows, edge_id: int) -> tuple[int, int]:
    count = rows.counts
    while True:
        ban, first = count[BANS], count[BAN_EDGES]
        rows.ban_edge_ids[first] = edge_id
        count[BAN_EDGES] += 1
        following = skip_space(text, at + 1)
        while following >= 0:
            at, rows.ban_edge_ids[count[BAN_EDGES]] = _read_id(text, following, ord("e"))
            if at < 0:
                return following, _BAD_ID if at == TOO_LARGE else _NO_EDGE
            count[BAN_EDGES] += 1
            following = _skip_arrow(text, at)
        relation = 0
        if text[at] == ord("("):
            after, word = _read_word(text, skip_space(text, at + 1))
            relation = BARRIER
            if word == _RELATION:
                after, relation = read_integer(text, after)
            if after < 0 or word < _RELATION or text[skip_space(text, after)] != ord(")"):
                return at, _BAD_ORIGIN
            at = skip_space(text, skip_space(text, after) + 1)
        rows.ban_size[ban], rows.ban_relation[ban] = count[BAN_EDGES] - first, relation
        rows.ban_line[ban] = count[LINE]
        count[BANS] += 1
        if text[at] != COMMA:
            return at, _OK


@kernel
def _read_details(text: np.ndarray, at: int, rows: Rows, edge: int) -> tuple[int, int]:
    """Class, street name and shape: each at most once, in any order."""
    named = False
    while not _ends_here(text, at) and text[at] != ord("#"):
        if _quote_size(text, at) and not named:
            after, rows.street_span[edge, 0], rows.street_span[edge, 1] = read_string(text, at)
            if after < 0:
                return at, _OPEN_QUOTE
            at, named = after, True
            continue
        after, word = _read_word(text, at)
        if word == _VIA and not rows.shape_size[edge]:
            while True:
                at = _read_point(text, after, rows.tally, rows.shape_points, rows.counts[POINTS])
                if at < 0:
                    return after, _NO_COORDINATES
                rows.counts[POINTS] += 1
                rows.shape_size[edge] += 1
                if text[at] != ord(";"):
                    break
                after = skip_space(text, at + 1)
        elif 0 < word < _VIA and not rows.road_class[edge]:
            at, rows.road_class[edge] = after, word
        else:
            return at, _BAD_WORD
    return at, _OK


@inline
def _read_edge(text: np.ndarray, at: int, rows: Rows, edge_id: int) -> tuple[int, int]:
    edge, cost = rows.counts[EDGES], 1.0
    if text[at] == ord("="):
        start = skip_space(text, at + 1)
        at, cost = read_number(text, start, rows.tally)
        if at < 0:
            return start, _NO_COST
        at = skip_space(text, at)
        if is_digit(text[at]) or ((text[at] == COMMA or text[at] == DOT) and is_digit(text[at + 1])):
            return at, _SEPARATORS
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
    rows.edge_ids[edge], rows.cost[edge], rows.edge_line[edge] = edge_id, cost, rows.counts[LINE]
    rows.road_class[edge] = rows.shape_size[edge] = rows.street_span[edge, 0] = rows.street_span[edge, 1] = 0
    rows.counts[EDGES] += 1
    fault = _OK
    if text[at] != NEWLINE:
        at, fault = _read_details(text, at, rows, edge)
    if not fault and text[at] == ord("#"):
        at, fault = _read_bans(text, at, rows, edge_id)
    return at, fault


@inline
def _read_node(text: np.ndarray, at: int, rows: Rows, node_id: int) -> tuple[int, int]:
    if text[at] != ord("@"):
        return at, _NO_AT
    node = rows.counts[NODES]
    after = _read_point(text, skip_space(text, at + 1), rows.tally, rows.node_position, node)
    if after < 0:
        return at, _NO_COORDINATES
    rows.node_ids[node], rows.node_line[node] = node_id, rows.counts[LINE]
    rows.counts[NODES] += 1
    return after, _OK


@kernel
def scan(text: np.ndarray, rows: Rows) -> tuple[int, bool]:
    """Returns the first fault, and whether the line simply stops there. The count holds its line."""
    count, at = rows.counts, 0
    count[:LINE] = 0
    while at < len(text):
        count[LINE] += 1
        at, fault = skip_space(text, at), _OK
        if is_letter(text[at]) and is_letter(text[at + 1]):
            header = rows.header[count[HEADERS]]
            header[0], header[1], header[2] = count[LINE], at, end_of_line(text, at)
            count[HEADERS] += 1
            at = end_of_line(text, at)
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
        at = end_of_line(text, at) + 1
    return _OK, False
