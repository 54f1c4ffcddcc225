"""The one list of features. Their sections, tabs and layers stand in this order."""

from explorer.features.compare import feature as compare
from explorer.features.cost_map import feature as cost_map
from explorer.features.detours import feature as detours
from explorer.features.draw import feature as draw
from explorer.features.files import feature as files
from explorer.features.mapper import feature as mapper
from explorer.features.route import feature as route
from explorer.features.teach import feature as teach
from explorer.features.turns import feature as turns

FEATURES = (files, route, cost_map, compare, teach, detours, turns, draw, mapper)
