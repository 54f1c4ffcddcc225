"""Text that names things in a graph."""

import re

_CONTROL = re.compile("[\x00-\x08\x0a-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def one_line(text: str) -> str:
    """The text with control characters as spaces, so that every format can hold it."""
    return _CONTROL.sub(" ", text)
