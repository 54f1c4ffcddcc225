"""A way that the route does not take."""

from typing import NamedTuple

import numpy as np


class OtherWay(NamedTuple):
    """Its line and its obstacles, in the plane."""

    line: np.ndarray
    apart: np.ndarray  # for each point of the line: whether it is off the route from there to the next
    obstacles: np.ndarray  # a point for each cause, in the order of their numbers
    through: np.ndarray | None = None  # where the user expected the route

    def joined(self, other: "OtherWay") -> "OtherWay":
        """Returns both ways, with nothing drawn from the end of one to the start of the other."""
        apart = np.concatenate([self.apart[:-1], [False], other.apart])
        obstacles = np.concatenate([self.obstacles, other.obstacles])
        return OtherWay(np.concatenate([self.line, other.line]), apart, obstacles)
