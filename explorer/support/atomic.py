"""Writing a file so that a failure or a kill leaves the old one whole, and no failure goes unnoticed."""

import errno
import glob
import io
import os
import re
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TextIO

from explorer.support.errors import InputError

Location = str | os.PathLike[str]

STANDARD_STREAM = "-"
_DESCRIPTOR = re.compile(r"/(?:dev|proc/[^/]+(?:/task/\d+)?)/fd/(\d+)")
_MOST_LINKS = 40
# A live writer's file is unlocked for a moment after it is made, and again before it is renamed.
_UNLOCKED_SECONDS = 60


@contextmanager
def atomic_write(path: Location, durable: bool = True) -> Iterator[BinaryIO]:
    """A stream to a file that takes the place of `path` only once it is complete.

    If `durable`, it survives a power cut too. `-`, /dev/stdout, pipes and devices are written in place.
    """
    with _naming_failures(path):
        if path == STANDARD_STREAM:
            with _standard_output() as stream:
                yield stream
        elif (descriptor := _descriptor(path)) is not None:
            # Opening it by name would empty the file that the shell is appending to.
            sys.stdout.flush()
            with open(descriptor, "wb", closefd=False) as stream:
                yield stream
        elif _is_special(path):
            with open(path, "wb") as stream:
                yield stream
        else:
            with _replacing(Path(os.path.realpath(path)), durable) as stream:
                yield stream


def write_text(path: Location, text: str) -> None:
    with atomic_write(path) as stream:
        stream.write(text.encode("utf-8", "replace"))


def check_output(path: Location, inputs: Iterable[Location] = ()) -> None:
    """Before the work: raise InputError if `path` cannot be written, or is one of the inputs."""
    written = _identity(path, sys.stdout)
    if written and any(written == _identity(source, sys.stdin) for source in inputs):
        raise InputError(f"{_shown(path)}: this is also the input, which writing would destroy")
    with _naming_failures(path):
        if path == STANDARD_STREAM:
            return
        if (descriptor := _descriptor(path)) is not None:
            os.write(descriptor, b"")
        elif os.path.isdir(path) or os.fspath(path).endswith(("/", os.sep)):
            raise IsADirectoryError(errno.EISDIR, "it is a folder")
        elif _is_special(path):
            _require_permission(Path(path))
        else:
            target = Path(os.path.realpath(path))
            _require_permission(target)
            trial = _partial_name(target)
            trial.touch(0o600, exist_ok=False)
            trial.unlink()


def _shown(path: Location) -> str:
    return "standard output" if path == STANDARD_STREAM else os.fspath(path)


@contextmanager
def _naming_failures(path: Location) -> Iterator[None]:
    if not os.fspath(path) or "\0" in os.fspath(path):
        raise InputError(f"{os.fspath(path)!r} is not a file name")
    try:
        yield
    except BrokenPipeError:  # the reader has stopped, as `head` does
        raise
    except OSError as error:
        raise InputError(f"{_shown(path)}: cannot write: {error.strerror or error}") from error


def _identity(path: Location, standard: TextIO) -> tuple[int, int] | None:
    """A regular file's device and inode, else None. `standard` is the stream that `-` stands for."""
    try:
        status = os.stat(standard.fileno() if path == STANDARD_STREAM else path)
    except (OSError, ValueError, AttributeError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def _is_special(path: Location) -> bool:
    return os.path.exists(path) and not os.path.isfile(path)


def _descriptor(path: Location) -> int | None:
    """The open file of this process that a name such as /dev/stdout leads to."""
    link = Path(path).absolute()
    for _ in range(_MOST_LINKS):
        link = Path(os.path.realpath(link.parent), link.name)
        if match := _DESCRIPTOR.fullmatch(str(link)):
            return int(match[1])
        if not link.is_symlink():
            break
        link = link.parent / link.readlink()
    return None


@contextmanager
def _standard_output() -> Iterator[BinaryIO]:
    sys.stdout.flush()
    if isinstance(sys.stdout.buffer, io.RawIOBase):  # unbuffered, it would drop what a short write leaves
        with open(sys.stdout.fileno(), "wb", closefd=False) as stream:
            yield stream
    else:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()


def _require_permission(target: Path) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "the file is read-only")


def _partial_name(target: Path, token: str = "") -> Path:
    return target.with_name(f".{target.name[:60]}.{token or secrets.token_hex(4)}.part")


@contextmanager
def _replacing(target: Path, durable: bool) -> Iterator[BinaryIO]:
    _require_permission(target)
    _remove_abandoned(target)
    partial = _partial_name(target)
    try:
        with _new_file(partial, like=target) as stream:
            yield stream
            stream.flush()
            if durable:
                os.fsync(stream.fileno())
        os.replace(partial, target)
    finally:
        with suppress(OSError):
            partial.unlink()
    if durable:
        _sync_folder(target.parent)


@contextmanager
def _new_file(path: Path, like: Path) -> Iterator[BinaryIO]:
    """A new file that nobody can read who cannot read `like`.

    Where the system allows, it gets its name only when complete, so that a kill leaves nothing behind.
    """
    mode = 0o600 if like.exists() else 0o666
    try:
        nameless = os.open(path.parent, getattr(os, "O_TMPFILE") | os.O_RDWR, mode)  # noqa: B009
    except (AttributeError, OSError):
        with _new_named_file(path, mode, like) as stream:
            yield stream
        return
    with open(nameless, "w+b") as stream:
        _lock(stream)
        _copy_permissions(like, nameless)
        yield stream
        try:  # naming a folder's descriptor, which goes unused, makes Python follow the link
            os.link(f"/proc/self/fd/{nameless}", path, src_dir_fd=nameless)
        except OSError:
            stream.seek(0)
            with _new_named_file(path, mode, like) as copy:
                shutil.copyfileobj(stream, copy)
                copy.flush()
                os.fsync(copy.fileno())


@contextmanager
def _new_named_file(path: Path, mode: int, like: Path) -> Iterator[BinaryIO]:
    with open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
        _lock(stream)
        _copy_permissions(like, stream.fileno())
        yield stream


def _copy_permissions(model: Path, descriptor: int) -> None:
    if sys.platform == "win32" or not model.exists():
        return
    status = model.stat()
    mode = stat.S_IMODE(status.st_mode)
    with suppress(OSError):
        os.fchown(descriptor, status.st_uid, -1)
    try:
        os.fchown(descriptor, -1, status.st_gid)
    except OSError:  # another group gets no more than everybody does
        mode &= ~stat.S_IRWXG | (mode & stat.S_IRWXO) << 3
    with suppress(OSError):
        os.fchmod(descriptor, mode)


def _lock(stream: BinaryIO) -> bool:
    """Lock a file until it is closed, and say whether that worked. Windows removes no open file anyway."""
    if sys.platform == "win32":
        return True
    import fcntl

    try:
        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True


def _remove_abandoned(target: Path) -> None:
    pattern = glob.escape(_partial_name(target, "TOKEN").name).removesuffix("TOKEN.part")
    for partial in target.parent.glob(pattern + "[0-9a-f]" * 8 + ".part"):
        with suppress(OSError):
            with open(partial, "rb") as stream:
                abandoned = _lock(stream) and time.time() - partial.stat().st_mtime > _UNLOCKED_SECONDS
            if abandoned:
                partial.unlink()


def _sync_folder(folder: Path) -> None:
    """Flush the folder so that the new name is durable, if the system can. The file is in place anyway."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
