"""A hash of all the code that a result depends on. Installing it again does not change that."""

import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from hashlib import sha256
from importlib.util import find_spec

import kibilint
from kibilint.engine.plugins import Registry

# Raising this discards every stored result, even where our own code cannot be read, as in a zip.
_FORMAT = 2
# A plugin's package may hold anything. Files larger than this count by their size and time.
_MAX_HASHED_BYTES = 2**20


def hash_of(data: bytes) -> str:
    return sha256(data).hexdigest()[:32]


def code_version(registry: Registry) -> str:
    setting = _FORMAT, sys.version_info[:3], sorted(_installed())
    return _hash_of_code(setting, [*kibilint.__path__, *registry.code])


def version_of_modules(modules: Mapping[str, str]) -> str:
    """A hash of some modules, given as names and files. None of them is imported.

    It also changes if a name now leads to another file, or to one where there was none.
    """
    packages = sorted({name.partition(".")[0] for name in modules})
    paths = [*(modules[name] for name in sorted(modules)), *map(_file_of, packages)]
    return _hash_of_code(paths, filter(None, paths))


def _file_of(name: str) -> str:
    with suppress(ImportError, ValueError):
        if spec := find_spec(name):
            return spec.origin or ""
    return ""


def _hash_of_code(setting: object, paths: Iterable[str]) -> str:
    digest = sha256(repr(setting).encode("utf-8", "replace"))
    for path in _files_in(dict.fromkeys(paths)):
        with suppress(OSError), open(path, "rb", buffering=0) as file:
            status = os.fstat(file.fileno())
            is_small = status.st_size <= _MAX_HASHED_BYTES
            digest.update(file.readall() if is_small else repr(status.st_mtime_ns).encode())
            digest.update(b"\0%d\0" % status.st_size)
    return digest.hexdigest()[:32]


def _installed() -> Iterator[str]:
    """Such as `libcst-1.8.6.dist-info`. A plugin may use any of these, so all of them count."""
    for folder in filter(None, sys.path):
        with suppress(OSError):
            yield from (name for name in os.listdir(folder) if name.endswith("-info"))


def _files_in(paths: Iterable[str]) -> Iterator[str]:
    for path in paths:
        if os.path.isfile(path):
            yield path
        for folder, subfolders, names in os.walk(path):
            subfolders[:] = sorted(
                each for each in subfolders if each[0] != "." and each != "__pycache__"
            )
            yield from filter(
                os.path.isfile, (os.path.join(folder, name) for name in sorted(names))
            )
