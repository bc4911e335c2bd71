"""Reads files, and replaces them so that each is always whole."""

import contextlib
import os
import stat
import sys
from collections.abc import Iterator

from kibilint.common import limits
from kibilint.common.errors import FileError, NotTextError

# Opening a named pipe would otherwise wait for a writer.
_READ_FLAGS = os.O_RDONLY | getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_BINARY", 0)
# A second edit within one tick of the file system's clock would leave a stamp as it is.
_MAX_TICK_NS = 50 * 10**6
_MAX_COARSE_TICK_NS = 3 * 10**9


def cause_of(error: OSError) -> str:
    cause = error.strerror or str(error)
    return cause[0].lower() + cause[1:]


def cannot_read(error: OSError) -> str:
    return f"cannot be read: {cause_of(error)}"


def check_size(size: int, path: str) -> None:
    limit = limits.NOTEBOOK_BYTES if path.endswith(".ipynb") else limits.FILE_BYTES
    if size > limit:
        raise NotTextError(f"it is larger than the limit of {limit >> 20} MiB")


def read(path: str) -> bytes:
    try:
        descriptor = os.open(path, _READ_FLAGS)
        try:
            status = os.fstat(descriptor)
            if not stat.S_ISREG(status.st_mode):
                raise FileError("it is not a regular file")
            check_size(status.st_size, path)
            data = os.read(descriptor, status.st_size + 1)
            # Read on if the file has grown, or the first read was short.
            while len(data) != status.st_size and (more := os.read(descriptor, 2**20)):
                data += more
                check_size(len(data), path)
            return data
        finally:
            os.close(descriptor)
    except OSError as error:
        raise FileError(cannot_read(error)) from None


def read_head(path: str, size: int) -> bytes:
    """The first bytes of a regular file. Empty for anything else, or if it cannot be read."""
    if not os.path.isfile(path):
        return b""
    try:
        with open(os.open(path, _READ_FLAGS), "rb", buffering=0) as file:
            return file.read(size)
    except OSError:
        return b""


def stamp_of(path: str, now_ns: int) -> str:
    """A text that changes whenever the file does. Empty if there is none that can be trusted."""
    try:
        status = os.stat(path)
    except OSError:
        return ""
    # No program can set back the time of the last change. On Windows, it is the file's birth.
    changed = status.st_ctime_ns
    tick = _MAX_TICK_NS if changed % 10**7 else _MAX_COARSE_TICK_NS
    if changed > now_ns - tick or sys.platform == "win32":
        return ""
    return f"{changed:x} {status.st_mtime_ns:x} {status.st_size:x} {status.st_ino:x}"


@contextlib.contextmanager
def locked(path: str) -> Iterator[None]:
    """Make other runs wait their turn to rewrite a file, where the system has locks.

    The lock is on the folder, since `replace` puts a new file in the old one's place.
    """
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(ImportError, OSError):
            import fcntl

            descriptor = os.open(os.path.dirname(os.path.realpath(path)), os.O_RDONLY)
            stack.callback(os.close, descriptor)
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield


def replace(path: str, data: bytes, *, expected: bytes | None) -> None:
    """Write `data` through any link, keeping the mode, if the file still holds `expected`.

    If `expected` is None, the file must not exist.
    """
    target = os.path.realpath(path)
    # The name is chosen first, so that `finally` can remove the file after any interrupt.
    temporary = os.path.join(os.path.dirname(target), f".kibilint-{os.urandom(6).hex()}.tmp")
    try:
        status = os.stat(target) if os.path.exists(target) else None
        if status and not stat.S_ISREG(status.st_mode):
            raise FileError("it is not a regular file")
        # Renaming over a file needs no right to write to it, so ask for that right first.
        if status and not os.access(target, os.W_OK):
            raise FileError("it is read-only")
        with open(temporary, "xb") as file:
            if status:
                _copy_ownership(temporary, status)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if (read(target) if os.path.exists(target) else None) != expected:
            raise FileError("it changed while it was being checked")
        os.replace(temporary, target)
    except OSError as error:
        raise FileError(cause_of(error)) from None
    finally:
        with contextlib.suppress(OSError):
            os.unlink(temporary)


def _copy_ownership(path: str, status: os.stat_result) -> None:
    if hasattr(os, "chown"):
        # Only root may give a file away, and a rootless container knows few users (EINVAL).
        with contextlib.suppress(OSError):
            os.chown(path, status.st_uid, status.st_gid)
    os.chmod(path, stat.S_IMODE(status.st_mode))
