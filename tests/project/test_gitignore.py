"""The files that a walk finds are those that git does not ignore."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kibilint.engine.plugins import registry
from kibilint.project import discovery
from kibilint.project.resolver import Project
from kibilint.project.settings import Settings
from support import git, write


def project_at(root):
    return Project(registry(()), Settings(str(root)))


def found(root, top="."):
    files = discovery.Walk(project_at(root)).files([str(root / top)])
    return {Path(file.path).relative_to(root).as_posix() for file in files}


def listed_by_git(root):
    output = git(root, "ls-files", "-z", "--others", "--exclude-standard")
    return {name for name in os.fsdecode(output).split("\0") if name.endswith(".md")}


def empty(*names):
    return dict.fromkeys(names, "")


@pytest.fixture
def root(tmp_path):
    git(tmp_path, "init", "repository")
    return tmp_path / "repository"


FOLDERS = ["a", "b", "ab", "a.d", "a b"]
FILES = ["a.md", "b.md", "ab.md", "Z.md", "é.md", "[a].md", "!a.md", "#a.md", ".md.md"]
# `/a**` is left out: git 2.39 lets it match `a/b`, but `/[a]**` and its manual do not.
WILDCARDS = ["*", "**", "***", "?", "*.md", "*.*", "a*", "*b*", "?.md", "??.md", "?**", "*a*b*"]
BRACKETS = ["[ab]", "[!a]*", "[^a].md", "[a-Z]*", "[a-c].md", "[[:upper:]]*", "[]a]*", "[a-]*"]
ODDITIES = ["[a", "[[:no:]]*", "a\\", "\\[a].md", "\\!a.md", "\\#a.md", "a\\ b", "", "."]

paths = st.builds(
    lambda folders, name: "/".join([*folders, name]),
    st.lists(st.sampled_from(FOLDERS), max_size=3),
    st.sampled_from(FILES),
)
names = st.one_of(*map(st.sampled_from, (FOLDERS, FILES, WILDCARDS, BRACKETS + ODDITIES)))
patterns = st.tuples(
    st.sampled_from(["", "", "!", "!", "/", "!/", "**/"]),
    st.lists(names, min_size=1, max_size=3).map("/".join),
    st.sampled_from(["", "", "", "/", "/**", " ", "\r"]),
).map("".join)
ignore_files = st.dictionaries(
    st.sampled_from([".gitignore", "a/.gitignore", "a/b/.gitignore", ".git/info/exclude"]),
    st.lists(patterns, min_size=1, max_size=8).map("\n".join),
    min_size=1,
)


# Each example starts git four times.
@settings(max_examples=settings().max_examples // 2)
@given(st.lists(paths, min_size=15, max_size=25), ignore_files)
def test_a_walk_finds_what_git_lists(files, ignores):
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        git(root, "init", "--template=")
        write(root, empty(*files) | ignores)
        expected = listed_by_git(root)
        assert found(root) == expected
        # An editor asks about one file at a time.
        is_ignored = discovery.is_git_ignored(str(root / files[0]), project_at(root))
        assert is_ignored == (files[0] not in expected)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["*", "!*/", "!*.*"], {"a.md", "b.md", "docs/keep.md", "docs/old/c.md"}),
        (["docs/**", "!docs/keep.md"], {"a.md", "b.md", "docs/keep.md"}),
        (["docs", "!docs/keep.md"], {"a.md", "b.md"}),
        (["[a-Z]*.md"], {"b.md", "docs/keep.md", "docs/old/c.md"}),
        ([f"**/x{n}/*.[ch]" for n in range(5000)] + ["?.md"], {"docs/keep.md"}),
    ],
)
def test_patterns_mean_what_they_do_to_git(root, lines, expected):
    write(root, empty("a.md", "b.md", "docs/keep.md", "docs/old/c.md"))
    write(root, {"kibilint.toml": f"extend-exclude = {lines}"})
    assert found(root) == expected
    write(root, {"kibilint.toml": "", ".gitignore": "\n".join(lines)})
    assert found(root) == listed_by_git(root) == expected


def test_many_stars_do_not_make_matching_hang(root):
    name = "a" * 200 + ".md"
    write(root, {name: "", ".gitignore": "*a" * 40 + "*b*"})
    assert found(root) == {name}


def test_a_worktree_shares_the_local_excludes(root):
    git(root, "commit", "--allow-empty", "--message=first")
    git(root, "worktree", "add", "../worktree")
    worktree = root.parent / "worktree"
    write(root, {".git/info/exclude": "a.md"})
    write(worktree, empty("a.md", "b.md"))
    assert found(worktree) == listed_by_git(worktree) == {"b.md"}


def test_the_global_excludes_apply_last(root, monkeypatch):
    monkeypatch.delenv("GIT_CONFIG_COUNT")
    monkeypatch.setenv("HOME", str(root.parent))
    monkeypatch.setenv("XDG_CONFIG_HOME", "")
    write(root.parent, {".config/git/ignore": "[ab].md", "mine": "c.md"})
    write(root, empty("a.md", "b.md", "c.md") | {".git/info/exclude": "!b.md"})
    assert found(root) == listed_by_git(root) == {"b.md", "c.md"}
    git(root, "config", "core.excludesFile", "~/mine")
    assert found(root) == listed_by_git(root) == {"a.md", "b.md"}


def test_case_is_ignored_if_git_ignores_it(root):
    write(root, empty("Notes/a.md", "b.md") | {".gitignore": "NOTES"})
    git(root, "config", "core.ignoreCase", "true")
    assert found(root) == listed_by_git(root) == {"b.md"}


def test_a_nested_repository_has_its_own_patterns(root):
    git(root, "init", "inner")
    write(root, empty("a.md", "inner/a.md", "inner/b.md"))
    write(root, {".gitignore": "a.md", "inner/.git/info/exclude": "b.md"})
    assert found(root) == {"inner/a.md"}


@pytest.mark.parametrize("pattern", ["docs", "docs/**"])
@pytest.mark.parametrize("top", ["docs", "docs/old"])
def test_a_named_folder_is_checked_although_it_is_ignored(root, pattern, top):
    write(root, {"docs/old/a.md": "", ".gitignore": pattern})
    assert found(root, top=top) == {"docs/old/a.md"}


def test_patterns_apply_without_git_on_the_path(root, monkeypatch):
    write(root, empty("a.md", "b.md") | {".gitignore": "a.md"})
    monkeypatch.setenv("PATH", "")
    assert found(root) == {"b.md"}


def test_start_up_loads_nothing_that_runs_git():
    program = "import sys, kibilint.cli.check; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "kibilint.project.discovery" in loaded
    assert not {"kibilint.project.git.command", "kibilint.project.git.lines"} & set(loaded)
