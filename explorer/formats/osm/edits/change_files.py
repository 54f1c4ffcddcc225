"""A change as a file that an editor can open. Nothing is ever uploaded from here."""

from collections.abc import Iterator
from importlib.metadata import version
from xml.etree import ElementTree

from explorer.formats.osm.edits.change import CREATE, DELETE, MODIFY, Change, change_for
from explorer.formats.output import Location, write_pieces
from explorer.graph.graph import Graph
from explorer.support.atomic import atomic_write
from explorer.support.errors import InputError


def write_osm_change(graph: Graph, path: Location) -> Change:
    """Returns the change that was written. Raises InputError if there is none."""
    change = _something_to_send(graph)
    root = _root("osmChange")
    elements = list(_elements(change))
    for action in (CREATE, MODIFY, DELETE):
        if chosen := [element for each, element in elements if each == action]:
            ElementTree.SubElement(root, action).extend(chosen)
    write_pieces(path, [_text(root)])
    return change


def write_for_josm(graph: Graph, path: Location) -> Change:
    """Writes only what changes. JOSM fetches its members, so no stale copy of one can be uploaded."""
    change = _something_to_send(graph)
    root = _root("osm")
    for action, element in _elements(change):
        element.set("action", DELETE if action == DELETE else MODIFY)
        root.append(element)
    with atomic_write(path) as stream:
        stream.write(_text(root))
    return change


def _something_to_send(graph: Graph) -> Change:
    if not graph.mapped:
        raise InputError("Nothing was exported: only the edits of an OpenStreetMap extract can be sent back.")
    change = change_for(graph)
    if not change.relations:
        reason = next((each.remark for each in change.outcomes.values()), "There are no edits.")
        raise InputError(f"Nothing was exported. {reason}")
    return change


def _root(tag: str) -> ElementTree.Element:
    return ElementTree.Element(tag, version="0.6", generator=f"GPR Explorer {version('gpr-explorer')}")


def _elements(change: Change) -> Iterator[tuple[str, ElementTree.Element]]:
    """Yields each action with its object, at the version that was edited. Ways come first."""
    for way in change.ways:
        nodes = [ElementTree.Element("nd", ref=str(node)) for node in way.nodes]
        yield MODIFY if way.version else CREATE, _element("way", way.id, way.version, nodes, way.tags)
    for action, relation in change.relations:
        members = [
            ElementTree.Element("member", type=member.type, ref=str(member.ref), role=member.role)
            for member in relation.members
        ]
        yield action, _element("relation", relation.id, relation.version, members, relation.tags)


def _element(
    kind: str, object_id: int, object_version: int, parts: list[ElementTree.Element], tags: dict[str, str]
) -> ElementTree.Element:
    element = ElementTree.Element(kind, id=str(object_id))
    if object_version:
        element.set("version", str(object_version))
    element.extend(parts)
    for key, value in tags.items():
        ElementTree.SubElement(element, "tag", k=key, v=value)
    return element


def _text(root: ElementTree.Element) -> bytes:
    ElementTree.indent(root)
    return ElementTree.tostring(root, "UTF-8", xml_declaration=True) + b"\n"
