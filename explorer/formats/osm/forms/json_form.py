"""The JSON of Overpass and of the OSM API."""

import json
import re
from itertools import count, zip_longest
from typing import Any

from explorer.formats.osm.forms.listed import (
    STAND_IN,
    Element,
    ListedFile,
    Place,
    read_id,
    read_place,
    read_version,
)
from explorer.formats.osm.objects import NODE, TYPES
from explorer.formats.source import Source
from explorer.support.errors import LineError
from explorer.support.progress import Progress

_ELEMENTS = re.compile(r'"elements"\s*:\s*\[\s*')
_SEPARATOR = re.compile(r"\s*(,\s*|(?=\]))")


def read_json(source: Source, progress: Progress) -> ListedFile:
    """Reads one element at a time, which gives errors their line and never holds the GIL for long."""
    text = source.data.decode()
    file = ListedFile()
    opening = _ELEMENTS.search(text)
    if not opening:
        raise LineError(1, 'the JSON has no list of "elements"')
    at = opening.end()
    decoder = json.JSONDecoder()
    try:
        for number in count():
            if text.startswith("]", at):
                break
            listed, end = decoder.raw_decode(text, at)
            _add(file, listed)
            if not (separator := _SEPARATOR.match(text, end)):
                raise json.JSONDecodeError("Expecting ',' delimiter", text, end)
            at = separator.end()
            if number % 2000 == 0:
                progress("Reading", at / len(text))
        lines_of_elements = "\n" * text.count("\n", opening.end(), at)
        about = json.loads(text[: opening.end()] + lines_of_elements + text[at:])
        file.add_remark(str(about.get("remark", "")))
        file.add_bounds(about.get("bounds"))
    except json.JSONDecodeError as error:
        is_cut_off = not text.rstrip().endswith("}") or not error.doc[error.pos :].strip()
        raise LineError(
            error.lineno, "the file is cut off" if is_cut_off else f"bad JSON: {error.msg}"
        ) from None
    except ValueError as error:
        raise LineError(text.count("\n", 0, at) + 1, str(error)) from None
    except (TypeError, AttributeError, RecursionError):
        raise LineError(text.count("\n", 0, at) + 1, "the element is not built as OSM's are") from None
    return file


def _add(file: ListedFile, listed: Any) -> None:
    if listed.get("type") not in TYPES:  # such as Overpass's counts and areas
        return
    element = Element(
        TYPES.index(listed["type"]),
        read_id(listed.get("id"), listed["type"]),
        read_version(listed.get("version")),
        listed.get("visible") is False,
        read_place(listed),
        {key: str(value) for key, value in listed.get("tags", {}).items()},
        _nodes(listed),
    )
    for member in listed.get("members", ()):
        if member.get("type") not in TYPES:
            raise ValueError("a member is no node, way or relation")
        member_type = TYPES.index(member["type"])
        member_id = read_id(member.get("ref"), "member")
        element.members.append((member_type, member_id, str(member.get("role", ""))))
        if member.get("geometry") or member_type == NODE:
            file.add(
                Element(member_type, member_id, STAND_IN, place=read_place(member), nodes=_nodes(member))
            )
    file.add(element)


def _nodes(way: Any) -> list[tuple[int | None, Place]]:
    ids = [read_id(node_id, "way's node") for node_id in way.get("nodes", ())]
    return [
        (node_id, read_place(point or {})) for node_id, point in zip_longest(ids, way.get("geometry", ()))
    ]
