"""The cache's folder. It has one file of JSON for each project, and any fault in it is a miss."""

import json
import os
import sys
import time
from contextlib import suppress
from typing import Any

from kibilint.files.paths import is_within
from kibilint.run.cache.code_version import hash_of

VARIABLE = "KIBILINT_CACHE_DIR"
MAX_BYTES = 128 * 2**20
MAX_FILES = 1000

# The variable may name a folder that holds other things too, and those are never touched.
_SUFFIX = ".kibilint-cache"
_MARKERS = {".gitignore": "*\n", "CACHEDIR.TAG": "Signature: 8a477f597d28d172789f06886806bc55\n"}


def _user_folder() -> str:
    home = os.path.expanduser("~")
    if sys.platform == "win32":
        return os.environ.get("LOCALAPPDATA") or os.path.join(home, "AppData", "Local")
    if sys.platform == "darwin":
        return os.path.join(home, "Library", "Caches")
    chosen = os.environ.get("XDG_CACHE_HOME", "")
    return chosen if os.path.isabs(chosen) else os.path.join(home, ".cache")


class Store:
    def __init__(self) -> None:
        named = os.environ.get(VARIABLE)
        self.folder = os.path.abspath(named) if named else os.path.join(_user_folder(), "kibilint")
        self._is_named = bool(named)

    def could_come_from(self, tree: str) -> bool:
        """A checked tree must not bring its own results, unless the user asks for that."""
        if self._is_named:
            return False
        # With no home folder, `~` is not expanded, and the path is relative.
        is_inside = is_within(os.path.realpath(self.folder), os.path.realpath(tree))
        return is_inside or not os.path.isabs(self.folder)

    def load(self, key: str) -> Any:
        """None if there is no such file, or it is not as it was written."""
        path = self._path_of(key)
        with suppress(OSError, ValueError, RecursionError):
            if os.path.isfile(path) and os.path.getsize(path) <= MAX_BYTES:
                with open(path, "rb") as file:
                    checksum, body = file.readline(100).strip(), file.read()
                if checksum.decode() == hash_of(body):
                    with suppress(OSError):
                        os.utime(path)  # the files that were used least lately go first
                    return json.loads(body)
        return None

    def save(self, key: str, value: object) -> None:
        """A reader sees the old file or the new one, even if this process is killed."""
        body = json.dumps(value, separators=(",", ":")).encode()
        path = self._path_of(key)
        temporary = f"{path}.{os.getpid()}-{time.time_ns()}{_SUFFIX}"
        try:
            self._make_folder()
            with open(temporary, "xb") as file:
                file.write(hash_of(body).encode() + b"\n" + body)
            os.replace(temporary, path)
        except OSError:
            pass  # it is read-only or full
        finally:
            with suppress(OSError):
                os.remove(temporary)

    def prune(self) -> None:
        """Remove the oldest files, until the rest are within the limits."""
        files = []
        with suppress(OSError), os.scandir(self.folder) as listing:
            for entry in (each for each in listing if each.name.endswith(_SUFFIX)):
                with suppress(OSError):
                    files.append((entry.stat().st_mtime_ns, entry.stat().st_size, entry.path))
        total = 0
        for count, (_, size, path) in enumerate(sorted(files, reverse=True), start=1):
            total += size
            if total > MAX_BYTES or count > MAX_FILES:
                with suppress(OSError):
                    os.remove(path)

    def _path_of(self, key: str) -> str:
        return os.path.join(self.folder, hash_of(os.fsencode(key)) + _SUFFIX)

    def _make_folder(self) -> None:
        """Git and backup programs pass over a folder that we have made."""
        with suppress(FileExistsError):
            os.makedirs(self.folder, mode=0o700)
            for name, text in _MARKERS.items():
                with open(os.path.join(self.folder, name), "w", encoding="ascii") as file:
                    file.write(text)
