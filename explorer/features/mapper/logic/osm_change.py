"""Fixes as files that an editor can open. Nothing is ever uploaded from here."""

from collections.abc import Iterator, Sequence
from importlib.metadata import version
from itertools import count
from xml.etree import ElementTree

from explorer.features.mapper.logic.fixes import CREATE, DELETE, MODIFY, Fix
from explorer.support.atomic import atomic_write


def write_osm_change(fixes: Sequence[Fix], path: str) -> None:
    root = _root("osmChange")
    elements = list(_elements(fixes))
    for action in (CREATE, MODIFY, DELETE):
        if chosen := [element for each, element in elements if each == action]:
            ElementTree.SubElement(root, action).extend(chosen)
    _write(root, path)


def write_for_josm(fixes: Sequence[Fix], path: str) -> None:
    """Writes only the relations. JOSM fetches their members, so no stale copy of one can be uploaded."""
    root = _root("osm")
    for action, element in _elements(fixes):
        element.set("action", DELETE if action == DELETE else MODIFY)
        root.append(element)
    _write(root, path)


def _root(tag: str) -> ElementTree.Element:
    return ElementTree.Element(tag, version="0.6", generator=f"GPR Explorer {version('gpr-explorer')}")


def _elements(fixes: Sequence[Fix]) -> Iterator[tuple[str, ElementTree.Element]]:
    """Yields each action with its relation, at the version that was edited. New ids count down from -1."""
    new_ids = count(-1, -1)
    for fix in fixes:
        if (relation := fix.relation) is None:
            continue
        element = ElementTree.Element("relation", id=str(relation.id or next(new_ids)))
        if relation.version:
            element.set("version", str(relation.version))
        for member in relation.members:
            ElementTree.SubElement(element, "member", type=member.type, ref=str(member.ref), role=member.role)
        for key, value in relation.tags.items():
            ElementTree.SubElement(element, "tag", k=key, v=value)
        yield fix.action, element


def _write(root: ElementTree.Element, path: str) -> None:
    ElementTree.indent(root)
    with atomic_write(path) as stream:
        stream.write(ElementTree.tostring(root, "UTF-8", xml_declaration=True) + b"\n")
