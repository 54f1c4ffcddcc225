"""Shortest paths under forbidden turns. The names in `__all__` are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from explorer.engine.result import Result
    from explorer.engine.router import Router
    from explorer.formats.files import load
    from explorer.formats.networks.in_memory import from_edges, from_networkx
    from explorer.formats.saving import save
    from explorer.graph.graph import Graph
    from explorer.support.errors import InputError

__version__ = "1.2.0"
__all__ = ["Graph", "InputError", "Result", "Router", "from_edges", "from_networkx", "load", "save"]

_HOMES = {
    "Graph": "graph.graph",
    "InputError": "support.errors",
    "Result": "engine.result",
    "Router": "engine.router",
    "from_edges": "formats.networks.in_memory",
    "from_networkx": "formats.networks.in_memory",
    "load": "formats.files",
    "save": "formats.saving",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that help and usage errors need not wait for the compiler.
    if name not in _HOMES:
        raise AttributeError(f"module 'explorer' has no attribute {name!r}")
    if name != "InputError":
        import_module("explorer.support.dispatch").start_quickly_from_now_on()
    globals()[name] = getattr(import_module(f"explorer.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
