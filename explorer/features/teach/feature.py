"""Adds the steps, the working graph, predicting and the lessons' captions to the window."""

from functools import partial

from PySide6.QtWidgets import QWidget

from explorer.features.teach.caption_bar import CaptionBar
from explorer.features.teach.logic.predictor import PREDICT, Predictor
from explorer.features.teach.morphs import Morphs
from explorer.features.teach.predict_tool import PredictTool
from explorer.features.teach.steps_tab import StepsTab
from explorer.model.document.setup import Workspace
from explorer.ui.host.commands import Command
from explorer.ui.host.host import Host

_TAB = "Steps"


def register(host: Host) -> None:
    panes, mode, searches, playback = host.panes, host.mode, host.searches, host.playback
    predictor = Predictor(panes, searches, playback, mode)
    morphs = Morphs(host.window, host.jobs, host.document, panes, searches, playback, mode, host.camera)

    def flip_working_graph() -> None:
        if mode.workspace is Workspace.TURNS:
            mode.enter(Workspace.ROUTE)
        panes.show_working_graph(panes.active_row, not panes.active.shows_working_graph)

    def predict() -> None:
        host.sidebar.show_tab(_TAB)
        mode.toggle(PREDICT)
        if predictor.is_on and (search := searches.active) and not search.atlas.is_diagram:
            waiting = search.trace.queue_at(playback.position(search))
            host.camera.show(search.atlas.position[search.trace.node[waiting]])

    def steps_tab() -> QWidget:
        titles = {PREDICT: "Predict", "working": "Working graph", "blocked": "Next ban"}
        buttons = [host.commands.button(name, title) for name, title in titles.items()]
        return StepsTab(panes, searches, playback, predictor, host.selection, host.hover, buttons)

    host.commands.add(
        Command(
            PREDICT,
            "Predict the next step",
            predict,
            "Q",
            host.has_answer,
            lambda: predictor.is_on,
            "Pauses, and lets you click what is settled next.",
        ),
        Command(
            "working",
            "Show the working graph",
            flip_working_graph,
            "K",
            host.is_open,
            lambda: panes.active.shows_working_graph,
            "Turns this pane's roads into the graph that its method really searches, and back.",
        ),
    )
    host.sidebar.add_tab(Workspace.COMPARE, _TAB, steps_tab)
    host.above_maps.addWidget(
        CaptionBar(host.document, panes, searches, playback, predictor, partial(host.sidebar.show_tab, _TAB))
    )
    tool = PredictTool(predictor, panes)
    host.tools.add(tool, PREDICT)
    host.scenes.add_layers(morphs.layers)
    host.scenes.add_layers(tool.layers)
    morphs.changed.connect(host.scenes.redraw)
    predictor.changed.connect(host.scenes.redraw)
