"""The trip, the panes, their routes, the timeline and the study."""

from typing import NamedTuple

from PySide6.QtCore import QPointF

from explorer.engine.catalogue import Options
from explorer.engine.trip import trip_named
from explorer.features.files.picture import caption_of
from explorer.model.messages import Change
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
        return self._session.trip

    @property
    def pins(self):
        """The names of the trip's places."""
        return Pins(*([str(place) for place in places] for places in self.trip))

    def set_trip(self, source, target, stops=()):
        """Each end is a name, or a list of names. The search is not replayed."""
        ends = [[end] if isinstance(end, str) else end for end in (source, target)]
        self._session.set_trip(trip_named(self.graph, *ends, stops), play=False)
        self.wait()

    # The panes

    @property
    def panes(self):
        """The `Options` that each pane asks for."""
        return self._session.panes

    @property
    def pane_profiles(self):
        return [layout.profile for layout in self._session.layouts]

    @property
    def working_panes(self):
        """The numbers of the panes that are switched to their working graph."""
        return set(self._session.working_panes)

    def compare(self, *methods):
        """Have exactly these panes. Each is the name of a method, or `Options`."""
        self._session.set_panes([Options(each) if isinstance(each, str) else each for each in methods])
        self.wait()

    def activate_pane(self, pane):
        self._session.activate_pane(pane)
        self.wait()

    def close_pane(self, pane):
        self._session.close_panes([pane])
        self.wait()

    # The routes

    def route(self, pane=0):
        """The pane's `Result`, or None if it has not searched."""
        run = self._session.run(pane)
        return run.result if run else None

    @property
    def routes(self):
        return [self.route(pane) for pane in range(len(self.panes))]

    def searched_with(self, pane=0):
        """The `Options` that gave the pane's route."""
        return self._session.run(pane).options

    def settled_costs(self, pane=0):
        """The cost of the state that each step settles."""
        trace = self._session.run(pane).trace
        return trace.cost[trace.taken]

    def route_share(self, pane=0):
        """How much of the route is drawn, from 0 to 1."""
        return self._session.playback.route_share(self._session.run(pane))

    def watch_pane(self, pane):
        """Returns a list that gains the pane's route and `route_share` whenever panes or time change."""
        seen = []
        changes = Change.TIME | Change.PANES
        self._session.listen(changes, lambda: seen.append((self.route(pane), self.route_share(pane))))
        return seen

    def caption(self, step):
        """Title, counts and warning, as an exported picture of this step has them."""
        return caption_of(self._session.answer, self._session.run(), step)

    # The timeline

    @property
    def step(self):
        """How many steps the first pane has done."""
        return self.step_in(0)

    def step_in(self, pane):
        return self._session.playback.position(self._session.run(pane))

    def step_count(self, pane=0):
        return self._session.run(pane).trace.steps

    @property
    def is_playing(self):
        return self._session.playback.playing

    @property
    def playhead(self):
        """Where the timeline stands: at a step or a cost, by its axis."""
        return self._session.playback.cursor

    @property
    def timeline_share(self):
        """Where the slider stands, from 0 to 1."""
        slider = self._field("Timeline")
        return slider.value() / slider.maximum()

    def move_playhead(self, to):
        self._stage.player.control(lambda playback: playback.move_to(to))

    def click_middle_of_timeline(self):
        slider = self._field("Timeline")
        self._click_on(slider, self._pixel((slider.width() / 2, slider.height() / 2)))

    def pause_halfway_through_drawing_the_route(self):
        def pause(playback):
            playback.seek(1)
            playback.reveal = 0.5

        self._stage.player.control(pause)

    def drag_chart_cursor(self, to):
        line = self._field("Queue size over the timeline").cursor_line
        line.setValue(to)
        line.sigDragged.emit(line)

    # The study

    @property
    def study(self):
        """The `Experiment` that the study shows, or None."""
        return self._window.study.experiment

    def click_in_study(self, x, y):
        """At these values in the plot of settled states."""
        plot = self._window.study.plots["settled"]
        pixel = plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(x, y)))
        self._click_on(plot.viewport(), pixel)
