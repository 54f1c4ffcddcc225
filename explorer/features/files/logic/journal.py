"""Unsaved edits, kept on disk so that they can be offered back after a crash.

A journal is JSON, and a later release must read every `version` of it. Version 2 has the file that was
open with its profile, the edits as commands, and the ends of every edge that they name, by which a
changed file is noticed. Version 1 has the U-turn policy, and the bans added and removed, each as a
list of [edge id, tail id, head id].
"""

import json
import os
import secrets
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, get_args

from explorer.formats.files import read_graph, write_graph
from explorer.formats.osm.released import released_runs
from explorer.formats.samples import PREFIX
from explorer.graph import commands
from explorer.graph.commands import Command, EdgeIds, edges_named, nodes_named
from explorer.graph.difference import difference
from explorer.graph.editing import apply_what_fits
from explorer.graph.graph import Graph
from explorer.graph.profile import Profile
from explorer.graph.report import Skipped
from explorer.model.document.edits import Waiting
from explorer.support.atomic import write_text
from explorer.support.errors import InputError
from explorer.support.folders import state_folder
from explorer.support.progress import Progress

_VERSION = 2
_KINDS = {kind.__name__: kind for kind in get_args(Command)}  # so these names are part of the format

_RunInVersion1 = Sequence[Sequence[int]]  # edge id, tail id and head id of each edge


class Recovered(NamedTuple):
    location: str
    profile: Profile
    saved: Graph
    edited: Graph
    lost: tuple[Skipped, ...]  # the edits that no longer fit, each with its place if that is known
    waiting: tuple[Waiting, ...]  # for `edits.carry_over`


def journals() -> list[Path]:
    return sorted((state_folder() / "recovery").glob("*.json"))


def new_journal() -> Path:
    return state_folder() / "recovery" / f"{secrets.token_hex(8)}.json"


def title_of(journal: Path) -> str:
    with suppress(OSError, ValueError, LookupError, TypeError):
        return str(json.loads(journal.read_bytes())["title"])
    return "a graph"


def discard(journal: Path) -> None:
    for path in (journal, journal.with_suffix(".gpr")):
        with suppress(OSError):
            path.unlink()


def record(
    journal: Path,
    title: str,
    location: str,
    profile: Profile | str | None,
    saved: Graph,
    edited: Graph,
    progress: Progress,
    waiting: Iterable[Waiting] = (),
) -> None:
    """Writes the journal. `saved` is what `read_graph(location, profile)` gives."""
    journal.parent.mkdir(parents=True, exist_ok=True)
    if not location and not journal.with_suffix(".gpr").exists():  # new, generated, or from standard input
        write_graph(saved, journal.with_suffix(".gpr"), progress)
    if location and not location.startswith(PREFIX):
        location = os.path.abspath(location)
    edits = difference(saved, edited)
    named = sorted({edge for edit in edits for edge in edges_named(edit)})
    numbers = saved.find_edges(named).tolist()
    entry = {
        "version": _VERSION,
        "title": title,
        "location": location,
        "profile": (profile if isinstance(profile, Profile) else Profile(profile)).settings(),
        "edits": [_as_json(edit) for edit in edits],
        "edges": [
            [edge, *saved.end_ids(number)] for edge, number in zip(named, numbers, strict=True) if number >= 0
        ],
        "waiting": [[_as_json(edit), unit] for edit, unit in waiting],
    }
    write_text(journal, json.dumps(entry))


def _as_json(edit: Command) -> dict[str, Any]:
    return {"edit": type(edit).__name__, **vars(edit)}


def _from_json(entry: dict[str, Any]) -> Command:
    fields = {name: tuple(value) if name == "run" else value for name, value in dict(entry).items()}
    return _KINDS[fields.pop("edit")](**fields)


def recover(journal: Path, progress: Progress) -> Recovered:
    try:
        entry = json.loads(journal.read_bytes())
        if entry["version"] > _VERSION:
            raise InputError("A newer version of this program recorded them.")
        location = entry["location"]
        profile = Profile.of(entry["cost"]) if entry["version"] == 1 else Profile.of(**entry["profile"])
        saved = read_graph(location or journal.with_suffix(".gpr"), profile if location else None, progress)
        restore = _restored_from_version_1 if entry["version"] == 1 else _restored
        return Recovered(location, profile, saved, *restore(entry, saved))
    except InputError as error:
        raise InputError(f"The unsaved edits are kept, but their graph does not open. {error}") from None
    except (ValueError, LookupError, TypeError, OverflowError):
        raise InputError(f"{journal}:1: the record of unsaved edits is damaged") from None


Restored = tuple[Graph, tuple[Skipped, ...], tuple[Waiting, ...]]


def _restored(entry: dict[str, Any], saved: Graph) -> Restored:
    """Makes the edits again, except those whose ids mean something else since the file changed."""
    edits = list(map(_from_json, entry["edits"]))
    ends = {edge: (tail, head) for edge, tail, head in entry["edges"]}
    numbers = dict(zip(ends, saved.find_edges(list(ends)).tolist(), strict=True))
    other_edges = {
        edge for edge, number in numbers.items() if number < 0 or saved.end_ids(number) != ends[edge]
    }
    added_nodes = (edit.node for edit in edits if isinstance(edit, commands.AddNode))
    other_nodes = {node for node in added_nodes if saved.find_node(node) is not None}
    added_edges = {edit.edge for edit in edits if isinstance(edit, commands.AddEdge)}
    other_edges |= {edge for edge in added_edges - ends.keys() if saved.find_edge(edge) is not None}
    fitting = [
        e for e in edits if other_edges.isdisjoint(edges_named(e)) and other_nodes.isdisjoint(nodes_named(e))
    ]
    edited, misfits = apply_what_fits(saved, fitting)
    applied = set(fitting) - set(misfits)
    lost = []
    for edit in edits:
        if edit not in applied:
            edge_ends = (node for edge in edges_named(edit) for node in ends.get(edge, ())[::-1])
            nodes = [*nodes_named(edit), *edge_ends]
            lost.append(Skipped(str(edit), "the file has changed there", _position(saved, nodes)))
    return edited, tuple(lost), tuple(Waiting(_from_json(edit), unit) for edit, unit in entry["waiting"])


def _restored_from_version_1(entry: dict[str, Any], saved: Graph) -> Restored:
    # Version 1.0 gave the edges of an extract other ids.
    locate = released_runs(saved) if saved.mapped else partial(_by_ids, saved)
    stated = [
        (kind, run, locate(run))
        for kind, key in ((commands.Ban, "added"), (commands.Allow, "removed"))
        for run in entry[key]
    ]
    edits = [kind(found) for kind, _, found in stated if found]
    edited, misfits = apply_what_fits(saved, [*edits, commands.SetUturns(entry["uturns"])])
    if commands.SetUturns(entry["uturns"]) in misfits:
        raise ValueError
    lost = []
    for kind, run, found in stated:
        if not found or kind(found) in misfits:
            nodes = [run[0][1], *(head for _, _, head in run)]
            what = f"{'ban' if kind is commands.Ban else 'allow'} {' → '.join(f'n{node}' for node in nodes)}"
            is_closed = found and saved.mapped
            reason = "one of its roads is closed now" if is_closed else "its roads are not in the graph"
            lost.append(Skipped(what, reason, _position(saved, [*nodes[1:], nodes[0]])))
    waiting = tuple(Waiting(edit, saved.unit) for edit in misfits) if saved.mapped else ()
    return edited, tuple(lost), waiting


def _by_ids(graph: Graph, run: _RunInVersion1) -> EdgeIds | None:
    for edge, tail, head in run:
        number = graph.find_edge(edge)
        if number is None or graph.end_ids(number) != (tail, head):
            return None
    return tuple(edge for edge, _, _ in run)


def _position(graph: Graph, node_ids: Iterable[int]) -> tuple[float, float] | None:
    """Returns the position of the first of these nodes that has one."""
    for node_id in node_ids:
        if graph.has_coordinates and (node := graph.find_node(node_id)) is not None:
            x, y = graph.network.position[node].tolist()
            return x, y
        if graph.mapped and (position := graph.mapped.node_position(node_id)):
            return position
    return None
