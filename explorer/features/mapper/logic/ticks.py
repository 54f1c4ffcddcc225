"""The problems that the user has ticked off. They are remembered from one start to the next."""

import json
from pathlib import Path

from explorer.features.mapper.logic.problems import Problem
from explorer.graph.graph import Graph
from explorer.support.atomic import write_text
from explorer.support.folders import state_folder

VERSION = 1


class Ticks:
    """A relation's tick holds in every file, until it has a new version. Others belong to their file."""

    def __init__(self, graph: Graph, location: str) -> None:
        self._restrictions = graph.restrictions
        self._location = location
        self._ticked = _stored()

    def __contains__(self, problem: Problem) -> bool:
        return self._key(problem) in self._ticked

    def unticked(self, problems: list[Problem]) -> list[Problem]:
        return [problem for problem in problems if problem not in self] if self._ticked else problems

    def set(self, problem: Problem, ticked: bool) -> None:
        """Raises InputError if it cannot be stored; it then lasts as long as this object."""
        key = self._key(problem)
        stored = _stored()  # another window may have added to it
        for keys in (self._ticked, stored):
            if ticked:
                keys.add(key)
            else:
                keys.discard(key)
        if self._location:
            _path().parent.mkdir(parents=True, exist_ok=True)
            write_text(_path(), json.dumps({"version": VERSION, "ticked": sorted(stored)}, indent=1))

    def _key(self, problem: Problem) -> str:
        restriction = self._restrictions.get(problem.relation or 0)
        if restriction and problem.name == str(problem.subject):
            return f"{problem.key} v{restriction.version}"
        return f"{problem.key} in {self._location}"


def _path() -> Path:
    return state_folder() / "ticked.json"


def _stored() -> set[str]:
    try:
        return set(map(str, json.loads(_path().read_bytes())["ticked"]))
    except (OSError, ValueError, KeyError, TypeError):
        return set()
