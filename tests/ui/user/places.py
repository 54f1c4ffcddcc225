"""Where things are on the map, and moving the camera."""

from itertools import product

import numpy as np

from explorer.features.draw.move_grip import move_grips
from explorer.features.turns.crossing_layer import handles
from explorer.model.geometry.curves import lengths_along, point_at
from explorer.ui.paint.manoeuvres import manoeuvre
from tests.ui.user.base import Base


class Places(Base):
    # Spots

    def spot(self, name, share=0.25):
        """The spot of a node, or of a share of the way along an edge."""
        if name[0] == "n":
            return self._frame().spot(self.graph.node_index(name))
        line = self._frame().line([self.edge(name)])
        return point_at(line, share * lengths_along(line)[-1])[0]

    def on_map(self, across, down):
        """The spot at these shares of the map's width and height."""
        return np.round(np.multiply(self.map_sizes[0], (across, down)))

    @property
    def middle(self):
        return np.divide(self.map_sizes[0], 2)

    def empty_ground(self):
        """An uncovered spot that is far from all roads."""
        view = self._map()
        grid = product(np.linspace(0.05, 0.95, 13), np.linspace(0.08, 0.85, 7))
        spots = [self.on_map(*shares) for shares in grid]
        uncovered = [spot for spot in spots if view.childAt(self._pixel(spot)) is view.viewport()]
        return max(
            uncovered, key=lambda spot: self._frame().atlas.nearest_road(self.point_under(spot)).distance
        )

    def handle(self, edge):
        """The spot of the handle that the inspected crossing has on this edge."""
        return next(handle.spot for handle in handles(self._frame()) if handle.edge == self.edge(edge))

    def ban_arrow(self, *edges):
        """A spot on the arrow of the ban of these edges."""
        line = manoeuvre(self._frame(), [self.edge(edge) for edge in edges])
        return line[len(line) // 2]

    def move_grip(self):
        """The spot by which the node that is being edited is moved."""
        return move_grips(self._frame())[0].spot

    def sees(self, spots):
        """Whether all of these spots are on the map."""
        return bool(self._frame().viewport.shows(spots).all())

    def drawn_length(self, edge):
        """In pixels."""
        return lengths_along(self._frame().line([self.edge(edge)]))[-1]

    # Points

    def point_under(self, spot):
        return self._frame().viewport.to_plane(*spot)

    def point_of(self, place):
        """The point of a node, or of a longitude and a latitude."""
        atlas = self._frame().atlas
        if isinstance(place, str):
            return atlas.position[self.graph.node_index(place)]
        return atlas.projection.project(np.array(place))

    def spot_of(self, point):
        return self._frame().viewport.to_screen(point)

    def nearest_node(self, point):
        """Its name."""
        return self.graph.node_name(self._frame().atlas.nearest_node(point))

    def stray_nodes(self):
        """The names of the nodes outside the main network, the nearest to it first."""
        atlas = self._frame().atlas
        strays = np.flatnonzero(~atlas.in_main).tolist()
        main = atlas.position[atlas.in_main]
        strays.sort(key=lambda node: np.hypot(*(main - atlas.position[node]).T).min())
        return [self.graph.node_name(node) for node in strays]

    # The camera

    @property
    def camera(self):
        """`x` and `y` of the point in the middle, and the `scale` in pixels a unit."""
        return self._host.camera.state()

    def go_to(self, point, scale):
        self._host.camera.restore((*point, scale))
        self.wait_for_labels()

    def zoom(self, factor):
        self._host.camera.zoom(factor)

    def zoom_to(self, edge):
        self._host.camera.show(self._frame().atlas.line_of([self.edge(edge)]))

    def pan(self, across, down):
        """Shift the picture by so many pixels."""
        self._host.camera.pan(across, down)
