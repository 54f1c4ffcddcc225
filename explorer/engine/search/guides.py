"""How a speed-up steers the one Dijkstra. Each part is a NamedTuple marked `with_methods`.

numba cannot pass a tuple without fields, so the parts that do nothing have an unused one.
"""

from typing import NamedTuple, Protocol

from explorer.support.jit import with_methods


class Potential(Protocol):
    def estimate(self, state: int) -> float:
        """A lower bound on the cost from this state to a goal, which is added to its key. May be infinite."""


class Pruning(Protocol):
    def admits(self, arc: int, head: int, cost: float) -> bool:
        """Whether `head` may get a label of this cost. `arc` is NONE for a start."""


class Observer(Protocol):
    def notice(self, state: int, arc: int, head: int, cost: float) -> None:
        """`head` gets a better label. `state` and `arc` are NONE for a start."""


@with_methods
class NoPotential(NamedTuple):
    unused: bool = False

    def estimate(self, state: int) -> float:
        return 0.0


@with_methods
class NoPruning(NamedTuple):
    unused: bool = False

    def admits(self, arc: int, head: int, cost: float) -> bool:
        return True


@with_methods
class NoObserver(NamedTuple):
    unused: bool = False

    def notice(self, state: int, arc: int, head: int, cost: float) -> None:
        pass


class Guide(NamedTuple):
    potential: Potential = NoPotential()
    pruning: Pruning = NoPruning()
    observer: Observer = NoObserver()


UNGUIDED = Guide()
