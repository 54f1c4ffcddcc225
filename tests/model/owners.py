"""Drives the owners of the window's state without a window."""

import time
from collections import Counter
from functools import partial

import pytest
from psygnal import Signal

from explorer.engine.engine import Engine
from explorer.engine.trip import trip_named
from explorer.model.document.setup import Setup
from explorer.model.workspace.owners import Owners


class Driven(Owners):
    """`heard` counts each signal, by names such as "panes.activated"."""

    def __init__(self):
        super().__init__(lambda: None)
        self.heard = Counter()
        for name, signal in self.signals().items():
            signal.connect(partial(self.heard.update, [name]), max_args=0)

    def signals(self):
        found = {
            f"{owner_name}.{name}": getattr(owner, name)
            for owner_name, owner in vars(self).items()
            for name, member in vars(type(owner)).items()
            if isinstance(member, Signal)
        }
        for owner_name in ("selection", "hover"):
            events = getattr(self, owner_name).events
            found |= {f"{owner_name}.{name}": events[name] for name in events}
        return found

    def wait(self):
        deadline = time.monotonic() + 300
        while self.jobs.busy():
            assert time.monotonic() < deadline, list(self.jobs.running())
            self.jobs.deliver()
            time.sleep(0.001)

    def open(self, sample, setup=None):
        self.storage.open(f"sample:{sample}", setup or Setup())
        self.wait()
        self.heard.clear()

    def go(self, source, target):
        self.editor.set_trip(trip_named(self.panes.graph, [source], [target]))

    @property
    def texts(self):
        return [message.text for message in self.messages.shown]

    @property
    def methods(self):
        return [contestant.options.method for contestant in self.panes.shown]

    @property
    def vehicles(self):
        return [contestant.profile.vehicle for contestant in self.panes.shown]

    def assert_up_to_date(self):
        """Each pane shows a search of its own graph, method and trip, as a new engine would find it."""
        self.wait()
        trip = self.document.trip
        if not trip.complete:
            assert self.searches.answer is None
            return
        assert self.searches.answer, self.texts
        assert self.searches.answer.trip == trip
        for contestant in self.panes.shown:
            search = self.searches.of(contestant)
            graph = self.panes.engines_of(contestant).graph
            assert search is not None
            assert search.graph is graph
            assert search.options == contestant.options
            fresh = Engine(graph, contestant.options).query(trip)
            assert search.result.cost == pytest.approx(fresh.cost, rel=1e-12)  # shortcuts add in any order
