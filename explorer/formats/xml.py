"""Reading XML within limits: no entities, bounded nesting, bounded text."""

import re
from collections.abc import Callable
from typing import NoReturn
from xml.parsers import expat

from explorer.formats.source import Source
from explorer.support import limits
from explorer.support.errors import LineError
from explorer.support.progress import Progress

_CHUNK = 1 << 20
_CUT_OFF = {
    expat.errors.codes[e] for e in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
}


def _without_declaration(data: bytes) -> bytes:
    """The text without its XML declaration, since it is UTF-8 by now. Line numbers stay."""
    found = re.match(rb"\s*<\?xml\s[^>]{0,200}\?>", data)
    return b"\n" * found[0].count(b"\n") + data[found.end() :] if found else data


def walk_xml(
    source: Source,
    start: Callable[[str, dict[str, str], int], None],
    end: Callable[[str, str], None],
    progress: Progress,
    long_texts: bool = False,
) -> None:
    """Calls `start(tag, attributes, line)` and `end(tag, text)`. Tags come without their prefix.

    The text is what stands before the element's first child. With `long_texts` it has no limit.
    """
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    depth = last_tag = 0
    text: list[str] = []
    leading_text = [""] * (limits.XML_DEPTH + 1)  # of the open elements that have a child, by depth
    childless = False

    def refuse(cause: str) -> NoReturn:
        raise LineError(parser.CurrentLineNumber, cause)

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, last_tag, childless
        if childless:
            leading_text[depth] = "".join(text)
        childless = True
        depth += 1
        last_tag = offset
        if depth > limits.XML_DEPTH:
            refuse(f"elements are nested more than {limits.XML_DEPTH} deep, which is the limit")
        text.clear()
        start(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber)

    def closed(tag: str) -> None:
        nonlocal depth, childless
        end(tag.rpartition(":")[2], "".join(text) if childless else leading_text[depth])
        childless = False
        depth -= 1
        text.clear()

    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.CharacterDataHandler = text.append
    parser.EntityDeclHandler = lambda *_: refuse("XML entities are not allowed")
    parser.SkippedEntityHandler = lambda *_: refuse("XML entities are not allowed")
    data = _without_declaration(source.data)
    try:
        for offset in range(0, len(data), _CHUNK):
            if offset - last_tag > limits.XML_TEXT_BYTES:
                refuse(f"one element is longer than {limits.XML_TEXT_BYTES >> 20} MB, which is the limit")
            pieces = len(text)
            parser.Parse(data[offset : offset + _CHUNK], False)
            if long_texts and len(text) > pieces:
                last_tag = offset
            progress("Reading", offset / len(data))
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = (
            "the file is cut off" if error.code in _CUT_OFF else f"bad XML: {expat.ErrorString(error.code)}"
        )
        raise LineError(error.lineno, cause) from None
