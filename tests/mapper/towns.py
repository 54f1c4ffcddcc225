"""Small extracts on a grid of streets."""

from itertools import pairwise

SIDE = 5


def node(column, row):
    return 1 + row * SIDE + column


def way(start, end):
    """The id of the way between two neighbouring nodes."""
    return 100 * min(start, end) + max(start, end)


def relation(number, value, start, via, end, members=None, **tags):
    """Through the nodes `start`, `via` (one, or a list) and `end`."""
    nodes = [start, *(via if isinstance(via, list) else [via]), end]
    ways = [way(a, b) for a, b in pairwise(nodes)]
    middle = [("way", each, "via") for each in ways[1:-1]] or [("node", via, "via")]
    members = [("way", ways[0], "from"), *middle, ("way", ways[-1], "to")] if members is None else members
    return number, members, {"type": "restriction", **({"restriction": value} if value else {}), **tags}


def town(*relations, tags=None, extra_ways=None, versions=True, generator="a test"):
    """Each side of a block is a way, drawn from its lower node. `tags` adds to some of them, by id."""
    version = ' version="3"' * versions
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', f'<osm version="0.6" generator="{generator}">']
    ways = {}
    for row in range(SIDE):
        for column in range(SIDE):
            here = node(column, row)
            lines.append(f'<node id="{here}"{version} lat="{row / 1000}" lon="{column / 1000}"/>')
            for other in [here + 1] * (column < SIDE - 1) + [here + SIDE] * (row < SIDE - 1):
                ways[way(here, other)] = [here, other]
    for number, nodes in sorted((ways | (extra_ways or {})).items()):
        if nodes:
            references = "".join(f'<nd ref="{each}"/>' for each in nodes)
            own = _tags({"highway": "residential", **(tags or {}).get(number, {})})
            lines.append(f'<way id="{number}"{version}>{references}{own}</way>')
    for number, members, own in sorted(relations):
        listed = "".join(f'<member type="{kind}" ref="{ref}" role="{role}"/>' for kind, ref, role in members)
        lines.append(f'<relation id="{number}"{version}>{listed}{_tags(own)}</relation>')
    return "\n".join([*lines, "</osm>\n"])


def _tags(tags):
    return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
