"""All that is said about one moment of a search. The sidebar and the slides both show just this."""

from collections.abc import Sequence
from typing import NamedTuple

from explorer.model.search.pane_search import PaneSearch
from explorer.model.steps.narration import Narration, exit_rows, narrate
from explorer.model.steps.pseudocode import CodeLine, pseudocode
from explorer.model.steps.queues import QueueTable, best_so_far, queue_tables, whose_turn


class Board(NamedTuple):
    narration: Narration
    code: Sequence[CodeLine]
    queues: Sequence[QueueTable]
    turn: str  # which side is next, and why; may be empty
    best: str  # a line on the best route so far; may be empty
    exits: Sequence[tuple[str, str]]  # a row for each of the narration's tried exits


def board_at(search: PaneSearch, position: int, most_waiting: int, conceal_order: bool = False) -> Board:
    return Board(
        narrate(search, position),
        pseudocode(search),
        queue_tables(search, position, most_waiting, conceal_order),
        "" if conceal_order else whose_turn(search, position),
        best_so_far(search, position),
        exit_rows(search, position),
    )
