"""Text that names things in a graph."""

import re

_CONTROL = re.compile("[\x00-\x08\x0a-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def one_line(text: str) -> str:
    """A name as every format can hold it: control characters become spaces."""
    return _CONTROL.sub(" ", text)
