"""What the explanations ask the map to show. It is part of the focus's `Look`."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

PREDICT, WHY_NOT = "predict", "why-not"  # tools


class Ghost(NamedTuple):
    """A way that the route does not take, in the plane."""

    line: np.ndarray
    apart: np.ndarray  # for each point of the line: whether it is off the route from there to the next
    obstacles: np.ndarray  # a point for each cause, in the order of their numbers
    through: np.ndarray | None = None  # where the user expected the route

    def joined(self, other: "Ghost") -> "Ghost":
        """Both ways, with nothing drawn from the end of one to the start of the other."""
        apart = np.concatenate([self.apart[:-1], [False], other.apart])
        return Ghost(
            np.concatenate([self.line, other.line]), apart, np.concatenate([self.obstacles, other.obstacles])
        )


class Guess(NamedTuple):
    point: np.ndarray  # in the plane
    is_right: bool


@dataclass(eq=False)
class Explained:
    morph: dict[int, float] = field(default_factory=dict)  # by pane: 0 for roads, 1 for the working graph
    pane: int = 0  # the active one, which the ghost and the guess are about
    ghost: Ghost | None = None
    guess: Guess | None = None
