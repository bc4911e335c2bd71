"""What a file's path within its project says of it."""

import re

from kibilint.analysis.vocabulary import NAMES

_VERSION = re.compile(r"(?:\A|/)(?:v|version-)?[0-9]+\.[0-9x]+|20[0-9]{2}[-/][0-9]{2}")
_TEST_FILE = re.compile(r"(?:test_.*|.*_tests?|tests?|conftest)\.pyi?")


def is_dated(path: str) -> bool:
    """True for `docs/blog/faster.md`, `whatsnew-5.md` and `docs/v1.2/limits.md`."""
    if path.endswith(".py"):
        return False
    words = re.findall("[a-z]+", path.lower())
    return not NAMES["dated"].isdisjoint(words) or _VERSION.search(path) is not None


def is_test_file(path: str) -> bool:
    *folders, name = path.replace("\\", "/").lower().split("/")
    return bool(_TEST_FILE.fullmatch(name)) or not NAMES["test_folders"].isdisjoint(folders)
