"""How the maps are drawn. Each field has a signal in `events`."""

from dataclasses import dataclass
from enum import StrEnum, auto
from typing import ClassVar

from psygnal import SignalGroupDescriptor

# The layers that the user can switch off, by the names under which the settings store them.
SWITCHES = ("search", "background", "labels", "bans", "policy_uturns", "prepared", "legend", "within")


class View(StrEnum):
    """What the roads' colours say in the Compare workspace."""

    SEARCH = auto()
    DIFFERENCE = auto()
    HEAT = auto()


@dataclass
class Display:
    events: ClassVar[SignalGroupDescriptor] = SignalGroupDescriptor()

    view: View = View.SEARCH
    search: bool = True
    background: bool = True
    labels: bool = True
    bans: bool = True
    policy_uturns: bool = False
    prepared: bool = False
    legend: bool = True
    within: bool = True  # a lone pin colours the roads by their cost
    type_scale: float = 1.0
