"""On which side an extract's traffic keeps. Few ways say so, but the shapes of the roads do."""

import numpy as np

from explorer.formats.osm.objects import degrees
from explorer.formats.osm.pieces import Pieces
from explorer.formats.osm.rules.conditions import Tags

# So that one road which is drawn the wrong way round decides nothing.
_FEWEST_BENDS = 30
_FEWEST_PAIRS = 20
_CLEAR_MAJORITY = 0.75
_MOST_CARRIAGEWAYS = 1000  # each is compared with all the others
_WIDEST_MEDIAN_METRES = 40
_METRES_A_DEGREE = 111_200
_OPPOSED = -0.9  # the cosine between two directions


def is_carriageway(tags: Tags) -> bool:
    """Whether it may be one half of a divided main road."""
    is_main = tags.get("highway") in ("motorway", "trunk", "primary", "secondary")
    return is_main and tags.get("oneway") == "yes"


def roundabouts_run_clockwise(pieces: Pieces, roundabouts: np.ndarray) -> bool | None:
    """Whether these pieces of roundabouts mostly bend to the right. None if they are too few to tell."""
    _, bends = pieces.points_of(2 * roundabouts, with_ends=False)
    if len(bends) < _FEWEST_BENDS:
        return None
    before = (pieces.places[bends] - pieces.places[bends - 1]).astype(float)
    after = (pieces.places[bends + 1] - pieces.places[bends]).astype(float)
    is_to_the_right = before[:, 0] * after[:, 1] < before[:, 1] * after[:, 0]
    return bool(is_to_the_right.mean() > _CLEAR_MAJORITY)


def oncoming_is_on_the_right(pieces: Pieces, carriageways: np.ndarray) -> bool:
    """Whether these pieces mostly have their opposite carriageway to their right."""
    carriageways = carriageways[pieces.metres[carriageways] > 0][:_MOST_CARRIAGEWAYS]
    longitude, latitude = degrees(pieces.places[pieces.start[carriageways]]).T
    heading = np.radians(pieces.headings[2 * carriageways])[:, None]
    east = (longitude - longitude[:, None]) * np.cos(np.radians(latitude)) * _METRES_A_DEGREE
    north = (latitude - latitude[:, None]) * _METRES_A_DEGREE
    ahead = east * np.sin(heading) + north * np.cos(heading)
    right = east * np.cos(heading) - north * np.sin(heading)
    is_beside = (np.abs(ahead) < _WIDEST_MEDIAN_METRES) & (np.abs(right) < _WIDEST_MEDIAN_METRES)
    sides = right[is_beside & (right != 0) & (np.cos(heading - heading.T) < _OPPOSED)]
    return len(sides) >= _FEWEST_PAIRS and bool((sides > 0).mean() > _CLEAR_MAJORITY)
