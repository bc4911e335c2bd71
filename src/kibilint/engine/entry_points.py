"""Lists a group's entry points. `importlib.metadata` would take a quarter of a small run's time."""

import importlib
import os
import sys
from collections.abc import Iterator


def entry_points(group: str) -> set[tuple[str, str]]:
    """The name and the target of each, from the first copy of each distribution on the path."""
    found: set[tuple[str, str]] = set()
    seen = set()
    for folder in sys.path:
        if not os.path.isdir(folder) or not os.access(folder, os.R_OK):
            continue
        for name in os.listdir(folder):
            stem, suffix = os.path.splitext(name)
            project = stem.partition("-")[0].lower()
            if suffix in (".dist-info", ".egg-info") and project not in seen:
                seen.add(project)
                path = os.path.join(folder, name, "entry_points.txt")
                found.update(_read_entry_points(path, group))
    return found


def _read_entry_points(path: str, group: str) -> Iterator[tuple[str, str]]:
    try:
        with open(path, "rb") as file:
            text = file.read().decode(errors="replace")
    except OSError:
        return
    for line in text.partition(f"[{group}]")[2].splitlines():
        if line.lstrip().startswith("["):
            return
        name, is_entry, target = line.partition("=")
        if is_entry and not name.lstrip().startswith(("#", ";")):
            # Drop any extras, as in `module:object [extra]`.
            yield name.strip(), target.partition("[")[0].strip()


def load_entry_point(target: str) -> object:
    """Load `package.module` or `package.module:object.attribute`."""
    module, _, attributes = target.partition(":")
    loaded: object = importlib.import_module(module.strip())
    for attribute in attributes.strip().split("."):
        if attribute:
            loaded = getattr(loaded, attribute)
    return loaded
