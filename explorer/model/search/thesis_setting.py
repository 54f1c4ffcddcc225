"""The thesis's setting: bans alone, with no turn costs, and U-turns anywhere. It changes no document."""

from dataclasses import replace

from explorer.graph.prices import Prices
from explorer.model.document.engines import Engines
from explorer.support.memo import memo


def in_thesis_setting(engines: Engines) -> Engines:
    """Returns those for the same roads and bans in that setting, and the same ones each time."""
    graph = engines.graph
    return _with_bans_alone(engines) if graph.prices.size or graph.uturns != "anywhere" else engines


@memo
def _with_bans_alone(engines: Engines) -> Engines:
    return Engines(replace(engines.graph, prices=Prices(), uturns="anywhere"), engines)
