"""OpenStreetMap's turn restrictions in words, and those at one junction."""

from explorer.graph.bans import BARRIER
from explorer.graph.graph import Graph
from explorer.graph.source.mapped import Restriction
from explorer.model.geometry.atlas import Atlas
from explorer.support.memo import memo

ROLES = ("from", "via", "to")
OLD_HOURS = ("day_on", "day_off", "hour_on", "hour_off")


def sign_title(value: str) -> str:
    """Returns the sign's name, such as "No left turn" for no_left_turn."""
    return value.replace("_", " ").capitalize().replace("u turn", "U-turn") or "Restriction"


def terms(restriction: Restriction) -> str:
    """Returns whom and when it binds, and why it is not in force; empty for one that simply holds."""
    tags, parts = restriction.tags, []
    named = [key.split(":")[1] for key in (*tags, tags.get("type", "")) if key.startswith("restriction:")]
    if "restriction" not in tags or tags.get("type", "").startswith("restriction:"):
        vehicles = [vehicle for vehicle in dict.fromkeys(named) if vehicle != "conditional"]
        parts += [f"for {', '.join(vehicles)}"] if vehicles else []
    if excepted := tags.get("except"):
        parts.append(f"except {excepted.replace(';', ', ')}")
    for key, value in tags.items():
        if key.startswith("restriction") and key.endswith(":conditional"):
            sign, _, condition = (part.strip() for part in value.partition("@"))
            is_simple = sign == restriction.value and "@" not in condition
            parts.append(condition.removeprefix("(").removesuffix(")") if is_simple else value)
    parts += ["–".join(tags[key] for key in keys if key in tags) for keys in (OLD_HOURS[:2], OLD_HOURS[2:])]
    if restriction.why_not:
        parts.append(f"not in force: {restriction.why_not}")
    return " · ".join(filter(None, parts))


def tags_text(restriction: Restriction) -> str:
    """Returns its tags, one on each line."""
    return "\n".join(f"{key}={value}" for key, value in sorted(restriction.tags.items()))


def restriction_of(graph: Graph, ban: int) -> Restriction | None:
    relation = graph.bans.relation.item(ban)
    return graph.restrictions.get(relation) if relation not in (0, BARRIER) else None


@memo
def restrictions_by_approach(atlas: Atlas, graph: Graph) -> dict[int, list[Restriction]]:
    """Returns them by the id of each edge that their moves go on from. Edited bans leave this true."""
    found: dict[int, list[Restriction]] = {}
    for restriction in graph.restrictions.values():
        for edge_id in {edge_id for move in restriction.moves for edge_id in move[:-1]}:
            found.setdefault(edge_id, []).append(restriction)
    return found
