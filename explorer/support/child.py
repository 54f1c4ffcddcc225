"""Running a reader that damaged input can crash in a process of its own."""

import os
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from explorer.support.progress import Progress

_POLL_SECONDS = 0.05
_UNCAUGHT_EXCEPTION = 1  # Python's exit status; a crash has another


def run_child(program: Path, arguments: Sequence[str | Path], progress: Progress) -> bytes | None:
    """Returns what a Python program writes to standard output; nothing if it crashes first."""
    with subprocess.Popen(
        [sys.executable, "-P", program, *arguments],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        try:
            streams = None
            while streams is None:
                progress("Reading", None)
                with suppress(subprocess.TimeoutExpired):
                    streams = process.communicate(timeout=_POLL_SECONDS)
        finally:
            process.kill()  # if the user has cancelled
    output, traceback = streams
    if process.returncode == _UNCAUGHT_EXCEPTION:
        raise RuntimeError(f"{program.name} did not run: {traceback.decode(errors='replace')}")
    return None if process.returncode and not output else output
