"""Text that names things in a graph."""

import re
import unicodedata

_CONTROL = re.compile("[\x00-\x08\x0a-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_UNACCENTED = str.maketrans({"ħ": "h", "ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})


def one_line(text: str) -> str:
    """The text with control characters as spaces, so that every format can hold it."""
    return _CONTROL.sub(" ", text)


def folded(text: str) -> str:
    """Returns the text without case and accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).translate(_UNACCENTED)
