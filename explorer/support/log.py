"""The log of unexpected failures, and the text that a bug report needs. Neither leaves the machine."""

import faulthandler
import os
import platform
import sys
import threading
import time
import traceback
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import IO

from explorer.support.folders import cache_folder, state_folder

# The log is two files, each of at most this size.
FILE_BYTES = 256 << 10
_ENTRY_BYTES = 32 << 10
_QUOTED_BYTES = 12 << 10
_PACKAGES = (
    "gpr-explorer",
    "numba",
    "llvmlite",
    "numpy",
    "scipy",
    "PySide6-Essentials",
    "pyqtgraph",
    "osmium",
)
_SETTINGS = ("QT_QPA_PLATFORM", "QT_SCALE_FACTOR", "XDG_SESSION_TYPE", "NUMBA_DISABLE_JIT")
_writing = threading.Lock()


def path() -> Path:
    return state_folder() / "log.txt"


def record(message: str, error: BaseException | None = None) -> bool:
    """Add an entry, with the error's traceback. Returns whether that was possible."""
    heading = f"{time.strftime('%Y-%m-%d %H:%M:%S')} [{threading.current_thread().name}] {message}"
    details = "".join(traceback.format_exception(error)) if error else ""
    entry = f"{heading}\n{details}\n".encode(errors="replace")
    if len(entry) > _ENTRY_BYTES:
        entry = entry[: _ENTRY_BYTES // 2] + b"\n...\n" + entry[-_ENTRY_BYTES // 2 :]
    # Opened for each entry, not held by a logging handler, because several processes share the file.
    with _writing, suppress(OSError):
        with _open(path(), "ab") as stream:
            if stream.tell() + len(entry) > FILE_BYTES:
                # Copied and emptied, not renamed, so that `record_crashes` still writes to the current file.
                with _open(path().with_suffix(".old.txt"), "wb") as older:
                    older.write(path().read_bytes())
                stream.truncate(0)
            stream.write(entry)
        return True
    return False


def record_crashes() -> None:
    """From now on, a segfault or an abort writes the stacks of all threads to the log, if it is writable."""
    with suppress(OSError):
        faulthandler.enable(_open(path(), "ab"), all_threads=True)  # which keeps the file open


def _open(file: Path, mode: str) -> IO[bytes]:
    file.parent.mkdir(parents=True, exist_ok=True)
    return open(file, mode, opener=lambda name, flags: os.open(name, flags, 0o600))


def diagnostics(**facts: object) -> str:
    """Versions, folders, the caller's own facts and the end of the log, with the home folder as `~`."""
    lines = {
        **{package: _version(package) for package in _PACKAGES},
        "Python": sys.version.split()[0],
        "system": f"{platform.platform()}, {os.cpu_count()} cores",
        **{name: os.environ[name] for name in _SETTINGS if name in os.environ},
        "cache": cache_folder(),
        "log": path(),
        **facts,
    }
    text = "".join(f"{name}: {value}\n" for name, value in lines.items())
    text += f"\n{_end_of_log() or 'The log is empty.'}"
    home = os.path.expanduser("~").rstrip(os.sep)
    return text.replace(home + os.sep, "~" + os.sep) if home else text


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


def _end_of_log() -> str:
    try:
        return path().read_bytes()[-_QUOTED_BYTES:].decode(errors="replace")
    except OSError:
        return ""
