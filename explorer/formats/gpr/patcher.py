"""Saving a hand-written file: only what was edited is rewritten, so that comments and order stay."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from explorer.formats.gpr.headers import Headers, header_lines
from explorer.formats.gpr.map_lines import map_lines
from explorer.formats.gpr.reader import CLOSING, OPENING, read_gpr, read_with_headers
from explorer.formats.gpr.scanner import read_string
from explorer.formats.gpr.words import exact
from explorer.formats.gpr.writer import EdgeLines, needs_a_line, node_lines, run_lists, write_gpr
from explorer.formats.source import Source, occurrences
from explorer.graph import commands
from explorer.graph.draft import Draft, build_graph
from explorer.graph.edits.difference import difference
from explorer.graph.graph import ACCESS_WORDS, Graph
from explorer.support.errors import LineError
from explorer.support.progress import Progress, silent

_ALWAYS_KEPT_BYTES = 1 << 20
_QUOTE_OR_COMMENT = re.compile('"|“|”|„|//'.encode())
_ACCESS = re.compile(rb"\s*(?<![a-z])(destination|closed)(?![a-z])\s*", re.IGNORECASE)
_DECIMAL = re.compile(rb"\d*\.\d*|\d+,\d+")
_LIKE_THOUSANDS = re.compile(rb"[1-9]\d{0,2},\d{3}")
_RESHAPING = (
    commands.AddNode | commands.MoveNode | commands.DeleteNode | commands.AddEdge | commands.DeleteEdge
)


def text_worth_keeping(source: Source) -> bytes:
    """The text to patch when saving; empty for a large file that has no comments to lose."""
    data = source.data
    ours = 3 if data.startswith(OPENING.encode()) else 0
    if len(data) > _ALWAYS_KEPT_BYTES and occurrences(data, b"//") - occurrences(data, b"://") <= ours:
        return b""
    return data if source.newline == b"\n" else data.replace(b"\n", source.newline)


def patched_text(graph: Graph, progress: Progress) -> bytes:
    """The graph's source text with its edits, or a fresh text if that would not load as this graph."""
    source = Source(graph.name, graph.source_text)
    source.decode()
    patch = _Patch(source, *read_with_headers(source, progress), graph)
    patch.headers()
    patch.nodes()
    patch.edges()
    text = patch.text()
    if text == source.data and _same_contents(patch.before, graph):
        return graph.source_text
    if not _loads_as(text, graph, progress):
        # As after a script replaced the background. Write afresh, with the comments at the top.
        comments = [comment.lstrip() for line in patch.lines if (comment := _parts(line).comment)]
        opening, *rest = (piece.encode() for piece in write_gpr(graph, progress))
        kept = [comment + b"\n" for comment in comments if comment.decode() not in (OPENING, CLOSING)]
        text = b"".join([opening, *kept, *rest])
    return text.replace(b"\n", source.newline)


def _loads_as(text: bytes, graph: Graph, progress: Progress) -> bool:
    try:
        return _same_contents(build_graph(read_gpr(Source(graph.name, text), progress)), graph)
    except LineError:
        return False


def _same_contents(loaded: Graph, graph: Graph) -> bool:
    def apart_from_edits(either: Graph) -> tuple[object, ...]:
        return (
            list(header_lines(either)),
            either.has_coordinates,
            either.report.skipped,
            list(map_lines(either, silent)),
        )

    return not difference(loaded, graph) and apart_from_edits(loaded) == apart_from_edits(graph)


class _Parts(NamedTuple):
    """A line split in three. Joined, they are the line without any space at its end."""

    statement: bytes
    runs: bytes  # from the space before the '#' on
    comment: bytes  # with the space before it


def _unquoted_spans(line: bytes) -> Iterator[tuple[int, int]]:
    """The stretches outside quotation marks, up to any comment."""
    text = line + b"\n"
    start = at = 0
    while found := _QUOTE_OR_COMMENT.search(line, at):
        yield start, found.start()
        if found[0] == b"//":
            return
        start = at = max(read_string(text, found.start())[0], found.end())
    yield start, len(line)


def _parts(line: bytes) -> _Parts:
    spans = list(_unquoted_spans(line))
    end = len(line[: spans[-1][1]].rstrip())
    hashes = (at for start, stop in spans if (at := line.find(b"#", start, stop)) >= 0)
    statement = line[: next(hashes, end)].rstrip()
    return _Parts(statement, line[len(statement) : end], line[end:] if spans[-1][1] < len(line) else b"")


def _outside_quotes(
    line: bytes, pattern: re.Pattern[bytes], new: Callable[[re.Match[bytes]], bytes]
) -> bytes:
    for start, end in reversed(list(_unquoted_spans(line))):
        line = line[:start] + pattern.sub(new, line[start:end]) + line[end:]
    return line


class _Patch:
    """Edits a text by line. Lines are numbered from 1, as in the draft, until `text` puts them together."""

    def __init__(self, source: Source, draft: Draft, headers: Headers, after: Graph) -> None:
        self.lines = source.data.split(b"\n")
        self.before = build_graph(draft)
        self._headers = headers
        self._after = after
        self._draft = draft
        self._edits = difference(self.before, after)
        self._rewritten: dict[int, bytes | None] = {}
        self._following: dict[int, list[bytes]] = defaultdict(list)  # the new lines after each; 0 is the top
        self._top = int(source.data.startswith(OPENING.encode()))
        last_header = max((given[-1] for given in headers.lines.values()), default=self._top)
        self._last_node = int(draft.node_line.max(initial=0)) or self._before_the_edges(last_header)

    def _line(self, number: int) -> _Parts:
        return _parts(self.lines[number - 1])

    def _replace(self, number: int, statement: str) -> None:
        old = self._line(number)
        indent = old.statement[: -len(old.statement.lstrip())]
        self._rewritten[number] = indent + statement.rstrip("\n").encode() + old.comment

    def _delete(self, number: int) -> None:
        self._rewritten[number] = self._line(number).comment.lstrip() or None

    def _add(self, after_line: int, statements: Iterable[str]) -> None:
        self._following[after_line] += [statement.rstrip("\n").encode() for statement in statements]

    def _ids(self, *kinds: type[Any]) -> set[int]:
        """The ids of the nodes or edges that edits of these kinds name."""
        edits = (edit for edit in self._edits if isinstance(edit, kinds))
        return {edit.node if hasattr(edit, "node") else edit.edge for edit in edits}

    def headers(self) -> None:
        old, new = (
            {line.partition(":")[0]: line for line in header_lines(graph)}
            for graph in (self.before, self._after)
        )
        lines = {**self._headers.lines, "node": self._headers.lines.get("may_be_empty", [])}
        for key in old | new:
            if old.get(key) == new.get(key):
                continue
            stated = new.get(key, "uturns: anywhere" if key == "uturns" else "")
            for number in lines.get(key, []):
                if stated:
                    self._replace(number, stated)
                else:
                    self._delete(number)
            if stated and not lines.get(key):
                self._add(lines.get("name", [self._top])[-1], [stated])

    def edges(self) -> None:
        before, after = self.before, self._after
        line_of = dict(zip(self._draft.edge_ids.tolist(), self._draft.edge_line.tolist(), strict=True))
        written = EdgeLines(after)
        added = self._ids(commands.AddEdge)
        for edge in self._ids(commands.DeleteEdge) - added:
            self._delete(line_of[edge])
        new_lines = []
        for edge, text in zip(sorted(added), written.of(after.find_edges(sorted(added))), strict=True):
            if edge in line_of:
                self._replace(line_of[edge], text)
            else:
                new_lines.append(text)
        self._add(max(line_of.values(), default=self._last_node), new_lines)

        old_runs, new_runs = (
            {graph.network.edge_ids.item(edge): text for edge, text in lists.items()}
            for graph, lists in ((before, run_lists(before)), (after, written.runs))
        )
        new_cost, new_access = self._ids(commands.SetCost), self._ids(commands.SetAccess)
        other_runs = {edge for edge, _ in old_runs.items() ^ new_runs.items()}
        changed = sorted((new_cost | new_access | other_runs) - added - self._ids(commands.DeleteEdge))
        for edge, number in zip(changed, after.find_edges(changed).tolist(), strict=True):
            statement, runs, comment = self._line(line_of[edge])
            if edge in new_cost:
                statement = _with_cost(statement, after.network.cost.item(number))
            if edge in new_access:
                statement = _with_access(statement, after.network.access.item(number))
            if edge in other_runs:
                runs = f" # {new_runs[edge]}".encode() if edge in new_runs else b""
            self._rewritten[line_of[edge]] = statement + runs + comment

    def nodes(self) -> None:
        after, draft = self._after, self._draft
        line_of = dict(zip(draft.node_ids.tolist(), draft.node_line.tolist(), strict=True))
        changed = self._ids(commands.AddNode, commands.MoveNode, commands.LabelNode)
        for node in self._ids(commands.DeleteNode) & line_of.keys():
            self._delete(line_of[node])
        if any(isinstance(edit, _RESHAPING) for edit in self._edits):
            # Some nodes may have lost their last edge, or the neighbours that they were placed by.
            placed = draft.node_ids
            if after.has_coordinates:
                placed = placed[~np.isnan(draft.node_position[:, 0])]
            changed |= set(np.setdiff1d(after.network.node_ids[needs_a_line(after)], placed).tolist())
        ids = sorted(changed)
        new_lines = []
        nodes = np.array([after.find_node(node) for node in ids], int)
        for node, text in zip(ids, node_lines(after, nodes), strict=True):
            if node in line_of:
                self._replace(line_of[node], text)
            else:
                new_lines.append(text)
        self._add(self._last_node, new_lines)

    def _before_the_edges(self, otherwise: int) -> int:
        """The line before the first edge and the comments that stand right above it."""
        if not len(self._draft.edge_line):
            return otherwise
        number = int(self._draft.edge_line.min()) - 1
        while number > self._top and self.lines[number - 1].lstrip().startswith(b"//"):
            number -= 1
        return number or int(self._draft.edge_line.min()) - 1  # comments at the very top are the file's

    def text(self) -> bytes:
        lines = list(self._following[0])
        for number, line in enumerate(self.lines, 1):
            if (kept := self._rewritten.get(number, line)) is not None:
                lines.append(kept)
            lines += self._following.get(number, ())
        if lines != self.lines:
            # 1,250 is a fraction only while the file has no decimal points, and we write those.
            lines = [_with_points(line) if _LIKE_THOUSANDS.search(line) else line for line in lines]
        return b"\n".join(lines)


def _with_cost(statement: bytes, cost: float) -> bytes:
    start, colon, rest = statement.partition(b":")
    name, equals, old = start.partition(b"=")
    new = exact(cost).encode()
    stated = name + equals + old.replace(old.strip(), new) if equals else name.rstrip() + b" = " + new
    return stated + colon + rest


def _with_access(statement: bytes, access: int) -> bytes:
    statement = _outside_quotes(statement, _ACCESS, lambda _: b" ").rstrip()
    return statement + f" {ACCESS_WORDS[access]}".encode() if access else statement


def _with_points(line: bytes) -> bytes:
    if line.lstrip()[:2].isalpha():  # a header
        return line

    def pointed(number: re.Match[bytes]) -> bytes:
        return number[0].replace(b",", b".") if _LIKE_THOUSANDS.fullmatch(number[0]) else number[0]

    return _outside_quotes(line, _DECIMAL, pointed)
