"""The problems or the costly bans that a list marks on the map. All places are in the plane."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True, eq=False)
class Spots:
    """The most important spot comes first."""

    points: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))
    severities: tuple[str, ...] = ()  # of problems
    weights: np.ndarray = field(default_factory=lambda: np.zeros(0))  # of ranked bans, from 0 to 1
    labels: tuple[str, ...] = ()


NO_SPOTS = Spots()
