"""Naming the formats that people try to open and that we do not read."""

import re

from explorer.support.errors import LineError

_READ = "GPR, OpenStreetMap, GraphML, DIMACS, tables of edges, GeoJSON, GeoPackage, SUMO and GMNS"
_THROUGH_NETWORKX = "NetworkX or igraph can convert it to GraphML"
_NO_JUNCTIONS = "it does not say how roads connect; open the OpenStreetMap extract of that area"

# Each has a pattern for the file's first bytes, the format's name, and advice.
_BINARY = (
    (rb"PK\x03\x04", "a ZIP archive", "unpack it first; if it is a workbook, save its sheet as CSV"),
    (rb"7z\xbc\xaf|Rar!\x1a", "an archive", "unpack it first"),
    (rb".{257}ustar", "a tar archive", "unpack it first"),
    (rb"\x28\xb5\x2f\xfd", "compressed with Zstandard", "unpack it first"),
    (rb"SQLite format 3\0", "a GeoPackage in a pipe or an archive", "open the file itself"),
    (rb"\0\0\x27\x0a", "a Shapefile in a pipe or an archive", "open the file itself"),
    (rb"\xff\xe0\x04o5c2", "an OpenStreetMap change file", "apply it to an extract with osmconvert"),
    (rb"PAR1", "a Parquet file", ""),
    (rb"%PDF-", "a PDF document", ""),
    (rb"\x80[\x02-\x05]", "a Python pickle", "save the graph as GraphML"),
    (rb"\xd0\xcf\x11\xe0|\{\\rtf", "a word processor's or spreadsheet's document", "save it as plain text"),
)
_XML_ROOTS = {
    "gpx": ("a GPX track", _NO_JUNCTIONS),
    "kml": ("KML", _NO_JUNCTIONS),
    "gexf": ("GEXF", "Gephi can export it as GraphML"),
    "osmchange": ("an OpenStreetMap change file", "apply it to an extract with `osmium apply-changes`"),
    "network": ("a MATSim network", ""),
    "svg": ("an SVG picture", ""),
    "html": ("a web page", "if it was downloaded, the server sent this in place of the data"),
    "mxfile": ("a draw.io diagram", ""),
}
_NUMBER = r"[-+]?\d+(?:\.\d+)?"
_TEXT = (
    (r'\{.*"type"\s*:\s*"(LineString|Topology)"', "a bare geometry, or TopoJSON", _NO_JUNCTIONS),
    (r'\{.*"(links|adjacency|multigraph)"\s*:', "a graph in JSON", _THROUGH_NETWORKX),
    (r'\{\s*["}]|\[\s*[\[{"\d]', "JSON that does not come from Overpass", ""),
    (r'(strict\s+)?(di)?graph\s*("[^"\n]*"|\w+)?\s*\{', "Graphviz DOT", _THROUGH_NETWORKX),
    (r"((Creator|Version)\b[^\n]*\n\s*)*graph\s*\[", "GML", _THROUGH_NETWORKX),
    (r"\*(Vertices|Network)\b", "a Pajek network", _THROUGH_NETWORKX),
    (r"%%MatrixMarket", "a Matrix Market file", _THROUGH_NETWORKX),
    (r"nodedef>", "GDF", "Gephi can export it as GraphML"),
    (r"<NUMBER OF ", "a TNTP network", ""),
    (r"version https://git-lfs", "a Git LFS pointer", "fetch the file itself with `git lfs pull`"),
    (
        rf"([#%][^\n]*\n)*{_NUMBER}([ \t,;]+{_NUMBER})+[ \t]*(\n|$)",
        "an edge list without a header",
        "put source,target,cost above it, with commas between the cells",
    ),
)


def refuse_foreign_binary(data: bytes) -> None:
    for pattern, name, advice in _BINARY:
        if re.match(pattern, data[:300], re.DOTALL):
            raise _refusal(name, advice)


def xml_root(opening: bytes) -> str:
    """The name of the root element, in lower case and without its prefix; empty if this is no XML."""
    found = re.match(
        rb"(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^>\[]|\[.*?\])*+>)*+<(?:\w+:)?(\w+)[\s>/]",
        opening,
        re.S | re.I,
    )
    return found[1].decode().lower() if found else ""


def refuse_foreign_text(opening: bytes) -> None:
    """Raise LineError, with advice, if the text opens as another format does. GPR never does."""
    if known := _XML_ROOTS.get(xml_root(opening)):
        raise _refusal(*known)
    text = re.sub(r"\A(\s*//[^\n]*\n)*\s*", "", opening[:4096].decode("utf-8", "replace"))
    for pattern, name, advice in _TEXT:
        if re.match(pattern, text, re.DOTALL | re.IGNORECASE):
            raise _refusal(name, advice)
    if text.startswith("<"):
        raise LineError(1, "this XML is neither OpenStreetMap data nor GraphML")


def _refusal(name: str, advice: str) -> LineError:
    return LineError(1, f"this is {name}, which we do not read: {advice or f'we read {_READ}'}")
