"""An invented island town as an OSM file: a grid of streets, a motorway, and one of each kind of scenery."""

from xml.sax.saxutils import quoteattr

LONGITUDE, LATITUDE, STEP = 20.0, 1.0, 0.001  # a block is about 111 m


def at(x, y):
    """Longitude and latitude, from blocks."""
    return LONGITUDE + STEP * x, LATITUDE + STEP * y


class Town:
    def __init__(self):
        self._nodes, self._tags, self._rest = {}, {}, []

    def node(self, x, y, **tags):
        number = self._nodes.setdefault((x, y), len(self._nodes) + 1)
        self._tags.setdefault(number, {}).update(tags)
        return number

    def way(self, *points, **tags):
        nodes = "".join(f'<nd ref="{self.node(*point)}"/>' for point in points)
        self._rest.append(f'<way id="{len(self._rest) + 1}">{nodes}{_tags(tags)}</way>')
        return len(self._rest)

    def area(self, left, bottom, right, top, **tags):
        self.way((left, bottom), (right, bottom), (right, top), (left, top), (left, bottom), **tags)

    def restriction(self, start, via, end, **tags):
        members = (("way", start, "from"), ("node", self.node(*via), "via"), ("way", end, "to"))
        text = "".join(f'<member type="{kind}" ref="{ref}" role="{role}"/>' for kind, ref, role in members)
        self._rest.append(
            f'<relation id="{len(self._rest) + 1}">{text}{_tags({"type": "restriction", **tags})}</relation>'
        )

    def multipolygon(self, *outlines, **tags):
        text = "".join(f'<member type="way" ref="{way}" role="outer"/>' for way in outlines)
        self._rest.append(
            f'<relation id="{len(self._rest) + 1}">{text}{_tags({"type": "multipolygon", **tags})}</relation>'
        )

    def write(self, path):
        nodes = (
            f'<node id="{number}" lon="{at(*point)[0]:.7f}" lat="{at(*point)[1]:.7f}">{_tags(self._tags[number])}</node>'
            for point, number in self._nodes.items()
        )
        path.write_text("\n".join(['<osm version="0.6">', *nodes, *self._rest, "</osm>"]), "utf-8")
        return path


def _tags(tags):
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in tags.items())


def island(folder):
    town, across, up = Town(), {}, {}
    for x in range(16):
        for y in range(9):
            if x < 15:
                name = "Kirchweg" if y == 2 and not 3 <= x < 12 else f"Linden Row {y}"
                across[x, y] = town.way((x, y), (x + 1, y), highway="residential", name=name)
            if y < 8:
                up[x, y] = town.way((x, y), (x, y + 1), highway="residential", name=f"Mühlstraße {x}")
    town.way((0, 8), (0, 10), (15, 10), (15, 8), highway="motorway", ref="A9", oneway="no")
    town.way((15, 4), (17, 4), highway="residential", access="no")
    town.way((0, 4), (-1, 4), (-5, 4), route="ferry", motorcar="yes")
    town.restriction(across[3, 4], (4, 4), across[4, 4], restriction="no_straight_on")
    town.restriction(across[9, 7], (10, 7), across[10, 7], restriction="only_straight_on")
    town.restriction(across[11, 5], (12, 5), up[12, 5], restriction="no_left_turn", **{"except": "motorcar"})
    town.area(-1.5, -2, 18, 11, natural="coastline")
    town.area(6.2, 5.2, 6.8, 5.8, natural="water")
    town.area(7.2, 5.2, 7.8, 5.8, leisure="park")
    town.area(8.3, 5.3, 8.7, 5.7, building="yes")
    town.way((0, -1), (15, -1), railway="rail")
    town.node(1.5, 1.5, place="town", name="Għawdex")
    town.node(13.5, 1.5, place="village", name="Ostheim")
    return town.write(folder / "island.osm")
