"""The `per-file-ignores` setting, whose patterns mean what they do in Ruff.

Unlike in git, `*` also matches `/`, so `docs/*.md` matches docs/api/index.md.
"""

import os
import re
from collections.abc import Iterator
from fnmatch import fnmatchcase

from kibilint.common.errors import UsageError
from kibilint.project.globs import with_root_as_slash

_BRACES = r"\{([^{}]*,[^{}]*)\}"
_MAX_ALTERNATIVES = 1000


class PerFileIgnore:
    """One pattern, and the rules that do not run on the files that it matches."""

    def __init__(self, root: str, pattern: str, rules: tuple[str, ...]) -> None:
        self.pattern = pattern
        self.rules = rules
        self._root = os.path.join(root, "")
        # `!src/**` is every file outside src.
        self._is_negated = pattern.startswith("!")
        glob = pattern.removeprefix("!")
        if not glob:
            raise UsageError("a pattern cannot be empty")
        self._alternatives = _alternatives(with_root_as_slash(glob))

    def applies_to(self, path: str) -> bool:
        is_match = any(
            fnmatchcase(name, glob) for name in self._names(path) for glob in self._alternatives
        )
        return is_match != self._is_negated

    def _names(self, path: str) -> Iterator[str]:
        """What a pattern may call a file: its name or its path, or those of a folder above it."""
        if not path.startswith(self._root):
            yield os.path.basename(path)
            return
        parts = path.removeprefix(self._root).split(os.sep)
        for count, part in enumerate(parts, 1):
            relative = "/".join(parts[:count])
            yield from (part, relative, "/" + relative)


def _alternatives(glob: str) -> list[str]:
    """Patterns that `fnmatch` can read. It knows no braces, and no `**/` for no folder at all."""
    globs = []
    for plain in _without_braces(glob):
        globs += _without_braces(plain.replace("**/", "{,*/}"))
        _check_count(len(globs))
    # `docs/` is the folder docs.
    return [each.removesuffix("/") for each in globs]


def _without_braces(glob: str) -> list[str]:
    """`{docs,tests}/*` gives `docs/*` and `tests/*`."""
    globs = [""]
    # Plain text and the contents of braces alternate.
    for index, part in enumerate(re.split(_BRACES, glob)):
        endings = part.split(",") if index % 2 else [part]
        _check_count(len(globs) * len(endings))
        globs = [start + ending for start in globs for ending in endings]
    return globs


def _check_count(alternatives: int) -> None:
    if alternatives > _MAX_ALTERNATIVES:
        raise UsageError(f"a pattern has more than {_MAX_ALTERNATIVES:,} alternatives")
