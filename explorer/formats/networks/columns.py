"""Which column of a table plays which part."""

from collections.abc import Mapping
from itertools import combinations

from explorer.formats.tables.places import X, Y
from explorer.formats.tables.table import Table, plain_heading
from explorer.graph.source.profile import Profile
from explorer.support.errors import InputError, printable

# For each part, the headings that it may have, the likeliest first. Some are as a Shapefile shortens them.
EDGE_COLUMNS = {
    "id": ("id", "edge_id", "link_id", "gid", "edge", "fid"),
    "source": (
        "source",
        "from",
        "u",
        "from_node",
        "from_node_id",
        "from_id",
        "source_id",
        "start",
        "tail",
        "fnode",
    ),
    "target": ("target", "to", "v", "to_node", "to_node_id", "to_id", "target_id", "end", "head", "tnode"),
    "cost": ("cost", "weight", "travel_time", "time", "length", "length_m", "distance"),
    "reverse_cost": ("reverse_cost", "reverse_co", "rcost", "rev_cost", "cost_reverse"),
    "name": ("name", "street", "osm_name"),
    "geometry": ("geometry", "geom", "the_geom", "wkt", "geojson", "geom_way", "st_astext", "wkb_geometry"),
}
PATH, FROM_EDGE, TO_EDGE = (
    ("path", "edges"),
    ("from_edge", "from", "from_edge_id"),
    ("to_edge", "to", "to_edge_id"),
)
TURN_COST, TURN_NODE = ("cost", "penalty", "to_cost"), ("via_node", "node")
NODE_ID = ("id", "node_id", "node", "osmid")
EDGE_HEADINGS = {heading for aliases in EDGE_COLUMNS.values() for heading in aliases}
TURN_HEADINGS = {*PATH, *FROM_EDGE, *TO_EDGE, *TURN_COST}
NODE_HEADINGS = {*NODE_ID, *X, *Y, *EDGE_COLUMNS["geometry"]}
_KINDS_OF_COST = {"time": ("time", "travel_time", "cost_s"), "length": ("length", "length_m", "distance")}
_NO_COSTS = {"x1", "y1", "x2", "y2", "key", "ref", "highway", "passage", "uturns", "unit", "oneway"}
_COLUMNS_COMPARED = 12


class UnclearColumns(InputError):
    """The user has to say which columns to take."""

    def __init__(self, table: Table, cause: str, found: Mapping[str, str]) -> None:
        headings = ", ".join(table.headings.values()) or "none"
        super().__init__(str(table.general_fault(f"{cause} (its columns: {printable(headings, 400)})")))
        self.file = table.name
        self.headings = list(table.headings.values())
        self.found = {part: table.headings[heading] for part, heading in found.items() if heading}


def edge_columns(table: Table, profile: Profile) -> dict[str, str]:
    """Returns each part's plain heading, or nothing where the table lacks that. Raises UnclearColumns."""
    found = {part: table.find(*aliases) for part, aliases in EDGE_COLUMNS.items()}
    chosen = dict(profile.tables.columns) | ({"cost": profile.cost} if profile.cost else {})
    for part, heading in chosen.items():
        if part not in found:
            raise InputError(f"unknown part '{printable(part)}' for a column; choose from {', '.join(found)}")
        kinds = _KINDS_OF_COST.get(heading, ()) if part == "cost" else ()
        found[part] = table.find(plain_heading(heading), *kinds)
        if heading and not found[part]:
            raise UnclearColumns(
                table, f"it has no column '{printable(heading)}' to take as the {part}", found
            )
    if not (found["source"] and found["target"]):
        lines = "we do not guess how lines connect: " if found["geometry"] else ""
        cause = f"{lines}no columns 'source' and 'target' name each edge's ends; choose them with --column"
        raise UnclearColumns(table, cause, found | _likeliest_ends(table, found))
    if "cost" not in chosen and not found["cost"] and _may_hold_costs(table, found):
        raise UnclearColumns(table, "no column 'cost' says what an edge costs; choose one with --cost", found)
    return found


def _likeliest_ends(table: Table, found: Mapping[str, str]) -> dict[str, str]:
    """Returns the two columns that share the most values, as a suggestion for the user."""
    taken = {heading for part, heading in found.items() if part not in ("source", "target")}
    free = [heading for heading in table.headings if heading not in taken][:_COLUMNS_COMPARED]
    values = {heading: set(table.texts(heading)) - {""} for heading in free}
    pairs = combinations(free, 2)
    best = max(pairs, key=lambda pair: len(values[pair[0]] & values[pair[1]]), default=("", ""))
    return dict(zip(("source", "target"), best, strict=True))


def _may_hold_costs(table: Table, found: Mapping[str, str]) -> bool:
    for heading in table.headings.keys() - set(found.values()) - _NO_COSTS:
        try:
            table.numbers(heading)
        except InputError:
            table.used.discard(heading)
        else:
            return True
    return False
