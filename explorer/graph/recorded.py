"""What a file converted from OpenStreetMap keeps of its extract, beyond roads and bans."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from explorer.graph.mapped import ClosedEdges, Restriction

NO_CLOSED_EDGES = ClosedEdges(
    np.zeros(0, np.int64),
    np.zeros(0, bool),
    np.zeros(0, np.int32),
    (),
    np.zeros(1, np.int32),
    np.zeros((0, 2)),
)


@dataclass(frozen=True, eq=False)
class Recorded:
    restrictions: Mapping[int, Restriction] = field(default_factory=dict)
    closed: ClosedEdges = NO_CLOSED_EDGES  # only roads closed both ways
