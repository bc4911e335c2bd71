"""Paths as CI services need them: from the repository's root, whatever the working directory."""

import os
from collections.abc import Sequence

from kibilint.files.paths import is_within, relative_path
from kibilint.project.resolver import Project

# In a CI job, these name the checkout.
_VARIABLES = {"github": "GITHUB_WORKSPACE", "gitlab": "CI_PROJECT_DIR"}


def find_root(format_name: str, paths: Sequence[str], project: Project) -> str:
    """The folder at which a report's paths start. `paths` are those that the user named."""
    named = [os.path.abspath(path) for path in paths]
    here = os.getcwd()
    candidates = [
        os.environ.get(_VARIABLES.get(format_name, "")),
        # Before the paths' own, so that a submodule's files keep the outer repository's paths.
        project.repository_of(here),
        *(project.repository_of(path) for path in named),
        # A job that has no git program gets a checkout with no `.git`.
        *(os.environ.get(variable) for variable in _VARIABLES.values()),
    ]
    for candidate in dict.fromkeys(filter(None, candidates)):
        root = os.path.abspath(candidate)
        if all(_inside(path, root) is not None for path in named):
            return root
    return project.repository_of(here) or here


def from_root(path: str, root: str) -> str:
    """With `/` on every platform. A path outside the root is absolute."""
    absolute = os.path.abspath(path)
    name = (_inside(absolute, root) or absolute).replace(os.sep, "/")
    # The services read a name's bytes as UTF-8, whatever the locale is here.
    return os.fsencode(name).decode("utf-8", "surrogateescape")


def _inside(path: str, root: str) -> str | None:
    if not is_within(path, root):
        # One of them may be named through a link, as everything in /tmp is on macOS.
        path, root = os.path.realpath(path), os.path.realpath(root)
    return relative_path(path, root) if is_within(path, root) else None
