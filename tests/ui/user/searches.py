"""The trip, the panes, their routes, the timeline and the study."""

from typing import NamedTuple

from PySide6.QtCore import QPointF

from explorer.engine.catalogue import Options
from explorer.engine.trip import trip_named
from explorer.features.compare.queue_chart import QueueChart
from explorer.features.compare.study_window import StudyWindow
from explorer.features.files.picture import caption_of
from explorer.model.document.open_document import TripChange
from explorer.model.document.setup import Contestant, Workspace
from tests.ui.user.base import Base


class Pins(NamedTuple):
    sources: list[str]
    targets: list[str]
    stops: list[str]


class Searches(Base):
    # The trip

    @property
    def trip(self):
        """The engine's `Trip`."""
        return self._host.document.trip

    @property
    def pins(self):
        """The names of the trip's places."""
        return Pins(*([str(place) for place in places] for places in self.trip.places))

    def set_trip(self, source, target, stops=()):
        """Each end is a name, or a list of names. The search is not replayed."""
        ends = [[end] if isinstance(end, str) else end for end in (source, target)]
        self._host.editor.set_trip(trip_named(self.graph, *ends, stops), TripChange.ADJUSTED)
        self.wait()

    # The panes

    @property
    def panes(self):
        """The `Options` that each pane asks for."""
        return [contestant.options for contestant in self._host.panes.shown]

    @property
    def pane_profiles(self):
        return [contestant.profile for contestant in self._host.panes.shown]

    @property
    def working_panes(self):
        """The numbers of the panes that are switched to their working graph."""
        return {pane for pane, each in enumerate(self._host.panes.shown) if each.shows_working_graph}

    def compare(self, *methods):
        """Have exactly these panes, side by side if they are several. Each is a method's name, or `Options`."""
        panes = self._host.panes
        options = [Options(each) if isinstance(each, str) else each for each in methods]
        panes.set([Contestant(each, panes.active.profile) for each in options], 0)
        if len(options) > 1:
            self._host.mode.enter(Workspace.COMPARE)
            panes.set(
                [each._replace(has_pane=row < len(options)) for row, each in enumerate(panes.contestants)]
            )
        self.wait()

    @property
    def active_pane(self):
        return self._host.panes.active_pane

    def activate_pane(self, pane):
        header = self._window.grid.pane_widgets[pane].header
        self._click_on(header, header.rect().center())

    def close_pane(self, pane):
        self._host.panes.tick(self._host.panes.rows[pane], False)
        self.wait()

    # The routes

    def route(self, pane=0):
        """The pane's `Result`, or None if it has not searched."""
        search = self._search(pane)
        return search.result if search else None

    @property
    def routes(self):
        return [self.route(pane) for pane in range(len(self.panes))]

    def searched_with(self, pane=0):
        """The `Options` that gave the pane's route."""
        return self._search(pane).options

    def settled_costs(self, pane=0):
        """The cost of the state that each step settles."""
        trace = self._search(pane).trace
        return trace.cost[trace.taken]

    def route_share(self, pane=0):
        """How much of the route is drawn, from 0 to 1."""
        return self._host.playback.route_share(self._search(pane))

    def watch_pane(self, pane):
        """Returns a list that gains the pane's route and `route_share` whenever the picture changes."""
        seen = []
        self._host.scenes.changed.connect(lambda: seen.append((self.route(pane), self.route_share(pane))))
        return seen

    def caption(self, step):
        """Title, counts and warning, as an exported picture of this step has them."""
        return caption_of(self._host.searches.answer, self._search(), step)

    # The timeline

    @property
    def step(self):
        """How many steps the first pane has done."""
        return self.step_in(0)

    def step_in(self, pane):
        return self._host.playback.position(self._search(pane))

    def step_count(self, pane=0):
        return self._search(pane).trace.steps

    @property
    def is_playing(self):
        return self._host.playback.playing

    @property
    def playhead(self):
        """Where the timeline stands: at a step or a cost, by its axis."""
        return self._host.playback.cursor

    @property
    def timeline_share(self):
        """Where the slider stands, from 0 to 1."""
        slider = self._field("Timeline")
        return slider.value() / slider.maximum()

    def move_playhead(self, to):
        self._host.playback.move_to(to)
        self.wait()

    def click_middle_of_timeline(self):
        slider = self._field("Timeline")
        self._click_on(slider, self._pixel((slider.width() / 2, slider.height() / 2)))

    def pause_halfway_through_drawing_the_route(self):
        self._host.playback.seek(1)
        self._host.playback.reveal = 0.5

    def drag_chart_cursor(self, to):
        line = self._part(QueueChart).cursor_line
        line.setValue(to)
        line.sigDragged.emit(line)
        self.wait()

    # The study

    @property
    def study(self):
        """The `Experiment` that the study shows, or None."""
        return self._part(StudyWindow).experiment

    def click_in_study(self, x, y):
        """At these values in the plot of settled states."""
        plot = self._part(StudyWindow).plots["settled"]
        pixel = plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(x, y)))
        self._click_on(plot.viewport(), pixel)
