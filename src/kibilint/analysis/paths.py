"""What a file's path within its project says of it."""

import re
from collections.abc import Sequence

from kibilint.analysis.vocabulary import NAMES

_VERSION = re.compile(r"(?:\A|/)(?:v|version-)?[0-9]+\.[0-9x]+|20[0-9]{2}[-/][0-9]{2}")
_TEST_FILE = re.compile(r"(?:test_.*|.*_tests?|tests?|conftest)\.pyi?")
CHART_VALUES = "values.yaml"  # of a Helm chart


def is_dated(path: str) -> bool:
    """True for `docs/blog/faster.md`, `whatsnew-5.md` and `docs/v1.2/limits.md`."""
    if path.endswith(".py"):
        return False
    words = re.findall("[a-z]+", path.lower())
    return not NAMES["dated"].isdisjoint(words) or _VERSION.search(path) is not None


def is_archived(path: str) -> bool:
    """True for `docs/archive/sprint.md` and `2019-news.md`, whose wording nobody will mend."""
    *folders, name = path.replace("\\", "/").lower().split("/")
    if name.endswith((".py", ".pyi")):
        return False
    has_year = re.search(r"(?<![0-9])(?:19|20)[0-9]{2}(?![0-9])", name) is not None
    is_old_changelog = has_year and not NAMES["changelog"].isdisjoint(re.findall("[a-z]+", name))
    return is_old_changelog or not NAMES["archive"].isdisjoint(each.strip("_.") for each in folders)


def is_test_file(path: str) -> bool:
    *folders, name = path.replace("\\", "/").lower().split("/")
    return bool(_TEST_FILE.fullmatch(name)) or not NAMES["test_folders"].isdisjoint(folders)


def example_folder_of(path: str) -> str:
    """`docs/examples/` for `docs/examples/chat/conf.py`. Empty for a file that is no example."""
    folders = path.split("/")[:-1]
    for depth, folder in enumerate(folders, start=1):
        if folder.lower() in NAMES["example_folders"]:
            return "/".join(folders[:depth]) + "/"
    return ""


def is_shipped_defaults(path: str) -> bool:
    """Whether a file that is not Python may set defaults in place of the code's own."""
    name = path.rpartition("/")[2]
    is_defaults = name.startswith("defaults.") and not name.endswith((".py", ".pyi", ".md", ".rst"))
    return is_defaults or name == CHART_VALUES


def is_module_of(path: str, qualifiers: Sequence[str]) -> bool:
    """True for `src/app/conf.py` and the `app`, `conf` and `Limits` of `app.conf.Limits.wait`."""
    module = "/" + path.removesuffix(".py").removesuffix("/__init__")
    starts = ("/".join(qualifiers[:count]) for count in range(1, len(qualifiers) + 1))
    return any(module.endswith(f"/{start}") for start in starts)
