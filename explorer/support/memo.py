"""Values that are worked out from an object when first needed, and go when it goes."""

from collections.abc import Callable
from threading import Lock
from typing import Any, Generic, TypeVar
from weakref import WeakKeyDictionary

Value = TypeVar("Value")


class Derived(Generic[Value]):
    """Decorates a function whose result depends on its first argument alone, and does not refer to it."""

    def __init__(self, build: Callable[..., Value]) -> None:
        self._build = build
        self._values: WeakKeyDictionary[Any, Value] = WeakKeyDictionary()
        self._building = Lock()

    def __call__(self, source: Any, *helpers: Any) -> Value:
        if source not in self._values:
            with self._building:
                if source not in self._values:
                    self._values[source] = self._build(source, *helpers)
        return self._values[source]

    def is_ready(self, source: Any) -> bool:
        return source in self._values
