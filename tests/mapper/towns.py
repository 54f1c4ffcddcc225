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
    lines += [_relation(each, version) for each in sorted(relations)]
    return "\n".join([*lines, "</osm>\n"])


def _tags(tags):
    return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())


def divided_crossing(*relations, gap=15):
    """Two divided roads meet at the nodes 1 to 4, anticlockwise from the south-west and so many metres apart.

    Node 10 + n comes before node n, and node 20 + n after it. Each piece is a way, numbered as by `way`.
    """
    corners = {1: (0, 0), 2: (gap, 0), 3: (gap, gap), 4: (0, gap)}
    arms = {
        11: (-99, 0),
        22: (99, 0),
        12: (gap, -99),
        23: (gap, 99),
        13: (99, gap),
        24: (-99, gap),
        14: (0, 99),
        21: (0, -99),
    }
    lines = [
        f'<node id="{number}" version="1" lat="{y / 111_195}" lon="{x / 111_195}"/>'
        for number, (x, y) in sorted((corners | arms).items())
    ]
    for nodes in ((11, 1, 2, 22), (13, 3, 4, 24), (12, 2, 3, 23), (14, 4, 1, 21)):
        tags = _tags(
            {"highway": "primary", "oneway": "yes", "name": "High Street" if nodes[0] % 2 else "Mill Lane"}
        )
        lines += [
            f'<way id="{way(a, b)}" version="1"><nd ref="{a}"/><nd ref="{b}"/>{tags}</way>'
            for a, b in pairwise(nodes)
        ]
    return "\n".join(['<osm version="0.6">', *lines, *map(_relation, relations), "</osm>"])


def _relation(relation, version=' version="1"'):
    number, members, own = relation
    listed = "".join(f'<member type="{kind}" ref="{ref}" role="{role}"/>' for kind, ref, role in members)
    return f'<relation id="{number}"{version}>{listed}{_tags(own)}</relation>'
