"""One step of a search in plain words, and which lines of the pseudocode it ran."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from explorer.engine.search.labels import NONE
from explorer.engine.search.trace import Search
from explorer.graph import rules
from explorer.model.rules.junctions import run_place
from explorer.model.search.pane_search import PaneSearch
from explorer.model.steps import entries, queues, ways
from explorer.model.steps.pseudocode import CodePart, rulings
from explorer.model.steps.steps import ExitOutcome, SearchEnd, Step, TriedExit, roads_of, step_at
from explorer.model.steps.ways import TurnRule
from explorer.support.text import number

_MOST_NAMED = 3
_MOST_NAMED_ON_A_MAP = 2  # whose ids are long
_MOST_DISPLACED = 2


class _Wording(NamedTuple):
    part: CodePart
    one: str  # in a sentence, after the road's name
    several: str


_WORDINGS = {
    ExitOutcome.REFUSED: _Wording(CodePart.SKIP, "going on by {} is banned", "going on by {} is banned"),
    ExitOutcome.CLOSED: _Wording(CodePart.EXITS, "{} is closed", "{} are closed"),
    ExitOutcome.DESTINATION_ONLY: _Wording(
        CodePart.EXITS, "{} leaves a destination-only area", "{} leave a destination-only area"
    ),
    ExitOutcome.NOT_ITS_EXIT: _Wording(
        CodePart.SKIP, "{} belongs to another label", "{} belong to other labels"
    ),
    ExitOutcome.DOWNWARD: _Wording(CodePart.EXITS, "{} leads down in rank", "{} lead down in rank"),
    ExitOutcome.LEFT_OUT: _Wording(
        CodePart.EXITS, "{} is left out by the speed-up", "{} are left out by the speed-up"
    ),
    ExitOutcome.RULED_OUT: _Wording(CodePart.PRUNE, "{} is ruled out", "{} are ruled out"),
    ExitOutcome.QUEUED: _Wording(CodePart.QUEUE, "queue {}", "queue {}"),
    ExitOutcome.NO_BETTER: _Wording(CodePart.DISCARD, "{} gives {}", "{} give {}"),
}
# The lines that a step may have run, from the one that says most about it.
_TELLING = (
    CodePart.END,
    CodePart.ARRIVE,
    CodePart.STALL,
    CodePart.MEET,
    CodePart.SKIP,
    CodePart.PRUNE,
    CodePart.QUEUE,
    CodePart.DISCARD,
    CodePart.TAKE,
)


class Narration(NamedTuple):
    sentence: str
    current: CodePart  # the line that says most about this step
    ran: Sequence[CodePart] = ()
    tried: Sequence[TriedExit] = ()


def narrate(search: PaneSearch, position: int) -> Narration:
    if not position:
        return Narration(_opening(search), CodePart.START)
    step = step_at(search, position)
    ran = {CodePart.LOOP, CodePart.TAKE, *map(part_of, step.tried)}
    if step.tried:
        ran.add(CodePart.EXITS)
    if step.stall:
        ran.add(CodePart.STALL)
    rule = ways.turn_rule(search.options)
    if step.ways or (step.ending == SearchEnd.ARRIVED and rule == TurnRule.FORWARD_ONLY):
        ran.add(CodePart.ARRIVE if rule in (TurnRule.FORWARD_ONLY, TurnRule.LOWEST_RANK) else CodePart.MEET)
    if step.ending in (SearchEnd.EXHAUSTED, SearchEnd.UNBEATABLE):
        ran.add(CodePart.END)
    current = next(part for part in _TELLING if part in ran)
    return Narration(_sentence(search, step, position), current, tuple(ran), step.tried)


def numbered(narration: Narration, position: int) -> str:
    return f"Step {position:,}. {narration.sentence}" if position else narration.sentence


def part_of(tried: TriedExit) -> CodePart:
    return _WORDINGS[tried.outcome].part


def _listed(items: Sequence[str], count: int = 0) -> str:
    """`count` is how many there are, if only the first are given."""
    if (count := count or len(items)) > _MOST_NAMED + 1:
        items = [*items[:_MOST_NAMED], f"{count - _MOST_NAMED} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _with_cost(search: PaneSearch, label: int) -> str:
    return f"{entries.title(search, label)} at {number(search.trace.cost.item(label))}"


def link_name(search: PaneSearch, link: int) -> str:
    if link >= NONE:
        return "dummy arc" if link == NONE else search.graph.edge_name(link)
    return f"shortcut {entries.edge_names(search.graph, roads_of(search, link))}".rstrip()


def _opening(search: PaneSearch) -> str:
    forward, backward = (
        _listed([_with_cost(search, label) for label in queues.waiting(search, 0, side).tolist()])
        for side in (False, True)
    )
    if not forward:
        return "The trip needs no search." if search.result.found else "Nothing leads on from the source."
    if backward:
        return f"Forward starts with {forward}; backward with {backward}."
    return f"The queue starts with {forward}."


def _sentence(search: PaneSearch, step: Step, position: int) -> str:
    trace = search.trace
    taken = _with_cost(search, step.label)
    if ways.is_steered(search.options):
        taken += f" ({number(trace.key.item(step.label))} with the estimate)"
    if rank := queues.rank_of(search, step.label):
        taken += f" (rank {rank:,})"
    opening = "Take"
    if ways.turn_rule(search.options) != TurnRule.FORWARD_ONLY:
        opening = "Backward, take" if trace.backward[step.label] else "Forward, take"
    if step.ending == SearchEnd.ARRIVED:
        return (
            f"{opening} {taken}: it is at {_goal_name(search, step.part)}, so {_sequel(search, step.part)}."
        )
    clauses = [*_exit_clauses(search, step), *_displaced(search, step, position)[:_MOST_DISPLACED]]
    clauses = [*(clauses or [_dead_end(search, step)]), *_way_clauses(search, step)]
    if step.ending != SearchEnd.GOES_ON:
        clauses.append(f"{_why_it_ends(search, step, position)}, so {_sequel(search, step.part)}")
    return f"{opening} {taken}: {'; '.join(clauses)}."


def _dead_end(search: PaneSearch, step: Step) -> str:
    if step.part.trace.rank is not None:
        return "no way leads higher"
    return "there is no way to it" if search.trace.backward[step.label] else "it leads nowhere"


def _goal_name(search: PaneSearch, part: Search) -> str:
    is_stop = any(later.leg > part.leg for later in search.trace.searches)
    return f"stop {part.leg + 1}" if is_stop else "the target"


def _sequel(search: PaneSearch, part: Search) -> str:
    searches = search.trace.searches
    if later := searches[searches.index(part) + 1 :]:
        return "the next leg begins" if later[0].leg > part.leg else "the next search begins"
    return "the search stops" if search.result.found else "no route is found"


def _why_it_ends(search: PaneSearch, step: Step, position: int) -> str:
    rule = ways.turn_rule(search.options)
    if join := step.part.trace.table_join:
        ends = [entries.state_title(search, state) for state in (join.forward_state, join.backward_state)]
        return f"the table joins {ends[0]} to {ends[1]}, for {number(join.cost)} in all"
    if step.ending == SearchEnd.EXHAUSTED:
        empty = {TurnRule.FORWARD_ONLY: "the queue is", TurnRule.SHORTER_QUEUE: "a queue is"}
        return f"{empty.get(rule, 'both queues are')} empty"
    bound = ways.bound_at(search, step.part, position)
    if rule == TurnRule.FORWARD_ONLY and search.trace.key[step.label] >= bound and not step.ways:
        return f"this step was spare, as an outdated entry hid that nothing can beat {number(bound)}"
    return f"nothing left can beat {number(bound)}"


def _exit_clauses(search: PaneSearch, step: Step) -> Iterator[str]:
    if step.stall:
        total = search.trace.cost.item(step.stall.label) + step.stall.arc_cost
        higher = _with_cost(search, step.stall.label)
        yield f"the higher {higher} reaches it for {number(total)}, so it stalls"
    in_vain = "no new exit" if search.trace.allowed_exits else "nothing better"
    for outcome, wording in _WORDINGS.items():
        tried = [each for each in step.tried if each.outcome == outcome]
        if len(tried) > _MOST_NAMED_ON_A_MAP and not search.atlas.is_diagram:
            noun = "entries" if outcome == ExitOutcome.QUEUED else "ways"
            yield wording.several.format(f"{len(tried):,} {noun}", in_vain)
        elif tried:
            name = _gain if outcome == ExitOutcome.QUEUED else _exit_name
            names = _listed([name(search, step, each) for each in tried[: _MOST_NAMED + 1]], len(tried))
            yield (wording.one if len(tried) == 1 else wording.several).format(names, in_vain)
    if broken := [each.edge for each in step.tried if each.ban and each.outcome == ExitOutcome.QUEUED]:
        yield f"the ban on {_listed([link_name(search, edge) for edge in broken])} is ignored"


def _exit_name(search: PaneSearch, step: Step, tried: TriedExit) -> str:
    """Returns the road's name, or the entry's where the road does not tell one arc from another."""
    if tried.head != NONE and (tried.edge < 0 or search.trace.backward[step.label]):
        towards = "from" if search.trace.backward[step.label] else "to"
        return f"the way {towards} {entries.state_title(search, tried.head)}"
    return search.graph.edge_name(tried.edge)


def _gain(search: PaneSearch, step: Step, tried: TriedExit) -> str:
    turning = f" ({number(tried.turn_cost)} of it for the turn)" if tried.turn_cost else ""
    return _with_cost(search, tried.label) + turning + (" by a shortcut" if tried.edge < NONE else "")


def _way_clauses(search: PaneSearch, step: Step) -> Iterator[str]:
    for way in step.ways[-1:]:
        if way.other_label == NONE:
            yield f"it reaches {_goal_name(search, step.part)} for {queues.way_sum(search, way)}"
        else:
            yield f"the sides meet at {entries.title(search, way.label)}, {queues.way_sum(search, way)}"


def _displaced(search: PaneSearch, step: Step, position: int) -> list[str]:
    """Returns clauses on what the new entries took from others in the queue."""
    trace, first = step.part.trace, step.part.first_label
    position -= step.part.first_step
    made_before, made, clauses = trace.made_by(position - 1), trace.made_by(position), []
    for state in dict.fromkeys(each.head for each in step.tried if each.outcome == ExitOutcome.QUEUED):
        for label in entries.labels_for(search, state, step.label, first + made):
            own = label - first
            if trace.left_at[own] == position < trace.settled_at[own]:
                clauses.append(f"{_with_cost(search, label)} leaves the queue")
            elif trace.allowed_exits and trace.left_at[own] > position:
                held = trace.allowed_exits(own, made_before)
                if lost := [edge for edge in held if edge not in trace.allowed_exits(own, made)]:
                    exits = _listed([link_name(search, edge) for edge in lost])
                    clauses.append(f"{_with_cost(search, label)} loses its exit by {exits}")
    return clauses


def exit_rows(search: PaneSearch, position: int) -> list[tuple[str, str]]:
    """Returns each road of the step, and what became of it."""
    if not position:
        return []
    step = step_at(search, position)
    return [
        ("⊘ " * bool(tried.ban) + link_name(search, tried.edge), _outcome_text(search, step, tried))
        for tried in step.tried
    ]


def _outcome_text(search: PaneSearch, step: Step, tried: TriedExit) -> str:
    graph = search.graph
    ban = f"{run_place(graph, tried.ban.edges)} ({rules.origin(graph, tried.ban.ban)})" if tried.ban else ""
    if tried.outcome == ExitOutcome.REFUSED:
        return f"banned: {ban}"
    if tried.head == NONE or tried.outcome == ExitOutcome.NOT_ITS_EXIT:
        return _WORDINGS[tried.outcome].one.removeprefix("{} ").removeprefix("is ")
    so_far = search.trace.cost.item(step.label)
    turning = f" + {number(tried.turn_cost)} to turn" if tried.turn_cost else ""
    total = (
        f"{number(so_far)}{turning} + {number(tried.cost - tried.turn_cost)} = {number(so_far + tried.cost)}"
    )
    return f"{total}: {_result(search, tried)}" + f", ignoring the ban {ban}" * bool(ban)


def _result(search: PaneSearch, tried: TriedExit) -> str:
    if tried.outcome == ExitOutcome.QUEUED:
        queued = f"queued {entries.title(search, tried.label)}"
        if ways.is_steered(search.options):
            return f"{queued}, estimate {number(queues.estimate_of(search, tried.label))}"
        rank = queues.rank_of(search, tried.label)
        return f"{queued}, rank {rank:,}" if rank else queued
    head = entries.state_title(search, tried.head)
    if tried.outcome == ExitOutcome.RULED_OUT:
        return f"{head} is ruled out, as {rulings(search)}"
    return (
        f"wins no exit of {head}"
        if tried.label == NONE
        else f"no better than {_with_cost(search, tried.label)}"
    )
