"""OSM XML, as the API, editors and every output form of Overpass write it."""

from explorer.formats.osm.forms.listed import STAND_IN, Element, ListedFile, read_id, read_place, read_version
from explorer.formats.osm.objects import NODE, TYPES
from explorer.formats.source import Source
from explorer.formats.xml import walk_xml
from explorer.support.errors import LineError
from explorer.support.progress import Progress


def read_xml(source: Source, progress: Progress) -> ListedFile:
    reader = _Reader()
    walk_xml(source, reader.start, reader.end, progress)
    return reader.file


class _Reader:
    """Collects the objects, ignoring unknown elements such as Overpass's `count`, `area` and `center`."""

    def __init__(self) -> None:
        self.file = ListedFile()
        self._open_tags: list[str] = []
        self._element: Element | None = None
        self._member: Element | None = None

    def start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        try:
            if self._element:
                self._start_part(self._element, tag, attributes)
            elif tag in TYPES and "old" not in self._open_tags:  # a diff's state before the change
                self._element = Element(
                    TYPES.index(tag),
                    read_id(attributes.get("id"), f"<{tag}>"),
                    read_version(attributes.get("version")),
                    attributes.get("action") == "delete" or attributes.get("visible") == "false",
                    read_place(attributes),
                )
            elif tag == "bounds" and len(self._open_tags) == 1:
                self.file.add_bounds(attributes)
        except ValueError as error:
            raise LineError(line, str(error)) from None
        self._open_tags.append(tag)

    def _start_part(self, element: Element, tag: str, attributes: dict[str, str]) -> None:
        if tag == "nd":
            # Without an id it is a bare point, or with nothing at all a point that Overpass cropped.
            is_bare = "ref" not in attributes and attributes.keys() <= {"lat", "lon"}
            node_id = None if is_bare else read_id(attributes.get("ref"), "<nd>")
            (self._member or element).nodes.append((node_id, read_place(attributes)))
        elif tag == "tag":
            element.tags[attributes.get("k", "")] = attributes.get("v", "")
        elif tag == "member":
            if attributes.get("type") not in TYPES:
                raise ValueError("the <member> is no node, way or relation")
            member_type = TYPES.index(attributes["type"])
            member_id = read_id(attributes.get("ref"), "<member>")
            element.members.append((member_type, member_id, attributes.get("role", "")))
            self._member = Element(member_type, member_id, STAND_IN, place=read_place(attributes))
        elif tag in TYPES:
            raise ValueError(f"the <{tag}> stands inside a <{TYPES[element.type]}>")

    def end(self, tag: str, text: str) -> None:
        self._open_tags.pop()
        if tag == "member" and self._member:
            if self._member.nodes or self._member.type == NODE:
                self.file.add(self._member)
            self._member = None
        elif tag in TYPES and self._element:
            self.file.add(self._element)
            self._element = None
        elif tag == "remark":
            self.file.add_remark(text)
