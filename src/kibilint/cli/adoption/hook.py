"""The entry for `.pre-commit-config.yaml` that runs this very kibilint."""

import json
import os
from collections.abc import Sequence
from importlib.metadata import distribution
from urllib.parse import urlsplit
from urllib.request import url2pathname

from kibilint.files.paths import is_within, relative_path
from kibilint.project.git import command as git

_FROM_REPOSITORY = """\
repos:
  - repo: {repo}
    rev: {rev}
    hooks:
      - id: kibilint-project  # or kibilint, which checks only the staged files
"""
# With no repository to install from, the hook runs the kibilint on the PATH.
_INSTALLED = """\
repos:
  - repo: local
    hooks:
      - id: kibilint-project
        name: kibilint (whole project)
        entry: kibilint check
        language: system
        pass_filenames: false
        always_run: true
"""


def snippet(plugins: Sequence[str], config: str | None, top: str) -> str:
    """The entry, with the flags that no setting can hold. `top` is where pre-commit runs a hook."""
    flags = [f"--plugin={_from_top(each, top)}" for each in plugins]
    flags += [f"--config={_from_top(config, top)}"] if config else []
    # An environment that pre-commit builds would lack a plugin that is an installed module.
    has_module = not all(map(os.path.exists, plugins))
    text = _INSTALLED
    if not has_module and (origin := _origin()):
        # JSON's strings and lists are YAML's too.
        repo, rev = (json.dumps(each, ensure_ascii=False) for each in origin)
        text = _FROM_REPOSITORY.format(repo=repo, rev=rev)
    return f"{text}        args: {json.dumps(flags, ensure_ascii=False)}\n" if flags else text


def _from_top(name: str, top: str) -> str:
    """The path from the top of the repository, if the name is that of a file within it."""
    path = os.path.abspath(name)
    if not os.path.exists(path):
        return name
    return relative_path(path, top).replace(os.sep, "/") if is_within(path, top) else path


def _origin() -> tuple[str, str] | None:
    """The repository and commit that kibilint was installed from, as installers record it."""
    record = json.loads(distribution("kibilint").read_text("direct_url.json") or "{}")  # PEP 610
    if record.get("vcs_info", {}).get("vcs") == "git":
        return record["url"], record["vcs_info"]["commit_id"]
    if "dir_info" not in record:
        return None
    folder = url2pathname(urlsplit(record["url"]).path)
    if not os.path.exists(os.path.join(folder, ".git")):
        return None
    try:
        return folder, git.run(folder, "rev-parse", "HEAD").decode().strip()
    except git.GitError:
        return None
