"""Telling whether a file is still the one that was read."""

import hashlib
import os
import stat

Stamp = str | None

# Up to this size the contents decide, so that neither a coarse clock nor a mere `touch` can mislead.
_READ_UP_TO_BYTES = 16 << 20


def stamp_of(path: str) -> Stamp:
    """Returns what changes when the file does; None for no file, or a pipe, which can be read only once."""
    try:
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):
            return None
        if status.st_size > _READ_UP_TO_BYTES:
            return f"{status.st_size} {status.st_mtime_ns} {status.st_ino}"
        with open(path, "rb") as file:
            return hashlib.sha256(file.read()).hexdigest()
    except (OSError, ValueError):
        return None
