"""Edits as commands. They name nodes and edges by id, so they outlive any renumbering.

Old journals of unsaved edits store the names of these classes and of their fields.
"""

from dataclasses import dataclass

EdgeIds = tuple[int, ...]


@dataclass(frozen=True)
class _OnRun:
    run: EdgeIds


@dataclass(frozen=True)
class Ban(_OnRun):
    def __str__(self) -> str:
        return f"ban {_run_name(self.run)}"


@dataclass(frozen=True)
class Allow(_OnRun):
    def __str__(self) -> str:
        return f"allow {_run_name(self.run)}"


@dataclass(frozen=True)
class SetPrice(_OnRun):
    """A turn cost, or the price of a longer run. 0 removes it."""

    cost: float

    def __str__(self) -> str:
        return f"price {_run_name(self.run)} at {self.cost:g}"


@dataclass(frozen=True)
class SetCost:
    edge: int
    cost: float

    def __str__(self) -> str:
        return f"set the cost of e{self.edge} to {self.cost:g}"


@dataclass(frozen=True)
class SetAccess:
    edge: int
    access: int  # OPEN, DESTINATION or CLOSED

    def __str__(self) -> str:
        return f"{('open', 'keep through traffic off', 'close')[self.access]} e{self.edge}"


@dataclass(frozen=True)
class SetUturns:
    policy: str

    def __str__(self) -> str:
        return f"set U-turns to {self.policy}"


@dataclass(frozen=True)
class AddNode:
    """Adds a node at the graph's own coordinates. A graph without any takes those of its automatic layout."""

    node: int
    x: float
    y: float
    label: str = ""

    def __str__(self) -> str:
        return f"add n{self.node}"


@dataclass(frozen=True)
class MoveNode:
    node: int
    x: float
    y: float

    def __str__(self) -> str:
        return f"move n{self.node}"


@dataclass(frozen=True)
class LabelNode:
    node: int
    label: str  # empty removes it

    def __str__(self) -> str:
        return f"label n{self.node}"


@dataclass(frozen=True)
class DeleteNode:
    """Deletes a node and its edges."""

    node: int

    def __str__(self) -> str:
        return f"delete n{self.node}"


@dataclass(frozen=True)
class AddEdge:
    edge: int
    tail: int
    head: int
    cost: float = 1.0

    def __str__(self) -> str:
        return f"add e{self.edge} from n{self.tail} to n{self.head}"


@dataclass(frozen=True)
class DeleteEdge:
    """Deletes an edge, and the bans and prices that name it."""

    edge: int

    def __str__(self) -> str:
        return f"delete e{self.edge}"


Command = (
    Ban
    | Allow
    | SetPrice
    | SetCost
    | SetAccess
    | SetUturns
    | AddNode
    | MoveNode
    | LabelNode
    | DeleteNode
    | AddEdge
    | DeleteEdge
)


def edges_named(command: Command) -> EdgeIds:
    if isinstance(command, _OnRun):
        return command.run
    return (command.edge,) if isinstance(command, SetCost | SetAccess | AddEdge | DeleteEdge) else ()


def nodes_named(command: Command) -> tuple[int, ...]:
    if isinstance(command, AddEdge):
        return command.tail, command.head
    return (command.node,) if isinstance(command, AddNode | MoveNode | LabelNode | DeleteNode) else ()


def _run_name(run: EdgeIds) -> str:
    return " → ".join(f"e{edge}" for edge in run)
