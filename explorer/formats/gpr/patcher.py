"""Saving a hand-written file: only the bans and the policy that changed are rewritten."""

import numpy as np

from explorer.formats.gpr.reader import OPENING, read_with_headers
from explorer.formats.gpr.scanner import read_string
from explorer.formats.gpr.writer import ban_lists
from explorer.formats.source import Source, occurrences
from explorer.graph.draft import build_graph
from explorer.graph.graph import Graph
from explorer.support.progress import Progress

_ALWAYS_KEPT_BYTES = 1 << 20


def text_worth_keeping(source: Source) -> bytes:
    """A large file is kept in memory only if it has comments to lose."""
    data = source.data
    ours = 3 if data.startswith(OPENING.encode()) else 0
    if len(data) > _ALWAYS_KEPT_BYTES and occurrences(data, b"//") - occurrences(data, b"://") <= ours:
        return b""
    return data if source.newline == b"\n" else data.replace(b"\n", source.newline)


def patched_text(graph: Graph, progress: Progress) -> bytes:
    source = Source(graph.name, graph.source_text)
    source.decode()
    draft, headers = read_with_headers(source, progress)
    before, after = ban_lists(build_graph(draft)), ban_lists(graph)
    lines = source.data.split(b"\n")
    changed = [edge for edge in before.keys() | after.keys() if before.get(edge) != after.get(edge)]
    by_id = np.argsort(draft.edge_ids)
    rows = by_id[draft.edge_ids.searchsorted(graph.network.edge_ids[changed], sorter=by_id)]
    for edge, line in zip(changed, draft.edge_line[rows].tolist(), strict=True):
        statement, comment = _split_line(lines[line - 1])
        lines[line - 1] = statement + (f" # {after[edge]}".encode() if edge in after else b"") + comment
    if graph.uturns != draft.uturns:
        policy = f"uturns: {graph.uturns}".encode()
        stated = [at for at, line in enumerate(lines) if line.decode().lstrip().lower().startswith("uturns")]
        for at in stated:
            lines[at] = policy + _split_line(lines[at])[1]
        if not stated:
            lines.insert(headers.lines.get("name", int(source.data.startswith(OPENING.encode()))), policy)
    return source.newline.join(lines)


def _split_line(line: bytes) -> tuple[bytes, bytes]:
    """What stands before the bans, and the comment with the space before it."""
    text, at = np.frombuffer(line + b"\n", np.uint8), 0
    while at < len(line) and not line.startswith((b"#", b"//"), at):
        at = max(read_string(text, at)[0], at + 1)
    comment = line.find(b"//", at)
    return line[:at].rstrip(), line[len(line[:comment].rstrip()) :] if comment >= 0 else b""
