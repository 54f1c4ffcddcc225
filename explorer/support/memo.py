"""The one cache in memory: values that are worked out from an object, and go when it goes."""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, Generic, TypeVar
from weakref import WeakKeyDictionary

Value = TypeVar("Value")


class Memo(Generic[Value]):
    """A function that remembers its results. They belong to its first argument, and must not refer to it."""

    def __init__(self, build: Callable[..., Value], key: Callable[..., Hashable] | None, keep: int) -> None:
        self._build = build
        self._key = key
        self._keep = keep
        self._values: WeakKeyDictionary[Any, dict[Hashable, Value]] = WeakKeyDictionary()
        self._lock = Lock()

    def __call__(self, owner: Any, *arguments: Any) -> Value:
        key = self._key(*arguments) if self._key else None
        try:
            return self._values[owner][key]
        except KeyError:
            pass
        if self._key:
            return self._remember(owner, key, self._build(owner, *arguments))
        with self._lock:  # a value without a key may be large, so only one thread builds it
            if owner not in self._values:
                self._values[owner] = {None: self._build(owner, *arguments)}
        return self._values[owner][None]

    def _remember(self, owner: Any, key: Hashable, value: Value) -> Value:
        with self._lock:
            values = self._values.setdefault(owner, {})
            values[key] = value
            if len(values) > self._keep:
                del values[next(iter(values))]
        return value

    def is_ready(self, owner: Any) -> bool:
        return owner in self._values


def memo(build: Callable[..., Value]) -> Memo[Value]:
    """Decorates a function whose result depends on its first argument alone."""
    return Memo(build, None, 1)


def memo_by(key: Callable[..., Hashable], keep: int = 1) -> Callable[[Callable[..., Value]], Memo[Value]]:
    """Decorates a function whose result also depends on `key(*other_arguments)`. The latest `keep` stay."""
    return lambda build: Memo(build, key, keep)
