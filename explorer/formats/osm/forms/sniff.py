"""Telling the forms of OSM data by how they begin."""

import re

from explorer.formats.source import is_pbf

_OPENING_BYTES = 1 << 16
_TEXT_FORMS = {
    "xml": re.compile(rb"(?s)\s*(?=<).*?<(\w+:)?osm[\s>/]"),
    "json": re.compile(rb'(?s)\s*\{.*?"elements"\s*:\s*\[\s*(\]|\{.{0,2000}?"type"\s*:)'),
    # An id, then fields that each start with their letter. No line of GPR looks so.
    "opl": re.compile(rb"(#.*\n|\s)*+[nwr]-?\d+[ \t]+(v\d|d[VD]|c\d|t\d|i\d|T\S*\s|[xy]-?\d|Nn|M[nwr])"),
}


def osm_form(data: bytes) -> str | None:
    """One of pbf, o5m, xml, json and opl; None if it is no OSM data. Text must be UTF-8 by now."""
    if is_pbf(data):
        return "pbf"
    if data.startswith(b"\xff\xe0\x04o5m2"):
        return "o5m"
    return next((form for form, start in _TEXT_FORMS.items() if start.match(data, 0, _OPENING_BYTES)), None)
