"""Unsaved edits, kept on disk so that they can be offered back after a crash.

A journal is JSON: the file that was open, and the bans added and removed, each as a list of
[edge id, tail id, head id]. `version` is 1; a later release must still read it.
"""

import json
import os
import secrets
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from explorer.formats.files import read_graph, write_graph
from explorer.formats.samples import PREFIX
from explorer.graph.commands import Allow, Ban
from explorer.graph.difference import difference
from explorer.graph.graph import Graph
from explorer.graph.policies import UTURN_POLICIES
from explorer.model import edits
from explorer.model.edits import Run
from explorer.support.atomic import write_text
from explorer.support.errors import InputError
from explorer.support.folders import state_folder
from explorer.support.progress import Progress


class Recovered(NamedTuple):
    location: str
    cost: str | None
    saved: Graph
    edited: Graph
    misfits: int  # edits whose edges the file no longer has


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
    cost: str | None,
    saved: Graph,
    edited: Graph,
    progress: Progress,
) -> None:
    journal.parent.mkdir(parents=True, exist_ok=True)
    if not location and not journal.with_suffix(".gpr").exists():  # generated, or from standard input
        write_graph(saved, journal.with_suffix(".gpr"), progress)
    made = difference(saved, edited)
    added, removed = (
        [[_describe(edited, e) for e in edited.find_edges(c.run)] for c in made if isinstance(c, kind)]
        for kind in (Ban, Allow)
    )
    if location and not location.startswith(PREFIX):
        location = os.path.abspath(location)
    entry = {"version": 1, "title": title, "location": location, "cost": cost, "uturns": edited.uturns}
    write_text(journal, json.dumps({**entry, "added": added, "removed": removed}))


def _describe(graph: Graph, edge: int) -> list[int]:
    network = graph.network
    return [int(network.edge_ids[edge]), *network.node_ids[[network.tail[edge], network.head[edge]]].tolist()]


def _locate(graph: Graph, described: list[list[int]]) -> Run | None:
    found = [np.flatnonzero(graph.network.edge_ids == edge[0]) for edge in described]
    run = tuple(int(edges[0]) for edges in found if len(edges))
    connected = all(graph.network.head[list(run[:-1])] == graph.network.tail[list(run[1:])])
    return (
        run if len(run) > 1 and connected and [_describe(graph, edge) for edge in run] == described else None
    )


def recover(journal: Path, progress: Progress) -> Recovered:
    try:
        entry = json.loads(journal.read_bytes())
        location, cost, uturns = (
            entry["location"],
            entry["cost"],
            UTURN_POLICIES[UTURN_POLICIES.index(entry["uturns"])],
        )
        saved = read_graph(location or journal.with_suffix(".gpr"), cost if location else None, progress)
        added, removed = ([_locate(saved, run) for run in entry[kind]] for kind in ("added", "removed"))
    except InputError as error:
        raise InputError(f"The unsaved edits are kept, but their graph does not open. {error}") from None
    except (ValueError, LookupError, TypeError):
        raise InputError(f"{journal}:1: the record of unsaved edits is damaged") from None
    edited = edits.changed(saved, filter(None, added), filter(None, removed))
    return Recovered(
        location, cost, saved, edited.with_bans(edited.bans, uturns), [*added, *removed].count(None)
    )
