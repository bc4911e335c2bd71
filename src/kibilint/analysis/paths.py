"""What a file's path within its project says of it."""

import re

from kibilint.analysis.vocabulary import NAMES

_TEST_FILE = re.compile(r"(?:test_.*|.*_tests?|tests?|conftest)\.pyi?")


def is_test_file(path: str) -> bool:
    *folders, name = path.replace("\\", "/").lower().split("/")
    return bool(_TEST_FILE.fullmatch(name)) or not NAMES["test_folders"].isdisjoint(folders)
