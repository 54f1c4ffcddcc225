"""Shortest paths under forbidden turns. The names in `__all__` are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from explorer.engine.router import Router
    from explorer.formats.files import load, save
    from explorer.support.errors import InputError

__all__ = ["InputError", "Router", "load", "save"]

_HOMES = {
    "InputError": "support.errors",
    "Router": "engine.router",
    "load": "formats.files",
    "save": "formats.files",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that help and usage errors need not wait for the compiler.
    if name not in _HOMES:
        raise AttributeError(f"module 'explorer' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"explorer.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
