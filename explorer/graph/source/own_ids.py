"""The ids that a source gave its nodes or its edges. Users know these, so they win over ours."""

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,18}")


@dataclass(frozen=True, eq=False)
class OwnIds:
    """Both directions of a two-way road may have one own id. What the user has drawn has none."""

    ours: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int64))  # ascending
    texts: np.ndarray = field(default_factory=lambda: np.zeros(0, "S1"))  # UTF-8, one for each of `ours`
    are_numbers: bool = False  # then no list is needed: an own id is our id without its letter
    reverses_are_negative: bool = False  # with that, the way back along edge 5 is e-5

    @classmethod
    def of(cls, ours: np.ndarray, texts: np.ndarray | list[str]) -> "OwnIds":
        encoded = texts if isinstance(texts, np.ndarray) else np.array([each.encode() for each in texts], "S")
        order = np.argsort(ours, kind="stable")
        return cls(ours[order].astype(np.int64), encoded[order])

    def __bool__(self) -> bool:
        return self.are_numbers or len(self.ours) > 0

    def name(self, our_id: int) -> str:
        """Returns nothing for one that has no own id."""
        if self.are_numbers:
            return str(abs(our_id) if self.reverses_are_negative else our_id)
        at = self.ours.searchsorted(our_id)
        return (
            self.texts[at].decode(errors="replace") if at < len(self.ours) and self.ours[at] == our_id else ""
        )

    @cached_property
    def _by_text(self) -> np.ndarray:
        return np.argsort(self.texts, kind="stable")

    def find(self, name: str) -> list[int]:
        """Returns our ids for an own one, the road's stated direction first. The graph may lack them."""
        if self.are_numbers:
            number = int(name) if _NUMBER.fullmatch(name) else None
            if number is None or (self.reverses_are_negative and number <= 0):
                return []
            return [number, -number] if self.reverses_are_negative else [number]
        text = name.encode(errors="replace")
        if not len(self.ours) or len(text) > self.texts.itemsize:
            return []
        wanted = np.array(text, self.texts.dtype)
        first, after = (self.texts.searchsorted(wanted, side, self._by_text) for side in ("left", "right"))
        return self.ours[self._by_text[first:after]].tolist()
