"""GPR's `own:` lines, which keep the ids that another format gave the nodes and edges."""

from collections.abc import Iterator

import numpy as np

from explorer.formats.gpr.words import Words, quoted
from explorer.graph.graph import Graph
from explorer.graph.source.own_ids import OwnIds

_NUMBERED = {
    "nodes": ("n", OwnIds(are_numbers=True)),
    "edges": ("e", OwnIds(are_numbers=True)),
    "roads": ("e", OwnIds(are_numbers=True, reverses_are_negative=True)),
}


class OwnLines:
    def __init__(self) -> None:
        self._texts: dict[str, dict[int, str]] = {"n": {}, "e": {}}
        self._numbered: dict[str, OwnIds] = {}

    def read(self, words: Words) -> None:
        for letter, texts in self._texts.items():
            if (our_id := words.optional_integer(letter)) is not None:
                texts[our_id] = words.text()[:1000]
                return
        letter, own = _NUMBERED[words.choice(list(_NUMBERED))]
        self._numbered[letter] = own

    def draft_fields(self) -> dict[str, OwnIds]:
        return {"own_nodes": self._own_ids("n"), "own_edges": self._own_ids("e")}

    def _own_ids(self, letter: str) -> OwnIds:
        texts = self._texts[letter]
        return self._numbered.get(letter) or OwnIds.of(np.array(list(texts), np.int64), list(texts.values()))


def own_lines(graph: Graph) -> Iterator[str]:
    for letter, own in (("n", graph.own_nodes), ("e", graph.own_edges)):
        if own.are_numbers:
            yield f"own: {'nodes' if letter == 'n' else 'roads' if own.reverses_are_negative else 'edges'}\n"
        for our_id, text in zip(own.ours.tolist(), own.texts.tolist(), strict=True):
            yield f"own: {letter}{our_id} {quoted(text.decode(errors='replace'))}\n"
