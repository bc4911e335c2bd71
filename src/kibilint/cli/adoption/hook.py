"""The entry for `.pre-commit-config.yaml` that runs this very kibilint."""

import json
import os
from collections.abc import Sequence
from importlib.metadata import distribution
from urllib.parse import urlsplit
from urllib.request import url2pathname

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


def snippet(flags: Sequence[str]) -> str:
    """`flags` are those that no setting can hold. JSON's strings and lists are YAML's too."""
    text = _INSTALLED
    if origin := _origin():
        repo, rev = (json.dumps(each, ensure_ascii=False) for each in origin)
        text = _FROM_REPOSITORY.format(repo=repo, rev=rev)
    return f"{text}        args: {json.dumps(flags, ensure_ascii=False)}\n" if flags else text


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
