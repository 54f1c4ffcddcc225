"""One step of a search in plain words, and which lines of the pseudocode it ran."""

from collections.abc import Sequence
from typing import NamedTuple

from explorer.engine.catalogue import SPEEDUPS
from explorer.engine.search.labels import NONE
from explorer.graph import rules
from explorer.model.rules.junctions import node_title, run_place
from explorer.model.search.pane_search import PaneSearch
from explorer.model.steps import entries
from explorer.model.steps.pseudocode import CodePart, is_steered
from explorer.model.steps.step_facts import labels_on
from explorer.model.steps.steps import ExitOutcome, SearchEnd, Step, TriedExit, queue_head, step_at
from explorer.support.text import number

_MOST_NAMED = 3
_PARTS = {
    ExitOutcome.QUEUED: CodePart.QUEUE,
    ExitOutcome.USELESS: CodePart.DISCARD,
    ExitOutcome.REFUSED: CodePart.SKIP,
    ExitOutcome.CLOSED: CodePart.DISCARD,
    ExitOutcome.NOT_ITS_EXIT: CodePart.SKIP,
}


class Narration(NamedTuple):
    sentence: str
    current: CodePart  # the line that says most about this step
    ran: Sequence[CodePart] = ()
    tried: Sequence[TriedExit] = ()


class QueueRow(NamedTuple):
    cost: str
    node: str
    via: str
    remark: str  # a label's exits, or what the entry is ordered by


def narrate(search: PaneSearch, position: int) -> Narration:
    if not position:
        starts = [_with_cost(search, label) for label in search.trace.queue_at(0).tolist()]
        if not starts:
            return Narration("No road leads out of the source.", CodePart.START)
        return Narration(f"The queue starts with {_listed(starts)}.", CodePart.START)
    step = step_at(search, position)
    ran = [CodePart.LOOP, CodePart.TAKE, *map(part_of, step.tried)]
    if step.tried:
        ran.append(CodePart.EXITS)
    if step.ending != SearchEnd.GOES_ON:
        ran.append(CodePart.GIVE_UP if step.ending == SearchEnd.EXHAUSTED else CodePart.STOP)
    telling = (CodePart.GIVE_UP, CodePart.STOP, CodePart.SKIP, CodePart.QUEUE, CodePart.DISCARD)
    current = next((part for part in telling if part in ran), CodePart.TAKE)
    return Narration(_sentence(search, step, position), current, ran, step.tried)


def part_of(tried: TriedExit) -> CodePart:
    return _PARTS[tried.outcome]


def _listed(items: Sequence[str]) -> str:
    if len(items) > _MOST_NAMED + 1:
        items = [*items[:_MOST_NAMED], f"{len(items) - _MOST_NAMED} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _with_cost(search: PaneSearch, label: int) -> str:
    return f"{entries.title(search, label)} at {number(search.trace.cost.item(label))}"


def link_name(search: PaneSearch, edge: int) -> str:
    if edge >= 0:
        return search.graph.edge_name(edge)
    return "dummy arc" if edge == NONE else "shortcut"


def _sentence(search: PaneSearch, step: Step, position: int) -> str:
    trace = search.trace
    taken = _with_cost(search, step.label)
    if is_steered(search):
        taken += f" ({number(trace.key.item(step.label))} with the estimate)"
    opening = f"From the target's side, take {taken}" if trace.backward[step.label] else f"Take {taken}"
    is_last_leg = not search.result.found or step.leg == len(search.result.legs) - 1
    if step.ending == SearchEnd.ARRIVED:
        if is_last_leg:
            return f"{opening}: it is at the target, so the search stops."
        return f"{opening}: it is at stop {step.leg + 1}, so the next leg begins."
    clauses = _clauses(search, step.tried) or ["it leads nowhere new"]
    clauses += _displaced(search, step, position)
    if step.ending == SearchEnd.EXHAUSTED:
        clauses.append("the queue has nothing more to offer, so no route is found")
    elif step.ending == SearchEnd.UNBEATABLE:
        outcome = "the search stops" if is_last_leg else "the next leg begins"
        clauses.append(f"nothing left can beat the best way found, so {outcome}")
    return f"{opening}: {'; '.join(clauses)}."


def _clauses(search: PaneSearch, tried: list[TriedExit]) -> list[str]:
    def about(outcome: ExitOutcome, one: str, several: str) -> str:
        names = [link_name(search, each.edge) for each in tried if each.outcome == outcome]
        return (one if len(names) == 1 else several).format(_listed(names)) if names else ""

    queued = [each for each in tried if each.outcome == ExitOutcome.QUEUED]
    broken = [link_name(search, each.edge) for each in queued if each.ban]
    useless = "no new exit" if search.trace.allowed_exits else "nothing better"
    skipped = SPEEDUPS[search.options.speedup].prepares
    clauses = [
        about(ExitOutcome.REFUSED, "going on by {} is banned", "going on by {} is banned"),
        about(ExitOutcome.CLOSED, "{} is closed", "{} are closed"),
        about(ExitOutcome.NOT_ITS_EXIT, "{} belongs to a cheaper label", "{} belong to cheaper labels"),
        f"queue {_listed([_gain(search, each) for each in queued])}" if queued else "",
        f"the ban on {_listed(broken)} is ignored" if broken else "",
        about(ExitOutcome.USELESS, "{} is no better or ruled out", "{} are no better or ruled out")
        if skipped
        else about(ExitOutcome.USELESS, f"{{}} gives {useless}", f"{{}} give {useless}"),
    ]
    return list(filter(None, clauses))


def _displaced(search: PaneSearch, step: Step, position: int) -> list[str]:
    """Returns clauses on what the new entries took from dearer ones in the queue."""
    trace, clauses = search.trace, []
    made = trace.made_by(position - 1)
    for node in dict.fromkeys(trace.node.item(each.label) for each in step.tried if each.label != NONE):
        labels = labels_on(search, node)
        for label in labels[(labels < made) & (trace.left_at[labels] >= position)].tolist():
            if trace.left_at[label] == position < trace.settled_at[label]:
                clauses.append(f"the dearer {_with_cost(search, label)} leaves the queue")
            elif trace.allowed_exits:
                kept = trace.allowed_exits(label, trace.made_by(position))
                if lost := [edge for edge in trace.allowed_exits(label, made) if edge not in kept]:
                    exits = _listed([link_name(search, edge) for edge in lost])
                    clauses.append(f"the dearer {_with_cost(search, label)} loses its exit by {exits}")
    return clauses[:2]


def _gain(search: PaneSearch, tried: TriedExit) -> str:
    turning = f" ({number(tried.turn_cost)} of it for the turn)" if tried.turn_cost else ""
    return _with_cost(search, tried.label) + turning + (" by a shortcut" if tried.edge < NONE else "")


def outcome_text(search: PaneSearch, step_label: int, tried: TriedExit) -> str:
    """Returns what became of one exit, with the sum of its costs."""
    graph, trace = search.graph, search.trace
    ban = f"{run_place(graph, tried.ban.edges)} ({rules.origin(graph, tried.ban.ban)})" if tried.ban else ""
    if tried.outcome == ExitOutcome.REFUSED:
        return f"banned: {ban}"
    if tried.outcome == ExitOutcome.CLOSED:
        return "closed"
    if tried.outcome == ExitOutcome.NOT_ITS_EXIT:
        return "left to a cheaper label"
    so_far = trace.cost.item(step_label)
    if tried.outcome == ExitOutcome.QUEUED:
        total = trace.cost.item(tried.label)
        result = f"queued {entries.title(search, tried.label)}"
    else:
        total = so_far + tried.turn_cost + graph.network.cost.item(tried.edge)
        result = "opens no new exit" if trace.allowed_exits else "no better"
        result += ", or ruled out" if SPEEDUPS[search.options.speedup].prepares else ""
    turning = f" + {number(tried.turn_cost)} to turn" if tried.turn_cost else ""
    driving = round(total - so_far - tried.turn_cost, 9) + 0.0
    text = f"{number(so_far)}{turning} + {number(driving)} = {number(total)}: {result}"
    return f"{text}, ignoring the ban {ban}" if ban else text


def queue_rows(search: PaneSearch, position: int, most: int) -> list[QueueRow]:
    return [_queue_row(search, label, position) for label in queue_head(search, position, most).tolist()]


def _queue_row(search: PaneSearch, label: int, position: int) -> QueueRow:
    graph, trace = search.graph, search.trace
    edge = trace.edge.item(label)
    came_by = "start" if edge == NONE and trace.parent[label] == NONE else link_name(search, edge)
    remark = number(trace.key.item(label)) if is_steered(search) else ""
    if trace.allowed_exits:
        exits = trace.allowed_exits(label, trace.made_by(position))
        remark = "{" + entries.edge_names(graph, exits, ", ") + "}"
    kind = entries.kind_of(search, label)
    node = "dummy" if kind == entries.EntryKind.DUMMY else node_title(graph, trace.node.item(label))
    return QueueRow(
        number(trace.cost.item(label)),
        f"{node} (copy)" if kind == entries.EntryKind.COPY else node,
        f"{came_by} (backward)" if trace.backward[label] else came_by,
        remark,
    )


def remark_heading(search: PaneSearch) -> str:
    """Returns the heading of the queue's last column."""
    if search.trace.allowed_exits:
        return "Allowed exits"
    return "With estimate" if is_steered(search) else ""
