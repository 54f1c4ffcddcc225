"""The change to OpenStreetMap that a graph's edits amount to, and what became of each edit."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from explorer.formats.osm.edits import signs
from explorer.formats.osm.edits.effects import passes_barrier
from explorer.formats.osm.edits.finding import extract_of
from explorer.formats.osm.edits.rewriting import Rewrite, is_on_relations, rewrites, run_of
from explorer.formats.osm.edits.splitting import NO_VERSIONS, Cut, NeedsEditor, SplitWays, WayPart, cuts_for
from explorer.formats.osm.extract import Extract
from explorer.formats.osm.members import Move, sign_of
from explorer.graph import commands
from explorer.graph.edits.edit_list import edits_of, needless_edits
from explorer.graph.graph import Graph
from explorer.graph.source.work import Edit
from explorer.support.memo import memo
from explorer.support.text import plural

CREATE, MODIFY, DELETE = "create", "modify", "delete"
USE_AN_EDITOR, CONTAINED = "use an editor", "already there"
_ROLES = ("from", "via", "to")
_LONGEST_VALUE = 255  # OpenStreetMap's limit


class Outcome(NamedTuple):
    action: str  # one of the five above
    remark: str
    relation: int = 0  # the id of a mapped relation that it changes
    kept_u_turn: commands.EdgeIds = ()  # one that an `only_` forbade, and that gets a sign of its own


class Change(NamedTuple):
    ways: list[WayPart]
    relations: list[tuple[str, Move]]  # each with its action
    outcomes: dict[Edit, Outcome]

    @property
    def left_out(self) -> list[Edit]:
        return [edit for edit, outcome in self.outcomes.items() if outcome.action == USE_AN_EDITOR]

    @property
    def summary(self) -> str:
        split = sum(bool(way.version) for way in self.ways)
        splits = f" and splits {plural(split, 'way')}" if split else ""
        left_out = f" It leaves out {plural(len(self.left_out), 'edit')}." if self.left_out else ""
        return f"It changes {plural(len(self.relations), 'relation')}{splits}.{left_out}"


@memo
def change_for(graph: Graph) -> Change:
    """The graph must be an extract's. An edit is sent whole or not at all."""
    extract, edits = extract_of(graph), edits_of(graph)
    outcomes = {edit: Outcome(CONTAINED, "The source already says this.") for edit in needless_edits(graph)}
    for edit in edits:
        if edit not in outcomes and (reason := _not_a_sign(extract, edit)):
            outcomes[edit] = Outcome(USE_AN_EDITOR, reason)
    while True:
        sent = [edit for edit in edits if edit not in outcomes or outcomes[edit].action == CONTAINED]
        changes = rewrites(extract, sent)
        cuts, refused = _cuts(extract, changes)
        if not refused:
            break
        outcomes |= refused
    outcomes |= _outcomes(changes, cuts)
    unneeded = Outcome(USE_AN_EDITOR, "It changes an edit that cannot be sent.")
    split = SplitWays(extract, set().union(*cuts))
    ways = [part for parts in split.parts.values() for part in parts]
    relations = list(_relations(extract, changes, split))
    return Change(ways, relations, {edit: outcomes.get(edit, unneeded) for edit in edits})


def _not_a_sign(extract: Extract, edit: Edit) -> str:
    if not isinstance(edit.command, commands.Ban | commands.Allow):
        return "Only bans can be exported; make this change in an editor."
    if not is_on_relations(extract, edit):
        return "It uses a road that you drew; map that in an editor first."
    if passes_barrier(extract, edit):
        return "A barrier stands there; change that node's tags in an editor."
    return ""


def _cuts(extract: Extract, changes: Sequence[Rewrite]) -> tuple[list[set[Cut]], dict[Edit, Outcome]]:
    """Returns the cuts that each change needs, and the edits behind those that cannot be written."""
    cuts = []
    refused: dict[Edit, Outcome] = {}
    for before, after, edits in changes:
        try:
            if before and before.version <= 0:
                raise NeedsEditor(NO_VERSIONS)
            if after and max(map(len, after.tags.values())) > _LONGEST_VALUE:
                raise NeedsEditor("Its hours would not fit into a tag; word them in an editor.")
            cuts.append(cuts_for(extract, run_of(after)) if after and not after.members else set())
        except NeedsEditor as reason:
            refused |= dict.fromkeys(edits, Outcome(USE_AN_EDITOR, str(reason), before.id if before else 0))
    return cuts, refused


def _relations(extract: Extract, changes: Sequence[Rewrite], split: SplitWays) -> Iterator[tuple[str, Move]]:
    new_ids = count(int(extract.survey.restrictions.ids.min(initial=0)) - 1, -1)
    for before, after, _ in changes:
        if before and not after:
            yield DELETE, before
        elif after and after.members:
            yield MODIFY, after._replace(members=split.mended_members(after))
        elif after and before:
            others = before._replace(members=tuple(m for m in before.members if m.role.strip() not in _ROLES))
            yield (
                MODIFY,
                after._replace(members=split.members_for(run_of(after)) + split.mended_members(others)),
            )
        elif after:
            yield CREATE, after._replace(id=next(new_ids), members=split.members_for(run_of(after)))
    changed = {change.before.id for change in changes if change.before}
    for parent in {each.id: each for each in split.parents() if each.id not in changed}.values():
        if (members := split.mended_members(parent)) != parent.members:
            yield MODIFY, parent._replace(members=members)


def _outcomes(changes: Sequence[Rewrite], cuts: Sequence[set[Cut]]) -> dict[Edit, Outcome]:
    by_edit = defaultdict(list)
    for change, its_cuts in zip(changes, cuts, strict=True):
        for edit in change.edits:
            by_edit[edit].append((change, its_cuts))
    return {edit: _outcome(edit, *zip(*pairs, strict=True)) for edit, pairs in by_edit.items()}


def _outcome(edit: Edit, changes: Sequence[Rewrite], cuts: Sequence[set[Cut]]) -> Outcome:
    mapped = [change.before.id for change in changes if change.before]
    action = CREATE if not mapped else MODIFY if any(change.after for change in changes) else DELETE
    sentences = list(map(_sentence, changes))
    sentences += [f"Splits way {cut.way} at node {cut.node}." for cut in sorted(set().union(*cuts))]
    made = [run_of(change.after) for change in changes if change.after and not change.after.members]
    u_turns = [(run[0] + 1, run[1] + 1) for run in made if run[1:] == (run[0] ^ 1,)]
    kept_u_turn = u_turns[0] if u_turns and isinstance(edit.command, commands.Allow) else ()
    if kept_u_turn:
        sentences.append("The old sign also forbade the U-turn, which stays banned unless you allow it too.")
    return Outcome(action, " ".join(sentences), mapped[0] if mapped else 0, kept_u_turn)


def _sentence(change: Rewrite) -> str:
    before, after, _ = change
    if before and after:
        shorter = ", with fewer members" if 0 < len(after.members) < len(before.members) else ""
        return f"Changes relation {before.id} to {_rule_text(after)}{shorter}."
    if before:
        return f"Deletes relation {before.id} ({sign_of(before.tags)})."
    assert after is not None
    return f"Creates a relation with {_rule_text(after)}."


def _rule_text(relation: Move) -> str:
    tags = relation.tags.items()
    return ", ".join(f"{key}={text}" for key, text in tags if key == "except" or signs.is_rule_key(key))
