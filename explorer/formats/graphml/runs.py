"""The bans and priced runs that a GraphML file lists on their first edges."""

import re
from collections import defaultdict

import numpy as np

from explorer.formats.graphml.elements import Table, read_number
from explorer.graph.arrays import flattened
from explorer.graph.bans import BARRIER
from explorer.graph.draft import Draft
from explorer.graph.names import one_line
from explorer.graph.source.report import Skipped
from explorer.support.errors import LineError
from explorer.support.limits import BAN_EDGES
from explorer.support.text import plural

_BAN_COLUMNS = ("bans", "forbidden", "restrictions", "restriction")
_ORIGIN = re.compile(r"\((?:relation (-?\d{1,19})|barrier)\)\s*$")
_READINGS_FOLLOWED = 8


def _key(name: str) -> str:
    """An edge's id without its letter, since a script may have turned "e2" into a number."""
    return name[1:] if re.fullmatch(r"[eE]-?\d+", name) else name


class _Matcher:
    """Finds a run's edges. An id in the file may stand for two directions; just one reading must connect."""

    def __init__(self, draft: Draft, edges: Table, names: list[str], rows: np.ndarray) -> None:
        self._draft = draft
        self._lines = edges.lines
        self._names = names
        self._known = set(names)
        self._by_key = {_key(name): name for name in names}
        self._heads = draft.head_ids.tolist()
        self._of_row: dict[int, list[int]] = defaultdict(list)
        self._leaving: dict[tuple[str, int], list[int]] = defaultdict(list)
        for edge, (row, tail) in enumerate(zip(rows.tolist(), draft.tail_ids.tolist(), strict=True)):
            self._of_row[row].append(edge)
            self._leaving[names[row], tail].append(edge)
        self.unmatched: dict[str, int] = defaultdict(int)

    def run(self, row: int, text: str, kind: str) -> list[int] | None:
        """The ids of this row's edge and of those that the text names. Reports a run that matches none."""
        following = [name.strip() for name in text.split("->")]
        if len(following) >= BAN_EDGES:
            cause = f"the {kind} is longer than {BAN_EDGES:,} edges, which is the limit"
            raise LineError(self._lines[row], cause)
        following = [name if name in self._known else self._by_key.get(_key(name), "") for name in following]
        readings = [[edge] for edge in self._of_row[row]]
        for name in following:
            readings = [
                [*run, edge]
                for run in readings[:_READINGS_FOLLOWED]
                for edge in self._leaving.get((name, self._heads[run[-1]]), [])[:_READINGS_FOLLOWED]
            ]
        if all(following) and len(readings) == 1:
            return self._draft.edge_ids[readings[0]].tolist()
        fault = "is ambiguous" if readings else "is not connected"
        reason = f"the {kind} {fault if all(following) else 'names an unknown edge'}"
        self._draft.skipped.append(Skipped(one_line(f"{kind} {self._names[row]} -> {text.strip()}"), reason))
        self.unmatched[kind] += 1
        return None


def add_runs(draft: Draft, edges: Table, names: list[str], rows: np.ndarray, are_inferred: bool) -> None:
    """Add the bans and prices. `names` has each row's id in the file, and `rows` each edge's row."""
    ban_lists, price_lists = edges.column(*_BAN_COLUMNS), edges.column("turn_costs")
    if not any(ban_lists) and not any(price_lists):
        return
    matcher = _Matcher(draft, edges, names, rows)
    _add_bans(draft, matcher, ban_lists, edges.lines)
    _add_prices(draft, matcher, price_lists, edges.lines)
    if are_inferred and matcher.unmatched:  # so the inference is wrong, and what fits does so by chance
        for add in (_add_bans, _add_prices):
            add(draft, matcher, [], [])
        draft.warnings.append("igraph has lost the edges' ids, so no ban and no turn cost could be kept.")
        return
    for kind, count in matcher.unmatched.items():
        draft.warnings.append(f"{plural(count, kind)} could not be matched to edges: see the import report.")


def _add_bans(draft: Draft, matcher: _Matcher, lists: list[str], lines: list[int]) -> None:
    runs, relations, stated_on = [], [], []
    for row, listed in enumerate(lists):
        for text in filter(str.strip, re.split("[,;]", listed)):
            origin = _ORIGIN.search(text)
            relation = 0 if not origin else int(origin[1]) if origin[1] else BARRIER
            if not BARRIER <= relation < -BARRIER:
                raise LineError(lines[row], f"the id of relation {relation} is too large")
            if run := matcher.run(row, _ORIGIN.sub("", text), "ban"):
                runs.append(run)
                relations.append(relation)
                stated_on.append(-lines[row])
    draft.ban_first, draft.ban_edge_ids = flattened(runs, np.int64)
    draft.ban_relation = np.array(relations, np.int64)
    draft.ban_line = np.array(stated_on, np.int32)


def _add_prices(draft: Draft, matcher: _Matcher, lists: list[str], lines: list[int]) -> None:
    runs, costs, stated_on = [], [], []
    for row, listed in enumerate(lists):
        for text in filter(str.strip, re.split(r";|(?<!\d),|,(?!\d)", listed)):  # not at a decimal comma
            following, equals_sign, cost_text = text.rpartition("=")
            if not equals_sign:
                raise LineError(lines[row], f"expected a turn cost such as 'e6 = 1.5', not '{text.strip()}'")
            cost = read_number(cost_text.strip(), lines[row], "turn cost")
            if run := matcher.run(row, following, "turn cost"):
                runs.append(run)
                costs.append(cost)
                stated_on.append(-lines[row])
    draft.price_first, draft.price_edge_ids = flattened(runs, np.int64)
    draft.price_cost = np.array(costs, np.float64)
    draft.price_line = np.array(stated_on, np.int32)
