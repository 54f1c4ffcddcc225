"""From the bans that a user made and lifted to the restriction relations that say the same.

Both the edited graph and the exported change are read off these relations, so the two cannot differ.
A new relation has a negative id and no members yet, only the run of arcs that it means.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from explorer.formats.osm.edits import signs
from explorer.formats.osm.edits.arcs import ArcRules
from explorer.formats.osm.edits.splitting import NeedsEditor, cuts_for
from explorer.formats.osm.extract import Extract
from explorer.formats.osm.members import Arcs, Move, sign_of
from explorer.formats.osm.rules.conditions import old_time_limit
from explorer.graph import commands
from explorer.graph.source.profile import VEHICLES
from explorer.graph.source.work import Edit, Scope
from explorer.support.memo import memo, memo_by


class Rewrite(NamedTuple):
    """A relation that is created, changed or deleted."""

    before: Move | None
    after: Move | None
    edits: tuple[Edit, ...]  # those that led to it


arc_rules = memo(ArcRules)


def is_on_relations(extract: Extract, edit: Edit) -> bool:
    """Whether the edit bans or allows a run of the extract's own roads."""
    is_on_run = isinstance(edit.command, commands.Ban | commands.Allow)
    arc_count = len(extract.pieces.tail_ids)
    return is_on_run and all(0 < edge <= arc_count for edge in commands.edges_named(edit.command))


def rewrites(extract: Extract, edits: Sequence[Edit]) -> list[Rewrite]:
    return _rewrites(extract, tuple(edit for edit in edits if is_on_relations(extract, edit)))


@memo_by(lambda edits: edits, keep=4)
def _rewrites(extract: Extract, edits: tuple[Edit, ...]) -> list[Rewrite]:
    rewriter = _Rewriter(extract)
    for edit in edits:
        rewriter.take(edit)
    return rewriter.result()


def run_of(relation: Move) -> Arcs:
    """Returns the move of a relation that the edits made."""
    return relation.readings[0][0][0]


class _Rewriter:
    def __init__(self, extract: Extract) -> None:
        self._extract = extract
        self._arcs = arc_rules(extract)
        self._mapped: dict[int, Move] = {}  # those that were touched, as they are in the file
        self._touched: dict[int, Move | None] = {}  # as they are now, by id
        self._causes: dict[int, list[Edit]] = defaultdict(list)
        self._made_from: dict[int, list[int]] = defaultdict(list)  # the ids of new ones, by approach
        lowest = extract.survey.restrictions.ids.min(initial=0)  # an editor's file has negative ids too
        self._new_ids = count(int(lowest) - 1, -1)
        self._edits: list[Edit] = []  # those that the changes under way are for

    def take(self, edit: Edit) -> None:
        self._edits = [edit]
        run = tuple(edge - 1 for edge in commands.edges_named(edit.command))
        if isinstance(edit.command, commands.Ban):
            self._ban(run, edit.scope)
        else:
            for relation in self._relations_from(run[0]):
                self._lift(relation, run, edit.scope)

    def result(self) -> list[Rewrite]:
        for approach in list(self._made_from):
            self._merge_into_only(approach)
        found = {}
        for relation_id, after in self._touched.items():
            before = self._mapped.get(relation_id)
            if before != after:
                found[relation_id] = Rewrite(before, after, tuple(dict.fromkeys(self._causes[relation_id])))
        return self._with_ids_reused(found)

    # The relations as they are now

    def _relations_from(self, approach: int) -> list[Move]:
        mapped = (self._touched.get(each.id, each) for each in self._arcs.relations_from.get(approach, ()))
        return [*filter(None, mapped), *self._new_relations_from(approach)]

    def _new_relations_from(self, approach: int) -> list[Move]:
        return list(filter(None, map(self._touched.get, self._made_from.get(approach, ()))))

    def _change(self, relation: Move, tags: signs.Tags, **fields: object) -> Move:
        """Deletes the relation if these tags say nothing."""
        changed = relation._replace(tags=tags, **fields)  # type: ignore[arg-type]
        if changed != relation:
            if relation.id not in self._touched:
                self._mapped[relation.id] = relation
            self._touched[relation.id] = changed if signs.says_something(tags) else None
            self._causes[relation.id] += self._edits
        return changed

    def _create(self, run: Arcs, tags: signs.Tags, kind: str = "no") -> Move:
        """The tags give the vehicles and hours; their values are replaced by the sign for this run."""
        value = f"{kind}_{self._arcs.direction_word(run)}"
        tags = signs.with_values(signs.signs_alone(tags), lambda _: value)
        relation = Move(next(self._new_ids), 0, tags, (), None, (([run], []),))
        self._touched[relation.id] = relation
        self._made_from[run[0]].append(relation.id)
        self._causes[relation.id] += self._edits
        return relation

    def _banned_runs(self, relation: Move, vehicle: str, values: Sequence[str] | None = None) -> set[Arcs]:
        """Returns what the relation bans for a vehicle at some hour; or would ban, with these values."""
        values = signs.values_for(relation.tags, vehicle) if values is None else values
        kinds = set(map(signs.kind_of, values))
        moves = self._arcs.moves_of(relation, vehicle) if kinds else []
        banned = set(moves) if "no" in kinds else set()
        for move in moves if "only" in kinds else ():
            for done in range(1, len(move)):
                others = self._arcs.exits_after(move[done - 1], vehicle)
                banned |= {(*move[:done], other) for other in others if other != move[done]}
        return banned

    def _runs_for(self, relation: Move, vehicles: Sequence[str]) -> set[Arcs]:
        return {run for vehicle in vehicles for run in self._banned_runs(relation, vehicle)}

    def _always_bans(self, relation: Move, run: Arcs, vehicle: str) -> bool:
        """An `only_` lapses while its own exit is closed."""
        if not signs.always_binds(relation.tags, vehicle) or run not in self._banned_runs(relation, vehicle):
            return False
        moves = self._arcs.moves_of(relation, vehicle)
        has_one_reading = all(len(in_order) <= 1 for in_order, _ in relation.readings)
        is_steady = not any(self._arcs.depends_on_time(arc) for move in moves for arc in move)
        return is_steady or (run in moves and has_one_reading)

    def _is_banned(self, run: Arcs, vehicle: str) -> bool:
        return any(self._always_bans(each, run, vehicle) for each in self._relations_from(run[0]))

    def _is_no_sign_for(self, relation: Move, run: Arcs) -> bool:
        """Whether its members can mean only this run, which it forbids."""
        values = [value for vehicle in VEHICLES for value in signs.values_for(relation.tags, vehicle)]
        kinds = set(map(signs.kind_of, [*values, relation.tags.get("restriction", "")])) - {""}
        meant = {move for vehicle in VEHICLES for move in self._arcs.moves_of(relation, vehicle)}
        is_unambiguous = all(len(in_order) == 1 for in_order, _ in relation.readings)
        return (
            kinds == {"no"} and sign_of(relation.tags).startswith("no_") and meant == {run} and is_unambiguous
        )

    # Banning

    def _ban(self, run: Arcs, scope: Scope) -> None:
        if not scope.hours:
            for relation in self._relations_from(run[0]):
                self._end_exceptions(relation, run, scope)
        relations = self._relations_from(run[0])
        able = [vehicle for vehicle in scope.bound if all(self._arcs.may_be_open(a, vehicle) for a in run)]
        free = [vehicle for vehicle in able if not self._is_banned(run, vehicle)]
        has_general_sign = any(
            signs.is_plain(each.tags) and any(self._always_bans(each, run, vehicle) for vehicle in VEHICLES)
            for each in relations
        )
        if has_general_sign or not scope.is_general:
            if not free:
                return
            scope = Scope(frozenset(free), scope.hours)
        own_signs = [each for each in relations if self._is_no_sign_for(each, run)]
        if not any(self._takes_on(each, run, scope) for each in own_signs):
            self._create(run, signs.new_tags("no_turn", scope))

    def _end_exceptions(self, relation: Move, run: Arcs, scope: Scope) -> None:
        """Binds excepted vehicles by the sign that is there, once the user has banned all that it would."""
        if not signs.is_plain(relation.tags) or "except" not in relation.tags:
            return
        if scope.is_general and self._is_no_sign_for(relation, run):
            self._change(relation, signs.binding_all_but(relation.tags, scope.excepted))
            return
        for vehicle in [each for each in scope.bound if signs.is_excepted(relation.tags, each)]:
            runs = self._banned_runs(relation, vehicle, [relation.tags["restriction"]])
            if run not in runs or not all(self._is_banned(other, vehicle) for other in runs - {run}):
                continue
            relation = self._change(relation, signs.binding(relation.tags, vehicle))
            for made in self._new_relations_from(run[0]):
                is_stand_in = made.id != relation.id and not signs.is_plain(made.tags)
                if is_stand_in and self._always_bans(relation, run_of(made), vehicle):
                    self._causes[relation.id] += self._causes[made.id]
                    self._change(made, signs.freed(made.tags, Scope(frozenset({vehicle}))))

    def _takes_on(self, relation: Move, run: Arcs, scope: Scope) -> bool:
        """Widens a sign for the same move, to save a second one. Returns whether it binds the scope."""
        tags = relation.tags
        wanted = signs.new_tags(sign_of(tags), scope)
        if _is_limited(tags, wanted):
            return False
        if scope.hours:
            is_stated = tags.items() >= wanted.items()
            return is_stated and all(signs.values_for(tags, vehicle) for vehicle in scope.bound)
        widened = (signs.narrowed(tags, []) if scope.is_general else tags) | wanted
        if binds_all := all(signs.always_binds(widened, vehicle) for vehicle in scope.bound):
            self._change(relation, widened)
        return binds_all

    # Lifting

    def _lift(self, relation: Move, run: Arcs, scope: Scope) -> None:
        if run not in self._runs_for(relation, scope.bound):
            return
        values = [value for vehicle in VEHICLES for value in signs.values_for(relation.tags, vehicle)]
        if len(set(map(signs.kind_of, values))) > 1:
            for each in self._parted_by_kind(relation):
                self._lift(each, run, scope)
        elif self._runs_for(relation, VEHICLES if scope.is_general else scope.bound) == {run}:
            self._change(relation, signs.freed(relation.tags, scope))
        elif signs.kind_of(values[0]) == "no":
            self._lift(self._detached(relation, run), run, scope)
        elif scope.is_general or scope.hours:
            for each in self._spelled_out(relation, relation.tags, VEHICLES):
                self._lift(each, run, scope)
            self._change(relation, signs.narrowed(relation.tags, []))
        else:
            for each in self._spelled_out(relation, signs.narrowed(relation.tags, scope.bound), scope.bound):
                self._lift(each, run, scope)
            self._change(relation, signs.freed(relation.tags, scope))

    def _spelled_out(self, only: Move, tags: signs.Tags, vehicles: Sequence[str]) -> list[Move]:
        """Returns a new `no_` relation for each run that an `only_` forbids to these vehicles."""
        lapsed = [each for each in vehicles if not self._arcs.moves_of(only, each)]
        created = []
        for run in sorted(self._runs_for(only, vehicles)):
            unbound = [each for each in lapsed if all(self._arcs.may_be_open(arc, each) for arc in run)]
            created.append(self._create(run, signs.freed(tags, Scope(frozenset(unbound)))))
        return created

    def _parted_by_kind(self, relation: Move) -> Iterator[Move]:
        """Yields the `no_` and the `only_` part of a relation that says both, by vehicle or by hour."""

        def of_kind(kind: str) -> signs.Tags:
            return signs.with_values(relation.tags, lambda v: v if signs.kind_of(v) == kind else "none")

        moves = {move for vehicle in VEHICLES for move in self._arcs.moves_of(relation, vehicle)}
        yield from [self._create(move, of_kind("no")) for move in sorted(moves)]
        yield self._change(relation, of_kind("only"))

    def _detached(self, relation: Move, run: Arcs) -> Move:
        """Takes one run out of a relation with several, such as `no_entry`, and returns its own new one."""
        others = self._runs_for(relation, VEHICLES) - {run}
        pieces, way_ids = self._extract.pieces, self._extract.survey.ways.ids
        for role, end in (("from", 0), ("to", -1)):
            way = pieces.way[run[end] >> 1]
            if all(pieces.way[other[end] >> 1] != way for other in others) and len(relation.readings) > 1:
                gone = (way_ids.item(way), role)
                members = tuple(each for each in relation.members if (each.ref, each.role.strip()) != gone)
                readings = tuple(pair for pair in relation.readings if run not in pair[0] + pair[1])
                self._change(relation, relation.tags, members=members, readings=readings)
                return self._create(run, relation.tags)
        for other in sorted(others):
            self._create(other, relation.tags)
        self._change(relation, signs.narrowed(relation.tags, []))
        return self._create(run, relation.tags)

    # Tidying

    def _merge_into_only(self, approach: int) -> None:
        """New bans that leave one exit become an `only_`, if that is the same for every vehicle and hour."""
        bans = [
            each
            for each in self._new_relations_from(approach)
            if len(run_of(each)) == 2 and signs.binds_everybody(each.tags)
        ]
        drivers = [vehicle for vehicle in VEHICLES if self._arcs.may_be_open(approach, vehicle)]
        exits = {onward for vehicle in drivers for onward in self._arcs.exits_after(approach, vehicle)}
        left = exits - {run_of(each)[1] for each in bans}
        if len(bans) < 2 or len(left) != 1:
            return
        onward = left.pop()
        if self._arcs.depends_on_time(onward) or not all(self._arcs.is_open(onward, v) for v in drivers):
            return
        try:
            cuts_for(self._extract, (approach, onward))
        except NeedsEditor:
            return
        self._edits = [edit for each in bans for edit in self._causes[each.id]]
        self._create((approach, onward), bans[0].tags, "only")
        for each in bans:
            self._change(each, {})

    def _with_ids_reused(self, found: dict[int, Rewrite]) -> list[Rewrite]:
        """A new relation takes the id of a deleted one from the same approach, which keeps its history."""
        for old in [each for each in found.values() if each.before and not each.after]:
            assert old.before is not None
            approaches = sorted({run[0] for runs, _ in old.before.readings for run in runs})
            heirs = (found.get(made) for approach in approaches for made in self._made_from.get(approach, ()))
            if (heir := next(filter(None, heirs), None)) and heir.after:
                del found[heir.after.id]
                after = heir.after._replace(id=old.before.id, version=old.before.version)
                found[after.id] = Rewrite(old.before, after, tuple(dict.fromkeys(old.edits + heir.edits)))
        return list(found.values())


def _is_limited(tags: signs.Tags, wanted: signs.Tags) -> bool:
    """Whether the tags would hold the wanted ones back, by a type, an exception, hours or a value of none."""
    is_lifted = any("none" in text for key, text in tags.items() if key.startswith("restriction"))
    has_other_limits = tags.get("except") != wanted.get("except") or bool(old_time_limit(tags))
    return is_lifted or has_other_limits or tags["type"].strip() != "restriction"
