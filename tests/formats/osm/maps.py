"""A small map that tests tag as they need."""

import re
from xml.sax.saxutils import quoteattr

#         5           8
#   1 --- 2 --- 3 --- 4 --- 9
#         6     7
PLACES = {
    1: (0, 0),
    2: (1, 0),
    3: (2, 0),
    4: (3, 0),
    9: (4, 0),
    5: (1, 1),
    6: (1, -1),
    7: (2, -1),
    8: (3, 1),
    10: (0.5, 0.2),
}
WAYS = {12: [1, 2], 23: [2, 3], 34: [3, 4], 49: [4, 9], 25: [2, 5], 26: [2, 6], 37: [3, 7], 48: [4, 8]}


def tags(text):
    """From "key=value key=value". A value may hold spaces."""
    return dict(pair.split("=", 1) for pair in re.split(r" +(?=[\w:]+=)", text.strip()) if pair)


def tag_xml(text):
    return "".join(f'<tag k="{key}" v={quoteattr(value)}/>' for key, value in tags(text).items())


def objects(relations=(), ways=WAYS, way_tags=None, node_tags=None, sign=1):
    lines = [
        f'<node id="{sign * n}" lon="{x / 1000}" lat="{y / 1000}">{tag_xml((node_tags or {}).get(n, ""))}</node>'
        for n, (x, y) in PLACES.items()
    ]
    for way, nodes in ways.items():
        refs = "".join(f'<nd ref="{sign * n}"/>' for n in nodes)
        lines.append(
            f'<way id="{sign * way}">{refs}{tag_xml("highway=residential " + (way_tags or {}).get(way, ""))}</way>'
        )
    for number, (text, members) in enumerate(relations, 1):
        parts = (member.split(":") for member in members.split())
        listed = "".join(
            f'<member role="{role}" type="{"node" if m[0] == "n" else "way"}" ref="{sign * int(m[1:])}"/>'
            for role, m in parts
        )
        lines.append(
            f'<relation id="{sign * number}">{listed}{tag_xml("type=restriction " + text)}</relation>'
        )
    return lines


def document(lines):
    return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">', *lines, "</osm>"])


def banned_walks(graph):
    runs = map(graph.bans.run, range(graph.bans.size))
    network = graph.network
    return sorted(
        "-".join(str(abs(network.node_ids[n])) for n in [network.tail[run[0]], *network.head[list(run)]])
        for run in runs
    )


TURN = "from:w12 via:n2 to:w25"


def edge_between(graph, tail, head):
    """Its number, or None."""
    network = graph.network
    ends = zip(network.node_ids[network.tail].tolist(), network.node_ids[network.head].tolist(), strict=True)
    return next((edge for edge, pair in enumerate(ends) if pair == (tail, head)), None)
