"""A GMNS folder as tables. At a node that has movements, all other turns are banned."""

import re
from collections.abc import Callable

import numpy as np

from explorer.formats.networks.importer import Tables
from explorer.formats.networks.turns import Turns
from explorer.formats.tables.table import Table
from explorer.graph.graph import Graph
from explorer.graph.source.profile import Profile
from explorer.graph.space.geometry import edge_line, step_lengths
from explorer.support.errors import printable

HEADINGS = {
    *("link_id", "from_node_id", "to_node_id", "node_id", "x_coord", "y_coord", "ib_link_id", "ob_link_id"),
    *("geometry_id", "geometry", "dataset_name", "long_length", "speed", "crs"),
}
_METRES = {
    **dict.fromkeys(("meter", "metre", "m"), 1.0),
    **dict.fromkeys(("kilometer", "kilometre", "km"), 1000.0),
    **dict.fromkeys(("mile", "mi"), 1609.344),
    **dict.fromkeys(("foot", "feet", "ft"), 0.3048),
}
_METRES_A_SECOND = {
    **dict.fromkeys(("kph", "kmph", "kmh", "km/h"), 1 / 3.6),
    **dict.fromkeys(("mph", "mi/h"), 0.44704),
    **dict.fromkeys(("m/s", "mps"), 1.0),
}
_MOTORS = {"all", "auto", "vehicle", "motor_vehicle", "motorized"}
_USES = {
    "car": {*_MOTORS, "car", "sov"},
    "truck": {*_MOTORS, "truck", "hgv"},
    "bus": {*_MOTORS, "bus", "transit"},
    "bicycle": {"all", "bike", "bicycle"},
}
_EDGES_MEASURED = 500
_TOLERATED_RATIO = 1.5

Beside = Callable[[str], Table | None]  # the folder's table of this name


def is_gmns(table: Table) -> bool:
    return all(map(table.find, ("link_id", "from_node_id", "to_node_id", "directed")))


def read_gmns(links: Table, beside: Beside, profile: Profile) -> tuple[Tables, np.ndarray | None]:
    """Also returns each link's metres, if the folder states them."""
    config = beside("config")
    units = {
        heading: _setting(config, heading) for heading in ("long_length", "speed", "crs", "dataset_name")
    }
    warnings = []
    metres = links.numbers("length", may_be_absent=True) if links.find("length") else None
    if metres is not None:
        metres = metres * _factor(config, "long_length", _METRES)
        if not units["long_length"]:
            warnings.append("No config.csv gives the units: lengths are taken as metres, and speeds as km/h.")
    is_admitted = _admits(links, profile.vehicle)
    cost, unit = _costs(links, metres, is_admitted, _factor(config, "speed", _METRES_A_SECOND), profile.cost)
    if not unit:
        warnings.append("The links have no lengths: each costs 1.")
    cost = np.where(is_admitted, cost, -1.0)
    is_two_way = np.isin([word.lower() for word in links.texts("directed")], ("false", "0", "no", "f"))
    columns = {"id": "link_id", "source": "from_node_id", "target": "to_node_id", "name": links.find("name")}
    edges = links.renamed(
        columns, cost=cost, reverse_cost=np.where(is_two_way, cost, -1.0), geometry=_geometries(links, beside)
    )
    turns = None
    if movements := beside("movement"):
        if missing := [each for each in ("node_id", "ib_link_id", "ob_link_id") if not movements.find(each)]:
            raise movements.general_fault(f"the column '{missing[0]}' is missing")
        has_penalties = unit == "s" and movements.find("penalty")
        penalty = (
            movements.numbers("penalty", may_be_absent=True) if has_penalties else np.zeros(len(movements))
        )
        penalty = np.where(_admits(movements, profile.vehicle), np.nan_to_num(penalty, posinf=np.inf), np.inf)
        renaming = {"via_node": "node_id", "from_edge": "ib_link_id", "to_edge": "ob_link_id"}
        turns = Turns(movements.renamed(renaming, cost=penalty), "names")
    tables = Tables(
        edges, turns, beside("node"), units["crs"], unit, "anywhere", units["dataset_name"], "", warnings
    )
    return tables, metres


def _setting(config: Table | None, heading: str) -> str:
    return config.texts(config.find(heading))[0] if config else ""


def _factor(config: Table | None, heading: str, factors: dict[str, float]) -> float:
    word = _setting(config, heading).lower() or next(iter(factors))
    factor = factors.get(word) or factors.get(word.removesuffix("s"))
    if factor is None and config:
        raise config.fault(0, heading, f"unknown unit '{printable(word)}'; choose from {', '.join(factors)}")
    return factor or 1.0


def _admits(table: Table, vehicle: str) -> np.ndarray:
    uses = [set(re.findall(r"\w+", text.lower())) for text in table.texts(table.find("allowed_uses"))]
    return np.array([not each or not each.isdisjoint(_USES[vehicle]) for each in uses], bool)


def _costs(
    links: Table, metres: np.ndarray | None, is_admitted: np.ndarray, speed_factor: float, wanted: str | None
) -> tuple[np.ndarray, str]:
    """Returns seconds where the links have speeds, and otherwise metres; and that unit."""
    if wanted not in (None, "time", "length"):
        raise links.general_fault(f"unknown cost '{printable(str(wanted))}'; choose from time, length")
    if metres is None or np.isnan(metres).all():
        if wanted:
            raise links.general_fault("the links have no 'length'")
        return np.ones(len(links)), ""
    for row in np.flatnonzero(is_admitted & ~(metres >= 0))[:1]:
        raise links.fault(row, "length", "it is empty or negative")
    speed = links.numbers("free_speed", may_be_absent=True) if links.find("free_speed") else None
    if wanted == "length" or (not wanted and (speed is None or np.isnan(speed[is_admitted]).all())):
        return metres, "m"
    if speed is None:
        raise links.general_fault("the links have no 'free_speed' to take a time from")
    for row in np.flatnonzero(is_admitted & ~(speed > 0))[:1]:
        raise links.fault(row, "free_speed", "it must be above 0; or choose the cost 'length'")
    return metres / (np.where(is_admitted, speed, 1) * speed_factor), "s"


def _geometries(links: Table, beside: Beside) -> np.ndarray:
    """Returns each link's shape, from its own cell or from geometry.csv, turned by its `dir_flag`."""
    own = links.texts(links.find("geometry"))
    if links.find("geometry_id") and (shapes := beside("geometry")):
        by_id = dict(
            zip(*(shapes.texts(shapes.find(each)) for each in ("geometry_id", "geometry")), strict=True)
        )
        own = [text or by_id.get(key, "") for text, key in zip(own, links.texts("geometry_id"), strict=True)]
    flags = links.texts(links.find("dir_flag"))
    return np.array(
        [_reversed(text) if flag == "-1" else text for text, flag in zip(own, flags, strict=True)], object
    )


def _reversed(wkt: str) -> str:
    return re.sub(
        r"^([^()]*\()([^()]*)\)$", lambda found: f"{found[1]}{','.join(found[2].split(',')[::-1])})", wkt
    )


def doubt_about_lengths(graph: Graph, links: Table, metres: np.ndarray) -> str:
    """Returns a warning if the stated lengths disagree with the map, as they do in the wrong unit."""
    if not graph.lonlat:
        return ""
    stated = dict(zip(links.texts("link_id"), metres.tolist(), strict=True))
    ratios = []
    for edge in range(0, graph.edge_count, graph.edge_count // _EDGES_MEASURED + 1):
        drawn = step_lengths(graph, edge_line(graph, edge)).sum()
        ratios += (
            [stated[graph.own_edges.name(graph.network.edge_ids.item(edge))] / drawn] if drawn > 1 else []
        )
    ratio = float(np.median(ratios)) if ratios else 1.0
    if 1 / _TOLERATED_RATIO <= ratio <= _TOLERATED_RATIO:
        return ""
    return f"The links' lengths are {ratio:,.3g} times those on the map: check their unit in config.csv."
