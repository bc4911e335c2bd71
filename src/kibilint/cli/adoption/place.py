"""Which folder `--init` sets up, and which file gets the settings."""

import os
from pathlib import Path
from typing import NamedTuple

from kibilint.common.errors import UsageError
from kibilint.files.paths import is_within, shown_path
from kibilint.project.resolver import Project


class Place(NamedTuple):
    folder: str
    settings: str  # the file may not exist yet


def find_place(project: Project, config: str | None) -> Place:
    """The project that the working directory is in. `config` is the value of `--config`."""
    here = os.getcwd()
    if config:
        return Place(here, os.path.abspath(config))
    repository = project.repository_of(here)
    if in_use := project.settings_in(here).path:
        folder = os.path.dirname(in_use)
        if repository and not is_within(folder, repository):
            raise UsageError(
                f"{shown_path(in_use)}: these settings are outside the repository, so --init "
                "leaves them alone; create kibilint.toml in the repository, and run it again"
            )
        return Place(folder, in_use)
    top = repository or here
    for folder in (here, *map(str, Path(here).parents)):
        path = os.path.join(folder, "pyproject.toml")
        if is_within(folder, top) and os.path.isfile(path):
            return Place(folder, path)
    return Place(top, os.path.join(top, "kibilint.toml"))
