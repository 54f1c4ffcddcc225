"""Small OpenStreetMap towns, as a user opens and crosses them."""

from tests.town import at

# From 1 to 4: straight through 2 and 3, under a low bridge that is closed in the morning; or round by 5.
LOW_BRIDGE = """<osm version="0.6">
<node id="1" lon="9.000" lat="45"/><node id="2" lon="9.002" lat="45"/><node id="3" lon="9.004" lat="45"/>
<node id="4" lon="9.006" lat="45"/><node id="5" lon="9.003" lat="45.003"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way>
<way id="2"><nd ref="2"/><nd ref="3"/><tag k="highway" v="residential"/><tag k="maxheight" v="2.5"/>
<tag k="motor_vehicle:conditional" v="no @ (07:00-09:00)"/></way>
<way id="3"><nd ref="3"/><nd ref="4"/><tag k="highway" v="residential"/></way>
<way id="4"><nd ref="2"/><nd ref="5"/><nd ref="3"/><tag k="highway" v="residential"/></way>
</osm>"""


def goes_round(user, pane=0):
    """Whether the route avoids the low bridge."""
    return user.route(pane).length > 700


def point(user, x, y):
    """The point at these coordinates of the island's grid."""
    return user.point_of(at(x, y))


def spot(user, x, y):
    return user.spot_of(point(user, x, y))


def view(user, x, y, metres):
    """Look at the island there, with so many metres to a pixel."""
    user.go_to(point(user, x, y), 1 / metres)
